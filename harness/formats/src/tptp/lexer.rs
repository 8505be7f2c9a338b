//! TPTP's tokens.

use std::borrow::Cow;

use super::numeral;
use crate::Diagnostic;

const OPERATORS: [&str; 7] = ["<=>", "<~>", "=>", "<=", "~|", "~&", "!="];

/// A word without its quotes, which do not change what it names.
pub(super) fn unquoted(word: &str) -> Cow<'_, str> {
    word.strip_prefix('\'')
        .and_then(|rest| rest.strip_suffix('\''))
        .map_or(word.into(), |inner| inner.replace("\\'", "'").replace("\\\\", "\\").into())
}

pub(super) struct Lexer<'a> {
    name: &'a str,
    text: &'a str,
    /// The token at hand, empty at the end, and where it starts.
    pub(super) token: &'a str,
    pub(super) offset: usize,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(name: &'a str, text: &'a str) -> Result<Self, Diagnostic> {
        let mut lexer = Self { name, text, token: "", offset: 0 };
        lexer.advance().map(|_| lexer)
    }

    /// Returns the token at hand and moves to the next.
    pub(super) fn advance(&mut self) -> Result<&'a str, Diagnostic> {
        let mut rest = &self.text[self.offset + self.token.len()..];
        loop {
            rest = rest.trim_start_matches(|c: char| {
                c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}')
            });
            self.offset = self.text.len() - rest.len();
            rest = match (rest.starts_with(['%', '#']), rest.strip_prefix("/*")) {
                (true, _) => &rest[rest.find('\n').unwrap_or(rest.len())..],
                (_, Some(comment)) => {
                    comment
                        .split_once("*/")
                        .ok_or_else(|| self.error("this comment is never closed; add `*/`"))?
                        .1
                }
                _ => break,
            };
        }
        let is_in_word = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '$';
        let numeral = numeral::length(rest);
        let len = match rest.chars().next() {
            None => 0,
            Some(_) if numeral > 0 && !rest[numeral..].starts_with(is_in_word) => numeral,
            Some(quote @ ('\'' | '"')) => {
                let mut is_escaped = false;
                let is_end = |c: char| {
                    let was_escaped = is_escaped;
                    is_escaped = c == '\\' && !was_escaped;
                    c == quote && !was_escaped
                };
                2 + rest[1..]
                    .find(is_end)
                    .ok_or_else(|| self.error("this quote is never closed; add another"))?
            }
            Some(first) if is_in_word(first) => rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()),
            Some(first) => OPERATORS
                .iter()
                .find(|operator| rest.starts_with(**operator))
                .map_or(first.len_utf8(), |operator| operator.len()),
        };
        Ok(std::mem::replace(&mut self.token, &rest[..len]))
    }

    pub(super) fn accept(&mut self, token: &str) -> Result<bool, Diagnostic> {
        if self.token == token { self.advance().map(|_| true) } else { Ok(false) }
    }

    pub(super) fn expect(&mut self, token: &str) -> Result<(), Diagnostic> {
        if self.accept(token)? { Ok(()) } else { Err(self.unexpected(&format!("`{token}`"))) }
    }

    pub(super) fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.error_at(self.offset, message)
    }

    pub(super) fn error_at(&self, offset: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(self.name, message).in_text(self.text, offset)
    }

    pub(super) fn unexpected(&self, wanted: &str) -> Diagnostic {
        self.error(match self.token {
            "" => format!("expected {wanted}, but the file ends; it may be cut short"),
            token => format!("expected {wanted}, but found `{token:.40}`"),
        })
    }
}
