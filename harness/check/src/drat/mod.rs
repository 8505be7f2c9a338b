//! DRAT, checked backwards and core first (Heule, Hunt and Wetzler, 2013).
//!
//! The forward pass applies the steps unchecked until unit propagation finds a conflict. The
//! backward pass undoes them one by one, and checks a lemma only if something checked has used it.
//! Deletions are honoured exactly, even of unit clauses.

mod database;
mod propagator;

use std::fmt::Write;

use satderby_core::{Cnf, Groups, Lit};
use satderby_formats::proof::{Place, ProofReader, Step};

use crate::model::show;
use crate::proof::{Certificate, Checking, ProofError, read_until_refuted};
use database::{Clause, Database};
use propagator::Propagator;

enum Applied {
    /// With its first literal as written, the usual pivot.
    Lemma(Clause, Lit, Place),
    Deletion(Clause),
}

struct Checker {
    propagator: Propagator,
    checking: Checking,
    /// The clauses with each literal; made at the first RAT check, after which none is added.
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
    let mut checker = Checker {
        propagator: Propagator::new(Database::new(cnf.len())),
        checking,
        occurrences: None,
        hints: Vec::new(),
        last_used: Vec::new(),
        certificate: Certificate::default(),
    };
    let mut history = Vec::new();
    let mut conflict = None;
    for (id, lits) in (1..).zip(cnf.clauses()) {
        if let Some(clause) = checker.propagator.store(lits, id).map_err(ProofError::Rejected)? {
            conflict = checker.propagator.attach(clause);
        }
        if conflict.is_some() {
            break;
        }
    }
    if conflict.is_none() {
        read_until_refuted(reader, |step| {
            conflict = checker.apply(step, cnf.len(), &mut history)?;
            Ok(conflict.is_some())
        })?;
    }
    checker.use_clauses(conflict.expect("the forward pass ends in a conflict"));
    checker.emit_lrat(cnf.len() as i64 + checker.certificate.lemmas as i64 + 1, &[]);
    history
        .into_iter()
        .rev()
        .try_for_each(|applied| checker.undo(applied))
        .map_err(ProofError::Rejected)?;
    let database = &checker.propagator.database;
    checker.certificate.core =
        (0..cnf.len()).filter(|&index| database.is_core_id(index + 1)).collect();
    Ok(checker.certificate)
}

impl Checker {
    /// Applies a step. Returns the clauses behind the conflict, if it causes one.
    fn apply(
        &mut self,
        step: &Step,
        inputs: usize,
        history: &mut Vec<Applied>,
    ) -> Result<Option<Vec<Clause>>, String> {
        if step.is_deletion {
            match self.propagator.database.take_copy(&step.clause) {
                Some(clause) => {
                    self.propagator.detach(clause);
                    history.push(Applied::Deletion(clause));
                }
                None => self.certificate.idle_deletions += 1,
            }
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
            self.propagator.store(&step.clause, inputs + self.certificate.lemmas as usize)?
        else {
            return Ok(None);
        };
        history.push(Applied::Lemma(clause, self.propagator.database.internal(pivot), step.place));
        Ok(self.propagator.attach(clause))
    }

    fn undo(&mut self, applied: Applied) -> Result<(), String> {
        let (clause, pivot, place) = match applied {
            Applied::Lemma(clause, pivot, place) => (clause, pivot, place),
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
        } else if let Some(position) =
            (0..lits.len()).find(|&position| self.is_rat(&lits, lits[position]))
        {
            lits.swap(0, position);
        } else {
            let external: Vec<Lit> =
                lits.iter().map(|&lit| self.propagator.database.external(lit)).collect();
            return Err(format!(
                "{place}: lemma {} follows neither by unit propagation nor by RAT",
                show(&external)
            ));
        }
        self.emit_lrat(id, &lits);
        Ok(())
    }

    /// Whether every resolvent of `lits` on `pivot` follows by unit propagation.
    fn is_rat(&mut self, lits: &[Lit], pivot: Lit) -> bool {
        let database = &self.propagator.database;
        let occurrences = self.occurrences.get_or_insert_with(|| database.occurrences());
        let is_current = |&clause: &Clause| database.is_attached(clause);
        let partners: Vec<Clause> =
            occurrences.get((!pivot).index()).iter().copied().filter(is_current).collect();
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
