//! The clauses of a formula and its proof, over densely renumbered variables.

use rustc_hash::FxHashMap;
use satderby_core::{Groups, Lit, Var};
use satderby_formats::Diagnostic;

use crate::{Checked, Obstacle};

/// A clause's offset in the database.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Clause(u32);

/// A literal that is always false. It pads short clauses, so that all have two literals to watch.
pub(super) const FALSE: Lit = Var::new(0).lit(true);

/// The words before a clause's literals: its length, its number, and the clause before it in its
/// chain of `by_content`, or itself if there is none.
const HEADER: usize = 3;
const EARLIER: usize = 2;

#[derive(Clone, Copy, Default)]
struct Flags {
    is_attached: bool,
    is_core: bool,
    /// How often the proof has the clause besides. A team of searches adds one for each member.
    copies: u16,
}

pub(super) struct Database {
    words: Vec<Lit>,
    /// By clause number, which is the one LRAT would give it.
    flags: Vec<Flags>,
    internal: FxHashMap<Var, Var>,
    external: Vec<Var>,
    /// The latest of the clauses not yet deleted, by a hash that ignores the order of literals.
    by_content: FxHashMap<u64, Clause>,
    /// The clause being stored or looked up, sorted.
    key: Vec<Lit>,
}

fn hash(sorted: &[Lit]) -> u64 {
    std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, sorted)
}

impl Database {
    pub(super) fn new(inputs: usize) -> Self {
        Self {
            words: Vec::new(),
            flags: vec![Flags::default(); inputs + 1],
            internal: FxHashMap::default(),
            external: vec![FALSE.var()],
            by_content: FxHashMap::with_capacity_and_hasher(inputs, rustc_hash::FxBuildHasher),
            key: Vec::new(),
        }
    }

    pub(super) fn variables(&self) -> usize {
        self.external.len()
    }

    pub(super) fn internal(&mut self, lit: Lit) -> Lit {
        let var = self.internal.entry(lit.var()).or_insert_with(|| {
            self.external.push(lit.var());
            Var::new(self.external.len() - 1)
        });
        var.lit(lit.is_positive())
    }

    pub(super) fn external(&self, lit: Lit) -> Lit {
        self.external[lit.var().index()].lit(lit.is_positive())
    }

    /// Sets `key` from external literals, and returns its hash.
    fn set_key(&mut self, lits: &[Lit]) -> u64 {
        let mut key = std::mem::take(&mut self.key);
        key.clear();
        key.extend(lits.iter().map(|&lit| self.internal(lit)));
        key.sort_unstable();
        key.dedup();
        while key.len() < 2 {
            key.insert(0, FALSE);
        }
        self.key = key;
        hash(&self.key)
    }

    /// Stores a clause of external literals, unless it is a tautology.
    pub(super) fn store(&mut self, lits: &[Lit], id: usize) -> Checked<Option<Clause>> {
        let hash = self.set_key(lits);
        if self.key.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Ok(None);
        }
        // A proof that is too large to store may well be right.
        let message = "the proof is over the checker's limit of 2^32 literals; check it as LRAT";
        let too_long = |_| Obstacle::Unreadable(Diagnostic::new("proof", message));
        let clause = Clause(self.words.len().try_into().map_err(too_long)?);
        let id_word = id.try_into().map_err(too_long)?;
        let earlier = self.by_content.insert(hash, clause).unwrap_or(clause);
        self.words.extend([self.key.len() as u32, id_word, earlier.0].map(Lit::from_code));
        self.words.extend(&self.key);
        self.flags.resize(self.flags.len().max(id + 1), Flags::default());
        Ok(Some(clause))
    }

    /// The clause that has these external literals and is not yet deleted, if its number of copies can
    /// change by `step`, which it then has.
    pub(super) fn count_copy(&mut self, lits: &[Lit], step: i16) -> Option<Clause> {
        let hash = self.set_key(lits);
        let found = self.chain(hash).find(|&copy| self.consists_of(copy, &self.key))?;
        let id = self.id(found);
        self.flags[id].copies = self.flags[id].copies.checked_add_signed(step)?;
        Some(found)
    }

    /// Finds the latest copy of a clause of external literals, which will not be found again.
    pub(super) fn take_copy(&mut self, lits: &[Lit]) -> Option<Clause> {
        let hash = self.set_key(lits);
        let found = self.chain(hash).find(|&copy| self.consists_of(copy, &self.key))?;
        let later = self.chain(hash).take_while(|&copy| copy != found).last();
        match (later, self.earlier(found)) {
            (None, None) => _ = self.by_content.remove(&hash),
            (None, Some(earlier)) => _ = self.by_content.insert(hash, earlier),
            (Some(later), earlier) => {
                self.words[later.0 as usize + EARLIER] = Lit::from_code(earlier.unwrap_or(later).0);
            }
        }
        Some(found)
    }

    /// The clauses with this hash that are not yet deleted, latest first.
    fn chain(&self, hash: u64) -> impl Iterator<Item = Clause> {
        std::iter::successors(self.by_content.get(&hash).copied(), |&clause| self.earlier(clause))
    }

    fn earlier(&self, clause: Clause) -> Option<Clause> {
        Some(Clause(self.words[clause.0 as usize + EARLIER].code()))
            .filter(|&earlier| earlier != clause)
    }

    /// An attached clause with just the `sorted` literals, unless the proof deletes it later.
    pub(super) fn find(&self, sorted: &[Lit]) -> Option<Clause> {
        self.chain(hash(sorted))
            .find(|&copy| self.is_attached(copy) && self.consists_of(copy, sorted))
    }

    fn consists_of(&self, clause: Clause, sorted: &[Lit]) -> bool {
        let lits = self.lits(clause);
        lits.len() == sorted.len() && lits.iter().all(|lit| sorted.binary_search(lit).is_ok())
    }

    #[inline]
    pub(super) fn lits(&self, clause: Clause) -> &[Lit] {
        let start = clause.0 as usize;
        &self.words[start + HEADER..][..self.words[start].code() as usize]
    }

    #[inline]
    pub(super) fn lits_mut(&mut self, clause: Clause) -> &mut [Lit] {
        let (start, len) = (clause.0 as usize, self.words[clause.0 as usize].code() as usize);
        &mut self.words[start + HEADER..][..len]
    }

    /// The literals without padding.
    pub(super) fn real_lits(&self, clause: Clause) -> impl Iterator<Item = Lit> {
        self.lits(clause).iter().copied().filter(|&lit| lit != FALSE)
    }

    pub(super) fn id(&self, clause: Clause) -> usize {
        self.words[clause.0 as usize + 1].code() as usize
    }

    pub(super) fn is_core_id(&self, id: usize) -> bool {
        self.flags[id].is_core
    }

    pub(super) fn is_core(&self, clause: Clause) -> bool {
        self.is_core_id(self.id(clause))
    }

    pub(super) fn set_core(&mut self, clause: Clause) {
        let id = self.id(clause);
        self.flags[id].is_core = true;
    }

    pub(super) fn is_attached(&self, clause: Clause) -> bool {
        self.flags[self.id(clause)].is_attached
    }

    pub(super) fn set_attached(&mut self, clause: Clause, is_attached: bool) {
        let id = self.id(clause);
        self.flags[id].is_attached = is_attached;
    }

    /// All that were ever stored, in order.
    pub(super) fn clauses(&self) -> impl Iterator<Item = Clause> + Clone {
        let at = |offset: usize| (offset < self.words.len()).then_some(Clause(offset as u32));
        std::iter::successors(at(0), move |&clause| {
            at(clause.0 as usize + HEADER + self.lits(clause).len())
        })
    }

    /// For each literal's index, all stored clauses that contain it.
    pub(super) fn occurrences(&self) -> Groups<Clause> {
        let clauses = self.clauses();
        let pairs = clauses
            .flat_map(|clause| self.lits(clause).iter().map(move |lit| (lit.index(), clause)));
        Groups::new(2 * self.variables(), pairs)
    }
}
