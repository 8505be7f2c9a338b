//! Refuting by counting: recover cardinality constraints, and look for a set of them that asks for more
//! than it has room for.
//!
//! That decides pigeonholes on any graph, mutilated chessboards and colourings with a large clique at
//! any size, where resolution takes exponential time. If the count only just works out, that gives
//! clauses for CDCL.

mod hall;
mod proof;
mod recover;
mod select;
mod tight;

use std::sync::Arc;

use rustc_hash::FxHashSet;
use satderby_core::{
    Answer, AtMost, Built, Clock, Cnf, Context, Declined, EngineInfo, Event, Exhibit, Lit, Options,
    Outcome, Problem, ProofSystem, Sequel, Surrender, options, resumable,
};
use satderby_probing::{MAX_LITERALS, Prober, choices, rivals};

use hall::Finding;
use proof::Adder;
use select::Networks;
use tight::Consequences;

/// The effort is that for at least so many literals.
const MIN_SIZE: u64 = 10_000;

/// The progress during the first phase, which decides most, and about the ticks that it takes: so many,
/// and more for each literal.
const HOPE: f64 = 0.2;
const FIRST_TICKS: u64 = 300_000;
const FIRST_TICKS_PER_LITERAL: u64 = 13;

options! {
    struct Config {
        /// the ticks of each phase, per literal
        effort: u64 = 300 in 1..=1_000_000,
        /// also recover constraints with auxiliary variables, by propagation
        encoded: bool = on,
        /// if a count just works out, run cdcl with the clauses that follow
        tight: bool = on,
    }
}

/// The registry entry.
pub const ENGINE: EngineInfo = EngineInfo::new(
    "cardinality",
    "Recovers at-most-k constraints and refutes them by Hall's condition, or gives cdcl what follows",
    Config::OPTIONS,
    build,
)
.incomplete();

fn build(problem: &Problem, options: &Options, context: Context) -> Built {
    let cnf = Arc::clone(problem.cnf()?);
    if cnf.literals().len() > MAX_LITERALS {
        return Err(Declined::new(format!("over {MAX_LITERALS} literals")));
    }
    let config = Config::new(options);
    Ok(resumable(|clock| solve(cnf, config, context, clock)))
}

async fn solve(cnf: Arc<Cnf>, config: Config, mut context: Context, clock: Clock) -> Sequel {
    clock.hope(HOPE, FIRST_TICKS + FIRST_TICKS_PER_LITERAL * cnf.literals().len() as u64);
    let Some(prober) = Prober::new(&cnf, &clock) else {
        context.proof.conclude();
        return Outcome::Unsat.into();
    };
    clock.tick(0).await;
    let consequences = Consequences::new(&prober);
    let effort = config.effort * (cnf.literals().len() as u64).max(MIN_SIZE);
    let mut count = Count { prober, consequences, config, effort, clock: &clock };
    let sequel = match count.find_violation().await {
        Err(violated) => count.refute(violated, context).await,
        Ok(()) => count.search(&cnf, context).await,
    };
    sequel.unwrap_or(Outcome::GaveUp(Surrender::Memory).into())
}

struct Count<'a> {
    prober: Prober,
    consequences: Consequences,
    config: Config,
    /// The ticks of each phase.
    effort: u64,
    clock: &'a Clock,
}

impl Count<'_> {
    /// For a phase that starts now.
    fn deadline(&self) -> u64 {
        self.clock.now() + self.effort
    }

    /// From the cheapest way of recovering constraints to the dearest. The error is what is sought.
    async fn find_violation(&mut self) -> Result<(), Vec<AtMost>> {
        let clock = self.clock;
        let mut open = choices(&self.prober, clock).await;
        // If each hole must have a pigeon too, the holes may have been taken for the rivals.
        for _side in 0..2 {
            let rivals = rivals(&self.prober, &open, clock).await;
            let network = recover::between_rivals(&rivals, &self.prober, clock).await;
            self.examine(&network, self.deadline()).await?;
            let clause = |position: usize| self.prober.long_clauses().clause(position);
            let asked: FxHashSet<Lit> = rivals.iter().flat_map(|&at| clause(at)).copied().collect();
            open.retain(|at| {
                !rivals.contains(at) && clause(*at).iter().any(|lit| asked.contains(lit))
            });
        }

        let mut pool = recover::by_binaries(&self.prober, self.deadline(), clock).await;
        pool.extend(recover::from_long_clauses(&self.prober, self.deadline(), clock).await);
        self.examine_networks(&pool).await?;

        if self.config.encoded {
            let (written, deadline) = (pool.len(), self.deadline());
            pool.extend(recover::by_propagation(&mut self.prober, deadline, clock).await);
            let deadline = self.deadline();
            pool.extend(recover::from_counters(&mut self.prober, deadline, clock).await);
            if pool.len() > written {
                self.examine_networks(&recover::without_auxiliaries(&pool, &self.prober, clock))
                    .await?;
                self.examine_networks(&pool).await?;
            }
        }
        Ok(())
    }

    async fn examine_networks(&mut self, pool: &[AtMost]) -> Result<(), Vec<AtMost>> {
        let deadline = self.deadline();
        let mut networks = Networks::new(pool, self.prober.variables(), self.clock);
        while self.clock.now() < deadline
            && let Some(network) = networks.next(deadline).await
        {
            self.examine(&network, self.deadline()).await?;
        }
        Ok(())
    }

    async fn examine(&mut self, network: &[AtMost], deadline: u64) -> Result<(), Vec<AtMost>> {
        match hall::examine(network, deadline, self.clock).await {
            Some(Finding::Violated(constraints)) => return Err(constraints),
            Some(Finding::Tight(sets)) if self.config.tight => {
                for set in sets {
                    self.consequences.draw(set, &mut self.prober, deadline, self.clock).await;
                    self.clock.report(self.consequences.reach());
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// `None` if the proof outgrows the memory budget, as for the next.
    async fn refute(self, violated: Vec<AtMost>, context: Context) -> Option<Sequel> {
        self.clock.report(1.0);
        if context.allows(ProofSystem::Any) {
            return Some(
                Outcome::Shown(Answer::Unsat, Exhibit::LinearCombination(violated)).into(),
            );
        }
        let mut adder =
            Adder::new(violated.iter(), self.prober, context.proof, context.memory, self.clock);
        adder.refute(&violated).await?;
        Some(Outcome::Unsat.into())
    }

    /// Hands the input to CDCL, with what follows from the tight sets.
    async fn search(self, input: &Cnf, mut context: Context) -> Option<Sequel> {
        let Self { prober, consequences, clock, .. } = self;
        if consequences.sets.is_empty() {
            return Some(
                Outcome::GaveUp(Surrender::Incomplete("no count fails or is tight")).into(),
            );
        }
        let mut cnf = input.clone();
        for set in &consequences.sets {
            context.observer.emit(|| Event::Tight(set.constraints.clone()));
            for clause in set.clauses.iter().flatten() {
                context.observer.emit(|| Event::Add(clause.clone()));
                cnf.push(clause.iter().copied());
            }
        }
        if context.proof.is_on() {
            let constraints = consequences.sets.iter().flat_map(|set| &set.constraints);
            let mut adder = Adder::new(constraints, prober, context.proof, context.memory, clock);
            for set in &consequences.sets {
                adder.reverse(set).await?;
            }
            context.proof = adder.into_proof();
        }
        // The new clauses follow from the assumptions too, which are plain clauses here.
        context.assumptions = 0;
        context.observer = Default::default();
        let cdcl = satderby_cdcl::ENGINE.start(&cnf.into(), context).expect("cdcl takes any CNF");
        Some(Sequel::Engine(cdcl))
    }
}

#[cfg(test)]
mod tests {
    use satderby_instances::{Recipe, scramble};

    use super::*;

    fn outcome(cnf: Cnf) -> Outcome {
        ENGINE.start(&cnf.into(), Context::new(0)).unwrap().run(1_000_000_000)
    }

    #[test]
    fn a_count_refutes_scrambled_copies_in_every_encoding() {
        let specs = [
            "pigeonhole:holes=12,functional=on/off,encoding=direct/sequential/totalizer/bitwise",
            "pigeonhole:holes=4/7,capacity=2/3,encoding=direct/sequential/totalizer",
            "sparse-pigeonhole:holes=40,encoding=direct/sequential/totalizer/bitwise",
            "chessboard:side=12,encoding=direct/sequential/totalizer/bitwise",
        ];
        for recipe in specs.into_iter().flat_map(|spec| Recipe::parse(spec).unwrap()) {
            for seed in 0..4 {
                let outcome = outcome(scramble(&recipe.make(seed).0, seed));
                let is_counted =
                    matches!(outcome, Outcome::Shown(_, Exhibit::LinearCombination(_)));
                assert!(is_counted, "{} with seed {seed}: {outcome:?}", recipe.label);
            }
        }
    }

    #[test]
    fn with_a_pigeon_less_the_count_is_tight_and_the_search_finds_a_model() {
        let whole = Recipe::parse("pigeonhole:holes=8").unwrap()[0].make(0).0;
        let mut cnf = Cnf::new(0);
        for clause in whole.clauses().skip(1) {
            cnf.push(clause.iter().copied());
        }
        assert!(matches!(outcome(cnf), Outcome::Sat(_)));
    }
}
