//! The cross-check: what each answer is worth, given the others and the known answer.

use satderby_core::Answer;
use serde::{Deserialize, Serialize};

/// Starts the detail of a run whose evidence could not be checked. The cause follows.
pub const UNVERIFIED: &str = "not verified: ";

/// Declares an enum that is written as one word in tables and CSV files.
macro_rules! words {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $word:literal),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum $name { $($(#[$variant_doc])* $variant),+ }

        impl $name {
            /// All values.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// The word for this value.
            pub fn word(self) -> &'static str {
                match self { $(Self::$variant => $word),+ }
            }

            /// The value of `word`, in any case.
            pub fn from_word(word: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|value| value.word().eq_ignore_ascii_case(word))
            }
        }
    };
}

words! {
    /// How a run ended.
    Status {
        /// It answered satisfiable.
        Sat = "sat",
        /// It answered unsatisfiable.
        Unsat = "unsat",
        /// It stopped without an answer, or was not started.
        Unknown = "unknown",
        /// It reached the limit on time or ticks.
        Timeout = "timeout",
        /// It reached the memory limit.
        Memout = "memout",
        /// The engine does not take such an instance.
        Declined = "declined",
        /// The engine panicked, died or gave unusable output.
        Crash = "crash",
        /// The instance could not be read, or the proof not written.
        Error = "error",
        /// It answered, but another tool's table does not say how.
        Solved = "solved",
    }
}

words! {
    /// What checking a run's own model or proof showed.
    Evidence {
        /// There was nothing to check.
        None = "",
        /// The model satisfies the instance.
        Model = "model",
        /// The proof refutes the instance.
        Proof = "proof",
        /// The model does not satisfy the instance.
        BadModel = "bad-model",
        /// The proof was rejected.
        BadProof = "bad-proof",
    }
}

words! {
    /// How far an answer can be trusted.
    Verdict {
        /// Its model or proof was checked. A number of models has neither.
        Certified = "certified",
        /// Another engine or the known answer says the same.
        Agreed = "agreed",
        /// Nothing speaks for or against it, or there is no answer.
        Unchecked = "unchecked",
        /// It conflicts with the known answer, or with another engine and no evidence decides.
        Disputed = "disputed",
        /// Its model or proof failed, or the opposite answer is certified.
        Wrong = "wrong",
    }
}

impl Status {
    /// The answer given, if any.
    pub fn answer(self) -> Option<Answer> {
        match self {
            Self::Sat => Some(Answer::Sat),
            Self::Unsat => Some(Answer::Unsat),
            _ => None,
        }
    }
}

impl From<Answer> for Status {
    fn from(answer: Answer) -> Self {
        match answer {
            Answer::Sat => Self::Sat,
            Answer::Unsat => Self::Unsat,
        }
    }
}

impl Verdict {
    /// Whether this is a disagreement or a wrong answer.
    pub fn is_alarming(self) -> bool {
        matches!(self, Self::Disputed | Self::Wrong)
    }
}

/// What one run says about an instance.
#[derive(Clone, Copy, Debug)]
pub struct Claim<'a> {
    engine: &'a str,
    answer: Option<Answer>,
    evidence: Evidence,
    is_bare: bool,
}

impl<'a> Claim<'a> {
    /// The claim of a run of `engine`.
    pub fn new(engine: &'a str, status: Status, evidence: Evidence) -> Self {
        Self { engine, answer: status.answer(), evidence, is_bare: false }
    }

    /// An answer without the evidence that was asked for. It can be shown false, but it speaks
    /// neither for nor against another.
    pub fn bare(engine: &'a str, answer: Answer) -> Self {
        Self { engine, answer: Some(answer), evidence: Evidence::None, is_bare: true }
    }

    fn is_certified(self) -> bool {
        matches!(self.evidence, Evidence::Model | Evidence::Proof)
    }

    fn is_refuted(self) -> bool {
        matches!(self.evidence, Evidence::BadModel | Evidence::BadProof)
    }
}

/// Who gives one of the two answers.
#[derive(Clone, Copy, Debug, Default)]
struct Camp<'a> {
    first: Option<&'a str>,
    has_second_engine: bool,
    certified_by: Option<&'a str>,
}

/// All claims about one instance.
#[derive(Clone, Copy, Debug)]
pub struct Tally<'a> {
    /// For and against satisfiability.
    camps: [Camp<'a>; 2],
    known: Option<Answer>,
}

impl<'a> Tally<'a> {
    /// Counts `claims`, leaving out those whose own evidence failed.
    pub fn new(claims: impl IntoIterator<Item = Claim<'a>>, known: Option<Answer>) -> Self {
        let mut camps = [Camp::default(); 2];
        for claim in claims.into_iter().filter(|claim| !claim.is_refuted() && !claim.is_bare) {
            let Some(answer) = claim.answer else { continue };
            let camp = &mut camps[answer as usize];
            camp.has_second_engine |= *camp.first.get_or_insert(claim.engine) != claim.engine;
            if claim.is_certified() {
                camp.certified_by.get_or_insert(claim.engine);
            }
        }
        Self { camps, known }
    }

    /// The same claims, with another known answer.
    pub fn knowing(self, known: Option<Answer>) -> Self {
        Self { known, ..self }
    }

    /// The verdict on one of the claims, and the reason if it lies with another party.
    pub fn judge(&self, claim: Claim<'_>) -> (Verdict, Option<String>) {
        let Some(answer) = claim.answer else { return (Verdict::Unchecked, None) };
        let (own, opposite) = (self.camps[answer as usize], self.camps[1 - answer as usize]);
        let certificate = |answer| if answer == Answer::Sat { "model" } else { "proof" };
        let other = if answer == Answer::Sat { Answer::Unsat } else { Answer::Sat };
        if claim.is_refuted() {
            (Verdict::Wrong, None)
        } else if let (Some(engine), None) = (opposite.certified_by, own.certified_by) {
            (Verdict::Wrong, Some(format!("{engine} has a checked {}", certificate(other))))
        } else if self.known == Some(other) {
            let blame = own
                .certified_by
                .map(|_| format!(", but a checked {} shows that it is wrong", certificate(answer)));
            (
                Verdict::Disputed,
                Some(format!("the known answer is {}{}", other.word(), blame.unwrap_or_default())),
            )
        } else if let Some(engine) =
            opposite.certified_by.or(opposite.first.filter(|_| own.certified_by.is_none()))
        {
            (Verdict::Disputed, Some(format!("{engine} says {}", other.word())))
        } else if claim.is_bare {
            (Verdict::Unchecked, None)
        } else if claim.is_certified() {
            (Verdict::Certified, None)
        } else if own.has_second_engine || own.certified_by.is_some() || self.known.is_some() {
            (Verdict::Agreed, None)
        } else {
            (Verdict::Unchecked, None)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use Status::{Sat, Timeout, Unsat};
    use Verdict::{Agreed, Certified, Disputed, Unchecked, Wrong};

    fn verdicts(runs: &[(&str, Status, Evidence)], known: Option<Answer>) -> Vec<Verdict> {
        let claims =
            runs.iter().map(|&(engine, status, evidence)| Claim::new(engine, status, evidence));
        let tally = Tally::new(claims.clone(), known);
        claims.map(|claim| tally.judge(claim).0).collect()
    }

    #[test]
    fn evidence_outweighs_numbers() {
        let unsat = |engine| (engine, Unsat, Evidence::None);
        assert_eq!(
            verdicts(&[unsat("a"), unsat("b"), ("c", Sat, Evidence::Model)], None),
            [Wrong, Wrong, Certified]
        );
        assert_eq!(
            verdicts(&[unsat("a"), ("b", Sat, Evidence::BadModel)], None),
            [Unchecked, Wrong]
        );
        assert_eq!(
            verdicts(&[("a", Unsat, Evidence::Proof), ("b", Sat, Evidence::None)], None),
            [Certified, Wrong]
        );
        assert_eq!(verdicts(&[unsat("a"), ("b", Sat, Evidence::None)], None), [Disputed, Disputed]);
    }

    #[test]
    fn agreement_needs_a_second_party() {
        let unsat = |engine| (engine, Unsat, Evidence::None);
        assert_eq!(
            verdicts(&[unsat("a"), unsat("a"), ("b", Timeout, Evidence::None)], None),
            [Unchecked; 3]
        );
        assert_eq!(verdicts(&[unsat("a"), unsat("b")], None), [Agreed, Agreed]);
        assert_eq!(verdicts(&[unsat("a")], Some(Answer::Unsat)), [Agreed]);
    }

    #[test]
    fn a_known_answer_disputes_but_never_convicts() {
        assert_eq!(verdicts(&[("a", Unsat, Evidence::None)], Some(Answer::Sat)), [Disputed]);
        assert_eq!(verdicts(&[("a", Sat, Evidence::Model)], Some(Answer::Unsat)), [Disputed]);
    }
}
