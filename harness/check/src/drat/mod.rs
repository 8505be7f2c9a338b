//! DRAT and DSR, checked backwards and core first (Heule, Hunt and Wetzler, 2013).
//!
//! The forward pass applies the steps unchecked until unit propagation finds a conflict. The
//! backward pass undoes them one by one, and checks a lemma only if something checked has used it.
//!
//! A deletion has two readings (Rebola-Pardo and Biere, 2018). By the format's definition it is
//! always carried out. drat-trim ignores it if the clause is a unit or the reason for one, and the
//! proofs of MiniSat's descendants rely on that. Both are sound, as a clause that stays is there for
//! every later check, those of RAT too. But neither accepts all that the other does, so a proof
//! that fails in drat-trim's reading is tried again in the exact one.

mod database;
mod propagator;
mod substitution;
mod supposing;

use std::fmt::Write;

use rustc_hash::FxHashMap;
use satderby_core::{Cnf, Groups, Lit};
use satderby_formats::proof::{Place, ProofReader, Step, Witness};

use crate::model::show;
use crate::proof::{Certificate, Checking, ProofError, read_until_refuted};
use database::{Clause, Database};
use propagator::Propagator;
pub(crate) use supposing::Supposing;

#[derive(Clone, Copy)]
enum Applied {
    /// With its first literal as written, the usual pivot.
    Lemma(Clause, Lit, Place),
    Deletion(Clause),
    IgnoredDeletion(Clause),
}

struct Checker {
    propagator: Propagator,
    checking: Checking,
    /// The number of input clauses.
    inputs: usize,
    history: Vec<Applied>,
    witnesses: FxHashMap<Clause, Witness>,
    /// The clauses behind the conflict that ends the forward pass.
    conflict: Option<Vec<Clause>>,
    /// The clauses with each literal; made at the first check that needs them, after which none is added.
    occurrences: Option<Groups<Clause>>,
    /// The LRAT hints of the lemma being checked, and the clauses that no later lemma uses.
    hints: Vec<i64>,
    last_used: Vec<i64>,
    certificate: Certificate,
}

pub(crate) fn check(
    cnf: &Cnf,
    reader: &mut ProofReader<'_>,
    checking: Checking,
) -> Result<Certificate, ProofError> {
    let mut checker = Checker::new(cnf, checking)?;
    checker.read(reader)?;
    let rejection = match checker.verify() {
        Ok(certificate) => return Ok(certificate),
        Err(rejection) if checker.certificate.ignored_deletions == 0 => return Err(rejection),
        Err(rejection) => rejection,
    };
    let mut exact = Checker::new(cnf, Checking { exact_deletions: true, ..checking })?;
    let second_try = exact.replay(checker).and_then(|()| exact.read(reader));
    second_try.and_then(|()| exact.verify()).map_err(|_| rejection)
}

impl Checker {
    fn new(cnf: &Cnf, checking: Checking) -> Result<Self, ProofError> {
        let mut propagator = Propagator::new(Database::new(cnf.len()));
        let conflict = propagator.load(cnf).map_err(ProofError::Rejected)?;
        Ok(Self {
            propagator,
            checking,
            inputs: cnf.len(),
            history: Vec::new(),
            witnesses: FxHashMap::default(),
            conflict,
            occurrences: None,
            hints: Vec::new(),
            last_used: Vec::new(),
            certificate: Certificate::default(),
        })
    }

    /// The forward pass, unless there is a conflict already.
    fn read(&mut self, reader: &mut ProofReader<'_>) -> Result<(), ProofError> {
        if self.conflict.is_some() {
            return Ok(());
        }
        read_until_refuted(reader, |step| {
            self.conflict = self.apply(step)?;
            Ok(self.conflict.is_some())
        })
    }

    /// The forward pass over the steps that `earlier` has taken from the reader.
    fn replay(&mut self, earlier: Self) -> Result<(), ProofError> {
        let database = &earlier.propagator.database;
        let mut step = Step::default();
        for &applied in &earlier.history {
            step.clause.clear();
            step.is_deletion = !matches!(applied, Applied::Lemma(..));
            let clause = match applied {
                Applied::Lemma(clause, pivot, place) => {
                    step.clause.push(database.external(pivot));
                    step.place = place;
                    step.witness = earlier.witnesses.get(&clause).cloned();
                    clause
                }
                Applied::Deletion(clause) | Applied::IgnoredDeletion(clause) => clause,
            };
            step.clause.extend(database.real_lits(clause).map(|lit| database.external(lit)));
            self.conflict = self.apply(&step).map_err(ProofError::Rejected)?;
            if self.conflict.is_some() {
                break;
            }
        }
        Ok(())
    }

    /// The backward pass.
    fn verify(&mut self) -> Result<Certificate, ProofError> {
        let conflict = self.conflict.take().expect("the forward pass ends in a conflict");
        self.use_clauses(conflict);
        self.emit_lrat(self.inputs as i64 + self.certificate.lemmas as i64 + 1, &[]);
        for position in (0..self.history.len()).rev() {
            self.undo(self.history[position]).map_err(ProofError::Rejected)?;
        }
        let database = &self.propagator.database;
        self.certificate.core =
            (0..self.inputs).filter(|&index| database.is_core_id(index + 1)).collect();
        Ok(std::mem::take(&mut self.certificate))
    }

    /// Applies a step. Returns the clauses behind the conflict, if it causes one.
    fn apply(&mut self, step: &Step) -> Result<Option<Vec<Clause>>, String> {
        if step.is_deletion {
            self.delete(&step.clause);
            return Ok(None);
        }
        let Some(&pivot) = step.clause.first() else {
            return Err(format!(
                "{}: the empty clause does not follow by unit propagation",
                step.place
            ));
        };
        self.certificate.lemmas += 1;
        let Some(clause) =
            self.propagator.store(&step.clause, self.inputs + self.certificate.lemmas as usize)?
        else {
            return Ok(None);
        };
        if let Some(witness) = &step.witness {
            for lit in witness.literals() {
                self.propagator.internal(lit);
            }
            self.witnesses.insert(clause, witness.clone());
        }
        let pivot = self.propagator.database.internal(pivot);
        self.history.push(Applied::Lemma(clause, pivot, step.place));
        Ok(self.propagator.attach(clause))
    }

    fn delete(&mut self, lits: &[Lit]) {
        let Some(clause) = self.propagator.database.take_copy(lits) else {
            self.certificate.idle_deletions += 1;
            return;
        };
        if !self.checking.exact_deletions && self.propagator.implied_by(clause).is_some() {
            self.certificate.ignored_deletions += 1;
            self.history.push(Applied::IgnoredDeletion(clause));
        } else {
            self.propagator.detach(clause);
            self.history.push(Applied::Deletion(clause));
        }
    }

    fn undo(&mut self, applied: Applied) -> Result<(), String> {
        let (clause, pivot, place) = match applied {
            Applied::Lemma(clause, pivot, place) => (clause, pivot, place),
            Applied::IgnoredDeletion(_) => return Ok(()),
            Applied::Deletion(clause) => {
                let conflict = self.propagator.attach(clause);
                assert!(conflict.is_none(), "the forward pass had no conflict here");
                return Ok(());
            }
        };
        self.propagator.detach(clause);
        let database = &self.propagator.database;
        if !database.is_core(clause) && !self.checking.every_lemma {
            return Ok(());
        }
        let id = database.id(clause) as i64;
        let mut lits: Vec<Lit> = std::iter::once(pivot)
            .chain(database.real_lits(clause).filter(|&lit| lit != pivot))
            .collect();
        self.certificate.checked += 1;
        if let Some(used) = self.propagator.implies(&lits) {
            self.use_clauses(used);
        } else if self.witnesses.contains_key(&clause) {
            self.check_substitution(clause, &lits)
                .map_err(|flaw| format!("{place}: lemma {} {flaw}", self.shown(&lits)))?;
        } else if let Some(position) =
            (0..lits.len()).find(|&position| self.is_rat(&lits, lits[position]))
        {
            lits.swap(0, position);
        } else {
            return Err(format!(
                "{place}: lemma {} follows neither by unit propagation nor by RAT",
                self.shown(&lits)
            ));
        }
        self.emit_lrat(id, &lits);
        Ok(())
    }

    fn shown(&self, lits: &[Lit]) -> String {
        show(&lits.iter().map(|&lit| self.propagator.database.external(lit)).collect::<Vec<_>>())
    }

    /// The attached clauses that contain `lit`.
    fn containing(&mut self, lit: Lit) -> Vec<Clause> {
        let database = &self.propagator.database;
        let occurrences = self.occurrences.get_or_insert_with(|| database.occurrences());
        let is_current = |&clause: &Clause| database.is_attached(clause);
        occurrences.get(lit.index()).iter().copied().filter(is_current).collect()
    }

    /// Whether every resolvent of `lits` on `pivot` follows by unit propagation.
    fn is_rat(&mut self, lits: &[Lit], pivot: Lit) -> bool {
        let partners = self.containing(!pivot);
        let mut cases = Vec::new();
        for partner in partners {
            let rest = self.propagator.database.real_lits(partner).filter(|&lit| lit != !pivot);
            let resolvent: Vec<Lit> = lits.iter().copied().chain(rest).collect();
            let Some(used) = self.propagator.implies(&resolvent) else { return false };
            cases.push((partner, used));
        }
        for (partner, used) in cases {
            // A partner is named by its negated number, and must stay in an LRAT proof till here.
            self.use_clauses(vec![partner]);
            self.hints.last_mut().into_iter().for_each(|hint| *hint = -*hint);
            self.use_clauses(used);
        }
        true
    }

    fn use_clauses(&mut self, used: Vec<Clause>) {
        for clause in used {
            let id = self.propagator.database.id(clause) as i64;
            self.hints.push(id);
            if self.propagator.make_core(clause) {
                self.last_used.push(id);
            }
        }
    }

    fn emit_lrat(&mut self, id: i64, lits: &[Lit]) {
        if self.checking.keep_lrat {
            let mut text = id.to_string();
            let lits_and_end = lits
                .iter()
                .map(|&lit| i64::from(self.propagator.database.external(lit).to_dimacs()))
                .chain([0]);
            lits_and_end
                .chain(self.hints.iter().copied())
                .for_each(|number| _ = write!(text, " {number}"));
            if !self.last_used.is_empty() && !lits.is_empty() {
                _ = write!(text, " 0\n{id} d");
                self.last_used.iter().for_each(|id| _ = write!(text, " {id}"));
            }
            text.push_str(" 0\n");
            self.certificate.lrat.push(text.into_bytes().into());
        }
        self.hints.clear();
        self.last_used.clear();
    }
}
