//! Experiment files, in TOML.

use std::collections::BTreeMap;
use std::path::Path;

use satderby_formats::units::{parse_count, parse_duration, parse_percent, parse_size};
use satderby_formats::{Diagnostic, open, read_text};
use satderby_results::{Metadata, Timing};
use serde::Deserialize;
use toml::{Spanned, Value};

use super::Request;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
struct Keys {
    sets: Vec<String>,
    meta: Vec<String>,
    r#where: Option<String>,
    sample: Option<usize>,
    engines: Vec<String>,
    solvers: BTreeMap<String, String>,
    seed: Option<u64>,
    repeat: Option<u64>,
    seeds: Vec<u64>,
    timeout: Option<Spanned<Value>>,
    cpu_timeout: Option<Spanned<Value>>,
    memory: Option<Spanned<Value>>,
    ticks: Option<Spanned<Value>>,
    verify: bool,
    shuffle: Option<u64>,
    strict: bool,
    expected: Option<String>,
    give_up: Option<u32>,
    drop_losers: Option<bool>,
    counters: BTreeMap<String, String>,
    keep_output: bool,
    timing: Option<Timing>,
    isolate: bool,
    base: Option<String>,
    build: Option<String>,
    program: Option<String>,
    metric: Option<String>,
    threshold: Option<Spanned<Value>>,
    budget: Option<Spanned<Value>>,
    no_shuffle: bool,
}

/// The keys that only `bench` takes, and those that only `regress` does.
const BENCH_KEYS: [&str; 5] = ["repeat", "seeds", "shuffle", "give-up", "drop-losers"];
const REGRESS_KEYS: [&str; 6] = ["base", "build", "program", "metric", "threshold", "no-shuffle"];

/// What an experiment file says, with its paths as they are written. All but `request` is for
/// `regress`, whose flags have the same names.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct ExperimentFile {
    pub request: Request,
    pub base: Option<String>,
    pub build: Option<String>,
    pub program: Option<String>,
    pub metric: Option<String>,
    pub threshold: Option<f64>,
    pub no_shuffle: bool,
}

struct Text {
    name: String,
    text: String,
}

impl Text {
    fn complaint(&self, offset: usize, message: &str) -> Diagnostic {
        Diagnostic::new(&self.name, message).in_text(&self.text, offset)
    }

    fn parse<'a, T: Deserialize<'a>>(&'a self) -> Result<T, Diagnostic> {
        toml::from_str(&self.text).map_err(|error| {
            self.complaint(error.span().map_or(0, |span| span.start), error.message().trim())
        })
    }

    /// A number or a text with a unit.
    fn amount<T>(
        &self,
        value: Option<Spanned<Value>>,
        parse: fn(&str) -> Result<T, String>,
    ) -> Result<Option<T>, Diagnostic> {
        let Some(value) = value else { return Ok(None) };
        let text = match value.get_ref() {
            Value::String(text) => text.clone(),
            Value::Integer(number) => number.to_string(),
            Value::Float(number) => number.to_string(),
            _ => String::new(),
        };
        parse(&text).map(Some).map_err(|remedy| {
            self.complaint(value.span().start, &format!("`{text}` is no limit; {remedy}"))
        })
    }
}

fn definitions(table: &BTreeMap<String, String>) -> Vec<String> {
    table.iter().map(|(name, text)| format!("{name}={text}")).collect()
}

impl ExperimentFile {
    pub(super) fn for_bench(path: &Path) -> Result<Self, Diagnostic> {
        Self::read(path, &REGRESS_KEYS, "regress")
    }

    pub fn for_regress(path: &Path) -> Result<Self, Diagnostic> {
        Self::read(path, &BENCH_KEYS, "bench")
    }

    /// Refuses the `foreign` keys, which belong to the command `other`.
    fn read(path: &Path, foreign: &[&str], other: &str) -> Result<Self, Diagnostic> {
        let name = path.display().to_string();
        let file = Text { text: read_text(&name, open(path)?)?, name };
        if file.text.trim().is_empty() {
            return Err(file.complaint(0, "the experiment is empty; give it `sets` and `engines`"));
        }
        let keys: Keys = file.parse()?;
        let places: BTreeMap<Spanned<String>, Value> = file.parse()?;
        if let Some(key) = places.keys().find(|key| foreign.contains(&key.get_ref().as_str())) {
            let message =
                format!("only `satderby {other}` takes `{key}`; use that, or remove the key");
            return Err(file.complaint(key.span().start, &message));
        } else if !keys.seeds.is_empty() && (keys.seed.is_some() || keys.repeat.is_some()) {
            let message =
                "`seeds` lists the seeds, and `seed` and `repeat` count them up; keep one way";
            return Err(file.complaint(file.text.find("seeds").unwrap_or(0), message));
        }
        let table = |name: &String| Metadata::read(&path.with_file_name("").join(name));
        let request = Request {
            sets: keys.sets,
            only: Vec::new(),
            metadata: keys.meta.iter().map(table).collect::<Result<_, _>>()?,
            condition: keys.r#where,
            sample: keys.sample,
            engines: keys.engines,
            solvers: definitions(&keys.solvers),
            counters: definitions(&keys.counters),
            keep_output: keys.keep_output,
            timing: keys.timing,
            isolate: keys.isolate,
            seed: keys.seed,
            repeat: keys.repeat,
            seeds: keys.seeds,
            timeout: file.amount(keys.timeout, parse_duration)?,
            cpu_timeout: file.amount(keys.cpu_timeout, parse_duration)?,
            memory: file.amount(keys.memory, parse_size)?,
            ticks: file.amount(keys.ticks, parse_count)?,
            verify: keys.verify,
            shuffle: keys.shuffle,
            strict: keys.strict,
            expected: keys.expected,
            give_up: keys.give_up,
            budget: file.amount(keys.budget, parse_duration)?,
            drop_losers: keys.drop_losers,
        };
        Ok(Self {
            request,
            base: keys.base,
            build: keys.build,
            program: keys.program,
            metric: keys.metric,
            threshold: file.amount(keys.threshold, parse_percent)?,
            no_shuffle: keys.no_shuffle,
        })
    }
}
