//! How far the answers of some runs vouch for each other.

use satderby_check::Verdict;
use satderby_formats::typeset::count;
use satderby_results::{BORROWED_ANSWER, Catalogue};

use super::Dataset;

/// The solved instances, by what speaks for their answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Agreement {
    /// Two engines have answered, or one and the answer was known.
    pub compared: usize,
    /// One engine has answered, and its model or proof was checked.
    pub checked: usize,
    /// All the others.
    pub unconfirmed: usize,
}

impl Agreement {
    /// What must be said beside "no disagreement", or in its place.
    pub fn remark(self) -> Option<String> {
        let unconfirmed = count(self.unconfirmed, "instance");
        Some(match (self.compared, self.checked, self.unconfirmed) {
            (0, 0, _) => "No answers were compared.".to_owned(),
            (0, _, 0) => "No answers were compared, but each was checked.".to_owned(),
            (_, _, 0) => return None,
            _ => format!("On {unconfirmed} the answer was neither compared nor checked."),
        })
    }
}

impl Dataset {
    /// Says nothing of wrong and disputed answers.
    #[doc(hidden)]
    pub fn agreement(&self) -> Agreement {
        #[derive(Clone, Default)]
        struct Answers<'a> {
            is_solved: bool,
            engine: Option<&'a str>,
            are_compared: bool,
            are_checked: bool,
        }
        let catalogue = Catalogue::new(&self.rows);
        let mut instances = vec![Answers::default(); catalogue.instances()];
        for (row, &instance) in self.rows.iter().zip(catalogue.of_rows()) {
            let answers = &mut instances[instance];
            answers.is_solved |= row.is_solved();
            if row.status.answer().is_some() && &*row.detail != BORROWED_ANSWER {
                let is_second = *answers.engine.get_or_insert(&row.engine) != &*row.engine;
                answers.are_compared |=
                    is_second || row.expected.is_some() || row.verdict == Verdict::Agreed;
                answers.are_checked |= row.verdict == Verdict::Certified;
            }
        }
        let mut agreement = Agreement::default();
        for answers in instances.iter().filter(|answers| answers.is_solved) {
            match answers {
                Answers { are_compared: true, .. } => agreement.compared += 1,
                Answers { are_checked: true, .. } => agreement.checked += 1,
                _ => agreement.unconfirmed += 1,
            }
        }
        agreement
    }
}
