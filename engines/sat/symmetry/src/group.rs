//! The symmetries of a formula that are still left, as more and more of them are broken.

use rustc_hash::FxHashSet;
use satderby_core::{Clock, Lit};
use satderby_probing::Prober;

use crate::log::HOPE;
use crate::orbit::Orbit;
use crate::permutation::Permutation;
use crate::search::Search;

/// After so many searches in vain for one orbit, the rest of its cell is taken to be outside it.
const MAX_FAILURES: usize = 4;
/// If one symmetry for each target would move all variables, it gives hope for so many more searches.
const HOPEFUL_SEARCHES: u64 = 10;
/// With so many targets left, a rotation is tried before a search for each.
const MIN_ROTATED: usize = 5;
/// So many generators are kept for later orbits, the latest ones. Others can be found again.
const MAX_KEPT: usize = 300;

pub(crate) struct Group {
    /// The formula. Its assumptions are the units that breaking has added.
    pub(crate) prober: Prober,
    pub(crate) search: Search,
    /// Each is a symmetry of the formula, the assumptions and `breakers`.
    pub(crate) generators: Vec<Permutation>,
    /// The other clauses that breaking has added, each in order.
    breakers: Vec<Vec<Lit>>,
    breaker_set: FxHashSet<Vec<Lit>>,
    in_breakers: FxHashSet<Lit>,
    /// The generators have been held against so many of them.
    checked: usize,
    clock: Clock,
}

impl Group {
    pub(crate) async fn new(prober: Prober, clock: &Clock) -> Self {
        Self {
            search: Search::new(&prober, clock).await,
            prober,
            generators: Vec::new(),
            breakers: Vec::new(),
            breaker_set: FxHashSet::default(),
            in_breakers: FxHashSet::default(),
            checked: 0,
            clock: clock.clone(),
        }
    }

    /// The orbit of `leader`, with a search for each of `targets` that known symmetries do not reach.
    pub(crate) async fn orbit(&mut self, leader: Lit, targets: &[Lit], deadline: u64) -> Orbit {
        let mut orbit = Orbit::new(leader);
        orbit.close(&self.generators, &self.clock).await;
        let mut failures = 0;
        let mut may_rotate = true;
        for &target in targets {
            if failures == MAX_FAILURES || self.clock.now() > deadline || orbit.contains(!leader) {
                break;
            } else if orbit.contains(target) {
                continue;
            }
            let start = self.clock.now();
            match self.search.find([leader, target], &self.prober, deadline).await {
                Some(symmetry) if self.preserves(&symmetry, 0) => {
                    if symmetry.moves().len() * targets.len() >= self.prober.variables() {
                        self.clock.hope(HOPE, HOPEFUL_SEARCHES * (self.clock.now() - start));
                    }
                    self.generators.push(symmetry);
                    orbit.close(&self.generators, &self.clock).await;
                    may_rotate =
                        may_rotate && self.rotate(&mut orbit, target, targets, deadline).await;
                }
                _ => failures += 1,
            }
        }
        orbit
    }

    /// The last generator takes the leader to `reached`. If rows or vertices are interchangeable, it
    /// swaps two, and renaming it by a rotation of all others gives the swaps with those. So two searches
    /// do for any number. Returns false if that has been in vain.
    async fn rotate(
        &mut self,
        orbit: &mut Orbit,
        reached: Lit,
        targets: &[Lit],
        deadline: u64,
    ) -> bool {
        let mut cycle = vec![reached];
        cycle.extend(targets.iter().filter(|&&target| !orbit.contains(target)));
        if cycle.len() <= MIN_ROTATED || orbit.contains(!orbit.leader()) {
            return true;
        }
        let rotation =
            self.search.find_rotation(orbit.leader(), &cycle, &self.prober, deadline).await;
        let Some(rotation) = rotation.filter(|rotation| self.preserves(rotation, 0)) else {
            return false;
        };
        let known = self.generators.len();
        loop {
            let next = self.generators[self.generators.len() - 1].conjugate(&rotation);
            self.clock.tick(10 * next.moves().len()).await;
            if orbit.contains(next.image(orbit.leader())) {
                return self.generators.len() > known;
            }
            self.generators.push(next);
            orbit.close(&self.generators, &self.clock).await;
        }
    }

    /// Takes note of a clause that has been added.
    pub(crate) fn add_breaker(&mut self, mut clause: Vec<Lit>) {
        if !self.prober.values().satisfies(&clause) {
            clause.sort_unstable();
            self.in_breakers.extend(&clause);
            self.breaker_set.insert(clause.clone());
            self.breakers.push(clause);
        }
    }

    pub(crate) fn is_in_a_breaker(&self, lit: Lit) -> bool {
        self.in_breakers.contains(&lit)
    }

    /// Goes on with the symmetries that leave `leader` where it is.
    ///
    /// If the swaps of one row with each other row are known, renaming them by the first gives those of
    /// a second row. So interchangeable rows, and vertices that act on the edges between them, are
    /// searched for once, and the structure then serves all later orbits.
    pub(crate) async fn stabilise(&mut self, leader: Lit) {
        self.search.stabilise(leader, &self.prober).await;
        let (mut kept, moving): (Vec<_>, Vec<_>) =
            self.generators.drain(..).partition(|generator| generator.image(leader) == leader);
        for generator in moving.iter().skip(1) {
            kept.push(generator.conjugate(&moving[0]));
            self.clock.tick(10 * generator.moves().len()).await;
        }
        kept.drain(..kept.len().saturating_sub(MAX_KEPT));
        kept.retain(|kept| kept.image(leader) == leader && self.preserves(kept, self.checked));
        self.generators = kept;
        self.checked = self.breakers.len();
    }

    /// Whether a symmetry of the formula is one of the assumptions, and of the breakers from `first` on.
    fn preserves(&self, symmetry: &Permutation, first: usize) -> bool {
        let (values, breakers) = (self.prober.values(), &self.breakers[first..]);
        self.clock.spend(1 + symmetry.moves().len() + 6 * breakers.len());
        let is_kept = |clause: &Vec<Lit>| {
            let image = clause.iter().map(|&lit| symmetry.image(lit));
            if values.satisfies(clause) || image.clone().eq(clause.iter().copied()) {
                return true;
            }
            let mut image: Vec<Lit> = image.collect();
            image.sort_unstable();
            self.breaker_set.contains(&image)
        };
        let signs = values.signs();
        symmetry.pairs().all(|(lit, image)| signs[lit.index()] == signs[image.index()])
            && breakers.iter().all(is_kept)
    }
}
