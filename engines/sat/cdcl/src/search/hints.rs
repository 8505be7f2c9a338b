//! What the library's caller has asked for single variables: a phase, or to stay in the clauses.

use satderby_core::Var;

use crate::state::Cdcl;
use crate::store::names::Place;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Hint {
    /// The value of each decision on it.
    pub(crate) phase: Option<bool>,
    pub(crate) is_frozen: bool,
}

impl Hint {
    /// A removed variable would get its value from its clauses, whatever its phase.
    fn keeps_variable(self) -> bool {
        self.is_frozen || self.phase.is_some()
    }
}

#[derive(Clone, Default)]
pub(crate) struct Hints {
    /// By outer variable, up to the last that has had one.
    hints: Vec<Hint>,
    /// The variables whose hints the search has yet to take up.
    changed: Vec<Var>,
    phases: usize,
}

impl Hints {
    #[inline]
    fn of(&self, outer: Var) -> Hint {
        self.hints.get(outer.index()).copied().unwrap_or_default()
    }

    pub(crate) fn set(&mut self, outer: Var, hint: Hint) {
        self.hints.resize(self.hints.len().max(outer.index() + 1), Hint::default());
        let old = std::mem::replace(&mut self.hints[outer.index()], hint);
        self.phases += usize::from(hint.phase.is_some());
        self.phases -= usize::from(old.phase.is_some());
        self.changed.push(outer);
        // A helper may sit out any number of calls.
        if self.changed.len() > 2 * self.hints.len() {
            self.changed = Var::range(self.hints.len()).collect();
        }
    }

    /// The same hints, for a search that has taken up none.
    pub(crate) fn for_newcomer(&self) -> Self {
        Self { changed: Var::range(self.hints.len()).collect(), ..self.clone() }
    }

    pub(crate) fn has_changed(&self) -> bool {
        !self.changed.is_empty()
    }

    #[inline]
    pub(crate) fn has_phases(&self) -> bool {
        self.phases > 0
    }
}

impl Cdcl {
    #[inline]
    pub(crate) fn preferred_phase(&self, var: Var) -> Option<bool> {
        self.hints.has_phases().then(|| self.hint_of(var).phase).flatten()
    }

    /// Whether `var` must stay in the clauses even if no assumption has it.
    #[inline]
    pub(crate) fn is_kept(&self, var: Var) -> bool {
        !self.hints.hints.is_empty() && self.hint_of(var).keeps_variable()
    }

    #[inline]
    fn hint_of(&self, var: Var) -> Hint {
        self.hints.of(self.names.outer(var.lit(true)).var())
    }

    /// Brings back the variables that must now stay, and takes back the search's own decisions.
    pub(crate) fn take_up_hints(&mut self) {
        let changed = std::mem::take(&mut self.hints.changed);
        let is_needed = |outer: &Var| {
            self.hints.of(*outer).keeps_variable()
                && !matches!(self.names.place(*outer), Place::Fixed(_))
        };
        let needed: Vec<Var> = changed.iter().copied().filter(is_needed).collect();
        self.bring_back(needed);
        for outer in changed {
            if let Place::Inner(var) = self.names.place(outer) {
                self.frozen[var.index()] = self.is_kept(var);
            }
        }
        let assumed = self.assumptions.lits.clone();
        self.assume(&assumed);
    }
}
