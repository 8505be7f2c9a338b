//! What a reader must know to trust the figures: what they leave out, and why.

use std::collections::BTreeMap;

use satderby_core::spec_label;
use satderby_formats::typeset::count;
use satderby_results::{Dropout, Manifest, Row};

use crate::analysis::Analysis;
use crate::dataset::Basis;
use crate::dataset::limits::describe;
use crate::quantity::short;
use crate::scoring::RULE;
use crate::{Quantity, RankBy};

/// More names than this in one sentence would not be read.
const MAX_NAMED: usize = 6;
pub(crate) const DECLINED: &str = "Declined: the engine found that the instance is not for it, and stopped. \
    In PAR-2 that costs as much as a timeout.";

pub(crate) const ASIDE: &str = "Dropped engines are not ranked, as they lack the later runs.";

/// The first few of `names`, and how many more there are.
pub(crate) fn some_of(mut names: Vec<String>, separator: &str) -> String {
    if let Some(more @ 1..) = names.len().checked_sub(MAX_NAMED) {
        names.splice(MAX_NAMED.., [format!("{more} more")]);
    }
    names.join(separator)
}

/// How often each engine comes, as `cdcl: 3, dpll: 1`, and the sum; `None` if none does.
pub(crate) fn tally<'a>(engines: impl Iterator<Item = &'a str>) -> Option<(usize, String)> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    for engine in engines {
        *counts.entry(engine).or_default() += 1;
    }
    let named = counts.iter().map(|(engine, number)| format!("{engine}: {number}"));
    let text = some_of(named.collect(), "; ");
    (!counts.is_empty()).then(|| (counts.values().sum(), text))
}

/// Sentences for the ranking, wherever it is shown.
pub(crate) fn notes(analysis: &Analysis<'_>) -> Vec<String> {
    let notes = [
        filter(analysis),
        (analysis.dataset.rank_by == RankBy::Solved)
            .then(|| "Ranked by instances solved, then by PAR-2.".to_owned()),
        missing(analysis),
        unranked(analysis),
        unmeasured(analysis),
        spare_seeds(analysis),
        repeats(analysis),
        cutoff(analysis),
        lowered(analysis),
        rounded(analysis),
        rows(analysis, Row::was_skipped, "Skipped by --give-up, and counted as unsolved"),
        rows(analysis, |row| row.claimed.is_some(), "Sat without a model, and counted as unsolved"),
        analysis.has_declined().then(|| DECLINED.to_owned()),
        analysis.has_seeds().then(|| RULE.to_owned()),
    ];
    let dropouts = dropouts(analysis);
    let are_aside = !dropouts.is_empty() && analysis.dataset.sets_dropouts_aside();
    let aside = are_aside.then(|| {
        format!("{ASIDE} Choose engines with -e to rank them on the runs that they share.")
    });
    notes.into_iter().flatten().chain(dropouts.into_iter().map(dropped)).chain(aside).collect()
}

/// The dropped engines that have runs here.
fn dropouts<'a>(analysis: &Analysis<'a>) -> Vec<&'a Dropout> {
    let has_runs = |it: &&Dropout| analysis.rows.iter().any(|row| *row.engine == it.engine);
    analysis.dataset.dropouts().filter(has_runs).collect()
}

pub(crate) fn dropped(dropout: &Dropout) -> String {
    let [engine, leader] = [&dropout.engine, &dropout.leader].map(|spec| spec_label(spec));
    let [own, its] = [dropout.par2_s, dropout.leader_par2_s].map(short);
    format!(
        "{engine} was dropped after {}, at {}: it was surely worse than {leader} (PAR-2 {own} s against {its} s).",
        count(dropout.runs, "run"),
        dropout.time
    )
}

/// What was timed, if that is known and bears on the metric.
fn basis(analysis: &Analysis<'_>) -> Option<&'static str> {
    let is_memory = analysis.metric == Quantity::MEMORY;
    Some(match analysis.dataset.basis().filter(|_| !analysis.metric.is_exact())? {
        Basis::Process if is_memory => "Measured: whole processes.",
        Basis::Process => "Timed: whole processes, with start-up and reading.",
        Basis::Solving if is_memory => {
            "Measured: solving alone, in a worker that holds the instance."
        }
        Basis::Solving => "Timed: solving alone, without start-up and reading.",
        Basis::Mixed => "Biased: some runs cover solving alone, and others whole processes.",
    })
}

/// How the figures were measured, and what may have disturbed them.
pub(crate) fn conditions(analysis: &Analysis<'_>) -> Vec<String> {
    let any = |test: fn(&Manifest) -> bool| analysis.dataset.manifests.iter().any(test);
    let was_busy = analysis.metric.is_time() && any(|manifest| manifest.busy_threads > 0);
    let notes = [
        basis(analysis),
        was_busy.then_some("The machine was busy, so the times are noisy."),
        any(|manifest| manifest.is_overbooked)
            .then_some("The memory limits together exceeded the machine's memory."),
    ];
    notes.into_iter().flatten().map(String::from).collect()
}

/// The shortest form of [`notes`], for the foot of a chart that may be shown without them. Unless it
/// `shows_means`, its points are single runs.
pub(crate) fn short_notes(analysis: &Analysis<'_>, shows_means: bool) -> Vec<String> {
    let missing = analysis.dataset.missing.len();
    let aside = if analysis.dataset.sets_dropouts_aside() { dropouts(analysis).len() } else { 0 };
    let notes = [
        filter(analysis),
        (missing > 0).then(|| format!("Incomplete: {} missing.", count(missing, "planned run"))),
        (aside > 0).then(|| format!("Without {}.", count(aside, "dropped engine"))),
        (!analysis.unranked.is_empty()).then(|| format!("Only {}.", common_part(analysis))),
        cutoff(analysis),
        lowered(analysis),
        rounded(analysis),
        (shows_means && analysis.has_seeds())
            .then(|| "Means over seeds; solved means solved with every seed.".to_owned()),
    ];
    notes.into_iter().flatten().collect()
}

fn filter(analysis: &Analysis<'_>) -> Option<String> {
    let filters = &analysis.dataset.filters;
    (!filters.is_empty()).then(|| format!("Filtered to {}.", filters.join(" and ")))
}

fn lowered(analysis: &Analysis<'_>) -> Option<String> {
    let limits: Vec<String> =
        analysis.dataset.lowered_limits.iter().copied().map(describe).collect();
    (!limits.is_empty()).then(|| format!("Read as if the limit had been {}.", limits.join(" and ")))
}

fn rounded(analysis: &Analysis<'_>) -> Option<String> {
    Some(format!(
        "Times are rounded to {} s; in ratios and charts, less counts as that.",
        analysis.rounding?
    ))
}

fn missing(analysis: &Analysis<'_>) -> Option<String> {
    let (total, engines) = tally(analysis.dataset.missing.iter().map(|run| &*run.engine))?;
    Some(format!("{} missing ({engines}). {}.", count(total, "planned run"), remedy(analysis)))
}

/// What to do about missing runs.
pub(crate) fn remedy(analysis: &Analysis<'_>) -> &'static str {
    let any = |test: fn(&Manifest) -> bool| analysis.dataset.manifests.iter().any(test);
    if any(|manifest| manifest.shard.is_some()) {
        "`satderby merge` joins all shards"
    } else if any(Manifest::has_spent_budget) {
        "The budget is spent; `satderby bench --resume` with a higher --budget goes on"
    } else {
        "Unless they are still being made, `satderby bench --resume` makes them"
    }
}

fn common_part(analysis: &Analysis<'_>) -> String {
    let (ranked, all) =
        (analysis.instances.len(), analysis.instances.len() + analysis.unranked.len());
    format!("the {ranked} of {} that all engines have", count(all, "instance"))
}

fn unranked(analysis: &Analysis<'_>) -> Option<String> {
    let lacking = analysis.unranked.iter().flat_map(|instance| {
        let engines = analysis.engines.iter().enumerate();
        engines.filter(|&(engine, _)| instance.cell(engine).is_none()).map(|(_, &name)| name)
    });
    let (_, engines) = tally(lacking)?;
    Some(match analysis.instances.is_empty() {
        true => format!(
            "Nothing is ranked, as no instance has runs of all engines (missing: {engines}). \
             Choose engines with -e."
        ),
        false => format!("Ranked on {} (missing: {engines}).", common_part(analysis)),
    })
}

fn rows(analysis: &Analysis<'_>, is_meant: impl Fn(&Row) -> bool, what: &str) -> Option<String> {
    let meant = analysis.rows.iter().filter(|row| is_meant(row));
    let (total, engines) = tally(meant.map(|row| &*row.engine))?;
    Some(format!("{what}: {} ({engines}).", count(total, "run")))
}

fn unmeasured(analysis: &Analysis<'_>) -> Option<String> {
    let what = format!("Left out for lack of their {}", analysis.metric.name());
    rows(analysis, |row| row.is_solved() && !analysis.scoring.counts(row), &what)
}

fn spare_seeds(analysis: &Analysis<'_>) -> Option<String> {
    let spare = analysis.instances.iter().flat_map(|instance| {
        let runs = analysis.runs(&instance.cells[0]);
        let has =
            move |runs: &[&Row], seed| runs.binary_search_by_key(&seed, |row| row.seed).is_ok();
        let is_cut = instance.cells.iter().all(|cell| has(analysis.runs(cell), runs[0].seed));
        let rows = analysis.rows_of(instance).iter();
        let counts =
            |row: &Row| analysis.scoring.counts(row) && analysis.engine(&row.engine).is_some();
        rows.filter(move |row| is_cut && !has(runs, row.seed) && counts(row))
    });
    let (total, engines) = tally(spare.map(|row| &*row.engine))?;
    Some(format!(
        "Left out, as their seeds are missing for others: {} ({engines}).",
        count(total, "run")
    ))
}

fn repeats(analysis: &Analysis<'_>) -> Option<String> {
    let cells = analysis.instances.iter().flat_map(|instance| &instance.cells);
    let total: usize = cells.map(|cell| cell.outcome.runs - analysis.seeds(cell)).sum();
    (total > 0).then(|| {
        format!(
            "Instances with the same content count once, at the mean of their runs ({} repeated).",
            count(total, "run")
        )
    })
}

fn cutoff(analysis: &Analysis<'_>) -> Option<String> {
    let limits: Vec<String> = analysis.scoring.cutoff.limits().map(describe).collect();
    (!limits.is_empty()).then(|| {
        format!("The limits differ, so all runs are held to the lowest: {}.", limits.join(" and "))
    })
}
