//! Carrying out one command.

use std::sync::Arc;

use satderby_core::smt::{Sort, TermId};

use super::{Assertion, Command, Failure, Level, Script};
use crate::smtlib::Source;
use crate::smtlib::sexp::{Kind, Sexp, Sexps};
use crate::{Diagnostic, parse_answer};

/// The commands that are carried out.
const KNOWN: &str = "assert check-sat check-sat-assuming declare-const declare-fun declare-sort \
    define-const define-fun define-sort echo get-assertions get-assignment get-info get-model \
    get-option get-unsat-assumptions get-unsat-core get-value pop push reset reset-assertions \
    set-info set-logic set-option";

fn is_known(word: &str) -> bool {
    KNOWN.split(' ').any(|known| known == word)
}

impl Script {
    /// Takes in one command. If that fails, the names and assertions are as they were.
    pub fn execute(&mut self, source: &Source) -> Result<Command, Failure> {
        let fatal = |diagnostic| Failure {
            diagnostic,
            is_unsupported: false,
            is_harmless: false,
            is_grave: true,
            is_beyond: false,
        };
        let name = Arc::clone(&self.name);
        let sexps = Sexps::parse(&name, source).map_err(fatal)?;
        let Some(&command) = sexps.children(0).first() else { return Ok(Command::Done) };
        let children = sexps.children(command);
        let Some((&head, args)) =
            children.split_first().filter(|(head, _)| sexps.kind(**head) == Kind::Symbol)
        else {
            return Err(fatal(sexps.unexpected(command, "a command in brackets")));
        };
        let (word, mark, assertions) = (sexps.text(head), self.scope.mark(), self.assertions.len());
        let done = match self.request(&sexps, head, args).transpose() {
            Some(request) => request.map(|request| (request, false)),
            None => self.change(&sexps, head, args).map(|change| (change, true)),
        };
        match done.and_then(|done| self.scope.bind_labels(&sexps).map(|()| done)) {
            Ok((command_left, is_change)) => {
                if is_change {
                    self.record(&sexps, command, assertions);
                }
                Ok(command_left)
            }
            Err(diagnostic) => {
                self.scope.unbind_to(mark);
                self.assertions.truncate(assertions);
                Err(self.failure(word, diagnostic, sexps.is_beyond()))
            }
        }
    }

    /// Adds `command` to the transcript. Before it there were so many assertions.
    fn record(&mut self, sexps: &Sexps, command: Sexp, assertions: usize) {
        let start = self.transcript.len() + "(assert ".len();
        sexps.normalize_into(command, &mut self.transcript);
        if let Some(assertion) = self.assertions.get_mut(assertions) {
            assertion.text = start..self.transcript.len() - 1;
        }
        self.transcript.push('\n');
    }

    fn failure(&mut self, word: &str, diagnostic: Diagnostic, is_beyond: bool) -> Failure {
        let is_unsupported = is_beyond && (word == "set-logic" || !is_known(word));
        let declares =
            word == "set-logic" || word.starts_with("declare") || word.starts_with("define");
        self.has_gaps |= is_beyond && declares;
        self.is_whole &= !word.starts_with("assert") || !(is_beyond || self.has_gaps);
        let is_harmless = ["get-", "check-", "echo"].iter().any(|start| word.starts_with(start));
        let is_grave = declares || word.starts_with("assert") || !(is_harmless || is_unsupported);
        Failure { diagnostic, is_unsupported, is_harmless, is_grave, is_beyond }
    }

    /// Each term of a list, as written and as read.
    fn terms_of(
        &mut self,
        sexps: &Sexps,
        list: Sexp,
        sort: Option<Sort>,
    ) -> Result<Vec<(String, TermId)>, Diagnostic> {
        let read = |term: Sexp| {
            let id = match sort {
                Some(sort) => self.scope.term_of_sort(sexps, term, sort)?,
                None => self.scope.term(sexps, term)?,
            };
            Ok((sexps.normalized(term), id))
        };
        sexps.list(list)?.into_iter().map(read).collect()
    }

    /// Reads a command that changes no assertion or name, if it is such a one.
    fn request(
        &mut self,
        sexps: &Sexps,
        head: Sexp,
        args: &[Sexp],
    ) -> Result<Option<Command>, Diagnostic> {
        let text = |sexp: Sexp| sexps.text(sexp).to_owned();
        Ok(Some(match (sexps.text(head), args) {
            ("set-info", &[key, value]) if sexps.text(key) == ":status" => {
                self.status = parse_answer(sexps.text(value))
                    .ok_or_else(|| sexps.unexpected(value, "sat, unsat or unknown"))?;
                Command::Done
            }
            ("set-info", [_, ..]) => Command::Done,
            ("set-option", &[key, value])
                if (sexps.text(key), sexps.text(value)) == (":global-declarations", "true") =>
            {
                return Ok(None);
            }
            ("set-option", &[key, ref value @ ..]) => {
                Command::SetOption(text(key), value.iter().map(|&value| text(value)).collect())
            }
            ("check-sat", []) => Command::Check(Vec::new(), self.status.take()),
            ("check-sat-assuming", &[list]) => {
                let mut assumptions = self.terms_of(sexps, list, Some(Sort::Bool))?;
                assumptions.iter_mut().for_each(|(_, id)| *id = self.scope.complete(*id));
                Command::Check(assumptions, self.status.take())
            }
            ("get-model", []) => Command::GetModel,
            ("get-value", &[list]) => Command::GetValue(self.terms_of(sexps, list, None)?),
            ("get-assignment", []) => Command::GetAssignment,
            ("get-assertions", []) => Command::GetAssertions,
            ("get-unsat-core", []) => Command::GetUnsatCore,
            ("get-unsat-assumptions", []) => Command::GetUnsatAssumptions,
            ("get-info", &[key]) => Command::GetInfo(text(key)),
            ("get-option", &[key]) => Command::GetOption(text(key)),
            ("echo", &[said]) => Command::Echo(text(said)),
            ("exit", _) => Command::Exit,
            _ => return Ok(None),
        }))
    }

    fn change(&mut self, sexps: &Sexps, head: Sexp, args: &[Sexp]) -> Result<Command, Diagnostic> {
        let count = || {
            args.first().map_or(Ok(1), |&count| {
                sexps.text(count).parse::<u64>().map_err(|_| sexps.unexpected(count, "a count"))
            })
        };
        match (sexps.text(head), args) {
            ("assert", &[term]) => {
                let formula = self.scope.term_of_sort(sexps, term, Sort::Bool)?;
                let name =
                    self.scope.fresh_label(formula).map(|name| sexps.symbol(name)).transpose()?;
                self.assertions.push(Assertion {
                    formula: self.scope.complete(formula),
                    name: name.map(String::from),
                    text: 0..0,
                });
            }
            ("push", [] | [_]) => {
                let (names, assertions) = (self.scope.mark(), self.assertions.len());
                let level = Level { count: count()?, names, assertions, was_whole: self.is_whole };
                self.levels.extend(Some(level).filter(|level| level.count > 0));
            }
            ("pop", [] | [_]) if count()? > self.depth() => {
                return Err(sexps.error(head, "this pops more levels than were pushed"));
            }
            ("pop", [] | [_]) => self.pop(count()?),
            ("reset-assertions", []) => {
                self.clear();
                return Ok(Command::ResetAssertions);
            }
            ("reset", []) => {
                self.has_global_declarations = false;
                self.clear();
                (self.has_functions, self.scope.sorts.has_reals) = (true, true);
                (self.has_gaps, self.status) = (false, None);
                return Ok(Command::Reset);
            }
            ("set-option", &[key, value]) => {
                self.has_global_declarations = true;
                return Ok(Command::SetOption(sexps.normalized(key), sexps.normalized(value)));
            }
            _ => return self.declare(sexps, head, args).map(|()| Command::Done),
        }
        Ok(Command::Changed)
    }

    fn declare(&mut self, sexps: &Sexps, head: Sexp, args: &[Sexp]) -> Result<(), Diagnostic> {
        let Self { scope, has_functions, .. } = self;
        let lacks_functions = |at: Sexp| {
            Err(sexps
                .beyond(at, "this logic has no sorts or functions of its own; set it to QF_UFLRA"))
        };
        match (sexps.text(head), args) {
            ("set-logic", &[logic]) => {
                (*has_functions, scope.sorts.has_reals) = match sexps.symbol(logic)? {
                    "QF_UF" => (true, false),
                    "QF_LRA" | "QF_RDL" => (false, true),
                    "QF_UFLRA" | "ALL" => (true, true),
                    other => {
                        let known = "only QF_UF, QF_LRA, QF_RDL, QF_UFLRA and that part of ALL are";
                        return Err(sexps.beyond(
                            logic,
                            format!("the logic {other} is not supported; {known}"),
                        ));
                    }
                };
                Ok(())
            }
            ("declare-sort", &[_, arity]) if sexps.text(arity) != "0" => Err(sexps
                .beyond(arity, "a sort with parameters is not supported; declare each instance")),
            ("declare-sort", [_] | [_, _]) if !*has_functions => lacks_functions(head),
            ("declare-sort", &([name] | [name, _])) => scope.declare_sort(sexps, name),
            ("define-sort", &[name, parameters, body]) => {
                scope.sorts.define(sexps, [name, parameters, body])
            }
            ("declare-const", &[name, result]) => scope.declare(sexps, name, &[], result),
            ("declare-fun", &[name, parameters, result]) => match sexps.list(parameters)?[..] {
                [first, ..] if !*has_functions => lacks_functions(first),
                ref parameters => scope.declare(sexps, name, parameters, result),
            },
            ("define-const", &[name, result, body]) => {
                scope.define(sexps, name, &[], [result, body])
            }
            ("define-fun", &[name, parameters, result, body]) => {
                scope.define(sexps, name, &sexps.pairs(parameters)?, [result, body])
            }
            (word, _) if is_known(word) => {
                Err(sexps.error(head, format!("`{word}` does not take these arguments")))
            }
            (word, _) => {
                Err(sexps.beyond(head, format!("the command `{word:.40}` is not supported")))
            }
        }
    }
}
