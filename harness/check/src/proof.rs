//! The entry to proof checking.

use std::io::{self, Write};

use satderby_core::Cnf;
use satderby_formats::proof::{ProofKind, ProofReader, Step, Witness};
use satderby_formats::{Diagnostic, Stream};

use crate::CheckError::Rejected;
use crate::Obstacle::Unreadable;
use crate::{Checked, drat, lrat};

/// How to check a proof.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Checking {
    /// The proof's calculus, where it should not be guessed. In DRAT that is named here, no lemma
    /// has a witness.
    pub calculus: Option<ProofKind>,
    /// DRAT: check every lemma, not only those that the refutation uses.
    pub every_lemma: bool,
    /// DRAT: keep what [`Certificate::write_lrat`] needs.
    pub keep_lrat: bool,
    /// DRAT: carry out every deletion. Otherwise a proof may also go on using the unit and reason
    /// clauses that it deletes, as drat-trim lets it.
    pub exact_deletions: bool,
    /// DRAT: how many threads may check a long proof. The verdict is the same, but several check more
    /// lemmas than one does, and find a larger core.
    pub threads: usize,
}

/// What an accepted proof leaves.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Certificate {
    /// The positions of the input clauses that the proof uses, which are unsatisfiable together.
    pub core: Vec<usize>,
    /// The lemmas up to the refutation.
    pub lemmas: u64,
    /// Those of them that were checked.
    pub checked: u64,
    /// Deletions of clauses that were not there, which change nothing.
    pub idle_deletions: u64,
    /// Deletions of unit and reason clauses that were not carried out.
    pub ignored_deletions: u64,
    /// LRAT lines, last first.
    pub(crate) lrat: Vec<Box<[u8]>>,
}

impl Certificate {
    /// Writes the used part of a DRAT proof as LRAT; see [`Checking::keep_lrat`].
    pub fn write_lrat(&self, out: &mut dyn Write) -> io::Result<()> {
        self.lrat.iter().rev().try_for_each(|line| out.write_all(line))
    }
}

/// Checks that the DRAT, DPR, DSR, LRAT, LPR, LSR or FRAT proof in `stream` refutes `cnf`. `name`
/// is for messages.
pub fn verify_proof(
    cnf: &Cnf,
    name: &str,
    stream: Stream<'_>,
    checking: Checking,
) -> Checked<Certificate> {
    let mut reader =
        ProofReader::new(name, stream, cnf.len(), checking.calculus).map_err(Unreadable)?;
    if reader.calculus() == ProofKind::Lrat {
        return lrat::check(cnf, &mut reader);
    }
    let finds_witnesses = !matches!(checking.calculus, Some(ProofKind::Drat | ProofKind::Dsr));
    if finds_witnesses {
        reader.leave_witnesses();
    }
    let (certificate, needs_witness) = drat::check(cnf, &mut reader, checking, finds_witnesses)?;
    if needs_witness && checking.keep_lrat {
        let message = "LRAT cannot hold the witnesses of DPR and DSR; do without LRAT";
        return Err(Unreadable(Diagnostic::new(name, message)).into());
    }
    Ok(certificate)
}

/// `step` with the end of its clause as a witness, if that can be one.
#[inline]
pub(crate) fn with_witness(step: &Step) -> Option<Step> {
    Witness::start(&step.clause).filter(|_| !step.is_deletion)?;
    let mut split = step.clone();
    split.witness = Some(Witness::split_off(&mut split.clause).ok()??);
    Some(split)
}

/// Hands steps to `take` until it returns true, for "refuted".
pub(crate) fn read_until_refuted(
    reader: &mut ProofReader<'_>,
    mut take: impl FnMut(&Step) -> Checked<bool>,
) -> Checked {
    let mut steps = 0;
    loop {
        match reader.next_step() {
            Ok(Some(step)) if take(step)? => return Ok(()),
            Ok(Some(_)) => steps += 1,
            Ok(None) => {
                let reason = format!(
                    "the proof ends after step {steps} without a refutation; it may be cut short"
                );
                return Err(Rejected(reason));
            }
            Err(error) => {
                return Err(match reader.is_malformed() {
                    true => Rejected(error.to_string()),
                    false => Unreadable(error).into(),
                });
            }
        }
    }
}
