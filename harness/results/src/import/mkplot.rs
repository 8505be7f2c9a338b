//! mkplot's JSON: a file for each solver, with a `preamble` and the `stats` of each instance.
//! Its CSV is a wide table with spaces between the cells.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use satderby_check::Status;
use satderby_formats::Diagnostic;
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::{Map, Value};

use super::mapping::{Clock, Mapping};
use super::runs::{Identity, Outcome, Runs};
use super::units::Dimension;
use super::words::unknown_word;
use crate::Results;
use crate::rows::number::Notation;

type Object = Map<String, Value>;

#[derive(Deserialize)]
struct File {
    #[serde(default)]
    preamble: Object,
    #[serde(deserialize_with = "entries")]
    stats: Vec<(String, Object)>,
}

/// Reads an object as a list, as a map would keep only the last entry of a name.
fn entries<'de, D: Deserializer<'de>>(from: D) -> Result<Vec<(String, Object)>, D::Error> {
    struct Entries;
    impl<'de> Visitor<'de> for Entries {
        type Value = Vec<(String, Object)>;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("an object with an entry for each instance")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            std::iter::from_fn(|| map.next_entry().transpose()).collect()
        }
    }
    from.deserialize_map(Entries)
}

pub(super) fn is_mkplot(text: &str) -> bool {
    text.trim_start().starts_with('{') && text.contains("\"stats\"")
}

fn text(object: &Object, key: &str) -> Option<String> {
    match object.get(key)? {
        Value::Null => None,
        Value::String(text) => Some(text.trim().to_owned()).filter(|text| !text.is_empty()),
        other => Some(other.to_string()),
    }
}

fn outcome(stats: &Object, mapping: &Mapping, limit_s: f64) -> Result<Outcome, String> {
    let key = |field, usual| mapping.mapped(field).unwrap_or(usual);
    let seconds = |key| text(stats, key).and_then(|text| Dimension::Time.read_plain(&text));
    let (status, time) = (key("status", "status"), key("time", "rtime"));
    let word = text(stats, status).ok_or(format!("there is no `{status}`; add true or false"))?;
    let wall_s = seconds(time);
    let mut outcome = match (mapping.words.meaning(&word), &*word.to_lowercase()) {
        // Here `false` is no answer, whatever it means in another file of the same report.
        (_, "false" | "0") if wall_s >= Some(limit_s) => Outcome::new(Status::Timeout),
        (_, "false" | "0") => Outcome::new(Status::Unknown),
        (_, "true" | "1") => Outcome::new(Status::Solved),
        (Some(meaning), _) => Outcome::said(&word, meaning),
        (None, _) => return Err(unknown_word(&word)),
    };
    if outcome.is_solved() && wall_s.is_none() {
        return Err(format!(
            "no `{time}` gives its seconds; name that key with --columns time=KEY"
        ));
    }
    outcome.wall_s = wall_s;
    outcome.cpu_s = mapping.mapped("cpu").and_then(seconds);
    if let Some(size) = text(stats, key("memory", "mempeak")) {
        outcome.memory_bytes = Dimension::Size.read(&size, None, Notation::stated('.'))?;
    }
    Ok(outcome)
}

pub(super) fn read(path: &Path, json: &str, mapping: &Mapping) -> Result<Results, Diagnostic> {
    let mut runs = Runs::new(path, mapping, None, Clock::Wall)?;
    let File { preamble, stats } = serde_json::from_str(json).map_err(|error| {
        let message = format!("not mkplot's JSON: {error}; correct the file");
        Diagnostic::new(path.display(), message).at(error.line() as u64)
    })?;
    let stated = |key| text(&preamble, key).map(Arc::<str>::from);
    let engine = match mapping.mapped("engine").and_then(stated).or(stated("prog_alias")) {
        Some(alias) => alias,
        None => stated("program").unwrap_or_else(|| Arc::clone(&runs.family)),
    };
    let family = stated("benchmark");
    let mut seen = FxHashSet::default();
    if let Some((twice, _)) = stats.iter().find(|(instance, _)| !seen.insert(instance)) {
        runs.remark(format!(
            "`{twice}` is listed twice, so such entries are averaged as repeated runs"
        ));
    }
    for (instance, stats) in &stats {
        let outcome = outcome(stats, mapping, runs.limit_s).map_err(|fault| {
            Diagnostic::new(path.display(), format!("in `{instance}`, {fault}"))
        })?;
        let (instance, engine) = (instance.as_str().into(), Arc::clone(&engine));
        runs.add(Identity { instance, family: family.clone(), engine, seed: 0 }, outcome);
    }
    runs.finish()
}

#[cfg(test)]
mod tests {
    use super::super::testing::{imported, read, refusal};

    #[test]
    fn false_is_never_an_answer() {
        let text = r#"{"preamble": {"program": "long name", "prog_alias": "x", "benchmark": "set"},
            "stats": {"a": {"status": true, "rtime": 1.5, "mempeak": "2048 KiB"},
                      "b": {"status": false, "rtime": 10.0}, "c": {"status": false, "rtime": 2}}}"#;
        let rows = imported(text, |mapping| mapping.map_statuses("unsat=false").unwrap());
        assert_eq!(rows, ["set a x solved 1.5 ?", "set b x timeout 10 ?", "set c x unknown 2 ?"]);
        assert_eq!(read(text, |_| {}).unwrap().rows[0].peak_memory_kib, 2048);
    }

    #[test]
    fn the_time_may_have_another_key() {
        let text = r#"{"stats": {"a": {"status": true, "t": 3}}}"#;
        assert!(refusal(text, |_| {}).contains("in `a`, no `rtime`"));
        let rows = imported(text, |mapping| mapping.map_columns("time=t").unwrap());
        assert_eq!(rows, ["table a table solved 3 ?"]);
        assert!(refusal("{\"stats\":\n{\"a\": [", |_| {}).contains(":2: not mkplot's JSON"));
    }
}
