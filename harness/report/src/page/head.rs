//! What the page's script must know besides the runs. `page/src/types.d.ts` describes it.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use satderby_core::{Answer, spec_label};
use satderby_formats::names::folder_of;
use satderby_results::{Limit, Manifest};
use serde_json::{Value, json};

use super::terms::TERMS;
use crate::analysis::{self, Analysis};
use crate::charts::labels;
use crate::configuration::{Configuration, matching};
use crate::dataset::select::Whole;
use crate::dataset::{BIAS, NO_MANIFEST, SILENT};
use crate::notes::{ASIDE, DECLINED, dropped, remedy};
use crate::scoring::RULE;
use crate::standings::heading_of_groups;
use crate::{Dataset, RankBy};

/// The script's word for a kind of limit.
pub(super) fn kind(limit: Limit) -> &'static str {
    match limit {
        Limit::Wall(_) => "wall",
        Limit::Cpu(_) => "cpu",
        _ => "ticks",
    }
}

fn engines(specs: &[&str], short: &[String], whole: &Whole) -> Value {
    let all: Vec<&str> = whole.engines.iter().map(|spec| &**spec).collect();
    let engine = |(&spec, short): (&&str, &String)| {
        let plain = [spec_label(spec), spec].into_iter().find(|it| matching(it, &all) == [spec]);
        let Configuration { name, settings, folder, spec: bare } = Configuration::of(spec);
        json!({
            "spec": spec, "bareSpec": bare, "label": spec_label(spec), "short": short,
            "argument": plain.map_or(format!("={spec}"), String::from),
            "grid": format!("{name}{folder}"), "settings": settings,
        })
    };
    specs.iter().zip(short).map(engine).collect()
}

fn families(names: &[&str], whole: &Whole) -> Value {
    let ends = whole.families.iter().filter_map(|name| Some(name.rsplit_once('/')?.1));
    let ends: FxHashSet<&str> = ends.collect();
    let family = |(&name, short): (&&str, String)| {
        let mark = if ends.contains(name) || name.starts_with('=') { "=" } else { "" };
        json!({ "name": name, "short": short, "argument": format!("{mark}{name}") })
    };
    names.iter().zip(labels::of_families(names)).map(family).collect()
}

/// The missing runs by engine and by the families that they may be of. An instance without a row has no
/// family unless a table gives it one, but its folder has.
fn missing(dataset: &Dataset, families: &FxHashMap<&str, usize>) -> Value {
    let mut members: FxHashMap<Vec<&str>, BTreeSet<usize>> = FxHashMap::default();
    for row in dataset.rows.iter().filter(|_| !dataset.missing.is_empty()) {
        members.entry(folder_of(&row.instance)).or_default().insert(families[&*row.family]);
    }
    let mut counts: BTreeMap<(&str, Vec<usize>), usize> = BTreeMap::new();
    for run in &dataset.missing {
        let own = match &run.family {
            Some(family) => Vec::from_iter(families.get(&**family).copied()),
            None => members.get(&folder_of(&run.instance)).into_iter().flatten().copied().collect(),
        };
        *counts.entry((&run.engine, own)).or_default() += 1;
    }
    let group = |((engine, families), count)| json!({ "engine": engine, "families": families, "count": count });
    counts.into_iter().map(group).collect()
}

/// Each with what decides whether it bears on a selection.
fn warnings(dataset: &Dataset) -> Value {
    let busy: Vec<String> = dataset.manifests.iter().filter_map(Manifest::busy_warning).collect();
    let warning = |text: &String| {
        let topics = [
            ("load", busy.contains(text)),
            ("bias", text == BIAS),
            ("limit", text.ends_with(NO_MANIFEST)),
            ("silence", text.starts_with(SILENT)),
        ];
        json!({ "text": text, "about": topics.iter().find(|topic| topic.1).map(|topic| topic.0) })
    };
    dataset.warnings.iter().map(warning).collect()
}

pub(super) fn head(
    analysis: &Analysis<'_>,
    specs: &[&str],
    (names, numbers): &(Vec<&str>, FxHashMap<&str, usize>),
    whole: &Whole,
    omissions: &[String],
) -> Value {
    let (dataset, (short, remarks)) =
        (analysis.dataset, labels::of_engines(&analysis::labels(specs)));
    let any = |test: fn(&Manifest) -> bool| dataset.manifests.iter().any(test);
    let limits = |Manifest { experiment, .. }: &Manifest| {
        let (wall, cpu) = (experiment.timeout_s, experiment.cpu_timeout_s);
        json!({ "wall": wall, "cpu": cpu, "ticks": experiment.ticks })
    };
    let mut lowered = json!({ "wall": null, "cpu": null, "ticks": null });
    for &limit in dataset.lowered_limits.iter().rev() {
        lowered[kind(limit)] = limit.amount().into();
    }
    let narrowed = dataset.narrowed;
    json!({
        "engines": engines(specs, &short, whole),
        "families": families(names, whole),
        "groups": {
            "by": dataset.grouped_by(), "plural": dataset.groups(), "heading": heading_of_groups(analysis),
            "flag": if dataset.grouping.is_some() { "--group" } else { "--family" },
        },
        "fixedFilters": dataset.fixed_filters,
        "dropped": Value::from_iter(dataset.dropouts().map(|it| json!({ "spec": it.engine, "note": dropped(it) }))),
        "aside": ASIDE,
        "remarks": remarks,
        "metric": analysis.metric.word(),
        "experiments": Value::from_iter(dataset.manifests.iter().map(limits)),
        "lowered": lowered,
        "longestWall": whole.longest_wall_s,
        "ranksBySolved": dataset.rank_by == RankBy::Solved,
        "narrowed": {
            "engines": narrowed.engines, "families": narrowed.families,
            "answer": narrowed.answer.map(Answer::word), "silent": narrowed.silent,
        },
        "sources": if dataset.sources.is_empty() { json!(["DIR"]) } else { json!(dataset.sources) },
        "warnings": warnings(dataset),
        "wasBusy": any(|manifest| manifest.busy_threads > 0),
        "isOverbooked": any(|manifest| manifest.is_overbooked),
        "hasImports": dataset.has_imports(),
        "missing": missing(dataset, numbers),
        "missingRemedy": remedy(analysis),
        "terms": TERMS,
        "omissions": omissions,
        "rule": RULE,
        "declined": DECLINED,
    })
}
