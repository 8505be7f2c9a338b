//! The starter set, built into the program.
//!
//! Each family is there for a lesson, which it shows by a wide margin within a second a run. A trivial
//! instance would give a win to whoever starts up fastest, and each hard one costs several timeouts.

use include_dir::{Dir, include_dir};
use satderby_core::Answer;

static FILES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/starter");

/// One instance of the starter set.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Starter {
    /// `family/file.cnf`.
    pub path: &'static str,
    /// The DIMACS text.
    pub bytes: &'static [u8],
    /// The answer.
    pub answer: Answer,
}

/// The instances, in the order of their table of answers.
pub fn starter_set() -> Vec<Starter> {
    let table = FILES
        .get_file("expected.csv")
        .and_then(|file| file.contents_utf8())
        .expect("the table is built in");
    let rows = table.lines().skip(1).filter_map(|line| line.split_once(','));
    rows.map(|(path, answer)| Starter {
        path,
        bytes: FILES.get_file(path).expect("each listed file is built in").contents(),
        answer: if answer == Answer::Sat.word() { Answer::Sat } else { Answer::Unsat },
    })
    .collect()
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use satderby_formats::dimacs;

    use super::*;
    use crate::{LESSONS, Recipe};

    #[test]
    fn each_family_has_a_lesson_and_each_lesson_a_family() {
        let families = FILES.dirs().map(|family| family.path().to_str().unwrap());
        let taught = LESSONS.iter().map(|&(_, family, _)| family);
        assert_eq!(BTreeSet::from_iter(families), BTreeSet::from_iter(taught));
    }

    #[test]
    fn each_file_is_what_its_first_line_generates() {
        let set = starter_set();
        assert_eq!(set.len(), FILES.dirs().map(|family| family.files().count()).sum());
        for starter in set {
            let (comment, clauses) =
                std::str::from_utf8(starter.bytes).unwrap().split_once('\n').unwrap();
            let words: Vec<&str> = comment.split(' ').collect();
            let (cnf, answer) = Recipe::parse(words[3]).unwrap()[0].make(words[5].parse().unwrap());
            assert_eq!(dimacs::to_bytes(&cnf), clauses.as_bytes(), "{}", starter.path);
            assert!(answer.is_none_or(|answer| answer == starter.answer));
        }
    }
}
