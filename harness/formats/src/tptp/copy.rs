//! Copying a problem for outside solvers without reading its formulas, as for `tff` and `thf`.

use satderby_core::{Logic, Unread};

use super::Refusal;
use super::includes::{Includes, Visitor};
use super::lexer::{Lexer, unquoted};
use crate::Diagnostic;

const LANGUAGES: [&str; 6] = ["fof", "cnf", "tff", "tcf", "thf", "tpi"];

/// The annotated formulas of the problem and of what it includes, one on each line. Only their
/// frames and brackets are checked. `reason` says why they are not read.
pub(crate) fn copy(name: &str, text: &str, reason: &Diagnostic) -> Result<Unread, Refusal> {
    let mut unread = Unread {
        logic: Logic::FirstOrder,
        text: String::new(),
        reason: reason.to_string(),
        size: (0, 0),
        has_conjecture: false,
    };
    Includes::default().file(name, text, &mut unread)?;
    Ok(unread)
}

/// The tokens of a text that [`copy`] has made.
pub(crate) fn tokens(text: &str) -> impl Iterator<Item = &str> {
    let mut lexer = Lexer::new("", text).ok();
    std::iter::from_fn(move || lexer.as_mut()?.advance().ok().filter(|token| !token.is_empty()))
}

impl Visitor for Unread {
    fn annotated(&mut self, lexer: &mut Lexer<'_>, includes: &mut Includes) -> Result<(), Refusal> {
        if !LANGUAGES.contains(&lexer.token) {
            return Err(lexer.unexpected("`fof`, `cnf`, `tff`, `thf` or `include`").into());
        }
        let language = lexer.advance()?;
        lexer.expect("(")?;
        let name = lexer.advance()?;
        lexer.expect(",")?;
        if !lexer.token.starts_with(|c: char| c.is_ascii_lowercase()) {
            return Err(lexer.unexpected("a role such as `axiom` or `type`").into());
        }
        let role = lexer.advance()?;
        // A role may go on, as `axiom-local` does.
        if ![",", "-"].contains(&lexer.token) {
            return Err(lexer.unexpected("`,`").into());
        }
        let rest = up_to_closing_bracket(lexer)?;
        if includes.select(&unquoted(name)) {
            self.text += &format!("{language}({name}, {role}{rest}).\n");
            *if role == "type" { &mut self.size.0 } else { &mut self.size.1 } += 1;
            self.has_conjecture |= matches!(role, "conjecture" | "question");
        }
        Ok(())
    }
}

/// The tokens before the bracket that closes the annotated formula, with a blank for each gap. The
/// lexer cuts operators such as `!>` in two, so tokens that touch must go on touching.
fn up_to_closing_bracket(lexer: &mut Lexer<'_>) -> Result<String, Diagnostic> {
    let (mut text, mut end, mut awaited) = (String::new(), lexer.offset, Vec::new());
    loop {
        match lexer.token {
            ")" if awaited.is_empty() => return Ok(text),
            "(" => awaited.push(")"),
            "[" => awaited.push("]"),
            "{" => awaited.push("}"),
            token @ (")" | "]" | "}" | "") => match awaited.pop().unwrap_or(")") {
                closing if closing == token => {}
                closing => return Err(lexer.unexpected(&format!("`{closing}`"))),
            },
            _ => {}
        }
        text.extend((lexer.offset > end).then_some(' '));
        end = lexer.offset + lexer.token.len();
        text += lexer.advance()?;
    }
}
