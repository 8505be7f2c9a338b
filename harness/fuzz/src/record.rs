//! What an engine has answered over a campaign. Finding no fault means little if that is nothing.

use satderby_portfolio::Spec;

use crate::examine::{Run, Trial};
use crate::{Failure, Fault, Specimen};

/// One of our engines may be slow or incomplete on a few instances, but not on this many.
const PATIENCE: u64 = 50;

#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    answers: u64,
    /// The runs that took their instance and gave no answer.
    silences: u64,
    /// The one of those on the smallest instance, while there is no answer.
    smallest_silence: Option<Failure>,
    /// The refutations of a CNF for which a proof was asked, and those that came without one.
    refutations: u64,
    unproved: u64,
}

impl Record {
    pub(crate) fn add(&mut self, trial: &Trial, run: &Run, specimen: impl FnOnce() -> Specimen) {
        self.answers += u64::from(run.answer().is_some());
        if run.owes_proof {
            self.refutations += 1;
            self.unproved += u64::from(!run.has_evidence());
        }
        let Some(non_answer) = run.non_answer().filter(|_| self.answers == 0) else { return };
        self.silences += 1;
        let instance = specimen();
        if self.smallest_silence.as_ref().is_none_or(|old| instance.size < old.instance.size) {
            let detail = format!("no run has an answer; on the smallest instance: {non_answer}");
            self.smallest_silence = Some(trial.failure((Fault::NoAnswer, detail), instance));
        }
    }

    /// The failure of never answering. On the user's own instances, which may be hard, only an
    /// outside solver can fail so.
    pub(crate) fn failure(&self, spec: &Spec, are_generated: bool) -> Option<Failure> {
        let is_due = spec.solver().is_some() || (are_generated && self.silences >= PATIENCE);
        self.smallest_silence.clone().filter(|_| self.answers == 0 && is_due)
    }

    pub(crate) fn add_answers(&mut self, answers: u64) {
        self.answers += answers;
    }

    pub(crate) fn has_answered(&self) -> bool {
        self.answers > 0
    }

    /// What was not tested of an engine that has not failed.
    pub(crate) fn warning(&self, spec: &Spec) -> Option<String> {
        let (name, is_asked) =
            (spec.label(), spec.solver().is_some_and(|solver| solver.logs_proofs()));
        if self.answers == 0 && self.silences > 0 {
            Some(format!("{name} gave no answer, so nothing of it was tested"))
        } else {
            (is_asked && self.unproved > 0).then(|| {
                format!(
                    "{name} is given {{proof}} but wrote no proof for {} of {} unsat answers",
                    self.unproved, self.refutations
                )
            })
        }
    }
}
