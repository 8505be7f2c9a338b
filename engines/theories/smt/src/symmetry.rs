//! Breaking the symmetry of interchangeable constants (Déharbe, Fontaine, Merz and Woltzenlogel
//! Paleo, 2011).
//!
//! If the assertions stay the same under every permutation of some constants, and say that a term
//! equals one of them, it may as well be one that is already in use or the first that is not.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use satderby_core::smt::{Op, Query, Sort, TermId, Terms};
use satderby_core::{Domain, OptionInfo, Options};

use crate::encode::{Encoder, flatten};

pub(crate) const OPTION: OptionInfo = OptionInfo::new(
    "symmetry",
    Domain::Switch,
    "on",
    "break the symmetry of interchangeable constants",
);

/// How many sets of constants are tested, and how many terms of each are considered.
const MAX_SETS: usize = 3;
const MAX_TERMS: usize = 300;
/// Flattening shared junctions can take quadratic time, so a test is dropped past this many steps.
const MAX_WORK: usize = 5_000_000;

/// The abstraction of `query`, with clauses that break a symmetry if the option is on.
pub(crate) fn encode(query: &Query, options: &Options) -> Encoder {
    let mut encoder = Encoder::new(query);
    if options.switch(OPTION.name) {
        let conjuncts = operands(&query.terms, &Op::And, &query.assertions);
        let mut sets: Vec<(Vec<TermId>, Vec<TermId>)> =
            domains(&query.terms, &conjuncts).into_iter().collect();
        sets.sort_by_key(|(constants, _)| std::cmp::Reverse(constants.len()));
        if let Some((constants, members)) = sets
            .into_iter()
            .take(MAX_SETS)
            .find(|(constants, _)| is_symmetric(&encoder, &conjuncts, constants))
        {
            restrict(&mut encoder, &constants, &members);
        }
    }
    encoder
}

fn operands(terms: &Terms, op: &Op, roots: &[TermId]) -> Vec<TermId> {
    let mut opened = FxHashSet::default();
    let mut operands = flatten(terms, op, roots, |id| opened.insert(id));
    operands.retain(|&id| terms.get(id).op != *op);
    operands
}

/// For each set of constants, the terms that a conjunct says equal one of them.
fn domains(terms: &Terms, conjuncts: &[TermId]) -> BTreeMap<Vec<TermId>, Vec<TermId>> {
    let is_constant = |id: TermId| {
        matches!((&terms.get(id).op, terms.get(id).sort), (Op::Apply(_), Sort::Named(_)))
            && terms.get(id).args.is_empty()
    };
    let mut domains: BTreeMap<Vec<TermId>, Vec<TermId>> = BTreeMap::new();
    for &conjunct in conjuncts.iter().filter(|&&id| terms.get(id).op == Op::Or) {
        let cases = operands(terms, &Op::Or, &[conjunct]);
        for &member in cases.first().map_or(&[][..], |&first| &terms.get(first).args) {
            let other_side = |&case: &TermId| match (&terms.get(case).op, &terms.get(case).args[..])
            {
                (Op::Equal, &[a, b]) if (a == member) != (b == member) => {
                    Some(if a == member { b } else { a }).filter(|&id| is_constant(id))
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
fn is_symmetric(encoder: &Encoder, conjuncts: &[TermId], constants: &[TermId]) -> bool {
    let terms = &encoder.terms;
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

fn restrict(encoder: &mut Encoder, constants: &[TermId], members: &[TermId]) {
    let terms = encoder.terms.clone();
    let mut occurrences = vec![0usize; terms.ids().len()];
    for arg in encoder.used.iter().flat_map(|&id| &terms.get(id).args) {
        occurrences[arg.index()] += 1;
    }
    let within = |&member: &TermId| {
        (
            member,
            terms
                .subterms(&[member])
                .into_iter()
                .filter(|id| constants.contains(id))
                .collect::<Vec<_>>(),
        )
    };
    let mut members: Vec<(TermId, Vec<TermId>)> =
        members.iter().take(MAX_TERMS).map(within).collect();
    let mut in_use: BTreeSet<TermId> = BTreeSet::new();
    // The best term brings the fewest new constants into use, and matters to the most atoms.
    while let Some(best) = (0..members.len()).min_by_key(|&index| {
        let (member, inner) = &members[index];
        (
            inner.iter().filter(|id| !in_use.contains(id)).count(),
            std::cmp::Reverse(occurrences[member.index()]),
        )
    }) {
        let (member, inner) = members.remove(best);
        in_use.extend(inner);
        in_use.extend(constants.iter().find(|id| !in_use.contains(id)));
        if in_use.len() == constants.len() {
            return;
        }
        let clause: Vec<_> =
            in_use.iter().map(|&constant| encoder.equal(member, constant)).collect();
        encoder.clause(clause);
    }
}
