//! S-expressions, stored flat so that no depth of nesting needs a stack of calls.

use std::cell::Cell;

use super::Source;
use crate::Diagnostic;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    List,
    Symbol,
    Keyword,
    Number,
    Text,
}

/// An expression; those inside it follow it in the array, up to `end`.
#[derive(Clone, Copy)]
struct Item {
    kind: Kind,
    /// Its bytes in the command, which is under 4 GiB.
    span: (u32, u32),
    end: u32,
}

/// An expression's position in its [`Sexps`].
pub(super) type Sexp = usize;

pub(super) struct Sexps<'a> {
    name: &'a str,
    source: &'a Source,
    /// The first is a list around all others.
    items: Vec<Item>,
    /// Whether an error has been made for something that the standard has and we do not decide.
    is_beyond: Cell<bool>,
}

impl<'a> Sexps<'a> {
    pub(super) fn parse(name: &'a str, source: &'a Source) -> Result<Self, Diagnostic> {
        let text = &*source.text;
        let complain = |offset: usize, message: &str| source.locate_at(name, offset, message);
        let mut items = vec![Item { kind: Kind::List, span: (0, 0), end: 0 }];
        let (mut open, mut at) = (Vec::new(), 0);
        while let Some(first) = text[at..].chars().next() {
            let (rest, mut len) = (&text[at..], first.len_utf8());
            let closing = |mark: char, from: usize| {
                rest[from..].find(mark).map(|len| from + len + 1).ok_or_else(|| {
                    complain(at, &format!("this `{mark}` is never closed; add another"))
                })
            };
            let kind = match first {
                '(' => {
                    open.push(items.len());
                    Some(Kind::List)
                }
                ')' => {
                    let list: usize = open
                        .pop()
                        .ok_or_else(|| complain(at, "this `)` closes nothing; remove it"))?;
                    (items[list].span.1, items[list].end) = (at as u32 + 1, items.len() as u32);
                    None
                }
                ';' => {
                    len = rest.find('\n').unwrap_or(rest.len());
                    None
                }
                _ if first.is_whitespace() || matches!(first, '\u{feff}' | '\u{1a}') => None,
                '|' => {
                    len = closing('|', 1)?;
                    Some(Kind::Symbol)
                }
                '"' => {
                    len = closing('"', 1)?;
                    while rest[len..].starts_with('"') {
                        len = closing('"', len + 1)?;
                    }
                    Some(Kind::Text)
                }
                _ => {
                    len = rest
                        .find(|c: char| {
                            c.is_whitespace() || matches!(c, '(' | ')' | ';' | '|' | '"')
                        })
                        .unwrap_or(rest.len());
                    Some(if first == ':' {
                        Kind::Keyword
                    } else if first.is_ascii_digit() {
                        Kind::Number
                    } else {
                        Kind::Symbol
                    })
                }
            };
            items.extend(kind.map(|kind| Item {
                kind,
                span: (at as u32, (at + len) as u32),
                end: items.len() as u32 + 1,
            }));
            at += len;
        }
        if let Some(&list) = open.first() {
            return Err(complain(
                items[list].span.0 as usize,
                "this `(` is never closed; the file may be cut short",
            ));
        }
        items[0].end = items.len() as u32;
        Ok(Self { name, source, items, is_beyond: Cell::new(false) })
    }

    pub(super) fn kind(&self, sexp: Sexp) -> Kind {
        self.items[sexp].kind
    }

    /// As written.
    pub(super) fn text(&self, sexp: Sexp) -> &'a str {
        &self.source.text[self.items[sexp].span.0 as usize..self.items[sexp].span.1 as usize]
    }

    /// The elements of a list; none for anything else.
    pub(super) fn children(&self, sexp: Sexp) -> Vec<Sexp> {
        let within = |child: usize| (child < self.items[sexp].end as usize).then_some(child);
        std::iter::successors(within(sexp + 1), |&child| within(self.items[child].end as usize))
            .collect()
    }

    pub(super) fn list(&self, sexp: Sexp) -> Result<Vec<Sexp>, Diagnostic> {
        if self.kind(sexp) == Kind::List {
            Ok(self.children(sexp))
        } else {
            Err(self.unexpected(sexp, "a list in brackets"))
        }
    }

    /// A symbol's name, without bars.
    pub(super) fn symbol(&self, sexp: Sexp) -> Result<&'a str, Diagnostic> {
        if self.kind(sexp) == Kind::Symbol {
            Ok(self.text(sexp).trim_matches('|'))
        } else {
            Err(self.unexpected(sexp, "a symbol"))
        }
    }

    /// A list of `(symbol thing)` pairs.
    pub(super) fn pairs(&self, sexp: Sexp) -> Result<Vec<(&'a str, Sexp)>, Diagnostic> {
        let pair = |item: Sexp| match self.children(item)[..] {
            [name, thing] => Ok((self.symbol(name)?, thing)),
            _ => Err(self.unexpected(item, "a pair such as `(x Real)`")),
        };
        self.list(sexp)?.into_iter().map(pair).collect()
    }

    /// The expression with one blank between its parts and no comments.
    pub(super) fn normalized(&self, sexp: Sexp) -> String {
        let mut text = String::new();
        self.normalize_into(sexp, &mut text);
        text
    }

    pub(super) fn normalize_into(&self, sexp: Sexp, text: &mut String) {
        let mut ends = Vec::new();
        for inner in sexp..self.items[sexp].end as usize {
            text.extend((inner > sexp && !text.ends_with('(')).then_some(' '));
            *text += if self.kind(inner) == Kind::List { "(" } else { self.text(inner) };
            ends.extend((self.kind(inner) == Kind::List).then_some(self.items[inner].end as usize));
            while ends.pop_if(|end| *end == inner + 1).is_some() {
                text.push(')');
            }
        }
    }

    pub(super) fn error(&self, sexp: Sexp, message: impl Into<String>) -> Diagnostic {
        self.source.locate_at(self.name, self.items[sexp].span.0 as usize, message)
    }

    /// An error that is ours and not the script's.
    pub(super) fn beyond(&self, sexp: Sexp, message: impl Into<String>) -> Diagnostic {
        self.is_beyond.set(true);
        self.error(sexp, message)
    }

    pub(super) fn is_beyond(&self) -> bool {
        self.is_beyond.get()
    }

    pub(super) fn taken(&self, name: Sexp) -> Diagnostic {
        self.error(
            name,
            format!(
                "`{}` is already declared; choose another name",
                self.text(name).trim_matches('|')
            ),
        )
    }

    pub(super) fn unexpected(&self, sexp: Sexp, wanted: &str) -> Diagnostic {
        self.error(sexp, format!("expected {wanted}, but found `{:.40}`", self.text(sexp)))
    }
}
