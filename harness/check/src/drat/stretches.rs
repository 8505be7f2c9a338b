//! The backward pass on several threads, each with a stretch of the proof.
//!
//! A stretch starts from the clauses that are there at its start. It cannot know which of its lemmas a
//! later one uses, so it checks all that outlive it, and what those depend on. That is more than the
//! refutation needs, so a failure shows nothing, and leaves the verdict to the pass on one thread.

use std::ops::Range;

use satderby_core::{Cnf, distinct};
use satderby_formats::proof::Step;

use super::database::Clause;
use super::{Applied, Checker};
use crate::{Certificate, Checking};

/// A shorter stretch takes less time to check than to set up.
const LEAST_STEPS: usize = if cfg!(test) { 2 } else { 20_000 };

impl Checker {
    /// `None` if that is not asked for, does not pay, or has failed.
    pub(super) fn verify_in_stretches(&self) -> Option<Certificate> {
        let steps = self.history.len();
        let count = self.checking.threads.min(steps / LEAST_STEPS.max(self.inputs / 4));
        if count < 2 || self.checking.keep_lrat || !self.witnesses.is_empty() {
            return None;
        }
        let parts = std::thread::scope(|scope| {
            let spawn = |index: usize| {
                let stretch = steps * index / count..steps * (index + 1) / count;
                std::thread::Builder::new().spawn_scoped(scope, || self.verify_stretch(stretch))
            };
            let threads: Vec<_> = (0..count).map(spawn).collect();
            let join = |thread: std::io::Result<std::thread::ScopedJoinHandle<'_, _>>| {
                thread.ok()?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            };
            threads.into_iter().map(join).collect::<Option<Vec<Certificate>>>()
        })?;
        Some(Certificate {
            checked: parts.iter().map(|part| part.checked).sum(),
            core: distinct(parts.into_iter().flat_map(|part| part.core)),
            ..self.certificate.clone()
        })
    }

    /// The clauses that are there before this step of the history.
    fn clauses_before(&self, step: usize) -> Vec<Clause> {
        let database = &self.propagator.database;
        let mut is_there = vec![false; self.inputs + self.certificate.lemmas as usize + 1];
        is_there[..=self.inputs].fill(true);
        for &applied in &self.history[..step] {
            if let Applied::Lemma(clause, ..) | Applied::Deletion(clause) = applied {
                is_there[database.id(clause)] = matches!(applied, Applied::Lemma(..));
            }
        }
        database.clauses().filter(|&clause| is_there[database.id(clause)]).collect()
    }

    fn verify_stretch(&self, stretch: Range<usize>) -> Option<Certificate> {
        let database = &self.propagator.database;
        let lits = |clause| database.real_lits(clause).map(|lit| database.external(lit));
        let (premises, mut cnf) = (self.clauses_before(stretch.start), Cnf::new(0));
        for &clause in &premises {
            cnf.push(lits(clause));
        }
        let checking = Checking { exact_deletions: true, threads: 1, ..self.checking };
        let (mut own, mut step) = (Self::new(&cnf, checking, false).ok()?, Step::default());
        let mut copies = 0;
        for &applied in &self.history[stretch.clone()] {
            step.clause.clear();
            match applied {
                Applied::Lemma(clause, pivot, _) => {
                    step.clause.extend([database.external(pivot)].into_iter().chain(lits(clause)));
                }
                Applied::Deletion(clause) => step.clause.extend(lits(clause)),
                _ => {
                    copies += u64::from(matches!(applied, Applied::Copy(..)));
                    continue;
                }
            }
            step.is_deletion = matches!(applied, Applied::Deletion(_));
            own.conflict.is_none().then_some(())?;
            own.conflict = own.apply(&step).ok()?;
        }
        let needed = match (own.conflict.take(), stretch.end == self.history.len()) {
            (Some(conflict), true) => conflict,
            (None, false) => own.surviving_lemmas(),
            _ => return None,
        };
        let mut certificate = own.verify_clauses(needed).ok()?;
        let positions = certificate.core.iter().map(|&index| database.id(premises[index]) - 1);
        certificate.core = positions.filter(|&position| position < self.inputs).collect();
        certificate.checked += if checking.every_lemma { copies } else { 0 };
        Some(certificate)
    }

    fn surviving_lemmas(&self) -> Vec<Clause> {
        let database = &self.propagator.database;
        let survives =
            |&clause: &Clause| database.id(clause) > self.inputs && database.is_attached(clause);
        database.clauses().filter(survives).collect()
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Cnf;

    use crate::{Checking, verify_proof};

    /// The lemmas checked and the size of the core. The formula has the clauses over three variables from
    /// `first` on, and a few over others.
    fn checked(first: i32, proof: &str, threads: usize) -> Option<(u64, usize)> {
        let signs =
            |bits: i32| [1, 2, 3].map(|var| if bits >> (var - 1) & 1 == 1 { var } else { -var });
        let cnf =
            Cnf::from_dimacs((first..8).map(signs).chain([[4, 5, 6], [-4, 5, 6], [4, -5, 6]]));
        let checking = Checking { threads, ..Checking::default() };
        let certificate = verify_proof(&cnf, "", Box::new(proof.as_bytes()), checking).ok()?;
        Some((certificate.checked, certificate.core.len()))
    }

    #[test]
    fn a_stretch_also_checks_what_nothing_later_uses() {
        let proof = "5 6 0\n1 2 0\n1 0\nd 1 2 0\n2 0\n0\n";
        assert_eq!([1, 2].map(|threads| checked(0, proof, threads)), [Some((3, 8)), Some((4, 10))]);
    }

    #[test]
    fn a_false_lemma_counts_on_any_threads_if_and_only_if_it_is_used() {
        let pad = "5 6 0\nd 5 6 0\n".repeat(3);
        for threads in 1..6 {
            assert!(checked(0, &format!("-5 0\n{pad}1 2 0\n1 0\n2 0\n0\n"), threads).is_some());
            for start in [
                format!("{pad}-1 0\n"),
                format!("-1 0\n{pad}"),
                format!("-1 0\n-1 0\n{pad}d -1 0\n"),
            ] {
                assert_eq!(checked(1, &format!("{start}2 0\n0\n"), threads), None, "{start}");
            }
        }
    }

    #[test]
    fn a_clause_stays_until_its_last_copy_is_deleted() {
        let verified = |copies: usize, threads| {
            let rest = "d 1 2 3 0\nd 1 2 -3 0\nd 1 2 0\nd 1 2 0\n3 1 0\n1 0\n2 0\n0\n";
            checked(0, &("1 2 0\n".repeat(copies) + rest), threads).is_some()
        };
        for threads in 1..4 {
            assert_eq!([2, 3].map(|copies| verified(copies, threads)), [false, true]);
        }
    }
}
