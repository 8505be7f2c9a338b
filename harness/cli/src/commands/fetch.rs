//! `satderby fetch`.

use std::path::PathBuf;

use anyhow::Result;
use satderby_fetch::Cache;
use satderby_instances::SatlibSet;
use satderby_report::Table;

use crate::console::{self, words};
use crate::exit::{self, Ending, Usage};

/// Download SATLIB sets into the cache, and print where they are
///
/// `bench satlib:SET` does this by itself. The cache is $SATDERBY_CACHE, or satderby in
/// $XDG_CACHE_HOME or ~/.cache. The usual proxy variables apply.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Names of sets, such as uf250-1065
    #[arg(value_name = "SET", required_unless_present = "list")]
    sets: Vec<String>,

    /// List the sets
    #[arg(long, conflicts_with = "sets")]
    list: bool,

    /// Download from this copy of the site [default: $SATDERBY_MIRROR, or SATLIB's own]
    #[arg(long, value_name = "URL")]
    mirror: Option<String>,
}

pub(super) fn archive(set: &SatlibSet, mirror: Option<&str>) -> Result<PathBuf> {
    let bar = console::progress(0, "{msg} [{bar:30}] {bytes}/{total_bytes}, ETA {eta}");
    let path = Cache::of_user(mirror)?.fetch(set, &|received, total| {
        bar.set_message(set.name().to_owned());
        bar.set_length(total.unwrap_or(received));
        bar.set_position(received);
    });
    bar.finish_and_clear();
    path
}

pub(crate) fn run(args: &Args) -> Ending {
    if args.list {
        let cache = Cache::of_user(None)?;
        let row = |set: &SatlibSet| {
            words([
                set.name(),
                set.description(),
                if cache.path(set).is_file() { "yes" } else { "no" },
            ])
        };
        console::print(
            Table::new(
                "",
                words(["set", "instances", "cached"]),
                SatlibSet::all().iter().map(row).collect(),
            )
            .to_text(),
        )?;
    }
    let sets = args.sets.iter().map(|name| SatlibSet::find(name.trim_start_matches("satlib:")));
    for set in sets.collect::<Result<Vec<_>, _>>().map_err(Usage)? {
        console::print(format!("{}\n", archive(&set, args.mirror.as_deref())?.display()))?;
    }
    Ok(exit::SUCCESS)
}
