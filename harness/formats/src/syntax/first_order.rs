//! First-order formulas and terms.
//!
//! A quantifier binds as tightly as ¬, unless a dot or colon follows its variables: then it reaches
//! as far right as it can. Terms may use `+ - * /` with their usual precedence, as plain symbols.

use satderby_core::fol::{EQUALITY, Formula, MAX_DEPTH, Signature, Term};

use super::lexer::{Kind, Lexer, Token};
use super::propositional::precedence;
use crate::Diagnostic;

struct Parser<'a, 's> {
    lexer: Lexer<'a>,
    signature: &'s mut Signature,
    bound: Vec<&'a str>,
    /// Whether an unbound name that looks like a variable is one, rather than a constant.
    has_free_variables: bool,
    depth: usize,
}

pub(super) fn read(lexer: Lexer<'_>, signature: &mut Signature) -> Result<Formula, Diagnostic> {
    let formulas =
        Parser { lexer, signature, bound: Vec::new(), has_free_variables: false, depth: 0 }
            .lines(|parser| parser.formula(1))?;
    Ok(Formula::junction(true, formulas))
}

/// Reads terms, equations and open formulas over one signature. Variables are the letters `u` to
/// `z`, with any digits or primes, and names that start with a capital.
#[derive(Clone, Debug)]
pub struct TermReader {
    /// The symbols so far.
    pub signature: Signature,
}

impl Default for TermReader {
    fn default() -> Self {
        // Renumbered variables are printed by number, so the usual letters come first.
        let mut signature = Signature::default();
        for name in ["x", "y", "z", "u", "v", "w"] {
            signature.variable(name);
        }
        Self { signature }
    }
}

impl TermReader {
    fn read<'a, T>(
        &mut self,
        name: &'a str,
        text: &'a str,
        item: impl FnMut(&mut Parser<'a, '_>) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Diagnostic> {
        Parser {
            lexer: Lexer::new(name, text),
            signature: &mut self.signature,
            bound: Vec::new(),
            has_free_variables: true,
            depth: 0,
        }
        .lines(item)
    }

    /// Terms, on lines or between commas or semicolons. `name` is for messages.
    pub fn terms(&mut self, name: &str, text: &str) -> Result<Vec<Term>, Diagnostic> {
        self.read(name, text, |parser| parser.term(0))
    }

    /// Equations `s = t` or rules `s -> t`, separated like terms.
    pub fn equations(&mut self, name: &str, text: &str) -> Result<Vec<[Term; 2]>, Diagnostic> {
        self.read(name, text, |parser| {
            let left = parser.term(0)?;
            if !parser.lexer.accept(Kind::Equal) && !parser.lexer.accept(Kind::Implies) {
                return Err(parser.lexer.unexpected("`=` or `->`"));
            }
            Ok([left, parser.term(0)?])
        })
    }

    /// A formula that may have free variables.
    pub fn formula(&mut self, name: &str, text: &str) -> Result<Formula, Diagnostic> {
        Ok(Formula::junction(true, self.read(name, text, |parser| parser.formula(1))?))
    }
}

fn looks_like_variable(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
        || matches!(
            name.trim_end_matches(|c: char| c.is_numeric() || c == '\'').as_bytes(),
            [b'u'..=b'z']
        )
}

fn goes_on_as_term(kind: Kind) -> bool {
    matches!(kind, Kind::Equal | Kind::Unequal | Kind::Operator(_))
}

impl<'a> Parser<'a, '_> {
    fn lines<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Diagnostic> {
        let mut items = Vec::new();
        loop {
            items.push(item(self)?);
            let is_separated = self.lexer.accept(Kind::Semicolon)
                || self.lexer.accept(Kind::Comma)
                || self.lexer.token.starts_line;
            if self.lexer.token.kind == Kind::End {
                return Ok(items);
            } else if !is_separated {
                return Err(self.lexer.unexpected("an operator or the end"));
            }
        }
    }

    fn expect(&mut self, kind: Kind, wanted: &str) -> Result<Token<'a>, Diagnostic> {
        if self.lexer.token.kind == kind {
            Ok(self.lexer.advance())
        } else {
            Err(self.lexer.unexpected(wanted))
        }
    }

    fn descend(&mut self) -> Result<(), Diagnostic> {
        self.depth += 1;
        let complaint = || {
            self.lexer.error_at(
                self.lexer.token,
                &format!("this nests over {MAX_DEPTH} deep; name its parts"),
            )
        };
        if self.depth > MAX_DEPTH { Err(complaint()) } else { Ok(()) }
    }

    fn nested<T>(
        &mut self,
        inner: impl FnOnce(&mut Self) -> Result<T, Diagnostic>,
    ) -> Result<T, Diagnostic> {
        let outer = self.depth;
        self.descend()?;
        inner(self).inspect(|_| self.depth = outer)
    }

    /// A formula whose connectives bind at least as tightly as `level`.
    fn formula(&mut self, level: u8) -> Result<Formula, Diagnostic> {
        let mut left = self.nested(Self::unary)?;
        while let kind = self.lexer.token.kind
            && (level..precedence(Kind::Not)).contains(&precedence(kind))
        {
            let mut operands = vec![left];
            while self.lexer.accept(kind) {
                let is_chain = matches!(kind, Kind::And | Kind::Or);
                operands.push(
                    self.nested(|parser| parser.formula(precedence(kind) + u8::from(is_chain)))?,
                );
            }
            let pair = |operands: Vec<Formula>| {
                operands.try_into().expect("the right operand took the rest")
            };
            left = match kind {
                Kind::Implies => Formula::Implies(pair(operands)),
                Kind::Iff => Formula::Iff(pair(operands)),
                Kind::Xor => !Formula::Iff(pair(operands)),
                _ => Formula::Junction(kind == Kind::And, operands),
            };
        }
        Ok(left)
    }

    /// The kind of the token after the name or bracket at hand and its arguments.
    fn after_group(&self) -> Kind {
        let (mut lexer, mut open) = (self.lexer.clone(), 0usize);
        if lexer.token.kind != Kind::Open {
            lexer.advance();
        }
        while open > 0 || lexer.token.kind == Kind::Open {
            match lexer.advance().kind {
                Kind::Open => open += 1,
                Kind::Close if open == 1 => break,
                Kind::Close => open -= 1,
                Kind::Name | Kind::Comma | Kind::Operator(_) => {}
                // No term has this inside, so there is no need to look further.
                _ => return Kind::End,
            }
        }
        lexer.token.kind
    }

    fn unary(&mut self) -> Result<Formula, Diagnostic> {
        match self.lexer.token.kind {
            Kind::Constant(value) => {
                self.expect(Kind::Constant(value), "").map(|_| Formula::Constant(value))
            }
            Kind::Not => self.expect(Kind::Not, "").and_then(|_| Ok(!self.nested(Self::unary)?)),
            Kind::Forall | Kind::Exists => self.quantified(),
            Kind::Open if !goes_on_as_term(self.after_group()) => {
                self.lexer.advance();
                let inner = self.formula(1)?;
                self.expect(Kind::Close, "a connective or `)`").map(|_| inner)
            }
            Kind::Name if !goes_on_as_term(self.after_group()) => {
                Ok(Formula::Atom(self.application(true)?))
            }
            Kind::Name | Kind::Open | Kind::Operator('-') => {
                let left = self.term(0)?;
                let is_equal = !self.lexer.accept(Kind::Unequal);
                if is_equal {
                    self.expect(Kind::Equal, "`=` or `!=`")?;
                }
                let atom = Formula::Atom(Term::new(EQUALITY, [left, self.term(0)?]));
                Ok(if is_equal { atom } else { !atom })
            }
            _ => Err(self.lexer.unexpected("an atom, a quantifier, `(` or a negation")),
        }
    }

    fn quantified(&mut self) -> Result<Formula, Diagnostic> {
        let (is_universal, outer) = (self.lexer.advance().kind == Kind::Forall, self.bound.len());
        let mut ahead = self.lexer.clone();
        while ahead.accept(Kind::Name) || ahead.accept(Kind::Comma) {}
        let is_wide = ahead.token.kind == Kind::Dot;
        loop {
            let name = self.expect(Kind::Name, "a variable")?.text;
            self.bound.push(name);
            self.descend()?;
            if !self.lexer.accept(Kind::Comma) && (!is_wide || self.lexer.accept(Kind::Dot)) {
                break;
            }
        }
        let body = if is_wide { self.formula(1) } else { self.unary() }?;
        Ok(self.bound.drain(outer..).rev().fold(body, |body, name| {
            Formula::Quantified(is_universal, self.signature.variable(name), body.into())
        }))
    }

    /// Level 0 is a sum, 1 a product.
    fn term(&mut self, level: usize) -> Result<Term, Diagnostic> {
        let (outer, signs) = (self.depth, [['+', '-'], ['*', '/']][level]);
        let operand = |parser: &mut Self| {
            if level == 0 { parser.term(1) } else { parser.nested(Self::factor) }
        };
        let mut left = operand(self)?;
        while let Kind::Operator(sign) = self.lexer.token.kind
            && signs.contains(&sign)
            && !self.lexer.token.starts_line
        {
            self.lexer.advance();
            self.descend()?;
            left = Term::new(
                self.signature.symbol(&sign.to_string(), 2, false),
                [left, operand(self)?],
            );
        }
        self.depth = outer;
        Ok(left)
    }

    fn factor(&mut self) -> Result<Term, Diagnostic> {
        if self.lexer.accept(Kind::Operator('-')) {
            Ok(Term::new(self.signature.symbol("-", 1, false), [self.nested(Self::factor)?]))
        } else if self.lexer.accept(Kind::Open) {
            let inner = self.term(0)?;
            self.expect(Kind::Close, "an operator or `)`").map(|_| inner)
        } else {
            self.application(false)
        }
    }

    fn application(&mut self, is_predicate: bool) -> Result<Term, Diagnostic> {
        let head = self.expect(Kind::Name, "a term")?;
        let mut arguments = Vec::new();
        if !self.lexer.token.starts_line && self.lexer.accept(Kind::Open) {
            while arguments.is_empty() || self.lexer.accept(Kind::Comma) {
                arguments.push(self.term(0)?);
            }
            self.expect(Kind::Close, "`,` or `)`")?;
        }
        let is_bound = self.bound.contains(&head.text);
        if !is_predicate
            && arguments.is_empty()
            && (is_bound || (self.has_free_variables && looks_like_variable(head.text)))
        {
            return Ok(Term::Var(self.signature.variable(head.text)));
        }
        let symbol = self.signature.symbol(head.text, arguments.len(), is_predicate);
        if is_bound || self.signature.named(head.text).len() > 1 {
            let message = format!(
                "`{}` is used in two ways; give a variable, function or predicate of each arity a name of its own",
                head.text
            );
            return Err(self.lexer.error_at(head, &message));
        }
        Ok(Term::new(symbol, arguments))
    }
}
