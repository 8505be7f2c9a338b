//! From specs to the entrants of a race, and from its results to finishes.

use std::sync::Arc;

use satderby_core::Problem;
use satderby_race::{Blocking, Rules};

use crate::entrant::EngineEntrant;
use crate::registry::Kind;
use crate::workload::Workload;
use crate::{Finish, RaceResult, Settings, Spec, external, lineup};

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
    let mut entries = Vec::new();
    let mut solvers: Vec<Blocking<Finish>> = Vec::new();
    for spec in specs {
        match &spec.kind {
            Kind::Engine(info) => {
                let options = spec.options.clone();
                entries.push(EngineEntrant::entry(&workload, spec.label(), *info, options));
            }
            Kind::Portfolio(guests) => {
                for mut entry in lineup::choose(&workload, guests, rules.threads) {
                    // Only clauses have proofs, and an entrant without one might win.
                    entry.entrant.must_prove = settings.proof.is_some();
                    entries.push(entry);
                }
            }
            Kind::External(_) => {
                let (spec, workload) = (spec.clone(), Arc::clone(&workload));
                solvers.push(Box::new(move |cancel| external::run(&spec, &workload, cancel)));
            }
        }
    }
    let results = satderby_race::run(entries, solvers, rules);
    let cpu = workload.cpu();
    let mut finishes = results.finishes;
    finishes.extend(results.stopped.iter().map(|standing| Finish {
        stats: standing.stats,
        busy: standing.busy,
        wall: results.wall,
        cpu,
        ..Finish::stopped(&standing.label, results.ending).with_counters(&standing.counters)
    }));
    RaceResult { finishes, simulated_ticks: results.simulated_ticks }
}

fn rules(workload: &Workload, specs: &[Spec]) -> Rules {
    let settings = &workload.settings;
    let (outside, own): (Vec<&Spec>, Vec<&Spec>) =
        specs.iter().partition(|spec| spec.solver().is_some());
    let asked = own.iter().filter_map(|spec| spec.threads()).max();
    let is_portfolio = specs.iter().all(|spec| matches!(spec.kind, Kind::Portfolio(_)));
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
