//! The ways to read one file of lemmas. Each is sound, so a proof is accepted if it holds in any.
//!
//! A deletion has two readings (Rebola-Pardo and Biere, 2018). By the format's definition it is
//! always carried out. drat-trim ignores it if the clause is a unit or the reason for one, and the
//! proofs of MiniSat's descendants rely on that. A clause that stays is there for every later check,
//! those of RAT too. But neither reading accepts all that the other does.
//!
//! A lemma whose first literal comes again has two readings as well: in DPR and DSR a witness starts
//! there, and in DRAT it is a clause with a repeated literal. Nothing else tells those formats apart.
//!
//! A stream can be read only once, so a later reading takes the steps from an earlier one's history.

use satderby_core::Cnf;
use satderby_formats::proof::{ProofReader, Step};

use super::{Applied, Checker};
use crate::{Certificate, Checked, Checking};

/// The certificate, and whether the proof needs a witness. The error is that of the first reading.
pub(crate) fn check(
    cnf: &Cnf,
    reader: &mut ProofReader<'_>,
    checking: Checking,
    finds_witnesses: bool,
) -> Checked<(Certificate, bool)> {
    let mut furthest = Checker::new(cnf, checking, finds_witnesses)?;
    furthest.read(reader)?;
    let mut outcome = furthest.conclude();
    let mut has_ignored = furthest.certificate.ignored_deletions > 0;
    let mut may_be_plain = false;
    // Whether witnesses are looked for, and whether deletions must be exact.
    for (finds, is_exact) in [(finds_witnesses, true), (false, false), (false, true)] {
        may_be_plain |= finds_witnesses && !furthest.witnesses.is_empty();
        // LRAT cannot hold a witness, so a reading that needs none is then worth looking for.
        let is_settled = matches!(outcome, Ok((_, needs)) if !(needs && checking.keep_lrat));
        let is_plain = finds != finds_witnesses;
        let differs =
            if is_exact { has_ignored && (may_be_plain || !is_plain) } else { may_be_plain };
        if is_settled || !differs {
            continue;
        }
        let exact_deletions = is_exact || checking.exact_deletions;
        let mut next = Checker::new(cnf, Checking { exact_deletions, ..checking }, finds)?;
        let has_all_steps = next.replay(&furthest)?;
        if let Ok(accepted) = next.read(reader).and_then(|()| next.conclude()) {
            outcome = Ok(accepted);
        }
        has_ignored = next.certificate.ignored_deletions > 0;
        if has_all_steps {
            furthest = next;
        }
    }
    outcome
}

impl Checker {
    fn conclude(&mut self) -> Checked<(Certificate, bool)> {
        self.verify().map(|certificate| (certificate, self.has_used_witness))
    }

    /// The forward pass over the steps that `earlier` has taken from the reader. Returns false if
    /// a conflict comes before the last.
    fn replay(&mut self, earlier: &Self) -> Checked<bool> {
        let database = &earlier.propagator.database;
        let lits = |clause| database.real_lits(clause).map(|lit| database.external(lit));
        for &applied in &earlier.history {
            if self.conflict.is_some() {
                return Ok(false);
            }
            let mut step = Step::default();
            step.is_deletion = !matches!(applied, Applied::Lemma(..) | Applied::Copy(..));
            match applied {
                Applied::Lemma(clause, pivot, place) | Applied::Copy(clause, pivot, place) => {
                    step.place = place;
                    step.clause.push(database.external(pivot));
                    step.clause.extend(lits(clause));
                    let is_first = matches!(applied, Applied::Lemma(..));
                    match earlier.witnesses.get(&clause).filter(|_| is_first) {
                        Some(witness) if earlier.finds_witnesses && !self.finds_witnesses => {
                            step.clause.extend(witness.literals());
                        }
                        witness => step.witness = witness.cloned(),
                    }
                }
                Applied::Deletion(clause) | Applied::IgnoredDeletion(clause) => {
                    step.clause.extend(lits(clause));
                }
                Applied::IdleDeletion(place) => step.clause.extend(&earlier.absent[place]),
            }
            self.conflict = self.apply(&step)?;
        }
        Ok(true)
    }
}
