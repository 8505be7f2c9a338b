//! The searches behind one solver. The first, the lead, works on the calling thread.
//!
//! Helpers join only a call that outlasts its first slice, so a quick call starts no thread. They
//! are made and brought up to date then.

use std::mem::take;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread;

use satderby_core::{Cnf, Context, Lit, Membership, Model, Options, Outcome, Proof, Stats, drive};

use super::Stopped;
use super::control::{Control, SLICES};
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

/// `None` for a pause.
fn decision(member: &mut Cdcl, outcome: Outcome) -> Result<Option<Decision>, Stopped> {
    match outcome {
        Outcome::Paused => Ok(None),
        Outcome::Sat(model) => Ok(Some(Decision::Model(model))),
        Outcome::Unsat => Ok(Some(Decision::Failed(take(&mut member.assumptions.failed)))),
        _ => Err(Stopped::Memory),
    }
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
        self.members.iter().map(|member| member.stats).sum()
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
        control.check(lead)?;
        let outcome = control.run(lead, || self.memberships.len() > 1)?;
        decision(lead, outcome)?.map_or_else(|| self.search_together(assumptions, &mut control), Ok)
    }

    fn search_together(&mut self, assumptions: &[Lit], control: &mut Control<'_>) -> Ending {
        while self.members.len() < self.memberships.len() {
            self.start_member();
        }
        let (lead, helpers) = self.members.split_first_mut().expect("there is a lead");
        let (over, answer, failure) = (AtomicBool::new(false), OnceLock::new(), OnceLock::new());
        let is_over = || over.load(Ordering::Relaxed);
        let record = |ending| match ending {
            Ok(None) => {}
            Ok(Some(decision)) => _ = answer.set(decision),
            Err(stopped) => _ = failure.set(stopped),
        };
        thread::scope(|scope| {
            let _ends_the_call = SetOnDrop(&over);
            for helper in helpers {
                let help = || {
                    let _ends_the_call = SetOnDrop(&over);
                    if !helper.resume(assumptions) {
                        record(Err(Stopped::Memory));
                    } else if !is_over() {
                        let outcome = drive(helper, SLICES, &mut Stats::default(), |_| is_over());
                        record(decision(helper, outcome));
                    }
                };
                // If the system has no thread to give, the others do the work.
                _ = thread::Builder::new().spawn_scoped(scope, help);
            }
            record(control.run(lead, is_over).and_then(|outcome| decision(lead, outcome)));
        });
        answer
            .into_inner()
            .ok_or_else(|| failure.into_inner().expect("a member has ended the call"))
    }
}
