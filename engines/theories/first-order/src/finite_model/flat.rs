//! Flat clauses, whose literals have only variables as arguments, and splitting them so that each
//! has few variables: a clause has one ground instance for each tuple of values.

use std::collections::{BTreeMap, BTreeSet};

use satderby_core::Clock;
use satderby_core::fol::{EQUALITY, Literal, Signature, Symbol, Term};

use crate::clauses::variable_count;

/// A sign, a symbol and its variables; for a function, the last is its value.
type Row = (bool, Symbol, Vec<u32>);

/// Splitting takes cubic time, so longer clauses are left whole.
const MAX_SPLIT_LEN: usize = 500;

pub(super) struct FlatClause {
    pub(super) variables: usize,
    pub(super) literals: Vec<Row>,
    /// Between variables, so grounding decides them.
    pub(super) equations: Vec<(bool, [u32; 2])>,
}

impl FlatClause {
    /// With its share of the predicates that join pieces.
    pub(super) fn bytes(&self) -> usize {
        300 + 80 * self.literals.len()
    }
}

struct Flattener<'a> {
    rows: Vec<Row>,
    /// The variable that stands for each subterm.
    names: BTreeMap<&'a Term, u32>,
    next: u32,
}

impl<'a> Flattener<'a> {
    fn arguments(&mut self, term: &'a Term) -> Vec<u32> {
        term.arguments().iter().map(|argument| self.name(argument)).collect()
    }

    /// A new variable comes with the condition that it is the term's value.
    fn name(&mut self, term: &'a Term) -> u32 {
        match (term, self.names.get(term)) {
            (Term::Var(variable), _) | (_, Some(variable)) => *variable,
            (Term::App(symbol, _), None) => {
                let row = [self.arguments(term), vec![self.next]].concat();
                self.rows.push((false, *symbol, row));
                self.next += 1;
                *self.names.entry(term).or_insert(self.next - 1)
            }
        }
    }

    fn add(&mut self, literal: &'a Literal) {
        let row = match literal.sides() {
            Some([value, term @ Term::App(symbol, _)] | [term @ Term::App(symbol, _), value]) => {
                (*symbol, [self.arguments(term), vec![self.name(value)]].concat())
            }
            _ => (
                literal.atom.symbol().expect("an atom has a predicate"),
                self.arguments(&literal.atom),
            ),
        };
        self.rows.push((literal.is_positive, row.0, row.1));
    }
}

fn variables<'a>(rows: impl IntoIterator<Item = &'a Row>) -> BTreeSet<u32> {
    rows.into_iter().flat_map(|(_, _, row)| row).copied().collect()
}

fn finish(rows: Vec<Row>) -> FlatClause {
    let used: Vec<u32> = variables(&rows).into_iter().collect();
    let mut clause =
        FlatClause { variables: used.len(), literals: Vec::new(), equations: Vec::new() };
    for (is_positive, symbol, mut row) in rows {
        for variable in row.iter_mut() {
            *variable = used.partition_point(|other| other < variable) as u32;
        }
        match row[..] {
            [a, b] if symbol == EQUALITY => clause.equations.push((is_positive, [a, b])),
            _ => clause.literals.push((is_positive, symbol, row)),
        }
    }
    clause
}

/// Flat clauses with the same models as `clause`, over new predicates that join the pieces.
pub(super) async fn flatten(
    clause: &[Literal],
    signature: &mut Signature,
    clock: &Clock,
) -> Vec<FlatClause> {
    let mut flattener =
        Flattener { rows: Vec::new(), names: BTreeMap::new(), next: variable_count(clause) };
    for literal in clause.iter() {
        flattener.add(literal);
    }
    let (mut rows, mut pieces) = (flattener.rows, Vec::new());
    clock.tick(100 * rows.len()).await;
    // The literals of a variable with few neighbours become a clause of their own.
    while rows.len() <= MAX_SPLIT_LEN {
        let all = variables(&rows);
        clock.tick(100 + all.len() * (60 + 3 * rows.len())).await;
        let around = |&variable: &u32| {
            (variables(rows.iter().filter(|(_, _, row)| row.contains(&variable))).len(), variable)
        };
        let Some((_, variable)) =
            all.iter().map(around).min().filter(|&(count, _)| count < all.len() && all.len() > 2)
        else {
            break;
        };
        let (mut piece, rest): (Vec<Row>, Vec<Row>) =
            rows.into_iter().partition(|(_, _, row)| row.contains(&variable));
        let shared: Vec<u32> = variables(&piece).intersection(&variables(&rest)).copied().collect();
        let link = signature.fresh_symbol("split", shared.len(), true);
        piece.push((true, link, shared.clone()));
        pieces.push(finish(piece));
        rows = [rest, vec![(false, link, shared)]].concat();
    }
    pieces.push(finish(rows));
    pieces
}
