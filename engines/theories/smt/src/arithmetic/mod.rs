//! Linear real arithmetic: inequalities between terms become bounds on unknowns, for the simplex or,
//! while all are differences, for a graph.

mod bound;
mod difference;
mod simplex;

use rustc_hash::FxHashMap;
use satderby_core::smt::{Rational, TermId, Terms};
use satderby_core::{Lit, Rng, Var, distinct};

use crate::config::Config;
use crate::linear::Linear;
use crate::number::{Int, Ratio};
use bound::{Atom, Atoms, Limit, Multiples, Sum, Unknown};
use difference::Differences;
use simplex::Simplex;

/// Literals that cannot all hold, with the factors that show it.
pub(crate) struct Contradiction(Multiples);

impl Contradiction {
    pub(crate) fn lits(&self) -> Vec<Lit> {
        self.0.iter().map(|(lit, _)| *lit).collect()
    }
}

pub(crate) struct Arithmetic {
    config: Config,
    atoms: Atoms,
    leaves: FxHashMap<TermId, Unknown>,
    sums: FxHashMap<Sum, Unknown>,
    /// By variable of the search: what the sides of its inequality were multiplied by.
    scales: Vec<Ratio>,
    /// The atoms that are not in their ladders yet.
    fresh: Vec<Atom>,
    simplex: Simplex,
    /// Takes the place of the simplex if it is there.
    differences: Option<Differences>,
}

impl Arithmetic {
    pub(crate) fn new(config: Config) -> Self {
        let (atoms, leaves, sums, scales, fresh, simplex) = Default::default();
        let differences = config.differences.then(Differences::default);
        Self { config, atoms, leaves, sums, scales, fresh, simplex, differences }
    }

    fn add_unknown(atoms: &mut Atoms, sum: Sum) -> Unknown {
        atoms.sums.push(sum);
        atoms.ladders.push(Vec::new());
        atoms.sums.len() as Unknown - 1
    }

    /// Makes `var` mean `a ≤ b`, from the next [`Arithmetic::link`] on. The error holds its false
    /// literal, if the terms decide it.
    pub(crate) fn add_atom(
        &mut self,
        terms: &Terms,
        [a, b]: [TermId; 2],
        var: Var,
    ) -> Result<(), Contradiction> {
        let mut linear = Linear::difference(terms, a, b);
        let scale = linear.make_primitive();
        let keeps_sense = scale.is_positive();
        self.scales.resize(var.index() + 1, Ratio::ONE);
        self.scales[var.index()] = if keeps_sense { scale } else { -&scale };
        let mut unknown_of = |leaf: TermId| {
            *self
                .leaves
                .entry(leaf)
                .or_insert_with(|| Self::add_unknown(&mut self.atoms, Sum::new()))
        };
        let sum: Sum = linear
            .leaves
            .iter()
            .map(|(leaf, factor)| (unknown_of(*leaf), factor.parts().0))
            .collect();
        let unknown = match sum[..] {
            [] => {
                return Err(Contradiction(vec![(
                    var.lit(linear.constant.is_positive()),
                    Int::ONE,
                )]));
            }
            [(only, _)] => only,
            _ => *(self.sums.entry(sum))
                .or_insert_with_key(|sum| Self::add_unknown(&mut self.atoms, sum.clone())),
        };
        // A negative scale turns ≤ into ≥, the negation of a strict upper bound.
        let upper = Limit { real: -&linear.constant, shift: -i8::from(!keeps_sense) };
        self.fresh.push(Atom { unknown, upper, lit: var.lit(keeps_sense) });
        Ok(())
    }

    /// Puts the new atoms to work, for a search of so many variables. No bound may be set. Returns
    /// the contradictions between them and their neighbours among the bounds of the same unknown.
    pub(crate) fn link(&mut self, variables: usize) -> Vec<Contradiction> {
        let Atoms { ladders, by_var, has_value, .. } = &mut self.atoms;
        let first_new = by_var.len();
        by_var.resize(variables, None);
        has_value.resize(variables, false);
        let touched = distinct(self.fresh.iter().map(|atom| atom.unknown));
        for atom in self.fresh.drain(..) {
            by_var[atom.lit.var().index()] = Some(atom.clone());
            ladders[atom.unknown as usize].push(atom);
        }
        let mut links = Vec::new();
        let mut link = |holds: &Atom, fails: &Atom| {
            links.push(Contradiction(vec![(holds.lit, Int::ONE), (!fails.lit, Int::ONE)]));
        };
        for &unknown in &touched {
            let ladder = &mut ladders[unknown as usize];
            ladder.sort_by(|a, b| a.upper.cmp(&b.upper));
            for (tighter, looser) in ladder.iter().zip(&ladder[1..]) {
                if tighter.lit.max(looser.lit).var().index() >= first_new {
                    link(tighter, looser);
                    if tighter.upper == looser.upper {
                        link(looser, tighter);
                    }
                }
            }
        }
        if !touched.is_empty() {
            self.differences = self.differences.take().and_then(|it| it.grown(&self.atoms));
        }
        if self.differences.is_none() {
            self.simplex.grow(&self.atoms);
        }
        links
    }

    /// Leaves all to the simplex, from the next [`Arithmetic::link`] on. No bound may be set.
    pub(crate) fn drop_graph(&mut self) {
        self.differences = None;
    }

    /// Whether a table of all shortest paths does the work.
    pub(crate) fn has_table(&self) -> bool {
        self.differences.as_ref().is_some_and(Differences::has_table)
    }

    /// Whether the search has earned such a table.
    pub(crate) fn wants_table(&self) -> bool {
        self.differences.as_ref().is_some_and(|it| it.wants_table(self.config.pace))
    }

    /// Makes the table, or does without it from now on. No bound may be set.
    pub(crate) fn set_table(&mut self, is_wanted: bool) {
        let change = if is_wanted { Differences::make_table } else { Differences::drop_table };
        self.differences.iter_mut().for_each(change);
    }

    /// After a finished check: tries to give the real `term` another value within all bounds.
    pub(crate) fn shake(&mut self, terms: &Terms, term: TermId, rng: &mut Rng) {
        let leaves = Linear::of(terms, [(term, Ratio::ONE)]).leaves;
        let mut unknowns = leaves.iter().filter_map(|(leaf, _)| self.leaves.get(leaf));
        unknowns.any(|&unknown| self.simplex.shake(unknown, rng));
    }

    #[inline]
    pub(crate) fn is_atom(&self, var: Var) -> bool {
        self.atoms.by_var[var.index()].is_some()
    }

    #[inline]
    pub(crate) fn has_value(&self, var: Var) -> bool {
        self.atoms.has_value[var.index()]
    }

    /// Notes whether `var` is on the trail, and so needs no implying.
    #[inline]
    pub(crate) fn set_has_value(&mut self, var: Var, has_value: bool) {
        self.atoms.has_value[var.index()] = has_value;
    }

    /// Sets the bound of `lit`, if it has one. What follows may go to `implied` at once.
    #[inline]
    pub(crate) fn assert(&mut self, lit: Lit, implied: &mut Vec<Lit>) -> Result<(), Contradiction> {
        let Some(atom) = &self.atoms.by_var[lit.var().index()] else { return Ok(()) };
        match &mut self.differences {
            Some(differences) => differences.assert(&self.atoms, lit, implied),
            None => self.simplex.assert(&self.atoms, atom, lit),
        }
        .map_err(Contradiction)
    }

    /// Works at finding values for the bounds. Returns whether it is done, and has added what they
    /// imply to `implied`.
    pub(crate) fn check(&mut self, implied: &mut Vec<Lit>) -> Result<bool, Contradiction> {
        if let Some(differences) = &mut self.differences {
            return differences.check().map_err(Contradiction);
        }
        let is_done = self.simplex.check(self.config.pace as usize).map_err(Contradiction)?;
        match (is_done, self.config.bounds) {
            (true, true) => self.simplex.propagate(&self.atoms, implied),
            (true, false) => self.simplex.skip_propagation(),
            (false, _) => {}
        }
        Ok(is_done)
    }

    /// What implied `lit`, and last its negation.
    pub(crate) fn explain(&mut self, lit: Lit) -> Contradiction {
        Contradiction(match &mut self.differences {
            Some(differences) => differences.explain(lit),
            None => self.simplex.explain(lit),
        })
    }

    /// The value of `var` that costs the simplex no pivot, or the potential no repair.
    pub(crate) fn present_value(&mut self, var: Var) -> Option<bool> {
        let atom = self.atoms.by_var[var.index()].as_ref()?;
        match &self.differences {
            Some(differences) => differences.meets(var.lit(true)),
            None => Some(self.simplex.seems_true(&self.atoms, atom) == atom.lit.is_positive()),
        }
    }

    /// The factors of the inequalities as they were given.
    pub(crate) fn farkas(&self, contradiction: &Contradiction) -> Vec<(Lit, Rational)> {
        let factor = |lit: Lit, factor| self.scales[lit.var().index()].times(factor).to_rational();
        contradiction.0.iter().map(|(lit, own)| (*lit, factor(*lit, own))).collect()
    }

    #[inline]
    pub(crate) fn mark(&self) -> usize {
        self.differences.as_ref().map_or(self.simplex.mark(), Differences::mark)
    }

    pub(crate) fn undo_to(&mut self, mark: usize) {
        match &mut self.differences {
            Some(differences) => differences.undo_to(mark),
            None => self.simplex.undo_to(mark),
        }
    }

    /// After a finished check: values that meet all bounds, for the leaves of all atoms.
    pub(crate) fn values(&self) -> FxHashMap<TermId, Ratio> {
        let values =
            self.differences.as_ref().map_or_else(|| self.simplex.values(), Differences::values);
        self.leaves
            .iter()
            .map(|(&leaf, &unknown)| (leaf, values[unknown as usize].clone()))
            .collect()
    }

    /// Whether it has worked for so long since its ticks were taken that the search should get a turn.
    #[inline]
    pub(crate) fn is_overdue(&self) -> bool {
        self.differences.as_ref().is_some_and(Differences::is_overdue)
    }

    pub(crate) fn take_ticks(&mut self) -> u64 {
        self.simplex.take_ticks() + self.differences.as_mut().map_or(0, Differences::take_ticks)
    }

    pub(crate) fn pivots(&self) -> u64 {
        self.simplex.pivots
    }

    pub(crate) fn tableau_bytes(&self) -> usize {
        self.simplex.bytes()
    }

    pub(crate) fn table_bytes(&self) -> usize {
        self.differences.as_ref().map_or(0, Differences::table_bytes)
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Answer;

    use super::*;
    use crate::testing::{config, query, reals, solved};

    /// Arithmetic with a variable for each of `inequalities`, numbered from 1.
    fn with_atoms(inequalities: &[&str], off: &[&str]) -> Arithmetic {
        let assertions: String =
            inequalities.iter().map(|it| format!("(assert (<= {it}))")).collect();
        let query = query(&(reals(simplex::MAX_LEAVES + 1) + &assertions));
        let mut arithmetic = Arithmetic::new(config(off));
        for (var, &id) in Var::range(inequalities.len()).zip(&query.assertions) {
            let sides = &query.terms.get(id).args;
            assert!(arithmetic.add_atom(&query.terms, [sides[0], sides[1]], var).is_ok());
        }
        arithmetic.link(inequalities.len());
        arithmetic
    }

    /// What `numbers` imply, or their conflict, sorted.
    fn take(arithmetic: &mut Arithmetic, numbers: &[i32]) -> Result<Vec<i32>, Vec<i32>> {
        let (lits, mut implied) = (numbers.iter().map(|&it| Lit::from_dimacs(it)), Vec::new());
        lits.clone().for_each(|lit| arithmetic.set_has_value(lit.var(), true));
        let taken = lits.clone().try_for_each(|lit| arithmetic.assert(lit, &mut implied));
        let checked = taken.and_then(|()| arithmetic.check(&mut implied));
        checked.map(|_| sorted(implied)).map_err(|contradiction| sorted(contradiction.lits()))
    }

    fn sorted(mut lits: Vec<Lit>) -> Vec<i32> {
        lits.sort();
        lits.into_iter().map(Lit::to_dimacs).collect()
    }

    #[test]
    fn a_conflict_names_its_bounds_and_ends_with_their_undoing() {
        let mut arithmetic = with_atoms(&["z 0", "10 (+ x y y)", "x 3", "y 3"], &["bounds"]);
        assert_eq!(take(&mut arithmetic, &[1, 2, 3]), Ok(vec![]));
        let mark = arithmetic.mark();
        assert_eq!(take(&mut arithmetic, &[4]), Err(vec![2, 3, 4]));
        arithmetic.undo_to(mark);
        assert_eq!(take(&mut arithmetic, &[-4]), Ok(vec![]));
    }

    #[test]
    fn table_and_simplex_propagate_and_tell_strict_from_weak() {
        for off in [&[][..], &["differences"]] {
            let mut arithmetic = with_atoms(&["x 1", "y (+ x 2)", "y 3", "3 y", "z 0"], off);
            arithmetic.set_table(true);
            assert_eq!(arithmetic.has_table(), off.is_empty());
            assert_eq!(take(&mut arithmetic, &[5, 1, 2]), Ok(vec![3]));
            assert_eq!(sorted(arithmetic.explain(Lit::from_dimacs(3)).lits()), [1, 2, -3]);
            assert!(take(&mut arithmetic, &[3, 4]).is_ok());
            let values: Vec<Ratio> = arithmetic.values().into_values().collect();
            assert!(values.contains(&Ratio::ONE) && values.contains(&Ratio::from(&Int::Word(3))));
        }
    }

    #[test]
    fn bounds_are_propagated_along_short_sums_only() {
        for (leaves, is_implied) in [(simplex::MAX_LEAVES, true), (simplex::MAX_LEAVES + 1, false)]
        {
            let names: Vec<String> = (0..leaves).map(|n| format!("v{n}")).collect();
            let mut inequalities: Vec<String> = names.iter().map(|it| format!("{it} 0")).collect();
            inequalities.push(format!("(+ {}) 1", names.join(" ")));
            let mut arithmetic =
                with_atoms(&Vec::from_iter(inequalities.iter().map(|it| &**it)), &[]);
            let implied = take(&mut arithmetic, &Vec::from_iter(1..=leaves as i32)).unwrap();
            assert_eq!(implied.len(), usize::from(is_implied));
        }
    }

    #[test]
    fn arguments_that_are_equal_by_chance_take_no_lemmas() {
        let point =
            |n| format!("(declare-const a{n} Real) (assert (and (>= a{n} x) (= (f a{n}) {n})))");
        let points: String = (0..30).map(point).collect();
        let (answer, engine) =
            solved(&query(&format!("(declare-fun f (Real) Real) {points}")), &[]);
        assert!(answer == Answer::Sat && engine.counters().contains(&("shortcuts", 0)));
    }

    #[test]
    fn a_linear_program_around_a_hidden_point_takes_few_pivots() {
        const SIZE: usize = 40;
        let mut rng = Rng::new(1);
        let point: Vec<usize> = (0..SIZE).map(|_| rng.below(10)).collect();
        let mut commands: String = (0..SIZE)
            .map(|n| format!("(declare-const v{n} Real) (assert (<= 0 v{n} 9))"))
            .collect();
        for _ in 0..2 * SIZE {
            let parts: Vec<[usize; 2]> =
                (0..5).map(|_| [1 + rng.below(9), rng.below(SIZE)]).collect();
            let sum: String =
                parts.iter().map(|[factor, n]| format!("(* {factor} v{n})")).collect();
            let value: usize = parts.iter().map(|[factor, n]| factor * point[*n]).sum();
            commands += &format!("(assert (< (- {value} 1) (+ {sum}) (+ {value} 1)))");
        }
        let (answer, engine) = solved(&query(&commands), &[]);
        let pivots = engine.counters().into_iter().find(|(name, _)| *name == "pivots").unwrap().1;
        assert!(answer == Answer::Sat && (1..5 * SIZE as u64).contains(&pivots), "{pivots}");
    }
}
