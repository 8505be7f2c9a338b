//! The `portfolio` spec: which engines race on an instance, and with what shares.
//!
//! The rules look only at [`Features`] and at how the engines progress. Every weight stays above 0
//! and CDCL is always there, so a wrong guess costs a factor and never the answer.

use satderby_core::{EngineInfo, Team, expand_spec};

use crate::entrant::{Course, Entrant, ProofSlot};
use crate::features::Features;
use crate::schedule::Share;

/// CDCL's configurations, in the order in which threads get them.
const CDCL: [&str; 6] = [
    "",
    "mode=stable",
    "branch=mixed",
    "branch=chb",
    "mode=stable,restart=luby,eliminate=off",
    "mode=focused",
];
const LOCAL_SEARCH: [&str; 4] = ["", "", "method=paws", "method=walksat"];

/// Look-ahead refutes hard random 3-SAT of about this size in minutes; beyond it, only a model can
/// be hoped for.
const MAX_REFUTABLE_VARIABLES: usize = 450;
/// Look-ahead rebuilds the formula at each node, which larger structured instances cannot afford.
const MAX_LOOKAHEAD_LITERALS: usize = 50_000;
/// Above this size, each further engine costs memory that an easy instance should not need.
const HUGE_LITERALS: usize = 3_000_000;

/// Halves after `ticks`, and goes on falling to a twentieth.
fn fade(used: u64, ticks: f64) -> f64 {
    (1.0 / (1.0 + used as f64 / ticks)).max(0.05)
}

/// For look-ahead: full weight while the tree looks like a matter of minutes.
fn while_within_reach(used: u64, refuted_share: Option<f64>) -> f64 {
    let estimate = used as f64 / refuted_share.unwrap_or(0.0).max(1e-12);
    if used < 2_000_000 || estimate < 1e11 { 1.0 } else { 0.1 }
}

struct Lineup {
    entrants: Vec<Entrant>,
    /// How long the engines after the first wait, in ticks.
    delay: u64,
    may_share: bool,
}

impl Lineup {
    /// Adds `count` engines of a kind, taking `configurations` in turn.
    fn add(
        &mut self,
        info: EngineInfo,
        configurations: &[&str],
        count: usize,
        share: Share,
    ) -> &mut [Entrant] {
        let first = self.entrants.len();
        for (index, configuration) in configurations.iter().cycle().take(count).enumerate() {
            let point = expand_spec(&format!("{}:{configuration}", info.name), info.options)
                .expect("the options exist")
                .remove(0);
            let is_repeat = self.entrants.iter().any(|entrant| entrant.label == point.label);
            let label =
                if is_repeat { format!("{} #{}", point.label, index + 1) } else { point.label };
            let mut entrant = Entrant::new(&label, info, point.options);
            entrant.seed_offset = if is_repeat || index > 1 { index as u64 } else { 0 };
            entrant.share = Share {
                delay: if self.entrants.is_empty() { 0 } else { share.delay.max(self.delay) },
                ..share
            };
            self.entrants.push(entrant);
        }
        &mut self.entrants[first..]
    }

    /// Adds engines that work together and log to one proof.
    fn add_team(&mut self, info: EngineInfo, configurations: &[&str], count: usize, share: Share) {
        let count = if self.may_share { count } else { count.min(configurations.len()) };
        let is_team = self.may_share && count > 1;
        let members = self.add(info, configurations, count, share);
        let proof = ProofSlot::default();
        for (entrant, membership) in members.iter_mut().zip(Team::form(count)).filter(|_| is_team) {
            (entrant.team, entrant.proof) = (Some(membership), proof.clone());
        }
    }

    /// The methods are good at different problems, and nothing cheap tells which.
    fn for_first_order(&mut self) {
        use satderby_first_order::{COMPLETION, FINITE_MODEL, HERBRAND, RESOLUTION};
        for (info, weight) in
            [(RESOLUTION, 1.0), (HERBRAND, 0.5), (FINITE_MODEL, 0.5), (COMPLETION, 0.3)]
        {
            self.add(info, &[""], 1, Share::steady(weight));
        }
    }

    fn for_random(&mut self, features: &Features, threads: usize) {
        // CDCL gets a short first turn for tiny instances, and a share that grows in case the
        // instance has structure after all.
        let trend = |used, _| if used < 30_000 { 30.0 } else { 1.0 / fade(used, 2e7) / 2.0 };
        self.add(
            satderby_cdcl::ENGINE,
            &["mode=stable,walk=off"],
            1,
            Share { trend, ..Share::steady(0.04) },
        );
        let (lookahead, local_search) = (satderby_lookahead::ENGINE, satderby_local_search::ENGINE);
        if features.variables <= MAX_REFUTABLE_VARIABLES {
            self.add(
                local_search,
                &LOCAL_SEARCH,
                threads.div_ceil(4),
                Share { trend: |used, _| fade(used, 1e6), ..Share::steady(2.0) },
            );
            self.add_team(
                lookahead,
                &[""],
                threads,
                Share { trend: while_within_reach, ..Share::steady(1.0) },
            );
        } else {
            self.add(local_search, &LOCAL_SEARCH, threads, Share::steady(1.0));
            self.add_team(
                lookahead,
                &[""],
                threads.div_ceil(4),
                Share { trend: while_within_reach, ..Share::steady(0.3) },
            );
        }
    }

    fn for_structured(&mut self, features: &Features, threads: usize) {
        // An engine's start takes time that no tick counts, so minor ones wait until it is small
        // beside the work done.
        let minor = Share { delay: 40 * features.literals as u64, ..Share::steady(0.04) };
        self.add_team(satderby_cdcl::ENGINE, &CDCL, threads, Share::steady(1.0));
        if features.xor_share > 0.1 {
            let share = if features.xor_share > 0.4 {
                Share::steady(1.0)
            } else {
                Share { weight: 0.3, ..minor }
            };
            self.add(
                satderby_parity::ENGINE,
                &[""],
                1,
                Share { trend: |used, _| fade(used, 3e7), ..share },
            );
        }
        // Colouring and scheduling problems are nearly all binary, and suit clause weighting. It
        // keeps its share while it is within a few clauses of a model.
        let trend = |used, closeness: Option<f64>| {
            fade(used, if closeness > Some(0.1) { 4e8 } else { 4e6 })
        };
        let share = if features.binary_share > 0.95 {
            Share { weight: 1.5, delay: minor.delay / 8, trend }
        } else {
            minor
        };
        self.add(satderby_local_search::ENGINE, &LOCAL_SEARCH, 1, share);
        if features.literals <= MAX_LOOKAHEAD_LITERALS {
            self.add(
                satderby_lookahead::ENGINE,
                &[""],
                1,
                Share { trend: while_within_reach, weight: 0.08, ..minor },
            );
        }
    }
}

pub(crate) fn choose(course: &Course, threads: usize) -> Vec<Entrant> {
    let mut lineup =
        Lineup { entrants: Vec::new(), delay: 0, may_share: course.settings.cross_check.is_none() };
    if course.settings.counts {
        lineup.add(satderby_bdd::ENGINE, &[""], 1, Share::steady(1.0));
        lineup.add(satderby_truth_table::ENGINE, &[""], 1, Share::steady(1.0));
        return lineup.entrants;
    }
    let Ok(cnf) = course.dense.clausal().cnf() else {
        if course.problem.query().is_ok() {
            lineup.add(satderby_smt::LAZY, &[""], 1, Share::steady(1.0));
            // Where the eager reduction wins, as on chains of equalities, it wins early.
            let share = Share { delay: 1_000_000, weight: 0.5, trend: |used, _| fade(used, 3e6) };
            lineup.add(satderby_smt::EAGER, &[""], 1, share);
        } else {
            lineup.for_first_order();
        }
        return lineup.entrants;
    };
    let features = Features::of(cnf);
    course.settings.narrate(|| format!("features: {features}"));
    if features.literals > HUGE_LITERALS {
        lineup.delay = 40 * features.literals as u64;
    }
    if features.longest <= 2 {
        lineup.add(satderby_two_sat::ENGINE, &[""], 1, Share::steady(1.0));
    } else if features.is_horn {
        lineup.add(satderby_horn::ENGINE, &[""], 1, Share::steady(1.0));
    } else if features.looks_random() {
        lineup.for_random(&features, threads);
    } else {
        lineup.for_structured(&features, threads);
    }
    for Entrant { label, share, .. } in &lineup.entrants {
        course.settings.narrate(|| {
            format!("entrant: {label}, weight {:.2}, from tick {}", share.weight, share.delay)
        });
    }
    lineup.entrants
}
