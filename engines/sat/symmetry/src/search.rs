//! The search for a symmetry that takes one literal to another (Darga, Sakallah and Markov, 2008).
//!
//! Two partitions are refined side by side, one for the arguments and one for the images. Once all
//! cells of several vertices are the same in both, the rest can stay where it is, so the work follows
//! what the symmetry moves. The search never goes back on a pairing that refinement accepts. It may
//! therefore miss a symmetry, and each that it finds is checked against the clauses.

use satderby_core::{Clock, Lit};
use satderby_probing::Prober;

use crate::partition::{Partition, Vertex};
use crate::permutation::Permutation;

/// The images tried for one vertex.
const MAX_TRIES: usize = 6;

pub(crate) struct Search {
    /// Between searches, both have the same cells.
    left: Partition,
    right: Partition,
    clock: Clock,
}

/// The vertices that have changed their cell on either side, by kind, and how many of each are known
/// to need no pairing.
#[derive(Default)]
struct Suspects {
    lists: [Vec<Vertex>; 2],
    cleared: [usize; 2],
    splits: usize,
}

const LITERALS: usize = 0;
const CLAUSES: usize = 1;

impl Search {
    pub(crate) async fn new(prober: &Prober, clock: &Clock) -> Self {
        let left = Partition::equitable(prober, clock).await;
        Self { right: left.clone(), left, clock: clock.clone() }
    }

    /// The literals that a symmetry may take `lit` to.
    pub(crate) fn cell(&self, lit: Lit) -> impl Iterator<Item = Lit> {
        self.left.members(self.left.cell(lit.code())).iter().map(|&vertex| Lit::from_code(vertex))
    }

    pub(crate) fn share_a_cell(&self, a: Lit, b: Lit) -> bool {
        self.left.cell(a.code()) == self.left.cell(b.code())
    }

    pub(crate) fn is_alone(&self, lit: Lit) -> bool {
        self.left.size(lit.code()) == 1
    }

    /// From now on, looks only for symmetries that leave `lit` where it is.
    pub(crate) async fn stabilise(&mut self, lit: Lit, prober: &Prober) {
        if !self.is_alone(lit) {
            self.left.individualise(lit.code(), prober, &self.clock).await;
            self.right.individualise(lit.code(), prober, &self.clock).await;
        }
    }

    /// For two literals of one cell. Gives up when the clock reaches `deadline`.
    pub(crate) async fn find(
        &mut self,
        [from, to]: [Lit; 2],
        prober: &Prober,
        deadline: u64,
    ) -> Option<Permutation> {
        let base = self.left.splits().len();
        let trace = self.left.individualise(from.code(), prober, &self.clock).await;
        let found = match self.mirror(to.code(), trace, prober).await {
            true => self.complete(base, prober, deadline).await,
            false => None,
        };
        self.left.undo(base);
        self.right.undo(base);
        found
    }

    /// A symmetry that leaves `fixed` where it is, and takes as many of `cycle` as it can to the next.
    pub(crate) async fn find_rotation(
        &mut self,
        fixed: Lit,
        cycle: &[Lit],
        prober: &Prober,
        deadline: u64,
    ) -> Option<Permutation> {
        let base = self.left.splits().len();
        self.stabilise(fixed, prober).await;
        for (from, to) in cycle.iter().zip(&cycle[1..]).map(|(from, to)| (from.code(), to.code())) {
            if self.left.size(from) > 1
                && self.left.cell(from) == self.right.cell(to)
                && self.clock.now() < deadline
            {
                let before = self.left.splits().len();
                let trace = self.left.individualise(from, prober, &self.clock).await;
                if !self.mirror(to, trace, prober).await {
                    self.left.undo(before);
                    break;
                }
            }
        }
        let found = self.complete(base, prober, deadline).await;
        self.left.undo(base);
        self.right.undo(base);
        found
    }

    /// Individualises `image` on the right, unless that goes otherwise than it has on the left.
    async fn mirror(&mut self, image: Vertex, trace: u64, prober: &Prober) -> bool {
        let before = self.right.splits().len();
        let is_alike = self.right.individualise(image, prober, &self.clock).await == trace
            && self.right.splits()[before..] == self.left.splits()[before..];
        if !is_alike {
            self.right.undo(before);
        }
        is_alike
    }

    /// Pairs the literals first. That is mostly enough, and otherwise the clauses tell more.
    async fn complete(
        &mut self,
        base: usize,
        prober: &Prober,
        deadline: u64,
    ) -> Option<Permutation> {
        let mut suspects = Suspects { splits: base, ..Suspects::default() };
        for kinds in [&[LITERALS][..], &[LITERALS, CLAUSES]] {
            while let Some(vertex) = self.next_unpaired(&mut suspects, kinds, prober) {
                if self.clock.now() > deadline || !self.pair(vertex, prober).await {
                    return None;
                }
            }
            let moved = (suspects.lists[LITERALS].iter())
                .filter(|&&vertex| self.left.cell(vertex) != self.right.cell(vertex))
                .map(|&vertex| [vertex, self.right.members(self.left.cell(vertex))[0]])
                .map(|pair| pair.map(Lit::from_code).into());
            let candidate = Permutation::new(moved);
            self.clock.spend(4 * suspects.lists[LITERALS].len());
            if is_symmetry(&candidate, prober, &self.clock).await {
                return Some(candidate);
            }
        }
        None
    }

    /// The vertices that are on only one side in a cell that was split off after the `first` splits.
    fn strays(&self, first: usize) -> impl Iterator<Item = Vertex> {
        let members = self.left.splits()[first..].iter().flat_map(|&cell| {
            self.clock.spend(2 * self.left.members(cell).len());
            self.left.members(cell).iter().chain(self.right.members(cell))
        });
        members.copied().filter(|&vertex| self.left.cell(vertex) != self.right.cell(vertex))
    }

    /// A vertex that must move, and has several places to go.
    fn next_unpaired(
        &self,
        suspects: &mut Suspects,
        kinds: &[usize],
        prober: &Prober,
    ) -> Option<Vertex> {
        for vertex in self.strays(suspects.splits) {
            let is_clause = vertex as usize >= 2 * prober.variables();
            suspects.lists[if is_clause { CLAUSES } else { LITERALS }].push(vertex);
        }
        suspects.splits = self.left.splits().len();
        kinds.iter().find_map(|&kind| {
            while let Some(&vertex) = suspects.lists[kind].get(suspects.cleared[kind]) {
                if self.left.size(vertex) > 1 && self.left.cell(vertex) != self.right.cell(vertex) {
                    return Some(vertex);
                }
                suspects.cleared[kind] += 1;
            }
            None
        })
    }

    /// Chooses an image for `vertex`. Those that it singles out come first: in a matrix, the one in its
    /// own row. So the symmetry moves little else, which keeps it useful once other literals are fixed.
    async fn pair(&mut self, vertex: Vertex, prober: &Prober) -> bool {
        let cell = self.left.cell(vertex);
        let mut images: Vec<(bool, usize, Vertex)> = self
            .right
            .members(cell)
            .iter()
            .map(|&image| (self.left.cell(image) == cell, 0, image))
            .collect();
        let trace = self.left.individualise(vertex, prober, &self.clock).await;
        for (_, size, image) in &mut images {
            *size = self.left.size(*image);
        }
        self.clock.spend(3 * images.len());
        if images.len() > MAX_TRIES {
            images.select_nth_unstable(MAX_TRIES);
            images.truncate(MAX_TRIES);
        }
        images.sort_unstable();
        // Of the last two rows, either is singled out. Then the one that moves less is the right one.
        let singled_out = images.partition_point(|&(stays, size, _)| !stays && size == 1);
        if singled_out > 1 {
            let before = self.right.splits().len();
            for (_, size, image) in &mut images[..singled_out] {
                let is_alike = self.mirror(*image, trace, prober).await;
                *size = if is_alike { self.strays(before).count() } else { usize::MAX };
                self.right.undo(before);
            }
            images[..singled_out].sort_unstable();
        }
        for (_, _, image) in images {
            if self.mirror(image, trace, prober).await {
                return true;
            }
        }
        false
    }
}

/// Whether `candidate` permutes the variables, and takes each clause to a clause.
async fn is_symmetry(candidate: &Permutation, prober: &Prober, clock: &Clock) -> bool {
    let mut images: Vec<_> = candidate.pairs().map(|(_, image)| image.var()).collect();
    images.sort_unstable();
    if !images.iter().eq(candidate.moves().iter().map(|(var, _)| var)) {
        return false;
    }
    // A table is quicker than the permutation's own look-up, unless that moves next to nothing.
    let visits: usize =
        candidate.pairs().map(|(lit, _)| prober.frequency(lit) + prober.frequency(!lit)).sum();
    let table: Vec<Lit> = match visits > prober.variables() {
        true => Lit::range(prober.variables()).map(|lit| candidate.image(lit)).collect(),
        false => Vec::new(),
    };
    let image_of =
        |lit: Lit| table.get(lit.index()).copied().unwrap_or_else(|| candidate.image(lit));
    let mut clause = Vec::new();
    for (lit, image) in candidate.pairs().flat_map(|(lit, image)| [(lit, image), (!lit, !image)]) {
        if !prober
            .conflicts(lit)
            .iter()
            .all(|&other| prober.are_in_conflict(image, image_of(other)))
        {
            return false;
        }
        for &position in prober.occurrences(lit) {
            let lits = prober.long_clauses().clause(position as usize);
            // A clause is checked for the first of its literals that moves.
            if lits.iter().find(|&&other| image_of(other) != other) == Some(&lit) {
                clause.clear();
                clause.extend(lits.iter().map(|&other| image_of(other)));
                clause.sort_unstable();
                clock.spend(lits.len());
                if prober.find(&clause).is_none() {
                    return false;
                }
            }
        }
        clock.tick(1 + 3 * (prober.conflicts(lit).len() + prober.occurrences(lit).len())).await;
    }
    true
}

#[cfg(test)]
mod tests {
    use satderby_core::Cnf;
    use satderby_instances::Recipe;

    use super::*;

    fn moved(cnf: &Cnf, pair: [i32; 2]) -> Option<usize> {
        let clock = Clock::default();
        let prober = Prober::new(cnf, &clock).unwrap();
        let mut search = clock.complete(Search::new(&prober, &clock));
        let found = clock.complete(search.find(pair.map(Lit::from_dimacs), &prober, u64::MAX));
        found.map(|symmetry| symmetry.moves().len())
    }

    #[test]
    fn no_more_is_moved_than_must_be() {
        let generated = |spec: &str| Recipe::parse(spec).unwrap()[0].make(0).0;
        // Two holes of seven pigeons, two pigeons of six holes, and the edges of two vertices of nine.
        assert_eq!(moved(&generated("pigeonhole:holes=6"), [1, 2]), Some(14));
        assert_eq!(moved(&generated("pigeonhole:holes=6"), [1, 7]), Some(12));
        assert_eq!(moved(&generated("ramsey:vertices=9,red=3,blue=4"), [1, 2]), Some(14));
    }

    #[test]
    fn literals_that_refinement_cannot_tell_apart_need_not_be_symmetric() {
        let cycle = |vars: &[i32]| -> Vec<[i32; 2]> {
            (0..vars.len()).map(|i| [vars[i], vars[(i + 1) % vars.len()]]).collect()
        };
        let cnf = Cnf::from_dimacs([cycle(&[1, 2, 3]), cycle(&[4, 5, 6, 7])].concat());
        assert_eq!((moved(&cnf, [1, 2]), moved(&cnf, [1, 4])), (Some(2), None));
    }
}
