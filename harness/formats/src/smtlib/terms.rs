//! Terms from S-expressions.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use satderby_core::smt::{Function, Op, Rational, Sort, TermId, Terms};

use super::MAX_TERMS;
use super::names::Names;
use super::operators::{self, Flaw};
use super::sexp::{Kind, Sexp, Sexps};
use super::sorts::Sorts;
use crate::Diagnostic;

const MAX_DIGITS: usize = 100_000;

#[derive(Clone)]
enum Meaning {
    Function(usize),
    /// A `let` or a parameter.
    Term(TermId),
    /// A definition: its body, over constants that stand for the parameters.
    Macro(TermId, Arc<[TermId]>),
    /// What `:named` has given this name.
    Label(Arc<str>, TermId),
}

/// The declarations in force, and all terms so far.
#[derive(Default)]
pub(super) struct Scope {
    pub(super) terms: Arc<Terms>,
    pub(super) sorts: Sorts,
    names: Names<Meaning>,
    /// The terms that `:named` has labelled and that are not bound yet.
    labelled: Vec<(Sexp, TermId)>,
}

/// A point to which [`Scope::unbind_to`] can return.
#[derive(Clone, Copy)]
pub(super) struct Mark(usize, usize);

enum Task {
    Evaluate(Sexp),
    /// The arguments or bound terms of this list are on the stack, from this height on.
    Apply(Sexp, usize),
    Bind(Sexp, usize),
    Unbind(usize),
    Label(Sexp),
    /// The last value is that of this expression, and must have that sort.
    Ascribe(Sexp, Sexp),
}

impl Scope {
    pub(super) fn mark(&self) -> Mark {
        Mark(self.names.mark(), self.sorts.mark())
    }

    pub(super) fn unbind_to(&mut self, Mark(names, sorts): Mark) {
        self.names.unbind_to(names);
        self.sorts.unbind_to(sorts);
        self.labelled.clear();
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

    fn add_function(&mut self, name: &str, parameters: Vec<Sort>, result: Sort) -> usize {
        let functions = &mut Arc::make_mut(&mut self.terms).functions;
        functions.push(Function { name: name.to_owned(), parameters, result });
        functions.len() - 1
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
        let function = self.add_function(sexps.symbol(name)?, parameters, result);
        self.bind_new(sexps, name, Meaning::Function(function))
    }

    pub(super) fn define(
        &mut self,
        sexps: &Sexps,
        name: Sexp,
        parameters: &[(&str, Sexp)],
        [result, body]: [Sexp; 2],
    ) -> Result<(), Diagnostic> {
        let (mark, mut constants) = (self.names.mark(), Vec::new());
        for &(parameter, sort) in parameters {
            let function = self.add_function(parameter, Vec::new(), self.sorts.sort(sexps, sort)?);
            constants.push(Arc::make_mut(&mut self.terms).add(Op::Apply(function), &[]));
            self.names.bind(parameter, Meaning::Term(constants[constants.len() - 1]));
        }
        let body = self.term_of_sort(sexps, body, self.sorts.sort(sexps, result)?)?;
        self.names.unbind_to(mark);
        for &(label, term) in self.labelled.iter().filter(|_| !constants.is_empty()) {
            if self.terms.subterms(&[term]).iter().any(|id| constants.binary_search(id).is_ok()) {
                return Err(sexps.error(
                    label,
                    "a named term must be closed, and this one has a parameter; remove the name",
                ));
            }
        }
        self.bind_new(sexps, name, Meaning::Macro(body, constants.into()))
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

    pub(super) fn term_of_sort(
        &mut self,
        sexps: &Sexps,
        sexp: Sexp,
        wanted: Sort,
    ) -> Result<TermId, Diagnostic> {
        let term = self.term(sexps, sexp)?;
        self.require_sort(sexps, sexp, term, wanted).map(|()| term)
    }

    fn require_sort(
        &self,
        sexps: &Sexps,
        sexp: Sexp,
        term: TermId,
        wanted: Sort,
    ) -> Result<(), Diagnostic> {
        let found = self.terms.get(term).sort;
        if found == wanted {
            return Ok(());
        }
        let [found, wanted] = [found, wanted].map(|sort| self.terms.sort_name(sort));
        Err(sexps.error(sexp, format!("this term has sort {found}, but must have sort {wanted}")))
    }

    pub(super) fn term(&mut self, sexps: &Sexps, root: Sexp) -> Result<TermId, Diagnostic> {
        let (mut tasks, mut values): (Vec<Task>, Vec<TermId>) =
            (vec![Task::Evaluate(root)], Vec::new());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Evaluate(sexp) => match sexps.kind(sexp) {
                    Kind::List => self.plan(sexps, sexp, values.len(), &mut tasks)?,
                    Kind::Number => values.push(self.number(sexps, sexp)?),
                    Kind::Text => return Err(sexps.beyond(sexp, "strings are not supported")),
                    _ => values.push(self.apply(sexps, sexp, &[])?),
                },
                Task::Apply(head, height) => {
                    let applied = self.apply(sexps, head, &values[height..])?;
                    values.truncate(height);
                    values.push(applied);
                }
                Task::Bind(bindings, height) => {
                    for ((name, _), value) in
                        sexps.pairs(bindings)?.into_iter().zip(values.drain(height..))
                    {
                        self.names.bind(name, Meaning::Term(value));
                    }
                }
                Task::Unbind(mark) => self.names.unbind_to(mark),
                Task::Label(name) => self.labelled.push((name, values[values.len() - 1])),
                Task::Ascribe(sexp, sort) => {
                    let wanted = self.sorts.sort(sexps, sort)?;
                    self.require_sort(sexps, sexp, values[values.len() - 1], wanted)?;
                }
            }
        }
        Ok(values[0])
    }

    fn plan(
        &self,
        sexps: &Sexps,
        sexp: Sexp,
        height: usize,
        tasks: &mut Vec<Task>,
    ) -> Result<(), Diagnostic> {
        let children = sexps.children(sexp);
        let Some((&head, rest)) = children.split_first().filter(|(_, rest)| !rest.is_empty())
        else {
            return Err(sexps.unexpected(sexp, "a term"));
        };
        let head = match (sexps.text(head), rest, &sexps.children(head)[..]) {
            ("let", &[bindings, body], _) => {
                tasks.extend([
                    Task::Unbind(self.names.mark()),
                    Task::Evaluate(body),
                    Task::Bind(bindings, height),
                ]);
                let values = sexps.pairs(bindings)?.into_iter().rev();
                tasks.extend(values.map(|(_, value)| Task::Evaluate(value)));
                return Ok(());
            }
            ("!", &[term, ref attributes @ ..], _) => {
                let named = attributes.windows(2).filter(|pair| sexps.text(pair[0]) == ":named");
                tasks.extend(named.map(|pair| Task::Label(pair[1])).chain([Task::Evaluate(term)]));
                return Ok(());
            }
            ("as", &[name, sort], _) => {
                tasks.extend([Task::Ascribe(name, sort), Task::Apply(name, height)]);
                return Ok(());
            }
            ("let" | "as", ..) => return Err(sexps.unexpected(sexp, "two arguments")),
            (_, _, &[word, name, sort]) if sexps.text(word) == "as" => {
                tasks.push(Task::Ascribe(sexp, sort));
                name
            }
            ("forall" | "exists" | "match" | "lambda" | "_", ..) | (_, _, [_, ..]) => {
                let cause = format!("`{:.40}` is not supported", sexps.text(head));
                return Err(sexps
                    .beyond(head, cause + "; only quantifier-free terms over declared names are"));
            }
            _ => head,
        };
        tasks.push(Task::Apply(head, height));
        tasks.extend(rest.iter().rev().map(|&arg| Task::Evaluate(arg)));
        Ok(())
    }

    fn number(&mut self, sexps: &Sexps, sexp: Sexp) -> Result<TermId, Diagnostic> {
        let text = sexps.text(sexp);
        let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
        let is_decimal = text.len() <= MAX_DIGITS
            && whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
        let parse = || match whole.parse::<u64>() {
            Ok(integer) if fraction.bytes().all(|digit| digit == b'0') => Some(integer.into()),
            _ => format!("{whole}{fraction}/1{}", "0".repeat(fraction.len()))
                .parse::<Rational>()
                .ok(),
        };
        match is_decimal.then(parse).flatten() {
            _ if !self.sorts.has_reals => {
                Err(sexps.beyond(sexp, "QF_UF has no numbers; set the logic to QF_UFLRA"))
            }
            Some(number) => Ok(Arc::make_mut(&mut self.terms).add(Op::Number(number.into()), &[])),
            None => Err(sexps.unexpected(
                sexp,
                &format!("a number such as 2 or 0.5, of at most {MAX_DIGITS} digits"),
            )),
        }
    }

    fn apply(&mut self, sexps: &Sexps, head: Sexp, args: &[TermId]) -> Result<TermId, Diagnostic> {
        let (name, terms) = (sexps.symbol(head)?, Arc::make_mut(&mut self.terms));
        let applied = match self.names.get(name) {
            _ if terms.ids().len() > MAX_TERMS => {
                Err(Flaw::Beyond(format!("the script has over {MAX_TERMS} terms; split it")))
            }
            Some(&(Meaning::Term(term) | Meaning::Label(_, term))) => {
                operators::check_signature(terms, name, args, &[]).map(|()| term)
            }
            Some(&Meaning::Function(index)) => {
                operators::check_signature(terms, name, args, &terms.functions[index].parameters)
                    .map(|()| terms.add(Op::Apply(index), args))
            }
            Some(Meaning::Macro(body, parameters)) => {
                let sorts: Vec<Sort> = parameters.iter().map(|&id| terms.get(id).sort).collect();
                operators::check_signature(terms, name, args, &sorts)
                    .and_then(|()| substitute(terms, *body, parameters, args))
            }
            None if operators::is_built_in(name, self.sorts.has_reals) => {
                operators::apply(terms, name, args)
            }
            None => Err(operators::unknown(name)),
        };
        applied.map_err(|flaw| match flaw {
            Flaw::Wrong(message) => sexps.error(head, message),
            Flaw::Beyond(message) => sexps.beyond(head, message),
        })
    }
}

/// Only terms made between the parameters and the body can mention a parameter.
fn substitute(
    terms: &mut Terms,
    body: TermId,
    parameters: &[TermId],
    args: &[TermId],
) -> Result<TermId, Flaw> {
    let Some(last) = parameters.last() else { return Ok(body) };
    let mut images: FxHashMap<TermId, TermId> =
        parameters.iter().copied().zip(args.iter().copied()).collect();
    for id in terms.ids().take(body.index() + 1).skip(last.index() + 1) {
        let term = terms.get(id);
        if term.args.iter().any(|arg| images.contains_key(arg)) {
            let args: Vec<TermId> =
                term.args.iter().map(|arg| *images.get(arg).unwrap_or(arg)).collect();
            images.insert(id, operators::fold(terms, term.op.clone(), &args)?);
        }
    }
    Ok(images.get(&body).copied().unwrap_or(body))
}
