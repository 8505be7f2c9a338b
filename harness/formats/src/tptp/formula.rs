//! Reading one formula.

use satderby_core::fol::{EQUALITY, Formula, MAX_DEPTH, Signature, Term};

use super::lexer::{Lexer, unquoted};
use super::{Refusal, numeral};
use crate::Diagnostic;

/// `$distinct` becomes a disequation for each pair of its terms.
const MAX_DISTINCT: usize = 1000;

pub(super) struct Parser<'a> {
    signature: &'a mut Signature,
    depth: usize,
    /// The variables of the enclosing quantifiers.
    bound: Vec<u32>,
    /// The other variables, each with the offset of its first free occurrence.
    pub(super) free: Vec<(u32, usize)>,
    /// Whether the formula has been refused for its size.
    pub(super) is_over_limit: bool,
}

impl<'a> Parser<'a> {
    pub(super) fn new(signature: &'a mut Signature) -> Self {
        Self { signature, depth: 0, bound: Vec::new(), free: Vec::new(), is_over_limit: false }
    }

    fn over_limit(&mut self, diagnostic: Diagnostic) -> Refusal {
        self.is_over_limit = true;
        Refusal::input(diagnostic)
    }

    fn descend(&mut self, lexer: &Lexer<'_>) -> Result<(), Refusal> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            Err(self.over_limit(
                lexer.error(format!("this nests over {MAX_DEPTH} deep; name its parts")),
            ))
        } else {
            Ok(())
        }
    }

    pub(super) fn formula(&mut self, lexer: &mut Lexer<'_>) -> Result<Formula, Refusal> {
        let first = self.unit(lexer)?;
        if let sign @ ("&" | "|") = lexer.token {
            let mut operands = vec![first];
            while lexer.accept(sign)? {
                operands.push(self.unit(lexer)?);
            }
            return Ok(Formula::Junction(sign == "&", operands));
        }
        let connect: fn([Formula; 2]) -> Formula = match lexer.token {
            "=>" => |pair| Formula::Implies(pair.into()),
            "<=" => |[a, b]| Formula::Implies([b, a].into()),
            "<=>" => |pair| Formula::Iff(pair.into()),
            "<~>" => |pair| !Formula::Iff(pair.into()),
            "~|" => |pair| !Formula::Junction(false, pair.into()),
            "~&" => |pair| !Formula::Junction(true, pair.into()),
            _ => return Ok(first),
        };
        lexer.advance()?;
        Ok(connect([first, self.unit(lexer)?]))
    }

    fn unit(&mut self, lexer: &mut Lexer<'_>) -> Result<Formula, Refusal> {
        let outer = self.depth;
        self.descend(lexer)?;
        let formula = match lexer.token {
            "$true" | "$false" => Formula::Constant(lexer.advance()? == "$true"),
            "$distinct" => self.distinct(lexer)?,
            "~" => {
                lexer.advance()?;
                !self.unit(lexer)?
            }
            "!" | "?" => self.quantified(lexer)?,
            "(" => {
                lexer.advance()?;
                let inner = self.formula(lexer)?;
                lexer.expect(")").map(|()| inner)?
            }
            _ => self.atom(lexer)?,
        };
        self.depth = outer;
        Ok(formula)
    }

    fn quantified(&mut self, lexer: &mut Lexer<'_>) -> Result<Formula, Refusal> {
        let (is_universal, mut variables) = (lexer.advance()? == "!", Vec::new());
        lexer.expect("[")?;
        while variables.is_empty() || lexer.accept(",")? {
            self.descend(lexer)?;
            variables.push(self.variable(lexer)?.ok_or_else(|| lexer.unexpected("a variable"))?);
        }
        lexer.expect("]")?;
        lexer.expect(":")?;
        self.bound.extend(&variables);
        let body = self.unit(lexer)?;
        self.bound.truncate(self.bound.len() - variables.len());
        Ok(variables
            .into_iter()
            .rev()
            .fold(body, |body, variable| Formula::Quantified(is_universal, variable, body.into())))
    }

    fn distinct(&mut self, lexer: &mut Lexer<'_>) -> Result<Formula, Refusal> {
        let start = lexer.offset;
        lexer.advance()?;
        lexer.expect("(")?;
        let terms = self.arguments(lexer)?;
        if terms.len() > MAX_DISTINCT {
            let message = format!(
                "`$distinct` has over {MAX_DISTINCT} terms; write constants in double quotes, which makes them distinct"
            );
            return Err(self.over_limit(lexer.error_at(start, message)));
        }
        let mut pairs = Vec::new();
        for (at, later) in terms.iter().enumerate() {
            let equation = |earlier: &Term| Term::new(EQUALITY, [earlier.clone(), later.clone()]);
            pairs.extend(terms[..at].iter().map(|earlier| !Formula::Atom(equation(earlier))));
        }
        Ok(Formula::junction(true, pairs))
    }

    fn variable(&mut self, lexer: &mut Lexer<'_>) -> Result<Option<u32>, Refusal> {
        lexer
            .token
            .starts_with(|c: char| c.is_ascii_uppercase())
            .then(|| Ok(self.signature.variable(lexer.advance()?)))
            .transpose()
    }

    fn atom(&mut self, lexer: &mut Lexer<'_>) -> Result<Formula, Refusal> {
        let left = self.term(lexer, true)?;
        if left.symbol().is_some_and(|symbol| self.signature.is_predicate(symbol)) {
            return Ok(Formula::Atom(left));
        }
        let is_equal = !lexer.accept("!=")?;
        if is_equal {
            lexer.expect("=")?;
        }
        let atom = Formula::Atom(Term::new(EQUALITY, [left, self.term(lexer, false)?]));
        Ok(if is_equal { atom } else { !atom })
    }

    /// Where it `may_be_atom`, it is one unless `=` or `!=` follows.
    fn term(&mut self, lexer: &mut Lexer<'_>, may_be_atom: bool) -> Result<Term, Refusal> {
        let (token, start) = (lexer.token, lexer.offset);
        if let Some(variable) = self.variable(lexer)? {
            return self.occurrence(variable, start, lexer);
        } else if token.starts_with('"') {
            return Ok(Term::new(self.signature.distinct_object(lexer.advance()?), []));
        } else if !token.is_empty() && numeral::length(token) == token.len() {
            let name = numeral::canonical(token).ok_or_else(|| {
                Refusal::input(lexer.error(format!(
                    "`{token:.40}` divides by 0 or has too many digits; write another number"
                )))
            })?;
            lexer.advance()?;
            return Ok(Term::new(self.signature.distinct_object(&name), []));
        } else if token.starts_with('$') || token == "'='" {
            return Err(Refusal::inappropriate(lexer.error(format!(
                "`{token:.40}` is an interpreted symbol, which is not supported; use a plain name"
            ))));
        } else if !token.starts_with(|c: char| c.is_ascii_lowercase() || c == '\'') {
            return Err(lexer.unexpected("a term or a formula").into());
        }
        let name = unquoted(lexer.advance()?);
        let arguments = if lexer.accept("(")? { self.arguments(lexer)? } else { Vec::new() };
        let is_predicate = may_be_atom && !matches!(lexer.token, "=" | "!=");
        Ok(Term::new(self.signature.symbol(&name, arguments.len(), is_predicate), arguments))
    }

    fn occurrence(
        &mut self,
        variable: u32,
        offset: usize,
        lexer: &Lexer<'_>,
    ) -> Result<Term, Refusal> {
        if !self.bound.contains(&variable) && self.free.iter().all(|free| free.0 != variable) {
            self.free.push((variable, offset));
        }
        if self.free.len() > MAX_DEPTH {
            let message = format!("the formula has over {MAX_DEPTH} variables; split it");
            return Err(self.over_limit(lexer.error(message)));
        }
        Ok(Term::Var(variable))
    }

    /// The terms after an opening bracket, and the closing one.
    fn arguments(&mut self, lexer: &mut Lexer<'_>) -> Result<Vec<Term>, Refusal> {
        let mut arguments = Vec::new();
        self.descend(lexer)?;
        while arguments.is_empty() || lexer.accept(",")? {
            arguments.push(self.term(lexer, false)?);
        }
        self.depth -= 1;
        lexer.expect(")")?;
        Ok(arguments)
    }
}
