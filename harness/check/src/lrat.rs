//! LRAT: each lemma lists the clauses that imply it, so checking needs no search (Cruz-Filipe,
//! Heule, Hunt, Kaufmann and Schneider-Kamp, 2017).
//!
//! In LPR (Tan, Heule and Myreen, 2021) and LSR (Codel, Avigad and Heule, 2024) a lemma may have a
//! witness. RAT is the case where that makes only the first literal true, so one test serves all.

use rustc_hash::{FxHashMap, FxHashSet};
use satderby_core::{Cnf, Lit};
use satderby_formats::proof::{ProofReader, Step, Witness};

use crate::CheckError::Rejected;
use crate::model::show;
use crate::proof::{read_until_refuted, with_witness};
use crate::{Certificate, Checked};

#[derive(Clone)]
struct Checker {
    clauses: FxHashMap<i64, Box<[Lit]>>,
    /// By input clause: whether a hint has named it.
    is_used: Vec<bool>,
    /// The numbers of the clauses with each literal, stale ones included; made at the first step that
    /// needs them.
    occurrences: Option<FxHashMap<Lit, Vec<i64>>>,
    /// Whether a lemma ends where its first literal comes again, and the rest is a witness.
    finds_witnesses: bool,
    certificate: Certificate,
}

/// The literals assumed or shown to be false.
type Falsified = FxHashSet<Lit>;

/// What a witness puts in place of a literal.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Image {
    Value(bool),
    Literal(Lit),
}

pub(crate) fn check(cnf: &Cnf, reader: &mut ProofReader<'_>) -> Checked<Certificate> {
    let mut checker = Checker {
        clauses: (1..).zip(cnf.clauses().map(Box::from)).collect(),
        is_used: vec![false; cnf.len()],
        occurrences: None,
        finds_witnesses: true,
        certificate: Certificate::default(),
    };
    match cnf.clauses().position(<[Lit]>::is_empty) {
        Some(index) => checker.is_used[index] = true,
        None => checker.read(reader)?,
    }
    checker.certificate.core = (0..cnf.len()).filter(|&index| checker.is_used[index]).collect();
    Ok(checker.certificate)
}

impl Checker {
    /// What looks like a witness may be a clause that repeats its first literal. So from the first
    /// such lemma on, a copy reads the proof as plain LRAT, and takes over if this reading fails.
    fn read(&mut self, reader: &mut ProofReader<'_>) -> Checked {
        let (mut plain, mut has_forked): (Option<Self>, bool) = (None, false);
        read_until_refuted(reader, |step| {
            let split = if self.finds_witnesses { with_witness(step) } else { None };
            if split.is_some() && !std::mem::replace(&mut has_forked, true) {
                plain = Some(Self { finds_witnesses: false, ..self.clone() });
            }
            plain.take_if(|plain| plain.take(step).is_err());
            if let Err(flaw) = self.take(split.as_ref().unwrap_or(step)) {
                *self = plain.take().ok_or(Rejected(flaw))?;
            }
            Ok(!step.is_deletion && step.clause.is_empty())
        })
    }

    fn take(&mut self, step: &Step) -> Result<(), String> {
        if step.is_deletion {
            let idle = step.hints.iter().filter(|id| self.clauses.remove(id).is_none()).count();
            self.certificate.idle_deletions += idle as u64;
            return Ok(());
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
        Ok(())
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
        // The image of each clause that the witness may falsify must follow, by the hints after `-id`.
        let &pivot = step.clause.first().ok_or("its hints lead to no conflict")?;
        let images = images(pivot, step.witness.as_ref());
        let cases: FxHashMap<i64, &[i64]> =
            cases.chunk_by(|_, &next| next > 0).map(|case| (-case[0], &case[1..])).collect();
        let weakened = images.iter().filter(|(_, image)| **image != Image::Value(true));
        let mut touched: Vec<i64> = weakened.flat_map(|(&lit, _)| self.containing(lit)).collect();
        touched.sort_unstable();
        touched.dedup();
        for id in touched {
            let Some(image) = image_of(&self.clauses[&id], &images) else { continue };
            let mut falsified = falsified.clone();
            if !assume_false(image.into_iter(), &mut falsified)
                && !self.propagate(cases.get(&id).unwrap_or(&&[][..]), &mut falsified)?
            {
                let flaw = match step.witness {
                    Some(_) => "its witness may falsify",
                    None => "it is not RAT against",
                };
                return Err(format!("its hints lead to no conflict, and {flaw} clause {id}"));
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

/// The image of each literal that changes. Without a `witness`, just `pivot` becomes true.
fn images(pivot: Lit, witness: Option<&Witness>) -> FxHashMap<Lit, Image> {
    let mut images = FxHashMap::default();
    for &lit in witness.map_or(&[pivot][..], |witness| &witness.assigned) {
        images.extend([(lit, Image::Value(true)), (!lit, Image::Value(false))]);
    }
    let pairs = witness.iter().flat_map(|witness| &witness.substituted);
    for &(from, to) in pairs.filter(|(from, to)| from != to) {
        images.extend([(from, Image::Literal(to)), (!from, Image::Literal(!to))]);
    }
    images
}

/// `None` if it is true.
fn image_of(clause: &[Lit], images: &FxHashMap<Lit, Image>) -> Option<Vec<Lit>> {
    let mut image = Vec::new();
    for &lit in clause {
        match images.get(&lit).copied().unwrap_or(Image::Literal(lit)) {
            Image::Value(true) => return None,
            Image::Value(false) => {}
            Image::Literal(lit) => image.push(lit),
        }
    }
    Some(image)
}

/// Returns true if that is contradictory.
fn assume_false(mut lits: impl Iterator<Item = Lit>, falsified: &mut Falsified) -> bool {
    lits.any(|lit| {
        falsified.insert(lit);
        falsified.contains(&!lit)
    })
}
