//! Deciding a few ground clauses with equality, by propagation and case splits.

use rustc_hash::FxHashMap;

use super::terms::{Id, Terms};
use crate::congruence::Classes;

/// The most case splits in a row.
const MAX_SPLITS: usize = 1000;

/// An atom, and whether it is affirmed.
pub(super) type Lit = (Id, bool);

#[derive(Default)]
pub(super) struct Ground {
    /// The literals of all clauses, and where each ends.
    lits: Vec<Lit>,
    ends: Vec<usize>,
    /// By atom. All are `None` between decisions.
    values: Vec<Option<bool>>,
    trail: Vec<Id>,
    pub(super) work: usize,
}

/// The values so far cannot be extended to a model.
struct Conflict;

impl Ground {
    pub(super) fn add(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.lits.extend(clause);
        self.ends.push(self.lits.len());
    }

    /// Whether the clauses have no model; `None` if `work` reaches `limit` first. Forgets them.
    pub(super) fn refute(&mut self, terms: &Terms, limit: usize) -> Option<bool> {
        self.values.resize(terms.len(), None);
        let answer = self.search(terms, limit, 0);
        self.undo(0);
        self.lits.clear();
        self.ends.clear();
        answer
    }

    fn assign(&mut self, (atom, value): Lit) {
        self.values[atom as usize] = Some(value);
        self.trail.push(atom);
    }

    fn undo(&mut self, mark: usize) {
        for atom in self.trail.drain(mark..) {
            self.values[atom as usize] = None;
        }
    }

    fn search(&mut self, terms: &Terms, limit: usize, splits: usize) -> Option<bool> {
        let branch = loop {
            let before = self.trail.len();
            let Ok(branch) = self.propagate() else { return Some(true) };
            if self.work > limit || splits > MAX_SPLITS {
                return None;
            } else if self.trail.len() > before {
                continue;
            } else if self.apply_equality(terms).is_err() {
                return Some(true);
            } else if self.trail.len() == before {
                break branch;
            }
        };
        let Some((atom, sign)) = branch else { return Some(false) };
        let mark = self.trail.len();
        for value in [sign, !sign] {
            self.assign((atom, value));
            if !self.search(terms, limit, splits + 1)? {
                return Some(false);
            }
            self.undo(mark);
        }
        Some(true)
    }

    /// One pass of unit propagation. Returns a literal of a shortest clause that it left open.
    fn propagate(&mut self) -> Result<Option<Lit>, Conflict> {
        let (mut shortest, mut start): (Option<(usize, Lit)>, usize) = (None, 0);
        self.work += self.lits.len();
        for place in 0..self.ends.len() {
            let clause = &self.lits[std::mem::replace(&mut start, self.ends[place])..start];
            if clause.iter().any(|&(atom, sign)| self.values[atom as usize] == Some(sign)) {
                continue;
            }
            let mut open = clause.iter().filter(|(atom, _)| self.values[*atom as usize].is_none());
            let first = *open.next().ok_or(Conflict)?;
            match open.filter(|&&other| other != first).count() {
                0 => self.assign(first),
                more => {
                    shortest =
                        shortest.filter(|&(fewest, _)| fewest <= more).or(Some((more, first)))
                }
            }
        }
        Ok(shortest.map(|(_, lit)| lit))
    }

    /// Gives each atom the value that the laws of equality force on it.
    fn apply_equality(&mut self, terms: &Terms) -> Result<(), Conflict> {
        let atoms: Vec<Id> = self.lits.iter().map(|&(atom, _)| atom).collect();
        let true_atoms =
            self.trail.iter().filter(|&&atom| self.values[atom as usize] == Some(true));
        let equations = true_atoms.filter_map(|&atom| terms.sides(atom)).collect();
        let mut classes = Classes::new(terms, atoms.iter().copied(), equations);
        self.work += classes.work + 20 * atoms.len();
        let mut of_classes = FxHashMap::default();
        for &atom in &atoms {
            let holds = terms.sides(atom).is_some_and(|[a, b]| classes.of(a) == classes.of(b));
            for value in self.values[atom as usize].into_iter().chain(holds.then_some(true)) {
                if *of_classes.entry(classes.of(atom)).or_insert(value) != value {
                    return Err(Conflict);
                }
            }
        }
        for atom in atoms {
            if let (None, Some(&value)) =
                (self.values[atom as usize], of_classes.get(&classes.of(atom)))
            {
                self.assign((atom, value));
            }
        }
        Ok(())
    }
}
