//! Terms from S-expressions.

use std::sync::Arc;

use satderby_core::smt::{Op, Rational, Sort, TermId};

use super::operators::{self, Flaw};
use super::scope::{Meaning, Scope};
use super::sexp::{Kind, Sexp, Sexps};
use crate::Diagnostic;

const MAX_DIGITS: usize = 100_000;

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
        let applied = operators::check_room(terms).and_then(|()| match self.names.get(name) {
            Some(&(Meaning::Term(term) | Meaning::Label(_, term))) => {
                operators::check_signature(terms, name, args, &[]).map(|()| term)
            }
            Some(&Meaning::Function(index)) => {
                operators::check_signature(terms, name, args, &terms.functions[index].parameters)
                    .map(|()| terms.add(Op::Apply(index), args))
            }
            Some(Meaning::Macro(callee)) => {
                let sorts: Vec<Sort> =
                    callee.parameters.iter().map(|&id| terms.get(id).sort).collect();
                operators::check_signature(terms, name, args, &sorts)
                    .and_then(|()| self.macros.apply(terms, name, callee, args))
            }
            None if operators::is_built_in(name, self.sorts.has_reals) => {
                operators::apply(terms, &mut self.distincts, name, args)
            }
            None => Err(operators::unknown(name)),
        });
        applied.map_err(|flaw| match flaw {
            Flaw::Wrong(message) => sexps.error(head, message),
            Flaw::Beyond(message) => sexps.beyond(head, message),
        })
    }
}
