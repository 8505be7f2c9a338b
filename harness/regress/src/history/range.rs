//! The commits that a history measures, and their builds.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use anyhow::{Context, Result, bail};
use satderby_results::{Row, judge};

use super::chain::{Chain, Link};
use crate::gate::tally::Coverage;
use crate::versions::{BuildFailure, Commit, Contestant, Version};
use crate::{Event, Lab};

/// The digits of a hash that name a commit's runs.
const NAME_LEN: usize = 12;

/// The commits of a history, the oldest first, and what is known of their builds.
pub struct Range {
    pub(super) commits: Vec<Commit>,
    /// How many commits of the range lie from each to the next.
    pub(super) stride: usize,
    /// What rows call each.
    pub(super) engines: Vec<String>,
    /// Those that have been tried; `None` if it does not build.
    pub(super) builds: BTreeMap<usize, Option<Contestant>>,
}

impl Range {
    pub(super) fn links(&self, lab: &Lab<'_>, rows: &[Row], coverage: Coverage) -> Vec<Link> {
        let mut rows = rows.to_vec();
        judge(&mut rows);
        let builds = |commit| self.builds.get(&commit).is_none_or(Option::is_some);
        Chain::new(&rows, &self.engines).links(lab.rules, (&lab.plan.sources, coverage), builds)
    }

    fn failures(&self) -> usize {
        self.builds.values().filter(|built| built.is_none()).count()
    }

    /// Those that have been built, in order, with their positions.
    pub(super) fn built(&self) -> impl Iterator<Item = (usize, &Contestant)> {
        self.builds.iter().filter_map(|(&position, built)| Some((position, built.as_ref()?)))
    }

    /// Builds what more runs need: first the commits without runs, as one that fails may leave no doubt.
    pub(super) fn build(&mut self, lab: &Lab<'_>, rows: &[Row]) -> Result<()> {
        let has_runs: HashSet<&str> = rows.iter().map(|row| &*row.engine).collect();
        loop {
            let open = self.links(lab, rows, Coverage::All).into_iter().filter(|link| link.is_open);
            let ends: BTreeSet<usize> = open.flat_map(|link| link.ends).collect();
            let unbuilt = ends.into_iter().filter(|end| !self.builds.contains_key(end));
            let (known, new): (Vec<usize>, Vec<usize>) =
                unbuilt.partition(|&end| has_runs.contains(&*self.engines[end]));
            if known.is_empty() && new.is_empty() {
                return Ok(());
            }
            for end in if new.is_empty() { known } else { new } {
                let commit = &self.commits[end];
                let built = match lab
                    .workshop
                    .prepare(&Version::of(commit), &commit.hash[..NAME_LEN])
                {
                    // If none builds, the command is at fault.
                    Err(error) if self.failures() + 1 == self.commits.len() => return Err(error),
                    Err(error) if error.is::<BuildFailure>() => {
                        (lab.observer)(Event::Warning(&format!("{error}; it is skipped")));
                        None
                    }
                    built => Some(built?),
                };
                self.builds.insert(end, built);
            }
        }
    }
}

impl Lab<'_> {
    /// The first-parent line of `range`, with its start, thinned to at most `most` commits.
    pub fn range(&self, range: &str, most: usize) -> Result<Range> {
        let ends =
            range.split_once("..").filter(|(from, to)| !from.is_empty() && !to.starts_with('.'));
        let (from, to) = ends
            .with_context(|| format!("`{range}` is no range; write FROM..TO, as in v1.0..HEAD"))?;
        let repository = self.workshop.repository()?;
        let (from, to) =
            (repository.commit(from)?, repository.commit(if to.is_empty() { "HEAD" } else { to })?);
        // In a shallow clone, the line might have a gap.
        repository.merge_base(&from, &to)?;
        let mut line =
            repository.list(&["--first-parent", &to.hash, &format!("^{}", from.hash)])?;
        if line.is_empty() {
            bail!("`{range}` has no commit; write the earlier one first");
        }
        line.push(from);
        line.reverse();
        // A power of two keeps the choice, and so the stored runs, as the range grows.
        let last = line.len() - 1;
        let stride = last.div_ceil(most.max(2) - 1).next_power_of_two();
        let chosen = line.into_iter().enumerate().filter(|(at, _)| at % stride == 0 || *at == last);
        let commits: Vec<Commit> = chosen.map(|(_, commit)| commit).collect();
        let engines = commits.iter().map(|commit| self.workshop.spec(&commit.hash[..NAME_LEN]));
        Ok(Range {
            engines: engines.collect::<Result<_>>()?,
            commits,
            stride,
            builds: BTreeMap::new(),
        })
    }
}
