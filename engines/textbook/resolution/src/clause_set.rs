//! A set of sorted clauses with occurrence lists, resolution and subsumption.

use satderby_core::{Context, Lit, Observer, Proof, Stats, Var, normalize};

pub(crate) type ClauseId = u32;

/// The bytes charged for a clause and for each of its literals, counting spare capacity.
const CLAUSE_BYTES: usize = 96;
const LITERAL_BYTES: usize = 16;

struct Entry {
    lits: Box<[Lit]>,
    /// One bit per literal, modulo 64: a subset's signature is a subset.
    signature: u64,
}

pub(crate) struct ClauseSet {
    /// `None` once removed. Ids are never reused, so lists may keep stale ones.
    entries: Vec<Option<Entry>>,
    occurrences: Vec<Vec<ClauseId>>,
    /// Each clause under just one of its literals, which is enough to find subsuming clauses.
    anchored: Vec<Vec<ClauseId>>,
    counts: Vec<u32>,
    subsumption: bool,
    bytes: usize,
    budget: usize,
    pub(crate) proof: Proof,
    pub(crate) observer: Observer,
    pub(crate) stats: Stats,
}

fn signature(clause: &[Lit]) -> u64 {
    clause.iter().fold(0, |bits, lit| bits | 1 << (lit.code() % 64))
}

fn is_subset(small: &[Lit], large: &[Lit]) -> bool {
    let mut rest = large.iter();
    small.iter().all(|lit| rest.find(|&other| other >= lit) == Some(lit))
}

impl ClauseSet {
    pub(crate) fn new(variables: usize, subsumption: bool, context: Context) -> Self {
        Self {
            entries: Vec::new(),
            occurrences: vec![Vec::new(); 2 * variables],
            anchored: vec![Vec::new(); 2 * variables],
            counts: vec![0; 2 * variables],
            subsumption,
            bytes: 0,
            budget: context.memory,
            proof: context.proof,
            observer: context.observer,
            stats: Stats::default(),
        }
    }

    /// Whether the set and `extra` bytes outgrow the memory budget.
    pub(crate) fn is_over_budget(&self, extra: usize) -> bool {
        self.bytes + extra > self.budget || self.entries.len() >= ClauseId::MAX as usize
    }

    /// What it costs to keep `clause`.
    pub(crate) fn bytes_of(clause: &[Lit]) -> usize {
        CLAUSE_BYTES + LITERAL_BYTES * clause.len()
    }

    pub(crate) fn get(&self, id: ClauseId) -> Option<&[Lit]> {
        self.entries[id as usize].as_ref().map(|entry| &*entry.lits)
    }

    pub(crate) fn count(&self, lit: Lit) -> u64 {
        u64::from(self.counts[lit.index()])
    }

    /// The clauses that contain `lit`.
    pub(crate) fn containing(&mut self, lit: Lit) -> Vec<ClauseId> {
        let list = &mut self.occurrences[lit.index()];
        self.stats.ticks += list.len() as u64;
        list.retain(|&id| self.entries[id as usize].is_some());
        list.clone()
    }

    /// Whether a member makes the sorted `clause` redundant; without subsumption, only a copy does.
    pub(crate) fn subsumes(&mut self, clause: &[Lit]) -> bool {
        let outside = !signature(clause);
        clause.iter().flat_map(|lit| &self.anchored[lit.index()]).any(|&id| {
            self.stats.ticks += 1;
            self.entries[id as usize].as_ref().is_some_and(|entry| {
                entry.signature & outside == 0
                    && (self.subsumption || entry.lits.len() == clause.len())
                    && is_subset(&entry.lits, clause)
            })
        })
    }

    /// Adds a sorted, non-empty clause that the proof already has, and removes those it subsumes.
    pub(crate) fn insert(&mut self, clause: &[Lit]) -> ClauseId {
        let signature = signature(clause);
        let rarest = *clause.iter().min_by_key(|&&lit| self.count(lit)).expect("not empty");
        if self.subsumption {
            for id in self.containing(rarest) {
                let entry = self.entries[id as usize].as_ref().expect("a member");
                if signature & !entry.signature == 0 && is_subset(clause, &entry.lits) {
                    self.remove(id);
                }
            }
        }
        let id = self.entries.len() as ClauseId;
        for lit in clause {
            self.occurrences[lit.index()].push(id);
            self.counts[lit.index()] += 1;
        }
        let anchored = &mut self.anchored[rarest.index()];
        if anchored.len() == anchored.capacity() {
            anchored.retain(|&id| self.entries[id as usize].is_some());
        }
        anchored.push(id);
        self.bytes += Self::bytes_of(clause);
        self.stats.ticks += 8 + 2 * clause.len() as u64;
        self.entries.push(Some(Entry { lits: clause.into(), signature }));
        id
    }

    pub(crate) fn remove(&mut self, id: ClauseId) {
        let clause = self.take(id);
        self.proof.delete(&clause);
    }

    /// Removes a member but leaves it in the proof.
    pub(crate) fn take(&mut self, id: ClauseId) -> Box<[Lit]> {
        let clause = self.entries[id as usize].take().expect("a member").lits;
        for lit in clause.iter() {
            self.counts[lit.index()] -= 1;
        }
        self.stats.ticks += 4 + clause.len() as u64;
        clause
    }

    /// The resolvent of two clauses on `pivot`, unless it is a tautology.
    pub(crate) fn resolve(&mut self, a: &[Lit], b: &[Lit], pivot: Var) -> Option<Vec<Lit>> {
        self.stats.ticks += 8 + (a.len() + b.len()) as u64;
        let merged: Vec<Lit> = a.iter().chain(b).copied().filter(|l| l.var() != pivot).collect();
        let mut resolvent = Vec::new();
        normalize(&merged, &mut resolvent).then(|| {
            self.stats.propagations += 1;
            resolvent
        })
    }
}
