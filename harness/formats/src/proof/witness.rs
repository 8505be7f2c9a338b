//! The witness of a substitution-redundant lemma.
//!
//! A DSR line is the clause, then its first literal again with any others to make true, then that
//! literal a third time with pairs of a variable and the literal that replaces it. A DPR line
//! has no such pairs. LSR and LPR write their clauses likewise.

use std::collections::HashSet;

use satderby_core::Lit;

/// How to repair an assignment that satisfies the formula but not the lemma.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// The literals to make true, the lemma's first among them.
    pub assigned: Vec<Lit>,
    /// The first of each pair takes the value that the second had. No variable changes twice.
    pub substituted: Vec<(Lit, Lit)>,
}

impl Witness {
    /// Cuts what follows the clause off a `line`. The error says how that is malformed, and leaves
    /// the line whole.
    #[doc(hidden)]
    pub fn split_off(line: &mut Vec<Lit>) -> Result<Option<Self>, String> {
        let Some(start) = Self::start(line) else { return Ok(None) };
        let rest = &line[start..];
        let (listed, mapping) = rest.split_at(Self::start(rest).unwrap_or(rest.len()));
        let (pairs, []) = mapping.get(1..).unwrap_or_default().as_chunks() else {
            return Err("the last variable of the substitution has no image".to_owned());
        };
        let substituted: Vec<(Lit, Lit)> = pairs.iter().map(|&[from, to]| (from, to)).collect();
        let mut is_listed = HashSet::new();
        let assigned: Vec<Lit> =
            listed.iter().copied().filter(|&it| is_listed.insert(it)).collect();
        let mut seen = HashSet::new();
        let mut changed = assigned.iter().chain(substituted.iter().map(|(from, _)| from));
        if let Some(lit) = changed.find(|lit| !seen.insert(lit.var())) {
            return Err(format!("the witness changes variable {} twice", lit.var().lit(true)));
        }
        line.truncate(start);
        Ok(Some(Self { assigned, substituted }))
    }

    /// Where the first literal of `line` comes again, as it does at the start of a witness.
    #[doc(hidden)]
    #[inline]
    pub fn start(line: &[Lit]) -> Option<usize> {
        let (pivot, rest) = line.split_first()?;
        rest.iter().position(|lit| lit == pivot).map(|others| 1 + others)
    }

    /// All literals that it mentions.
    pub fn literals(&self) -> impl Iterator<Item = Lit> {
        let pairs = self.substituted.iter().flat_map(|&(from, to)| [from, to]);
        self.assigned.iter().copied().chain(pairs)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn split(line: &[i32]) -> Result<String, String> {
        let mut clause: Vec<Lit> = line.iter().copied().map(Lit::from_dimacs).collect();
        let witness = Witness::split_off(&mut clause)?.unwrap_or_default();
        Ok(format!("{clause:?} {:?} {:?}", witness.assigned, witness.substituted))
    }

    #[test]
    fn the_first_literal_separates_the_parts() {
        assert_eq!(split(&[]).unwrap(), "[] [] []");
        assert_eq!(split(&[1, -2]).unwrap(), "[1, -2] [] []");
        assert_eq!(split(&[1, -2, 1, 3]).unwrap(), "[1, -2] [1, 3] []");
        assert_eq!(split(&[1, -2, 1, 3, 3]).unwrap(), "[1, -2] [1, 3] []");
        assert_eq!(split(&[-1, -1, 2, -1, 3, -1]).unwrap(), "[-1] [-1, 2] [(3, -1)]");
    }

    #[test]
    fn a_witness_that_is_no_function_is_refused() {
        assert!(split(&[1, 1, 1, 2]).unwrap_err().contains("no image"));
        assert!(split(&[1, 1, 2, 1, -2, 3]).unwrap_err().contains("variable 2 twice"));
    }
}
