//! The `portfolio` spec: which engines race on an instance, and with what shares.
//!
//! `table` holds the line-ups as data; this file turns one into entrants.

pub(crate) mod first_order;
pub(crate) mod table;

use std::collections::HashSet;
use std::sync::Arc;

use satderby_core::{EngineInfo, Options, Team, expand_spec};
use satderby_race::{Entry, Share, Trend, contain_panics};

use crate::Description;
use crate::entrant::{EngineEntrant, ProofSlot};
use crate::features::Features;
use crate::workload::Workload;

/// An engine's start takes time that no tick counts: about this many ticks for each literal.
pub(crate) const START_COST: u64 = 40;
/// Past this size a minor engine seldom wins, and takes as much memory as the search. So its delay for
/// each literal grows with the square of the size. One that has none gets up to its start's cost.
const LARGE_LITERALS: u64 = 500_000;
/// That holds for unrolled circuits and plans, which have up to about so many literals for each variable.
/// A denser formula is most often a graph problem, which minor engines do win, so it counts as no larger.
const LITERALS_PER_VARIABLE: usize = 30;
/// A weight is that of one engine among so many threads. With more, it grows, so that each kind keeps its
/// part of the machine.
const THREADS_FOR_ONE: usize = 2;
/// The helpers of a detector repeat its look for structure, so they wait so many times as long as it
/// does, by when most of its quick wins are over.
const HELPER_DELAY_FACTOR: u64 = 4;

/// The engines for one sort of instance.
pub(crate) struct Lineup {
    name: &'static str,
    applies: fn(&Features) -> bool,
    places: &'static [Place],
}

/// The engines of one kind in a line-up.
struct Place {
    engine: EngineInfo,
    /// Why they are there, for `--verbose`.
    reason: &'static str,
    applies: fn(&Features) -> bool,
    /// Their options, taken in turn.
    configurations: &'static [&'static str],
    copies: Copies,
    share: Share,
    /// Adds to the share's delay. A term of a script counts as a literal.
    delay_per_literal: u64,
    /// Whether they are in one team with all other allies, of whatever kind.
    is_ally: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Copies {
    One,
    /// One for every so many threads.
    Apart(usize),
    /// Likewise, working together and logging to one proof.
    Team(usize),
    /// A team with one for every thread on up to so many literals, and otherwise one.
    TeamUpTo(usize),
    /// One for every thread but the first.
    Spare,
}

impl Place {
    /// One engine with its defaults and a steady weight.
    const fn new(engine: EngineInfo, weight: f64, reason: &'static str) -> Self {
        Self {
            engine,
            reason,
            applies: |_| true,
            configurations: &[""],
            copies: Copies::One,
            share: Share::steady(weight),
            delay_per_literal: 0,
            is_ally: false,
        }
    }

    const fn with_trend(self, trend: Trend) -> Self {
        Self { share: Share { trend, ..self.share }, ..self }
    }
}

struct Builder<'a> {
    workload: &'a Arc<Workload>,
    threads: usize,
    literals: u64,
    /// Those that count towards [`LARGE_LITERALS`].
    size: u64,
    is_structured: bool,
    /// Whether one kind of engine has a copy for each thread, and so would crowd the others out.
    has_full_team: bool,
    entries: Vec<Entry<EngineEntrant>>,
    /// Places among the entries.
    allies: Vec<usize>,
}

impl Builder<'_> {
    fn add(&mut self, place: &Place) {
        // Engines that check each other must share nothing.
        let may_share = self.workload.settings.cross_check.is_none();
        let copies = match place.copies {
            Copies::TeamUpTo(literals) if self.literals <= literals as u64 => Copies::Team(1),
            copies => copies,
        };
        let mut configurations = place.configurations.to_vec();
        if !may_share && matches!(copies, Copies::Team(_)) {
            // Copies that differ only in their seed would hardly check each other.
            let mut seen = HashSet::new();
            configurations.retain(|&options| seen.insert(options));
        }
        let count = match copies {
            Copies::One | Copies::TeamUpTo(_) => 1,
            Copies::Spare => self.threads.saturating_sub(1),
            Copies::Team(threads) if !may_share => {
                self.threads.div_ceil(threads).min(configurations.len())
            }
            Copies::Apart(threads) | Copies::Team(threads) => self.threads.div_ceil(threads),
        };
        let is_team = matches!(copies, Copies::Team(_)) && may_share && count > 1;
        let team_proof = ProofSlot::default();
        for membership in Team::form(count) {
            let mut entry = self.entry(place, &configurations, membership.index());
            if self.has_full_team {
                entry.share.weight *= (self.threads / THREADS_FOR_ONE / count).max(1) as f64;
            }
            if is_team {
                entry.entrant.team = Some(membership);
                entry.entrant.proof = team_proof.clone();
            }
            self.workload.settings.narrate(|| {
                let Entry { label, share: Share { weight, delay, trend }, .. } = &entry;
                let weight = match trend {
                    Trend::AsSuited { least } => format!("{:.3} to {weight:.2}", least * weight),
                    _ => format!("{weight:.2}"),
                };
                format!("entrant: {label}, weight {weight}, from tick {delay}: {}", place.reason)
            });
            self.allies.extend((place.is_ally && may_share).then_some(self.entries.len()));
            self.entries.push(entry);
        }
    }

    fn entry(&self, place: &Place, configurations: &[&str], index: usize) -> Entry<EngineEntrant> {
        let engine = &place.engine;
        let spec = format!("{}:{}", engine.name, configurations[index % configurations.len()]);
        let point = expand_spec(&spec, engine.options).expect("the options exist").remove(0);
        let is_repeat = self.entries.iter().any(|entry| entry.label == point.label);
        let label = if is_repeat { format!("{} #{}", point.label, index + 1) } else { point.label };
        let mut entry = EngineEntrant::entry(self.workload, &label, *engine, point.options);
        // The first two keep the user's seed, which for 0 keeps the input's order of variables.
        entry.entrant.seed_offset = if is_repeat || index > 1 { index as u64 } else { 0 };
        entry.share = Share { delay: self.delay(place), ..place.share };
        if index > 0 && matches!(place.copies, Copies::TeamUpTo(_)) {
            entry.share.delay = entry.share.delay.saturating_mul(HELPER_DELAY_FACTOR);
        }
        entry
    }

    fn delay(&self, place: &Place) -> u64 {
        if self.entries.is_empty() {
            return 0;
        }
        let per_literal = match self.is_structured {
            true => scaled_delay(place.delay_per_literal, self.size),
            false => place.delay_per_literal,
        };
        place.share.delay.saturating_add(per_literal.saturating_mul(self.literals))
    }
}

/// The delay for each of so many `literals`; see [`LARGE_LITERALS`].
fn scaled_delay(per_literal: u64, literals: u64) -> u64 {
    let factor = (literals as f64 / LARGE_LITERALS as f64).powi(2).max(1.0);
    ((per_literal as f64 * factor) as u64).max(START_COST.min(factor as u64 - 1))
}

/// The entrants of the first line-up that applies, and those of `guests` that the instance suits.
pub(crate) fn choose(
    workload: &Arc<Workload>,
    guests: &[EngineInfo],
    threads: usize,
) -> Vec<Entry<EngineEntrant>> {
    let settings = &workload.settings;
    let mut features = Features::default();
    if !settings.counts
        && let Ok(cnf) = workload.dense.clausal().cnf()
    {
        features = Features::of(cnf);
        settings.narrate(|| format!("features: {features}"));
    } else if let Ok(query) = workload.problem.query() {
        features.literals = query.terms.ids().len();
        features.variables = features.literals;
    }
    let lineups = if settings.projection.is_some() {
        table::PROJECTED_COUNTING
    } else if settings.counts {
        table::COUNTING
    } else if settings.assumptions > 0 || settings.cubes.is_some() {
        table::ASSUMING
    } else {
        Description::of(workload.problem.logic()).lineups
    };
    let lineup =
        lineups.iter().find(|lineup| (lineup.applies)(&features)).expect("the last always applies");
    if workload.problem.unread().is_some() {
        // Each would decline for the same reason, so one does it for all.
        let engine = lineup.places[0].engine;
        return vec![EngineEntrant::entry(
            workload,
            "portfolio",
            engine,
            Options::new(engine.options),
        )];
    }
    settings.narrate(|| format!("line-up: {}", lineup.name));
    let mut builder = Builder {
        workload,
        threads,
        literals: features.literals as u64,
        size: features.literals.min(LITERALS_PER_VARIABLE * features.variables) as u64,
        // The line-up for random clauses has its own delays, as a walk's tick takes long when large.
        is_structured: !features.looks_random(),
        has_full_team: lineup.places.iter().any(|place| place.copies == Copies::Team(1)),
        entries: Vec::new(),
        allies: Vec::new(),
    };
    for place in lineup.places.iter().filter(|place| (place.applies)(&features)) {
        builder.add(place);
    }
    for guest in guests {
        if let Some(weight) = guest_weight(guest, workload) {
            builder.add(&Place::new(*guest, weight, "it says that the instance suits it"));
        }
    }
    for (&ally, membership) in builder.allies.iter().zip(Team::form(builder.allies.len())) {
        builder.entries[ally].entrant.team = Some(membership);
    }
    builder.entries
}

fn guest_weight(guest: &EngineInfo, workload: &Workload) -> Option<f64> {
    let problem = workload.problem_for(guest).ok()?;
    // A panic here costs the guest its place, and the others nothing.
    let weight = contain_panics(|| guest.portfolio_weight?(problem)).ok()??;
    (weight.is_finite() && weight > 0.0).then_some(weight)
}

#[cfg(test)]
mod tests {
    use satderby_core::{Answer, Cnf, Problem};

    use super::*;
    use crate::{Registry, Settings, race};

    #[test]
    fn delays_grow_without_a_jump() {
        for per_literal in [0, 5, 450] {
            let at = |literals| scaled_delay(per_literal, literals);
            assert_eq!([at(0), at(LARGE_LITERALS), at(LARGE_LITERALS + 1)], [per_literal; 3]);
            assert_eq!(at(10 * LARGE_LITERALS), START_COST.max(100 * per_literal));
        }
    }

    #[test]
    fn a_dense_formula_keeps_the_delays_of_a_small_one() {
        let delay = |variables: i32| {
            let edge =
                |n: i32| vec![-(1 + n % variables), -(1 + (n + 1 + n / variables) % variables)];
            let cnf = Cnf::from_dimacs((0..LARGE_LITERALS as i32).map(edge).chain([vec![1, 2, 3]]));
            let workload = Arc::new(Workload::new(&cnf.into(), &Settings::default()));
            let counter =
                choose(&workload, &[], 1).into_iter().find(|it| it.label == "cardinality");
            counter.unwrap().share.delay
        };
        assert!(delay(100_000) > 3 * delay(10_000));
    }

    #[test]
    fn among_many_threads_each_kind_keeps_its_part() {
        let cnf = Cnf::from_dimacs(
            [[1, 2, 3], [-1, 2, 4]].map(Vec::from).into_iter().chain([vec![3, 4]]),
        );
        let workload = Arc::new(Workload::new(&cnf.into(), &Settings::default()));
        let part = |kind: &str, threads: usize| {
            let entries = choose(&workload, &[], threads);
            let own = entries.iter().filter(|entry| entry.label.starts_with(kind));
            own.map(|entry| entry.share.weight).sum::<f64>() / threads as f64
        };
        for kind in ["cdcl", "lookahead", "local-search", "symmetry", "bdd"] {
            assert!(
                part(kind, 2) > 0.0 && (part(kind, 32) / part(kind, 2) - 1.0).abs() < 1e-9,
                "{kind}"
            );
        }
    }

    #[test]
    fn copies_that_check_each_other_all_differ_in_their_options() {
        let cnf = Cnf::from_dimacs([&[1, 2, 3][..], &[-1, 2, 4], &[3, 4]]);
        let settings = Settings { cross_check: Some(Default::default()), ..Settings::default() };
        let entries = choose(&Arc::new(Workload::new(&cnf.into(), &settings)), &[], 32);
        let copies = Vec::from_iter(entries.iter().filter(|it| it.label.starts_with("cdcl")));
        assert_eq!(copies.len(), satderby_core::distinct(satderby_cdcl::TEAM_VARIANTS).len());
        assert!(copies.iter().all(|it| !it.label.contains('#') && it.entrant.team.is_none()));
    }

    #[test]
    fn an_easy_large_instance_is_solved_and_checked_without_a_flat_copy() {
        let gate = |n: i32| [vec![-n, n + 1], vec![-n, n + 2], vec![n, n + 3, -n - 1, -n - 2]];
        let mut cnf = Cnf::from_dimacs((1..150_000).flat_map(gate));
        assert!(cnf.pack());
        let (bytes, problem) = (cnf.bytes(), Problem::from(cnf));
        let portfolio = Registry::standard().parse("portfolio").unwrap();
        let result = race(&problem, &portfolio, &Settings::default());
        assert_eq!(result.judge(None).answer(), Some(Answer::Sat));
        assert_eq!(problem.cnf().unwrap().bytes(), bytes);
    }
}
