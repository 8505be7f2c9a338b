//! Declarations and definitions.

use std::sync::Arc;

use satderby_core::smt::{Function, Sort, TermId, Terms};

use super::distinct::Distincts;
use super::macros::{Macro, Macros};
use super::names::Names;
use super::operators;
use super::sexp::{Sexp, Sexps};
use super::sorts::Sorts;
use crate::Diagnostic;

#[derive(Clone)]
pub(super) enum Meaning {
    Function(usize),
    /// A `let` or a parameter.
    Term(TermId),
    Macro(Arc<Macro>),
    /// What `:named` has given this name.
    Label(Arc<str>, TermId),
}

/// The declarations in force, and all terms so far.
#[derive(Default)]
pub(super) struct Scope {
    pub(super) terms: Arc<Terms>,
    pub(super) sorts: Sorts,
    pub(super) names: Names<Meaning>,
    pub(super) macros: Macros,
    pub(super) distincts: Distincts,
    /// The terms that `:named` has labelled and that are not bound yet.
    pub(super) labelled: Vec<(Sexp, TermId)>,
}

/// A point to which [`Scope::unbind_to`] can return.
#[derive(Clone, Copy)]
pub(super) struct Mark(usize, usize);

impl Scope {
    pub(super) fn mark(&self) -> Mark {
        Mark(self.names.mark(), self.sorts.mark())
    }

    pub(super) fn unbind_to(&mut self, Mark(names, sorts): Mark) {
        self.names.unbind_to(names);
        self.sorts.unbind_to(sorts);
        self.labelled.clear();
        self.macros.abandon();
    }

    /// Binds a name that must be new.
    fn bind_new(&mut self, sexps: &Sexps, sexp: Sexp, meaning: Meaning) -> Result<(), Diagnostic> {
        let name = sexps.symbol(sexp)?;
        if self.names.get(name).is_some() || operators::is_built_in(name, self.sorts.has_reals) {
            return Err(sexps.taken(sexp));
        }
        self.names.bind(name, meaning);
        Ok(())
    }

    /// The declared functions, oldest first.
    pub(super) fn functions(&self) -> Vec<usize> {
        let function = |meaning: &Meaning| match meaning {
            Meaning::Function(index) => Some(*index),
            _ => None,
        };
        self.names.meanings().filter_map(function).collect()
    }

    /// The formulas that have names, oldest first.
    pub(super) fn labels(&self) -> Vec<(String, TermId)> {
        let label = |meaning: &Meaning| match meaning {
            Meaning::Label(name, id) if self.terms.get(*id).sort == Sort::Bool => {
                Some((name.to_string(), *id))
            }
            _ => None,
        };
        self.names.meanings().filter_map(label).collect()
    }

    pub(super) fn declare_sort(&mut self, sexps: &Sexps, name: Sexp) -> Result<(), Diagnostic> {
        self.sorts.declare(sexps, name, Sort::Named(self.terms.sorts.len()))?;
        Arc::make_mut(&mut self.terms).sorts.push(sexps.symbol(name)?.to_owned());
        Ok(())
    }

    pub(super) fn declare(
        &mut self,
        sexps: &Sexps,
        name: Sexp,
        parameters: &[Sexp],
        result: Sexp,
    ) -> Result<(), Diagnostic> {
        let sort = |&sort: &Sexp| self.sorts.sort(sexps, sort);
        let (parameters, result) =
            (parameters.iter().map(sort).collect::<Result<_, _>>()?, sort(&result)?);
        let functions = &mut Arc::make_mut(&mut self.terms).functions;
        let function = functions.len();
        functions.push(Function { name: sexps.symbol(name)?.to_owned(), parameters, result });
        self.bind_new(sexps, name, Meaning::Function(function))
    }

    pub(super) fn define(
        &mut self,
        sexps: &Sexps,
        name: Sexp,
        parameters: &[(&str, Sexp)],
        [result, body]: [Sexp; 2],
    ) -> Result<(), Diagnostic> {
        let sort = |&(_, sort): &(&str, Sexp)| self.sorts.sort(sexps, sort);
        let sorts: Vec<Sort> = parameters.iter().map(sort).collect::<Result<_, _>>()?;
        let mark = self.names.mark();
        let constants = self.macros.begin(Arc::make_mut(&mut self.terms), &sorts);
        for (&(parameter, _), constant) in parameters.iter().zip(constants) {
            self.names.bind(parameter, Meaning::Term(constant));
        }
        let body = self.term_of_sort(sexps, body, self.sorts.sort(sexps, result)?)?;
        self.names.unbind_to(mark);
        for &(label, term) in &self.labelled {
            if self.macros.is_open(&self.terms, &[term]) {
                return Err(sexps.error(
                    label,
                    "a named term must be closed, and this one has a parameter; remove the name",
                ));
            }
        }
        let defined = self.macros.finish(Arc::make_mut(&mut self.terms), body);
        self.bind_new(sexps, name, Meaning::Macro(defined))
    }

    /// What the engines get for a formula that is asserted or assumed.
    pub(super) fn complete(&mut self, formula: TermId) -> TermId {
        self.distincts.complete(Arc::make_mut(&mut self.terms), formula)
    }

    /// Binds the names that `:named` has given since the last call.
    pub(super) fn bind_labels(&mut self, sexps: &Sexps) -> Result<(), Diagnostic> {
        std::mem::take(&mut self.labelled).into_iter().try_for_each(|(name, term)| {
            self.bind_new(sexps, name, Meaning::Label(sexps.symbol(name)?.into(), term))
        })
    }

    /// The name that has last been given to `term`, and is not bound yet.
    pub(super) fn fresh_label(&self, term: TermId) -> Option<Sexp> {
        self.labelled.iter().rev().find(|(_, labelled)| *labelled == term).map(|(name, _)| *name)
    }
}
