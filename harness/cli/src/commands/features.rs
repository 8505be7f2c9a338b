//! `satderby features`.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use satderby_bench::Request;
use satderby_formats::{Content, Source};
use satderby_learn::{describe, write_features};
use satderby_portfolio::learned::FEATURES;
use satderby_report::Table;

use super::fetch;
use super::output::{Product, protect, write_file};
use crate::console::{self, words};
use crate::exit::{self, Ending, Usage};

/// Describe instances by cheap features, as a CSV table
///
/// They are the same on any machine. `satderby learn --features` takes the table, and so does --meta.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Instances, in any form that bench takes
    #[arg(value_name = "PATH", required_unless_present = "list")]
    paths: Vec<String>,
    /// Where to write [default: standard output]
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    out: PathBuf,
    /// Say what each feature is
    #[arg(long, conflicts_with_all = ["paths", "out"])]
    list: bool,
    /// Download satlib: sets and the instances of .uri lists from this copy of their site
    #[arg(long, value_name = "URL")]
    mirror: Option<String>,
}

pub(crate) fn run(args: &Args) -> Ending {
    if args.list {
        let rows = FEATURES.iter().map(|feature| words([feature.name, feature.meaning])).collect();
        console::print(Table::new("", words(["feature", "meaning"]), rows).flush_left().to_text())?;
        return Ok(exit::SUCCESS);
    }
    let mut request = Request::default();
    request.sets.clone_from(&args.paths);
    let sources = fetch::sources(request.over(None).map_err(Usage)?, args.mirror.as_deref())?;
    let files = sources.iter().filter_map(|source| match &source.content {
        Content::File(path) => Some(path.as_path()),
        _ => None,
    });
    let sets = args.paths.iter().map(|path| Path::new(path.trim_start_matches('@')));
    protect(&Vec::from_iter(files.chain(sets)), &[(Some(&args.out), Product::Other)])?;
    let bar = console::progress(sources.len() as u64, "[{bar:30}] {pos}/{len} instances");
    let read = |source: &Source| {
        let described =
            source.read(false).and_then(|it| Ok((describe(&source.name, &it)?, it.warnings)));
        bar.inc(1);
        described
    };
    let described: Vec<_> = sources.par_iter().map(read).collect();
    bar.finish_and_clear();
    let mut rows = Vec::new();
    for (source, described) in sources.iter().zip(described) {
        match described {
            Ok((vector, warnings)) => {
                warnings.iter().for_each(console::warn);
                rows.push((source, vector));
            }
            Err(error) => console::error(error),
        }
    }
    if !rows.is_empty() {
        write_file(&args.out, |out| write_features(&rows, out))?;
    }
    Ok(if rows.len() == sources.len() { exit::SUCCESS } else { exit::ERROR })
}
