//! A whole team on one thread, its members stepped in turn so that their ticks stay level.
//!
//! The ticks are those of all, waiting included. Divided by the size of the team, they are the time
//! that as many cores would take, but for what they would cost each other in cache and bandwidth.
//! Unlike real threads, it gives the same run every time.

use std::sync::{Arc, Mutex};

use satderby_core::{
    Cnf, Context, Counter, Engine, Lit, Options, Outcome, Proof, ProofSink, Stats, Team, locked,
};

use super::helper::Helper;
use super::variant;
use crate::frontend::FrontEnd;
use crate::state::Cdcl;

/// Short beside the time between two imports, so that taking turns changes little.
const TURN_TICKS: u64 = 50_000;

#[derive(Clone)]
struct CommonProof(Arc<Mutex<Proof>>);

impl ProofSink for CommonProof {
    fn add(&mut self, clause: &[Lit]) {
        locked(&self.0).add(clause);
    }

    fn delete(&mut self, clause: &[Lit]) {
        locked(&self.0).delete(clause);
    }
}

pub(super) struct Lockstep {
    size: usize,
    /// The lead first.
    members: Vec<Cdcl>,
    waiting: Vec<Helper>,
    /// The member whose turn came last.
    latest: usize,
    proof: CommonProof,
}

impl Lockstep {
    pub(super) fn new(
        input: Arc<Cnf>,
        options: &Options,
        size: usize,
        mut context: Context,
    ) -> Self {
        let is_logged = context.proof.is_on();
        let proof = CommonProof(Arc::new(Mutex::new(std::mem::take(&mut context.proof))));
        let mut places = Team::form(size).map(|member| {
            let (config, seed) = variant(options, context.seed, member.index());
            let mut own = Context::new(seed);
            own.team = Some(member);
            own.assumptions = context.assumptions;
            own.cubes = context.cubes;
            own.limit_memory(context.chosen_memory().unwrap_or(usize::MAX));
            if is_logged {
                own.proof = Proof::new(proof.clone());
            }
            (config, own)
        });
        let (config, lead) = places.next().expect("a team has a lead");
        let waiting = places.map(|(config, context)| Helper::new(config, context)).collect();
        Self {
            size,
            members: vec![Cdcl::new(FrontEnd::Engine, input, config, lead)],
            waiting,
            latest: 0,
            proof,
        }
    }

    fn start_helpers(&mut self) {
        let now = self.members[0].stats.ticks;
        for mut solver in self.waiting.drain(..).filter_map(|mut helper| helper.start().ok()) {
            solver.stats.ticks = now;
            solver.other_ticks = now;
            self.members.push(solver);
        }
    }
}

impl Engine for Lockstep {
    fn run(&mut self, until: u64) -> Outcome {
        while self.stats().ticks < until {
            if self.waiting.first().is_some_and(|helper| !helper.must_wait()) {
                self.start_helpers();
            }
            let behind = (0..self.members.len()).min_by_key(|&i| self.members[i].stats.ticks);
            self.latest = behind.expect("a team has a lead");
            let member = &mut self.members[self.latest];
            let outcome = member.run(member.stats.ticks + member.config.paced(TURN_TICKS));
            if outcome != Outcome::Paused {
                locked(&self.proof.0).publish();
                return outcome;
            }
        }
        Outcome::Paused
    }

    fn stats(&self) -> Stats {
        let mut total: Stats = self.members.iter().map(|member| member.stats).sum();
        total.ticks += (self.size - self.members.len()) as u64 * self.members[0].stats.ticks;
        total
    }

    fn counters(&self) -> Vec<Counter> {
        satderby_core::sum_counters(self.members.iter().flat_map(Engine::counters))
    }

    fn failed_assumptions(&self) -> Option<Vec<Lit>> {
        self.members[self.latest].failed_assumptions()
    }
}

#[cfg(test)]
mod tests {
    use satderby_core::expand_spec;

    use super::*;
    use crate::config::Config;
    use crate::testing::{Transcript, generated};

    #[test]
    fn helpers_split_and_give_a_model_or_a_proof_that_holds() {
        let spec = "cdcl:pace=50,split-from=1,split-percent=100,split-central=0,handover-percent=0";
        let options = expand_spec(spec, Config::OPTIONS).unwrap().remove(0).options;
        let recipes = [
            "random:vars=150",
            "pigeonhole:holes=7,encoding=sequential",
            "schur:numbers=14,colours=3",
        ];
        let (mut models, mut splits) = (0, 0);
        for (recipe, seed) in recipes.into_iter().flat_map(|it| (0..6).map(move |seed| (it, seed)))
        {
            let (cnf, transcript) = (Arc::new(generated(recipe, seed)), Transcript::default());
            let mut team =
                Lockstep::new(Arc::clone(&cnf), &options, 2 + seed as usize, transcript.context());
            if let Outcome::Sat(model) = team.run(u64::MAX) {
                assert!(cnf.clauses().all(|clause| clause.iter().any(|&lit| model.is_true(lit))));
                models += 1;
            } else {
                transcript.assert_refutes(&cnf);
            }
            splits += locked(&team.members[0].link.as_ref().unwrap().hub.cubes).len() / 2;
        }
        assert!(models > 0 && splits > 100, "{models} models, {splits} splits");
    }

    #[test]
    fn a_team_deletes_lemmas_and_its_proof_holds() {
        let options = expand_spec("cdcl:pace=20", Config::OPTIONS).unwrap().remove(0).options;
        for recipe in ["random:vars=170,ratio=4.8", "pigeonhole:holes=8", "chessboard:side=10"] {
            let (cnf, transcript) = (Arc::new(generated(recipe, 1)), Transcript::default());
            let mut team = Lockstep::new(Arc::clone(&cnf), &options, 4, transcript.context());
            assert_eq!((team.run(u64::MAX), team.members.len()), (Outcome::Unsat, 4));
            transcript.assert_refutes(&cnf);
            let text = transcript.text();
            let deletions = text.lines().filter(|line| line.starts_with('d')).count();
            assert!(
                4 * deletions > text.lines().count(),
                "{recipe}: {deletions} of {}",
                text.lines().count()
            );
        }
    }
}
