//! DRAT, DPR and DSR, checked backwards and core first (Heule, Hunt and Wetzler, 2013).
//!
//! The forward pass applies the steps unchecked until unit propagation finds a conflict. The
//! backward pass undoes them one by one, and checks a lemma only if something checked has used it.

mod database;
mod lrat_lines;
mod propagator;
mod readings;
mod stretches;
mod substitution;
mod supposing;

use rustc_hash::FxHashMap;
use satderby_core::{Cnf, Groups, Lit};
use satderby_formats::proof::{Place, ProofReader, Step, Witness};

use crate::CheckError::Rejected;
use crate::model::show;
use crate::proof::{read_until_refuted, with_witness};
use crate::{Certificate, Checked, Checking};
use database::{Clause, Database};
use lrat_lines::LratLines;
use propagator::Propagator;
pub(crate) use readings::check;
pub(crate) use supposing::Supposing;

#[derive(Clone, Copy)]
enum Applied {
    /// With its first literal as written, the usual pivot.
    Lemma(Clause, Lit, Place),
    /// A lemma that is there already, and is only counted.
    Copy(Clause, Lit, Place),
    Deletion(Clause),
    /// Also that of a copy.
    IgnoredDeletion(Clause),
    /// A place in [`Checker::absent`].
    IdleDeletion(usize),
}

struct Checker {
    propagator: Propagator,
    checking: Checking,
    /// Whether a lemma ends where its first literal comes again, and the rest is a witness.
    finds_witnesses: bool,
    /// The number of input clauses.
    inputs: usize,
    history: Vec<Applied>,
    witnesses: FxHashMap<Clause, Witness>,
    /// The copies that are not yet deleted.
    copies: usize,
    /// Whether a lemma has been checked that holds only by its witness.
    has_used_witness: bool,
    /// The clauses that were deleted in vain after the first witness. Another reading may have them.
    absent: Vec<Box<[Lit]>>,
    /// The clauses behind the conflict that ends the forward pass.
    conflict: Option<Vec<Clause>>,
    /// The clauses with each literal; made at the first check that needs them, after which none is added.
    occurrences: Option<Groups<Clause>>,
    lrat: Option<LratLines>,
    certificate: Certificate,
}

impl Checker {
    fn new(cnf: &Cnf, checking: Checking, finds_witnesses: bool) -> Checked<Self> {
        let mut propagator = Propagator::new(Database::new(cnf.len()));
        let conflict = propagator.load(cnf)?;
        Ok(Self {
            propagator,
            checking,
            finds_witnesses,
            inputs: cnf.len(),
            history: Vec::new(),
            witnesses: FxHashMap::default(),
            copies: 0,
            has_used_witness: false,
            absent: Vec::new(),
            conflict,
            occurrences: None,
            lrat: checking.keep_lrat.then(|| LratLines::new(cnf)),
            certificate: Certificate::default(),
        })
    }

    /// The forward pass, unless there is a conflict already.
    fn read(&mut self, reader: &mut ProofReader<'_>) -> Checked {
        if self.conflict.is_some() {
            return Ok(());
        }
        read_until_refuted(reader, |step| {
            let split = if self.finds_witnesses { with_witness(step) } else { None };
            self.conflict = self.apply(split.as_ref().unwrap_or(step))?;
            Ok(self.conflict.is_some())
        })
    }

    /// The backward pass.
    fn verify(&mut self) -> Checked<Certificate> {
        if let Some(certificate) = self.verify_in_stretches() {
            return Ok(certificate);
        }
        let conflict = self.conflict.take().expect("the forward pass ends in a conflict");
        self.verify_clauses(conflict)
    }

    /// Checks `needed`, and all that they depend on.
    fn verify_clauses(&mut self, needed: Vec<Clause>) -> Checked<Certificate> {
        self.use_clauses(needed);
        self.emit_lrat(self.inputs + self.certificate.lemmas as usize + 1, &[], true);
        for position in (0..self.history.len()).rev() {
            self.undo(self.history[position]).map_err(Rejected)?;
        }
        let database = &self.propagator.database;
        self.certificate.core =
            (0..self.inputs).filter(|&index| database.is_core_id(index + 1)).collect();
        if let Some(lines) = self.lrat.take() {
            self.certificate.lrat = lines.finish(&self.certificate.core);
        }
        Ok(std::mem::take(&mut self.certificate))
    }

    /// Applies a step. Returns the clauses behind the conflict, if it causes one.
    fn apply(&mut self, step: &Step) -> Checked<Option<Vec<Clause>>> {
        if step.is_deletion {
            self.delete(&step.clause);
            return Ok(None);
        }
        let Some(&pivot) = step.clause.first() else {
            return Err(Rejected(format!(
                "{}: the empty clause does not follow by unit propagation",
                step.place
            )));
        };
        self.certificate.lemmas += 1;
        let database = &mut self.propagator.database;
        if step.witness.is_none()
            && let Some(clause) = database.count_copy(&step.clause, 1)
        {
            self.copies += 1;
            self.history.push(Applied::Copy(clause, database.internal(pivot), step.place));
            return Ok(None);
        }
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
        if self.copies > 0
            && let Some(clause) = self.propagator.database.count_copy(lits, -1)
        {
            self.copies -= 1;
            return self.history.push(Applied::IgnoredDeletion(clause));
        }
        let Some(clause) = self.propagator.database.take_copy(lits) else {
            self.certificate.idle_deletions += 1;
            if self.finds_witnesses && !self.witnesses.is_empty() {
                self.history.push(Applied::IdleDeletion(self.absent.len()));
                self.absent.push(lits.into());
            }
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
            Applied::Copy(..) => {
                self.certificate.checked += u64::from(self.checking.every_lemma);
                return Ok(());
            }
            Applied::IgnoredDeletion(_) | Applied::IdleDeletion(_) => return Ok(()),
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
        let (id, is_core) = (database.id(clause), database.is_core(clause));
        let mut lits: Vec<Lit> = std::iter::once(pivot)
            .chain(database.real_lits(clause).filter(|&lit| lit != pivot))
            .collect();
        self.certificate.checked += 1;
        if let Some(used) = self.propagator.implies(&lits) {
            self.use_clauses(used);
        } else if self.witnesses.get(&clause).is_some_and(|it| it.literals().count() > 1) {
            // A witness of the first literal alone is RAT.
            self.check_substitution(clause, &lits)
                .map_err(|flaw| format!("{place}: lemma {} {flaw}", self.shown(&lits)))?;
            self.has_used_witness = true;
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
        self.emit_lrat(id, &lits, is_core);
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
            // A partner must stay in an LRAT proof till here.
            let is_last_use = self.propagator.make_core(partner);
            if let Some(lines) = &mut self.lrat {
                lines.start_case(self.propagator.database.id(partner), is_last_use);
            }
            self.use_clauses(used);
        }
        true
    }

    fn use_clauses(&mut self, used: Vec<Clause>) {
        for clause in used {
            let is_last_use = self.propagator.make_core(clause);
            if let Some(lines) = &mut self.lrat {
                lines.hint(self.propagator.database.id(clause), is_last_use);
            }
        }
    }

    fn emit_lrat(&mut self, id: usize, lits: &[Lit], is_used: bool) {
        if let Some(lines) = &mut self.lrat {
            let lits: Vec<Lit> =
                lits.iter().map(|&lit| self.propagator.database.external(lit)).collect();
            lines.add(id, &lits, is_used);
        }
    }
}
