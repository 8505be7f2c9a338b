//! The words in which other tools say how a run ended.

use satderby_check::Status;

/// Words that mean the same wherever they are used, beside our own. `true` and `false` do not.
const COMMON_WORDS: [(Status, &[&str]); 7] = [
    (Status::Sat, &["satisfiable", "sat verified", "countersatisfiable"]),
    (Status::Unsat, &["unsatisfiable", "unsat verified", "theorem", "contradictoryaxioms"]),
    (
        Status::Timeout,
        &["time out", "timed out", "timelimit", "time limit", "out of time", "to", "t/o", "inf"],
    ),
    (
        Status::Memout,
        &["out of memory", "out of java memory", "out of native memory", "oom", "mo", "m/o"],
    ),
    (
        Status::Crash,
        &["error", "failed", "fail", "failure", "crashed", "exception", "assertion", "aborted"],
    ),
    (Status::Crash, &["segmentation fault", "segfault", "killed", "killed by signal"]),
    (
        Status::Unknown,
        &["indeterminate", "indet", "unsolved", "incomplete", "gaveup", "resourceout"],
    ),
];
/// Words that mark an answer as wrong, alone or as in `SAT-INCORRECT`.
const WRONG_WORDS: [&str; 2] = ["wrong", "incorrect"];

/// What a word says of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    Ended(Status),
    /// It gave this answer, which is wrong.
    Wrong(Status),
}

pub(super) fn is_answer(status: Status) -> bool {
    status == Status::Solved || status.answer().is_some()
}

impl Meaning {
    pub(super) fn is_failure(self) -> bool {
        !matches!(self, Self::Ended(status) if is_answer(status))
    }
}

/// The common words, and those that the user or a format adds.
#[derive(Clone, Debug, Default)]
pub(super) struct Words {
    /// In lower case. The last one counts.
    stated: Vec<(String, Meaning)>,
}

fn common(word: &str) -> Option<Status> {
    let word = word.replace(['-', '_'], " ");
    let listed = COMMON_WORDS.iter().find(|(_, words)| words.contains(&&*word));
    listed.map(|&(status, _)| status).or(Status::from_word(&word))
}

impl Words {
    pub(super) fn state(&mut self, word: &str, meaning: Meaning) {
        self.stated.push((word.trim().to_lowercase(), meaning));
    }

    /// Adds a format's word, which the user's go before.
    pub(super) fn assume(&mut self, word: &str, status: Status) {
        self.stated.insert(0, (word.to_owned(), Meaning::Ended(status)));
    }

    /// The meaning that was given to just this cell. pandas writes `10.0` for `10`.
    pub(super) fn stated(&self, cell: &str) -> Option<Meaning> {
        let cell = cell.trim().to_lowercase();
        let is_meant = |word: &str| word == cell || cell.strip_suffix(".0") == Some(word);
        self.stated.iter().rfind(|(word, _)| is_meant(word)).map(|&(_, meaning)| meaning)
    }

    /// What `cell` stands for. A remark in brackets can take an answer back, but never makes one.
    pub(super) fn meaning(&self, cell: &str) -> Option<Meaning> {
        if let Some(meaning) = self.stated(cell) {
            return Some(meaning);
        }
        let whole = cell.trim().to_lowercase();
        // As in `>5000`.
        if whole.strip_prefix('>').is_some_and(|rest| rest.trim().starts_with(char::is_numeric)) {
            return Some(Meaning::Ended(Status::Timeout));
        }
        let (head, remark) = whole.split_once('(').unwrap_or((&whole, ""));
        let bare = head.trim_end_matches(char::is_numeric).trim();
        let known = self.stated(bare).filter(|_| !bare.is_empty());
        let known = known.or(common(bare).map(Meaning::Ended));
        if known.is_some_and(Meaning::is_failure) {
            return known;
        }
        let parts = || whole.split(|c: char| !c.is_alphabetic());
        if parts().any(|part| WRONG_WORDS.contains(&part)) {
            let answer = match known {
                Some(Meaning::Ended(status)) => Some(status),
                _ => parts().filter_map(common).find(|&status| is_answer(status)),
            };
            return Some(Meaning::Wrong(answer.unwrap_or(Status::Solved)));
        }
        let failure = common(remark.trim_end_matches(')').trim())
            .filter(|status| matches!(status, Status::Timeout | Status::Memout | Status::Crash));
        known.map(|known| failure.map_or(known, Meaning::Ended))
    }
}

/// The complaint about a word without a meaning. If its example is copied, nothing counts as solved.
pub(super) fn unknown_word(cell: &str) -> String {
    format!(
        "`{cell}` is no known status; say what it means with --statuses 'unknown={cell}', or with \
         timeout, memout, crash or wrong in place of unknown; only an answer is sat, unsat or solved"
    )
}

#[cfg(test)]
mod tests {
    use Meaning::{Ended, Wrong};

    use super::*;

    #[test]
    fn stated_words_come_first_and_no_answer_is_guessed() {
        let mut words = Words::default();
        for (word, status) in
            [("false", Status::Unsat), ("20", Status::Unsat), ("unknown", Status::Timeout)]
        {
            words.state(word, Ended(status));
        }
        for (cell, meaning) in [
            ("true", None),
            ("10", None),
            ("SAT-UNVERIFIED", None),
            ("maybe (timeout)", None),
            ("false(unreach-call)", Some(Ended(Status::Unsat))),
            ("20.0", Some(Ended(Status::Unsat))),
            ("Unknown", Some(Ended(Status::Timeout))),
            ("TIMEOUT (true)", Some(Ended(Status::Timeout))),
            ("> 5000", Some(Ended(Status::Timeout))),
            ("sat (time out)", Some(Ended(Status::Timeout))),
            ("FAILED", Some(Ended(Status::Crash))),
            ("ERROR (wrong option)", Some(Ended(Status::Crash))),
            ("SAT-INCORRECT", Some(Wrong(Status::Sat))),
            ("false (wrong)", Some(Wrong(Status::Unsat))),
            ("Wrong answer", Some(Wrong(Status::Solved))),
        ] {
            assert_eq!(words.meaning(cell), meaning, "{cell}");
        }
    }
}
