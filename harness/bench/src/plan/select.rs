//! Describing the instances of the sets by `--meta`, and choosing among them by `--where` and `--sample`.
//!
//! A file is read or downloaded only if that alone can tell what is asked.

use std::sync::atomic::AtomicBool;

use anyhow::{Result, anyhow, ensure};
use rayon::prelude::*;
use satderby_formats::Source;
use satderby_formats::gbd::hash_in;
use satderby_formats::typeset::count;
use satderby_results::{Census, Experiment, Metadata, Profile, Query};

use super::depot::{self, Depot};

fn profile(source: &Source) -> Profile {
    Profile {
        name: (*source.name).into(),
        family: (*source.family).into(),
        expected: source.expected,
        is_unread: true,
        ..Profile::default()
    }
}

/// Reads those of `sources` that `is_needed` takes. One that cannot be read stays unread.
fn read(sources: &[Source], profiles: &mut [Profile], is_needed: impl Fn(usize) -> bool + Sync) {
    profiles.par_iter_mut().enumerate().filter(|(at, _)| is_needed(*at)).for_each(
        |(at, profile)| {
            if let Ok(instance) = sources[at].read_for_outsiders(false) {
                let (variables, clauses) = instance.size();
                profile.size = Some((variables as u64, clauses as u64));
                profile.gbd_hash = instance.gbd_hash();
                profile.is_unread = false;
            }
        },
    );
}

/// The positions of those that meet `query`. One that cannot be read is kept, so that its error shows.
fn meeting(
    query: &Query,
    sources: &mut [Source],
    census: &mut Census<'_>,
    depot: Option<&dyn Depot>,
    warnings: &mut Vec<String>,
) -> Result<Vec<usize>> {
    let all = 0..sources.len();
    let open = Vec::from_iter(all.clone().filter(|&at| query.holds(census, at).is_none()));
    let remote = open.iter().filter(|&&at| sources[at].address().is_some()).count();
    if remote > 0 {
        warnings.push(format!(
            "--where has needed the size of {} that had to be downloaded for it; give --meta a table with \
             `variables` and `clauses` to spare that",
            count(remote, "instance")
        ));
    }
    depot::download(sources, &open, depot, &AtomicBool::new(false))?;
    read(sources, &mut census.profiles, |at| open.binary_search(&at).is_ok());
    let kept = Vec::from_iter(all.filter(|&at| query.holds(census, at) != Some(false)));
    ensure!(!kept.is_empty(), query.none_meets(census));
    Ok(kept)
}

/// Those of `sources` that `experiment` runs, with the families and answers of its tables.
pub(super) fn select(
    mut sources: Vec<Source>,
    experiment: &Experiment,
    depot: Option<&dyn Depot>,
    warnings: &mut Vec<String>,
) -> Result<Vec<Source>> {
    let Experiment { metadata, condition, sample, .. } = experiment;
    if metadata.is_empty() && condition.is_none() && sample.is_none() {
        return Ok(sources);
    }
    let mut profiles = Vec::from_iter(sources.iter().map(profile));
    if metadata.iter().any(Metadata::has_hashes) {
        read(&sources, &mut profiles, |at| hash_in(&sources[at].name).is_none());
    }
    let mut census = Census::new(profiles, metadata);
    warnings.extend(census.remarks()?);
    let mut kept = Vec::from_iter(0..sources.len());
    // Instances that are named one by one have been chosen already.
    let (condition, sample) =
        if experiment.only.is_empty() { (condition.as_ref(), *sample) } else { (None, None) };
    if let Some(text) = condition {
        let query = Query::parse(text, metadata).map_err(|error| anyhow!(error))?;
        kept = meeting(&query, &mut sources, &mut census, depot, warnings)?;
    }
    if let Some(size) = sample {
        if size > kept.len() {
            warnings
                .push(format!("--sample asks for {size} instances, and gets all {}", kept.len()));
        }
        kept = census.sample(&kept, size, experiment.seeds.first().copied().unwrap_or(0));
    }
    let described = |at: usize| {
        let mut source = sources[at].clone();
        source.family = census.family(at).to_owned();
        source.expected = census.listed_answer(at).or(source.expected);
        source
    };
    Ok(kept.into_iter().map(described).collect())
}
