//! The commands of a script.

use std::sync::Arc;

use satderby_core::Answer;
use satderby_core::smt::{Function, Op, Query, Sort, TermId};

use super::Request;
use super::sexp::{Sexp, Sexps};
use super::terms::{Meaning, Scope};
use crate::{Diagnostic, parse_answer};

/// The assertions of all `check-sat`s together, each of which keeps its own list.
const MAX_CHECKED_ASSERTIONS: usize = 100_000_000;

/// A request, before the terms are all there.
enum Pending {
    /// The assertions, the length of the script that makes them, and the stated answer.
    Check(Vec<TermId>, usize, Option<Answer>),
    Other(Request),
}

struct Reader<'a> {
    sexps: &'a Sexps<'a>,
    scope: Scope<'a>,
    has_functions: bool,
    assertions: Vec<TermId>,
    /// For each `push`: how many levels it opened, and the marks of the scope and the assertions.
    levels: Vec<(u64, usize, usize)>,
    status: Option<Answer>,
    /// The commands that change the state, normalised.
    script: String,
    pending: Vec<Pending>,
    checked_assertions: usize,
}

/// The script's requests, and its last query: that of its last `check-sat`, or else of its end.
pub(crate) fn read(
    name: &str,
    text: &str,
) -> Result<(Vec<Request>, Query, Option<Answer>), Diagnostic> {
    let sexps = Sexps::parse(name, text)?;
    let (assertions, levels, script, pending) = Default::default();
    let mut reader = Reader {
        sexps: &sexps,
        scope: Scope::new(&sexps),
        has_functions: true,
        assertions,
        levels,
        status: None,
        script,
        pending,
        checked_assertions: 0,
    };
    let commands = sexps.children(0);
    if commands.is_empty() {
        return Err(Diagnostic::new(
            name,
            "the script has no command; check that it was written whole",
        ));
    }
    for command in commands {
        let children = sexps.children(command);
        let Some((&head, args)) = children.split_first() else {
            return Err(sexps.unexpected(command, "a command in brackets"));
        };
        if sexps.text(head) == "exit" {
            break;
        }
        if !reader.request(head, args)? {
            reader.change(head, args)?;
            reader.script += &(sexps.normalized(command) + "\n");
        }
        reader.scope.bind_labels()?;
    }
    let (terms, script): (Arc<_>, Arc<str>) = (reader.scope.terms.into(), reader.script.into());
    let query =
        |assertions, len| Query::new(Arc::clone(&terms), assertions, Arc::clone(&script), len);
    let request = |pending| match pending {
        Pending::Check(assertions, len, status) => Request::Check(query(assertions, len), status),
        Pending::Other(request) => request,
    };
    let requests: Vec<Request> = reader.pending.into_iter().map(request).collect();
    let last = requests.iter().rev().find_map(|request| {
        if let Request::Check(query, status) = request {
            Some((query.clone(), *status))
        } else {
            None
        }
    });
    let (last, status) =
        last.unwrap_or_else(|| (query(reader.assertions, script.len()), reader.status));
    Ok((requests, last, status))
}

impl Reader<'_> {
    /// Carries out a command that changes no assertion or name. Returns false if it is no such one.
    fn request(&mut self, head: Sexp, args: &[Sexp]) -> Result<bool, Diagnostic> {
        let sexps = self.sexps;
        let request = match (sexps.text(head), args) {
            ("set-info", &[key, value]) if sexps.text(key) == ":status" => {
                self.status = parse_answer(sexps.text(value))
                    .ok_or_else(|| sexps.unexpected(value, "sat, unsat or unknown"))?;
                return Ok(true);
            }
            ("set-option", &[key, value])
                if matches!(
                    (sexps.text(key), sexps.text(value)),
                    (":print-success" | ":global-declarations", "true")
                ) =>
            {
                return Err(sexps.error(
                    key,
                    format!("the option {} is not supported; remove it", sexps.text(key)),
                ));
            }
            ("set-info" | "set-option", [_, ..]) => return Ok(true),
            ("check-sat", []) => {
                self.checked_assertions += self.assertions.len();
                if self.checked_assertions > MAX_CHECKED_ASSERTIONS {
                    return Err(sexps.error(head, format!("the checks have over {MAX_CHECKED_ASSERTIONS} assertions together; split the script")));
                }
                Pending::Check(self.assertions.clone(), self.script.len(), self.status.take())
            }
            ("get-model", []) => Pending::Other(Request::Model(self.scope.functions())),
            ("get-value", &[terms]) => {
                let terms = sexps
                    .list(terms)?
                    .into_iter()
                    .map(|term| Ok((sexps.normalized(term), self.scope.term(term)?)));
                Pending::Other(Request::Values(terms.collect::<Result<_, Diagnostic>>()?))
            }
            ("echo", &[text]) => Pending::Other(Request::Echo(sexps.text(text).to_owned())),
            _ => return Ok(false),
        };
        self.pending.push(request);
        Ok(true)
    }

    fn change(&mut self, head: Sexp, args: &[Sexp]) -> Result<(), Diagnostic> {
        let sexps = self.sexps;
        let count = || {
            args.first().map_or(Ok(1), |&count| {
                sexps.text(count).parse::<u64>().map_err(|_| sexps.unexpected(count, "a count"))
            })
        };
        match (sexps.text(head), args) {
            ("set-logic", &[logic]) => {
                (self.has_functions, self.scope.has_reals) = match sexps.symbol(logic)? {
                    "QF_UF" => (true, false),
                    "QF_LRA" => (false, true),
                    "QF_UFLRA" => (true, true),
                    other => return Err(sexps.error(logic, format!("the logic {other} is not supported; only QF_UF, QF_LRA and QF_UFLRA are"))),
                };
            }
            ("declare-sort", &[name, ref arity @ ..])
                if arity.iter().all(|&arity| sexps.text(arity) == "0") =>
            {
                self.require_functions(head)?;
                self.scope.terms.sorts.push(sexps.symbol(name)?.to_owned());
                self.scope
                    .declare(name, Meaning::Sort(Sort::Named(self.scope.terms.sorts.len() - 1)))?;
            }
            ("define-sort", &[name, parameters, sort]) if sexps.list(parameters)?.is_empty() => {
                self.scope.declare(name, Meaning::Sort(self.scope.sort(sort)?))?
            }
            ("declare-const", &[name, result]) => self.declare(name, &[], result)?,
            ("declare-fun", &[name, parameters, result]) => {
                self.declare(name, &sexps.list(parameters)?, result)?
            }
            ("define-const", &[name, result, body]) => self.define(name, None, result, body)?,
            ("define-fun", &[name, parameters, result, body]) => {
                self.define(name, Some(parameters), result, body)?
            }
            ("assert", &[term]) => {
                let assertion = self.term_of_sort(term, Sort::Bool)?;
                self.assertions.push(assertion);
            }
            ("push", [] | [_]) => {
                self.levels.push((count()?, self.scope.mark(), self.assertions.len()))
            }
            ("pop", [] | [_]) => self
                .pop(count()?)
                .ok_or_else(|| sexps.error(head, "this pops more levels than were pushed"))?,
            (name, _) => {
                return Err(sexps.error(
                    head,
                    format!(
                        "the command `{name:.40}` is not supported, or not with these arguments"
                    ),
                ));
            }
        }
        Ok(())
    }

    fn require_functions(&self, at: Sexp) -> Result<(), Diagnostic> {
        if self.has_functions {
            Ok(())
        } else {
            Err(self.sexps.error(
                at,
                "QF_LRA has no sorts or functions of its own; set the logic to QF_UFLRA",
            ))
        }
    }

    fn pop(&mut self, mut count: u64) -> Option<()> {
        while count > 0 {
            let (open, scope, assertions) = self.levels.pop()?;
            self.scope.unbind_to(scope);
            self.assertions.truncate(assertions);
            self.levels.extend((open > count).then(|| (open - count, scope, assertions)));
            count = count.saturating_sub(open);
        }
        Some(())
    }

    fn add_function(&mut self, name: &str, parameters: Vec<Sort>, result: Sort) -> usize {
        self.scope.terms.functions.push(Function { name: name.to_owned(), parameters, result });
        self.scope.terms.functions.len() - 1
    }

    fn declare(&mut self, name: Sexp, parameters: &[Sexp], result: Sexp) -> Result<(), Diagnostic> {
        parameters.first().map_or(Ok(()), |&first| self.require_functions(first))?;
        let parameters =
            parameters.iter().map(|&sort| self.scope.sort(sort)).collect::<Result<_, _>>()?;
        let function =
            self.add_function(self.sexps.symbol(name)?, parameters, self.scope.sort(result)?);
        self.scope.declare(name, Meaning::Function(function))
    }

    fn define(
        &mut self,
        name: Sexp,
        parameters: Option<Sexp>,
        result: Sexp,
        body: Sexp,
    ) -> Result<(), Diagnostic> {
        let (mark, mut constants) = (self.scope.mark(), Vec::new());
        for (parameter, sort) in parameters.map_or(Ok(Vec::new()), |list| self.sexps.pairs(list))? {
            let function = self.add_function(parameter, Vec::new(), self.scope.sort(sort)?);
            constants.push(self.scope.terms.add(Op::Apply(function), &[]));
            self.scope.bind(parameter, Meaning::Term(constants[constants.len() - 1], Vec::new()));
        }
        let body = self.term_of_sort(body, self.scope.sort(result)?)?;
        self.scope.unbind_to(mark);
        self.scope.declare(name, Meaning::Term(body, constants))
    }

    fn term_of_sort(&mut self, sexp: Sexp, wanted: Sort) -> Result<TermId, Diagnostic> {
        let term = self.scope.term(sexp)?;
        let terms = &self.scope.terms;
        match terms.get(term).sort {
            found if found == wanted => Ok(term),
            found => Err(self.sexps.error(
                sexp,
                format!(
                    "this term has sort {}, but must have sort {}",
                    terms.sort_name(found),
                    terms.sort_name(wanted)
                ),
            )),
        }
    }
}
