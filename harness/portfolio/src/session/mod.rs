//! An SMT-LIB session: each command gets its response before the next is read.

mod check;
mod options;
mod requests;

use std::time::Duration;

use satderby_core::smt::{Interpretation, Query, TermId};
use satderby_core::{Answer, Problem};
use satderby_formats::Diagnostic;
use satderby_formats::smtlib::{Command, Failure, Script, Source, format_error};

use crate::{Limit, RaceResult, Settings, Spec};
use check::Keeper;
use options::Options;

const SUCCESS: &str = "success\n";
const UNSUPPORTED: &str = "unsupported\n";

/// Where the commands of a [`Session`] come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Client {
    /// A program or person who sees each response. A command that fails has no effect.
    Interactive,
    /// A file with at most so many checks. The session ends when a command fails that the later
    /// ones build on.
    File(usize),
}

/// The response to one command, and what else came of it.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Reply {
    /// As the standard has it; empty if it prescribes none.
    pub text: String,
    /// What was wrong with the command, or why it is not supported.
    pub error: Option<Diagnostic>,
    /// What was asked for in vain, where that changes no answer.
    pub warning: Option<Diagnostic>,
    /// For a check.
    pub check: Option<Check>,
    /// Whether the session is over.
    pub is_last: bool,
}

/// How a `check-sat` went.
#[derive(Debug)]
#[non_exhaustive]
pub struct Check {
    /// What was asked.
    pub problem: Problem,
    /// How each engine ended.
    pub result: RaceResult,
    /// The script's `:status`.
    pub stated: Option<Answer>,
    /// The response. A model counts for nothing once an assertion was beyond what we decide.
    pub answer: Option<Answer>,
}

/// What the last check has left, until the assertions change.
#[derive(Default)]
enum Standing {
    #[default]
    Unchecked,
    Stale,
    /// Outside solvers show no model.
    Sat(Option<Interpretation>),
    /// The names of the assertions, and the assumptions as written, that the refutation needs.
    Unsat(Vec<String>, Vec<String>),
    Unknown(Option<Limit>),
}

/// The state of an SMT solver, as SMT-LIB 2.6 defines it.
///
/// With the portfolio or `smt` alone, one solver answers all checks and keeps what it learns. Other
/// engines start afresh for each.
///
/// ```
/// use satderby_formats::smtlib::Commands;
/// use satderby_portfolio::{Client, Registry, Session, Settings};
///
/// let specs = Registry::standard().parse("portfolio")?;
/// let mut session = Session::new("example", Client::Interactive, specs, Settings::default());
/// let script = "(declare-const x Real) (assert (< x 1)) (check-sat-assuming ((> x 2))) (check-sat)";
/// let mut responses = String::new();
/// for source in Commands::new("example", script.as_bytes()) {
///     responses += &session.respond(&source?, None).text;
/// }
/// assert_eq!(responses, "unsat\nsat\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Session {
    name: String,
    client: Client,
    specs: Vec<Spec>,
    settings: Settings,
    script: Script,
    options: Options,
    keeper: Keeper,
    standing: Standing,
    /// Those of the last check.
    assumptions: Vec<(String, TermId)>,
}

impl Session {
    /// `name` is for messages. The limits of `settings` hold for each check.
    pub fn new(name: &str, client: Client, specs: Vec<Spec>, settings: Settings) -> Self {
        Self {
            name: name.to_owned(),
            client,
            specs,
            settings,
            script: Script::new(name),
            options: Options::default(),
            keeper: Keeper::default(),
            standing: Standing::default(),
            assumptions: Vec::new(),
        }
    }

    /// The assertions in force with the assumptions of the last check, as a script of their own.
    pub fn query(&self) -> Query {
        self.script.query(&self.assumptions)
    }

    /// Carries out one command. A check gives up after `time`, if no other limit comes first.
    pub fn respond(&mut self, source: &Source, time: Option<Duration>) -> Reply {
        let was_talkative = self.options.prints_success;
        let mut reply = match self.script.execute(source) {
            Ok(command) => self.carry_out(command, source, time),
            Err(failure) => self.refuse(failure),
        };
        if reply.text.is_empty() && (was_talkative || self.options.prints_success) {
            reply.text = SUCCESS.to_owned();
        }
        reply
    }

    /// Checks the assertions in force, as `check-sat` does.
    pub fn check(&mut self, time: Option<Duration>) -> Reply {
        self.decide(Vec::new(), self.script.status(), time)
    }

    fn carry_out(&mut self, command: Command, source: &Source, time: Option<Duration>) -> Reply {
        let response = match command {
            Command::Check(assumptions, stated) => return self.decide(assumptions, stated, time),
            Command::Exit => return Reply { is_last: true, ..Reply::default() },
            Command::Done => Ok(Some(String::new())),
            Command::Changed | Command::ResetAssertions | Command::Reset => {
                self.forget(&command);
                Ok(Some(String::new()))
            }
            Command::SetOption(key, value) => match self.options.set(&key, &value) {
                // Scripts are full of other solvers' options, and their readers expect no line for those.
                Ok(false) if self.client != Client::Interactive && !self.options.prints_success => {
                    let warning =
                        source.locate(&self.name, format!("the option {key} is not supported"));
                    return Reply { warning: Some(warning), ..Reply::default() };
                }
                set => set.map(|is_known| is_known.then(String::new)),
            },
            request => self.answer(request),
        };
        let text = match response {
            Ok(text) => text.unwrap_or_else(|| UNSUPPORTED.to_owned()),
            Err(message) => format_error(&message),
        };
        Reply { text, ..Reply::default() }
    }

    /// Drops what `change` has outdated.
    fn forget(&mut self, change: &Command) {
        self.assumptions.clear();
        if !matches!(self.standing, Standing::Unchecked) {
            self.standing = Standing::Stale;
        }
        if *change != Command::Changed {
            self.keeper = Keeper::default();
        }
        if *change == Command::Reset {
            (self.script, self.options) = (Script::new(&self.name), Options::default());
        }
    }

    fn refuse(&self, failure: Failure) -> Reply {
        let Failure { diagnostic, is_unsupported, is_harmless, is_grave, .. } = failure;
        let text = if is_unsupported {
            UNSUPPORTED.to_owned()
        } else {
            format_error(&diagnostic.to_string())
        };
        let mut reply = Reply {
            text,
            is_last: is_grave && self.client != Client::Interactive,
            ..Reply::default()
        };
        *if is_unsupported && is_harmless { &mut reply.warning } else { &mut reply.error } =
            Some(diagnostic);
        reply
    }
}
