//! Standard output and error, without panics when a reader goes away.

use std::collections::HashSet;
use std::fmt::Display;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::{LazyLock, Mutex};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use indicatif::{MultiProgress, ProgressBar, ProgressStyle};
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
    static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);
    BARS.add(ProgressBar::new(len).with_style(style.progress_chars("=> ")))
}

/// When a log gets a line in place of a bar: soon at first, and then ever more seldom.
pub(crate) struct LogPace(Mutex<(Instant, Duration)>);

impl LogPace {
    /// The first wait, and the longest. Each is twice the one before.
    const WAITS: [Duration; 2] = [Duration::from_secs(10), Duration::from_secs(600)];

    pub(crate) fn new() -> Self {
        Self(Mutex::new((Instant::now(), Self::WAITS[0])))
    }

    /// Whether a line is due. If so, it is taken to be written now.
    pub(crate) fn is_due(&self) -> bool {
        let (last, wait) = &mut *satderby_core::locked(&self.0);
        let is_due = last.elapsed() >= *wait;
        if is_due {
            (*last, *wait) = (Instant::now(), Self::WAITS[1].min(2 * *wait));
        }
        is_due
    }
}

/// A time to two or three digits, in the largest unit of which it has about two.
pub(crate) fn span(seconds: f64) -> String {
    let units = [(31_557_600.0, "years"), (86_400.0, "days"), (3600.0, "h"), (60.0, "min")];
    let (size, unit) =
        units.into_iter().find(|(size, _)| seconds >= 2.0 * size).unwrap_or((1.0, "s"));
    match seconds / size {
        number @ ..10.0 => format!("{number:.1} {unit}"),
        number @ ..1e6 => format!("{number:.0} {unit}"),
        number => format!("{number:.1e} {unit}"),
    }
}

pub(crate) fn words<const N: usize>(words: [&str; N]) -> Vec<String> {
    words.map(String::from).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_span_reads_well_from_a_moment_to_an_age() {
        let spans = [0.26, 119.0, 120.0, 86_400.0, 3.2e8, 1e20].map(span);
        assert_eq!(spans, ["0.3 s", "119 s", "2.0 min", "24 h", "10 years", "3.2e12 years"]);
    }
}
