//! `satderby regress`.

mod args;
mod settings;
mod versions;

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use satderby_bench::Execution;
use satderby_formats::typeset::escape_markdown;
use satderby_formats::{Staging, printable};
use satderby_portfolio::Registry;
use satderby_regress::{BuildFailure, Event, Interrupted, Lab, Version};

use super::compare::{Format, exit_code};
use super::output::{require_empty, write_together};
use super::{command_line, fetch, new_results_folder, report};
use crate::console;
use crate::exit::{self, Ending, Usage};
use crate::signals::Signals;
pub(crate) use args::Args;
use settings::Settings;
use versions::Reader;

/// How the name of a new result folder starts.
const PREFIX: &str = "regress-";
/// The verdict is kept in these forms, so that one test serves both a pull request and a CI server.
const VERDICTS: [(&str, Format); 2] =
    [("verdict.md", Format::Markdown), ("verdict.xml", Format::Junit)];

impl Args {
    fn make_folder(&self) -> Result<PathBuf> {
        if let Some(out) = &self.out {
            return Ok(out.clone());
        }
        let folder = new_results_folder(PREFIX)?;
        // So that `git status` stays as it was. A file of the user's is left alone.
        let ignored = File::create_new(folder.with_file_name(".gitignore"));
        _ = ignored.and_then(|mut file| write!(file, "/.gitignore\n/{PREFIX}*\n"));
        Ok(folder)
    }

    /// Prints `text`, and where the results are if that spoils no format.
    fn print(&self, text: &str, folder: &Path) -> Result<()> {
        let place = format!("Results: {}", folder.display());
        if self.format == Format::Text {
            return console::print(format!("{text}{place}\n"));
        }
        console::progress_line(place);
        console::print(text)
    }
}

pub(crate) fn run(args: &Args, registry: Registry) -> Ending {
    if args.history.is_none() {
        args.out.as_deref().map_or(Ok(()), require_empty)?;
    } else if args.format == Format::Junit {
        bail!(Usage(
            "a history has no verdict for JUnit; use --format text or markdown".to_owned()
        ));
    }
    let settings = Settings::new(args)?;
    let reader = Reader::new(args, &settings, registry.clone())?;
    let versions = reader.versions()?;
    let mut plan = fetch::plan(settings.experiment.clone(), Vec::new(), None, None)?;
    plan.download()?;
    let signals = Signals::catch()?;
    let bar = console::progress(
        settings.budget.as_secs(),
        "[{bar:30}] {pos} of at most {len} s  {wide_msg}",
    );
    let warn = console::warn_once(&bar);
    let observer = |event: Event<'_>| match event {
        Event::Building(title) => {
            bar.suspend(|| console::progress_line(format!("Building {title}")));
            bar.set_position(0);
            bar.set_message("building");
        }
        Event::Running(purpose) => bar.set_message(printable(purpose)),
        Event::Spent(spent) => bar.set_position(spent.as_secs()),
        Event::Warning(warning) => warn(warning),
    };
    let mut execution = Execution::new(args.jobs);
    execution.stop = signals.stop.clone();
    let workshop = reader.workshop(&versions, &signals.stop, &observer)?;
    let (rules, budget, command) = (settings.rules, settings.budget, command_line());
    let lab =
        Lab { plan, registry, workshop, rules, budget, execution, command, observer: &observer };
    let finish = || {
        bar.finish_and_clear();
        signals.release();
    };
    let ending = match &args.history {
        Some(range) => history(args, &lab, range, &finish),
        None => reader
            .completed(versions, &lab.workshop)
            .and_then(|versions| test(args, &lab, versions, &finish)),
    };
    finish();
    ending.or_else(|error| {
        // The signal may have reached git first.
        if error.is::<Interrupted>() || signals.was_received() {
            console::warn(
                "interrupted; finished builds stay in the cache, and so do the runs of a history",
            );
            signals.pass_on();
            return Ok(exit::ERROR);
        }
        for line in error.downcast_ref::<BuildFailure>().iter().flat_map(|failure| &failure.output)
        {
            console::progress_line(line.replace('\t', "    "));
        }
        Err(error)
    })
}

/// `finish` is called once all runs are made.
fn test(args: &Args, lab: &Lab<'_>, versions: [Version; 2], finish: &dyn Fn()) -> Ending {
    let command = args::command_to_repeat(&versions);
    let (trial, folder) = lab.test(versions, || args.make_folder())?;
    let bisection = args.bisect.then(|| lab.bisect(&trial, &folder)).transpose()?;
    finish();
    let comparison = trial.comparison(command, bisection);
    write_together(Staging::default(), |staging| {
        for (name, format) in VERDICTS {
            staging.write(&folder.join(name), |out| {
                out.write_all(format.of(&comparison).as_bytes())
            })?;
        }
        Ok(())
    })?;
    if !args.no_report {
        report::write(&trial.dataset, lab.rules.metric, &folder)?;
    }
    report::warn_of_dead_counters(&trial.dataset);
    report::warn_of_unverified(&trial.dataset);
    args.print(&args.format.of(&comparison), &folder)?;
    Ok(exit_code(comparison.decision()))
}

fn history(args: &Args, lab: &Lab<'_>, range: &str, finish: &dyn Fn()) -> Ending {
    let range = lab.range(range, args.commits)?;
    let folder = args.make_folder()?;
    let history = lab.history(range, &satderby_fetch::user_folder()?, &folder);
    // One that was made for this, and is still empty.
    _ = args.out.is_none().then(|| std::fs::remove_dir(&folder));
    let history = history?;
    finish();
    write_together(Staging::default(), |staging| history.stage(&folder, staging))?;
    let mut text = if args.format == Format::Text {
        history.table.to_text()
    } else {
        history.table.to_markdown()
    };
    for finding in &history.findings {
        text += &format!(
            "\n{}\n",
            if args.format == Format::Text { printable(finding) } else { escape_markdown(finding) }
        );
    }
    args.print(&text, &folder)?;
    Ok(match (history.has_wrong_answers, history.has_figures) {
        (true, _) => exit::WRONG,
        (false, false) => exit::UNDECIDED,
        (false, true) => exit::SUCCESS,
    })
}
