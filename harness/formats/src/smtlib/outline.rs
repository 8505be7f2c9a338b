//! A script that is beyond our reader, cut into questions for outside solvers.
//!
//! Only its brackets and the names of its commands are checked. Its terms are left to the solvers.

use std::ops::Range;

use satderby_core::{Answer, Logic, Unread};

use super::sexp::{Kind, Sexps};
use super::{Command, Commands, Script, Source};
use crate::{Diagnostic, Instance, Language, parse_answer};

/// The commands that change what is asked, by the standard or as Z3 and cvc5 have them, besides those
/// that start with `declare-` or `define-`. Any other word is refused: a solver would skip a
/// misspelt `assert`, and answer another question.
const CHANGES: [&str; 8] = [
    "assert",
    "assert-soft",
    "maximize",
    "minimize",
    "pop",
    "push",
    "reset-assertions",
    "set-logic",
];
const CHECKS: [&str; 3] = ["check-sat", "check-sat-assuming", "check-sat-using"];
/// Those that only ask for output, besides those that start with `get-`.
const REQUESTS: [&str; 3] = ["display", "eval", "simplify"];

/// The commands of a script, as far as they can be told apart without reading terms.
#[derive(Debug)]
pub struct Outline {
    /// Why the script is not read.
    reason: String,
    /// The commands that change what is asked, normalised.
    transcript: String,
    entries: Vec<Entry>,
    /// What a check would ask now.
    pending: Check,
}

/// A command that is owed a response.
#[derive(Debug)]
pub enum Step<'a> {
    /// A check, as a script of its own.
    Check(Box<Instance>),
    /// `echo`, with its quotes.
    Echo(&'a str),
    /// The name of a command such as `get-model`, which outside solvers are not asked.
    Request(&'a str),
}

#[derive(Debug)]
enum Entry {
    Check(Check),
    Echo(String),
    Request(String),
}

#[derive(Clone, Debug)]
struct Check {
    /// Its part of the transcript, which starts after the last `reset`.
    context: Range<usize>,
    command: String,
    stated: Option<Answer>,
    /// The declarations and the assertions in the context.
    size: (usize, usize),
}

impl Check {
    fn starting_at(start: usize) -> Self {
        let command = "(check-sat)".to_owned();
        Self { context: start..start, command, stated: None, size: (0, 0) }
    }
}

/// The first refusal that bears on an answer, if it is for something that the standard may allow.
fn obstacle(name: &str, text: &str) -> Option<Diagnostic> {
    let mut script = Script::new(name);
    for source in Commands::new(name, text.as_bytes()) {
        let source = source.ok()?;
        match script.execute(&source) {
            Ok(Command::Exit) => break,
            Err(failure) if !failure.is_harmless || assumes(name, &source) => {
                return failure.is_beyond.then_some(failure.diagnostic);
            }
            _ => {}
        }
    }
    None
}

fn assumes(name: &str, source: &Source) -> bool {
    // The command is the first expression, and its name the second.
    Sexps::parse(name, source).is_ok_and(|sexps| sexps.text(2) == "check-sat-assuming")
}

impl Outline {
    /// `None` for a script that we can answer, or that has a fault before anything beyond us.
    pub fn of(name: &str, text: &str) -> Result<Option<Self>, Diagnostic> {
        let Some(reason) = obstacle(name, text) else { return Ok(None) };
        let mut outline = Self {
            reason: reason.to_string(),
            transcript: String::new(),
            entries: Vec::new(),
            pending: Check::starting_at(0),
        };
        for source in Commands::new(name, text.as_bytes()) {
            if outline.take_in(&Sexps::parse(name, &source?)?)? == Command::Exit {
                break;
            }
        }
        if outline.checks().next().is_none() {
            outline.entries.push(Entry::Check(outline.pending.clone()));
        }
        Ok(Some(outline))
    }

    fn take_in(&mut self, sexps: &Sexps) -> Result<Command, Diagnostic> {
        let Some(&command) = sexps.children(0).first() else { return Ok(Command::Done) };
        let children = sexps.children(command);
        let Some(&head) = children.first().filter(|&&head| sexps.kind(head) == Kind::Symbol) else {
            return Err(sexps.unexpected(command, "a command in brackets"));
        };
        let words: Vec<&str> = children.iter().map(|&child| sexps.text(child)).collect();
        let declares = words[0].starts_with("declare-") || words[0].starts_with("define-");
        match words[..] {
            ["exit", ..] => return Ok(Command::Exit),
            ["reset"] => self.pending = Check::starting_at(self.transcript.len()),
            ["echo", said] => self.entries.push(Entry::Echo(said.to_owned())),
            ["set-info", ":status", word] => {
                self.pending.stated = parse_answer(word)
                    .ok_or_else(|| sexps.unexpected(children[2], "sat, unsat or unknown"))?;
            }
            ["set-option", ":global-declarations", "true"] => {
                self.record(sexps.normalized(command))
            }
            ["set-info" | "set-option", ..] => {}
            [word, ..] if CHECKS.contains(&word) => {
                let check = Check { command: sexps.normalized(command), ..self.pending.clone() };
                self.entries.push(Entry::Check(check));
                self.pending.stated = None;
            }
            [word, ..] if word.starts_with("get-") || REQUESTS.contains(&word) => {
                self.entries.push(Entry::Request(word.to_owned()));
            }
            [word, ..] if declares || CHANGES.contains(&word) => {
                self.record(sexps.normalized(command));
                self.pending.size.0 += usize::from(declares);
                self.pending.size.1 += usize::from(word == "assert");
            }
            _ => {
                let message = format!("the command `{:.40}` is not supported", words[0]);
                return Err(sexps.error(head, message));
            }
        }
        Ok(Command::Done)
    }

    fn record(&mut self, command: String) {
        self.transcript.extend([&*command, "\n"]);
        self.pending.context.end = self.transcript.len();
    }

    fn checks(&self) -> impl DoubleEndedIterator<Item = &Check> {
        self.entries
            .iter()
            .filter_map(|entry| if let Entry::Check(check) = entry { Some(check) } else { None })
    }

    /// In the order of the script. One without a check is taken to end in one.
    pub fn steps(&self) -> impl Iterator<Item = Step<'_>> {
        self.entries.iter().map(|entry| match entry {
            Entry::Check(check) => Step::Check(self.question(check).into()),
            Entry::Echo(said) => Step::Echo(said),
            Entry::Request(word) => Step::Request(word),
        })
    }

    /// How many of the steps are checks.
    pub fn check_count(&self) -> usize {
        self.checks().count()
    }

    pub(crate) fn last_question(&self) -> Instance {
        self.question(self.checks().next_back().unwrap_or(&self.pending))
    }

    /// Our engines still get a check that comes before all that is beyond them.
    fn question(&self, check: &Check) -> Instance {
        let text = format!("{}{}\n", &self.transcript[check.context.clone()], check.command);
        let instance = Instance::parse("", &text, Language::SmtLib).unwrap_or_else(|_| {
            let (reason, size) = (self.reason.clone(), check.size);
            Instance::new(
                Unread { logic: Logic::Smt, text, reason, size, has_conjecture: false }.into(),
            )
        });
        Instance { stated: check.stated, ..instance }
    }
}
