//! A fingerprint index (Schulz, 2012), which finds the terms that may unify with a term or be
//! instances of it.

use rustc_hash::FxHashMap;

use super::terms::{Bank, Id};

// What a term has at a position, if no symbol. Symbols are counted from `FIRST_SYMBOL`.
const BELOW_VARIABLE: u32 = 0;
const VARIABLE: u32 = 1;
const NOTHING: u32 = 2;
const FIRST_SYMBOL: u32 = 3;

/// What a node takes, and a bucket apart from the room for its first entries.
const NODE_BYTES: usize = 90;
const BUCKET_BYTES: usize = 100;

const LEN: usize = 9;
const POSITIONS: [&[usize]; LEN] =
    [&[], &[0], &[1], &[2], &[0, 0], &[0, 1], &[1, 0], &[1, 1], &[3]];
/// Where each of those goes when two arguments change places.
const SWAPPED: [usize; LEN] = [0, 2, 1, 3, 6, 7, 4, 5, 8];
/// Under a unary symbol most of those would be empty.
const UNARY_POSITIONS: [&[usize]; LEN] =
    [&[], &[0], &[0, 0], &[0, 1], &[0, 0, 0], &[0, 0, 1], &[0, 1, 0], &[0, 1, 1], &[0, 2]];

fn fingerprint(bank: &Bank, term: Id) -> [u32; LEN] {
    let is_unary = !term.is_variable() && bank.arity(term) == 1;
    (if is_unary { UNARY_POSITIONS } else { POSITIONS }).map(|position| {
        let mut term = term;
        for &place in position {
            if term.is_variable() {
                return BELOW_VARIABLE;
            } else if place >= bank.arity(term) {
                return NOTHING;
            }
            term = bank.argument(term, place);
        }
        if term.is_variable() { VARIABLE } else { FIRST_SYMBOL + bank.symbol(term) }
    })
}

/// How the terms that are looked for relate to the query.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Relation {
    Unifiable,
    Instance,
}

pub(super) struct FingerprintIndex<E> {
    /// A trie. A node lists features and children by rising feature; a leaf lists buckets.
    nodes: Vec<Vec<(u32, u32)>>,
    /// Each term with its entries.
    buckets: Vec<(Id, Vec<E>)>,
    by_term: FxHashMap<Id, u32>,
    entries: usize,
}

impl<E> Default for FingerprintIndex<E> {
    fn default() -> Self {
        let (buckets, by_term) = Default::default();
        Self { nodes: vec![Vec::new()], buckets, by_term, entries: 0 }
    }
}

impl<E: Copy + PartialEq> FingerprintIndex<E> {
    pub(super) fn bytes(&self) -> usize {
        let bucket = BUCKET_BYTES + 4 * size_of::<E>();
        NODE_BYTES * self.nodes.len() + bucket * self.buckets.len() + size_of::<E>() * self.entries
    }

    /// An entry that repeats the term's last is left out.
    pub(super) fn insert(&mut self, bank: &mut Bank, term: Id, entry: E) {
        bank.work += 12;
        let bucket = match self.by_term.get(&term) {
            Some(&bucket) => bucket,
            None => self.add_bucket(bank, term),
        };
        let entries = &mut self.buckets[bucket as usize].1;
        if entries.last() != Some(&entry) {
            entries.push(entry);
            self.entries += 1;
        }
    }

    fn add_bucket(&mut self, bank: &mut Bank, term: Id) -> u32 {
        let (bucket, mut node) = (self.buckets.len() as u32, 0);
        for feature in fingerprint(bank, term) {
            let (child, edges) = (self.nodes.len(), &mut self.nodes[node]);
            node = match edges.binary_search_by_key(&feature, |edge| edge.0) {
                Ok(place) => edges[place].1 as usize,
                Err(place) => {
                    edges.insert(place, (feature, child as u32));
                    self.nodes.push(Vec::new());
                    child
                }
            };
        }
        self.nodes[node].push((0, bucket));
        self.buckets.push((term, Vec::new()));
        self.by_term.insert(term, bucket);
        bank.work += 120;
        bucket
    }

    /// The buckets whose terms may stand in `relation` to `term`.
    pub(super) fn find(&self, bank: &mut Bank, term: Id, relation: Relation) -> Vec<u32> {
        let mut found = Vec::new();
        let steps = self.visit(0, &fingerprint(bank, term), relation, &mut found);
        bank.work += 25 + 4 * steps + found.len();
        found
    }

    /// The buckets whose atoms may be instances of `atom`, with an equation read in both directions.
    pub(super) fn instances_of_atom(&self, bank: &mut Bank, atom: Id) -> Vec<u32> {
        let mut found = self.find(bank, atom, Relation::Instance);
        if bank.sides(atom).is_some() {
            let straight = fingerprint(bank, atom);
            let swapped = SWAPPED.map(|place| straight[place]);
            bank.work += 4 * self.visit(0, &swapped, Relation::Instance, &mut found);
        }
        found
    }

    pub(super) fn bucket(&self, bucket: u32) -> (Id, &[E]) {
        let (term, entries) = &self.buckets[bucket as usize];
        (*term, entries)
    }

    /// Returns the number of nodes visited.
    fn visit(&self, node: u32, query: &[u32], relation: Relation, found: &mut Vec<u32>) -> usize {
        let edges = &self.nodes[node as usize];
        let [feature, rest @ ..] = query else {
            found.extend(edges.iter().map(|edge| edge.1));
            return 1;
        };
        let unifies = relation == Relation::Unifiable;
        let fits = |other: u32| match (*feature, other) {
            (BELOW_VARIABLE, _) => true,
            (_, BELOW_VARIABLE) => unifies,
            (NOTHING, _) | (_, NOTHING) => *feature == other,
            (VARIABLE, _) => true,
            (_, VARIABLE) => unifies,
            _ => *feature == other,
        };
        let (scanned, own) = if *feature <= VARIABLE {
            (&edges[..], None)
        } else {
            let open = edges.iter().take_while(|edge| edge.0 <= VARIABLE).count();
            (&edges[..open], edges.binary_search_by_key(feature, |edge| edge.0).ok())
        };
        let children = scanned.iter().filter(|edge| fits(edge.0)).chain(own.map(|at| &edges[at]));
        1 + children.map(|edge| self.visit(edge.1, rest, relation, found)).sum::<usize>()
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Rng;

    use super::super::testing::{bank, term};
    use super::super::unify::{Matcher, Unifier};
    use super::*;

    #[test]
    fn no_unifiable_term_and_no_instance_is_missed() {
        let (bank, rng, mut index) = (&mut bank(), &mut Rng::new(1), FingerprintIndex::default());
        let terms: Vec<Id> = (0..200).map(|_| term(bank, rng, 4, 3)).collect();
        terms.iter().for_each(|&term| index.insert(bank, term, ()));
        let (mut unifier, mut left_out) = (Unifier::default(), 0);
        for &query in &terms {
            let [unifiable, instances] =
                [Relation::Unifiable, Relation::Instance].map(|relation| {
                    let found = index.find(bank, query, relation);
                    found.iter().map(|&bucket| index.bucket(bucket).0).collect::<Vec<_>>()
                });
            for &term in &terms {
                unifier.reset(3);
                assert!(unifiable.contains(&term) || !unifier.unify(bank, (query, 0), (term, 1)));
                assert!(
                    instances.contains(&term) || !Matcher::default().matches(bank, query, term)
                );
                left_out += usize::from(!unifiable.contains(&term));
            }
        }
        assert!(left_out > 10_000);
    }
}
