//! Answers and models, in the SAT Competition's format and in MiniSat's result file.

use std::collections::HashSet;
use std::io::{self, Write};

use satderby_core::{Answer, Formula, Lit, MAX_VARIABLES, Model, Var};

use crate::compression::{Stream, decompress};
use crate::scanner::Scanner;
use crate::{Diagnostic, printable, text};

const LINE_LEN: usize = 78;
/// Names are long, and the competition format allows 4,096 characters a line.
const NAMED_LINE_LEN: usize = 4000;

/// The competition's `s` line, without its line break.
pub fn status_line(answer: Option<Answer>) -> &'static str {
    match answer {
        Some(Answer::Sat) => "s SATISFIABLE",
        Some(Answer::Unsat) => "s UNSATISFIABLE",
        None => "s UNKNOWN",
    }
}

/// Writes the Model Counting Competition's lines for an exact count, given in decimal `digits`.
#[doc(hidden)]
pub fn write_count(digits: &str, is_projected: bool, out: &mut dyn Write) -> io::Result<()> {
    /// More than an `f64` tells apart. The count itself may be far beyond its range.
    const LEADING_DIGITS: usize = 18;
    let (leading, rest) = digits.split_at(digits.len().min(LEADING_DIGITS));
    let log10 = leading.parse::<f64>().map_err(io::Error::other)?.log10() + rest.len() as f64;
    writeln!(out, "c s type {}", if is_projected { "pmc" } else { "mc" })?;
    writeln!(out, "c s log10-estimate {log10:.9}")?;
    writeln!(out, "c s exact arb int {digits}")
}

/// Writes the competition's `v` lines.
pub fn write_values(model: &Model, out: &mut dyn Write) -> io::Result<()> {
    write_literals(model.literals(), out)
}

/// Likewise, for some of a model's literals.
pub fn write_literals(literals: impl Iterator<Item = Lit>, out: &mut dyn Write) -> io::Result<()> {
    let mut line = b"v".to_vec();
    let mut digits = itoa::Buffer::new();
    for number in literals.map(Lit::to_dimacs).chain([0]) {
        let word = digits.format(number);
        if line.len() + 1 + word.len() > LINE_LEN {
            line.push(b'\n');
            out.write_all(&line)?;
            line.truncate(1);
        }
        line.push(b' ');
        line.extend_from_slice(word.as_bytes());
    }
    line.push(b'\n');
    out.write_all(&line)
}

/// Writes `v` lines with the names of the atoms of `formula` in place of numbers.
pub fn write_named(formula: &Formula, model: &Model, out: &mut dyn Write) -> io::Result<()> {
    let mut line = "v".to_owned();
    for lit in model.literals() {
        let sign = if lit.is_positive() { "" } else { "-" };
        let word = format!(" {sign}{}", printable(&formula.name(lit.var())));
        if line.len() + word.len() > NAMED_LINE_LEN {
            writeln!(out, "{line}")?;
            line.truncate(1);
        }
        line += &word;
    }
    writeln!(out, "{line} 0")
}

/// Reads what [`write_named`] writes. The error names an atom that has no value, or two.
pub fn read_named(formula: &Formula, text: &str) -> Result<Model, String> {
    let values = text.lines().filter_map(|line| line.strip_prefix("v "));
    let words: HashSet<&str> = values.flat_map(str::split_whitespace).collect();
    let mut model = Model::new(formula.variables());
    for var in Var::range(formula.variables()) {
        let name = formula.name(var);
        let is_true = words.contains(&name[..]);
        if is_true == words.contains(&format!("-{name}")[..]) {
            return Err(format!("the `v` lines must have either {name} or -{name}"));
        }
        model.set(var.lit(is_true));
    }
    Ok(model)
}

/// Writes MiniSat's result file.
pub fn write_minisat(
    answer: Option<Answer>,
    model: Option<&Model>,
    out: &mut dyn Write,
) -> io::Result<()> {
    match answer {
        Some(Answer::Sat) => writeln!(out, "SAT")?,
        Some(Answer::Unsat) => writeln!(out, "UNSAT")?,
        None => writeln!(out, "INDET")?,
    }
    let Some(model) = model else { return Ok(()) };
    model.literals().try_for_each(|lit| write!(out, "{lit} "))?;
    writeln!(out, "0")
}

/// What a solver printed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Solution {
    /// The answer on its status line.
    pub answer: Option<Answer>,
    /// The literals that it says are true.
    pub literals: Vec<Lit>,
    /// Whether the literals ended in 0.
    pub is_closed: bool,
}

/// Reads competition output (`s` and `v` lines), a MiniSat result file or a bare list of literals.
/// Other lines are a solver's chatter, and are skipped.
pub fn read(name: &str, stream: Stream<'_>) -> Result<Solution, Diagnostic> {
    let stream =
        decompress(stream).and_then(text::decode).map_err(|error| Diagnostic::io(name, &error))?;
    let mut scanner = Scanner::new(name, stream);
    let mut solution = Solution::default();
    // Chatter can start with a number, so bare numbers count only if there is no `v` line.
    let mut bare = Solution::default();
    let mut has_v_line = false;
    while let Some(start) = scanner.next_word_start() {
        let line = scanner.line;
        if start == b'-' || start == b'+' || start.is_ascii_digit() {
            let before = (bare.literals.len(), bare.is_closed);
            if read_literals(&mut scanner, line, &mut bare).is_err() {
                bare.literals.truncate(before.0);
                bare.is_closed = before.1;
                scanner.skip_line();
            }
            continue;
        }
        let mut word = scanner.word().to_ascii_uppercase();
        if word == "V" {
            has_v_line = true;
            read_literals(&mut scanner, line, &mut solution)?;
            continue;
        }
        if word == "S" && scanner.next_word_start().is_some() {
            word = scanner.word().to_ascii_uppercase();
        }
        let answer = match word.as_str() {
            "SAT" | "SATISFIABLE" => Answer::Sat,
            "UNSAT" | "UNSATISFIABLE" => Answer::Unsat,
            _ => {
                scanner.skip_line();
                continue;
            }
        };
        if solution.answer.replace(answer).is_some_and(|earlier| earlier != answer) {
            return Err(scanner
                .error("the output says both satisfiable and unsatisfiable; check the solver"));
        }
    }
    scanner.check()?;
    Ok(if has_v_line { solution } else { Solution { answer: solution.answer, ..bare } })
}

fn read_literals(
    scanner: &mut Scanner<'_>,
    line: u64,
    solution: &mut Solution,
) -> Result<(), Diagnostic> {
    while scanner.has_word_on(line) {
        match scanner.integer() {
            Some(0) => solution.is_closed = true,
            Some(_) if solution.literals.len() == 2 * MAX_VARIABLES => {
                return Err(scanner
                    .error("the model has more literals than any instance; check the solver"));
            }
            Some(number) if number.unsigned_abs() <= MAX_VARIABLES as u64 => {
                solution.literals.push(Lit::from_dimacs(number as i32));
            }
            number => {
                let word = number.map_or_else(|| scanner.word(), |number| number.to_string());
                return Err(scanner.error(format!(
                    "`{word}` is not a literal; a model is integers that end in 0"
                )));
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(text: &str) -> (Option<Answer>, Vec<i32>, bool) {
        let solution = read("t", Box::new(text.as_bytes())).unwrap();
        (
            solution.answer,
            solution.literals.iter().map(|lit| lit.to_dimacs()).collect(),
            solution.is_closed,
        )
    }

    #[test]
    fn each_dialect_is_read() {
        let sat = Some(Answer::Sat);
        assert_eq!(parsed("c 5 0\n7\ns SATISFIABLE\nv 1 -2\nv 3 0\n"), (sat, vec![1, -2, 3], true));
        assert_eq!(parsed("12 restarts\nSAT\r\n1 -2 0\r\n"), (sat, vec![1, -2], true));
        assert_eq!(parsed("s SATISFIABLE\nv 1 -2"), (sat, vec![1, -2], false));
        assert_eq!(parsed("|  table  |\nUNSATISFIABLE\n"), (Some(Answer::Unsat), vec![], false));
        assert_eq!(parsed("s UNKNOWN\n"), (None, vec![], false));
    }

    #[test]
    fn a_count_of_any_size_has_its_logarithm() {
        let huge = format!("2{}", "0".repeat(400));
        for (digits, log10) in
            [("0", "-inf"), ("1", "0.000000000"), ("22", "1.342422681"), (&huge, "400.301029996")]
        {
            let mut text = Vec::new();
            write_count(digits, false, &mut text).unwrap();
            assert_eq!(
                String::from_utf8(text).unwrap(),
                format!("c s type mc\nc s log10-estimate {log10}\nc s exact arb int {digits}\n")
            );
        }
    }

    #[test]
    fn written_values_are_read_back_from_short_lines() {
        let model = Model::from_fn(500, |var| var.index() % 3 == 0);
        let mut text = Vec::new();
        write_values(&model, &mut text).unwrap();
        assert!(text.split(|&byte| byte == b'\n').all(|line| line.len() <= LINE_LEN));
        assert_eq!(
            read("t", Box::new(&text[..])).unwrap().literals,
            model.literals().collect::<Vec<_>>()
        );
    }
}
