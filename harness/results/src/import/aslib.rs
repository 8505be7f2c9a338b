//! ASlib's scenarios: `algorithm_runs.arff`, with the limit from the `description.txt` beside it
//! and the answers from `ground_truth.arff`.

use std::path::Path;

use rustc_hash::FxHashMap;
use satderby_check::Status;
use satderby_core::Answer;
use satderby_formats::{Diagnostic, parse_answer};

use super::mapping::{Clock, Mapping};
use super::runs::Runs;
use super::sheet::{Sheet, key};
use super::units::Dimension;
use super::{arff, long, text_of};
use crate::Results;

/// The file of a scenario that has its runs.
#[doc(hidden)]
pub const RUNS_FILE: &str = "algorithm_runs.arff";
/// The statuses of ASlib that are not also ours.
const WORDS: [(&str, Status); 3] =
    [("ok", Status::Solved), ("not_applicable", Status::Declined), ("other", Status::Unknown)];

/// The text of the file `name` beside `path`; empty if there is none.
fn beside(path: &Path, name: &str) -> Result<String, Diagnostic> {
    let path = path.with_file_name(name);
    if path.is_file() { text_of(&path) } else { Ok(String::new()) }
}

/// The values of a top-level key of a description: one, or a list in either of YAML's forms.
fn setting<'a>(description: &'a str, key: &str) -> Vec<&'a str> {
    let mut lines = description.lines();
    let inline = lines.find_map(|line| line.strip_prefix(key)?.trim_start().strip_prefix(':'));
    let listed = lines.map_while(|line| line.trim_start().strip_prefix("- "));
    let values = inline.into_iter().flat_map(|values| values.split(',')).chain(listed);
    let bare = |value: &'a str| {
        let value = value.split(" #").next().unwrap_or_default();
        value.trim_matches(|c: char| c.is_whitespace() || "[]'\"".contains(c))
    };
    values.map(bare).filter(|value| !value.is_empty()).collect()
}

/// The attribute that has the runs' times.
fn time_title<'a>(sheet: &'a Sheet, description: &'a str) -> Result<&'a str, Diagnostic> {
    let measures = setting(description, "performance_measures");
    let kinds = setting(description, "performance_type");
    let mut times = measures.iter().zip(&kinds).filter(|(_, kind)| **kind == "runtime");
    let titles = || sheet.columns().map(|column| sheet.title(column));
    let usual =
        ["runtime", "time", "par10"].iter().find_map(|&usual| titles().find(|t| key(t) == usual));
    let described = times.find(|(measure, _)| titles().any(|title| title == **measure));
    let title = described.map(|(measure, _)| *measure);
    title.or(usual.filter(|_| kinds.is_empty() || kinds.contains(&"runtime"))).ok_or_else(|| {
        let message = format!(
            "no attribute is known to be a running time; give the {RUNS_FILE} of a scenario that \
             measures one, or name it with --columns time=TITLE"
        );
        Diagnostic::new(&sheet.name, message)
    })
}

/// The instances that `ground_truth.arff` calls satisfiable or unsatisfiable.
fn answers(path: &Path) -> Result<FxHashMap<String, Answer>, Diagnostic> {
    const FILE: &str = "ground_truth.arff";
    let sheet =
        arff::parse(&path.with_file_name(FILE).display().to_string(), &beside(path, FILE)?)?;
    let is_answer = |cell: &str| cell.contains(char::is_alphabetic) && parse_answer(cell).is_some();
    let column = sheet.columns().skip(1).find(|&column| sheet.values(column).all(is_answer));
    let lines = sheet.lines.iter();
    Ok(lines
        .filter_map(|line| Some((line.cell(0).to_owned(), parse_answer(line.value(column)?)??)))
        .collect())
}

pub(super) fn read(path: &Path, text: &str, mapping: &Mapping) -> Result<Results, Diagnostic> {
    let sheet = arff::parse(&path.display().to_string(), text)?;
    let description = beside(path, "description.txt")?;
    let mut mapping = mapping.clone();
    if mapping.mapped("time").is_none() {
        mapping.map_column("time", time_title(&sheet, &description)?);
    }
    for (word, status) in WORDS {
        mapping.words.assume(word, status);
    }
    let cutoff = setting(&description, "algorithm_cutoff_time");
    let cutoff = cutoff.first().and_then(|text| Dimension::Time.read_plain(text));
    let mut runs = Runs::new(path, &mapping, cutoff.filter(|&limit| limit > 0.0), Clock::Wall)?;
    if let Some(&scenario) = setting(&description, "scenario_id").first() {
        runs.family = scenario.into();
    }
    let answers = answers(path)?;
    long::read(sheet, &mapping, &mut runs, |instance, outcome| {
        outcome.borrow(answers.get(instance).copied());
    })?;
    runs.finish()
}

#[cfg(test)]
mod tests {
    use super::super::testing::{lines, read_files};

    const RUNS: &str = "@RELATION r\n@ATTRIBUTE instance_id STRING\n@ATTRIBUTE repetition NUMERIC\n\
                        @ATTRIBUTE algorithm STRING\n@ATTRIBUTE PAR10 NUMERIC\n\
                        @ATTRIBUTE runstatus {ok, timeout, memout, not_applicable, crash, other}\n@DATA\n\
                        a,1,x,1.234,ok\na,2,x,200,timeout\nb,1,x,2,ok\nb,2,x,?,not_applicable\n";

    #[test]
    fn a_scenario_gives_its_limit_its_name_and_its_answers() {
        let description = "scenario_id: S\nalgorithm_cutoff_time: '20'\nperformance_measures:\n- PAR10\n\
                           performance_type: [runtime]\n";
        let truth = "@relation t\n@attribute instance_id string\n@attribute satunsat {SAT,UNSAT}\n\
                     @data\na,UNSAT\nb,?\n";
        let files =
            [("r.arff", RUNS), ("description.txt", description), ("ground_truth.arff", truth)];
        let results = read_files(&files, 1, &Default::default()).unwrap().remove(0);
        let expected = [
            "S a x unsat 1.234 ?",
            "S a x timeout 200 ?",
            "S b x solved 2 ?",
            "S b x declined ? ?",
        ];
        assert_eq!(lines(&results), expected);
        assert_eq!((results.rows[1].seed, &results.warning), (2, &None));
        assert_eq!(results.manifest.unwrap().experiment.timeout_s, 20.0);
    }

    #[test]
    fn a_quality_is_no_time_and_no_limit_is_made_up() {
        for (description, complaint) in [
            ("performance_measures: PAR10\nperformance_type: solution_quality\n", "running time"),
            ("algorithm_cutoff_time: '?'\n", "--limit"),
        ] {
            let files = [("r.arff", RUNS), ("description.txt", description)];
            let error = read_files(&files, 1, &Default::default()).unwrap_err();
            assert!(error.contains(complaint), "{error}");
        }
    }
}
