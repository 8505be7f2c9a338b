//! Breaking the symmetries of one case: the formula in which some literals are supposed to hold.
//!
//! All rests on one clause. If a symmetry takes x to y, an assignment with y true and x false has an
//! image with x true, so (x ∨ ¬y) keeps a model, with that symmetry as its witness. It is the first
//! clause of a lex-leader constraint. Added for a whole orbit, it leaves just the symmetries that fix x.

use std::cmp::Reverse;

use satderby_core::{Clock, Lit, Var};
use satderby_probing::{Prober, choices, rivals};

use crate::group::Group;
use crate::log::Log;
use crate::orbit::Orbit;

/// The positions of a lex-leader constraint. Without auxiliary variables, each doubles its clauses.
const LEX_POSITIONS: usize = 5;

pub(crate) struct Case<'a> {
    group: Group,
    /// The literals that may lead an orbit, the most constrained last.
    leaders: Vec<Lit>,
    /// In bits, of the last cut.
    pub(crate) last_gain: f64,
    /// Whether unit propagation has refuted the case.
    is_refuted: bool,
    deadline: u64,
    log: &'a mut Log,
    clock: &'a Clock,
}

impl<'a> Case<'a> {
    pub(crate) async fn new(
        prober: Prober,
        deadline: u64,
        log: &'a mut Log,
        clock: &'a Clock,
    ) -> Self {
        let group = Group::new(prober, clock).await;
        let leaders = leaders(&group, clock);
        log.expect(leaders.len());
        Self { group, leaders, last_gain: 0.0, is_refuted: false, deadline, log, clock }
    }

    fn is_over(&self) -> bool {
        self.is_refuted || self.clock.now() > self.deadline
    }

    /// Whether units have been added, which leave the case open.
    pub(crate) fn has_shrunk(&self) -> bool {
        !self.is_refuted && !self.group.prober.trail().is_empty()
    }

    fn is_free(&self, lit: Lit) -> bool {
        self.group.prober.values().is_free(lit)
    }

    /// Orbitopal fixing (Anders, Codel and Heule, 2025): while the values that a choice has left are
    /// interchangeable, takes the first. A clique of rivals goes first, as each of them finds all its
    /// values still alike.
    pub(crate) async fn fix_choices(&mut self) {
        if self.leaders.is_empty() {
            return;
        }
        let mut open = choices(&self.group.prober, self.clock).await;
        open.retain(|&position| self.alike_values(position).is_some());
        let clique = rivals(&self.group.prober, &open, self.clock).await;
        for position in clique.into_iter().chain(open) {
            let Some(values) = self.alike_values(position).filter(|_| !self.is_over()) else {
                continue;
            };
            let orbit = self.group.orbit(values[0], &values[1..], self.deadline).await;
            if values.iter().all(|&value| orbit.contains(value)) {
                self.cut(&orbit, &values[1..]);
                self.group.stabilise(orbit.leader()).await;
            }
        }
    }

    /// The free literals of a long clause that is still open, if they share a cell.
    fn alike_values(&self, position: usize) -> Option<Vec<Lit>> {
        let clause = self.group.prober.long_clauses().clause(position);
        self.clock.spend(clause.len());
        let values: Vec<Lit> = clause.iter().copied().filter(|&lit| self.is_free(lit)).collect();
        let are_alike =
            values.iter().all(|&value| self.group.search.share_a_cell(values[0], value));
        (are_alike && values.len() > 1 && !self.group.prober.values().satisfies(clause))
            .then_some(values)
    }

    /// The next orbit of several literals.
    pub(crate) async fn next_orbit(&mut self) -> Option<Orbit> {
        while let Some(leader) = self.leaders.pop().filter(|_| !self.is_over()) {
            if !self.is_free(leader) || self.group.search.is_alone(leader) {
                continue;
            }
            let mut targets: Vec<Lit> = self.group.search.cell(leader).collect();
            self.clock.spend(targets.len());
            // A symmetry that negates the leader fixes its value, and makes all others needless.
            if let Some(position) = targets.iter().position(|&target| target == !leader) {
                targets.swap(0, position);
            }
            let orbit = self.group.orbit(leader, &targets, self.deadline).await;
            if !orbit.others().is_empty() {
                return Some(orbit);
            }
            self.group.stabilise(leader).await;
        }
        None
    }

    /// Has the leader true if any of `orbit` is. Returns whether its value is still open.
    pub(crate) fn cut_whole(&mut self, orbit: &Orbit) -> bool {
        let negation = [!orbit.leader()];
        self.cut(orbit, if orbit.contains(negation[0]) { &negation } else { orbit.others() });
        self.is_free(orbit.leader())
    }

    /// After a cut, goes on with the symmetries that fix the leader.
    pub(crate) async fn descend(&mut self, orbit: &Orbit) {
        let leader = orbit.leader();
        if let &[other] = orbit.others()
            && self.is_free(leader)
            && self.is_free(other)
        {
            self.group.search.stabilise(leader, &self.group.prober).await;
            self.add_lex_leader(orbit, other);
        }
        self.group.stabilise(leader).await;
    }

    /// Adds (leader ∨ ¬other) for each of `others`, and the units that follow.
    fn cut(&mut self, orbit: &Orbit, others: &[Lit]) {
        let (leader, generators) = (orbit.leader(), &self.group.generators);
        self.last_gain = self.log.count_gain(orbit, others, generators);
        if let [other] = others
            && *other == !leader
        {
            self.log.add_redundant(&[leader], || orbit.transversal(*other, generators));
            self.is_refuted = !self.group.prober.assume(leader);
            return;
        }
        for &other in others {
            self.log.add_redundant(&[leader, !other], || orbit.transversal(other, generators));
        }
        if self.group.prober.refutes(others.iter().chain([&leader]).map(|&lit| !lit)) {
            self.fix(leader);
        }
        for other in self.needless(leader, others) {
            self.fix(!other);
        }
        for &other in others {
            self.group.add_breaker(vec![leader, !other]);
        }
    }

    fn fix(&mut self, lit: Lit) {
        if !self.is_refuted && self.is_free(lit) {
            self.log.add(&[lit]);
            self.is_refuted = !self.group.prober.assume(lit);
        }
    }

    /// Those of `others`, each of which implies `leader`, that it excludes or leaves no clause to
    /// satisfy. The negation of such a one is RAT.
    fn needless(&mut self, leader: Lit, others: &[Lit]) -> Vec<Lit> {
        let before = self.group.prober.trail().len();
        let is_possible = !self.is_refuted && self.group.prober.assume(leader);
        let (prober, values) = (&self.group.prober, self.group.prober.values());
        let is_idle = |other: Lit| {
            let mut long = prober.occurrences(other).iter();
            values.is_free(other)
                && !self.group.is_in_a_breaker(other)
                && prober.conflicts(!other).iter().all(|&partner| values.is_false(partner))
                && long.all(|&at| values.satisfies(prober.long_clauses().clause(at as usize)))
        };
        let is_needless = |&other: &Lit| !is_possible || values.is_false(other) || is_idle(other);
        let needless = others.iter().copied().filter(is_needless).collect();
        self.group.prober.undo(before);
        needless
    }

    /// Where the leader and `other` are equal, the symmetry that swaps them is still there. So the next
    /// pairs that it swaps are ordered too (Crawford, Ginsberg, Luks and Roy, 1996), those that no
    /// other symmetry is left to move.
    fn add_lex_leader(&mut self, orbit: &Orbit, other: Lit) {
        let swap = orbit.transversal(other, &self.group.generators);
        let mut pairs = vec![(orbit.leader(), other)];
        let mut moved: Vec<Lit> = swap.pairs().map(|(lit, _)| lit).collect();
        moved.sort_by_key(|&lit| {
            Reverse(self.group.prober.frequency(lit) + self.group.prober.frequency(!lit))
        });
        self.clock.spend(10 * moved.len());
        for lit in moved {
            let image = swap.image(lit);
            let is_new = |(a, b): &(Lit, Lit)| lit.var() != a.var() && lit.var() != b.var();
            if pairs.len() < LEX_POSITIONS
                && image != !lit
                && swap.image(image) == lit
                && [lit, image]
                    .iter()
                    .all(|&lit| self.is_free(lit) && self.group.search.is_alone(lit))
                && pairs.iter().all(is_new)
            {
                pairs.push((lit, image));
            }
        }
        for (position, &(lit, image)) in pairs.iter().enumerate().skip(1) {
            // An earlier pair is equal if its first is false or its second true: a clause for each way.
            for ways in 0..1 << position {
                let unequal =
                    (pairs[..position].iter().enumerate()).map(|(bit, &(first, second))| {
                        if ways >> bit & 1 == 1 { first } else { !second }
                    });
                let clause: Vec<Lit> = [lit, !image].into_iter().chain(unequal).collect();
                self.log.add_redundant(&clause, || swap.clone());
                self.group.add_breaker(clause);
            }
        }
    }
}

/// A literal of each variable that is not alone in its cell, by the weight that Jeroslow and Wang give
/// its clauses. Of the two, it is the one whose truth shortens more.
fn leaders(group: &Group, clock: &Clock) -> Vec<Lit> {
    const BINARY_WEIGHT: u64 = 1 << 30;
    let prober = &group.prober;
    let weight = |lit: Lit| {
        clock.spend(4 + prober.occurrences(lit).len());
        let lengths = prober
            .occurrences(lit)
            .iter()
            .map(|&at| prober.long_clauses().clause(at as usize).len());
        let long: u64 = lengths.map(|len| BINARY_WEIGHT >> (len - 2).min(30)).sum();
        long + BINARY_WEIGHT * prober.conflicts(!lit).len() as u64
    };
    let mut weighed: Vec<(u64, Reverse<Lit>)> = Var::range(prober.variables())
        .filter(|var| !group.search.is_alone(var.lit(true)))
        .map(|var| {
            let [positive, negative] = [true, false].map(|value| weight(var.lit(value)));
            (positive + negative, Reverse(var.lit(negative >= positive)))
        })
        .collect();
    weighed.sort_unstable();
    weighed.into_iter().map(|(_, Reverse(lit))| lit).collect()
}
