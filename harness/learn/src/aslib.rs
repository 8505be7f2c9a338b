//! A scenario in the format of ASlib (Bischl and others, 2016), for other selectors.

use anyhow::Result;
use satderby_check::Status;
use satderby_core::{Answer, distinct};
use satderby_formats::printable;
use satderby_results::{Row, format_seconds};

use crate::folds::Folds;
use crate::{File, Folding, Scenario};

/// The file of a scenario that has its folds.
pub const FOLDS: &str = "cv.arff";
pub(crate) const FEATURE_VALUES: &str = "feature_values.arff";
pub(crate) const FEATURE_COSTS: &str = "feature_costs.arff";
/// All features are computed together.
const STEP: &str = "all";
const MISSING: &str = "?";

/// `text` as one value of ARFF.
fn quoted(text: &str) -> String {
    let is_plain = |sign: char| sign.is_alphanumeric() || "-_./:=+".contains(sign);
    match printable(text) {
        text if !text.is_empty() && text.chars().all(is_plain) => text,
        text => format!("'{}'", text.replace('\\', "\\\\").replace('\'', "\\'")),
    }
}

/// `text` as a string of YAML, which takes those of JSON.
fn yaml(text: &str) -> String {
    serde_json::Value::from(printable(text)).to_string()
}

/// A table with `attributes` after the instance's own, and a line for each of `lines`.
fn arff(
    name: &'static str,
    attributes: &[String],
    lines: impl Iterator<Item = (String, String)>,
) -> File {
    let mut text = format!("@RELATION {}\n\n", name.trim_end_matches(".arff"));
    text += "@ATTRIBUTE instance_id STRING\n";
    text.extend(attributes.iter().map(|attribute| format!("@ATTRIBUTE {attribute}\n")));
    text += "\n@DATA\n";
    text.extend(lines.map(|(instance, cells)| format!("{instance},{cells}\n")));
    (name, text.into_bytes())
}

fn run_status(row: &Row, cost: Option<f64>) -> &'static str {
    match row.status {
        _ if cost.is_some() => "ok",
        _ if row.verdict.is_alarming() => "other",
        Status::Memout => "memout",
        Status::Crash => "crash",
        Status::Declined => "not_applicable",
        Status::Unknown => "other",
        _ => "timeout",
    }
}

fn description(scenario: &Scenario<'_>, name: &str) -> String {
    let list = |indent: &str, names: &[String]| -> String {
        names.iter().map(|name| format!("{indent}- {}\n", yaml(name))).collect()
    };
    let (costs, features) = (&scenario.costs, &scenario.features.names);
    let has_seeds = costs.instances.iter().flat_map(|it| &it.runs).any(|runs| runs.len() > 1);
    let engine = |spec: &&str| {
        format!("  {}:\n    configuration: \"\"\n    deterministic: {}\n", yaml(spec), !has_seeds)
    };
    format!(
        "scenario_id: {}\nperformance_measures:\n- runtime\nmaximize:\n- false\nperformance_type:\n- runtime\n\
         algorithm_cutoff_time: {}\nalgorithm_cutoff_memory: \"?\"\nfeatures_cutoff_time: \"?\"\n\
         features_cutoff_memory: \"?\"\nfeatures_deterministic:\n{}features_stochastic: null\n\
         number_of_feature_steps: 1\ndefault_steps:\n- {STEP}\nfeature_steps:\n  {STEP}:\n    provides:\n{}\
         metainfo_algorithms:\n{}",
        yaml(name),
        costs.limit,
        list("", features),
        list("    ", features),
        costs.engines.iter().map(engine).collect::<String>(),
    )
}

/// The files of `scenario`, which is to be called `name`. An unsolved run has the limit as its time.
pub fn export_aslib(scenario: &Scenario<'_>, name: &str) -> Result<Vec<File>> {
    let (costs, features, rows) = (&scenario.costs, &scenario.features, scenario.rows());
    let folds = Folds::new(&Folding::Even(Folding::FOLDS), &rows)?;
    let ids = Vec::from_iter(rows.iter().map(|row| quoted(&row.instance)));
    anyhow::ensure!(
        distinct(&ids).len() == ids.len(),
        "two instances have one name; export one folder"
    );
    let by_instance = |name, attributes: &[String], cells: &dyn Fn(usize) -> String| {
        let attributes = [&["repetition NUMERIC".to_owned()], attributes].concat();
        arff(
            name,
            &attributes,
            scenario.instances().map(|at| (ids[at].clone(), format!("1,{}", cells(at)))),
        )
    };
    let mut runs = Vec::new();
    for (id, instance) in ids.iter().zip(&costs.instances) {
        for (engine, own) in costs.engines.iter().zip(&instance.runs) {
            for (repetition, &(row, cost)) in (1..).zip(own) {
                let (seconds, status) =
                    (format_seconds(cost.unwrap_or(costs.limit)), run_status(row, cost));
                runs.push((
                    id.clone(),
                    format!("{repetition},{},{seconds},{status}", quoted(engine)),
                ));
            }
        }
    }
    let run_attributes = [
        "repetition NUMERIC",
        "algorithm STRING",
        "runtime NUMERIC",
        "runstatus {ok, timeout, memout, not_applicable, crash, other}",
    ];
    let values = |at: usize| {
        let cell = |value: &Option<f32>| value.map_or(MISSING.to_owned(), |it| it.to_string());
        Vec::from_iter(features.values[at].iter().map(cell)).join(",")
    };
    let titles =
        Vec::from_iter(features.names.iter().map(|name| format!("{} NUMERIC", quoted(name))));
    let status = |at: usize| {
        String::from(if features.values[at].iter().any(Option::is_some) { "ok" } else { "other" })
    };
    let statuses = format!("{STEP} {{ok, timeout, memout, presolved, crash, other, unknown}}");
    let answer = |at: usize| {
        let answer = costs.instances[at].answer.or(rows[at].expected);
        (ids[at].clone(), answer.map_or(MISSING, Answer::word).to_uppercase())
    };
    let mut files = vec![
        ("description.txt", description(scenario, name).into_bytes()),
        arff(satderby_results::ASLIB_RUNS, &run_attributes.map(String::from), runs.into_iter()),
        by_instance(FEATURE_VALUES, &titles, &values),
        by_instance("feature_runstatus.arff", &[statuses], &status),
        by_instance(FOLDS, &["fold NUMERIC".to_owned()], &|at| folds.numbers[at].to_string()),
        arff(
            "ground_truth.arff",
            &["satunsat {SAT, UNSAT}".to_owned()],
            scenario.instances().map(answer),
        ),
    ];
    if let Some(seconds) = &features.seconds {
        files.push(by_instance(FEATURE_COSTS, &[format!("{STEP} NUMERIC")], &|at| {
            format_seconds(seconds[at])
        }));
    }
    Ok(files)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_stays_one_value() {
        let names = ["a/b.cnf", "cdcl:a=1,b=2", "it's \\", "?", "", "%x"];
        assert_eq!(
            names.map(quoted),
            ["a/b.cnf", "'cdcl:a=1,b=2'", r"'it\'s \\'", "'?'", "''", "'%x'"]
        );
        assert_eq!(yaml("a: \"b\""), r#""a: \"b\"""#);
    }
}
