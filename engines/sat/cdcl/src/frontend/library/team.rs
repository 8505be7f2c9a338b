//! The searches behind one solver. The first, the lead, works on the calling thread.
//!
//! Helpers join only a call that outlasts its first slice, so a quick call starts no thread. They
//! are made and brought up to date then.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread;

use satderby_core::{Cnf, Context, Engine, Lit, Membership, Model, Options, Outcome, Proof, Stats};

use super::Stopped;
use super::control::{Control, SLICE_TICKS};
use super::proof::SharedProof;
use crate::frontend::FrontEnd;
use crate::state::Cdcl;
use crate::team::variant;

/// An answer in the search's variables.
pub(super) enum Decision {
    Model(Model),
    Failed(Vec<Lit>),
}

type Ending = Result<Decision, Stopped>;

pub(super) struct Team {
    /// All clauses so far, as given.
    input: Arc<Cnf>,
    /// Those that have been started.
    members: Vec<Cdcl>,
    memberships: Vec<Membership>,
    seed: u64,
    options: Options,
    proof: Option<SharedProof>,
    /// These two last for good.
    is_refuted: bool,
    is_full: bool,
}

/// Sets the flag when dropped, so that helpers also stop if another thread panics.
struct SetOnDrop<'a>(&'a AtomicBool);

impl Drop for SetOnDrop<'_> {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

fn ending(member: &mut Cdcl, outcome: Outcome) -> Option<Ending> {
    match outcome {
        Outcome::Paused => None,
        Outcome::Sat(model) => Some(Ok(Decision::Model(model))),
        Outcome::Unsat => {
            Some(Ok(Decision::Failed(std::mem::take(&mut member.assumptions.failed))))
        }
        _ => Some(Err(Stopped::Memory)),
    }
}

fn lead_slice(lead: &mut Cdcl, control: &mut Control<'_>) -> Option<Ending> {
    control
        .run_slice(lead)
        .map_or_else(|stopped| Some(Err(stopped)), |outcome| ending(lead, outcome))
}

impl Team {
    pub(super) fn new(
        threads: usize,
        seed: u64,
        options: Options,
        proof: Option<SharedProof>,
    ) -> Self {
        Self {
            input: Arc::new(Cnf::new(0)),
            members: Vec::new(),
            memberships: satderby_core::Team::form(threads).collect(),
            seed,
            options,
            proof,
            is_refuted: false,
            is_full: false,
        }
    }

    /// With those that the lead has added. Helpers add none.
    pub(super) fn variables(&self) -> usize {
        self.members.first().map_or(0, |lead| lead.names.outer_variables())
    }

    #[cfg(test)]
    pub(super) fn lead(&self) -> &Cdcl {
        &self.members[0]
    }

    pub(super) fn stats(&self) -> Stats {
        let mut total = Stats::default();
        for member in &self.members {
            total += member.stats;
        }
        total
    }

    /// Lets `append` extend the input, which the members let go of meanwhile to spare a copy.
    pub(super) fn grow(&mut self, append: impl FnOnce(&mut Cnf)) {
        let nothing = Arc::new(Cnf::new(0));
        for member in &mut self.members {
            member.input = Arc::clone(&nothing);
        }
        append(Arc::make_mut(&mut self.input));
        for member in &mut self.members {
            member.input = Arc::clone(&self.input);
        }
    }

    fn start_member(&mut self) {
        let index = self.members.len();
        let (config, seed) = variant(&self.options, self.seed, index);
        let mut context = Context::new(seed);
        context.team = (self.memberships.len() > 1).then(|| self.memberships[index].clone());
        context.proof = self.proof.clone().map_or_else(Proof::default, Proof::new);
        let mut member = Cdcl::new(FrontEnd::Library, Arc::clone(&self.input), config, context);
        if let Some(link) = &mut member.link {
            link.skip_handover();
        }
        self.members.push(member);
    }

    pub(super) fn decide(&mut self, assumptions: &[Lit], control: Control<'_>) -> Ending {
        if self.is_refuted {
            return Ok(Decision::Failed(Vec::new()));
        } else if self.is_full {
            return Err(Stopped::Memory);
        }
        let ending = self.search(assumptions, control);
        match &ending {
            Ok(Decision::Model(model)) => {
                let holds = |clause: &[Lit]| clause.iter().any(|&lit| model.is_true(lit));
                assert!(
                    self.input.clauses().all(holds) && assumptions.chunks(1).all(holds),
                    "satderby found a model that is none; please report this"
                );
            }
            Ok(Decision::Failed(failed)) => self.is_refuted = failed.is_empty(),
            Err(stopped) => self.is_full = *stopped == Stopped::Memory,
        }
        ending
    }

    fn search(&mut self, assumptions: &[Lit], mut control: Control<'_>) -> Ending {
        if self.members.is_empty() {
            self.start_member();
        }
        let lead = &mut self.members[0];
        control.start(lead);
        if !lead.resume(assumptions) {
            return Err(Stopped::Memory);
        }
        loop {
            if let Some(ending) = lead_slice(lead, &mut control) {
                return ending;
            } else if self.memberships.len() > 1 {
                return self.search_together(assumptions, &mut control);
            }
        }
    }

    fn search_together(&mut self, assumptions: &[Lit], control: &mut Control<'_>) -> Ending {
        while self.members.len() < self.memberships.len() {
            self.start_member();
        }
        let (lead, helpers) = self.members.split_first_mut().expect("there is a lead");
        let is_over = AtomicBool::new(false);
        let (answer, failure) = (OnceLock::new(), OnceLock::new());
        let work = |next_slice: &mut dyn FnMut() -> Option<Ending>| {
            let _ends_the_call = SetOnDrop(&is_over);
            while !is_over.load(Ordering::Relaxed) {
                match next_slice() {
                    None => continue,
                    Some(Ok(decision)) => _ = answer.set(decision),
                    Some(Err(stopped)) => _ = failure.set(stopped),
                }
                return;
            }
        };
        thread::scope(|scope| {
            for helper in helpers {
                let help = || {
                    let has_room = helper.resume(assumptions);
                    work(&mut || match has_room {
                        true => {
                            let outcome = helper.run(helper.stats.ticks + SLICE_TICKS);
                            ending(helper, outcome)
                        }
                        false => Some(Err(Stopped::Memory)),
                    });
                };
                // If the system has no thread to give, the others do the work.
                _ = thread::Builder::new().spawn_scoped(scope, help);
            }
            work(&mut || lead_slice(lead, control));
        });
        answer
            .into_inner()
            .ok_or_else(|| failure.into_inner().expect("a member has ended the call"))
    }
}
