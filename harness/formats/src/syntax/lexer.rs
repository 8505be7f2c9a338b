//! The tokens of formulas and terms, in all their spellings.

use crate::Diagnostic;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    Constant(bool),
    Not,
    And,
    Or,
    Xor,
    Implies,
    Iff,
    Forall,
    Exists,
    Equal,
    Unequal,
    /// `+`, `-`, `*` or `/`.
    Operator(char),
    Open,
    Close,
    Comma,
    Semicolon,
    Dot,
    Stray,
    End,
}

/// Longer spellings come before those that they start with.
const SYMBOLS: [(&str, Kind); 16] = [
    ("<==> <--> <-> <=> ↔ ⇔ ⟷ ⟺ ≡", Kind::Iff),
    ("==> --> -> => → ⇒ ⟶ ⟹ ⊃", Kind::Implies),
    ("!= ~= /= <> ≠", Kind::Unequal),
    ("~ ! ¬ ∼", Kind::Not),
    ("&& & /\\ ∧", Kind::And),
    ("|| | \\/ ∨", Kind::Or),
    ("<+> <~> ⊕ ⊻", Kind::Xor),
    ("⊤", Kind::Constant(true)),
    ("⊥", Kind::Constant(false)),
    ("∀", Kind::Forall),
    ("∃", Kind::Exists),
    ("== = ≈", Kind::Equal),
    (". :", Kind::Dot),
    ("- −", Kind::Operator('-')),
    ("* · ⋅ × ∘", Kind::Operator('*')),
    ("/", Kind::Operator('/')),
];

const WORDS: [(&str, Kind); 10] = [
    ("not", Kind::Not),
    ("and", Kind::And),
    ("or", Kind::Or),
    ("xor", Kind::Xor),
    ("implies", Kind::Implies),
    ("iff", Kind::Iff),
    ("true", Kind::Constant(true)),
    ("false", Kind::Constant(false)),
    ("forall", Kind::Forall),
    ("exists", Kind::Exists),
];

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub(super) kind: Kind,
    pub(super) text: &'a str,
    /// Whether a line break comes before it.
    pub(super) starts_line: bool,
    offset: usize,
}

#[derive(Clone)]
pub(super) struct Lexer<'a> {
    name: &'a str,
    text: &'a str,
    /// The token at hand.
    pub(super) token: Token<'a>,
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '\'' | '′' | '\u{300}'..='\u{36f}')
}

fn classify(rest: &str) -> (Kind, usize) {
    let Some(first) = rest.chars().next() else { return (Kind::End, 0) };
    let kind = match first {
        '(' | '[' => Kind::Open,
        ')' | ']' => Kind::Close,
        ',' => Kind::Comma,
        ';' => Kind::Semicolon,
        '+' => Kind::Operator('+'),
        _ if first.is_alphanumeric() || first == '_' => {
            let word = &rest[..rest.find(|c| !is_in_name(c)).unwrap_or(rest.len())];
            return (
                WORDS
                    .iter()
                    .find(|(known, _)| known.eq_ignore_ascii_case(word))
                    .map_or(Kind::Name, |&(_, kind)| kind),
                word.len(),
            );
        }
        _ => {
            let spelled = |&(spellings, kind): &(&str, Kind)| {
                let may_match = spellings.contains(first);
                may_match
                    .then(|| spellings.split(' ').find(|spelling| rest.starts_with(spelling)))?
                    .map(|spelling| (kind, spelling.len()))
            };
            return SYMBOLS.iter().find_map(spelled).unwrap_or((Kind::Stray, first.len_utf8()));
        }
    };
    (kind, 1)
}

impl<'a> Lexer<'a> {
    pub(super) fn new(name: &'a str, text: &'a str) -> Self {
        let mut lexer = Self {
            name,
            text,
            token: Token { kind: Kind::End, text: "", starts_line: false, offset: 0 },
        };
        lexer.advance();
        lexer
    }

    /// Returns the token at hand and moves to the next. `#` and `%` start comments.
    pub(super) fn advance(&mut self) -> Token<'a> {
        let mut rest = &self.text[self.token.offset + self.token.text.len()..];
        let mut starts_line = false;
        while let Some(first) = rest.chars().next().filter(|&c| {
            c.is_whitespace() || matches!(c, '#' | '%' | '\u{feff}' | '\u{200b}' | '\u{1a}')
        }) {
            starts_line |= first == '\n';
            rest = &rest[if matches!(first, '#' | '%') {
                rest.find('\n').unwrap_or(rest.len())
            } else {
                first.len_utf8()
            }..];
        }
        let (kind, len) = classify(rest);
        let offset = self.text.len() - rest.len();
        std::mem::replace(&mut self.token, Token { kind, text: &rest[..len], starts_line, offset })
    }

    /// Moves on if the token at hand is of this kind.
    pub(super) fn accept(&mut self, kind: Kind) -> bool {
        let is_there = self.token.kind == kind;
        if is_there {
            self.advance();
        }
        is_there
    }

    pub(super) fn finds_first_order(mut self) -> bool {
        loop {
            match (self.advance().kind, self.token.kind) {
                (Kind::End, _) => return false,
                (Kind::Forall | Kind::Exists | Kind::Equal | Kind::Unequal, _) => return true,
                (Kind::Name, Kind::Open)
                    if self.text[..self.token.offset].ends_with(is_in_name) =>
                {
                    return true;
                }
                _ => {}
            }
        }
    }

    /// A complaint that points at `token`.
    pub(super) fn error_at(&self, token: Token<'_>, message: &str) -> Diagnostic {
        let offset =
            if token.kind == Kind::End { self.text.trim_end().len() } else { token.offset };
        Diagnostic::new(self.name, message).in_text(self.text, offset)
    }

    /// The token at hand is not what was `wanted`.
    pub(super) fn unexpected(&self, wanted: &str) -> Diagnostic {
        let found = match self.token.text {
            "" => "the end".to_owned(),
            "^" => "`^`, which could mean two things; write `&` or `xor`".to_owned(),
            text => format!("`{text:.40}`"),
        };
        self.error_at(self.token, &format!("expected {wanted}, but found {found}"))
    }
}
