//! From specs to the entrants of a race, and from its results to finishes.

use std::sync::Arc;

use satderby_core::Problem;
use satderby_race::{Blocking, Rules};

use crate::field::Field;
use crate::registry::Kind;
use crate::workload::Workload;
use crate::{Finish, RaceResult, Settings, Spec, external};

/// The portfolio spends this many ticks on a small instance before it starts any thread.
const OPENING_TICKS: u64 = 100_000;
const SMALL_LITERALS: usize = 20_000;

/// Races `specs` on `problem`. Models in the result are checked; proofs are not yet.
pub fn race(problem: &Problem, specs: &[Spec], settings: &Settings) -> RaceResult {
    let workload = Arc::new(Workload::new(problem, settings));
    if let [only] = specs
        && only.solver().is_some()
        && settings.is_isolated
    {
        return RaceResult::of(vec![external::run(only, &workload, &settings.interrupt)]);
    }
    let rules = rules(&workload, specs);
    let mut field = Field::new(&workload);
    let mut solvers: Vec<Blocking<Finish>> = Vec::new();
    for spec in specs {
        if spec.solver().is_some() {
            let (spec, workload) = (spec.clone(), Arc::clone(&workload));
            solvers.push(Box::new(move |cancel| external::run(&spec, &workload, cancel)));
        } else {
            field.add(spec, rules.threads, None);
        }
    }
    let results = satderby_race::run(std::mem::take(&mut field.entries), solvers, rules);
    let cpu = workload.cpu();
    let mut stopped = Vec::from_iter(results.stopped.iter().map(|standing| Finish {
        stats: standing.stats,
        busy: standing.busy,
        wall: results.wall,
        cpu,
        ..Finish::stopped(&standing.label, results.ending).with_counters(&standing.counters)
    }));
    field.close(&mut stopped);
    let finishes = results.finishes.into_iter().chain(stopped).collect();
    RaceResult { finishes, simulated_ticks: results.simulated_ticks }
}

fn rules(workload: &Workload, specs: &[Spec]) -> Rules {
    let settings = &workload.settings;
    let (outside, own): (Vec<&Spec>, Vec<&Spec>) =
        specs.iter().partition(|spec| spec.solver().is_some());
    let asked = own.iter().filter_map(|spec| spec.threads()).max();
    let is_portfolio = specs.iter().all(|spec| matches!(spec.kind, Kind::Portfolio { .. }));
    let is_small = workload.problem.cnf().is_ok_and(|cnf| cnf.literal_count() <= SMALL_LITERALS);
    let mut rules = Rules::new(workload.start);
    rules.threads = asked.unwrap_or(settings.threads.saturating_sub(outside.len())).max(1);
    rules.is_simulated = settings.is_simulated;
    rules.timeout = settings.timeout;
    rules.ticks = settings.ticks;
    rules.overtime = settings.cross_check;
    rules.interrupt = Arc::clone(&settings.interrupt);
    rules.opening_ticks = if is_portfolio && is_small { OPENING_TICKS } else { 0 };
    rules.replaces_stalled = !is_portfolio;
    rules.is_isolated = settings.is_isolated;
    rules.narrator = settings.narrator;
    rules
}
