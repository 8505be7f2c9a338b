//! Breaking the symmetry of interchangeable constants (Déharbe, Fontaine, Merz and Woltzenlogel
//! Paleo, 2011).
//!
//! If the assertions stay the same under every permutation of some constants, and say that a term
//! equals one of them, it may as well be one that is already in use or the first that is not.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use satderby_core::smt::{Op, Sort, TermId, Terms};

use crate::constant::is_constant;

/// How many sets of constants are tested, and how many terms of one are considered.
const MAX_SETS: usize = 3;
const MAX_MEMBERS: usize = 5000;
/// The clauses of each term name all before it, and the late ones seldom bite.
const MAX_RESTRICTED: usize = 100;
/// Flattening shared junctions can take quadratic time, so a test is dropped past this many steps.
const MAX_WORK: usize = 5_000_000;

/// The sides of an equality, and whether it is meant as it stands or negated.
pub(crate) type Equation = ([TermId; 2], bool);

/// What some assertions say of finite domains.
#[derive(Default)]
pub(crate) struct Symmetry {
    /// The constants of all domains.
    pub(crate) elements: Vec<TermId>,
    /// Clauses that some model meets if there is any.
    pub(crate) restrictions: Vec<Vec<Equation>>,
}

impl Symmetry {
    pub(crate) fn of(terms: &Terms, assertions: &[TermId]) -> Self {
        if terms.sorts.is_empty() {
            return Self::default();
        }
        let conjuncts = operands(terms, &Op::And, assertions);
        let mut sets: Vec<(Vec<TermId>, Vec<TermId>)> =
            domains(terms, &conjuncts).into_iter().collect();
        sets.sort_by_key(|(constants, _)| Reverse(constants.len()));
        let symmetric = sets
            .iter()
            .take(MAX_SETS)
            .find(|(constants, _)| is_symmetric(terms, &conjuncts, constants));
        Self {
            restrictions: symmetric.map_or(Vec::new(), |(constants, members)| {
                restrict(terms, &conjuncts, constants, members)
            }),
            elements: sets.into_iter().flat_map(|(constants, _)| constants).collect(),
        }
    }
}

/// The operands of a conjunction or disjunction, and of those of the same kind in it.
fn operands(terms: &Terms, op: &Op, roots: &[TermId]) -> Vec<TermId> {
    let mut seen = FxHashSet::default();
    let (mut operands, mut open) = (Vec::new(), roots.to_vec());
    while let Some(id) = open.pop() {
        match terms.get(id) {
            _ if !seen.insert(id) => {}
            term if term.op == *op => open.extend(&term.args),
            _ => operands.push(id),
        }
    }
    operands.reverse();
    operands
}

/// For each set of constants, the terms that a conjunct says equal one of them.
fn domains(terms: &Terms, conjuncts: &[TermId]) -> BTreeMap<Vec<TermId>, Vec<TermId>> {
    let is_element =
        |id: TermId| is_constant(terms, id) && matches!(terms.get(id).sort, Sort::Named(_));
    let mut domains: BTreeMap<Vec<TermId>, Vec<TermId>> = BTreeMap::new();
    for &conjunct in conjuncts.iter().filter(|&&id| terms.get(id).op == Op::Or) {
        let cases = operands(terms, &Op::Or, &[conjunct]);
        for &member in cases.first().map_or(&[][..], |&first| &terms.get(first).args) {
            let other_side = |&case: &TermId| match (&terms.get(case).op, &terms.get(case).args[..])
            {
                (Op::Equal, &[a, b]) if (a == member) != (b == member) => {
                    Some(if a == member { b } else { a }).filter(|&id| is_element(id))
                }
                _ => None,
            };
            if let Some(constants) = cases
                .iter()
                .map(other_side)
                .collect::<Option<BTreeSet<TermId>>>()
                .filter(|set| set.len() > 1)
            {
                domains.entry(constants.into_iter().collect()).or_default().push(member);
            }
        }
    }
    domains
}

/// A swap and a rotation generate all permutations, so it is enough to test those two.
fn is_symmetric(terms: &Terms, conjuncts: &[TermId], constants: &[TermId]) -> bool {
    // The operands, up to associativity, of each term that is more than a piece of a longer junction.
    let mut flat: BTreeMap<TermId, Vec<TermId>> = BTreeMap::new();
    let (mut open, mut work) = (conjuncts.to_vec(), 0);
    while let Some(id) = open.pop().filter(|_| work < MAX_WORK) {
        flat.entry(id).or_insert_with(|| {
            let term = terms.get(id);
            let args = if matches!(term.op, Op::And | Op::Or) {
                operands(terms, &term.op, &term.args)
            } else {
                term.args.to_vec()
            };
            open.extend(&args);
            work += args.len();
            args
        });
    }
    // Numbers terms so that equal numbers mean equal up to the order of commutative operands.
    let mut numbers: FxHashMap<(&Op, Vec<usize>), usize> = FxHashMap::default();
    let mut fingerprint = |images: &[TermId]| {
        let mut of = vec![0; terms.ids().len()];
        for (&id, args) in &flat {
            let op =
                &terms.get(constants.binary_search(&id).map_or(id, |position| images[position])).op;
            let mut args: Vec<usize> = args.iter().map(|arg| of[arg.index()]).collect();
            if matches!(op, Op::And | Op::Or | Op::Equal) {
                args.sort_unstable();
                args.dedup();
            }
            let next = numbers.len();
            of[id.index()] = *numbers.entry((op, args)).or_insert(next);
        }
        conjuncts.iter().map(|conjunct| of[conjunct.index()]).collect::<BTreeSet<usize>>()
    };
    let (mut swapped, mut rotated) = (constants.to_vec(), constants.to_vec());
    swapped.swap(0, 1);
    rotated.rotate_left(1);
    let plain = fingerprint(constants);
    work < MAX_WORK && fingerprint(&swapped) == plain && fingerprint(&rotated) == plain
}

/// The least-number rule (Zhang and Zhang, 1995). Members take their values in turn, and the first
/// constant that is neither a value nor an argument so far is as good as any later one.
fn restrict(
    terms: &Terms,
    conjuncts: &[TermId],
    constants: &[TermId],
    members: &[TermId],
) -> Vec<Vec<Equation>> {
    let mut occurrences: FxHashMap<TermId, usize> = FxHashMap::default();
    for arg in terms.subterms(conjuncts).into_iter().flat_map(|id| &terms.get(id).args) {
        *occurrences.entry(*arg).or_default() += 1;
    }
    // How many constants come up to the last that it has inside.
    let reach = |member: TermId| {
        let inner = terms
            .subterms(&[member])
            .into_iter()
            .filter_map(|id| constants.binary_search(&id).ok());
        inner.max().map_or(0, |last| last + 1)
    };
    let mut members: Vec<(usize, TermId)> =
        members.iter().take(MAX_MEMBERS).map(|&it| (reach(it), it)).collect();
    members.sort_by_key(|&(reach, member)| (reach, Reverse(occurrences[&member]), member));
    members.dedup();
    members.truncate(MAX_RESTRICTED);
    let differ = |&conjunct: &TermId| match (&terms.get(conjunct).op, &terms.get(conjunct).args[..])
    {
        (Op::Not, &[inner]) if terms.get(inner).op == Op::Equal => {
            let sides = &terms.get(inner).args;
            sides[0] != sides[1] && sides.iter().all(|side| constants.contains(side))
        }
        _ => false,
    };
    // By the symmetry, if two of them differ then all do.
    let are_distinct = conjuncts.iter().any(differ);
    let (mut clauses, mut in_use) = (Vec::new(), 0);
    for (turn, &(reach, member)) in members.iter().enumerate() {
        in_use = in_use.max(reach) + 1;
        if in_use < constants.len() {
            clauses.push(constants[..in_use].iter().map(|&it| ([member, it], true)).collect());
        }
        for value in (reach + 1..in_use.min(constants.len())).filter(|_| are_distinct) {
            let earlier = members[..turn].iter().map(|&(_, it)| ([it, constants[value - 1]], true));
            clauses.push(earlier.chain([([member, constants[value]], false)]).collect());
        }
    }
    clauses
}

#[cfg(test)]
mod tests {
    use satderby_core::Answer;

    use super::*;
    use crate::testing::{query, solved};

    /// That `pigeons` different things are each one of seven holes, which may be said to differ.
    fn pigeonhole(pigeons: usize, are_distinct: bool) -> String {
        let names = |stem: char, count| (0..count).map(move |n| format!("{stem}{n} "));
        let mut commands = "(declare-sort U 0)".to_owned();
        commands.extend(
            names('h', 7)
                .chain(names('g', pigeons))
                .map(|name| format!("(declare-const {name} U)")),
        );
        for pigeon in names('g', pigeons) {
            let cases: String = names('h', 7).map(|hole| format!("(= {pigeon} {hole})")).collect();
            commands += &format!("(assert (or {cases}))");
        }
        let groups = [('g', pigeons)].into_iter().chain(are_distinct.then_some(('h', 7)));
        commands.extend(groups.map(|(stem, count)| {
            format!("(assert (distinct {}))", names(stem, count).collect::<String>())
        }));
        commands
    }

    #[test]
    fn breaking_keeps_a_model_and_spares_the_search() {
        for are_distinct in [false, true] {
            assert_eq!(solved(&query(&pigeonhole(7, are_distinct)), &[]).0, Answer::Sat);
        }
        let crowded = query(&pigeonhole(8, true));
        let [on, off] =
            [&[][..], &["symmetry"]].map(|off| solved(&crowded, off).1.stats().conflicts);
        assert!(on < 10 && off > 1000, "{on} and {off}");
    }

    #[test]
    fn only_the_first_members_are_restricted() {
        let restrictions = |pigeons| {
            let commands = pigeonhole(pigeons, true).replace("(distinct g0 ", "(= g0 ");
            let query = query(&commands);
            assert_eq!(solved(&query, &[]).0, Answer::Sat);
            Symmetry::of(&query.terms, &query.assertions).restrictions.len()
        };
        let counts = [MAX_RESTRICTED - 1, MAX_RESTRICTED, MAX_MEMBERS + 1].map(restrictions);
        assert!(counts[0] < counts[1] && counts[1] == counts[2], "{counts:?}");
    }

    #[test]
    fn only_the_largest_sets_are_tested() {
        for others in [MAX_SETS - 1, MAX_SETS] {
            let mut commands = pigeonhole(3, true);
            for set in 0..others {
                let names = (0..9).map(|n| format!("e{set}_{n}"));
                commands.extend(names.clone().map(|name| format!("(declare-const {name} U)")));
                let cases: String = names.skip(1).map(|it| format!("(= e{set}_0 {it})")).collect();
                commands += &format!("(assert (or {cases})) (assert (distinct e{set}_0 e{set}_1))");
            }
            let query = query(&commands);
            let symmetry = Symmetry::of(&query.terms, &query.assertions);
            assert_eq!(symmetry.restrictions.is_empty(), others == MAX_SETS);
        }
    }

    #[test]
    fn a_test_that_takes_too_long_finds_no_symmetry() {
        const WIDTH: usize = 5000;
        let shared: String = (0..WIDTH).map(|n| format!("(< x {n})")).collect();
        for (uses, is_found) in [(10, true), (MAX_WORK / WIDTH + 1, false)] {
            let clauses: String = (0..uses).map(|n| format!("(or wide (< y {n}))")).collect();
            let more = format!("(assert (let ((wide (or {shared}))) (and {clauses})))");
            let query = query(&(pigeonhole(3, true) + &more));
            let symmetry = Symmetry::of(&query.terms, &query.assertions);
            assert_eq!(!symmetry.restrictions.is_empty(), is_found);
        }
    }

    #[test]
    fn one_assertion_about_one_constant_ends_the_symmetry() {
        let query = query(&(pigeonhole(3, true) + "(assert (distinct g0 h0))"));
        let symmetry = Symmetry::of(&query.terms, &query.assertions);
        assert!(symmetry.restrictions.is_empty() && symmetry.elements.len() == 7);
    }
}
