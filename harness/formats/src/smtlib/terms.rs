//! Names in scope, and terms from S-expressions.

use std::collections::HashMap;

use satderby_core::smt::{Op, Rational, Sort, TermId, Terms};

use super::sexp::{Kind, Sexp, Sexps};
use super::{MAX_TERMS, operators};
use crate::Diagnostic;

const MAX_DIGITS: usize = 100_000;

#[derive(Clone)]
pub(super) enum Meaning {
    Sort(Sort),
    Function(usize),
    /// A `let`, a parameter or a definition: its body, over constants that stand for the parameters.
    Term(TermId, Vec<TermId>),
}

/// Sorts have names of their own, so a key says whether it is one.
type Key<'a> = (bool, &'a str);

pub(super) struct Scope<'a> {
    pub(super) sexps: &'a Sexps<'a>,
    pub(super) terms: Terms,
    pub(super) has_reals: bool,
    meanings: HashMap<Key<'a>, Meaning>,
    /// Each binding made, with what it hides.
    hidden: Vec<(Key<'a>, Option<Meaning>)>,
    /// The terms that `:named` has labelled and that are not bound yet.
    labelled: Vec<(Sexp, TermId)>,
}

enum Task {
    Evaluate(Sexp),
    /// The arguments or bound terms of this list are on the stack, from this height on.
    Apply(Sexp, usize),
    Bind(Sexp, usize),
    Unbind(usize),
    Label(Sexp),
}

impl<'a> Scope<'a> {
    pub(super) fn new(sexps: &'a Sexps<'a>) -> Self {
        let meanings = HashMap::from([
            ((true, "Bool"), Meaning::Sort(Sort::Bool)),
            ((true, "Real"), Meaning::Sort(Sort::Real)),
        ]);
        Self {
            sexps,
            terms: Terms::default(),
            has_reals: true,
            meanings,
            hidden: Vec::new(),
            labelled: Vec::new(),
        }
    }

    pub(super) fn bind(&mut self, name: &'a str, meaning: Meaning) {
        let key = (matches!(meaning, Meaning::Sort(_)), name);
        self.hidden.push((key, self.meanings.insert(key, meaning)));
    }

    /// Binds a name that must be new.
    pub(super) fn declare(&mut self, sexp: Sexp, meaning: Meaning) -> Result<(), Diagnostic> {
        let (name, is_sort) = (self.sexps.symbol(sexp)?, matches!(meaning, Meaning::Sort(_)));
        if self.meanings.contains_key(&(is_sort, name)) || (!is_sort && self.is_built_in(name)) {
            return Err(self
                .sexps
                .error(sexp, format!("`{name}` is already declared; choose another name")));
        }
        self.bind(name, meaning);
        Ok(())
    }

    fn is_built_in(&self, name: &str) -> bool {
        operators::NAMES[..if self.has_reals { operators::NAMES.len() } else { 10 }].contains(&name)
    }

    pub(super) fn mark(&self) -> usize {
        self.hidden.len()
    }

    pub(super) fn unbind_to(&mut self, mark: usize) {
        for (key, hidden) in self.hidden.drain(mark..).rev() {
            match hidden {
                Some(meaning) => self.meanings.insert(key, meaning),
                None => self.meanings.remove(&key),
            };
        }
    }

    /// The declared functions, oldest first.
    pub(super) fn functions(&self) -> Vec<usize> {
        self.hidden
            .iter()
            .filter_map(|(key, _)| {
                if let Meaning::Function(index) = self.meanings[key] { Some(index) } else { None }
            })
            .collect()
    }

    pub(super) fn sort(&self, sexp: Sexp) -> Result<Sort, Diagnostic> {
        match self.sexps.symbol(sexp).ok().and_then(|name| self.meanings.get(&(true, name))) {
            Some(Meaning::Sort(Sort::Real)) if !self.has_reals => {
                Err(self.sexps.error(sexp, "QF_UF has no Real; set the logic to QF_UFLRA"))
            }
            Some(Meaning::Sort(sort)) => Ok(*sort),
            _ => Err(self.sexps.error(
                sexp,
                format!(
                    "the sort `{:.40}` is not supported; use Bool, Real or a declared sort",
                    self.sexps.text(sexp)
                ),
            )),
        }
    }

    /// Binds the names that `:named` has given since the last call.
    pub(super) fn bind_labels(&mut self) -> Result<(), Diagnostic> {
        std::mem::take(&mut self.labelled)
            .into_iter()
            .try_for_each(|(name, term)| self.declare(name, Meaning::Term(term, Vec::new())))
    }

    pub(super) fn term(&mut self, root: Sexp) -> Result<TermId, Diagnostic> {
        let sexps = self.sexps;
        let (mut tasks, mut values): (Vec<Task>, Vec<TermId>) =
            (vec![Task::Evaluate(root)], Vec::new());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Evaluate(sexp) if sexps.kind(sexp) == Kind::List => {
                    self.plan(sexp, values.len(), &mut tasks)?
                }
                Task::Evaluate(sexp) if sexps.kind(sexp) == Kind::Number => {
                    values.push(self.number(sexp)?)
                }
                Task::Evaluate(sexp) => values.push(self.apply(sexp, &[])?),
                Task::Apply(head, height) => {
                    let args = values.split_off(height);
                    values.push(self.apply(head, &args)?);
                }
                Task::Bind(bindings, height) => {
                    for ((name, _), value) in
                        sexps.pairs(bindings)?.into_iter().zip(values.split_off(height))
                    {
                        self.bind(name, Meaning::Term(value, Vec::new()));
                    }
                }
                Task::Unbind(mark) => self.unbind_to(mark),
                Task::Label(name) => self.labelled.push((name, values[values.len() - 1])),
            }
        }
        Ok(values[0])
    }

    fn plan(&self, sexp: Sexp, height: usize, tasks: &mut Vec<Task>) -> Result<(), Diagnostic> {
        let (sexps, children) = (self.sexps, self.sexps.children(sexp));
        let Some((&head, rest)) = children.split_first().filter(|(_, rest)| !rest.is_empty())
        else {
            return Err(sexps.unexpected(sexp, "a term"));
        };
        match (sexps.text(head), rest) {
            ("let", &[bindings, body]) => {
                tasks.extend([
                    Task::Unbind(self.mark()),
                    Task::Evaluate(body),
                    Task::Bind(bindings, height),
                ]);
                tasks.extend(
                    sexps
                        .pairs(bindings)?
                        .into_iter()
                        .rev()
                        .map(|(_, value)| Task::Evaluate(value)),
                );
            }
            ("!", &[term, ref attributes @ ..]) => {
                tasks.extend(
                    attributes
                        .windows(2)
                        .filter(|pair| sexps.text(pair[0]) == ":named")
                        .map(|pair| Task::Label(pair[1])),
                );
                tasks.push(Task::Evaluate(term));
            }
            (word @ ("forall" | "exists" | "match" | "as" | "_" | "let"), _) => {
                return Err(sexps.error(head, format!("this use of `{word}` is not supported; only quantifier-free terms over declared names are")));
            }
            _ => {
                tasks.push(Task::Apply(head, height));
                tasks.extend(rest.iter().rev().map(|&arg| Task::Evaluate(arg)));
            }
        }
        Ok(())
    }

    fn number(&mut self, sexp: Sexp) -> Result<TermId, Diagnostic> {
        let text = self.sexps.text(sexp);
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let is_decimal = text.len() <= MAX_DIGITS
            && whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
        match is_decimal.then(|| {
            format!("{whole}{fraction}/1{}", "0".repeat(fraction.len())).parse::<Rational>()
        }) {
            _ if !self.has_reals => {
                Err(self.sexps.error(sexp, "QF_UF has no numbers; set the logic to QF_UFLRA"))
            }
            Some(Ok(number)) => Ok(self.terms.add(Op::Number(number.into()), &[])),
            _ => Err(self.sexps.unexpected(
                sexp,
                &format!("a number such as 2 or 0.5, of at most {MAX_DIGITS} digits"),
            )),
        }
    }

    fn apply(&mut self, head: Sexp, args: &[TermId]) -> Result<TermId, Diagnostic> {
        let name = self.sexps.symbol(head)?;
        let check = |terms: &Terms, wanted: Vec<Sort>| match wanted.len() == args.len() {
            true => operators::check_sorts(terms, name, args, wanted),
            false => Err(format!("`{name}` takes {} arguments, not {}", wanted.len(), args.len())),
        };
        let applied = match self.meanings.get(&(false, name)).cloned() {
            _ if self.terms.ids().len() > MAX_TERMS => {
                Err(format!("the script has over {MAX_TERMS} terms; split it"))
            }
            Some(Meaning::Function(index)) => {
                check(&self.terms, self.terms.functions[index].parameters.clone())
                    .map(|()| self.terms.add(Op::Apply(index), args))
            }
            Some(Meaning::Term(body, parameters)) => {
                check(&self.terms, parameters.iter().map(|&id| self.terms.get(id).sort).collect())
                    .and_then(|()| self.substitute(body, &parameters, args))
            }
            _ if self.is_built_in(name) => operators::apply(&mut self.terms, name, args),
            _ if name.starts_with('-') && name[1..].starts_with(|c: char| c.is_ascii_digit()) => {
                Err(format!("`{name}` is no number; write (- {})", &name[1..]))
            }
            _ => Err(format!("`{name:.40}` is not declared, and is no operator of this logic")),
        };
        applied.map_err(|message| self.sexps.error(head, message))
    }

    /// Only terms made between the parameters and the body can mention a parameter.
    fn substitute(
        &mut self,
        body: TermId,
        parameters: &[TermId],
        args: &[TermId],
    ) -> Result<TermId, String> {
        let Some(last) = parameters.last() else { return Ok(body) };
        let mut images: HashMap<TermId, TermId> =
            parameters.iter().copied().zip(args.iter().copied()).collect();
        for id in self.terms.ids().take(body.index() + 1).skip(last.index() + 1) {
            let term = self.terms.get(id);
            if term.args.iter().any(|arg| images.contains_key(arg)) {
                let (op, args): (Op, Vec<TermId>) = (
                    term.op.clone(),
                    term.args.iter().map(|arg| *images.get(arg).unwrap_or(arg)).collect(),
                );
                images.insert(id, operators::fold(&mut self.terms, op, &args)?);
            }
        }
        Ok(images.get(&body).copied().unwrap_or(body))
    }
}
