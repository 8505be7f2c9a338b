//! The verdict between two sets of runs: a pass, a regression, or undecided.
//!
//! Runs are paired by instance content and engine, and judged on the costs that were measured.

mod cost;
mod duel;
mod gauge;
mod groups;
mod render;

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, bail};
use satderby_check::{Evidence, Status, Verdict};
use satderby_formats::names::{file_name, natural_key};
use satderby_formats::typeset::count;
use satderby_results::{Catalogue, Experiment, Row, Shards, judge, missing_runs};

use crate::configuration::matching;
use crate::dataset::conditions;
use crate::notes::{dropped, tally};
use crate::scoring::Scoring;
use crate::{Dataset, Metric, Quantity};
#[doc(hidden)]
pub use cost::Costs;
use duel::Pair;
#[doc(hidden)]
pub use duel::{CLEAR_FACTOR, Duel};
#[doc(hidden)]
pub use render::{Story, percent, percentage};

const BY_CPU: &str = "the machine was busy, so CPU time decides where the table shows it";

/// What counts as a regression.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Criteria {
    /// The measure that decides.
    pub metric: Metric,
    /// What decides in place of `metric`, such as a counter.
    pub quantity: Option<Quantity>,
    /// The slowdown that is tolerated: 0.1 is 10%.
    pub threshold: f64,
    /// Engines to compare: none for all, one for it alone, or an old and a new one.
    pub engines: Vec<String>,
}

impl Default for Criteria {
    fn default() -> Self {
        Self { metric: Metric::Wall, quantity: None, threshold: 0.15, engines: Vec::new() }
    }
}

impl Criteria {
    fn deciding(&self) -> Quantity {
        self.quantity.unwrap_or(self.metric.into())
    }

    /// The metric that is shown beside ticks.
    fn other_metric(&self) -> Quantity {
        if self.deciding() == Quantity::TICKS { Quantity::WALL } else { self.deciding() }
    }
}

/// How a comparison ends, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Decision {
    /// Something was judged, and a slowdown past the threshold is ruled out.
    Pass,
    /// The runs leave a slowdown open, give nothing to judge by, or are incomplete.
    Undecided,
    /// A wrong answer, a crash, lost instances or a slowdown.
    Regression,
}

/// The verdict, engine by engine.
#[derive(Clone, Debug)]
pub struct Comparison {
    duels: Vec<Duel>,
    criteria: Criteria,
    /// What limits the comparison.
    notes: Vec<String>,
    story: Option<Story>,
    /// What the user has asked to group by, and each engine on each group.
    groups: Option<(String, Vec<(String, Duel)>)>,
}

/// The rows of one folder.
struct Side<'a> {
    dataset: &'a Dataset,
    /// The runs that were made, by engine, instance and seed.
    runs: BTreeMap<&'a str, BTreeMap<usize, Vec<&'a Row>>>,
    /// The rows that stand for runs that could not be made, with their instances.
    errors: Vec<(usize, &'a Row)>,
    /// The engine of each run that its own plan has and its rows lack.
    missing: Vec<String>,
}

impl<'a> Side<'a> {
    fn new(dataset: &'a Dataset, instances: &[usize]) -> Self {
        let plans: Vec<_> =
            dataset.manifests.iter().map(|plan| (plan, Shards::Only(plan.shard))).collect();
        let mut missing = missing_runs(&plans, &dataset.rows);
        missing.retain(|run| !dataset.left_out.contains(&run.instance));
        let missing = missing.iter().map(|run| run.engine.to_string()).collect();
        let mut side = Self { dataset, runs: BTreeMap::new(), errors: Vec::new(), missing };
        for (row, &instance) in dataset.rows.iter().zip(instances) {
            match row.status {
                Status::Error => side.errors.push((instance, row)),
                _ => {
                    side.runs.entry(&row.engine).or_default().entry(instance).or_default().push(row)
                }
            }
        }
        for runs in side.runs.values_mut().flat_map(BTreeMap::values_mut) {
            runs.sort_by_key(|row| (row.seed, row.wall_s.to_bits()));
        }
        side
    }

    /// The engines that have runs or were to have some.
    fn engines(&self) -> BTreeSet<&'a str> {
        let planned =
            self.dataset.manifests.iter().flat_map(|manifest| &manifest.experiment.engines);
        self.runs.keys().copied().chain(planned.map(String::as_str)).collect()
    }

    /// Whether a manifest says that these are all the runs that were meant.
    fn knows_its_plan(&self) -> bool {
        let manifests = &self.dataset.manifests;
        !manifests.is_empty() && manifests.iter().all(|manifest| manifest.shard.is_none())
    }
}

/// The new rows, checked against each other and against the evidence and known answers of the old.
fn cross_checked(old: &Dataset, new: &Dataset) -> Vec<Row> {
    let is_witness = |row: &&Row| {
        row.verdict != Verdict::Wrong && matches!(row.evidence, Evidence::Model | Evidence::Proof)
    };
    let mut rows = new.rows.clone();
    for witness in old.rows.iter().filter(is_witness) {
        let mut witness = witness.clone();
        witness.engine = format!("the old {}", witness.engine).into();
        rows.push(witness);
    }
    judge(&mut rows);
    rows.truncate(new.rows.len());
    rows.retain(|row| row.verdict.is_alarming());
    rows.sort_by_cached_key(|row| (natural_key(&row.instance), row.seed));
    rows
}

/// How the conditions of the two sides differ.
fn caveats(old: &Side<'_>, new: &Side<'_>, metric: Quantity) -> Vec<String> {
    let filters = Some(&new.dataset.filters).filter(|filters| !filters.is_empty());
    let mut notes = Vec::from_iter(filters.map(|all| format!("filtered to {}", all.join(" and "))));
    for (name, side) in [("old", old), ("new", new)] {
        notes.extend(side.dataset.dropouts().map(|it| format!("{name}: {}", dropped(it))));
        notes.extend(
            side.dataset.warnings_for(metric).iter().map(|warning| format!("{name}: {warning}")),
        );
    }
    let bases = old.dataset.basis().zip(new.dataset.basis());
    if !metric.is_exact() && bases.is_some_and(|(old, new)| old != new) {
        notes.push(
            "the folders differ in --timing, which is a bias in favour of solving alone".to_owned(),
        );
    }
    if let Some((total, engines)) = tally(old.missing.iter().map(String::as_str)) {
        notes.push(format!("old: {} missing ({engines})", count(total, "planned run")));
    }
    if let (Some(old), Some(new)) = (old.dataset.manifests.first(), new.dataset.manifests.first()) {
        let limits = |e: &Experiment| (e.timeout_s, e.cpu_timeout_s, e.ticks);
        if limits(&old.experiment) != limits(&new.experiment) {
            notes.push("the limits differ, so both sides are held to the lower".to_owned());
        }
        if conditions(&old.experiment) != conditions(&new.experiment) {
            notes.push("--memory, --shuffle or --verify differ between the folders".to_owned());
        }
        if metric.is_time()
            && !old.hardware.iter().map(|m| &m.cpu).eq(new.hardware.iter().map(|m| &m.cpu))
        {
            notes.push("the hardware differs; use --metric ticks".to_owned());
        }
    }
    notes
}

/// How many runs the new side should have of `after`, and lacks.
fn lacking(old: &Side<'_>, new: &Side<'_>, (before, after): (&str, &str)) -> usize {
    let planned = new.missing.iter().filter(|engine| *engine == after).count();
    // A file that neither side could read is no change. Its one row stands for all engines.
    let is_lacking = |&&(instance, row): &&(usize, &Row)| match row.is_unreadable() {
        true => !old.errors.iter().any(|&(other, row)| other == instance && row.is_unreadable()),
        false => *row.engine == *after,
    };
    let failed = new.errors.iter().filter(is_lacking).count();
    // Without a plan of its own, the new side is taken to repeat the old.
    let has = |instance: &usize, seed: u64| {
        let runs = new.runs.get(after).and_then(|runs| runs.get(instance));
        runs.is_some_and(|runs| runs.iter().any(|row| row.seed == seed))
    };
    let olds = old.runs.get(before).filter(|_| !new.knows_its_plan()).into_iter().flatten();
    let unrepeated =
        olds.map(|(instance, runs)| runs.iter().filter(|row| !has(instance, row.seed)).count());
    (planned + failed).max(unrepeated.sum())
}

/// The one of `engines` that `wanted` stands for, by its spec, its label or a part; else `wanted` itself.
fn named<'a>(wanted: &'a str, engines: &BTreeSet<&'a str>) -> &'a str {
    match matching(wanted, &Vec::from_iter(engines.iter().copied()))[..] {
        [only] => only,
        _ => wanted,
    }
}

impl Comparison {
    /// Compares `new` with `old`. It is an error to name an engine that a side does not have.
    pub fn new(old: &Dataset, new: &Dataset, criteria: &Criteria) -> Result<Self> {
        let catalogue = Catalogue::new(old.rows.iter().chain(&new.rows));
        let (old_instances, new_instances) = catalogue.of_rows().split_at(old.rows.len());
        let wrong = cross_checked(old, new);
        let (old, new) = (Side::new(old, old_instances), Side::new(new, new_instances));
        let (old_engines, new_engines) = (old.engines(), new.engines());
        let matches: Vec<(&str, &str)> = match &criteria.engines[..] {
            [] => old_engines.union(&new_engines).map(|&engine| (engine, engine)).collect(),
            [only] => vec![(named(only, &old_engines), named(only, &new_engines))],
            [before, after] => vec![(named(before, &old_engines), named(after, &new_engines))],
            _ => bail!("give -e once, or twice to set one engine against another"),
        };
        let notes = caveats(&old, &new, criteria.deciding());
        let groups =
            new.dataset.grouping.as_ref().map(|_| (new.dataset.grouped_by().into(), Vec::new()));
        let mut comparison =
            Self { duels: Vec::new(), criteria: criteria.clone(), notes, story: None, groups };
        for &(before, after) in &matches {
            let sides = [("old", before, &old_engines), ("new", after, &new_engines)];
            let absent = sides.into_iter().find(|(_, engine, engines)| !engines.contains(engine));
            let wrong: Vec<&Row> = wrong.iter().filter(|row| *row.engine == *after).collect();
            let Some((side, engine, engines)) = absent else {
                comparison.add_duel(&old, &new, (before, after), &wrong);
                continue;
            };
            if !criteria.engines.is_empty() {
                let names: Vec<&str> = engines.iter().copied().collect();
                bail!(
                    "the {side} runs have no engine `{engine}`; choose from {}",
                    names.join(", ")
                );
            }
            comparison.notes.push(format!("{engine}: not in the {side} runs"));
            // An engine with nothing to compare can still be wrong or incomplete.
            let is_lacking = (side == "old" || !new.knows_its_plan())
                && lacking(&old, &new, (before, after)) > 0;
            if !wrong.is_empty() || is_lacking {
                comparison.add_duel(&old, &new, (before, after), &wrong);
            }
        }
        let unjudged =
            wrong.iter().filter(|row| matches.iter().all(|&(_, after)| *row.engine != *after));
        if let Some((_, engines)) = tally(unjudged.map(|row| &*row.engine)) {
            comparison.notes.push(format!(
                "engines that -e leaves out have wrong or disputed answers ({engines})"
            ));
        }
        Ok(comparison)
    }

    /// The verdict of a test that has made its own runs.
    #[doc(hidden)]
    pub fn told(duel: Duel, criteria: Criteria, notes: Vec<String>, story: Story) -> Self {
        Self { duels: vec![duel], criteria, notes, story: Some(story), groups: None }
    }

    fn add_duel(
        &mut self,
        old: &Side<'_>,
        new: &Side<'_>,
        (before, after): (&str, &str),
        wrong: &[&Row],
    ) {
        let name = if before == after { after.to_owned() } else { format!("{before} -> {after}") };
        let none = BTreeMap::new();
        let (olds, news) =
            (old.runs.get(before).unwrap_or(&none), new.runs.get(after).unwrap_or(&none));
        let mut pairs: Vec<Pair<'_>> = news
            .iter()
            .filter_map(|(instance, new)| Some(Pair { old: olds.get(instance)?, new }))
            .collect();
        pairs.sort_by_cached_key(|pair| {
            (natural_key(file_name(&pair.new[0].instance)), &pair.new[0].instance)
        });
        let (only_old, only_new) = (olds.len() - pairs.len(), news.len() - pairs.len());
        if only_old + only_new > 0 && !olds.is_empty() && !news.is_empty() {
            self.notes.push(format!(
                "{name}: {} only in the old runs and {only_new} only in the new",
                count(only_old, "instance")
            ));
        }
        // Without the manifests of both sides, the limits are not known.
        let manifests = [old, new].map(|side| &side.dataset.manifests[..]);
        let manifests =
            if manifests.iter().any(|side| side.is_empty()) { [&[][..]; 2] } else { manifests };
        let scoring = |metric| Scoring::new(metric, manifests.into_iter().flatten());
        let others = [old, new]
            .map(|side| side.dataset.manifests.iter().map(|manifest| manifest.busy_threads).max());
        if let Some((_, groups)) = &mut self.groups {
            let judge = |own: &[Pair<'_>]| {
                Duel::new(name.clone(), own, &[], &self.criteria, &scoring, others)
            };
            groups.append(&mut groups::duels(&pairs, judge));
        }
        let mut duel = Duel::new(name, &pairs, wrong, &self.criteria, &scoring, others);
        if duel.cpu.is_some() && !self.notes.iter().any(|note| note == BY_CPU) {
            self.notes.push(BY_CPU.to_owned());
        }
        let lacking = lacking(old, new, (before, after));
        if lacking > 0 {
            duel.doubts.insert(0, format!("{} missing", count(lacking, "run")));
        }
        self.duels.push(duel);
    }

    /// The worst decision on any engine; undecided if none was judged.
    pub fn decision(&self) -> Decision {
        self.duels.iter().filter_map(Duel::decision).max().unwrap_or(Decision::Undecided)
    }

    /// Whether any engine has regressed. That none has is no pass; see [`Comparison::decision`].
    pub fn is_regression(&self) -> bool {
        self.decision() == Decision::Regression
    }
}
