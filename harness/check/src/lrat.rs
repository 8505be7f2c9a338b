//! LRAT: each lemma lists the clauses that imply it, so checking needs no search (Cruz-Filipe,
//! Heule, Hunt, Kaufmann and Schneider-Kamp, 2017).

use rustc_hash::{FxHashMap, FxHashSet};
use satderby_core::{Cnf, Lit};
use satderby_formats::proof::{ProofReader, Step};

use crate::model::show;
use crate::proof::{Certificate, ProofError, read_until_refuted};

struct Checker {
    clauses: FxHashMap<i64, Box<[Lit]>>,
    /// By input clause: whether a hint has named it.
    is_used: Vec<bool>,
    /// The numbers of the clauses with each literal, stale ones included; made at the first RAT step.
    occurrences: Option<FxHashMap<Lit, Vec<i64>>>,
    certificate: Certificate,
}

/// The literals assumed or shown to be false.
type Falsified = FxHashSet<Lit>;

pub(crate) fn check(cnf: &Cnf, reader: &mut ProofReader<'_>) -> Result<Certificate, ProofError> {
    let mut checker = Checker {
        clauses: (1..).zip(cnf.clauses().map(Box::from)).collect(),
        is_used: vec![false; cnf.len()],
        occurrences: None,
        certificate: Certificate::default(),
    };
    match cnf.clauses().position(<[Lit]>::is_empty) {
        Some(index) => checker.is_used[index] = true,
        None => read_until_refuted(reader, |step| checker.take(step))?,
    }
    checker.certificate.core = (0..cnf.len()).filter(|&index| checker.is_used[index]).collect();
    Ok(checker.certificate)
}

impl Checker {
    fn take(&mut self, step: &Step) -> Result<bool, String> {
        if step.is_deletion {
            let idle = step.hints.iter().filter(|id| self.clauses.remove(id).is_none()).count();
            self.certificate.idle_deletions += idle as u64;
            return Ok(false);
        }
        self.justify(step).map_err(|reason| {
            format!("{}: lemma {} {}: {reason}", step.place, step.id, show(&step.clause))
        })?;
        self.certificate.lemmas += 1;
        self.certificate.checked += 1;
        self.clauses.insert(step.id, step.clause.as_slice().into());
        if let Some(occurrences) = &mut self.occurrences {
            for &lit in step.clause.iter() {
                occurrences.entry(lit).or_default().push(step.id);
            }
        }
        Ok(step.clause.is_empty())
    }

    fn justify(&mut self, step: &Step) -> Result<(), String> {
        if step.id <= 0 || self.clauses.contains_key(&step.id) {
            return Err("its number is taken or not positive".to_owned());
        }
        let mut falsified = Falsified::default();
        let first_case = step.hints.iter().position(|&hint| hint < 0).unwrap_or(step.hints.len());
        let (common, cases) = step.hints.split_at(first_case);
        if assume_false(step.clause.iter().copied(), &mut falsified)
            || self.propagate(common, &mut falsified)?
        {
            return Ok(());
        }
        // RAT: each resolvent on the first literal must follow, by the hints after `-id`.
        let &pivot = step.clause.first().ok_or("its hints lead to no conflict")?;
        let cases: FxHashMap<i64, &[i64]> =
            cases.chunk_by(|_, &next| next > 0).map(|case| (-case[0], &case[1..])).collect();
        for id in self.containing(!pivot) {
            let mut falsified = falsified.clone();
            let rest = self.clauses[&id].iter().copied().filter(|&lit| lit != !pivot);
            if !assume_false(rest, &mut falsified)
                && !self.propagate(cases.get(&id).unwrap_or(&&[][..]), &mut falsified)?
            {
                return Err(format!(
                    "its hints lead to no conflict, and it is not RAT against clause {id}"
                ));
            }
        }
        Ok(())
    }

    /// Follows `hints`, each of which must be unit or false. Returns whether one was false.
    fn propagate(&mut self, hints: &[i64], falsified: &mut Falsified) -> Result<bool, String> {
        for &id in hints {
            let clause =
                self.clauses.get(&id).ok_or_else(|| format!("hint {id} is no current clause"))?;
            if let Some(is_used) = self.is_used.get_mut(id as usize - 1) {
                *is_used = true;
            }
            let mut open = clause.iter().copied().filter(|lit| !falsified.contains(lit));
            let Some(unit) = open.next() else { return Ok(true) };
            if open.any(|other| other != unit) {
                return Err(format!("hint {id} is neither unit nor false"));
            }
            falsified.insert(!unit);
        }
        Ok(false)
    }

    fn containing(&mut self, lit: Lit) -> Vec<i64> {
        let occurrences = self.occurrences.get_or_insert_with(|| {
            let mut occurrences: FxHashMap<Lit, Vec<i64>> = FxHashMap::default();
            for (&id, clause) in &self.clauses {
                for &lit in clause.iter() {
                    occurrences.entry(lit).or_default().push(id);
                }
            }
            occurrences
        });
        let ids = occurrences.entry(lit).or_default();
        ids.retain(|id| self.clauses.get(id).is_some_and(|clause| clause.contains(&lit)));
        ids.clone()
    }
}

/// Returns true if that is contradictory.
fn assume_false(mut lits: impl Iterator<Item = Lit>, falsified: &mut Falsified) -> bool {
    lits.any(|lit| {
        falsified.insert(lit);
        falsified.contains(&!lit)
    })
}
