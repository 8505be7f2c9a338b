//! A learned model, and its file.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use satderby_formats::{Diagnostic, open, read_text};
use serde::{Deserialize, Serialize};

use super::forest::{Tree, likeness};
use super::schedule::{Outlook, Step};

/// The name of the model in the folder of `satderby learn`.
pub const MODEL_FILE: &str = "model.json";
/// The version that this release writes, and the newest that it reads.
const MODEL_VERSION: u32 = 1;
/// Far more than any study has. A race starts an entrant for each run of a schedule.
pub const MAX_ENGINES: usize = 1000;

/// An engine of a model.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Member {
    /// As the runs name it.
    pub spec: String,
    /// For one of ours: what a second of a schedule is in ticks.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ticks_per_s: Option<u64>,
    /// For an outside solver: what it said of its version.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub version: Option<String>,
    /// For an outside solver: the hash of its program and its command.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub build: Option<String>,
}

/// What `satderby learn` has found. It holds numbers and names, and nothing that could be run.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Selector {
    model_version: u32,
    /// The limit of the runs, and so the length of a schedule.
    pub limit_s: f64,
    /// An unsolved instance costs so many times the limit.
    pub penalty: f64,
    /// Those that a schedule may have.
    pub engines: Vec<Member>,
    /// The best that does not look at the instance, as specs and seconds. It counts if there is no tree.
    pub schedule: Vec<(String, f64)>,
    /// The names of those that the trees test.
    #[serde(default)]
    pub features: Vec<String>,
    /// The share of the weight that all examples get alike.
    #[serde(default)]
    pub doubt: f32,
    /// For each training instance, the seconds of each engine that solved it.
    #[serde(default)]
    pub examples: Vec<Vec<Option<f32>>>,
    /// The forest.
    #[serde(default)]
    pub trees: Vec<Tree>,
}

impl Selector {
    /// One that has learned nothing yet.
    pub fn new(engines: Vec<Member>, limit_s: f64, penalty: f64) -> Self {
        Self {
            model_version: MODEL_VERSION,
            limit_s,
            penalty,
            engines,
            schedule: Vec::new(),
            features: Vec::new(),
            doubt: 0.0,
            examples: Vec::new(),
            trees: Vec::new(),
        }
    }

    fn engine(&self, spec: &str) -> Option<usize> {
        self.engines.iter().position(|member| member.spec == spec)
    }

    /// The runs of [`Selector::schedule`], each with `scale` times its length.
    pub fn fixed_schedule(&self, scale: f64) -> Vec<Step> {
        let step = |(spec, seconds): &(String, f64)| {
            Some(Step { engine: self.engine(spec)?, seconds: seconds * scale })
        };
        self.schedule.iter().filter_map(step).collect()
    }

    /// A schedule of `limit_s` for each of up to so many cores, for an instance with these `features`.
    pub fn schedules(
        &self,
        features: &[Option<f32>],
        cores: usize,
        limit_s: f64,
    ) -> Vec<Vec<Step>> {
        if self.trees.is_empty() && (cores == 1 || self.examples.is_empty()) {
            return vec![self.fixed_schedule(limit_s / self.limit_s)];
        }
        let weights = likeness(self.trees.iter(), features, self.examples.len(), self.doubt);
        Outlook::new(&self.examples, &weights, limit_s, self.penalty).schedules(cores)
    }

    /// As JSON, with a line for each entry of a list.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        fn list(name: &str, entries: &[impl Serialize], out: &mut dyn Write) -> io::Result<()> {
            write!(out, ",\n  \"{name}\": [")?;
            for (position, entry) in entries.iter().enumerate() {
                write!(out, "{}\n    ", if position > 0 { "," } else { "" })?;
                serde_json::to_writer(&mut *out, entry)?;
            }
            write!(out, "{}]", if entries.is_empty() { "" } else { "\n  " })
        }
        let Self { model_version, limit_s, penalty, doubt, .. } = self;
        write!(out, "{{\n  \"model_version\": {model_version},\n  \"limit_s\": {limit_s},")?;
        write!(out, "\n  \"penalty\": {penalty},\n  \"doubt\": {doubt}")?;
        list("engines", &self.engines, out)?;
        list("schedule", &self.schedule, out)?;
        list("features", &self.features, out)?;
        list("examples", &self.examples, out)?;
        list("trees", &self.trees, out)?;
        writeln!(out, "\n}}")
    }

    /// The file of the model that `path` is or holds.
    pub(super) fn file(path: &Path) -> PathBuf {
        if path.is_dir() { path.join(MODEL_FILE) } else { path.to_owned() }
    }

    /// Reads the model in `file`, and gives a hash of it too.
    pub(super) fn read(file: &Path) -> Result<(Self, u64), Diagnostic> {
        let name = file.display().to_string();
        if !file.exists() {
            let message = "there is no such model; give a folder that `satderby learn` wrote";
            return Err(Diagnostic::new(name, message));
        }
        let text = read_text(&name, open(file)?)?;
        Ok((Self::parse(&name, &text)?, xxhash_rust::xxh3::xxh3_64(text.as_bytes())))
    }

    fn parse(name: &str, text: &str) -> Result<Self, Diagnostic> {
        #[derive(Deserialize)]
        struct Version {
            model_version: u32,
        }
        let refusal = |cause: &str| {
            let message =
                format!("not a satderby model ({cause}); restore the file, or learn again");
            Diagnostic::new(name, message)
        };
        let parsed = serde_json::from_str::<Self>(text);
        let version =
            parsed.as_ref().map(|selector| selector.model_version).ok().or_else(|| {
                serde_json::from_str::<Version>(text).ok().map(|head| head.model_version)
            });
        if let Some(version) = version.filter(|&version| version > MODEL_VERSION) {
            let message = format!(
                "model version {version} is newer than this satderby's {MODEL_VERSION}; upgrade satderby"
            );
            return Err(Diagnostic::new(name, message));
        }
        let selector = parsed.map_err(|error| {
            let cause = error.to_string();
            refusal(cause.rsplit_once(" at line").map_or(&cause, |parts| parts.0))
                .at(error.line().max(1) as u64)
        })?;
        selector.flaw().map_or(Ok(selector), |flaw| Err(refusal(flaw)))
    }

    fn flaw(&self) -> Option<&'static str> {
        // A microsecond to thirty years.
        let is_time = |seconds: f64| (1e-6..=1e9).contains(&seconds);
        let fits = |example: &Vec<Option<f32>>| {
            example.len() == self.engines.len() && example.iter().flatten().all(|&time| time >= 0.0)
        };
        let is_within = |tree: &Tree| tree.is_within(self.features.len(), self.examples.len());
        let rules = [
            (is_time(self.limit_s), "limit_s is no time"),
            ((1.0..=1e6).contains(&self.penalty), "penalty is not from 1 to a million"),
            ((0.0..=1.0).contains(&self.doubt), "doubt is not from 0 to 1"),
            (
                self.engines.len().max(self.schedule.len()) <= MAX_ENGINES,
                "it has over 1000 engines",
            ),
            (!self.schedule.is_empty(), "its schedule is empty"),
            (
                self.schedule
                    .iter()
                    .all(|(spec, time)| self.engine(spec).is_some() && is_time(*time)),
                "a run of its schedule has no time, or none of its engines",
            ),
            (self.examples.iter().all(fits), "an example does not have a time for each engine"),
            (self.trees.iter().all(is_within), "a tree refers to no feature or example of it"),
        ];
        rules.into_iter().find(|rule| !rule.0).map(|rule| rule.1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::learned::Test;

    /// Each engine solves one example, and the tree tells them apart.
    fn selector() -> Selector {
        let member = |spec: &str| Member { spec: spec.to_owned(), ..Member::default() };
        let test = Test { feature: 0, at_most: 0.5, or_missing: true };
        Selector {
            schedule: vec![("a".into(), 1.0), ("b \"x\"".into(), 9.0)],
            features: vec!["size".into()],
            examples: vec![vec![Some(6.0), None], vec![None, Some(6.0)]],
            trees: vec![Tree::If(Box::new((test, Tree::Like(vec![0]), Tree::Like(vec![1]))))],
            ..Selector::new(vec![member("a"), member("b \"x\"")], 10.0, 2.0)
        }
    }

    fn text() -> String {
        let mut bytes = Vec::new();
        selector().write(&mut bytes).unwrap();
        String::from_utf8(bytes).unwrap()
    }

    #[test]
    fn a_model_is_read_as_written_and_follows_its_trees() {
        assert_eq!(Selector::parse("m", &text()), Ok(selector()));
        for (value, engine) in [(None, 0), (Some(0.1), 0), (Some(0.9), 1)] {
            assert_eq!(selector().schedules(&[value], 1, 10.0), [[Step { engine, seconds: 10.0 }]]);
        }
        let fixed = Selector { trees: Vec::new(), ..selector() }.schedules(&[], 1, 5.0);
        assert_eq!(fixed, [[Step { engine: 0, seconds: 0.5 }, Step { engine: 1, seconds: 4.5 }]]);
    }

    #[test]
    fn a_damaged_model_is_refused_with_the_cause() {
        let deep = "{\"if\":[{\"feature\":0,\"at_most\":1,\"or_missing\":true},".repeat(100_000);
        for (old, new, complaint) in [
            ("\"model_version\": 1", "\"model_version\": 2, \"more\": 1", "upgrade satderby"),
            ("\"limit_s\": 10", "\"limit_s\": -1", "limit_s is no time"),
            ("\"limit_s\": 10", "\"limit_s\": x", "m:3: not a satderby model (expected value)"),
            ("{\"spec\":\"a\"", "{\"spec\":\"a\",\"command\":\"ls\"", "unknown field `command`"),
            ("[\"a\",1.0]", "[\"c\",1.0]", "none of its engines"),
            ("[6.0,null]", "[6.0]", "a time for each engine"),
            ("{\"like\":[1]}", "{\"like\":[2]}", "a tree refers"),
            ("{\"like\":[1]}", &deep, "recursion limit"),
        ] {
            assert!(text().contains(old), "{old}");
            let error = Selector::parse("m", &text().replace(old, new)).unwrap_err().to_string();
            assert!(error.contains(complaint), "{error}");
        }
    }
}
