//! What a file holds that is about to be overwritten.

use std::io::Read;
use std::path::Path;

use crate::compression::{decompress, peek};
use crate::{Instance, Language, archive, open, text};

/// Enough for the comments before any header.
const HEAD_LEN: u64 = 1 << 20;

/// What writing to a path would destroy.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Occupant {
    /// An instance, with its first line, or an archive.
    Instance(String),
    /// Clauses without a header, which may be an instance or a proof.
    Clauses,
    /// A formula in a file that is not named as one, which may be a note or an earlier output.
    Formula,
    /// Nothing that reads as an instance.
    Other,
}

impl Occupant {
    /// Looks at the name and the start of the file.
    pub fn of(path: &Path) -> Self {
        let name = path.to_string_lossy();
        let is_named = Language::of_name(&name).is_some();
        if !path.is_file() {
            return Self::Other;
        }
        let unreadable = if is_named { Self::Instance(String::new()) } else { Self::Other };
        let Some((start, stream)) =
            open(path).ok().and_then(|file| peek(decompress(file).ok()?, archive::HEAD_LEN).ok())
        else {
            return unreadable;
        };
        if archive::Kind::of(&start).is_some() {
            return Self::Instance(String::new());
        }
        let mut head = Vec::new();
        if text::decode(stream).and_then(|text| text.take(HEAD_LEN).read_to_end(&mut head)).is_err()
        {
            return unreadable;
        }
        Self::of_text(&String::from_utf8_lossy(&head), is_named, head.len() as u64 == HEAD_LEN)
    }

    fn of_text(head: &str, is_named: bool, is_cut: bool) -> Self {
        let lines = || head.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
        let Some(first) = lines().next().filter(|first| !["SAT", "UNSAT", "INDET"].contains(first))
        else {
            return Self::Other;
        };
        let content = || lines().filter(|line| !line.starts_with('c'));
        let is_header = |line: &str| {
            let mut words = line.split_whitespace();
            words.next() == Some("p") && words.next().is_some_and(|kind| kind.contains("cnf"))
        };
        let language = Language::of_head(head.as_bytes());
        // An include that is not found from here does not make it any less a problem.
        let parses =
            || is_cut || head.contains("include(") || Instance::parse("", head, language).is_ok();
        let is_clause = |line: &str| {
            line.split_whitespace().all(|word| word == "-" || word.parse::<i32>().is_ok())
        };
        if is_named
            || content().next().is_some_and(is_header)
            || language == Language::SmtLib
            || (language == Language::Tptp && parses())
        {
            Self::Instance(first.to_owned())
        } else if head.contains('\0') {
            // A binary proof starts with a letter, and what follows may read as a comment on that atom.
            Self::Other
        } else if language == Language::Formula && parses() {
            Self::Formula
        } else if content().any(|line| line.ends_with(" 0"))
            && content().take_while(|&line| line != "%").all(is_clause)
        {
            Self::Clauses
        } else {
            Self::Other
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn instances_are_told_from_what_commands_write() {
        let of = |text| Occupant::of_text(text, false, false);
        for text in
            ["c x\np cnf 1 1\n1 0\n", "p wcnf 1 1 5\n", "(set-logic QF_BV)", "fof(a, axiom, p)."]
        {
            assert!(matches!(of(text), Occupant::Instance(_)), "{text}");
        }
        assert_eq!(of("p & q"), Occupant::Formula);
        assert_eq!(of("1 2 0\n-1 0\n"), Occupant::Clauses);
        for text in
            ["", "SAT\n1 2 0\n", "1 0\nd 1 2 0\n0\n", "% A figure\n\\begin{x}", "digraph {}"]
        {
            assert_eq!(of(text), Occupant::Other, "{text}");
        }
        for is_cut in [false, true] {
            for proof in ["a%&\x07\0a\0", "a#&\x07\0a\0", "a&b\n\0a\0"] {
                assert_eq!(Occupant::of_text(proof, false, is_cut), Occupant::Other, "{proof:?}");
            }
        }
        assert_eq!(Occupant::of_text("UNSAT\n", true, false), Occupant::Other);
        assert_eq!(Occupant::of_text("1 x\n", true, false), Occupant::Instance("1 x".into()));
    }
}
