//! The lexicographic path order, and finding a precedence under which it orients given rules.

use std::collections::HashMap;

use satderby_core::fol::{Signature, Symbol, Term};
use satderby_core::{Context, Formula, Node, NodeId, Outcome, Var};
use satderby_logic::{Encoding, tseitin};

use crate::Equation;

/// The most symbols among which a precedence is searched for.
pub const MAX_ORDERED_SYMBOLS: usize = 100;
const MAX_SEARCH_TICKS: u64 = 2_000_000_000;
const MAX_SEARCH_SIZE: usize = 2_000_000;

/// A total order of the symbols, and the path order that it gives on terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Precedence {
    /// By symbol; higher is greater.
    ranks: Vec<usize>,
}

impl Precedence {
    /// `greatest` from the top, and then the rest: unary symbols, others by falling arity. That
    /// choice pushes inverses inwards, as the usual complete systems do.
    pub fn new(signature: &Signature, greatest: &[Symbol]) -> Self {
        let mut symbols: Vec<Symbol> = signature.symbols().collect();
        let listed = |symbol| greatest.iter().rev().position(|&other| other == symbol);
        symbols.sort_by_key(|&symbol| {
            (listed(symbol), signature.arity(symbol) == 1, signature.arity(symbol), symbol)
        });
        let mut ranks = vec![0; symbols.len() + 1];
        for (rank, symbol) in (1..).zip(symbols) {
            ranks[symbol as usize] = rank;
        }
        Self { ranks }
    }

    /// The symbols, greatest first.
    pub fn symbols(&self) -> Vec<Symbol> {
        let mut symbols: Vec<Symbol> = (1..self.ranks.len() as Symbol).collect();
        symbols.sort_by_key(|&symbol| std::cmp::Reverse(self.ranks[symbol as usize]));
        symbols
    }

    /// Whether `s` is greater than `t`; in polynomial time (Löchner, 2006).
    pub fn is_greater(&self, s: &Term, t: &Term) -> bool {
        let dominates =
            |smaller: &[Term]| smaller.iter().all(|argument| self.is_greater(s, argument));
        let reaches = |larger: &[Term]| {
            larger.iter().any(|argument| argument == t || self.is_greater(argument, t))
        };
        match (s, t) {
            (Term::Var(_), _) => false,
            (_, Term::Var(variable)) => s.variables().contains(variable),
            (Term::App(f, ss), Term::App(g, ts)) if f == g => {
                match ss.iter().zip(&**ts).position(|(a, b)| a != b) {
                    Some(first) if self.is_greater(&ss[first], &ts[first]) => {
                        dominates(&ts[first + 1..])
                    }
                    Some(first) => reaches(&ss[first + 1..]),
                    None => false,
                }
            }
            (Term::App(f, _), Term::App(g, ts))
                if self.ranks[*f as usize] > self.ranks[*g as usize] =>
            {
                dominates(ts)
            }
            (Term::App(_, ss), _) => reaches(ss),
        }
    }

    /// A precedence that orients all `rules`, found as a SAT problem; `Ok(None)` if there is none.
    /// The error says which limit was met.
    pub fn find(signature: &Signature, rules: &[Equation]) -> Result<Option<Self>, String> {
        let usual = Self::new(signature, &[]);
        if rules.iter().all(|[left, right]| usual.is_greater(left, right)) {
            return Ok(Some(usual));
        }
        let size: usize = rules.iter().map(|[left, right]| left.size() * right.size()).sum();
        if signature.symbols().len() > MAX_ORDERED_SYMBOLS || size > MAX_SEARCH_SIZE {
            return Err(format!(
                "the rules have over {MAX_ORDERED_SYMBOLS} symbols or are too long to search for a precedence; give one"
            ));
        }
        let mut conditions = Conditions { formula: Formula::default(), known: HashMap::new() };
        let mut demands: Vec<NodeId> =
            rules.iter().map(|[left, right]| conditions.greater(left, right)).collect();
        for (f, g, h) in signature
            .symbols()
            .flat_map(|f| (1..f).flat_map(move |g| (1..g).map(move |h| (f, g, h))))
        {
            for cycle in [[(f, g), (g, h), (h, f)], [(g, f), (h, g), (f, h)]] {
                let some_link_fails =
                    cycle.map(|(a, b)| conditions.formula.add_literal(!above(a, b)));
                demands.push(conditions.formula.add_junction(false, some_link_fails.into()));
            }
        }
        conditions.formula.add_junction(true, demands);
        let engine = satderby_cdcl::ENGINE
            .start(&tseitin(&conditions.formula, Encoding::Polarity).into(), Context::new(0));
        match engine.expect("cdcl takes any CNF").run(MAX_SEARCH_TICKS) {
            Outcome::Sat(model) => {
                let beaten = |f: Symbol| {
                    signature.symbols().filter(|&g| g != f && model.is_true(above(f, g))).count()
                };
                let mut symbols: Vec<Symbol> = signature.symbols().collect();
                symbols.sort_by_key(|&symbol| std::cmp::Reverse(beaten(symbol)));
                Ok(Some(Self::new(signature, &symbols)))
            }
            Outcome::Unsat => Ok(None),
            _ => Err("the search for a precedence takes too long; give one".to_owned()),
        }
    }
}

/// The literal that says that `f` is above `g`.
fn above(f: Symbol, g: Symbol) -> satderby_core::Lit {
    let (low, high) = (f.min(g) as usize, f.max(g) as usize);
    Var::new(high * (high - 1) / 2 + low).lit(f > g)
}

/// The definition of the order, as formulas over the precedence.
struct Conditions<'a> {
    formula: Formula,
    known: HashMap<[&'a Term; 2], NodeId>,
}

impl<'a> Conditions<'a> {
    fn greater(&mut self, s: &'a Term, t: &'a Term) -> NodeId {
        if let Some(&node) = self.known.get(&[s, t]) {
            return node;
        }
        let mut ways: Vec<NodeId> = Vec::new();
        for argument in s.arguments() {
            ways.push(if argument == t {
                self.formula.add(Node::Constant(true))
            } else {
                self.greater(argument, t)
            });
        }
        if let (Some(f), Some(g)) = (s.symbol(), t.symbol()) {
            let mut needs: Vec<NodeId> =
                t.arguments().iter().map(|argument| self.greater(s, argument)).collect();
            needs.push(match s.arguments().iter().zip(t.arguments()).find(|(a, b)| a != b) {
                _ if f != g => self.formula.add_literal(above(f, g)),
                Some((a, b)) => self.greater(a, b),
                None => self.formula.add(Node::Constant(false)),
            });
            ways.push(self.formula.add_junction(true, needs));
        }
        let node = self.formula.add_junction(false, ways);
        *self.known.entry([s, t]).or_insert(node)
    }
}
