//! Errors and warnings about input.

use std::fmt;
use std::io;

/// What is wrong with a file, where, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    file: String,
    line: Option<u64>,
    column: Option<usize>,
    message: String,
    is_over_limit: bool,
}

impl Diagnostic {
    /// A remark on `file` as a whole. `message` reads "cause; remedy".
    pub fn new(file: impl fmt::Display, message: impl Into<String>) -> Self {
        Self {
            file: file.to_string(),
            line: None,
            column: None,
            message: message.into(),
            is_over_limit: false,
        }
    }

    /// Points the remark at a line, counted from 1.
    pub fn at(self, line: u64) -> Self {
        Self { line: Some(line), ..self }
    }

    /// Points the remark at the line and column of a byte of `text`.
    pub fn in_text(self, text: &str, offset: usize) -> Self {
        let before = &text[..text.floor_char_boundary(offset)];
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        Self { column: Some(column), ..self.at(before.matches('\n').count() as u64 + 1) }
    }

    /// For a remark on a part of a file that starts after so many lines and columns.
    pub(crate) fn after(self, (lines, columns): (u64, usize)) -> Self {
        let column = self.column.map(|own| if self.line == Some(1) { own + columns } else { own });
        Self { line: self.line.map(|own| own + lines), column, ..self }
    }

    /// The cause and the remedy, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Whether a stream was refused for its size rather than found damaged.
    pub fn is_over_limit(&self) -> bool {
        self.is_over_limit
    }

    /// A failure to read `file`.
    pub fn io(file: impl fmt::Display, error: &io::Error) -> Self {
        let diagnostic = Self::new(
            file,
            match error.kind() {
                io::ErrorKind::NotFound => "no such file; check the path".to_owned(),
                io::ErrorKind::IsADirectory => "this is a folder; name a file in it".to_owned(),
                _ if error.raw_os_error().is_some() => format!("cannot read it: {error}"),
                io::ErrorKind::FileTooLarge => error.to_string(),
                _ => {
                    format!("the data is cut short or damaged ({error}); copy or download it again")
                }
            },
        );
        Self { is_over_limit: error.kind() == io::ErrorKind::FileTooLarge, ..diagnostic }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.line.map_or(String::new(), |line| format!(":{line}"));
        let column = self.column.map_or(String::new(), |column| format!(":{column}"));
        write!(f, "{}{line}{column}: {}", printable(&self.file), printable(&self.message))
    }
}

impl std::error::Error for Diagnostic {}

/// `text` without the control characters that could break a line, a terminal or an XML file.
pub fn printable(text: &str) -> String {
    let is_unsafe = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.chars().map(|c| if is_unsafe(c) { char::REPLACEMENT_CHARACTER } else { c }).collect()
}
