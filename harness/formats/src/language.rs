//! Which language an instance is written in, and writing a problem back in its own.

use satderby_core::{Logic, Problem};

use crate::names::stem;
use crate::syntax::{self, Notation};
use crate::{dimacs, tptp};

/// The languages of instances.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// DIMACS CNF.
    Dimacs,
    /// The syntax of [`syntax`], propositional or first-order.
    Formula,
    /// SMT-LIB 2.6.
    SmtLib,
    /// TPTP.
    Tptp,
}

const ENDINGS: [(&str, Language, Logic); 8] = [
    (".cnf", Language::Dimacs, Logic::Cnf),
    (".dimacs", Language::Dimacs, Logic::Cnf),
    (".icnf", Language::Dimacs, Logic::Cnf),
    (".prop", Language::Formula, Logic::Formula),
    (".fol", Language::Formula, Logic::FirstOrder),
    (".smt2", Language::SmtLib, Logic::Smt),
    (".p", Language::Tptp, Logic::FirstOrder),
    (".tptp", Language::Tptp, Logic::FirstOrder),
];

impl Language {
    /// What a file's ending says, compressed or not.
    pub fn of_name(name: &str) -> Option<(Self, Logic)> {
        let known = ENDINGS.into_iter().find(|(ending, ..)| stem(name, &[ending]).is_some());
        known.map(|(_, language, logic)| (language, logic))
    }

    /// What the start of a text looks like. DIMACS is the default.
    pub fn of_head(head: &[u8]) -> Self {
        let head = String::from_utf8_lossy(head);
        let head = head.trim_start();
        let starts = |text: &str, words: &[&str]| words.iter().any(|word| text.starts_with(word));
        let commands = ["set-", "declare-", "define-", "assert ", "assert(", "check-sat", "get-"];
        // These could also be atoms of a formula, unless they end as a command does.
        let is_short_command = |rest: &str| {
            let words = ["push", "pop", "reset", "reset-assertions", "exit", "echo"];
            let mut ends = words.iter().filter_map(|word| rest.strip_prefix(word));
            ends.any(|end| {
                end.trim_start().starts_with(|c: char| c.is_ascii_digit() || ")\"".contains(c))
            })
        };
        let line = head.lines().next().unwrap_or_default();
        if head.starts_with(';')
            || head
                .strip_prefix('(')
                .map(str::trim_start)
                .is_some_and(|rest| starts(rest, &commands) || is_short_command(rest))
        {
            Self::SmtLib
        } else if starts(head, &["%", "/*", "fof(", "cnf(", "tff(", "tcf(", "thf(", "include("]) {
            Self::Tptp
        } else if line.contains(|c| "&|~>/¬∧∨→↔∀∃".contains(c))
            && syntax::parse(&[("", line)]).is_ok()
        {
            Self::Formula
        } else {
            Self::Dimacs
        }
    }
}

/// The file ending and the text of `problem`, without comments or a known answer. `None` for a
/// formula whose shared parts would take over 1 GiB to write out.
pub fn to_text(problem: &Problem) -> Option<(&'static str, Vec<u8>)> {
    Some(match problem {
        Problem::Cnf(cnf) => ("cnf", dimacs::to_bytes(cnf)),
        Problem::Formula(formula) => {
            let text = syntax::format_formula(formula, formula.root()?, Notation::Ascii, 1 << 30)?;
            ("prop", (text + "\n").into_bytes())
        }
        Problem::Smt(query) => ("smt2", query.to_script().into_bytes()),
        Problem::FirstOrder(theory) => ("p", tptp::write(theory).into_bytes()),
        Problem::Unread(unread) => {
            let ending = if unread.logic == Logic::Smt { "smt2" } else { "p" };
            (ending, unread.text.clone().into_bytes())
        }
        _ => return None,
    })
}
