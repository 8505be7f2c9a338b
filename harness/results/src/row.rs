//! One run, and the cross-check over many.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use satderby_check::{Claim, Evidence, Status, Tally, Verdict};
use satderby_core::{Answer, Stats};

/// A row of `runs.csv`. Texts that many rows repeat are shared.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The instance's path.
    pub instance: Arc<str>,
    /// Its family.
    pub family: Arc<str>,
    /// The engine's spec.
    pub engine: Arc<str>,
    /// The engine's seed.
    pub seed: u64,
    /// How the run ended.
    pub status: Status,
    /// How far its answer can be trusted.
    pub verdict: Verdict,
    /// Wall time of solving, without loading and checking.
    pub wall_s: f64,
    /// Processor time of solving.
    pub cpu_s: f64,
    /// Peak resident memory, with the instance.
    pub peak_memory_kib: u64,
    /// Ticks, decisions, propagations and conflicts; all 0 for an outside solver.
    pub stats: Stats,
    /// The fingerprint of the instance's content; empty if it could not be read.
    pub instance_hash: Arc<str>,
    /// Why there is no answer, what is wrong with it, or which engine of a portfolio gave it.
    pub detail: Arc<str>,
    /// What checking the run's own model or proof showed.
    pub evidence: Evidence,
    /// The answer known beforehand.
    pub expected: Option<Answer>,
    /// Who contradicts the answer.
    pub dispute: Option<Arc<str>>,
    /// The instance's variables.
    pub variables: u64,
    /// The instance's clauses.
    pub clauses: u64,
    /// The swept option of a generated instance, as `name=value`.
    pub parameter: Option<Arc<str>>,
    /// Wall time of reading the instance.
    pub load_s: f64,
    /// Wall time of checking the model or proof.
    pub check_s: f64,
    /// The lemmas in the run's proof, if it logged one.
    pub proof_lemmas: u64,
}

impl Row {
    /// A run with nothing measured.
    pub fn new(
        instance: Arc<str>,
        family: Arc<str>,
        engine: Arc<str>,
        seed: u64,
        status: Status,
    ) -> Self {
        Self {
            instance,
            family,
            engine,
            seed,
            status,
            verdict: Verdict::Unchecked,
            wall_s: 0.0,
            cpu_s: 0.0,
            peak_memory_kib: 0,
            stats: Stats::default(),
            instance_hash: Arc::default(),
            detail: Arc::default(),
            evidence: Evidence::None,
            expected: None,
            dispute: None,
            variables: 0,
            clauses: 0,
            parameter: None,
            load_s: 0.0,
            check_s: 0.0,
            proof_lemmas: 0,
        }
    }

    /// Whether the run gave an answer that stands.
    pub fn is_solved(&self) -> bool {
        self.status.answer().is_some() && !self.verdict.is_alarming()
    }

    /// Whether this is the row of an instance that could not be read.
    pub fn is_unreadable(&self) -> bool {
        self.status == Status::Error && self.instance_hash.is_empty()
    }

    /// What tells this run's instance from others of a different content.
    pub fn content_key(&self) -> &Arc<str> {
        if self.instance_hash.is_empty() { &self.instance } else { &self.instance_hash }
    }

    /// The detail and the dispute, as one remark.
    pub fn remark(&self) -> String {
        let parts = [Some(&*self.detail), self.dispute.as_deref()];
        parts.into_iter().flatten().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("; ")
    }

    fn claim(&self) -> Claim<'_> {
        Claim::new(&self.engine, self.status, self.evidence)
    }
}

/// Sets every row's verdict from all runs on its instance. A row that is already wrong stays so,
/// as the run that showed it may be elsewhere.
pub fn judge(rows: &mut [Row]) {
    let mut groups: FxHashMap<(&str, &str), Vec<u32>> = FxHashMap::default();
    for (index, row) in rows.iter().enumerate() {
        groups.entry((&row.instance, &row.instance_hash)).or_default().push(index as u32);
    }
    for group in groups.into_values().collect::<Vec<_>>() {
        let members = || group.iter().map(|&index| &rows[index as usize]);
        let standing = members().filter(|row| row.verdict != Verdict::Wrong);
        let tally = Tally::new(standing.map(Row::claim), members().find_map(|row| row.expected));
        let verdicts: Vec<_> = members().map(|row| tally.judge(row.claim())).collect();
        for (&index, (verdict, dispute)) in group.iter().zip(verdicts) {
            let row = &mut rows[index as usize];
            if row.verdict != Verdict::Wrong
                && (row.verdict != Verdict::Disputed
                    || verdict.is_alarming()
                    || row.evidence != Evidence::None)
            {
                (row.verdict, row.dispute) = (verdict, dispute.map(Arc::from));
            }
        }
    }
}
