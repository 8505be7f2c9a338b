//! Propositional formulas, by operator precedence on a stack of our own.

use satderby_core::{Formula, Node, NodeId};

use super::lexer::{Kind, Lexer, Token};
use crate::Diagnostic;

/// The most brackets and connectives that may be open at once.
pub const MAX_NESTING: usize = 1_000_000;

/// How tightly a connective binds; 0 for all else.
pub(super) fn precedence(kind: Kind) -> u8 {
    [Kind::Iff, Kind::Implies, Kind::Xor, Kind::Or, Kind::And, Kind::Not]
        .iter()
        .position(|&known| known == kind)
        .map_or(0, |at| at as u8 + 1)
}

struct Parser<'a, 'f> {
    lexer: Lexer<'a>,
    formula: &'f mut Formula,
    operands: Vec<NodeId>,
    /// Open brackets and connectives, each with where its operands start.
    pending: Vec<(Token<'a>, usize)>,
    brackets: usize,
}

pub(super) fn read(lexer: Lexer<'_>, formula: &mut Formula) -> Result<NodeId, Diagnostic> {
    let mut parser =
        Parser { lexer, formula, operands: Vec::new(), pending: Vec::new(), brackets: 0 };
    loop {
        parser.operand()?;
        if !parser.connective()? {
            return Ok(parser.formula.add_junction(true, parser.operands));
        }
    }
}

impl<'a> Parser<'a, '_> {
    fn push(&mut self, token: Token<'a>, first_operand: usize) -> Result<(), Diagnostic> {
        if self.pending.len() == MAX_NESTING {
            return Err(self.lexer.error_at(
                token,
                &format!("the formula nests over {MAX_NESTING} deep; name its parts with ↔"),
            ));
        }
        self.pending.push((token, first_operand));
        Ok(())
    }

    /// Reads negations and opening brackets up to an atom or constant.
    fn operand(&mut self) -> Result<(), Diagnostic> {
        let node = loop {
            let mut token = self.lexer.token;
            match (token.kind, token.text) {
                (Kind::Constant(value), _) => break self.formula.add(Node::Constant(value)),
                (Kind::Name, digit @ ("0" | "1")) => {
                    break self.formula.add(Node::Constant(digit == "1"));
                }
                (Kind::Name, name) => break self.formula.add_atom(name),
                (Kind::Not | Kind::Operator('-'), _) => token.kind = Kind::Not,
                (Kind::Open, _) => self.brackets += 1,
                _ => return Err(self.lexer.unexpected("an atom, `(` or a negation")),
            }
            self.push(token, self.operands.len())?;
            self.lexer.advance();
        };
        self.lexer.advance();
        self.operands.push(node);
        Ok(())
    }

    /// Applies the pending connectives that bind tighter than `level`.
    fn reduce(&mut self, level: u8) {
        while let Some((token, first)) =
            self.pending.pop_if(|(token, _)| precedence(token.kind) > level)
        {
            let operands = &self.operands[first..];
            let node = self.formula.add(match token.kind {
                Kind::Not => Node::Not(operands[0]),
                Kind::And => Node::And(operands.into()),
                Kind::Or => Node::Or(operands.into()),
                Kind::Xor => Node::Xor([operands[0], operands[1]]),
                Kind::Implies => Node::Implies([operands[0], operands[1]]),
                _ => Node::Iff([operands[0], operands[1]]),
            });
            self.operands.truncate(first);
            self.operands.push(node);
        }
    }

    /// Reads closing brackets, and then what joins on the next operand. Returns false at the end.
    fn connective(&mut self) -> Result<bool, Diagnostic> {
        while self.brackets > 0 && self.lexer.accept(Kind::Close) {
            self.reduce(0);
            self.pending.pop();
            self.brackets -= 1;
        }
        let token = self.lexer.token;
        if precedence(token.kind) > 0 && token.kind != Kind::Not {
            self.reduce(precedence(token.kind));
            let goes_on = matches!(token.kind, Kind::And | Kind::Or)
                && self.pending.last().is_some_and(|(last, _)| last.kind == token.kind);
            if !goes_on {
                self.push(token, self.operands.len() - 1)?;
            }
            self.lexer.advance();
            return Ok(true);
        }
        self.reduce(0);
        match self.pending.last() {
            Some(&(open, _)) if token.kind == Kind::End => {
                Err(self.lexer.error_at(open, "this bracket is never closed; add a `)`"))
            }
            Some(_) => Err(self.lexer.unexpected("a connective or `)`")),
            None if self.lexer.accept(Kind::Semicolon)
                || token.starts_line
                || token.kind == Kind::End =>
            {
                Ok(self.lexer.token.kind != Kind::End)
            }
            None => Err(self.lexer.unexpected("a connective or the end")),
        }
    }
}
