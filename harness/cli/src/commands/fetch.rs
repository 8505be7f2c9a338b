//! `satderby fetch`.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use anyhow::Result;
use indicatif::HumanBytes;
use satderby_bench::{Depot, Plan};
use satderby_fetch::Cache;
use satderby_formats::gbd::{Address, list_name};
use satderby_formats::units::parse_duration;
use satderby_formats::{Source, discover, printable};
use satderby_instances::SatlibSet;
use satderby_portfolio::Spec;
use satderby_report::Table;
use satderby_results::{Experiment, Shard};

use crate::console::{self, LogPace, words};
use crate::exit::{self, Ending, Usage};

/// Download SATLIB sets or the instances of .uri lists into the cache, and print where they are
///
/// `bench` does this by itself. The cache is $SATDERBY_CACHE, or satderby in
/// $XDG_CACHE_HOME or ~/.cache. The usual proxy variables apply, for HTTP and SOCKS proxies, and
/// so do the system's certificates or those of $SSL_CERT_FILE.
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Names of sets, such as uf250-1065, or .uri lists
    #[arg(value_name = "SET", required_unless_present = "list")]
    sets: Vec<String>,

    /// List the sets
    #[arg(long, conflicts_with = "sets")]
    list: bool,

    /// Download from this copy of the site [default: $SATDERBY_MIRROR, or the site itself]
    #[arg(long, value_name = "URL")]
    mirror: Option<String>,

    /// Give up on a server that is silent for this long [default: 20s]
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    timeout: Option<Duration>,
}

fn archive(set: &SatlibSet, cache: &Cache) -> Result<PathBuf> {
    let bar = console::progress(0, "{msg} [{bar:30}] {bytes}/{total_bytes}, ETA {eta}");
    let path = cache.fetch(set, &|received, total| {
        bar.set_message(set.name().to_owned());
        bar.set_length(total.unwrap_or(received));
        bar.set_position(received);
    });
    bar.finish_and_clear();
    path
}

/// The user's cache, with a bar or a log's lines for what comes into it.
#[derive(Debug)]
struct Downloads(Cache);

impl Depot for Downloads {
    fn find(&self, address: &Address) -> Option<PathBuf> {
        self.0.find(address)
    }

    fn fetch(
        &self,
        addresses: &[&Address],
        stop: &AtomicBool,
    ) -> Result<Vec<(usize, Result<PathBuf>)>> {
        let (all, log) = (addresses.len(), LogPace::new());
        let bar =
            console::progress(all as u64, "[{bar:30}] {pos}/{len} downloads, {msg}, ETA {eta}");
        let ended = self.0.fetch_all(addresses, stop, &|done, bytes| {
            bar.set_position(done as u64);
            bar.set_message(HumanBytes(bytes).to_string());
            if bar.is_hidden() && log.is_due() {
                console::progress_line(format!("{done} of {all} downloads, {}", HumanBytes(bytes)));
            }
        });
        bar.finish_and_clear();
        ended
    }
}

/// The plan of `experiment`, whose sets may be on servers. Prints its warnings.
pub(super) fn plan(
    experiment: Experiment,
    specs: Vec<Spec>,
    shard: Option<Shard>,
    mirror: Option<&str>,
) -> Result<Plan> {
    // Without a home there is no cache, which only downloads need.
    let depot =
        Cache::of_user(mirror).ok().map(|cache| Arc::new(Downloads(cache)) as Arc<dyn Depot>);
    let library = |set: &SatlibSet| archive(set, &Cache::of_user(mirror)?);
    let plan = Plan::with_depot(experiment, specs, shard, &library, depot)?;
    plan.warnings.iter().for_each(console::warn);
    Ok(plan)
}

/// The instances of `experiment`, downloaded if they need it.
pub(super) fn sources(experiment: Experiment, mirror: Option<&str>) -> Result<Vec<Source>> {
    let mut plan = plan(experiment, Vec::new(), None, mirror)?;
    plan.download()?;
    Ok(plan.sources)
}

/// Prints the file of each instance of a `.uri` list. Returns whether all have one.
fn fetch_list(list: &str, cache: &Cache) -> Result<bool> {
    let sources = discover(Path::new(list))?;
    let addresses = Vec::from_iter(sources.iter().filter_map(Source::address));
    let mut ended = Downloads(cache.clone()).fetch(&addresses, &AtomicBool::new(false))?;
    ended.sort_by_key(|&(place, _)| place);
    for (_, outcome) in &ended {
        match outcome {
            Ok(path) => console::print(format!("{}\n", printable(&path.to_string_lossy())))?,
            Err(error) => console::error(format!("{error:#}")),
        }
    }
    Ok(ended.iter().all(|(_, outcome)| outcome.is_ok()))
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
    let (lists, sets): (Vec<&String>, Vec<_>) =
        args.sets.iter().partition(|it| list_name(it).is_some());
    let sets = sets.iter().map(|name| SatlibSet::find(name.trim_start_matches("satlib:")));
    for set in sets.collect::<Result<Vec<_>, _>>().map_err(Usage)? {
        console::print(format!("{}\n", archive(&set, &cache)?.display()))?;
    }
    let mut is_whole = true;
    for list in lists {
        is_whole &= fetch_list(list, &cache)?;
    }
    Ok(if is_whole { exit::SUCCESS } else { exit::ERROR })
}
