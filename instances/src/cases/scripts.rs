//! Instances as text, and random formulas.

use satderby_core::Rng;

/// An instance whose `items` can be dropped one by one.
#[derive(Clone, Debug)]
pub struct Script {
    /// The ending of its file's name.
    pub ending: &'static str,
    /// The text that always stays.
    pub prelude: String,
    /// The formulas or assertions.
    pub items: Vec<String>,
}

impl Script {
    /// The file.
    pub fn bytes(&self) -> Vec<u8> {
        let coda =
            if self.ending == "smt2" && !self.items.is_empty() { "(check-sat)\n" } else { "" };
        format!(
            "{}{}{coda}",
            self.prelude,
            self.items.iter().map(|item| format!("{item}\n")).collect::<String>()
        )
        .into_bytes()
    }
}

/// A few propositional formulas over up to seven atoms.
pub fn draw_formula(rng: &mut Rng) -> Script {
    let atoms = 1 + rng.below(7);
    let items = (0..=rng.below(5)).map(|_| formula(rng, 4, atoms)).collect();
    Script { ending: "prop", prelude: String::new(), items }
}

fn formula(rng: &mut Rng, depth: usize, atoms: usize) -> String {
    match rng.below(if depth == 0 { 12 } else { 50 }) {
        0 => rng.pick(&["true", "false"]).to_owned(),
        1..12 => format!("p{}", rng.below(atoms)),
        12..20 => format!("~{}", formula(rng, depth - 1, atoms)),
        _ => {
            let (left, right) = (formula(rng, depth - 1, atoms), formula(rng, depth - 1, atoms));
            format!("({left} {} {right})", rng.pick(&["&", "|", "xor", "->", "<->"]))
        }
    }
}
