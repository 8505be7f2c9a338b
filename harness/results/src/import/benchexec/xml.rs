//! BenchExec's own result files.
//!
//! It writes one for each run set, and one more for each block of tasks in it. So the files of a
//! report are read together: they settle the names of engines and tasks, and a run counts once.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use rustc_hash::{FxHashMap, FxHashSet};
use satderby_formats::Diagnostic;
use satderby_formats::names::parts;
use satderby_system::Hardware;

use super::{Judgement, task_name, warn_of_unaccepted};
use crate::Results;
use crate::import::identities::ambiguous;
use crate::import::mapping::{Clock, Mapping};
use crate::import::runs::{Identity, Outcome, Runs};
use crate::import::units::Dimension;

/// A result file nests five elements deep.
const MAX_DEPTH: usize = 32;

pub(crate) fn is_xml(text: &str) -> bool {
    let text = text.trim();
    text.starts_with("<?xml") || (text.starts_with('<') && text.ends_with('>'))
}

/// The attributes of an element, or the titles and values of a run's columns.
#[derive(Default)]
struct Pairs(Vec<(String, String)>);

impl Pairs {
    fn of(element: &BytesStart<'_>) -> Result<Self, quick_xml::Error> {
        let mut pairs = Vec::new();
        for attribute in element.attributes() {
            let attribute = attribute?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0)?;
            pairs.push((attribute.key.0.to_owned(), value.trim().to_owned()));
        }
        Ok(Self(pairs))
    }

    fn get(&self, key: &str) -> Option<&str> {
        let pair = self.0.iter().find(|(known, _)| known.eq_ignore_ascii_case(key));
        pair.map(|(_, value)| &**value).filter(|value| !value.is_empty())
    }

    fn text(&self, key: &str) -> &str {
        self.get(key).unwrap_or_default()
    }
}

struct Run {
    line: u64,
    attributes: Pairs,
    columns: Pairs,
}

impl Run {
    /// The file and the property.
    fn task(&self) -> (&str, &str) {
        (self.attributes.text("name"), self.attributes.text("properties"))
    }

    /// `None` for a run that was not made.
    fn outcome(&self, mapping: &Mapping) -> Result<Option<Outcome>, String> {
        let column = |field, usual| {
            mapping
                .mapped(field)
                .and_then(|title| self.columns.get(title))
                .or(self.columns.get(usual))
        };
        let Some(status) = column("status", "status") else { return Ok(None) };
        let (category, expected) =
            (column("category", "category"), self.attributes.get("expectedVerdict"));
        let mut outcome = Judgement { status, category, expected }.outcome(&mapping.words)?;
        let is_solved = outcome.is_solved();
        let seconds =
            |text: Option<&str>| match text.map(|text| (text, Dimension::Time.read_plain(text))) {
                Some((text, None)) if is_solved => {
                    Err(format!("`{text}` is not a number of seconds; correct the run"))
                }
                read => Ok(read.and_then(|(_, seconds)| seconds)),
            };
        outcome.wall_s = seconds(column("time", "walltime"))?;
        outcome.cpu_s = seconds(column("cpu", "cputime"))?;
        let memory = column("memory", "memory").or(self.columns.get("memUsage"));
        outcome.memory_bytes = memory.and_then(|text| Dimension::Size.read_plain(text));
        Ok(Some(outcome))
    }
}

/// One result file.
pub(crate) struct File<'a> {
    path: &'a Path,
    head: Pairs,
    hardware: Vec<Hardware>,
    runs: Vec<Run>,
}

impl<'a> File<'a> {
    pub(crate) fn parse(path: &'a Path, text: &str) -> Result<Self, Diagnostic> {
        let mut file =
            Self { path, head: Pairs::default(), hardware: Vec::new(), runs: Vec::new() };
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        let (mut open, mut is_whole) = (Vec::<String>::new(), false);
        let (mut line, mut counted) = (1, 0);
        loop {
            let start = (reader.buffer_position() as usize).clamp(counted, text.len());
            line += text.as_bytes()[counted..start].iter().filter(|&&byte| byte == b'\n').count()
                as u64;
            counted = start;
            let error = |message: String| Diagnostic::new(path.display(), message).at(line);
            let damaged = |cause: &dyn std::fmt::Display| {
                error(format!("the XML is damaged ({cause}); copy the file again"))
            };
            match reader.read_event().map_err(|cause| damaged(&cause))? {
                Event::Start(element) => {
                    let name = element.name().0.to_owned();
                    if is_whole || open.len() == MAX_DEPTH {
                        return Err(damaged(&format!("<{name}> is out of place")));
                    }
                    if open.is_empty() && name != "result" {
                        return Err(error(format!(
                            "<{name}> starts no result file of BenchExec; give the files that it \
                             names *.results.*xml.bz2, or a table as CSV"
                        )));
                    }
                    let attributes = Pairs::of(&element).map_err(|cause| damaged(&cause))?;
                    file.take(open.last().map_or("", String::as_str), &name, attributes, line);
                    open.push(name);
                }
                Event::End(_) => {
                    open.pop();
                    is_whole = open.is_empty();
                }
                Event::Eof if is_whole => return Ok(file),
                Event::Eof => return Err(damaged(&"it ends before </result>")),
                _ => {}
            }
        }
    }

    fn take(&mut self, parent: &str, element: &str, attributes: Pairs, line: u64) {
        let machine = self.hardware.last_mut();
        match (parent, element, machine, self.runs.last_mut()) {
            ("", ..) => self.head = attributes,
            // Early versions have the second name.
            ("result", "run" | "sourcefile", ..) => {
                self.runs.push(Run { line, attributes, columns: Pairs::default() });
            }
            ("run" | "sourcefile", "column", _, Some(run)) => {
                let [title, value] = ["title", "value"].map(|key| attributes.text(key).to_owned());
                run.columns.0.push((title, value));
            }
            ("result", "systeminfo", ..) => self.hardware.push(Hardware::default()),
            ("systeminfo", "os", Some(machine), _) => {
                machine.system = attributes.text("name").to_owned()
            }
            ("systeminfo", "cpu", Some(machine), _) => {
                machine.cpu = attributes.text("model").to_owned();
                machine.cores = attributes.text("cores").parse().unwrap_or_default();
            }
            ("systeminfo", "ram", Some(machine), _) => {
                let bytes = Dimension::Size.read_plain(attributes.text("size"));
                machine.memory_kib = bytes.unwrap_or_default() as u64 / 1024;
            }
            _ => {}
        }
    }

    fn tool(&self) -> String {
        let tool = self.head.get("tool").or(self.head.get("benchmarkname")).unwrap_or("tool");
        format!("{tool} {}", self.head.text("version")).trim().to_owned()
    }

    /// What tells this run set from others of its tool, the most telling first.
    fn labels(&self) -> [&str; 4] {
        let name = self.head.text("name");
        let name = name.strip_suffix(self.head.text("block")).unwrap_or(name).trim_end_matches('.');
        let [benchmark, options, date] =
            ["benchmarkname", "options", "date"].map(|key| self.head.text(key));
        [name, benchmark, options, date]
    }

    /// The path of a task's file from the working directory. BenchExec gives it from the result file.
    fn locate(&self, task: &str) -> Option<String> {
        let (here, whole) = (std::env::current_dir().ok()?, self.path.parent()?.join(task));
        let whole = parts(here.join(whole).to_str()?).join("/");
        let path = Path::new(&whole);
        path.is_file().then(|| path.strip_prefix(here).unwrap_or(path).display().to_string())
    }

    fn empty_runs(&self, mapping: &Mapping) -> Result<Runs<'a>, Diagnostic> {
        let limit_s = self.head.get("timelimit").and_then(|text| Dimension::Time.read_plain(text));
        let mut runs =
            Runs::new(self.path, mapping, limit_s.filter(|&limit| limit > 0.0), Clock::Cpu)?;
        // All blocks of a run set must give a task the same family.
        runs.family = self.head.get("benchmarkname").map_or(runs.family, Arc::from);
        let memory = self.head.get("memlimit").and_then(|text| Dimension::Size.read_plain(text));
        runs.manifest.experiment.memory_bytes = memory.unwrap_or_default() as u64;
        for machine in self.hardware.iter().filter(|machine| !machine.cpu.is_empty()) {
            if !runs.manifest.hardware.contains(machine) {
                runs.manifest.hardware.push(machine.clone());
            }
        }
        if let Some(error) = self.head.get("error") {
            runs.remark(format!("BenchExec did not finish this file: it says `{error}`"));
        }
        Ok(runs)
    }
}

/// The engine of each file: its tool, with the labels that tell run sets on the same tasks apart.
/// Run sets on different tasks, such as one for each property, are one engine.
fn engines(files: &[File<'_>]) -> Vec<Arc<str>> {
    let mut names = Vec::from_iter(files.iter().map(File::tool));
    for label in 0..files.first().map_or(0, |file| file.labels().len()) {
        let tasks = files.iter().zip(&names).flat_map(|(file, name)| {
            file.runs.iter().map(move |run| ((name, run.task()), file.labels()[label]))
        });
        let shared: FxHashSet<String> =
            ambiguous(tasks).into_iter().map(|(name, _)| name.clone()).collect();
        for (file, name) in files.iter().zip(&mut names).filter(|(_, name)| shared.contains(*name))
        {
            *name = format!("{name} {}", file.labels()[label]).trim().to_owned();
        }
    }
    names.into_iter().map(Arc::from).collect()
}

/// The instance of each run of each file.
fn instances(files: &[File<'_>], engines: &[Arc<str>]) -> Vec<Vec<Arc<str>>> {
    let runs = || files.iter().flat_map(|file| file.runs.iter().map(move |run| (file, run)));
    let has_properties = !ambiguous(runs().map(|(_, run)| ((), run.task().1))).is_empty();
    let options = files.iter().zip(engines).flat_map(|(file, engine)| {
        file.runs.iter().map(move |run| ((engine, run.task()), run.attributes.text("options")))
    });
    let has_options: FxHashSet<_> = ambiguous(options).into_iter().map(|(_, task)| task).collect();
    // If the tasks are here, they get the names that a run of ours would give them.
    let are_here = runs().all(|(file, run)| file.locate(run.task().0).is_some());
    let instance = |file: &File<'_>, run: &Run| {
        let (name, property) = run.task();
        let located = are_here.then(|| file.locate(name)).flatten();
        let options = has_options.contains(&run.task()).then(|| run.attributes.text("options"));
        let ids = [has_properties.then_some(property), options];
        task_name(located.as_deref().unwrap_or(name), ids.into_iter().flatten()).into()
    };
    files.iter().map(|file| file.runs.iter().map(|run| instance(file, run)).collect()).collect()
}

/// The results of each file; `None` for one that has only runs of the others.
pub(crate) fn read(
    files: &[File<'_>],
    mapping: &Mapping,
) -> Result<Vec<Option<Results>>, Diagnostic> {
    let engines = engines(files);
    let instances = instances(files, &engines);
    let mut run_sets: BTreeMap<&str, FxHashSet<&str>> = BTreeMap::new();
    let mut owners = FxHashMap::default();
    let mut all = Vec::new();
    for (number, (file, engine)) in files.iter().zip(&engines).enumerate() {
        let mut runs = file.empty_runs(mapping)?;
        let (mut tasks, mut twice, mut has_copies) = (FxHashSet::default(), None, false);
        for (run, instance) in file.runs.iter().zip(&instances[number]) {
            let error = |message| Diagnostic::new(file.path.display(), message).at(run.line);
            if run.task().0.is_empty() {
                return Err(error("the run has no name; copy the file again".to_owned()));
            }
            let Some(outcome) = run.outcome(mapping).map_err(error)? else { continue };
            let key = (engine, instance, file.labels(), &run.columns.0);
            if *owners.entry(key).or_insert(number) != number {
                has_copies = true;
                continue;
            }
            if !tasks.insert(instance) {
                twice.get_or_insert_with(|| {
                    error("the task has an earlier run too, so such runs are averaged".to_owned())
                });
            }
            let (instance, engine) = (Arc::clone(instance), Arc::clone(engine));
            runs.add(Identity { instance, engine, ..Identity::default() }, outcome);
        }
        if let Some(warning) = twice {
            runs.warn(warning);
        }
        let names = run_sets.entry(engine).or_default();
        if names.insert(file.labels()[0]) && names.len() == 2 {
            runs.remark(format!(
                "run sets of {engine} that share no task are taken for one engine"
            ));
        }
        warn_of_unaccepted(&mut runs);
        all.push(if has_copies && runs.rows.is_empty() { None } else { Some(runs.finish()?) });
    }
    Ok(all)
}

#[cfg(test)]
mod tests {
    use crate::import::testing::{imported, lines, read_files, refusal, warnings};

    /// A result file with these attributes, and a run for each task, property and status.
    fn file(head: &str, runs: &[(&str, &str, &str)]) -> String {
        let run = |(task, property, status): &(&str, &str, &str)| {
            format!(
                "<run name='{task}' properties='{property}' expectedVerdict='true'>\
                 <column title='cputime' value='9.5s'/><column title='walltime' value='12s'/>\
                 <column title='memory' value='4096B'/><column title='status' value='{status}'/></run>\n"
            )
        };
        format!(
            "<?xml version='1.0'?>\n<!DOCTYPE result PUBLIC 'id' 'result.dtd'>\n\
             <result benchmarkname='b' tool='K' version='1' {head}>\n\
             <systeminfo><cpu model='Chip' cores='4'/></systeminfo>\n{}\
             <column title='cputime' value='99s'/></result>\n",
            String::from_iter(runs.iter().map(run))
        )
    }

    fn together(files: &[String]) -> Vec<String> {
        let names = Vec::from_iter((0..files.len()).map(|number| format!("{number}.xml")));
        let files = Vec::from_iter(names.iter().zip(files).map(|(name, text)| (&**name, &**text)));
        let all = read_files(&files, files.len(), &Default::default()).unwrap();
        all.iter().flat_map(lines).collect()
    }

    #[test]
    fn a_file_states_its_limits_and_its_machine() {
        let text = file(
            "timelimit='10s' memlimit='8000000B'",
            &[("a&amp;b", "p", "true"), ("c", "p", "false"), ("d", "p", "")],
        );
        let results = read_files(&[("r.xml", &text)], 1, &Default::default()).unwrap().remove(0);
        assert_eq!(lines(&results), ["b a&b K 1 solved 12 9.5", "b c K 1 solved! 12 9.5"]);
        assert_eq!(results.rows[0].peak_memory_kib, 4);
        let manifest = results.manifest.unwrap();
        let limits = manifest.experiment;
        assert_eq!((limits.timeout_s, limits.cpu_timeout_s), (10.0, Some(10.0)));
        assert_eq!((limits.memory_bytes, &*manifest.hardware[0].cpu), (8_000_000, "Chip"));
    }

    #[test]
    fn a_higher_limit_than_the_runs_had_is_not_taken() {
        let text = file("timelimit='9 s'", &[("a", "", "true")]);
        assert_eq!(imported(&text, |_| {}), ["b a K 1 timeout 12 9.5"]);
        assert!(warnings(&text, |_| {}).contains("a limit of 9 s"));
    }

    #[test]
    fn blocks_are_one_engine_and_their_runs_count_once() {
        let [a, b] = [("t", "p", "true"), ("t", "q", "TIMEOUT")];
        let rows = together(&[
            file("timelimit='10s' name='r.A' block='A'", &[a]),
            file("timelimit='10s' name='r'", &[a, b]),
            file("timelimit='10s' name='r.B' block='B'", &[b]),
        ]);
        assert_eq!(rows, ["b t (p) K 1 solved 12 9.5", "b t (q) K 1 timeout 12 9.5"]);
    }

    #[test]
    fn run_sets_on_the_same_tasks_are_engines_of_their_own() {
        let files = ["name='fast' date='1'", "name='slow' date='1'", "name='slow' date='2'"]
            .map(|head| file(&format!("timelimit='10s' {head}"), &[("t", "", "true")]));
        let expected =
            ["fast", "slow 1", "slow 2"].map(|name| format!("b t K 1 {name} solved 12 9.5"));
        assert_eq!(together(&files), expected);
    }

    #[test]
    fn other_and_damaged_xml_is_refused() {
        let whole = file("", &[("a", "", "true")]);
        for (text, complaint) in [
            ("<benchmark tool='k'/>", ":1: <benchmark> starts no result file"),
            (whole.trim_end().trim_end_matches("</result>"), "ends before </result>"),
            (&whole.replace("9.5s", "soon"), ":5: `soon` is not a number"),
            (&whole.replace("'a'", "'&own;'"), ":5: the XML is damaged"),
            (&format!("<result>{}", "<a>".repeat(1000)), "out of place"),
        ] {
            let error = refusal(text, |_| {});
            assert!(error.contains(complaint), "{error}");
        }
    }
}
