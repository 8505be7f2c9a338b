//! Symmetry breaking before clause learning.
//!
//! Each clause that is added is substitution redundant, with a symmetry of all clauses so far as its
//! witness. A cut leaves fewer symmetries than the formula has once the leader has a value: if it is
//! false, so is its orbit, and all of them are back. So while the effort allows, both values become
//! cases with symmetries of their own, as in orbital branching (Ostrowski, Linderoth, Rossi and
//! Smriglio, 2011). That does the work of long lex-leader constraints, which DSR cannot justify.

mod case;
mod group;
mod log;
mod orbit;
mod partition;
mod permutation;
mod search;
mod unfold;

use std::collections::VecDeque;
use std::sync::Arc;

use satderby_cdcl::{ENGINE as CDCL, TEAM_VARIANTS};
use satderby_core::{
    Built, Clock, Cnf, Context, Declined, EngineInfo, Lit, Membership, Options, Outcome, Problem,
    ProofSystem, Reconstruction, Sequel, Surrender, options, resumable,
};
use satderby_probing::MAX_LITERALS;

use case::Case;
use log::Log;
use unfold::{Refolding, unfold};

/// The effort is that for so many more literals than there are, as a small formula can have many cases.
const EXTRA_SIZE: u64 = 500_000;
/// Finishing a case without splitting it takes about so many times the ticks up to its first cut.
const FINISH_FACTOR: u64 = 3;

/// In bits. A cut that gains less is in a corner of the formula, and cases would only repeat the rest.
const MIN_SPLIT_GAIN: f64 = 0.2;

options! {
    struct Config {
        /// the ticks for finding and breaking, per literal
        effort: u64 = 200 in 1..=1_000_000,
        /// the most cases to split the formula into, each with its own symmetries
        cases: usize = 200 in 1..=10_000,
        /// first fix the choices whose values are interchangeable, from a clique on
        fix: bool = on,
        /// first join clauses that were cut into chains
        unfold: bool = on,
        /// give up unless breaking is thought to shrink the search by so many bits
        gain: f64 = 0 in 0.0..=64.0,
    }
}

/// The registry entry.
pub const ENGINE: EngineInfo = EngineInfo::new(
    "symmetry",
    "Finds the symmetries of the clauses and breaks them, then runs cdcl; its proofs are DSR",
    Config::OPTIONS,
    build,
)
.witnessing();

fn build(problem: &Problem, options: &Options, context: Context) -> Built {
    let cnf = Arc::clone(problem.cnf()?);
    if context.assumptions > 0 || context.cubes.is_some() {
        return Err(Declined::new(
            "breaking symmetries would change which assumptions or cubes hold",
        ));
    } else if !context.allows(ProofSystem::Dsr) {
        return Err(Declined::new("DRAT cannot hold its proof; ask for DSR"));
    } else if cnf.literals().len() > MAX_LITERALS {
        return Err(Declined::new(format!("over {MAX_LITERALS} literals")));
    }
    let config = Config::new(options);
    Ok(resumable(|clock| solve(cnf, config, context, clock)))
}

/// In a team, all come to the same clauses and then search them together. Only the first logs how.
async fn solve(cnf: Arc<Cnf>, config: Config, mut context: Context, clock: Clock) -> Sequel {
    let member = context.team.as_ref().map_or(0, Membership::index);
    let is_logged = context.proof.is_on();
    let later_proof = (member > 0).then(|| std::mem::take(&mut context.proof));
    let effort = config.effort * (cnf.literals().len() as u64 + EXTRA_SIZE);
    let (cnf, reconstruction) = match config.unfold {
        true => unfold(&cnf, &mut context.proof, &clock).await,
        false => (Cnf::clone(&cnf), Reconstruction::default()),
    };
    let mut log = Log::new(cnf, context, is_logged, &clock);
    break_symmetries(&mut log, &config, effort, &clock).await;
    let Log { cnf, mut context, gain, .. } = log;
    if gain < config.gain {
        return Outcome::GaveUp(Surrender::Incomplete("it finds too little symmetry")).into();
    }
    context.observer = Default::default();
    context.proof = later_proof.unwrap_or(context.proof);
    let options = Options::new(CDCL.options).with(TEAM_VARIANTS[member % TEAM_VARIANTS.len()]);
    let cdcl = (CDCL.build)(&cnf.into(), &options, context).expect("cdcl takes any CNF");
    Sequel::Engine(Box::new(Refolding(cdcl, reconstruction)))
}

async fn break_symmetries(log: &mut Log, config: &Config, effort: u64, clock: &Clock) {
    let deadline = clock.now() + effort;
    let mut open: VecDeque<Vec<Lit>> = VecDeque::from([Vec::new()]);
    let mut cases = 1;
    while let Some(cube) = open.pop_front().filter(|_| clock.now() < deadline) {
        let start = clock.now();
        let Some(prober) = log.enter(&cube) else { continue };
        clock.tick(0).await;
        let mut case = Case::new(prober, deadline, log, clock).await;
        if config.fix {
            case.fix_choices().await;
        }
        let mut split = None;
        let has_fixed = case.has_shrunk();
        while !has_fixed && let Some(orbit) = case.next_orbit().await {
            let is_open = case.cut_whole(&orbit);
            let to_finish = FINISH_FACTOR * (clock.now() - start) * (open.len() as u64 + 2);
            let is_affordable = cases < config.cases && clock.now() + to_finish <= deadline;
            // For an orbit of two, a lex-leader constraint does as well.
            let is_pair = is_open && orbit.others().len() == 1;
            if is_affordable && !is_pair && case.last_gain >= MIN_SPLIT_GAIN {
                cases += 1;
                split = is_open.then_some(orbit.leader());
                break;
            }
            case.descend(&orbit).await;
        }
        if let Some(leader) = split {
            open.extend([leader, !leader].map(|lit| [&cube[..], &[lit]].concat()));
        } else if case.has_shrunk() {
            // What the units leave of the formula may have symmetries that the whole has not.
            open.push_front(cube);
        }
    }
}

#[cfg(test)]
mod tests {
    use satderby_instances::{Recipe, scramble};

    use super::*;

    fn broken(spec: &str, cases: usize) -> Log {
        let cnf = scramble(&Recipe::parse(spec).unwrap()[0].make(1).0, 1);
        let clock = Clock::default();
        let mut log = Log::new(cnf, Context::new(0), false, &clock);
        let config = Config { cases, ..Config::default() };
        clock.complete(break_symmetries(&mut log, &config, 100_000_000, &clock));
        log
    }

    #[test]
    fn fixing_alone_refutes_pigeonholes_of_any_kind() {
        for spec in [
            "pigeonhole:holes=15",
            "pigeonhole:holes=12,functional=on",
            "relativised-pigeonhole:holes=5,places=12",
            "clique-colouring:vertices=10,colours=6",
        ] {
            assert!(broken(spec, 1).enter(&[]).is_none(), "{spec}");
        }
    }

    #[test]
    fn a_random_formula_gains_nothing() {
        let log = broken("random:vars=100", 200);
        assert_eq!((log.cnf.len(), log.gain), (426, 0.0));
    }

    #[test]
    fn cases_break_more_than_one_chain_of_cuts() {
        let [chain, tree] = [1, 200].map(|cases| {
            let cnf = broken("ramsey:vertices=9,red=3,blue=4", cases).cnf;
            let mut cdcl = CDCL.start(&cnf.into(), Context::new(0)).unwrap();
            assert_eq!(cdcl.run(u64::MAX), Outcome::Unsat);
            cdcl.stats().conflicts
        });
        assert!(2 * tree < chain, "{tree} against {chain}");
    }
}
