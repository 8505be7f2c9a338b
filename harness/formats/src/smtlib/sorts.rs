//! Sorts by name.

use satderby_core::smt::Sort;

use super::names::Names;
use super::sexp::{Kind, Sexp, Sexps};
use crate::Diagnostic;

/// Bounds the recursion.
const MAX_DEPTH: usize = 100;

/// Sorts have no structure, so a definition can only name one, or pick one of its parameters.
#[derive(Clone, Copy)]
enum Body {
    Sort(Sort),
    Parameter(usize),
}

pub(super) struct Sorts {
    /// With the number of parameters.
    names: Names<(usize, Body)>,
    pub(super) has_reals: bool,
}

impl Default for Sorts {
    fn default() -> Self {
        let mut names = Names::default();
        names.bind("Bool", (0, Body::Sort(Sort::Bool)));
        names.bind("Real", (0, Body::Sort(Sort::Real)));
        Self { names, has_reals: true }
    }
}

impl Sorts {
    pub(super) fn mark(&self) -> usize {
        self.names.mark()
    }

    pub(super) fn unbind_to(&mut self, mark: usize) {
        self.names.unbind_to(mark);
    }

    fn bind_new(
        &mut self,
        sexps: &Sexps,
        name: Sexp,
        meaning: (usize, Body),
    ) -> Result<(), Diagnostic> {
        match sexps.symbol(name)? {
            text if self.names.get(text).is_some() => Err(sexps.taken(name)),
            text => {
                self.names.bind(text, meaning);
                Ok(())
            }
        }
    }

    pub(super) fn declare(
        &mut self,
        sexps: &Sexps,
        name: Sexp,
        sort: Sort,
    ) -> Result<(), Diagnostic> {
        self.bind_new(sexps, name, (0, Body::Sort(sort)))
    }

    pub(super) fn define(
        &mut self,
        sexps: &Sexps,
        [name, parameters, body]: [Sexp; 3],
    ) -> Result<(), Diagnostic> {
        let (mark, parameters) = (self.mark(), sexps.list(parameters)?);
        for (position, &parameter) in parameters.iter().enumerate() {
            self.names.bind(sexps.symbol(parameter)?, (0, Body::Parameter(position)));
        }
        let body = self.body(sexps, body, 0)?;
        self.unbind_to(mark);
        self.bind_new(sexps, name, (parameters.len(), body))
    }

    pub(super) fn sort(&self, sexps: &Sexps, sexp: Sexp) -> Result<Sort, Diagnostic> {
        match self.body(sexps, sexp, 0)? {
            Body::Sort(sort) => Ok(sort),
            Body::Parameter(_) => unreachable!("parameters are bound only within a definition"),
        }
    }

    fn body(&self, sexps: &Sexps, sexp: Sexp, depth: usize) -> Result<Body, Diagnostic> {
        let parts = if sexps.kind(sexp) == Kind::List { sexps.children(sexp) } else { vec![sexp] };
        let known = parts.first().and_then(|&head| self.names.get(sexps.symbol(head).ok()?));
        match known {
            _ if depth == MAX_DEPTH => Err(sexps
                .error(sexp, format!("this sort is nested over {MAX_DEPTH} deep; simplify it"))),
            Some((_, Body::Sort(Sort::Real))) if !self.has_reals => {
                Err(sexps.beyond(sexp, "QF_UF has no Real; set the logic to QF_UFLRA"))
            }
            Some(&(arity, body)) if arity == parts.len() - 1 => {
                let args = parts[1..].iter().map(|&arg| self.body(sexps, arg, depth + 1));
                let args: Vec<Body> = args.collect::<Result<_, _>>()?;
                Ok(match body {
                    Body::Parameter(position) if arity > 0 => args[position],
                    _ => body,
                })
            }
            Some((arity, _)) => Err(sexps.error(
                sexp,
                format!("this sort takes {arity} arguments, not {}", parts.len() - 1),
            )),
            None => Err(sexps.beyond(
                sexp,
                format!(
                    "the sort `{:.40}` is not supported; use Bool, Real or a declared sort",
                    sexps.text(sexp)
                ),
            )),
        }
    }
}
