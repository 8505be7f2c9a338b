//! `satderby fetch`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use satderby_fetch::Cache;
use satderby_formats::units::parse_duration;
use satderby_instances::SatlibSet;
use satderby_report::Table;

use crate::console::{self, words};
use crate::exit::{self, Ending, Usage};

/// Download SATLIB sets into the cache, and print where they are
///
/// `bench satlib:SET` does this by itself. The cache is $SATDERBY_CACHE, or satderby in
/// $XDG_CACHE_HOME or ~/.cache. The usual proxy variables apply, for HTTP and SOCKS proxies, and
/// so do the system's certificates or those of $SSL_CERT_FILE.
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

    /// Give up on a server that is silent for this long [default: 20s]
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    timeout: Option<Duration>,
}

pub(super) fn archive(set: &SatlibSet, cache: &Cache) -> Result<PathBuf> {
    let bar = console::progress(0, "{msg} [{bar:30}] {bytes}/{total_bytes}, ETA {eta}");
    let path = cache.fetch(set, &|received, total| {
        bar.set_message(set.name().to_owned());
        bar.set_length(total.unwrap_or(received));
        bar.set_position(received);
    });
    bar.finish_and_clear();
    path
}

pub(crate) fn run(args: &Args) -> Ending {
    let mut cache = Cache::of_user(args.mirror.as_deref())?;
    if let Some(limit) = args.timeout {
        cache = cache.with_stall_limit(limit);
    }
    if args.list {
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
        console::print(format!("{}\n", archive(&set, &cache)?.display()))?;
    }
    Ok(exit::SUCCESS)
}
