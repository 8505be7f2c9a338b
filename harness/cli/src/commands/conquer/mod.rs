//! `satderby conquer`.

mod args;
mod print;

use std::path::Path;
use std::time::Instant;

use anyhow::{Result, anyhow, bail};
use satderby_bench::{Execution, slurm};
use satderby_conquer::{CUBES, Campaign, Conclusion, Conquest, Shift, Terms, Wrong};
use satderby_core::Logic;
use satderby_formats::Instance;
use satderby_formats::typeset::count;
use satderby_portfolio::{Registry, shell_word};
use satderby_results::{MANIFEST, Manifest};

use super::output::write_file;
use super::{command_line, new_results_folder, read_instance};
use crate::console;
use crate::exit::{self, Ending, Usage};
use crate::signals::Signals;
pub(crate) use args::Args;
use print::{Display, Summary};

pub(crate) fn run(args: &Args, registry: Registry) -> Ending {
    conquer(args, registry).or_else(|error| {
        let wrong = error.downcast::<Wrong>()?;
        console::error(wrong);
        Ok(exit::WRONG)
    })
}

/// The terms in `out`, after refusing a folder that the arguments do not fit.
fn stored_terms(args: &Args, out: &Path) -> Result<Option<Terms>> {
    let (terms, name) = (Terms::read(out)?, out.display());
    let manifest = Some(out.join(MANIFEST)).filter(|file| file.exists());
    let command = manifest.map(|file| Manifest::read(&file)).transpose()?.map(|it| it.command);
    match command.map(|words| words.get(1).is_some_and(|word| word == "conquer")) {
        Some(false) => bail!("{name} holds the results of another command; choose another --out"),
        Some(true) if !args.goes_on() => {
            bail!(
                "{name} holds a conquest, which is never overwritten; choose another --out, or go on with --resume"
            )
        }
        _ if terms.is_none() && args.file.is_none() => {
            bail!("{name} holds no instance; check the name, or give the instance as FILE")
        }
        _ => Ok(terms),
    }
}

fn read_clauses(path: &Path, strict: bool) -> Result<Instance> {
    let instance = read_instance(path, strict)?;
    match instance.problem.logic() {
        Logic::Cnf => Ok(instance),
        _ => bail!(Usage(
            "conquer is for CNF; `satderby convert --to dimacs` makes that of a formula".into()
        )),
    }
}

fn conquer(args: &Args, registry: Registry) -> Ending {
    let start = Instant::now();
    let stored = args.out.as_deref().map(|out| stored_terms(args, out)).transpose()?.flatten();
    let mut execution = Execution::new(args.jobs);
    if let (true, Some(out), Some(terms)) = (args.status, &args.out, &stored) {
        let conquest = Conquest::read(out, terms.clone())?;
        let cores = args.jobs.unwrap_or(execution.jobs);
        return Summary::of(conquest.as_ref(), terms, cores)?.print(args.json, start);
    }
    let terms = args.terms(stored)?;
    // A wrong engine is told before a large file is read, and before a folder is made.
    args.plan(args.out.as_deref().unwrap_or(Path::new("")), &terms, registry.clone())?;
    if args.slurm.slurm {
        slurm::ensure_slurm()?;
        // This may be a node that others share.
        execution.jobs = 1;
    }
    let instance = args.file.as_deref().map(|file| read_clauses(file, args.strict)).transpose()?;
    let out = args.out.clone().map_or_else(|| new_results_folder("conquer-"), Ok)?;
    let plan = args.plan(&out, &terms, registry)?;
    let manifest = plan.manifest(command_line(), execution.jobs);

    let signals = Signals::catch()?;
    (execution.stop, execution.pin, execution.is_timed) = (signals.stop.clone(), false, false);
    let mut cores = execution.jobs;
    let display = Display::new(cores);
    let timeout = args.timeout.filter(|_| !args.slurm.slurm);
    let deadline = timeout.and_then(|timeout| start.checked_add(timeout));
    let shift = Shift { execution: &execution, deadline, observer: &|event| display.show(event) };
    if let Some(tasks) = args.one_of {
        let silent = Shift { observer: &|event| display.warn(&event), ..shift };
        satderby_conquer::serve(plan, manifest, &out, terms, tasks, &silent)?;
        return Ok(exit::SUCCESS);
    }
    let campaign = Campaign::open(plan, manifest, &out, instance.as_ref(), terms, &shift)?;
    drop(instance);
    let hint = format!(
        "go on with `satderby conquer --resume --out {}`",
        shell_word(&out.to_string_lossy())
    );
    let resumable = |error: anyhow::Error| match error.is::<Wrong>() {
        true => error,
        false => anyhow!("{error:#}; the refuted cubes are kept, so {hint}"),
    };
    let mut remark = hint.clone();
    let conquest = match (campaign, args.cubes_only) {
        (None, _) => None,
        (Some(mut campaign), Some(wanted)) => {
            signals.release();
            let written = count(campaign.conquest.write_cubes(wanted)?, "cube");
            console::print(format!("Wrote {} with {written}\n", out.join(CUBES).display()))?;
            return Ok(exit::SUCCESS);
        }
        (Some(campaign), None) if args.slurm.slurm => {
            let cluster = args.slurm.cluster(args.jobs);
            let (conquest, jobs) =
                campaign.submit(&cluster, args.timeout, &shift).map_err(resumable)?;
            if let Some(jobs) = jobs {
                cores = jobs.shards.len() * args.jobs.unwrap_or(1);
                remark = print::submitted(&jobs, &out);
            }
            Some(conquest)
        }
        (Some(mut campaign), None) => {
            campaign.work(&shift, usize::MAX).map_err(resumable)?;
            Some(campaign.conquest)
        }
    };
    drop(display);
    signals.release();
    let terms = Terms::read(&out)?.unwrap_or_default();
    let mut summary = Summary::of(conquest.as_ref(), &terms, cores)?;
    summary.remark = remark;
    if let (Conclusion::Unsatisfiable, Some(conquest), Some(proof)) =
        (&summary.conclusion, &conquest, &terms.proof)
    {
        args.protect_files(&terms)?;
        write_file(&proof.path, |file| conquest.write_proof(proof.is_binary, file))
            .map_err(resumable)?;
    }
    let code = summary.print(args.json, start)?;
    signals.pass_on();
    Ok(code)
}
