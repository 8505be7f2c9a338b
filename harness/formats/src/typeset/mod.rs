//! Text for people to read: tables and numbered proofs, in the terminal, Markdown and LaTeX.

mod fit;
mod latex;
mod letters;
#[doc(hidden)]
pub mod scripts;
mod table;

pub use latex::{escape_latex, latex_file, latex_file_with};
#[doc(hidden)]
pub use latex::{latex_text, latex_warning, with_latex_macros};
pub use table::{TextTable, escape_markdown};

/// `1 run`, `2 runs`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A line of a proof: what it says, its rule, and the positions of the lines that the rule is
/// applied to.
pub type ProofLine = (String, String, Vec<usize>);

/// `lines`, numbered from 1.
pub fn proof_table(lines: &[ProofLine]) -> TextTable {
    let mut rows = Vec::new();
    for (number, (statement, rule, premises)) in (1..).zip(lines) {
        let cited: Vec<String> = premises.iter().map(|premise| (premise + 1).to_string()).collect();
        let by = if cited.is_empty() {
            rule.clone()
        } else {
            format!("{rule}, from {}", cited.join(", "))
        };
        rows.push(vec![format!("{number}."), statement.clone(), by]);
    }
    TextTable::new("", ["line", "says", "by"].map(String::from).into(), rows).flush_left()
}
