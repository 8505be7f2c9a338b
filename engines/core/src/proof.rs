//! Logging clausal proofs.

use crate::{Lit, Var};

/// What a refutation may be made of. Each takes all that the ones before it take.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ProofSystem {
    /// Lemmas that follow by unit propagation or RAT.
    #[default]
    Drat,
    /// Also lemmas with a substitution as their witness; see [`Proof::add_by_substitution`].
    Dsr,
    /// Also an [`Exhibit`](crate::Exhibit) in place of the lemmas.
    Any,
}

/// A receiver of proof steps.
pub trait ProofSink: Send {
    /// Adds a clause that follows by unit propagation, or is RAT on its first literal.
    fn add(&mut self, clause: &[Lit]);

    /// Deletes one copy of a clause.
    fn delete(&mut self, clause: &[Lit]);

    /// Orders the steps so far before all that other sinks of the same proof log from now on.
    fn publish(&mut self) {}
}

/// An engine's handle on its proof. The default logs nothing, at the cost of one test per step.
#[derive(Default)]
pub struct Proof(Option<Box<dyn ProofSink>>);

impl Proof {
    /// Logs to `sink`.
    pub fn new(sink: impl ProofSink + 'static) -> Self {
        Self(Some(Box::new(sink)))
    }

    /// Whether steps go anywhere.
    #[inline]
    pub fn is_on(&self) -> bool {
        self.0.is_some()
    }

    /// See [`ProofSink::add`].
    #[inline]
    pub fn add(&mut self, clause: &[Lit]) {
        if let Some(sink) = &mut self.0 {
            sink.add(clause);
        }
    }

    /// Adds a substitution-redundant clause (Buss and Thapen, 2019): an assignment that falsifies
    /// only `clause` is repaired by making its first literal true, and giving each other variable of
    /// `substitution` the value of the literal beside it. Needs [`ProofSystem::Dsr`].
    ///
    /// The sink gets the line as DSR has it, in which the first literal also separates the parts.
    pub fn add_by_substitution(&mut self, clause: &[Lit], substitution: &[(Var, Lit)]) {
        let pivot = clause[0];
        let mut line = [clause, &[pivot, pivot]].concat();
        for &(var, image) in substitution.iter().filter(|(var, _)| *var != pivot.var()) {
            line.extend([var.lit(true), image]);
        }
        self.add(&line);
    }

    /// This proof, for an engine that takes the variables from `first` on to be unused although
    /// `taken` of them are not.
    pub fn skipping(self, first: usize, taken: usize) -> Self {
        match self.0 {
            Some(sink) if taken > 0 => {
                Self::new(Skipping { sink, first, taken, clause: Vec::new() })
            }
            sink => Self(sink),
        }
    }

    /// See [`ProofSink::delete`].
    #[inline]
    pub fn delete(&mut self, clause: &[Lit]) {
        if let Some(sink) = &mut self.0 {
            sink.delete(clause);
        }
    }

    /// See [`ProofSink::publish`].
    pub fn publish(&mut self) {
        if let Some(sink) = &mut self.0 {
            sink.publish();
        }
    }

    /// Ends the proof with the empty clause.
    pub fn conclude(&mut self) {
        self.add(&[]);
        self.publish();
    }
}

struct Skipping {
    sink: Box<dyn ProofSink>,
    first: usize,
    taken: usize,
    clause: Vec<Lit>,
}

impl Skipping {
    fn rename(&mut self, clause: &[Lit]) {
        self.clause.clear();
        self.clause.extend(clause.iter().map(|&lit| match lit.var().index() {
            index if index < self.first => lit,
            index => Var::new(index + self.taken).lit(lit.is_positive()),
        }));
    }
}

impl ProofSink for Skipping {
    fn add(&mut self, clause: &[Lit]) {
        self.rename(clause);
        self.sink.add(&self.clause);
    }

    fn delete(&mut self, clause: &[Lit]) {
        self.rename(clause);
        self.sink.delete(&self.clause);
    }

    fn publish(&mut self) {
        self.sink.publish();
    }
}

/// The proof of a depth-first search.
///
/// Each lemma says that the choices on the current path cannot all hold. It subsumes the lemmas
/// from deeper in the tree, which are deleted, so a checker holds one path's worth at a time.
pub struct TreeProof {
    proof: Proof,
    /// The live lemmas, by increasing length.
    lemmas: Vec<Vec<Lit>>,
}

impl TreeProof {
    /// Logs to `proof`.
    pub fn new(proof: Proof) -> Self {
        Self { proof, lemmas: Vec::new() }
    }

    /// Whether steps go anywhere.
    pub fn is_on(&self) -> bool {
        self.proof.is_on()
    }

    /// Logs that unit propagation refutes `path`. The empty path ends the proof.
    #[inline]
    pub fn refute(&mut self, path: impl Iterator<Item = Lit>) {
        if !self.is_on() {
            return;
        }
        let lemma: Vec<Lit> = path.map(|lit| !lit).collect();
        if lemma.is_empty() {
            return self.proof.conclude();
        }
        self.proof.add(&lemma);
        self.forget_longer_than(lemma.len());
        self.lemmas.push(lemma);
    }

    /// Deletes the lemmas about paths of more than `len` choices.
    pub fn forget_longer_than(&mut self, len: usize) {
        while let Some(lemma) = self.lemmas.pop_if(|lemma| lemma.len() > len) {
            self.proof.delete(&lemma);
        }
    }

    /// Keeps the live lemmas for good and publishes them, for other sinks of the proof to build on.
    pub fn publish(&mut self) {
        self.lemmas.clear();
        self.proof.publish();
    }
}
