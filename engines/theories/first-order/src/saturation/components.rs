//! The parts of a clause that share no variable.

use satderby_core::UnionFind;

use super::terms::{Bank, Id, Literal, Measure};
use super::unify::Matcher;

/// Some literals of a clause, in a form that most of their variants share.
pub(super) struct Component {
    pub(super) literals: Vec<Literal>,
    /// By its own variable: that of the clause.
    pub(super) variables: Vec<usize>,
}

/// The literals of a clause of this many variables, in groups that share none.
pub(super) fn groups(bank: &mut Bank, literals: &[Literal], variables: usize) -> Vec<Vec<Literal>> {
    let mut classes = UnionFind::new(literals.len());
    let mut homes = vec![None; variables];
    for (place, literal) in literals.iter().enumerate() {
        bank.work += 15 + bank.size(literal.atom()) as usize;
        bank.for_each_variable(literal.atom(), &mut |variable| {
            classes.join_to(*homes[variable].get_or_insert(place), place);
        });
    }
    let mut groups = vec![Vec::new(); literals.len()];
    for (place, &literal) in literals.iter().enumerate() {
        groups[classes.leader(place)].push(literal);
    }
    groups.retain(|group| !group.is_empty());
    groups
}

impl Component {
    pub(super) fn new(bank: &mut Bank, matcher: &mut Matcher, mut literals: Vec<Literal>) -> Self {
        literals.sort_by_key(|literal| {
            let atom = literal.atom();
            (
                bank.symbol(atom),
                literal.is_positive(),
                bank.size(atom),
                bank.measure(atom, Measure::Plain),
            )
        });
        let (mut occurrences, mut variables) = (Vec::new(), Vec::new());
        for literal in &literals {
            bank.for_each_variable(literal.atom(), &mut |variable| occurrences.push(variable));
        }
        matcher.undo(0);
        for variable in occurrences {
            let before = matcher.mark();
            matcher.matches(bank, Id::variable(variable), Id::variable(variables.len()));
            variables.extend((matcher.mark() > before).then_some(variable));
        }
        for literal in &mut literals {
            *literal = literal.with_atom(matcher.instance(bank, literal.atom()));
        }
        bank.work += 40;
        Self { literals, variables }
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::bank;
    use super::*;

    #[test]
    fn shared_variables_join_literals_and_variants_get_one_form() {
        let bank = &mut bank();
        let ([x, y, z, w], a) = ([0, 1, 2, 3].map(Id::variable), bank.make(1, &[]));
        let [px, py, pw, pa] = [x, y, w, a].map(|term| Literal::new(true, bank.make(3, &[term])));
        let link = Literal::new(false, bank.make(4, &[y, z]));
        let found = groups(bank, &[px, py, pa, link, pw], 4);
        assert_eq!(found, [vec![px], vec![pa], vec![py, link], vec![pw]]);
        let last = Component::new(bank, &mut Matcher::default(), vec![pw]);
        assert_eq!((last.literals, last.variables), (vec![px], vec![3]));
    }
}
