//! `--assume`, which several commands share.

use satderby_core::{Lit, MAX_VARIABLES};
use satderby_formats::Instance;

use crate::exit::Usage;

#[derive(Clone)]
pub(super) struct Literals(Vec<Lit>);

/// Reads numbers between commas or blanks, which may end in 0 like a DIMACS line.
pub(super) fn parse_literals(text: &str) -> Result<Literals, String> {
    let mut words: Vec<&str> = text
        .split(|c: char| c == ',' || c.is_whitespace())
        .filter(|word| !word.is_empty())
        .collect();
    if words.len() > 1 {
        words.pop_if(|word| *word == "0");
    }
    let literal = |word: &str| match word.parse::<i32>() {
        Ok(number) if (1..=MAX_VARIABLES).contains(&(number.unsigned_abs() as usize)) => {
            Ok(Lit::from_dimacs(number))
        }
        _ => Err(format!(
            "`{word}` is not a literal; write variable numbers, with - for false, as in 1,-3"
        )),
    };
    words.into_iter().map(literal).collect::<Result<_, _>>().map(Literals)
}

pub(super) fn assume(instance: &mut Instance, lists: &[Literals]) -> Result<(), Usage> {
    for literals in lists {
        instance.assume(&literals.0).map_err(|error| Usage(format!("--assume: {error}")))?;
    }
    Ok(())
}
