//! Collecting a refutation: the theories' lemmas, and the search's clausal proof.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashSet;
use satderby_core::smt::{Clash, Meaning, Rational, Refutation};
use satderby_core::{DratForm, Lit, Proof, ProofSink, locked};

#[derive(Clone, Default)]
struct Steps(Arc<Mutex<Vec<u8>>>);

impl ProofSink for Steps {
    fn add(&mut self, clause: &[Lit]) {
        DratForm::Binary.encode(false, clause.iter().copied(), &mut locked(&self.0));
    }

    fn delete(&mut self, clause: &[Lit]) {
        DratForm::Binary.encode(true, clause.iter().copied(), &mut locked(&self.0));
    }
}

#[derive(Default)]
pub(crate) struct Certificate {
    steps: Steps,
    clashes: Vec<Clash>,
    /// The literals of each, sorted: explanations repeat a great deal.
    known: FxHashSet<Vec<Lit>>,
    clash_bytes: usize,
}

impl Certificate {
    /// Where clauses go that follow by unit propagation.
    pub(crate) fn proof(&self) -> Proof {
        Proof::new(self.steps.clone())
    }

    fn is_new(&mut self, mut lits: Vec<Lit>, bytes_each: usize) -> bool {
        lits.sort_unstable();
        let bytes = 3 * size_of::<Clash>() + lits.len() * (size_of::<Lit>() + bytes_each);
        let is_new = self.known.insert(lits);
        self.clash_bytes += if is_new { bytes } else { 0 };
        is_new
    }

    pub(crate) fn add_farkas(&mut self, multiples: Vec<(Lit, Rational)>) {
        if self
            .is_new(multiples.iter().map(|(lit, _)| *lit).collect(), size_of::<(Lit, Rational)>())
        {
            self.clashes.push(Clash::Farkas(multiples));
        }
    }

    pub(crate) fn add_congruence(&mut self, lits: &[Lit]) {
        if self.is_new(lits.to_vec(), size_of::<Lit>()) {
            self.clashes.push(Clash::Congruence(lits.to_vec()));
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.clash_bytes + locked(&self.steps.0).capacity()
    }

    /// Ends the proof with the empty clause.
    pub(crate) fn conclude(mut self, meanings: &[Meaning]) -> Refutation {
        self.steps.add(&[]);
        let mut refutation = Refutation::default();
        refutation.meanings = meanings.to_vec();
        refutation.clashes = self.clashes;
        refutation.proof = std::mem::take(&mut locked(&self.steps.0));
        refutation
    }
}
