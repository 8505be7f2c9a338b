//! The comments that matter to model counters: `c ind`, and the Model Counting Competition's
//! `c p show`, `c p weight` and `c t`.

use satderby_core::{MAX_VARIABLES, Var};

use super::Extensions;
use crate::scanner::Scanner;

pub(super) const WEIGHTS: &str =
    "literal weights are not supported; use a weighted model counter, or drop the weights";

/// Reads the rest of a line that is a comment.
pub(super) fn read_comment(scanner: &mut Scanner<'_>, extensions: &mut Extensions) {
    let line = scanner.line;
    if scanner.word() == "c" {
        let mut next_word =
            || if scanner.has_word_on(line) { scanner.word() } else { String::new() };
        let first = next_word();
        let second = if ["p", "t"].contains(&&*first) { next_word() } else { String::new() };
        match (&*first, &*second) {
            ("ind", _) | ("p", "show") => read_shown(scanner, line, extensions),
            ("p", "weight") | ("t", "wmc" | "pwmc" | "wpmc") => {
                extensions.uncountable.get_or_insert_with(|| scanner.remark(WEIGHTS).at(line));
            }
            _ => {}
        }
    }
    if scanner.line == line {
        scanner.skip_line();
    }
}

fn read_shown(scanner: &mut Scanner<'_>, line: u64, extensions: &mut Extensions) {
    let mut is_first = true;
    while scanner.has_word_on(line) {
        let number = scanner.integer();
        // Prose that happens to start so.
        if number.is_none() && is_first {
            return;
        }
        is_first = false;
        let shown = extensions.shown.get_or_insert_default();
        match number {
            Some(0) => return,
            Some(number)
                if (1..=MAX_VARIABLES as i64).contains(&number) && shown.len() < MAX_VARIABLES =>
            {
                shown.push((Var::new(number as usize - 1), line));
            }
            _ => {
                let word = number.map_or_else(|| scanner.word(), |number| number.to_string());
                let message = format!(
                    "`{word}` is not a variable to count; list positive integers, and end in 0"
                );
                extensions.uncountable.get_or_insert(scanner.remark(message).at(line));
                return;
            }
        }
    }
}
