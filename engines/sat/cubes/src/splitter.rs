//! Choosing the variable on which to split a cube, by look-ahead.
//!
//! The variables that occur most in short clauses are tried both ways. A value that leads to a conflict
//! fixes the other. Otherwise the best variable is the one whose two values shrink the formula most.

use satderby_core::{Clock, Cnf, Lit, Options, Var};
use satderby_probing::Prober;

use crate::Config;

/// Longer clauses weigh as much as those of this length.
const LONGEST: usize = 32;
/// No side is taken for less of the work, as the measure says little of such extremes.
const LEAST_SHARE: f64 = 0.02;

/// Splits the cubes of one formula. It is quickest if each cube starts like the last.
pub struct Splitter {
    config: Config,
    /// `None` if unit propagation refutes the formula.
    prober: Option<Prober>,
    clock: Clock,
    booked: u64,
    /// The literals of the cube that are assumed, each with the length of the trail before it.
    assumed: Vec<(Lit, usize)>,
    /// By the number of a clause's free literals.
    weights: [f32; LONGEST + 1],
    /// By literal: the weight of the open clauses that have it, with a mean of 1.
    scores: Vec<f32>,
}

/// The work at one node.
pub(crate) struct Look {
    /// Last first.
    candidates: Vec<Var>,
    /// With its merit, and the share of its positive side.
    best: Option<(f32, Var, f64)>,
    has_fixed: bool,
}

pub(crate) enum Sight {
    More,
    /// The cube has a conflict or a model, and needs no split.
    Decided,
    /// The side that is likelier to have a model, and its share of the work.
    Branch(Lit, f64),
}

impl Splitter {
    /// With the default options of the engine.
    pub fn new(cnf: &Cnf) -> Self {
        Self::with_config(cnf, Config::new(&Options::new(Config::OPTIONS)))
    }

    pub(crate) fn with_config(cnf: &Cnf, config: Config) -> Self {
        let clock = Clock::default();
        Self {
            config,
            prober: Prober::new(cnf, &clock),
            clock,
            booked: 0,
            assumed: Vec::new(),
            weights: std::array::from_fn(|len| {
                config.length_decay.powi(len as i32 - 2).max(1e-9) as f32
            }),
            scores: vec![1.0; 2 * cnf.variables()],
        }
    }

    /// The literal on which to split `cube`, unless look-ahead decides it. Earlier calls play no part.
    pub fn split(&mut self, cube: &[Lit]) -> Option<Lit> {
        self.move_to(cube).then_some(())?;
        let (before, mut look) = (self.prober.as_ref()?.trail().len(), self.start_look());
        let lit = loop {
            match self.step(&mut look) {
                Sight::More => {}
                Sight::Decided => break None,
                Sight::Branch(lit, _) => break Some(lit),
            }
        };
        self.prober.as_mut()?.undo(before);
        self.scores.fill(1.0);
        lit
    }

    /// A quick guess at how much of the work in `cube` lies on the side of `lit`.
    pub fn share(&mut self, cube: &[Lit], lit: Lit) -> f64 {
        if !self.move_to(cube) {
            return 0.5;
        }
        match [lit, !lit].map(|side| self.shrinkage(side)) {
            [Some(own), Some(other)] => self.share_of(own, other),
            [Some(_), None] => 1.0 - LEAST_SHARE,
            [None, Some(_)] => LEAST_SHARE,
            [None, None] => 0.5,
        }
    }

    fn share_of(&self, own: f32, other: f32) -> f64 {
        let odds = f64::from(own / other).powf(self.config.share_power);
        (1.0 / (1.0 + odds)).clamp(LEAST_SHARE, 1.0 - LEAST_SHARE)
    }

    /// The ticks since the last call.
    pub(crate) fn take_ticks(&mut self) -> u64 {
        self.clock.now() - std::mem::replace(&mut self.booked, self.clock.now())
    }

    /// Assumes `cube`, and keeps what was fixed under its start. Returns false on a conflict.
    pub(crate) fn move_to(&mut self, cube: &[Lit]) -> bool {
        self.clock.spend(1 + cube.len());
        let Some(prober) = &mut self.prober else { return false };
        let common = self.assumed.iter().zip(cube).take_while(|(old, new)| old.0 == **new).count();
        if let Some((_, before)) = self.assumed.drain(common..).next() {
            prober.undo(before);
        }
        for &lit in &cube[common..] {
            let before = prober.trail().len();
            if !prober.assume(lit) {
                prober.undo(before);
                return false;
            }
            self.assumed.push((lit, before));
        }
        true
    }

    pub(crate) fn start_look(&mut self) -> Look {
        self.score();
        let promise = |var: Var| {
            let [a, b] = [true, false].map(|value| self.scores[var.lit(value).index()]);
            a * b + 1e-3 * (a + b)
        };
        let all = Var::range(self.scores.len() / 2).map(|var| (promise(var), var));
        let mut open: Vec<(f32, Var)> = all.filter(|&(promise, _)| promise > 0.0).collect();
        let order = |a: &(f32, Var), b: &(f32, Var)| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1));
        if open.len() > self.config.candidates {
            open.select_nth_unstable_by(self.config.candidates, order);
            open.truncate(self.config.candidates);
        }
        open.sort_unstable_by(order);
        let candidates = open.into_iter().rev().map(|(_, var)| var).collect();
        Look { candidates, best: None, has_fixed: false }
    }

    fn score(&mut self) {
        let Some(prober) = &self.prober else { return };
        let values = prober.values();
        self.scores.fill(0.0);
        for clause in prober.long_clauses().clauses().filter(|clause| !values.satisfies(clause)) {
            let free = clause.iter().filter(|&&lit| values.is_free(lit));
            let weight = self.weights[free.clone().count().min(LONGEST)];
            for lit in free {
                self.scores[lit.index()] += weight;
            }
        }
        for lit in Lit::range(prober.variables()).filter(|&lit| values.is_free(lit)) {
            let partners = prober.conflicts(!lit);
            self.scores[lit.index()] +=
                partners.iter().filter(|&&other| values.is_free(other)).count() as f32;
            self.clock.spend(partners.len() / 2);
        }
        let occurring = self.scores.iter().filter(|&&score| score > 0.0).count();
        let scale = occurring as f32 / self.scores.iter().sum::<f32>().max(f32::MIN_POSITIVE);
        for score in &mut self.scores {
            *score *= scale;
        }
        self.clock.spend(prober.long_clauses().literals().len() + 2 * self.scores.len());
    }

    /// Tries one candidate, or ends the look if none is left.
    pub(crate) fn step(&mut self, look: &mut Look) -> Sight {
        self.clock.spend(1);
        let Some(var) = look.candidates.pop() else { return self.conclude(look) };
        let lit = var.lit(true);
        if !self.is_free(var) {
            return Sight::More;
        }
        let forced = match self.shrinkage(lit).map(|positive| (positive, self.shrinkage(!lit))) {
            None => !lit,
            Some((_, None)) => lit,
            Some((positive, Some(negative))) => {
                let merit = positive * negative;
                if look.best.is_none_or(|(best, var, _)| merit > best || !self.is_free(var)) {
                    look.best = Some((merit, var, self.share_of(positive, negative)));
                }
                return Sight::More;
            }
        };
        look.has_fixed = true;
        let Some(prober) = &mut self.prober else { return Sight::Decided };
        let before = prober.trail().len();
        if prober.assume(forced) {
            return Sight::More;
        }
        prober.undo(before);
        Sight::Decided
    }

    fn is_free(&self, var: Var) -> bool {
        self.prober.as_ref().is_some_and(|prober| prober.values().is_free(var.lit(true)))
    }

    fn conclude(&mut self, look: &mut Look) -> Sight {
        match look.best.filter(|&(_, var, _)| self.is_free(var)) {
            Some((_, var, share)) => Sight::Branch(var.lit(share >= 0.5), share.max(1.0 - share)),
            None if look.has_fixed => {
                *look = self.start_look();
                Sight::More
            }
            None => Sight::Decided,
        }
    }

    /// The weight of the literals that `lit` implies and of the clauses that it shortens, which is
    /// above 0. A clause counts more if making its literals false would shorten many others. `None` if it leads to a conflict.
    fn shrinkage(&mut self, lit: Lit) -> Option<f32> {
        let prober = self.prober.as_mut()?;
        let before = prober.trail().len();
        let is_consistent = prober.assume(lit);
        let (values, implied) = (prober.values(), &prober.trail()[before..]);
        let mut weight = self.config.implied_weight as f32 * implied.len().max(1) as f32;
        for &lit in implied.iter().filter(|_| is_consistent) {
            for &position in prober.occurrences(!lit) {
                let clause = prober.long_clauses().clause(position as usize);
                self.clock.spend(1 + clause.len() / 4);
                if values.satisfies(clause) {
                    continue;
                }
                let (mut len, mut reach) = (0, 0.0);
                for &other in clause.iter().filter(|&&other| values.is_free(other)) {
                    len += 1;
                    reach += self.scores[(!other).index()];
                }
                weight += self.weights[len.min(LONGEST)] * reach / len as f32;
            }
        }
        prober.undo(before);
        is_consistent.then_some(weight)
    }
}

#[cfg(test)]
mod tests {
    use satderby_instances::Recipe;

    use super::*;

    #[test]
    fn a_progression_is_split_in_the_middle_whatever_came_before() {
        let cnf = Recipe::parse("waerden:numbers=77,blue=9").unwrap()[0].make(1).0;
        let mut splitter = Splitter::new(&cnf);
        let first = splitter.split(&[]).unwrap();
        assert!(first.var().index().abs_diff(38) < 10, "{first}");
        let second = splitter.split(&[first]).unwrap();
        assert_ne!(second.var(), first.var());
        assert!(splitter.split(&[!first, second]).is_some());
        assert_eq!((splitter.split(&[]), splitter.split(&[first])), (Some(first), Some(second)));
        // Three red numbers are forbidden sooner than nine blue ones.
        assert!(splitter.share(&[], first.var().lit(true)) < 0.4);
    }

    #[test]
    fn a_cube_with_a_conflict_or_a_model_is_not_split() {
        let cnf = Cnf::from_dimacs([[1, 2, 3], [1, 2, -3], [1, -2, 3], [1, -2, -3]]);
        let (mut splitter, lit) = (Splitter::new(&cnf), Lit::from_dimacs(1));
        assert_eq!([lit, !lit].map(|side| splitter.split(&[side])), [None, None]);
        assert_eq!(splitter.split(&[lit, !lit]), None);
    }
}
