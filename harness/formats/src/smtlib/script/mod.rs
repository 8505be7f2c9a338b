//! The state of a script: its logic, names and assertions, changed a command at a time.

mod execute;
mod outcome;

use std::ops::Range;
use std::sync::Arc;

use satderby_core::Answer;
use satderby_core::smt::{Query, TermId, Terms};

use super::scope::{Mark, Scope};
use crate::Diagnostic;
pub use outcome::{Command, Failure};

/// An assertion in force.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assertion {
    /// What it asserts.
    pub formula: TermId,
    /// What `:named` calls it.
    pub name: Option<String>,
    /// Where the transcript has the formula.
    text: Range<usize>,
}

/// What a `push` has opened.
struct Level {
    /// How many levels, of which all but the last are empty.
    count: u64,
    names: Mark,
    assertions: usize,
    was_whole: bool,
}

/// The declarations and assertions that the commands so far have made.
pub struct Script {
    name: Arc<str>,
    scope: Scope,
    /// That of a scope without declarations.
    bare: Mark,
    has_functions: bool,
    has_global_declarations: bool,
    assertions: Vec<Assertion>,
    levels: Vec<Level>,
    /// False once an assertion in force was refused for being beyond what we decide.
    is_whole: bool,
    /// Whether a logic or declaration has been refused so, which may be behind any later error.
    has_gaps: bool,
    status: Option<Answer>,
    /// The commands that have changed the state, normalised.
    pub(super) transcript: String,
}

impl Script {
    /// Before its first command. `name` is for messages.
    pub fn new(name: &str) -> Self {
        let scope = Scope::default();
        Self {
            name: name.into(),
            bare: scope.mark(),
            scope,
            has_functions: true,
            has_global_declarations: false,
            assertions: Vec::new(),
            levels: Vec::new(),
            is_whole: true,
            has_gaps: false,
            status: None,
            transcript: String::new(),
        }
    }

    /// The error for a text without any command.
    pub fn empty(name: &str) -> Diagnostic {
        Diagnostic::new(name, "the script has no command; check that it was written whole")
    }

    /// All terms so far. The next command copies them if they are still shared by then.
    pub fn terms(&self) -> &Arc<Terms> {
        &self.scope.terms
    }

    /// The positions of the declared functions in scope.
    pub fn functions(&self) -> Vec<usize> {
        self.scope.functions()
    }

    /// The formulas in scope that `:named` has given a name.
    pub fn labels(&self) -> Vec<(String, TermId)> {
        self.scope.labels()
    }

    /// The assertions in force, a list for each `push` after one of those that no `pop` can remove.
    pub fn levels(&self) -> Vec<&[Assertion]> {
        let starts = self.levels.iter().map(|level| level.assertions);
        let ends = starts.clone().chain([self.assertions.len()]);
        [0].into_iter()
            .chain(starts)
            .zip(ends)
            .map(|(start, end)| &self.assertions[start..end])
            .collect()
    }

    /// How many levels `pop` can remove.
    pub fn depth(&self) -> u64 {
        self.levels.iter().fold(0, |depth, level| depth.saturating_add(level.count))
    }

    /// The formula of `assertion`, as written.
    pub fn text_of(&self, assertion: &Assertion) -> &str {
        &self.transcript[assertion.text.clone()]
    }

    /// False if an assertion that should be in force is beyond what we decide. A model of the others
    /// then shows nothing.
    pub fn is_whole(&self) -> bool {
        self.is_whole
    }

    /// The `:status` that has been stated since the last check.
    pub fn status(&self) -> Option<Answer> {
        self.status
    }

    pub(super) fn formulas(&self) -> Vec<TermId> {
        self.assertions.iter().map(|assertion| assertion.formula).collect()
    }

    /// The question whether the assertions can hold with `assumptions`.
    pub fn query(&self, assumptions: &[(String, TermId)]) -> Query {
        let (terms, text) = (Arc::clone(self.terms()), &*self.transcript);
        Query::new(terms, self.formulas(), text.into(), text.len()).assuming(assumptions)
    }

    fn pop(&mut self, mut count: u64) {
        while let Some(mut level) = self.levels.pop_if(|_| count > 0) {
            self.forget_since(level.names, level.assertions);
            self.is_whole = level.was_whole;
            (level.count, count) =
                (level.count.saturating_sub(count), count.saturating_sub(level.count));
            self.levels.extend(Some(level).filter(|level| level.count > 0));
        }
    }

    fn clear(&mut self) {
        self.forget_since(self.bare, 0);
        self.levels.clear();
        self.is_whole = true;
    }

    fn forget_since(&mut self, names: Mark, assertions: usize) {
        if !self.has_global_declarations {
            self.scope.unbind_to(names);
        }
        self.assertions.truncate(assertions);
    }
}
