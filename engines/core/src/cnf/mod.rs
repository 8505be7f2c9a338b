//! Formulas in conjunctive normal form, stored flat or packed.

mod packed;

use std::fmt;
use std::ops::Range;

use crate::{Groups, Lit, Var};
use packed::Packed;

/// The highest variable number of an instance.
pub const MAX_VARIABLES: usize = (1 << 28) - 1;

/// The most literal occurrences in an instance; also the most clauses.
pub const MAX_LITERALS: usize = 2_000_000_000;

/// A list of clauses, kept as given: repeated literals, tautologies and empty clauses included.
#[derive(Clone)]
pub struct Cnf {
    variables: usize,
    lits: Vec<Lit>,
    /// Clause `i` is `lits[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<u32>,
    /// If it is there, it has the clauses in place of those two.
    packed: Option<Box<Packed>>,
}

impl PartialEq for Cnf {
    fn eq(&self, other: &Self) -> bool {
        self.variables == other.variables && self.clauses().eq(other.clauses())
    }
}

impl Eq for Cnf {}

impl Default for Cnf {
    fn default() -> Self {
        Self::new(0)
    }
}

impl Cnf {
    /// No clauses, over this many variables.
    pub fn new(variables: usize) -> Self {
        Self { variables, lits: Vec::new(), bounds: vec![0], packed: None }
    }

    /// The clauses that DIMACS writes with these numbers.
    pub fn from_dimacs<C: AsRef<[i32]>>(clauses: impl IntoIterator<Item = C>) -> Self {
        let mut cnf = Self::new(0);
        for clause in clauses {
            cnf.push(clause.as_ref().iter().map(|&number| Lit::from_dimacs(number)));
        }
        cnf
    }

    /// Appends a clause, raising the number of variables to cover it.
    ///
    /// # Panics
    /// If the formula outgrows 2³² literals.
    #[inline]
    pub fn push(&mut self, clause: impl IntoIterator<Item = Lit>) {
        for lit in clause {
            self.variables = self.variables.max(lit.var().index() + 1);
            self.lits.push(lit);
        }
        if self.packed.is_some() {
            return self.pack_last();
        }
        self.bounds.push(u32::try_from(self.lits.len()).expect("fewer than 2^32 literals"));
    }

    #[inline(never)]
    fn pack_last(&mut self) {
        self.packed.as_mut().expect("it is packed").push(&self.lits);
        self.lits.clear();
    }

    /// Keeps these clauses and all later ones packed, if that halves their size. Returns whether.
    ///
    /// Whoever then asks for a clause as a slice gets a flat copy of all, which stays. So a caller
    /// that is to spare memory uses [`Cnf::visit_clauses`] and [`Cnf::literal_count`].
    #[doc(hidden)]
    pub fn pack(&mut self) -> bool {
        let mut packed = Box::<Packed>::default();
        self.visit_clauses(0..self.len(), |clause| packed.push(clause));
        if 2 * packed.bytes() < self.bytes() {
            *self = Self { packed: Some(packed), ..Self::new(self.variables) };
        }
        self.packed.is_some()
    }

    /// The memory that the clauses take.
    #[doc(hidden)]
    pub fn bytes(&self) -> usize {
        match &self.packed {
            None => size_of_val(&self.lits[..]) + size_of_val(&self.bounds[1..]),
            Some(packed) => packed.bytes() + packed.flat.get().map_or(0, Self::bytes),
        }
    }

    #[inline]
    fn flat(&self) -> &Self {
        match &self.packed {
            None => self,
            Some(packed) => packed.flat.get_or_init(|| self.flat_copy(self.len())),
        }
    }

    /// Of the first `len` clauses.
    #[cold]
    fn flat_copy(&self, len: usize) -> Self {
        let mut flat = Self::new(self.variables);
        self.visit_clauses(0..len, |clause| flat.push(clause.iter().copied()));
        flat
    }

    /// Calls `visit` with each clause whose index is in `range`, in order.
    #[doc(hidden)]
    #[inline]
    pub fn visit_clauses(&self, range: Range<usize>, mut visit: impl FnMut(&[Lit])) {
        match &self.packed {
            Some(packed) => packed.visit(range, visit),
            None => {
                for pair in self.bounds[range.start..=range.end].windows(2) {
                    visit(&self.lits[pair[0] as usize..pair[1] as usize]);
                }
            }
        }
    }

    /// The length of [`Cnf::literals`].
    #[doc(hidden)]
    #[inline]
    pub fn literal_count(&self) -> usize {
        self.packed.as_ref().map_or(self.lits.len(), |packed| packed.literals)
    }

    /// Appends clauses that say that an odd number of `vars` is true, or an even number. A long XOR
    /// is cut into pieces of four by new variables, whose values follow from the others'.
    pub fn push_xor(&mut self, vars: &[Var], is_odd: bool) {
        self.declare(vars.iter().map(|var| var.index() + 1).max().unwrap_or(0));
        let mut vars = vars.to_vec();
        let mut first = 0;
        while vars.len() - first > 4 {
            let link = Var::new(self.variables);
            self.push_xor(&[&vars[first..first + 3], &[link]].concat(), false);
            vars.push(link);
            first += 3;
        }
        let vars = &vars[first..];
        // A clause forbids the values that make its negated variables true and the others false.
        for negated in
            (0..1u32 << vars.len()).filter(|negated| (negated.count_ones() % 2 == 1) != is_odd)
        {
            self.push(vars.iter().enumerate().map(|(bit, var)| var.lit(negated >> bit & 1 == 0)));
        }
    }

    /// Raises the number of variables to at least `variables`.
    pub fn declare(&mut self, variables: usize) {
        self.variables = self.variables.max(variables);
    }

    /// Keeps only the first `len` clauses.
    #[inline]
    pub fn truncate(&mut self, len: usize) {
        if len >= self.len() {
            return;
        } else if self.packed.is_some() {
            *self = self.flat_copy(len);
        }
        self.bounds.truncate(len + 1);
        self.lits.truncate(self.bounds[self.len()] as usize);
    }

    /// The number of variables, which may include some that no clause uses.
    #[inline]
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The number of clauses.
    #[inline]
    pub fn len(&self) -> usize {
        self.packed.as_ref().map_or(self.bounds.len() - 1, |packed| packed.clauses)
    }

    /// Whether there are no clauses.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The literals of all clauses, end to end.
    pub fn literals(&self) -> &[Lit] {
        &self.flat().lits
    }

    /// The clause at `index`.
    #[inline]
    pub fn clause(&self, index: usize) -> &[Lit] {
        let Self { lits, bounds, .. } = self.flat();
        &lits[bounds[index] as usize..bounds[index + 1] as usize]
    }

    /// The clauses in order.
    #[inline]
    pub fn clauses(&self) -> impl DoubleEndedIterator<Item = &[Lit]> + ExactSizeIterator + Clone {
        let Self { lits, bounds, .. } = self.flat();
        bounds.windows(2).map(|pair| &lits[pair[0] as usize..pair[1] as usize])
    }

    /// An equivalent formula whose clauses have been through [`normalize`].
    pub fn normalized(&self) -> Self {
        let mut result = Self::new(self.variables);
        let mut buffer = Vec::new();
        for clause in self.clauses() {
            if normalize(clause, &mut buffer) {
                result.push(buffer.iter().copied());
            }
        }
        result
    }

    /// For each literal's index, the positions of the clauses that contain it.
    pub fn occurrences(&self) -> Groups<u32> {
        let pairs = self.clauses().enumerate().flat_map(|(position, clause)| {
            clause.iter().map(move |lit| (lit.index(), position as u32))
        });
        Groups::new(2 * self.variables, pairs)
    }
}

impl fmt::Debug for Cnf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} variables, {:?}", self.variables, self.clauses().collect::<Vec<_>>())
    }
}

/// Puts `clause` into `out`, sorted and without repeats. Returns false for a tautology.
#[inline]
pub fn normalize(clause: &[Lit], out: &mut Vec<Lit>) -> bool {
    out.clear();
    out.extend_from_slice(clause);
    out.sort_unstable();
    out.dedup();
    !out.windows(2).any(|pair| pair[0] == !pair[1])
}

/// The clause that says that not all of `cube` are true.
#[doc(hidden)]
pub fn denial(cube: &[Lit]) -> Vec<Lit> {
    cube.iter().map(|&lit| !lit).collect()
}

/// The literals of two clauses, or of two cubes, but for those of `pivot`. They are sorted, without repeats.
#[doc(hidden)]
pub fn resolvent(first: &[Lit], second: &[Lit], pivot: Var) -> Vec<Lit> {
    crate::distinct(first.iter().chain(second).copied().filter(|lit| lit.var() != pivot))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn normalizing_drops_repeats_and_tautologies_but_keeps_empty_clauses() {
        let cnf = Cnf::from_dimacs([&[2, 1, 2][..], &[1, -2, -1], &[]]);
        assert_eq!(cnf.normalized(), Cnf::from_dimacs([&[1, 2][..], &[]]));
    }

    #[test]
    fn an_xor_has_one_model_for_each_row_of_its_parity() {
        for (len, is_odd) in (0..=9).flat_map(|len| [(len, false), (len, true)]) {
            let mut cnf = Cnf::new(0);
            cnf.push_xor(&Var::range(len).collect::<Vec<_>>(), is_odd);
            let holds = |row: &u32| {
                cnf.clauses().all(|clause| {
                    clause
                        .iter()
                        .any(|lit| (row >> lit.var().index() & 1 == 1) == lit.is_positive())
                })
            };
            let mut rows: Vec<u32> =
                (0..1 << cnf.variables()).filter(holds).map(|row| row % (1 << len)).collect();
            rows.sort_unstable();
            let expected: Vec<u32> =
                (0..1u32 << len).filter(|row| (row.count_ones() % 2 == 1) == is_odd).collect();
            assert_eq!(rows, expected);
        }
    }

    #[test]
    fn occurrences_list_clauses_in_order() {
        let occurrences = Cnf::from_dimacs([[1, 2], [-1, 2]]).occurrences();
        assert_eq!(occurrences.get(Lit::from_dimacs(2).index()), [0, 1]);
        assert!(occurrences.get(Lit::from_dimacs(-2).index()).is_empty());
    }
}
