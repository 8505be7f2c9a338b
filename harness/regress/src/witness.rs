//! The instances that show a fault: shrinking them, and trying them on other versions.

use std::path::Path;
use std::time::Instant;

use anyhow::{Error, Result};
use satderby_bench::worker::scrambled;
use satderby_bench::{Plan, Prober};
use satderby_core::Cnf;
use satderby_formats::typeset::count;
use satderby_formats::{Content, Source, dimacs};
use satderby_fuzz::{Campaign, Failure, Fault, Specimen};
use satderby_portfolio::{Spec, shell_word};
use satderby_results::Row;

use crate::gate::fault::{Offence, is_certified};
use crate::{Event, Lab};

/// Where a result folder has them.
const FOLDER: &str = "faults";
/// Gives the right answer to a smaller instance.
const REFEREE: &str = "cdcl";
/// A fault that shows in so many runs in a row is taken to show in every run.
const STEADY_RUNS: usize = 8;
/// Of any other, the rate is taken from so many.
const SAMPLE_RUNS: usize = 40;
/// The chance with which a version that has the fault may hide it.
const MISS_CHANCE: f64 = 0.01;
/// An earlier version may search otherwise, and so meet the fault only with another seed.
const OTHER_SEEDS: u64 = 4;

/// An offence with the instances that show it.
pub(crate) struct Witness {
    offence: Offence,
    /// As the solver got it, and before that any smaller one.
    sources: Vec<Source>,
    /// For the user.
    pub(crate) findings: Vec<String>,
}

fn source_of(Specimen { ending, bytes, .. }: &Specimen) -> Source {
    Source::new(format!("witness.{ending}"), "", Content::Bytes(bytes[..].into()))
}

/// Runs that are not stored.
struct Bench<'a> {
    lab: &'a Lab<'a>,
    plan: &'a Plan,
    prober: Prober,
}

impl<'a> Bench<'a> {
    fn new(lab: &'a Lab<'a>, plan: &'a Plan) -> Self {
        Self { lab, plan, prober: Prober::default() }
    }

    fn run(&mut self, source: &Source, spec: &Spec, seed: u64) -> Option<Row> {
        self.prober.run(self.plan, (source, spec, seed), &self.lab.execution.stop).ok().flatten()
    }
}

impl Witness {
    /// Shrinks the instance of `offence`, and saves it in `folder`. `plan` has the old and the new version.
    /// `None` if the instance is too large for that.
    pub(crate) fn find(
        lab: &Lab<'_>,
        plan: &Plan,
        offence: &Offence,
        folder: &Path,
    ) -> Result<Option<Self>> {
        (lab.observer)(Event::Running("shrinking the instance"));
        let (Offence { fault, row }, [old, new]) = (offence, [0, 1].map(|side| &plan.specs[side]));
        let source = plan.sources.iter().find(|source| *source.name == *row.instance);
        let instance = source.expect("a row has a source").read_for_outsiders(false)?;
        let problem = scrambled(instance.problem, plan.experiment.shuffle_of(row.seed));
        let Some(mut failure) =
            Failure::found(new.label(), row.seed, (*fault, row.remark()), &problem)
        else {
            return Ok(None);
        };
        let (mut bench, original) = (Bench::new(lab, plan), source_of(&failure.original));
        let referee = lab.registry.parse(REFEREE).map_err(Error::msg)?.remove(0);
        let is_old_too =
            bench.run(&original, old, row.seed).is_some_and(|run| offence.is_like(&run));
        let mut recurs = |source: &Source| {
            let run = bench.run(source, new, row.seed).filter(|run| offence.is_like(run))?;
            // Odd small instances may set off another fault, which the old version has too.
            let before = bench
                .run(source, old, row.seed)
                .filter(|run| is_old_too || !offence.is_like(run))?;
            if *fault != Fault::WrongAnswer {
                return Some((*fault, run.remark()));
            }
            let judge = if is_certified(&before) {
                before
            } else {
                bench.run(source, &referee, row.seed)?
            };
            (judge.status.answer().is_some() && judge.said() != run.said()).then(|| {
                (
                    *fault,
                    format!("it says {}, and {} says {}", run.said(), judge.engine, judge.said()),
                )
            })
        };
        let cnf = problem.cnf().ok();
        let shrinks = cnf.is_some() && (0..STEADY_RUNS / 2).any(|_| recurs(&original).is_some());
        if let Some(cnf) = cnf.filter(|_| shrinks) {
            failure.shrink(Cnf::clone(cnf), &lab.execution.stop, &mut |candidate| {
                recurs(&Source::new(
                    "witness.cnf",
                    "",
                    Content::Bytes(dimacs::to_bytes(candidate).into()),
                ))
            });
        }
        let mut campaign = Campaign::new(Vec::new());
        campaign.solvers.clone_from(&plan.experiment.solvers);
        let script = campaign.save(&failure, &folder.join(FOLDER))?;
        lab.check_stop()?;
        let size = match shrinks {
            true => format!(
                "Shrunk from {} to {}",
                failure.original.size,
                count(failure.instance.size, failure.instance.unit)
            ),
            false if cnf.is_some() => {
                "Not shrunk, as more runs did not confirm the fault".to_owned()
            }
            false => "Not shrunk, as it is no CNF".to_owned(),
        };
        let script = shell_word(&script.to_string_lossy());
        let mut findings = vec![format!("{size}; reproduce with: sh {script}")];
        findings.extend(is_old_too.then(|| "The old version has this fault too.".to_owned()));
        let sources =
            shrinks.then(|| source_of(&failure.instance)).into_iter().chain([original]).collect();
        Ok(Some(Self { offence: offence.clone(), sources, findings }))
    }

    /// How often each instance must be run for a version that has the fault to show it, to judge by the new
    /// version of `plan`. `None` if that does not show it again.
    pub(crate) fn runs_needed(&self, lab: &Lab<'_>, plan: &Plan) -> Option<usize> {
        let (mut bench, start, mut hits, mut runs) = (Bench::new(lab, plan), Instant::now(), 0, 0);
        while runs < if hits == runs { STEADY_RUNS } else { SAMPLE_RUNS }
            && (runs == 0 || start.elapsed() < lab.budget)
        {
            let mut rows = self
                .sources
                .iter()
                .filter_map(|source| bench.run(source, &plan.specs[1], self.offence.row.seed));
            hits += usize::from(rows.any(|row| self.offence.is_like(&row)));
            runs += 1;
        }
        // The rate may well be lower than it seems, so one hit is not counted, and one more miss is.
        let rate = (hits as f64 - 1.0).max(0.5) / (runs + 1) as f64;
        (hits > 0).then(|| (MISS_CHANCE.ln() / (-rate).ln_1p()).ceil() as usize)
    }

    /// Whether an engine of a plan has the fault. `None` if `runs` on each instance cannot be made
    /// within the budget, or none has an answer.
    pub(crate) fn convicts(
        &self,
        lab: &Lab<'_>,
        (plan, engine): (&Plan, usize),
        runs: usize,
    ) -> Option<bool> {
        let (mut bench, start, seed) =
            (Bench::new(lab, plan), Instant::now(), self.offence.row.seed);
        let seeds = std::iter::repeat_n(seed, runs)
            .chain((1..=OTHER_SEEDS).map(|more| seed.wrapping_add(more)));
        let mut has_answered = false;
        for (turn, seed) in seeds.enumerate() {
            if start.elapsed() >= lab.budget {
                return (has_answered && turn >= runs).then_some(false);
            }
            for source in &self.sources {
                let row = bench.run(source, &plan.specs[engine], seed)?;
                if self.offence.is_like(&row) {
                    return Some(true);
                }
                has_answered |= row.status.answer().or(row.claimed).is_some();
            }
        }
        has_answered.then_some(false)
    }
}
