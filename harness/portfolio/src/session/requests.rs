//! The responses to the commands that only ask.

use satderby_check::evaluate_terms;
use satderby_core::smt::{Interpretation, TermId, Value};
use satderby_formats::smtlib::{Command, format_model, format_symbol};

use super::{Client, Session, Standing};
use crate::Limit;
use crate::logics::format_values;

const STALE: &str = "the assertions have changed since the last check-sat; check again";

fn list(items: impl IntoIterator<Item = impl ToString>, separator: &str) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    format!("({})\n", items.join(separator))
}

impl Session {
    /// `None` if the request is not supported. The error is the message of an error response.
    pub(super) fn answer(&self, request: Command) -> Result<Option<String>, String> {
        let (script, terms) = (&self.script, self.script.terms());
        Ok(Some(match request {
            Command::Echo(text) => text + "\n",
            Command::GetModel => format_model(terms, &script.functions(), self.model()?),
            Command::GetValue(asked) => {
                let values = format_values(terms, self.model()?, &asked);
                if self.options.ends_line_of_values() {
                    values
                } else {
                    values.trim_end().to_owned()
                }
            }
            Command::GetAssignment => {
                let (names, ids): (Vec<String>, Vec<TermId>) = script.labels().into_iter().unzip();
                let values = evaluate_terms(terms, self.model()?, &ids);
                let holds = values.iter().map(|value| *value == Value::Bool(true));
                list(
                    names
                        .iter()
                        .zip(holds)
                        .map(|(name, holds)| format!("({} {holds})", format_symbol(name))),
                    " ",
                )
            }
            Command::GetAssertions => {
                list(script.levels().into_iter().flatten().map(|it| script.text_of(it)), "\n ")
            }
            Command::GetUnsatCore if !self.options.produces_cores() => {
                return Err(
                    "cores are off; set :produce-unsat-cores to true before check-sat".to_owned()
                );
            }
            Command::GetUnsatCore => {
                list(self.core()?.0.iter().map(|name| format_symbol(name)), " ")
            }
            Command::GetUnsatAssumptions => list(self.core()?.1, " "),
            Command::GetOption(key) => {
                return Ok(self.options.get(&key).map(|value| format!("{value}\n")));
            }
            Command::GetInfo(key) => return self.info(&key),
            _ => return Ok(None),
        }))
    }

    fn model(&self) -> Result<&Interpretation, String> {
        let reason = match &self.standing {
            Standing::Sat(Some(model)) => return Ok(model),
            Standing::Sat(None) => "the solver that answered shows none",
            Standing::Stale => STALE,
            _ => "the last check-sat did not find one",
        };
        Err(format!("there is no model: {reason}"))
    }

    fn core(&self) -> Result<(&[String], &[String]), String> {
        match &self.standing {
            Standing::Unsat(names, assumptions) => Ok((names, assumptions)),
            Standing::Stale => Err(format!("there is no core: {STALE}")),
            _ => Err("there is no core: the last check-sat did not answer unsat".to_owned()),
        }
    }

    fn info(&self, key: &str) -> Result<Option<String>, String> {
        let value = match (key, &self.standing) {
            (":name", _) => "\"satderby\"".to_owned(),
            (":version", _) => format!("\"{}\"", env!("CARGO_PKG_VERSION")),
            (":authors", _) => "\"the satderby developers\"".to_owned(),
            (":error-behavior", _) if self.client == Client::Interactive => {
                "continued-execution".to_owned()
            }
            (":error-behavior", _) => "immediate-exit".to_owned(),
            (":assertion-stack-levels", _) => self.script.depth().to_string(),
            (":reason-unknown", Standing::Unknown(Some(Limit::Time))) => "timeout".to_owned(),
            (":reason-unknown", Standing::Unknown(Some(Limit::Memory))) => "memout".to_owned(),
            (":reason-unknown", Standing::Unknown(None)) => "incomplete".to_owned(),
            (":reason-unknown", _) => {
                return Err("the last check-sat did not answer unknown".to_owned());
            }
            (":all-statistics", _) => {
                let stats = self.keeper.spent;
                let counts = [
                    (":ticks", stats.ticks),
                    (":decisions", stats.decisions),
                    (":propagations", stats.propagations),
                    (":conflicts", stats.conflicts),
                ];
                return Ok(Some(list(counts.map(|(key, count)| format!("{key} {count}")), " ")));
            }
            _ => return Ok(None),
        };
        Ok(Some(format!("({key} {value})\n")))
    }
}
