//! The costs of a session's runs, heat by heat: who leads, and who is surely worse.

use std::collections::HashMap;

use satderby_check::Status;
use satderby_results::{Experiment, Row};
use satderby_stats::{Contest, Loss};

use super::order::Order;
use crate::Plan;

/// An engine's figures on the heats that are complete.
#[derive(Clone, Debug, PartialEq)]
pub struct Standing {
    /// Its spec.
    pub engine: String,
    /// How many of those runs have an answer.
    pub solved: usize,
    /// The sum of their times, with twice the limit for each that has none.
    pub par2_s: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Cost {
    Awaited,
    Seconds(f32),
    Unsolved,
    /// The run could not be made, so its heat compares nothing.
    Void,
}

pub(super) struct Scoreboard {
    pub(super) order: Order,
    experiment: Experiment,
    instances: HashMap<String, usize>,
    engines: HashMap<String, usize>,
    /// By heat and engine, up to the last heat that has a run.
    costs: Vec<Cost>,
    contest: Contest,
    /// The contest has had the heats before this one. It takes them in order, since those that end out
    /// of turn are the easy ones.
    judged: usize,
}

impl Scoreboard {
    pub(super) fn new(plan: &Plan) -> Self {
        let mut board = Self {
            order: Order::new(&plan.sources, &plan.experiment),
            experiment: plan.experiment.clone(),
            instances: HashMap::new(),
            engines: plan.experiment.engines.iter().cloned().zip(0..).collect(),
            costs: Vec::new(),
            contest: Contest::new(plan.specs.len()),
            judged: 0,
        };
        board.learn_names(plan);
        board
    }

    /// To be called when instances have been renamed.
    pub(super) fn learn_names(&mut self, plan: &Plan) {
        self.instances = plan.sources.iter().map(|source| source.name.clone()).zip(0..).collect();
    }

    /// The position of the engine of `row`.
    pub(super) fn engine(&self, row: &Row) -> Option<usize> {
        self.engines.get(&*row.engine).copied()
    }

    fn heat_mut(&mut self, instance: usize, seed: u64) -> Option<&mut [Cost]> {
        let (heat, width) = (self.order.heat(instance, seed)?, self.experiment.engines.len());
        self.costs.resize(self.costs.len().max((heat + 1) * width), Cost::Awaited);
        Some(&mut self.costs[heat * width..][..width])
    }

    /// Takes the time that a report would rank by.
    pub(super) fn add(&mut self, row: &Row) {
        let (Some(&instance), Some(engine)) =
            (self.instances.get(&*row.instance), self.engine(row))
        else {
            return;
        };
        let time = if self.experiment.cpu_timeout_s.is_some() { row.cpu_s } else { row.wall_s };
        if row.is_unreadable() {
            for seed in self.experiment.seeds.clone() {
                self.heat_mut(instance, seed).expect("the seed is planned").fill(Cost::Void);
            }
        } else if let Some(heat) = self.heat_mut(instance, row.seed) {
            heat[engine] = match row.status {
                Status::Error => Cost::Void,
                _ if row.is_solved() => Cost::Seconds(time as f32),
                _ => Cost::Unsolved,
            };
        }
    }

    fn par2(&self, cost: Cost) -> f64 {
        let limit = self.experiment.cpu_timeout_s.unwrap_or(self.experiment.timeout_s);
        if let Cost::Seconds(seconds) = cost { seconds.into() } else { 2.0 * limit }
    }

    fn has(&self, heat: &[Cost], cost: Cost) -> bool {
        self.contest.left().any(|engine| heat[engine] == cost)
    }

    /// The engines that have turned out to be surely worse since the last call.
    pub(super) fn judge(&mut self) -> Vec<Loss> {
        let (width, mut losses) = (self.experiment.engines.len(), Vec::new());
        while let Some(heat) = self.costs.chunks(width).nth(self.judged)
            && !self.has(heat, Cost::Awaited)
        {
            if !self.has(heat, Cost::Void) {
                let costs = Vec::from_iter(heat.iter().map(|&cost| self.par2(cost)));
                losses.append(&mut self.contest.add(|engine| costs[engine]));
            }
            self.judged += 1;
        }
        losses
    }

    /// How many heats are complete, and the standings of the engines that are left, the best first.
    pub(super) fn standings(&self) -> (usize, Vec<Standing>) {
        let is_complete =
            |heat: &&[Cost]| !self.has(heat, Cost::Awaited) && !self.has(heat, Cost::Void);
        let heats =
            Vec::from_iter(self.costs.chunks(self.experiment.engines.len()).filter(is_complete));
        let standing = |engine: usize| Standing {
            engine: self.experiment.engines[engine].clone(),
            solved: heats.iter().filter(|heat| heat[engine] != Cost::Unsolved).count(),
            par2_s: heats.iter().map(|heat| self.par2(heat[engine])).sum(),
        };
        let mut standings = Vec::from_iter(self.contest.left().map(standing));
        standings.sort_by(|a, b| a.par2_s.total_cmp(&b.par2_s));
        (heats.len(), standings)
    }
}
