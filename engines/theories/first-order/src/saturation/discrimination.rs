//! A perfect discrimination tree (McCune, 1992), which finds the generalisations of a term.

use super::terms::{Bank, Id};

/// Only so many symbols of a term are indexed. Keys below this number are variables.
const MAX_KEY_LEN: usize = 48;

/// What a node takes, with the room for its first edges.
const NODE_BYTES: usize = 140;

#[derive(Clone, Copy)]
struct Edge {
    key: u32,
    child: u32,
    /// That of the newest entry below.
    date: u32,
}

struct Node<E> {
    /// By rising key.
    edges: Vec<Edge>,
    entries: Vec<E>,
}

/// The subterms of a query that are still to be passed, and the values of the tree's variables.
#[derive(Default)]
struct Walk {
    open: Vec<Id>,
    values: Vec<Id>,
    since: u32,
    steps: usize,
}

pub(super) struct DiscriminationTree<E> {
    nodes: Vec<Node<E>>,
    entries: usize,
    walk: Walk,
}

impl<E> Default for DiscriminationTree<E> {
    fn default() -> Self {
        let root = Node { edges: Vec::new(), entries: Vec::new() };
        Self { nodes: vec![root], entries: 0, walk: Walk::default() }
    }
}

fn symbol_key(bank: &Bank, term: Id) -> u32 {
    MAX_KEY_LEN as u32 + bank.symbol(term)
}

impl<E: Copy> DiscriminationTree<E> {
    pub(super) fn bytes(&self) -> usize {
        NODE_BYTES * self.nodes.len() + 4 * size_of::<E>() * self.entries
    }

    /// Dates start at 1 and never fall.
    pub(super) fn insert(&mut self, bank: &mut Bank, term: Id, date: u32, entry: E) {
        let (Walk { open, values, .. }, mut node) = (&mut self.walk, 0);
        (*open, *values) = (vec![term], Vec::new());
        for _ in 0..MAX_KEY_LEN {
            let Some(term) = open.pop() else { break };
            let key = if term.is_variable() {
                values.iter().position(|&known| known == term).unwrap_or_else(|| {
                    values.push(term);
                    values.len() - 1
                }) as u32
            } else {
                open.extend(bank.arguments(term).rev());
                symbol_key(bank, term)
            };
            let child = self.nodes.len() as u32;
            let edges = &mut self.nodes[node].edges;
            let place = edges.binary_search_by_key(&key, |edge| edge.key).unwrap_or_else(|place| {
                edges.insert(place, Edge { key, child, date });
                place
            });
            edges[place].date = date;
            node = edges[place].child as usize;
            if node == self.nodes.len() {
                self.nodes.push(Node { edges: Vec::new(), entries: Vec::new() });
            }
            bank.work += 25;
        }
        self.nodes[node].entries.push(entry);
        self.entries += 1;
    }

    /// Adds to `found` the entries whose terms may match `term`. Those dated up to `since` may be
    /// left out.
    pub(super) fn generalisations(
        &mut self,
        bank: &mut Bank,
        term: Id,
        since: u32,
        found: &mut Vec<E>,
    ) {
        self.start(since).push(term);
        self.search(bank, found);
    }

    /// Likewise for an atom, with an equation read in both directions.
    pub(super) fn of_atom(&mut self, bank: &mut Bank, atom: Id, found: &mut Vec<E>) {
        self.generalisations(bank, atom, 0, found);
        let key = symbol_key(bank, atom);
        if let Some(sides) = bank.sides(atom)
            && let Some(edge) = self.nodes[0].edges.first().filter(|edge| edge.key == key).copied()
        {
            self.start(0).extend(sides);
            self.walk.visit(&self.nodes, edge.child, bank, found);
            bank.work += 4 * self.walk.steps;
        }
    }

    fn start(&mut self, since: u32) -> &mut Vec<Id> {
        (self.walk.since, self.walk.steps) = (since, 0);
        self.walk.values.clear();
        self.walk.open.clear();
        &mut self.walk.open
    }

    fn search(&mut self, bank: &mut Bank, found: &mut Vec<E>) {
        self.walk.visit(&self.nodes, 0, bank, found);
        bank.work += 4 * self.walk.steps;
    }
}

impl Walk {
    fn visit<E: Copy>(&mut self, nodes: &[Node<E>], node: u32, bank: &Bank, found: &mut Vec<E>) {
        let Node { edges, entries } = &nodes[node as usize];
        self.steps += 1;
        if edges.is_empty() {
            self.steps += entries.len() / 4;
            return found.extend_from_slice(entries);
        }
        let Some(term) = self.open.pop() else { return };
        let mut variables = 0;
        while let Some(edge) = edges.get(variables).filter(|edge| edge.key < MAX_KEY_LEN as u32) {
            variables += 1;
            match self.values.get(edge.key as usize) {
                _ if edge.date <= self.since => {}
                Some(&value) if value != term => {}
                Some(_) => self.visit(nodes, edge.child, bank, found),
                None => {
                    self.values.push(term);
                    self.visit(nodes, edge.child, bank, found);
                    self.values.pop();
                }
            }
        }
        let edges = &edges[variables..];
        if !term.is_variable()
            && let Ok(place) = edges.binary_search_by_key(&symbol_key(bank, term), |edge| edge.key)
            && edges[place].date > self.since
        {
            let len = self.open.len();
            self.open.extend(bank.arguments(term).rev());
            self.visit(nodes, edges[place].child, bank, found);
            self.open.truncate(len);
        }
        self.open.push(term);
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Rng;

    use super::super::testing::{bank, term};
    use super::super::unify::Matcher;
    use super::*;

    #[test]
    fn just_the_generalisations_of_small_terms_are_found() {
        let (bank, rng, mut tree) = (&mut bank(), &mut Rng::new(1), DiscriminationTree::default());
        let mut terms: Vec<Id> = (0..300).map(|_| term(bank, rng, 3, 3)).collect();
        terms.sort();
        terms.iter().for_each(|&term| tree.insert(bank, term, 1, term));
        for _ in 0..300 {
            let (query, mut found) = (term(bank, rng, 4, 2), Vec::new());
            tree.generalisations(bank, query, 1, &mut found);
            assert_eq!(found, []);
            tree.generalisations(bank, query, 0, &mut found);
            found.sort();
            let mut wanted = terms.clone();
            wanted.retain(|&term| Matcher::default().matches(bank, term, query));
            assert_eq!(found, wanted);
        }
    }
}
