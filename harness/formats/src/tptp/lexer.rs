//! TPTP's tokens.

use crate::Diagnostic;

const OPERATORS: [&str; 7] = ["<=>", "<~>", "=>", "<=", "~|", "~&", "!="];

pub(super) struct Lexer<'a> {
    name: &'a str,
    text: &'a str,
    /// The token at hand, empty at the end, and where it starts.
    pub(super) token: &'a str,
    offset: usize,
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
        let len = match rest.chars().next() {
            None => 0,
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
        Diagnostic::new(self.name, message).in_text(self.text, self.offset)
    }

    pub(super) fn unexpected(&self, wanted: &str) -> Diagnostic {
        self.error(match self.token {
            "" => format!("expected {wanted}, but the file ends; it may be cut short"),
            token => format!("expected {wanted}, but found `{token:.40}`"),
        })
    }
}
