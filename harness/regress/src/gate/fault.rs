//! Wrong answers and new crashes, which need no statistics.

use std::collections::HashSet;

use satderby_check::{Evidence, Status};
use satderby_fuzz::Fault;
use satderby_results::Row;

/// A run of the new version that fails the test.
#[derive(Clone, Debug)]
pub(crate) struct Offence {
    pub(crate) fault: Fault,
    pub(crate) row: Row,
}

impl Offence {
    /// The first among cross-checked `rows`. A crash is new if the old version has run on its instance
    /// and has never crashed there.
    pub(crate) fn among(rows: &[Row], [old, new]: [&str; 2]) -> Option<Self> {
        let olds = || rows.iter().filter(|row| *row.engine == *old && row.status != Status::Error);
        let mut sound: HashSet<&str> = olds().map(|row| &*row.instance).collect();
        for crash in olds().filter(|row| row.status == Status::Crash) {
            sound.remove(&*crash.instance);
        }
        rows.iter().filter(|row| *row.engine == *new).find_map(|row| {
            let fault = match row.evidence {
                Evidence::BadModel => Fault::BadModel,
                Evidence::BadProof => Fault::BadProof,
                _ if row.verdict.is_alarming() => Fault::WrongAnswer,
                _ if row.status == Status::Crash && sound.contains(&*row.instance) => Fault::Crash,
                _ => return None,
            };
            Some(Self { fault, row: row.clone() })
        })
    }

    /// Whether `row`, on an instance with the same right answer, fails in the same way.
    pub(crate) fn is_like(&self, row: &Row) -> bool {
        match self.fault {
            Fault::Crash => row.status == Status::Crash,
            Fault::WrongAnswer => row.said() == self.row.said() && !is_certified(row),
            _ => row.evidence == self.row.evidence,
        }
    }

    /// What has gone wrong, and where.
    pub(crate) fn describe(&self) -> String {
        let row = &self.row;
        let what = match self.fault {
            Fault::Crash => "a new crash".to_owned(),
            _ => format!("{} is {}", row.said(), row.verdict.word()),
        };
        format!("{}, seed {}: {what} ({})", row.instance, row.seed, row.remark())
    }
}

pub(crate) fn is_certified(row: &Row) -> bool {
    matches!(row.evidence, Evidence::Model | Evidence::Proof)
}

#[cfg(test)]
mod tests {
    use Status::{Crash, Sat, Unsat};

    use super::*;

    fn fault(runs: &[(&str, Status, Evidence)]) -> Option<Fault> {
        let row = |(seed, &(engine, status, evidence)): (u64, &(&str, Status, Evidence))| {
            let mut row = Row::new("i".into(), "f".into(), engine.into(), seed, status);
            row.evidence = evidence;
            row
        };
        let mut rows: Vec<Row> = (0..).zip(runs).map(row).collect();
        satderby_results::judge(&mut rows);
        Offence::among(&rows, ["old", "new"]).map(|offence| offence.fault)
    }

    #[test]
    fn only_the_new_version_can_offend() {
        let (model, bare) = (Evidence::Model, Evidence::None);
        assert_eq!(fault(&[("old", Sat, model), ("new", Unsat, bare)]), Some(Fault::WrongAnswer));
        assert_eq!(fault(&[("old", Unsat, bare), ("new", Sat, bare)]), Some(Fault::WrongAnswer));
        assert_eq!(fault(&[("new", Sat, Evidence::BadModel)]), Some(Fault::BadModel));
        assert_eq!(fault(&[("old", Unsat, bare), ("new", Sat, model)]), None);
    }

    #[test]
    fn a_crash_is_new_once_the_old_version_has_done_without() {
        let [sound, crash] = [Sat, Crash].map(|status| ("old", status, Evidence::None));
        let new = ("new", Crash, Evidence::None);
        assert_eq!(fault(&[new, sound]), Some(Fault::Crash));
        assert_eq!([fault(&[new]), fault(&[new, sound, crash])], [None, None]);
    }
}
