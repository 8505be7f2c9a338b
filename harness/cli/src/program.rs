//! The command line: from the arguments to a command.

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::{FromArgMatches, Parser, Subcommand};
use satderby_bench::worker;
use satderby_portfolio::Registry;
use satderby_system::launcher;

use crate::commands::{
    bench, check, compare, completions, conquer, convert, engines, explain, features, fetch, fuzz,
    generate, learn, merge, plot, prove, regress, report, rewrite, solve, tune,
};
use crate::exit;

/// Race SAT engines, check every answer, and turn the timings into tables and charts
#[derive(Parser)]
#[command(name = "satderby", version, max_term_width = 100, after_help = exit::HELP)]
pub(crate) struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Solve(solve::Args),
    Conquer(conquer::Args),
    Bench(bench::Args),
    Report(report::Args),
    Plot(plot::Args),
    Tune(tune::Args),
    Learn(learn::Args),
    Features(features::Args),
    Compare(compare::Args),
    Regress(regress::Args),
    Check(check::Args),
    Fuzz(fuzz::Args),
    Generate(generate::Args),
    Fetch(fetch::Args),
    Merge(merge::Args),
    Prove(prove::Args),
    Convert(convert::Args),
    Explain(explain::Args),
    Rewrite(rewrite::Args),
    Engines(engines::Args),
    Completions(completions::Args),
}

/// Declaring all commands to clap takes longer than solving a small instance, so `solve` is first
/// tried alone. Help and errors always come from the whole command line.
fn parse(arguments: Vec<OsString>) -> Command {
    let solve_alone = || {
        let command = <solve::Args as clap::Args>::augment_args(clap::Command::new("solve"));
        solve::Args::from_arg_matches(&command.try_get_matches_from(&arguments[1..]).ok()?).ok()
    };
    let quick = arguments.get(1).filter(|&first| first == "solve").and_then(|_| solve_alone());
    quick.map_or_else(|| Cli::parse_from(arguments).command, Command::Solve)
}

/// Runs the command line of this process with the engines of `registry`. So a program of three
/// lines offers every command on engines of its own:
///
/// ```no_run
/// # use satderby_core::{Declined, EngineInfo};
/// # const MY_ENGINE: EngineInfo = EngineInfo::new("mine", "", &[], |_, _, _| Err(Declined::new("")));
/// fn main() -> std::process::ExitCode {
///     satderby::main(satderby_portfolio::Registry::standard().with(MY_ENGINE))
/// }
/// ```
pub fn main(registry: Registry) -> ExitCode {
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    if arguments.get(1).is_some_and(|first| first == launcher::ARGUMENT) {
        launcher::launch(&arguments[2..]);
    }
    if let [_, first, scratch] = &arguments[..]
        && first == worker::ARGUMENT
    {
        return exit::conclude(
            worker::serve_as_satderby(&registry, Path::new(scratch))
                .map(|()| exit::SUCCESS)
                .map_err(Into::into),
        );
    }
    crate::signals::survive_file_limit();
    // Competition scripts and MiniSat's users give a file and no command.
    let is_instance = |first: &OsString| {
        first == "-"
            || (Path::new(first).is_file() && !first.to_str().is_some_and(Command::has_subcommand))
    };
    if arguments.get(1).is_some_and(is_instance) {
        arguments.insert(1, "solve".into());
    }
    exit::conclude(match parse(arguments) {
        Command::Solve(args) => solve::run(&args, registry),
        Command::Conquer(args) => conquer::run(&args, registry),
        Command::Prove(args) => prove::run(&args, registry),
        Command::Convert(args) => convert::run(&args),
        Command::Explain(args) => explain::run(&args),
        Command::Rewrite(args) => rewrite::run(&args),
        Command::Bench(args) => bench::run(args, registry),
        Command::Report(args) => report::run(&args),
        Command::Plot(args) => plot::run(&args),
        Command::Tune(args) => tune::run(&args, registry),
        Command::Learn(args) => learn::run(&args, &registry),
        Command::Features(args) => features::run(&args),
        Command::Compare(args) => compare::run(args),
        Command::Regress(args) => regress::run(&args, registry),
        Command::Check(args) => check::run(&args),
        Command::Fuzz(args) => fuzz::run(args, registry),
        Command::Generate(args) => generate::run(&args),
        Command::Fetch(args) => fetch::run(&args),
        Command::Merge(args) => merge::run(&args),
        Command::Engines(args) => engines::run(&args, &registry),
        Command::Completions(args) => completions::run(&args),
    })
}
