//! What follows from a tight set: every place is taken, and by an edge.
//!
//! With as many pigeons as holes, each hole has a pigeon and no pigeon has two holes. Resolution cannot
//! derive that in few steps, and the search is much shorter for knowing it.

use rustc_hash::FxHashSet;
use satderby_core::{AtMost, Clock, Lit, Var, binomial, subsets};
use satderby_probing::Prober;

/// The clauses for one constraint, and for all.
const MAX_CLAUSES_EACH: usize = 2000;
const MAX_CLAUSES: usize = 200_000;

/// A tight set, and for each of its constraints the clauses that follow and are new.
pub(crate) struct Tight {
    pub(crate) constraints: Vec<AtMost>,
    pub(crate) clauses: Vec<Vec<Vec<Lit>>>,
}

pub(crate) struct Consequences {
    pub(crate) sets: Vec<Tight>,
    known: FxHashSet<Vec<Lit>>,
    /// The variables of those clauses, and how many the formula has.
    mentioned: FxHashSet<Var>,
    variables: usize,
}

impl Consequences {
    pub(crate) fn new(prober: &Prober) -> Self {
        let variables = Var::range(prober.variables()).filter(|&var| prober.is_used(var)).count();
        Self {
            sets: Vec::new(),
            known: FxHashSet::default(),
            mentioned: FxHashSet::default(),
            variables,
        }
    }

    /// The share of the formula's variables that the new clauses mention.
    pub(crate) fn reach(&self) -> f64 {
        self.mentioned.len() as f64 / self.variables.max(1) as f64
    }

    /// Keeps the set if unit propagation does not know all that follows from it.
    pub(crate) async fn draw(
        &mut self,
        constraints: Vec<AtMost>,
        prober: &mut Prober,
        deadline: u64,
        clock: &Clock,
    ) {
        let all: FxHashSet<Lit> =
            constraints.iter().flat_map(|constraint| &constraint.lits).copied().collect();
        clock.spend(8 * all.len());
        let mut clauses = vec![Vec::new(); constraints.len()];
        for (AtMost { lits, bound }, new) in constraints.iter().zip(&mut clauses) {
            let (mut edges, loose): (Vec<Lit>, Vec<Lit>) =
                lits.iter().partition(|&&lit| all.contains(&!lit));
            edges.sort_unstable();
            // At least `bound` of the edges are true.
            let len = edges.len() - bound + 1;
            let filling =
                subsets(&edges, len).take_while(|_| binomial(edges.len(), len) <= MAX_CLAUSES_EACH);
            for clause in loose.iter().map(|&lit| vec![!lit]).chain(filling) {
                if clock.now() > deadline || self.known.len() == MAX_CLAUSES {
                    break;
                } else if !self.known.contains(&clause)
                    && !prober.refutes(clause.iter().map(|&lit| !lit))
                {
                    self.mentioned.extend(clause.iter().map(|lit| lit.var()));
                    self.known.insert(clause.clone());
                    new.push(clause);
                }
                clock.tick(20).await;
            }
        }
        if clauses.iter().any(|new| !new.is_empty()) {
            self.sets.push(Tight { constraints, clauses });
        }
    }
}
