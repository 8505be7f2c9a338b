//! The planner of `--history`: it measures each commit of a range against the one before it.
//!
//! All commits that are in doubt run back to back on one instance with one seed, which is a *turn*. It
//! goes forwards or backwards by chance. So neighbours are paired as in a single test, and the changes
//! from commit to commit add up to that from the first to the last, without their noise adding up.

mod chain;
mod store;
mod summary;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use satderby_bench::Executor;
use satderby_core::Rng;
use satderby_results::{Row, Run, judge};

use crate::gate::Looks;
use crate::versions::{BuildFailure, Commit, Contestant, Version};
use crate::{Event, Lab};
use chain::{Chain, Link};
use store::Store;
pub use summary::History;

/// The digits of a hash that name a commit's runs.
const NAME_LEN: usize = 12;

/// The commits of a history, the oldest first, and what is known of their builds.
pub struct Range {
    commits: Vec<Commit>,
    /// How many commits of the range lie from each to the next.
    stride: usize,
    /// What rows call each.
    engines: Vec<String>,
    /// Those that have been tried; `None` if it does not build.
    builds: HashMap<usize, Option<Contestant>>,
}

impl Range {
    fn links(&self, lab: &Lab<'_>, rows: &[Row]) -> Vec<Link> {
        let mut rows = rows.to_vec();
        judge(&mut rows);
        let builds = |commit| self.builds.get(&commit).is_none_or(Option::is_some);
        Chain::new(&rows, &self.engines).links(lab.rules, &lab.plan.sources, builds)
    }

    /// Builds what more runs need: first the commits without runs, as one that fails may leave no doubt.
    fn build(&mut self, lab: &Lab<'_>, rows: &[Row]) -> Result<()> {
        let has_runs: HashSet<&str> = rows.iter().map(|row| &*row.engine).collect();
        loop {
            let ends = in_doubt(&self.links(lab, rows));
            let unbuilt = ends.into_iter().filter(|end| !self.builds.contains_key(end));
            let (known, new): (Vec<usize>, Vec<usize>) =
                unbuilt.partition(|&end| has_runs.contains(&*self.engines[end]));
            if known.is_empty() && new.is_empty() {
                return Ok(());
            }
            for end in if new.is_empty() { known } else { new } {
                let commit = &self.commits[end];
                let built =
                    match lab.workshop.prepare(&Version::of(commit), &commit.hash[..NAME_LEN]) {
                        // If none builds, the command is at fault.
                        Err(error)
                            if self.builds.values().flatten().next().is_none()
                                && self.builds.len() + 1 == self.commits.len() =>
                        {
                            return Err(error);
                        }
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

fn in_doubt(links: &[Link]) -> BTreeSet<usize> {
    links.iter().filter(|link| link.is_open).flat_map(|link| link.ends).collect()
}

/// Chooses the turns.
struct Planner<'a> {
    lab: &'a Lab<'a>,
    range: &'a Range,
    /// The commits that are the plan's engines, in order.
    planned: Vec<usize>,
    /// Those of them that a turn has.
    members: BTreeSet<usize>,
    /// By instance, whether no link in doubt has any hope of it.
    is_put_off: Vec<bool>,
    /// The instances and seeds of earlier turns, with the engines that they had.
    taken: HashMap<(Arc<str>, u64), HashSet<Arc<str>>>,
    looks: Looks,
    rng: Rng,
    round: Vec<usize>,
    rounds: u64,
}

impl Planner<'_> {
    fn look(&mut self, rows: &[Row], spent: Duration) {
        let links = self.range.links(self.lab, rows);
        let open = || links.iter().filter(|link| link.is_open);
        let is_put_off =
            |instance: usize| open().all(|link| link.tally.instances[instance].is_put_off);
        self.is_put_off = (0..self.lab.plan.sources.len()).map(is_put_off).collect();
        // The changes add up exactly while all commits share all turns, so only time running out parts them.
        let ends = in_doubt(&links);
        if spent >= self.lab.budget / 2 || self.members.is_disjoint(&ends) {
            self.members.retain(|member| ends.contains(member));
        }
    }

    fn next(&mut self, rows: &[Row], spent: Duration) -> Option<Vec<Run>> {
        if self.looks.is_due(rows.len(), spent) {
            self.look(rows, spent);
        }
        let (plan, is_exact) = (&self.lab.plan, self.lab.rules.metric.is_exact());
        while self.members.len() > 1 && self.is_put_off.contains(&false) {
            let Some(instance) = self.round.pop() else {
                self.round.extend(0..plan.sources.len());
                self.rng.shuffle(&mut self.round);
                self.rounds += 1;
                continue;
            };
            let seed = plan.experiment.seeds[0].wrapping_add(self.rounds - 1);
            // A stored count is as good as a new one. A stored time has no partner among new ones.
            let earlier = self.taken.get(&(Arc::from(&*plan.sources[instance].name), seed));
            let is_due = |commit: &usize| {
                self.members.contains(commit)
                    && earlier
                        .is_none_or(|had| is_exact && !had.contains(&*self.range.engines[*commit]))
            };
            let due = self.planned.iter().enumerate().filter(|(_, commit)| is_due(commit));
            let mut turn: Vec<Run> =
                due.map(|(engine, _)| Run::new(instance, engine, seed)).collect();
            if self.rng.coin() {
                turn.reverse();
            }
            if !turn.is_empty() && !self.is_put_off[instance] {
                return Some(turn);
            }
        }
        None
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
            builds: HashMap::new(),
        })
    }

    /// Keeps those of `rows` that are on the instances as they are now, and gives them today's families
    /// and known answers.
    fn keep_current(&self, rows: &mut Vec<Row>) -> Result<()> {
        let stored: HashSet<Arc<str>> = rows.iter().map(|row| row.instance.clone()).collect();
        let mut current = HashMap::new();
        for source in self.plan.sources.iter().filter(|source| stored.contains(&*source.name)) {
            current.insert(&*source.name, (source, source.read_for_outsiders(false)?.hash()));
        }
        rows.retain_mut(|row| {
            let Some((source, hash)) = current.get(&*row.instance) else { return false };
            (row.family, row.expected) =
                (source.family.as_str().into(), source.expected.or(row.expected));
            *row.instance_hash == **hash
        });
        Ok(())
    }

    /// Measures the commits of `range` into `folder`, which may hold an earlier history. Runs
    /// are also kept in `cache`, and those that are there already are not made again.
    pub fn history(&self, mut range: Range, cache: &Path, folder: &Path) -> Result<History> {
        let store = Store::new(self, cache)?;
        let (earlier, mut kept) = store.kept_in(folder)?.unzip();
        let (mut kept, mut cached) = (kept.take().unwrap_or_default(), store.cached());
        kept.retain(|row| row.status != satderby_check::Status::Error);
        let count = kept.len();
        self.keep_current(&mut kept)?;
        if kept.len() < count {
            bail!(
                "{} has runs on other instances, which are never overwritten; choose another --out",
                folder.display()
            );
        }
        self.keep_current(&mut cached)?;
        let mut taken: HashMap<_, HashSet<_>> = HashMap::new();
        for row in kept.iter().chain(&cached) {
            taken.entry((row.instance.clone(), row.seed)).or_default().insert(row.engine.clone());
        }
        cached.retain(|row| range.engines.iter().any(|engine| *engine == *row.engine));
        let rows = store.joined(kept, cached);
        range.build(self, &rows)?;

        let mut planned: Vec<usize> =
            range.builds.iter().filter(|(_, built)| built.is_some()).map(|(&at, _)| at).collect();
        planned.sort_unstable();
        let contestants: Vec<&Contestant> =
            planned.iter().filter_map(|at| range.builds[at].as_ref()).collect();
        let plan = self.with_engines(self.plan.clone(), &contestants)?;
        let mut manifest = self.manifest(&plan, &contestants);
        store.sign(&mut manifest);
        let mut engines = earlier.map_or(Vec::new(), |manifest| manifest.experiment.engines);
        engines.retain(|engine| !range.engines.contains(engine));
        manifest.experiment.engines = [engines, range.engines.clone()].concat();
        let reused = rows.len();
        let mut executor = Executor::with_rows(plan, manifest.clone(), rows, folder)?;
        let mut planner = Planner {
            lab: self,
            range: &range,
            members: in_doubt(&range.links(self, executor.rows())),
            planned,
            is_put_off: Vec::new(),
            taken,
            looks: Looks::default(),
            rng: Rng::new(self.plan.experiment.seeds[0]),
            round: Vec::new(),
            rounds: 0,
        };
        (self.observer)(Event::Running("the history"));
        let spent =
            self.follow(&mut executor, self.budget, |rows, spent| planner.next(rows, spent));
        if let Err(error) = store.save(&manifest, executor.rows()) {
            (self.observer)(Event::Warning(&format!(
                "the runs are not kept for the next history: {error:#}"
            )));
        }
        let (spent, (_, rows)) = (spent?, executor.close(&self.execution)?);
        Ok(History::new(self, &range, &rows, (reused, spent)))
    }
}
