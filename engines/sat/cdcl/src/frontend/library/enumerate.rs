//! Listing models without clauses against them (Gebser, Kaufmann and Schaub, 2009).
//!
//! It is a depth-first walk over the projected variables, whose path is assumed. After a model the path
//! grows until it implies the model's projection; then its last open literal is negated. So a model
//! costs as much as the first, however many came before it.

use std::borrow::Borrow;

use satderby_core::{Lit, Model, Var};

use super::control::Control;
use super::team::Decision;
use super::{InputError, Monitor, Solver, Stopped, checked};
use crate::state::Cdcl;
use crate::store::names::Place;

/// How far a listing of models has come; see [`Solver::enumerate`].
#[derive(Clone, Debug)]
pub struct Enumeration {
    /// The assumptions, and then the path.
    lits: Vec<Lit>,
    /// The positions in `lits` of the literals whose negations are yet to be tried.
    open: Vec<usize>,
    /// `None` for all variables.
    projection: Option<Vec<Lit>>,
    is_finished: bool,
}

impl Enumeration {
    fn turn(&mut self) {
        let Some(position) = self.open.pop() else { return self.is_finished = true };
        self.lits.truncate(position + 1);
        self.lits[position] = !self.lits[position];
    }
}

impl Solver {
    /// Starts to list the models in which the assumptions hold, and forgets the assumptions.
    ///
    /// No clause is added, and other calls may come in between. A clause that is added meanwhile holds
    /// in all later models.
    ///
    /// ```
    /// let mut solver = satderby_cdcl::Solver::new();
    /// solver.add_clause([1, 2, 3])?;
    /// let mut models = solver.enumerate();
    /// let mut count = 0;
    /// while solver.next_model(&mut models)? {
    ///     println!("{:?}", solver.model());
    ///     count += 1;
    /// }
    /// assert_eq!(count, 7);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn enumerate(&mut self) -> Enumeration {
        let lits = std::mem::take(&mut self.assumptions);
        Enumeration { lits, open: Vec::new(), projection: None, is_finished: false }
    }

    /// Like [`Solver::enumerate`], but lists just one of the models that agree on `variables`.
    pub fn enumerate_projected(
        &mut self,
        variables: impl IntoIterator<Item = impl Borrow<i32>>,
    ) -> Result<Enumeration, InputError> {
        let lits = variables.into_iter().map(|number| checked(*number.borrow()));
        Ok(Enumeration { projection: Some(lits.collect::<Result<_, _>>()?), ..self.enumerate() })
    }

    /// Finds the next model, which [`Solver::model`] then has. Returns false when there is no more.
    ///
    /// The [`Limits`](super::Limits) hold for each model. After [`Stopped`], another call goes on.
    pub fn next_model(&mut self, enumeration: &mut Enumeration) -> Result<bool, Stopped> {
        self.next_model_with(enumeration, &mut ())
    }

    /// Like [`Solver::next_model`], with a monitor as for [`Solver::solve_with`].
    pub fn next_model_with(
        &mut self,
        enumeration: &mut Enumeration,
        monitor: &mut dyn Monitor,
    ) -> Result<bool, Stopped> {
        self.forget_answer();
        self.hand_over(&enumeration.lits);
        let projected = match &enumeration.projection {
            Some(projection) => self.hand_over(projection),
            None => self
                .hand_over(&Vec::from_iter(Var::range(self.variables()).map(|var| var.lit(true)))),
        };
        let found = self.walk(enumeration, &projected, monitor);
        self.end_call()?;
        let is_found = found?;
        if is_found {
            self.keep_model();
        }
        Ok(is_found)
    }

    fn walk(
        &mut self,
        enumeration: &mut Enumeration,
        projected: &[Lit],
        monitor: &mut dyn Monitor,
    ) -> Result<bool, Stopped> {
        let Self { team, numbering, .. } = self;
        let mut control = Control::new(self.limits, &self.interrupter, numbering, monitor);
        while !enumeration.is_finished {
            let path = Vec::from_iter(enumeration.lits.iter().map(|&lit| numbering.internal(lit)));
            let is_found = matches!(team.decide(&path, &mut control)?, Decision::Model);
            if is_found {
                let model = team.model().clone();
                let lead = team.idle_lead()?.expect("there is a model");
                for lit in lead.lengthen(path, projected, &model) {
                    enumeration.open.push(enumeration.lits.len());
                    enumeration.lits.push(numbering.external(lit));
                }
            }
            enumeration.turn();
            if is_found {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Cdcl {
    /// Literals of `model` on the `projected` variables, which after `path` imply all others there.
    fn lengthen(&mut self, mut path: Vec<Lit>, projected: &[Lit], model: &Model) -> Vec<Lit> {
        let first = path.len();
        let mut is_projected = vec![false; model.variables()];
        for lit in projected {
            is_projected[lit.var().index()] = true;
        }
        // The search's own decisions come first: they imply the most.
        for level in self.assumed_levels()..self.trail.level() {
            let lit = self.names.outer(self.trail.decision(level + 1));
            if model.is_true(lit) && is_projected[lit.var().index()] {
                path.push(lit);
            }
        }
        let is_open = |lit: &&Lit| !matches!(self.names.place(lit.var()), Place::Fixed(_));
        let open = projected.iter().filter(is_open);
        path.extend(open.map(|&lit| if model.is_true(lit) { lit } else { !lit }));
        assert!(self.propagate_under(&path), "satderby refuted a model; please report this");
        let decided = self.assumptions.decided_positions().iter();
        decided.filter(|&&position| position >= first).map(|&position| path[position]).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use satderby_core::{Cnf, Rng};

    use super::super::tests::{eager, with};
    use super::*;
    use crate::Limits;
    use crate::testing::generated;

    #[test]
    fn each_projection_of_a_model_comes_once() {
        for seed in 0..40 {
            let (cnf, mut rng) = (generated("random:vars=11,ratio=2", seed), Rng::new(seed));
            let assumed = Var::new(rng.below(11)).lit(rng.coin());
            let shown: Vec<i32> = (1..=12).filter(|_| rng.chance(0.6)).collect();
            let project = |model: &Model| {
                Vec::from_iter(shown.iter().map(|&it| model.is_true(Lit::from_dimacs(it))))
            };
            let rows =
                (0..1 << 12).map(|row| Model::from_fn(12, |var| row >> var.index() & 1 == 1));
            let holds = |model: &Model| {
                model.is_true(assumed)
                    && cnf.clauses().all(|clause| clause.iter().any(|&lit| model.is_true(lit)))
            };
            let expected = BTreeSet::from_iter(rows.filter(holds).map(|model| project(&model)));

            let mut solver = with(eager().threads(rng.pick(&[1, 2])), &cnf);
            solver.set_limits(Limits::default().with_ticks(rng.pick(&[50, u64::MAX])));
            solver.assume([assumed.to_dimacs()]).unwrap();
            let (mut models, mut found) = (solver.enumerate_projected(&shown).unwrap(), Vec::new());
            loop {
                match solver.next_model(&mut models) {
                    Ok(true) => found.push(project(solver.model().unwrap())),
                    Ok(false) => break,
                    Err(stopped) => assert_eq!(stopped, Stopped::Limit),
                }
            }
            found.sort();
            assert_eq!(found, Vec::from_iter(expected), "seed {seed}");
        }
    }

    #[test]
    fn the_work_for_a_model_does_not_grow() {
        let mut solver = with(Solver::builder(), &Cnf::from_dimacs([Vec::from_iter(1..=14)]));
        let (mut models, mut ticks) = (solver.enumerate(), Vec::new());
        while solver.next_model(&mut models).unwrap() {
            ticks.push(solver.stats().ticks);
        }
        assert_eq!((ticks.len(), solver.clauses()), (16_383, 1));
        assert!(ticks[16_382] - ticks[15_382] < 2 * ticks[1000]);
    }
}
