//! A script read whole, for what needs its queries before it answers any.

use std::sync::Arc;

use satderby_core::Answer;
use satderby_core::smt::{Query, TermId};

use super::{Command, Commands, Request, Script};
use crate::Diagnostic;

/// The assertions of all `check-sat`s together, each of which keeps its own list.
const MAX_CHECKED_ASSERTIONS: usize = 100_000_000;

/// A check, before the terms are all there.
struct Check {
    assertions: Vec<TermId>,
    assumptions: Vec<(String, TermId)>,
    /// The length of the transcript that makes the assertions.
    len: usize,
    stated: Option<Answer>,
}

impl Check {
    fn new(script: &Script, assumptions: Vec<(String, TermId)>, stated: Option<Answer>) -> Self {
        Self { assertions: script.formulas(), assumptions, len: script.transcript.len(), stated }
    }
}

/// The script's requests, and its last query: that of its last check, or else of its end.
pub(crate) fn read(
    name: &str,
    text: &str,
) -> Result<(Vec<Request>, Query, Option<Answer>), Diagnostic> {
    let mut script = Script::new(name);
    let mut commands = Commands::new(name, text.as_bytes()).peekable();
    commands.peek().ok_or_else(|| Script::empty(name))?;
    let (mut pending, mut checked): (Vec<Result<Request, Check>>, _) = (Vec::new(), 0);
    for source in commands {
        let source = source?;
        pending.push(match script.execute(&source) {
            Ok(Command::Exit) => break,
            Ok(Command::Check(assumptions, stated)) => {
                let check = Check::new(&script, assumptions, stated);
                checked += check.assertions.len();
                Err(check)
            }
            Ok(Command::GetModel) => Ok(Request::Model(script.functions())),
            Ok(Command::GetValue(terms)) => Ok(Request::Values(terms)),
            Ok(Command::Echo(text)) => Ok(Request::Echo(text)),
            Ok(_) => continue,
            Err(failure) if failure.is_unsupported && failure.is_harmless => continue,
            Err(failure) => return Err(failure.diagnostic),
        });
        if checked > MAX_CHECKED_ASSERTIONS {
            let cause =
                format!("the checks have over {MAX_CHECKED_ASSERTIONS} assertions together");
            return Err(source.locate(name, cause + "; split the script"));
        }
    }
    let transcript: Arc<str> = script.transcript.as_str().into();
    let finish = |Check { assertions, assumptions, len, stated }| {
        let query =
            Query::new(Arc::clone(script.terms()), assertions, Arc::clone(&transcript), len);
        (query.assuming(&assumptions), stated)
    };
    let mut last = None;
    let request = |pending: Result<Request, Check>| {
        pending.unwrap_or_else(|check| {
            let (query, stated) = last.insert(finish(check)).clone();
            Request::Check(query, stated)
        })
    };
    let requests = pending.into_iter().map(request).collect();
    let (query, stated) =
        last.unwrap_or_else(|| finish(Check::new(&script, Vec::new(), script.status())));
    Ok((requests, query, stated))
}
