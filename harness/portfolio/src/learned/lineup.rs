//! The entrants for the schedules of a model.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use satderby_cdcl::ENGINE as CDCL;
use satderby_core::{EngineInfo, Options, locked};
use satderby_race::{Entry, Share, Trend};

use super::process::ProcessEntrant;
use super::turns::{Lane, Runner, Seat};
use super::{FeatureVector, Learned, Step, TICKS_PER_S};
use crate::Spec;
use crate::entrant::EngineEntrant;
use crate::field::Field;
use crate::lineup::START_COST;
use crate::registry::Kind;
use crate::workload::Workload;

/// The share of a core that `cdcl` keeps where a schedule might never answer.
const RESERVE_SHARE: f64 = 0.05;

/// The length of the schedules: the limit of the model's runs, or about the race's if that is lower. The
/// time left differs a little from run to run, which is not to change the schedule.
fn horizon(limit_s: f64, timeout: Option<Duration>) -> f64 {
    let halvings = timeout.map_or(0.0, |left| (limit_s / left.as_secs_f64()).log2().round());
    limit_s / halvings.clamp(0.0, 16.0).exp2()
}

impl Field {
    /// A model knows only how engines decide plain clauses.
    pub(crate) fn suits_a_model(&self) -> bool {
        let Workload { settings, dense, .. } = &*self.workload;
        let is_plain = !settings.counts && settings.assumptions == 0 && settings.cubes.is_none();
        let suits = is_plain && dense.clausal().cnf().is_ok();
        if !suits {
            settings.narrate(|| "the model is for deciding clauses, so it is not asked".to_owned());
        }
        suits
    }

    pub(crate) fn add_learned(&mut self, learned: &Learned, guests: &[EngineInfo], threads: usize) {
        let (workload, selector) = (Arc::clone(&self.workload), &learned.selector);
        let vector = (!selector.trees.is_empty()).then(|| FeatureVector::of_dense(&workload.dense));
        let vector = vector.flatten();
        let features = learned.columns.iter().map(|&at| vector.as_ref()?.values[at]);
        let limit_s = horizon(selector.limit_s, workload.settings.timeout);
        let schedules = selector.schedules(&Vec::from_iter(features), threads, limit_s);
        let first = self.entries.len();
        for (core, steps) in (1..).zip(&schedules) {
            workload.settings.narrate(|| {
                let run =
                    |it: &Step| format!("{} {} s", learned.members[it.engine].label(), it.seconds);
                format!(
                    "schedule of core {core}: {}",
                    Vec::from_iter(steps.iter().map(run)).join(", ")
                )
            });
            self.add_lane(learned, steps);
        }
        // Other complete engines may decline, run out of memory, or take for ever on what is easy.
        let is_safe = |step: &Step| match &learned.members[step.engine].kind {
            Kind::Engine(info) => info.name == CDCL.name,
            kind => matches!(kind, Kind::Portfolio { .. }),
        };
        if schedules.len() < threads {
            self.add_lineup(guests, threads - schedules.len(), None);
        } else if !schedules.iter().filter_map(|steps| steps.last()).any(is_safe) {
            self.add_reserve(limit_s);
        }
        self.tell_apart(first);
    }

    /// Its share has doubled by the end of the schedule, and grows to be an equal one.
    fn add_reserve(&mut self, limit_s: f64) {
        let workload = Arc::clone(&self.workload);
        let mut entry =
            EngineEntrant::entry(&workload, CDCL.name, CDCL, Options::new(CDCL.options));
        let literals = workload.dense.clausal().cnf().map_or(0, |cnf| cnf.literal_count());
        let recovery = RESERVE_SHARE * limit_s * TICKS_PER_S;
        entry.share = Share {
            weight: 2.0 * RESERVE_SHARE,
            trend: Trend::FirstAndLast { opening: 0, boost: 1.0, recovery },
            delay: ((START_COST * literals as u64) as f64 / RESERVE_SHARE) as u64,
        };
        workload
            .settings
            .narrate(|| "reserve: cdcl, as a complete engine keeps a share".to_owned());
        self.add_chosen(entry, None);
    }

    /// An engine of ours goes on where its earlier turn ended, and a process starts anew. The last
    /// turn has no end.
    fn add_lane(&mut self, learned: &Learned, steps: &[Step]) {
        let lane = Arc::new(Mutex::new(Lane::default()));
        let mut members: Vec<usize> = Vec::new();
        for (position, &Step { engine, seconds }) in steps.iter().enumerate() {
            let spec = &learned.members[engine];
            let seconds = Some(seconds).filter(|_| position + 1 < steps.len());
            let known =
                members.iter().position(|&other| other == engine && spec.solver().is_none());
            let member = known.unwrap_or(members.len());
            if known.is_none() {
                let (workload, before) = (Arc::clone(&self.workload), self.entries.len());
                let seat = Seat { lane: Arc::clone(&lane), member, workload };
                match spec.solver() {
                    Some(_) => self.add_process(spec, seconds, seat),
                    None => self.add(spec, 1, Some(seat)),
                }
                members.push(engine);
                locked(&lane).entrants.push(self.entries.len() - before);
            }
            let rate =
                learned.selector.engines[engine].ticks_per_s.map_or(TICKS_PER_S, |it| it as f64);
            let ticks = seconds.filter(|_| spec.solver().is_none()).map(|it| (it * rate) as u64);
            locked(&lane).turns.push((member, ticks.map_or(u64::MAX, |ticks| ticks.max(1))));
        }
    }

    fn add_process(&mut self, spec: &Spec, seconds: Option<f64>, seat: Seat) {
        let label = self.free_label(spec.label(), self.entries.len());
        let entrant = ProcessEntrant {
            spec: spec.clone(),
            workload: Arc::clone(&self.workload),
            time: seconds.map(Duration::from_secs_f64),
            processes: Arc::clone(&self.processes),
            running: None,
            busy: Duration::ZERO,
        };
        self.outsiders.push(label.clone());
        self.entries
            .push(Runner::entry(Entry { label, share: Share::steady(1.0), entrant }, Some(seat)));
    }

    /// Numbers the entrants from `first` on whose label an earlier one has.
    fn tell_apart(&mut self, first: usize) {
        for at in first..self.entries.len() {
            self.entries[at].label = self.free_label(&self.entries[at].label, at);
            let Entry { label, entrant, .. } = &mut self.entries[at];
            entrant.label.clone_from(label);
        }
    }

    /// `label`, with a number if one of the first so many entrants has it.
    fn free_label(&self, label: &str, entrants: usize) -> String {
        let numbered = (2..).map(|number| format!("{label} #{number}"));
        let is_free = |label: &String| self.entries[..entrants].iter().all(|it| it.label != *label);
        std::iter::once(label.to_owned()).chain(numbered).find(is_free).expect("they never end")
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::Answer;
    use satderby_instances::Recipe;

    use super::*;
    use crate::learned::{Member, Selector};
    use crate::{RaceResult, Registry, Settings, race};

    /// On one thread, with a model that has only `schedule`, and seconds of a million ticks.
    fn solve(recipe: &str, schedule: &[(&str, f64)], threads: usize) -> RaceResult {
        let member = |&(spec, _): &(&str, f64)| Member {
            spec: spec.to_owned(),
            ticks_per_s: Some(1_000_000),
            ..Member::default()
        };
        let mut selector = Selector::new(schedule.iter().map(member).collect(), 10.0, 2.0);
        selector.schedule = schedule.iter().map(|&(spec, time)| (spec.to_owned(), time)).collect();
        let mut file = tempfile::NamedTempFile::new().unwrap();
        selector.write(&mut file).unwrap();
        let spec = format!("portfolio:model={}", file.path().display());
        let problem = Recipe::parse(recipe).unwrap()[0].make(1).0.into();
        let settings = Settings { threads, ..Settings::default() };
        race(&problem, &Registry::standard().parse(&spec).unwrap(), &settings)
    }

    fn winner(result: &RaceResult) -> &str {
        assert_eq!(result.answer(), Some(Answer::Unsat));
        &result.finishes[result.winner().unwrap()].engine
    }

    const UNSATISFIABLE: &str = "random:vars=130,ratio=5";

    #[test]
    fn each_engine_has_its_ticks_and_one_that_declines_passes_its_turn_on() {
        let schedule = [("cdcl", 0.01), ("horn", 5.0), ("local-search", 2.0), ("cdcl", 3.0)];
        let result = solve(UNSATISFIABLE, &schedule, 1);
        assert_eq!((winner(&result), result.finishes.len()), ("cdcl", 3));
        let walk = result.finishes.iter().find(|finish| finish.engine == "local-search").unwrap();
        assert!((2_000_000..2_010_000).contains(&walk.stats.ticks), "{}", walk.stats.ticks);
        assert_eq!(solve(UNSATISFIABLE, &schedule, 1).stats(), result.stats());
    }

    #[test]
    fn a_complete_engine_keeps_a_share_or_gets_the_spare_cores() {
        for last in ["local-search", "horn"] {
            assert_eq!(winner(&solve(UNSATISFIABLE, &[(last, 10.0)], 1)), "cdcl");
            let result = solve(UNSATISFIABLE, &[(last, 10.0)], 2);
            assert!(winner(&result) != last && result.finishes.len() > 2);
        }
    }

    #[test]
    fn the_portfolio_can_have_a_turn() {
        let result = solve(UNSATISFIABLE, &[("portfolio", 0.05), ("dpll", 9.0)], 1);
        assert!(["dpll", "cdcl"].contains(&winner(&result)));
        let had_turn = result.finishes.iter().filter(|it| !["dpll", "cdcl"].contains(&&*it.engine));
        assert!((50_000..100_000).contains(&had_turn.map(|it| it.stats.ticks).sum::<u64>()));
    }

    #[test]
    fn a_lower_limit_shortens_the_schedule_in_steps() {
        let at = |seconds| horizon(10.0, Some(Duration::from_secs_f64(seconds)));
        assert_eq!(
            [horizon(10.0, None), at(60.0), at(9.9), at(4.9), at(1.2)],
            [10.0, 10.0, 10.0, 5.0, 1.25]
        );
        assert!(at(0.0) > 0.0);
    }
}
