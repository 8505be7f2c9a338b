//! The text of a condition. `not` binds more tightly than `and`, and that more than `or`.

use std::cmp::Ordering::{Equal, Greater, Less};

use super::{Bound, Condition, Test, amount};
use crate::{Column, Metadata};

/// Of brackets and `not`; far more than a person writes.
const MAX_DEPTH: usize = 100;
const SIGNS: [char; 4] = ['=', '!', '<', '>'];

#[derive(Clone, Copy)]
enum Token<'a> {
    /// A bracket, or the sign of a comparison.
    Mark(&'a str),
    Word(&'a str),
    Quoted(&'a str),
}

fn tokens(text: &str) -> Result<Vec<Token<'_>>, String> {
    let (mut tokens, mut rest) = (Vec::new(), text.trim());
    while let Some(first) = rest.chars().next() {
        let until = |ends: &dyn Fn(char) -> bool| rest.find(ends).unwrap_or(rest.len());
        let (token, len) = match first {
            '(' | ')' => (Token::Mark(&rest[..1]), 1),
            '\'' | '"' => {
                let (inside, _) =
                    rest[1..].split_once(first).ok_or("a quote is not closed; close it")?;
                (Token::Quoted(inside), inside.len() + 2)
            }
            _ if SIGNS.contains(&first) => {
                let len = until(&|c| !SIGNS.contains(&c));
                (Token::Mark(&rest[..len]), len)
            }
            _ => {
                let len = until(&|c| c.is_whitespace() || SIGNS.contains(&c) || "()".contains(c));
                (Token::Word(&rest[..len]), len)
            }
        };
        tokens.push(token);
        rest = rest[len..].trim_start();
    }
    Ok(tokens)
}

struct Parser<'a> {
    rest: &'a [Token<'a>],
    tables: &'a [Metadata],
}

impl<'a> Parser<'a> {
    /// Moves past the next token if it is this word or mark.
    fn takes(&mut self, wanted: &str) -> bool {
        let is_next = matches!(self.rest, [Token::Mark(next) | Token::Word(next), ..] if next.eq_ignore_ascii_case(wanted));
        self.rest = &self.rest[usize::from(is_next)..];
        is_next
    }

    fn lacks(&self, what: &str) -> String {
        let fault = match self.rest {
            [Token::Mark(next) | Token::Word(next) | Token::Quoted(next), ..] => {
                format!("`{next}` stands where {what} should")
            }
            [] => format!("{what} is missing at the end"),
        };
        format!(
            "{fault}; write as in \"family = 'a b' and not (clauses < 1e6 or filename like x%)\""
        )
    }

    fn text(&mut self, what: &str) -> Result<&'a str, String> {
        let [Token::Word(text) | Token::Quoted(text), rest @ ..] = self.rest else {
            return Err(self.lacks(what));
        };
        self.rest = rest;
        Ok(text)
    }

    fn any(&mut self, depth: usize) -> Result<Condition, String> {
        let mut alternatives = Vec::new();
        while alternatives.is_empty() || self.takes("or") {
            let mut parts = Vec::new();
            while parts.is_empty() || self.takes("and") {
                parts.push(self.single(depth)?);
            }
            alternatives.push(Condition::All(parts));
        }
        Ok(Condition::Any(alternatives))
    }

    fn single(&mut self, depth: usize) -> Result<Condition, String> {
        if depth > MAX_DEPTH {
            Err(format!("the condition nests over {MAX_DEPTH} deep; simplify it"))
        } else if self.takes("not") {
            Ok(Condition::Not(self.single(depth + 1)?.into()))
        } else if self.takes("(") {
            let inner = self.any(depth + 1)?;
            if self.takes(")") { Ok(inner) } else { Err(self.lacks("`)`")) }
        } else {
            self.comparison()
        }
    }

    fn comparison(&mut self) -> Result<Condition, String> {
        const ALL: [&str; 10] = ["=", "==", "!=", "<>", "<", "<=", ">", ">=", "like", "unlike"];
        let column = Column::find(self.text("a column")?, self.tables)?;
        let has_not = self.takes("not");
        let sign = ALL.into_iter().find(|sign| self.takes(sign));
        let sign = sign.ok_or_else(|| self.lacks("a comparison"))?;
        let value = self.text("a value")?;
        let bound = || {
            let column = || Column::find(value, self.tables).ok().map(Bound::Column);
            let bound = amount(value).map(Bound::Number).or_else(column);
            bound.ok_or_else(|| {
                format!("`{value}` is no number and no column; {sign} compares numbers")
            })
        };
        let test = match sign {
            "<" => Test::Compares(&[Less], bound()?),
            "<=" => Test::Compares(&[Less, Equal], bound()?),
            ">" => Test::Compares(&[Greater], bound()?),
            ">=" => Test::Compares(&[Greater, Equal], bound()?),
            "like" | "unlike" => Test::Like(value.to_lowercase().chars().collect()),
            _ => Test::Equals(value.to_owned()),
        };
        let (test, is_negative) =
            (Condition::Test(column, test), ["!=", "<>", "unlike"].contains(&sign));
        Ok(if is_negative == has_not { test } else { Condition::Not(test.into()) })
    }
}

pub(super) fn parse(text: &str, tables: &[Metadata]) -> Result<Condition, String> {
    let mut parser = Parser { rest: &tokens(text)?, tables };
    let condition = parser.any(0)?;
    if parser.rest.is_empty() { Ok(condition) } else { Err(parser.lacks("`and` or `or`")) }
}
