//! One description for each logic: how the harness names, races, checks, answers and fuzzes it.
//! Reading and writing its files is the job of `satderby-formats`.

mod clauses;
mod first_order;
pub(crate) mod formula;
mod smt;

use std::io::{self, Write};

use satderby_check::{CheckError, Checked, Obstacle};
use satderby_core::{Answer, Exhibit, Logic, Problem, Rng};
use satderby_formats::Instance;
use satderby_instances::cases::Case;

use crate::lineup::Lineup;
use crate::{Judgement, Limit};
pub use first_order::race_for_countermodel;
pub use smt::Interpreter;
pub(crate) use smt::{format_answer, format_values};

/// For an answer whose ground no checker can confirm.
const NO_CERTIFICATE: Checked = Err(CheckError::NotChecked(Obstacle::NoCertificate));

fn misfit() -> CheckError {
    CheckError::Rejected("what it shows does not fit its answer".to_owned())
}

/// What the harness knows of a logic. A new logic must fill in every field.
pub struct Description {
    /// Its name on the command line.
    #[doc(hidden)]
    pub name: &'static str,
    pub(crate) lineups: &'static [Lineup],
    pub(crate) verify_exhibit: fn(&Problem, Answer, &Exhibit) -> Checked,
    /// Whether a refutation is checked from clauses that the engines' own code has made of formulas.
    pub(crate) trusts_clausifier: fn(&Problem) -> bool,
    default_engines: &'static [&'static str],
    /// The method of `explain` unless the user chooses.
    #[doc(hidden)]
    pub default_method: &'static str,
    is_propositional: bool,
    comment_mark: Option<&'static str>,
    /// Whether comments follow the answer.
    #[doc(hidden)]
    pub answers_first: bool,
    draw_case: fn(&mut Rng) -> Case,
    write_answer: fn(&Answering<'_>, &mut dyn Write) -> io::Result<()>,
    /// Says that a limit has left the instance of this name without an answer, or even unread.
    #[doc(hidden)]
    pub write_overrun: fn(Limit, &str, &mut dyn Write) -> io::Result<()>,
    countermodel: fn(&Problem, &Judgement<'_>) -> Option<String>,
}

/// What goes into a printed answer.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Answering<'a> {
    /// What was asked.
    pub instance: &'a Instance,
    /// What was found.
    pub judgement: &'a Judgement<'a>,
    /// The instance's name, for SZS lines.
    pub name: &'a str,
    /// Whether counted models are listed.
    pub lists_models: bool,
    /// Whether first-order derivations and models are in TPTP's own syntax.
    pub in_tstp: bool,
}

impl<'a> Answering<'a> {
    /// Without a list of models.
    pub fn new(instance: &'a Instance, judgement: &'a Judgement<'a>, name: &'a str) -> Self {
        Self { instance, judgement, name, lists_models: false, in_tstp: false }
    }

    /// Writes the answer in the format that the users of its logic expect. Each listed model is
    /// checked first.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        (Description::of(self.instance.problem.logic()).write_answer)(self, out)
    }
}

impl Description {
    /// That of `logic`.
    pub fn of(logic: Logic) -> &'static Self {
        match logic {
            Logic::Cnf => &clauses::DESCRIPTION,
            Logic::Formula => &formula::DESCRIPTION,
            Logic::Smt => &smt::DESCRIPTION,
            Logic::FirstOrder => &first_order::DESCRIPTION,
            other => unreachable!("{other:?} has no description"),
        }
    }

    /// The specs that `bench` runs unless the user chooses.
    pub fn default_engines(&self) -> &'static [&'static str] {
        self.default_engines
    }

    /// Whether its models are assignments, which can be counted and listed.
    pub fn is_propositional(&self) -> bool {
        self.is_propositional
    }

    /// What starts a comment in its answers, if their readers take any.
    pub fn comment_mark(&self) -> Option<&'static str> {
        self.comment_mark
    }

    /// A small random instance.
    pub fn draw_case(&self, rng: &mut Rng) -> Case {
        (self.draw_case)(rng)
    }

    /// The winner's model of a denied claim, in the user's names.
    pub fn countermodel(&self, problem: &Problem, judgement: &Judgement<'_>) -> Option<String> {
        (self.countermodel)(problem, judgement)
    }
}

#[cfg(test)]
mod tests {
    use satderby_formats::{dimacs, to_text};

    use super::*;
    use crate::{Registry, Settings, race};

    fn read(ending: &str, bytes: &[u8]) -> Instance {
        Instance::read(&format!("case.{ending}"), Box::new(bytes), false).unwrap()
    }

    /// The line that gives `answer`, for a problem without a conjecture or with one.
    fn answer_lines(logic: Logic, answer: Answer) -> &'static [&'static str] {
        match (logic, answer) {
            (Logic::Smt, Answer::Sat) => &["sat"],
            (Logic::Smt, Answer::Unsat) => &["unsat"],
            (Logic::FirstOrder, Answer::Sat) => {
                &["% SZS status Satisfiable for case", "% SZS status CounterSatisfiable for case"]
            }
            (Logic::FirstOrder, Answer::Unsat) => {
                &["% SZS status Unsatisfiable for case", "% SZS status Theorem for case"]
            }
            (_, Answer::Sat) => &["s SATISFIABLE"],
            (_, Answer::Unsat) => &["s UNSATISFIABLE"],
        }
    }

    /// Draws a case, writes it, reads it back, races it and holds the printed answer against the race's.
    fn answered(logic: Logic, seed: u64) -> Option<Answer> {
        let drawn = match Description::of(logic).draw_case(&mut Rng::new(seed)) {
            Case::Clauses(cnf) => read("cnf", &dimacs::to_bytes(&cnf)),
            Case::Script(script) => read(script.ending, &script.bytes()),
        };
        let (ending, text) = to_text(&drawn.problem).unwrap();
        let instance = read(ending, &text);
        assert_eq!(instance.problem.logic(), logic);

        let settings = Settings { ticks: Some(5_000_000), ..Settings::default() };
        let portfolio = Registry::standard().parse("portfolio").unwrap();
        let result = race(&instance.problem, &portfolio, &settings);
        let judgement = result.judge(None);
        assert!(!judgement.is_alarming(), "{logic:?} {seed}");
        let mut printed = Vec::new();
        Answering::new(&instance, &judgement, "case").write(&mut printed).unwrap();
        let printed = String::from_utf8(printed).unwrap();
        let first_line = printed.lines().next().unwrap();
        let answer = judgement.answer()?;
        assert!(answer_lines(logic, answer).contains(&first_line), "{answer:?}: {printed}");
        Some(answer)
    }

    #[test]
    fn every_logic_is_drawn_written_raced_and_answered_both_ways() {
        for &logic in Logic::ALL {
            let defaults = Description::of(logic).default_engines();
            let defaults = Registry::standard().parse_all(defaults).unwrap();
            assert!(defaults.iter().all(|spec| spec.suits(logic)));
            for answer in [Answer::Sat, Answer::Unsat] {
                assert!((0..50).any(|seed| answered(logic, seed) == Some(answer)), "{logic:?}");
            }
        }
    }
}
