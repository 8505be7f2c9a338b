//! What a race amounts to: a verdict on each entrant, and the answer that stands.

use std::collections::HashSet;

use satderby_check::{Evidence, Status, UNVERIFIED, Verdict};
use satderby_core::{Answer, Exhibit, Lit, Model, Models};

use crate::{Finish, RaceResult};

/// A finish, weighed against all the others.
#[derive(Debug)]
#[non_exhaustive]
pub struct Judged<'a> {
    /// How the entrant ended.
    pub finish: &'a Finish,
    /// What the cross-check makes of it.
    pub verdict: Verdict,
    /// Its own detail, and who disputes it.
    pub remark: String,
}

/// The verdicts of a race.
#[derive(Debug)]
#[non_exhaustive]
pub struct Judgement<'a> {
    /// One for each finish.
    pub entrants: Vec<Judged<'a>>,
    /// The first finish whose answer stands.
    pub winner: Option<&'a Finish>,
    /// That of the race.
    #[doc(hidden)]
    pub simulated_ticks: Option<u64>,
}

/// A limit that can leave a problem without an answer.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Time,
    Memory,
}

impl Limit {
    /// For a person.
    pub fn reason(self) -> &'static str {
        match self {
            Self::Time => "the time limit was reached",
            Self::Memory => "the memory limit was reached",
        }
    }
}

impl RaceResult {
    /// Weighs answers against each other and against the `known` one, and counts against counts.
    pub fn judge(&self, known: Option<Answer>) -> Judgement<'_> {
        let mut entrants = Vec::new();
        for (finish, (mut verdict, dispute)) in self.finishes.iter().zip(self.verdicts(known)) {
            let mut remarks = Vec::new();
            remarks.extend(Some(finish.detail.clone()).filter(|detail| !detail.is_empty()));
            remarks.extend(dispute);
            let differs =
                |other: &&Finish| other.models().zip(finish.models()).is_some_and(|(a, b)| a != b);
            if let Some(rival) = self.finishes.iter().find(differs) {
                remarks.push(format!("{} counts another number of models", rival.engine));
                if !verdict.is_alarming() {
                    verdict = Verdict::Disputed;
                }
            }
            entrants.push(Judged { finish, verdict, remark: remarks.join("; ") });
        }
        Judgement {
            entrants,
            winner: self.winner().map(|index| &self.finishes[index]),
            simulated_ticks: self.simulated_ticks,
        }
    }
}

impl<'a> Judgement<'a> {
    /// The winner's answer.
    pub fn answer(&self) -> Option<Answer> {
        self.winner?.answer()
    }

    /// The winner's model.
    pub fn model(&self) -> Option<&'a Model> {
        self.winner?.model.as_ref()
    }

    /// The models that the winner has counted.
    pub fn models(&self) -> Option<&'a Models> {
        self.winner?.models()
    }

    /// What else backs the winner's answer.
    pub fn exhibit(&self) -> Option<&'a Exhibit> {
        self.winner?.exhibit.as_ref()
    }

    /// If the answer is a refutation under `assumptions`: those that it needs, each once and in their
    /// order. All of them, if no entrant can tell.
    pub fn failed(&self, assumptions: &[Lit]) -> Option<Vec<Lit>> {
        self.answer().filter(|&answer| answer == Answer::Unsat && !assumptions.is_empty())?;
        // A checked answer must not come with a list that nothing has checked.
        let is_checked = self.winner?.evidence == Evidence::Proof;
        let mut refuters = self.entrants.iter().map(|entrant| entrant.finish).filter(|finish| {
            finish.answer() == Some(Answer::Unsat)
                && (!is_checked || finish.evidence == Evidence::Proof)
        });
        let told = refuters.find_map(|finish| finish.failed.as_deref());
        let mut needed: HashSet<Lit> = told.unwrap_or(assumptions).iter().copied().collect();
        Some(assumptions.iter().copied().filter(|lit| needed.remove(lit)).collect())
    }

    /// Whether some entrant ended so.
    pub fn has_status(&self, status: Status) -> bool {
        self.entrants.iter().any(|entrant| entrant.finish.status == status)
    }

    /// The limit that some entrant has reached. Ticks count as time, which comes first.
    pub(crate) fn limit(&self) -> Option<Limit> {
        let time = self.has_status(Status::Timeout).then_some(Limit::Time);
        time.or(self.has_status(Status::Memout).then_some(Limit::Memory))
    }

    /// Whether some entrant is wrong or disputed.
    pub fn is_alarming(&self) -> bool {
        self.entrants.iter().any(|entrant| entrant.verdict.is_alarming())
    }

    /// If there is an answer and nothing has checked it: why not.
    pub fn why_unchecked(&self) -> Option<String> {
        let winner = self.winner?;
        if winner.counts_some_models() {
            return Some(format!("{} has no certificate for its count", winner.engine));
        }
        let confirms = |Judged { finish, .. }: &Judged<'_>| {
            finish.answer() == winner.answer()
                && matches!(finish.evidence, Evidence::Model | Evidence::Proof)
        };
        if self.entrants.iter().any(confirms) {
            return None;
        }
        let why = match (&winner.exhibit, &*winner.detail) {
            (Some(Exhibit::Saturation), _) => {
                "found no refutation, and has no model to show".to_owned()
            }
            (
                Some(
                    Exhibit::Structure(_) | Exhibit::Refutation(_) | Exhibit::LinearCombination(_),
                ),
                _,
            ) => "has evidence that is too costly to check".to_owned(),
            (_, "") if winner.answer() == Some(Answer::Sat) => "gave no model".to_owned(),
            (_, "") => "gave no proof".to_owned(),
            (_, detail) => {
                let cause = detail.strip_prefix(UNVERIFIED).unwrap_or(detail);
                format!("says {} ({cause})", winner.said())
            }
        };
        Some(format!("{} {why}", winner.engine))
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use satderby_core::{Cnf, Count};

    use super::*;

    fn counted(engine: &str, count: u8) -> Finish {
        let models = Models::new(Count::from(count), |visit| {
            visit(&Model::new(2), &[])?;
            ControlFlow::Continue(())
        });
        Finish::shown(engine, Answer::Sat, Exhibit::Models(models), &Cnf::new(2).into())
    }

    #[test]
    fn counts_that_differ_are_disputed() {
        let result = RaceResult::of(vec![counted("a", 4), counted("b", 4)]);
        assert!(!result.judge(None).is_alarming());

        let result = RaceResult::of(vec![counted("a", 4), counted("b", 3)]);
        let judgement = result.judge(None);
        assert_eq!(judgement.entrants[0].verdict, Verdict::Disputed);
        assert_eq!(judgement.entrants[0].remark, "b counts another number of models");
    }

    #[test]
    fn a_count_is_at_best_agreed_and_still_convicts_a_refutation() {
        let verdicts = |finishes| {
            let verdicts = RaceResult::of(finishes).verdicts(Some(Answer::Sat));
            verdicts.into_iter().map(|(verdict, _)| verdict).collect::<Vec<_>>()
        };
        assert_eq!(verdicts(vec![counted("a", 4)]), [Verdict::Unchecked]);
        assert_eq!(verdicts(vec![counted("a", 4), counted("a", 4)]), [Verdict::Unchecked; 2]);
        assert_eq!(verdicts(vec![counted("a", 4), counted("b", 4)]), [Verdict::Agreed; 2]);
        assert_eq!(
            verdicts(vec![counted("a", 4), Finish::new("b", Status::Unsat, "")]),
            [Verdict::Unchecked, Verdict::Wrong]
        );
    }

    #[test]
    fn a_checked_refutation_has_only_checked_failed_assumptions() {
        let assumptions = [1, 2].map(Lit::from_dimacs);
        let checked = Finish { evidence: Evidence::Proof, ..Finish::new("a", Status::Unsat, "") };
        let bold = Finish { failed: Some(Vec::new()), ..Finish::new("b", Status::Unsat, "") };
        let result = RaceResult::of(vec![checked, bold]);
        assert_eq!(result.judge(None).failed(&assumptions).unwrap(), assumptions);
    }

    #[test]
    fn a_refutation_without_a_proof_is_unchecked() {
        let result = RaceResult::of(vec![Finish::new("a", Status::Unsat, "")]);
        assert_eq!(result.judge(None).why_unchecked().as_deref(), Some("a gave no proof"));
    }
}
