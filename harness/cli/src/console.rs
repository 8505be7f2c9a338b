//! Standard output and error, without panics when a reader goes away.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::Mutex;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use satderby_formats::printable;

fn tell(kind: &str, message: impl Display) {
    _ = writeln!(io::stderr(), "{kind}: {}", printable(&message.to_string()));
}

pub(crate) fn warn(message: impl Display) {
    tell("warning", message);
}

/// Warns beside `bar`, and of each thing once.
pub(crate) fn warn_once(bar: &ProgressBar) -> impl Fn(&str) + Sync {
    let warned = Mutex::new(HashSet::new());
    move |warning| {
        if satderby_core::locked(&warned).insert(warning.to_owned()) {
            bar.suspend(|| warn(warning));
        }
    }
}

/// What is going on, also for the log of a CI job.
pub(crate) fn progress_line(line: impl Display) {
    _ = writeln!(io::stderr(), "{}", printable(&line.to_string()));
}

/// A remark for a person, which a program that reads the output is spared.
pub(crate) fn aside(message: impl Display) {
    if io::stdout().is_terminal() {
        tell("note", message);
    }
}

pub(crate) fn error(message: impl Display) {
    tell("error", message);
}

/// A line of `--verbose`, as a comment of the competition format.
pub(crate) fn narrate(line: &str) {
    _ = writeln!(io::stderr(), "c {}", printable(line.trim_end()));
}

/// Writes to standard output. A reader that has seen enough, such as `head`, is no error.
pub(crate) fn output(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        written => written.context("cannot write to standard output"),
    }
}

pub(crate) fn print(text: impl Display) -> Result<()> {
    output(|out| write!(out, "{text}"))
}

/// A progress bar on standard error, drawn only if that is a terminal.
pub(crate) fn progress(len: u64, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the template is valid");
    ProgressBar::new(len).with_style(style.progress_chars("=> "))
}

pub(crate) fn words<const N: usize>(words: [&str; N]) -> Vec<String> {
    words.map(String::from).into()
}
