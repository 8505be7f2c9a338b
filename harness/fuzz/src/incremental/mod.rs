//! Incremental cases: the library's solver under random calls of every kind.

mod call;
mod judge;
mod replay;
mod session;

use std::sync::Mutex;
use std::time::Instant;

use satderby_core::{Rng, locked, spec_settings};
use satderby_portfolio::Spec;

use crate::dialogue::takes_dialogues;
use crate::shrink::drop_runs;
use crate::{Campaign, Failure, Findings, SHRINK_TIME, settings};
use call::Call;
pub(crate) use replay::Tally;
use replay::replay;
use session::{Session, draw_calls};

/// At these paces a case of a few clauses is simplified between most of its calls.
const PACES: [&str; 4] = ["1000", "30000", "300000", "1000000"];
/// Spreads the seeds of a campaign's sessions, so that neighbouring campaigns share none.
const SEED_STRIDE: u64 = 0x9e37_79b9_7f4a_7c15;

/// Whether this spec's engine is the library's solver, or that of an SMT-LIB session.
pub fn is_incremental(spec: &Spec) -> bool {
    takes_calls(spec) || takes_dialogues(spec)
}

fn takes_calls(spec: &Spec) -> bool {
    spec.engine().is_some_and(|engine| engine.name == satderby_cdcl::ENGINE.name)
}

fn draw(spec: &Spec, rng: &mut Rng) -> Session {
    let label = settings::draw(spec, rng);
    let mut options: Vec<(String, String)> =
        spec_settings(&label).map(|(name, value)| (name.to_owned(), value.to_owned())).collect();
    if !spec.label().contains("pace=") {
        options.retain(|(name, _)| name != "pace");
        options.push(("pace".to_owned(), rng.pick(&PACES).to_owned()));
    }
    Session {
        options,
        seed: rng.below(100) as u64,
        threads: rng.pick(&[1, 1, 1, 3]),
        logs_proof: rng.coin(),
        calls: draw_calls(rng),
    }
}

/// Drops runs of calls, from halves down to single ones, and then single literals.
fn shrink(mut session: Session, still_fails: &mut dyn FnMut(&Session) -> bool) -> Session {
    let mut adopt = |session: &mut Session, calls: Vec<Call>| {
        let candidate = Session { calls, ..session.clone() };
        still_fails(&candidate).then(|| *session = candidate).is_some()
    };
    drop_runs(session.calls.len(), |run| {
        let mut calls = session.calls.clone();
        calls.drain(run);
        adopt(&mut session, calls)
    });
    for index in 0..session.calls.len() {
        for position in (0..session.calls[index].literals().map_or(0, |it| it.len())).rev() {
            let mut calls = session.calls.clone();
            calls[index].literals().expect("it has some").remove(position);
            adopt(&mut session, calls);
        }
    }
    session
}

impl Campaign {
    /// The session of case `number` is the first of the campaign with its own seed.
    pub(crate) fn try_sessions(&self, number: u64, findings: &Mutex<Findings>) {
        let seed = self.seed.wrapping_add(number.wrapping_mul(SEED_STRIDE));
        self.try_dialogues(seed, findings);
        for (engine, spec) in self.specs_where(takes_calls) {
            if locked(findings).is_settled(engine) {
                continue;
            }
            let drawn = draw(spec, &mut Rng::new(seed));
            let mut tally = Tally::default();
            // On one thread a fault shows every time, so that is tried first.
            let mut session = Session { threads: 1, ..drawn.clone() };
            let mut finding = replay(&session, &mut tally);
            if finding.is_none() && drawn.threads > 1 {
                session = drawn;
                finding = replay(&session, &mut tally);
            }
            locked(findings).count_calls(engine, tally.calls, tally.certified);
            let Some(finding) = finding else { continue };
            let mut failure = Failure::new(engine, spec.label(), seed, finding, session.specimen());
            let deadline = Instant::now() + SHRINK_TIME;
            let shrunk = shrink(session, &mut |candidate| {
                Instant::now() < deadline
                    && failure.recurs(replay(candidate, &mut Tally::default()))
            });
            if shrunk.threads > 1 {
                failure.detail +=
                    " (only on several threads, so it may take several tries to recur)";
            }
            let instance = shrunk.specimen();
            locked(findings).add(Failure { instance, is_incremental: true, ..failure });
        }
    }
}

/// The script that makes the calls of a failed session again.
pub(crate) fn reproducer(failure: &Failure) -> String {
    let detail = satderby_formats::printable(&failure.detail);
    let spec = shlex::try_quote(&failure.spec).unwrap_or_default();
    format!(
        "#!/bin/sh\n# {}: {detail}\n# shrunk.{} has the fewest calls found to show it.\n\
         exec \"${{SATDERBY:-satderby}}\" fuzz --logic incremental --cases 1 --seed {} -e {spec}\n",
        failure.fault.word(),
        failure.instance.ending,
        failure.seed
    )
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use satderby_portfolio::Registry;

    use super::*;

    fn session(seed: u64) -> Session {
        draw(&Registry::standard().parse("cdcl").unwrap()[0], &mut Rng::new(seed))
    }

    #[test]
    fn most_calls_of_most_sessions_are_certified() {
        let mut tally = Tally::default();
        for seed in 0..100 {
            assert_eq!(replay(&session(seed), &mut tally), None, "seed {seed}");
        }
        assert!(tally.calls > 500 && tally.certified > tally.calls / 2);
    }

    #[test]
    fn every_kind_of_call_is_drawn() {
        let calls = (0..20).flat_map(|seed| session(seed).calls);
        let kinds: HashSet<_> = calls.map(|call| std::mem::discriminant(&call)).collect();
        assert_eq!(kinds.len(), 12);
    }

    #[test]
    fn only_the_calls_that_a_failure_needs_are_left() {
        let mut session = session(1);
        session.calls.insert(3, Call::AddClause(vec![1, 999, 2]));
        let is_culprit =
            |call: &Call| matches!(call, Call::AddClause(clause) if clause.contains(&999));
        let shrunk = shrink(session, &mut |candidate| candidate.calls.iter().any(is_culprit));
        assert_eq!(shrunk.calls, [Call::AddClause(vec![999])]);
    }
}
