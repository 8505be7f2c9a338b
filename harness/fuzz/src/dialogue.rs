//! SMT-LIB scripts with many checks, for the solver that a session keeps.
//!
//! Each model is evaluated, and each core is refuted again by a fresh solver whose certificate is
//! checked. The campaign's outside solvers are asked each question too.

use std::sync::Mutex;
use std::time::Instant;

use satderby_check::{Evidence, Status};
use satderby_core::{Logic, Problem, Rng, locked};
use satderby_formats::smtlib::Commands;
use satderby_instances::cases::{Script, draw_dialogue};
use satderby_portfolio::{Client, Finish, ProofSettings, Registry, Session, Settings, Spec, race};

use crate::duel::specimen;
use crate::incremental::Tally;
use crate::shrink::drop_runs;
use crate::{Campaign, Failure, Fault, Finding, Findings, SHRINK_TIME, settings};

/// Many times what any of these checks takes.
const TICKS: u64 = 1_000_000_000;

/// Whether an SMT-LIB session keeps this spec's engine from one check to the next.
pub(crate) fn takes_dialogues(spec: &Spec) -> bool {
    spec.engine().is_some_and(|engine| engine.name == "smt")
}

fn fault(finish: &Finish) -> Option<Fault> {
    match (finish.status, finish.evidence) {
        (_, Evidence::BadModel) => Some(Fault::BadModel),
        (_, Evidence::BadProof) => Some(Fault::BadProof),
        (Status::Sat | Status::Unsat, _) => None,
        (Status::Timeout, _) => Some(Fault::Hang),
        _ => Some(Fault::Crash),
    }
}

impl Campaign {
    /// The first fault of `spec` on `script`.
    fn converse(
        &self,
        spec: &str,
        seed: u64,
        script: &Script,
        tally: &mut Tally,
    ) -> Option<Finding> {
        let specs =
            Registry::standard().parse(spec).expect("the options were drawn from its table");
        let (mut own, mut theirs) = (Settings::default(), Settings::default());
        (own.seed, own.ticks, own.is_isolated) = (seed, Some(TICKS), true);
        own.proof = Some(ProofSettings::for_checking(own.scratch.clone()));
        theirs.timeout = Some(self.timeout);
        let peers =
            self.specs.iter().filter(|spec| spec.solver().is_some() && spec.suits(Logic::Smt));
        let mut session = Session::new("case", Client::Interactive, specs, own);
        let text = script.bytes();
        let mut number = 0;
        for source in Commands::new("case", &text[..]).flatten() {
            let Some(check) = session.respond(&source, None).check else { continue };
            number += 1;
            tally.calls += 1;
            let finish = check.result.finishes.first()?;
            if let Some(fault) = fault(finish) {
                let detail = format!("check {number}: {} {}", finish.said(), finish.detail);
                return Some((fault, detail));
            }
            tally.certified += u64::from(finish.evidence != Evidence::None);
            for peer in peers.clone() {
                let problem = Problem::Smt(session.query().into());
                let said = race(&problem, std::slice::from_ref(peer), &theirs).answer();
                tally.calls += 1;
                if let Some(other) = said.filter(|&other| Some(other) != check.answer) {
                    let (own, peer, other) = (finish.said(), peer.label(), other.word());
                    let detail = format!("check {number}: it says {own}, but {peer} says {other}");
                    return Some((Fault::WrongAnswer, detail));
                }
            }
        }
        None
    }

    /// `seed` decides the script and the options.
    pub(crate) fn try_dialogues(&self, seed: u64, findings: &Mutex<Findings>) {
        for (engine, spec) in self.specs_where(takes_dialogues) {
            if locked(findings).is_settled(engine) {
                continue;
            }
            let mut rng = Rng::new(seed);
            let (script, drawn) = (draw_dialogue(&mut rng), settings::draw(spec, &mut rng));
            let mut tally = Tally::default();
            let finding = self.converse(&drawn, seed, &script, &mut tally);
            locked(findings).count_calls(engine, tally.calls, tally.certified);
            let Some(finding) = finding else { continue };
            let mut failure = Failure::new(engine, spec.label(), seed, finding, specimen(&script));
            let rerun =
                |script: &Script| self.converse(&drawn, seed, script, &mut Tally::default());
            let (mut shrunk, deadline) = (script.clone(), Instant::now() + SHRINK_TIME);
            drop_runs(script.items.len(), |run| {
                let mut candidate = shrunk.clone();
                candidate.items.drain(run);
                let recurs = Instant::now() < deadline && failure.recurs(rerun(&candidate));
                recurs.then(|| shrunk = candidate).is_some()
            });
            let (instance, detail) = (specimen(&shrunk), format!("as {drawn}, {}", failure.detail));
            locked(findings).add(Failure { instance, detail, is_incremental: true, ..failure });
        }
    }
}
