//! Substitution redundancy (Buss and Thapen, 2019).
//!
//! A lemma keeps the formula satisfiable if its witness turns every assignment that satisfies the
//! formula but not the lemma into one that satisfies both. The witness makes the lemma's first literal
//! true. So it remains to show, with the lemma false, the image of each clause that the witness touches.

use rustc_hash::{FxHashMap, FxHashSet};
use satderby_core::Lit;

use super::Checker;
use super::database::{Clause, FALSE};
use super::propagator::Propagator;

/// What replaces each literal that the witness changes.
type Images = FxHashMap<Lit, Lit>;

impl Checker {
    /// For a `lemma` with a witness, whose `lits` do not follow by unit propagation.
    pub(super) fn check_substitution(&mut self, lemma: Clause, lits: &[Lit]) -> Result<(), String> {
        let witness = &self.witnesses[&lemma];
        let mut images = Images::default();
        for &lit in &witness.assigned {
            images.insert(self.propagator.internal(lit), !FALSE);
        }
        for &(from, to) in &witness.substituted {
            images.insert(self.propagator.internal(from), self.propagator.internal(to));
        }
        images.extend(images.clone().into_iter().map(|(from, to)| (!from, !to)));
        let mut touched: Vec<Clause> =
            images.keys().flat_map(|&lit| self.containing(lit)).collect();
        touched.sort_unstable_by_key(|&clause| self.propagator.database.id(clause));
        touched.dedup();

        let falsified: FxHashSet<Lit> = lits.iter().copied().chain([FALSE]).collect();
        let mut used = Vec::new();
        let unproved = self.propagator.falsifying(lits, |propagator| {
            let mut is_proved = |&clause: &Clause| {
                let grounds = image_follows(clause, &images, &falsified, propagator);
                grounds.map(|grounds| used.extend(grounds)).is_some()
            };
            touched.into_iter().find(|clause| !is_proved(clause))
        });
        if let Some(clause) = unproved.expect("the lemma does not follow by unit propagation") {
            let lits: Vec<Lit> = self.propagator.database.real_lits(clause).collect();
            return Err(format!("has a witness that may falsify clause {}", self.shown(&lits)));
        }
        self.use_clauses(used);
        Ok(())
    }
}

/// The clauses from which the image of `clause` follows, while the literals of `falsified` are false.
fn image_follows(
    clause: Clause,
    images: &Images,
    falsified: &FxHashSet<Lit>,
    propagator: &mut Propagator,
) -> Option<Vec<Clause>> {
    let lits = propagator.database.real_lits(clause);
    let mut image: Vec<Lit> = lits.map(|lit| *images.get(&lit).unwrap_or(&lit)).collect();
    if image.iter().any(|&lit| falsified.contains(&!lit)) {
        return Some(Vec::new());
    }
    image.sort_unstable();
    image.dedup();
    // Under a symmetry the image is itself a clause, which is quicker to see.
    if let Some(copy) = propagator.database.find(&image) {
        return Some(vec![copy]);
    }
    image.retain(|lit| !falsified.contains(lit));
    propagator.implies(&image)
}
