//! The arguments of `satderby regress`.

use std::path::PathBuf;
use std::time::Duration;

use satderby_formats::units::{parse_duration, parse_percent};
use satderby_regress::Version;
use satderby_report::Quantity;

use crate::commands::compare::Format;
use crate::commands::runs::RunArgs;
use crate::commands::{EngineArgs, command_line, count_parser, parse_metric};

/// Tell whether a commit broke or slowed a solver, and which commit did
///
/// Builds two git revisions apart from your checkout, and runs them in pairs until it is sure. Exits
/// with 3 on a wrong answer, a new crash or a slowdown, with 0 if a slowdown past the threshold is ruled
/// out, and with 4 if the budget ends first. A satderby.toml in the repository may hold the flags.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  satderby regress sets/ --base main --build make --solver 'mine=build/mine {input}'
  satderby regress --base v1.2 --new HEAD --bisect
  satderby regress --history v1.0..HEAD
  satderby regress sets/ --base old/solver --new new/solver
  satderby regress sets/ -e cdcl -e cdcl:restart=none --metric ticks")]
pub(crate) struct Args {
    /// Instances, in any form that bench takes, and a .toml file in place of satderby.toml
    #[arg(value_name = "PATH")]
    pub(super) paths: Vec<String>,

    /// The old version: a git revision, a program or a spec [default: HEAD, if you have uncommitted changes]
    #[arg(long, value_name = "VERSION")]
    pub(super) base: Option<String>,

    /// The new version, likewise [default: the working tree as it stands]
    #[arg(long, value_name = "VERSION")]
    pub(super) new: Option<String>,

    /// The shell command that builds a revision. It runs in a copy of the repository, and so does the solver
    #[arg(long, value_name = "COMMAND")]
    pub(super) build: Option<String>,

    #[command(flatten)]
    pub(super) engines: EngineArgs,

    /// For one of our engines, where a build has satderby [default: target/release/satderby]
    #[arg(long, value_name = "PATH")]
    pub(super) program: Option<String>,

    /// The cost: cpu, wall, memory, ticks, instructions or a counter [default: cpu]
    #[arg(long, value_parser = parse_metric)]
    pub(super) metric: Option<Quantity>,

    /// The slowdown that is tolerated [default: 15%]
    #[arg(long, value_name = "PERCENT", value_parser = parse_percent)]
    pub(super) threshold: Option<f64>,

    /// The wall time for the runs, without the builds: 90, 5m, 8h. Under --bisect, each commit may take
    /// it [default: 10m]
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    pub(super) budget: Option<Duration>,

    /// After a regression, find the first commit that has it
    #[arg(long)]
    pub(super) bisect: bool,

    /// Chart the cost over the commits of a range, reusing stored runs
    #[arg(long, value_name = "FROM..TO", conflicts_with_all = ["base", "new", "bisect"])]
    pub(super) history: Option<String>,

    /// The most commits that a history measures; a longer one is thinned
    #[arg(long, value_name = "N", default_value = "50", requires = "history", value_parser = count_parser())]
    pub(super) commits: usize,

    /// How to print the verdict
    #[arg(long, default_value = "text")]
    pub(super) format: Format,

    /// The result folder, which must be new or empty, or hold an earlier history [default: a new one in results/]
    #[arg(short, long, value_name = "DIR")]
    pub(super) out: Option<PathBuf>,

    /// Write no tables, charts or page
    #[arg(long)]
    pub(super) no_report: bool,

    /// How many cores to use [default: all]
    #[arg(short, long, value_name = "N", value_parser = count_parser(), help_heading = "Each run")]
    pub(super) jobs: Option<usize>,

    /// The wall time of each run [default: a twentieth of the budget, from 1 to 10; for a history, 10]
    #[arg(long, value_name = "T", value_parser = parse_duration, help_heading = "Each run")]
    pub(super) timeout: Option<Duration>,

    /// Run the instances only as they are. Otherwise each seed but the first also scrambles them
    #[arg(long, help_heading = "Each run")]
    pub(super) no_shuffle: bool,

    #[command(flatten, next_help_heading = "Each run")]
    pub(super) runs: RunArgs,
}

/// The command that repeats this test anywhere: it names the commits by their hashes, and no folder.
pub(super) fn command_to_repeat(versions: &[Version; 2]) -> String {
    repeated(command_line(), versions)
}

fn repeated(words: Vec<String>, versions: &[Version; 2]) -> String {
    let mut pinned = Vec::new();
    for (flag, version) in ["--base", "--new"].into_iter().zip(versions) {
        if let Version::Commit(commit, _) = version {
            pinned.push([flag, &commit.hash]);
        }
    }
    let dropped = || pinned.iter().map(|[flag, _]| *flag).chain(["--out", "-o", "--format"]);
    let (mut words, mut kept) = (words.iter(), Vec::new());
    while let Some(word) = words.next() {
        if dropped().any(|flag| word == flag) {
            words.next();
        } else if !word.starts_with("-o")
            && !dropped().any(|flag| word.starts_with(&format!("{flag}=")))
        {
            kept.push(word.as_str());
        }
    }
    kept.extend(pinned.iter().flatten());
    Vec::from_iter(kept.into_iter().map(satderby_portfolio::shell_word)).join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_repeat_has_all_but_the_folder_and_the_format() {
        let line =
            "satderby regress -o r s --format=junit -ox --solver 'm=./s {input}' --threshold 5%";
        let versions = ["a", "b"].map(|spec| Version::Spec(spec.to_owned()));
        assert_eq!(
            repeated(shlex::split(line).unwrap(), &versions),
            "satderby regress s --solver 'm=./s {input}' --threshold 5%"
        );
    }
}
