//! The searches behind one solver. The first, the lead, works on the calling thread.
//!
//! Helpers join only a call that outlasts its first slice, so a quick call starts no thread. They
//! are made and brought up to date then.

use std::mem::take;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::thread;

use satderby_core::{
    Cnf, Context, Counter, Lit, Membership, Model, Options, Outcome, Proof, Stats, Var, drive,
};

use super::Stopped;
use super::checker::Checker;
use super::control::{Control, SLICES};
use super::proof::SharedProof;
use super::pruning::Pruning;
use crate::frontend::FrontEnd;
use crate::search::hints::Hint;
use crate::state::{Cdcl, Counts, Task};
use crate::team::variant;

/// An answer in the search's variables.
pub(super) enum Decision {
    /// [`Team::model`] has it.
    Model,
    Failed(Vec<Lit>),
}

/// A model that has not been checked, or the failed assumptions.
type Finding = Result<Model, Vec<Lit>>;

pub(super) struct Team {
    /// All clauses so far, as given, but for some that its units satisfy.
    input: Arc<Cnf>,
    checker: Checker,
    pruning: Pruning,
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
fn finding(member: &mut Cdcl, outcome: Outcome) -> Result<Option<Finding>, Stopped> {
    match outcome {
        Outcome::Paused => Ok(None),
        Outcome::Sat(model) => Ok(Some(Ok(model))),
        Outcome::Unsat => Ok(Some(Err(take(&mut member.assumptions.failed)))),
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
            checker: Checker::default(),
            pruning: Pruning::default(),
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
        self.started_lead().map_or(0, |lead| lead.names.outer_variables())
    }

    pub(super) fn stats(&self) -> Stats {
        self.members.iter().map(|member| member.stats).sum()
    }

    pub(super) fn counters(&self) -> Vec<Counter> {
        let mut totals = Counts::default().named();
        for member in &self.members {
            for (total, own) in totals.iter_mut().zip(member.counts.named()) {
                total.1 += own.1;
            }
        }
        totals
    }

    /// The last one found.
    pub(super) fn model(&self) -> &Model {
        self.checker.model()
    }

    /// Flips `var` there if all clauses then hold. None may have been added since.
    pub(super) fn flip(&mut self, var: Var) -> bool {
        self.checker.flip(var, &self.input)
    }

    pub(super) fn hint(&mut self, var: Var, hint: Hint) {
        self.start_lead();
        for member in &mut self.members {
            member.hints.set(var, hint);
        }
    }

    pub(super) fn started_lead(&self) -> Option<&Cdcl> {
        self.members.first()
    }

    pub(super) fn is_refuted(&self) -> bool {
        self.is_refuted || self.started_lead().is_some_and(|lead| lead.refuted)
    }

    /// Whether the lead has all clauses, and has propagated their units or is about to.
    pub(super) fn is_settled(&self) -> bool {
        self.started_lead().is_some_and(|lead| match lead.task {
            Task::Load(_) => false,
            _ => !lead.is_behind() && lead.trail.propagated >= lead.trail.len_up_to(0),
        })
    }

    /// The lead, with all clauses and in no task. `None` if the clauses are refuted.
    pub(super) fn idle_lead(&mut self) -> Result<Option<&mut Cdcl>, Stopped> {
        if self.is_refuted() {
            return Ok(None);
        }
        self.start_lead();
        self.is_full = self.is_full || !self.members[0].catch_up();
        if self.is_full { Err(Stopped::Memory) } else { Ok(self.members.first_mut()) }
    }

    /// Lets `append` extend the input, which the members let go of meanwhile to spare a copy.
    pub(super) fn grow(&mut self, append: impl FnOnce(&mut Cnf)) {
        let nothing = Arc::new(Cnf::new(0));
        for member in &mut self.members {
            member.input = Arc::clone(&nothing);
        }
        let clauses = self.input.len();
        append(Arc::make_mut(&mut self.input));
        if self.input.len() > clauses && self.pruning.is_due(&self.input) {
            self.prune();
        }
        for member in &mut self.members {
            member.input = Arc::clone(&self.input);
        }
    }

    fn prune(&mut self) {
        // One that is loading has counted the clauses that are to come.
        if self.members.iter().any(|member| matches!(member.task, Task::Load(_))) {
            return;
        }
        let loaded = self.members.iter_mut().map(|member| &mut member.loaded);
        if let Some(kept) = self.pruning.prune(&self.input, loaded) {
            self.input = Arc::new(kept);
            self.checker.forget_clauses();
        }
    }

    fn start_lead(&mut self) {
        if self.members.is_empty() {
            self.start_member();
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
        if let Some(lead) = self.started_lead() {
            member.hints = lead.hints.for_newcomer();
        }
        self.members.push(member);
    }

    pub(super) fn decide(
        &mut self,
        assumptions: &[Lit],
        control: &mut Control<'_>,
    ) -> Result<Decision, Stopped> {
        if self.is_refuted {
            return Ok(Decision::Failed(Vec::new()));
        } else if self.is_full {
            return Err(Stopped::Memory);
        }
        let found = self.search(assumptions, control);
        match found.inspect_err(|&stopped| self.is_full = stopped == Stopped::Memory)? {
            Ok(model) => {
                assert!(
                    assumptions.iter().all(|&lit| model.is_true(lit))
                        && self.checker.accepts(&self.input, model),
                    "satderby found a model that is none; please report this"
                );
                Ok(Decision::Model)
            }
            Err(failed) => {
                self.is_refuted = failed.is_empty();
                Ok(Decision::Failed(failed))
            }
        }
    }

    fn search(
        &mut self,
        assumptions: &[Lit],
        control: &mut Control<'_>,
    ) -> Result<Finding, Stopped> {
        self.start_lead();
        let lead = &mut self.members[0];
        control.start(lead);
        if !lead.resume(assumptions) {
            return Err(Stopped::Memory);
        }
        control.check(lead)?;
        let outcome = control.run(lead, || self.memberships.len() > 1)?;
        finding(lead, outcome)?.map_or_else(|| self.search_together(assumptions, control), Ok)
    }

    fn search_together(
        &mut self,
        assumptions: &[Lit],
        control: &mut Control<'_>,
    ) -> Result<Finding, Stopped> {
        while self.members.len() < self.memberships.len() {
            self.start_member();
        }
        let (lead, helpers) = self.members.split_first_mut().expect("there is a lead");
        let (over, answer, failure) = (AtomicBool::new(false), OnceLock::new(), OnceLock::new());
        let is_over = || over.load(Ordering::Relaxed);
        let record = |ending| match ending {
            Ok(None) => {}
            Ok(Some(found)) => _ = answer.set(found),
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
                        record(finding(helper, outcome));
                    }
                };
                // If the system has no thread to give, the others do the work.
                _ = thread::Builder::new().spawn_scoped(scope, help);
            }
            record(control.run(lead, is_over).and_then(|outcome| finding(lead, outcome)));
        });
        answer
            .into_inner()
            .ok_or_else(|| failure.into_inner().expect("a member has ended the call"))
    }
}
