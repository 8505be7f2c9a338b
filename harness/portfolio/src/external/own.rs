//! One of our engines as a whole process, so that it is measured just as an outside solver is.
//!
//! The process is `satderby solve` on the file that an outside solver would get. A variable in its
//! environment has it print one more line, a *record*, with what its usual output lacks.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use satderby_check::{Evidence, Status};
use satderby_core::{Problem, distinct};
use satderby_formats::printable;
use satderby_formats::proof::ProofKind;

use super::{PROOF, Run, SCRATCH, STREAMS};
use crate::learned::MODEL;
use crate::workload::Workload;
use crate::{Finish, ProofFile, ProofSettings, RaceResult, Settings, Spec, race};

/// Holds the memory limit in bytes, and then [`WITH_PROOF`] if one is wanted. As flags, the one would
/// start a watchdog and the other a check, both on the clock.
const VARIABLE: &str = "SATDERBY_RECORD";
const WITH_PROOF: &str = ",proof";
/// Starts the record, whose fields are separated by tabs.
const MARK: &str = "c satderby record\t";

/// The side of `satderby solve`.
#[derive(Clone, Copy, Debug)]
pub struct Recorder {
    memory: Option<u64>,
    wants_proof: bool,
}

impl Recorder {
    /// If this process is being measured.
    pub fn from_environment() -> Option<Self> {
        let text = std::env::var(VARIABLE).ok()?;
        let memory = text.trim_end_matches(WITH_PROOF);
        Some(Self { memory: memory.parse().ok(), wants_proof: memory != text })
    }

    /// Takes over what the command line does not say.
    pub fn adjust(self, settings: &mut Settings) {
        settings.memory = self.memory;
        if self.wants_proof {
            settings.proof = Some(ProofSettings::for_checking(std::env::temp_dir()));
        }
    }

    /// Writes the record, and leaves any proof in the temporary folder.
    pub fn write(self, result: &RaceResult, out: &mut dyn Write) -> io::Result<()> {
        let (finish, stats) = (&result.finishes[result.most_telling()], result.stats());
        let proof = finish.proof.as_ref();
        if let Some(proof) = proof {
            io::copy(&mut proof.open()?, &mut File::create(std::env::temp_dir().join(PROOF))?)?;
        }
        write!(out, "{MARK}{}\t{}", finish.status.word(), finish.evidence.word())?;
        write!(out, "\t{}\t{}\t", printable(&finish.engine), printable(&finish.detail))?;
        for number in [
            stats.ticks,
            stats.decisions,
            stats.propagations,
            stats.conflicts,
            finish.check_time.as_nanos() as u64,
            proof.and_then(ProofFile::lemmas).unwrap_or(0),
            u64::from(proof.is_some_and(|proof| proof.kind == Some(ProofKind::Dsr))),
        ] {
            write!(out, "{number} ")?;
        }
        for (name, value) in result.finishes.iter().flat_map(|finish| &finish.counters) {
            write!(out, "\t{name}={}", *value as u64)?;
        }
        writeln!(out)
    }
}

/// The finish that a record stands for. `proof` is the file that the process has left.
fn read_record(record: &str, proof: Option<File>) -> Option<Finish> {
    let fields: Vec<&str> = record.split('\t').collect();
    let [status, evidence, engine, detail, numbers, counters @ ..] = &fields[..] else {
        return None;
    };
    let numbers: Vec<u64> = numbers.split(' ').map_while(|number| number.parse().ok()).collect();
    let [ticks, decisions, propagations, conflicts, check_ns, lemmas, is_dsr] = numbers[..] else {
        return None;
    };
    let mut finish = Finish::new(engine, Status::from_word(status)?, *detail);
    let stats = &mut finish.stats;
    (stats.ticks, stats.decisions, stats.propagations, stats.conflicts) =
        (ticks, decisions, propagations, conflicts);
    finish.evidence = Evidence::from_word(evidence)?;
    finish.check_time = Duration::from_nanos(check_ns);
    let kind = Some(if is_dsr == 1 { ProofKind::Dsr } else { ProofKind::Drat });
    finish.proof = proof.map(|file| ProofFile { file, lemmas: Some(lemmas), kind });
    for counter in counters {
        let (name, value) = counter.rsplit_once('=')?;
        finish.counters.push((name.to_owned(), value.parse().ok()?));
    }
    Some(finish)
}

/// The path that a user would type for `program`, unless the file there has been replaced.
fn usual_path(program: &Path) -> PathBuf {
    let identity = |path: &Path| path.metadata().ok().map(|file| (file.dev(), file.ino()));
    let path = fs::read_link(program).ok().filter(|path| identity(path) == identity(program));
    path.unwrap_or_else(|| program.to_owned())
}

/// What makes `satderby solve` run `spec`, from any directory.
fn arguments_for(spec: &Spec) -> Vec<String> {
    // A comma in a folder above would end the option.
    let label = match spec.model().filter(|model| !model.1.to_string_lossy().contains(',')) {
        Some((name, file, _)) => spec.label().replacen(
            &format!("{MODEL}={name}"),
            &format!("{MODEL}={}", file.display()),
            1,
        ),
        None => spec.label().to_owned(),
    };
    let defined = spec.solvers().filter(|solver| !solver.is_well_known());
    let definitions = distinct(defined.map(|solver| format!("--solver={}", solver.definition())));
    [vec!["-e".to_owned(), label], definitions].concat()
}

/// Like [`race`] on `spec` alone, which is one of ours, but in a process of `satderby` of its own.
pub fn race_as_process(
    satderby: &Path,
    problem: &Problem,
    spec: &Spec,
    settings: &Settings,
) -> RaceResult {
    // It would decline, which takes no process.
    if !spec.suits(problem.logic()) || problem.unread().is_some() {
        return race(problem, std::slice::from_ref(spec), settings);
    }
    let workload = Workload::new(problem, settings);
    let takes_it_whole = match spec.engine() {
        Some(engine) => engine.logics.contains(&problem.logic()),
        None => settings.proof.is_none(),
    };
    let given = if takes_it_whole { problem } else { workload.dense.encoded().unwrap_or(problem) };
    let finish = Run::in_folder(spec, given, &workload, "satderby", |run| run.of_engine(satderby));
    RaceResult::of(vec![finish])
}

impl Run<'_> {
    fn solve_command(&self, satderby: &Path) -> io::Result<Command> {
        let settings = &self.workload.settings;
        let mut command = Command::new(usual_path(satderby));
        command.args(["solve", "--threads", "1"]).args(arguments_for(self.spec));
        let seed = Some(settings.seed).filter(|&seed| seed != 0);
        for (flag, value) in [("--seed", seed), ("--ticks", settings.ticks)] {
            command.args(value.iter().flat_map(|value| [flag.to_owned(), value.to_string()]));
        }
        let memory = settings.memory.map_or(String::new(), |bytes| bytes.to_string());
        let proof = if settings.proof.is_some() { WITH_PROOF } else { "" };
        command.arg(self.write_input()?).env(VARIABLE, memory + proof);
        Ok(command)
    }

    fn of_engine(&self, satderby: &Path) -> io::Result<Finish> {
        let cancel = &self.workload.settings.interrupt;
        let ending = self.execute(self.solve_command(satderby)?, Stdio::null(), cancel)?;
        let output = fs::read(self.path(STREAMS[0]))?;
        let proof = File::open(self.path(SCRATCH).join(PROOF)).ok();
        let recorded = (String::from_utf8_lossy(&output).split_inclusive('\n'))
            .find_map(|line| line.strip_prefix(MARK)?.strip_suffix('\n'))
            .and_then(|record| read_record(record, proof));
        let is_uncounted = recorded.is_none();
        let finish = match (ending.limit, recorded) {
            (Some((status, detail)), recorded) => {
                let work = recorded.map(|finish| (finish.stats, finish.counters));
                let (stats, counters) = work.unwrap_or_default();
                Finish { stats, counters, ..self.ended(status, detail) }
            }
            (None, None) => self.unless_exhausted(self.no_answer(ending.exit.status)),
            // The model that it has printed is held against the instance as it was read here.
            (None, Some(finish))
                if finish.evidence == Evidence::Model && self.problem.cnf().is_ok() =>
            {
                let Finish { engine, stats, counters, .. } = finish;
                Finish { engine, stats, counters, ..self.interpret(ending.exit.status)? }
            }
            (None, Some(finish)) => finish,
        };
        Ok(ending.measured(Finish { is_outside: is_uncounted, ..finish }))
    }
}

impl RaceResult {
    /// The position of the finish that stands for the whole race: a fault comes before an answer, and
    /// an answer before a limit.
    #[doc(hidden)]
    pub fn most_telling(&self) -> usize {
        let verdicts = self.verdicts(None);
        let rank = |&index: &usize| match self.finishes[index].status {
            _ if verdicts[index].0.is_alarming() => 0,
            Status::Crash | Status::Error => 1,
            Status::Sat | Status::Unsat => 2,
            Status::Timeout => 3,
            Status::Memout => 4,
            Status::Unknown => 5,
            _ => 6,
        };
        (0..verdicts.len()).min_by_key(rank).expect("a spec has an entrant")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_record_has_the_telling_finish_and_the_work_of_all() {
        let finish = |engine, status, detail, ticks| {
            let mut finish = Finish::new(engine, status, detail).with_counters(&[("flips", ticks)]);
            finish.stats.ticks = ticks;
            finish
        };
        let finishes =
            vec![finish("a", Status::Unknown, "", 3), finish("b", Status::Crash, "x\ty\n", 4)];
        let mut line = Vec::new();
        Recorder { memory: None, wants_proof: false }
            .write(&RaceResult::of(finishes), &mut line)
            .unwrap();
        let line = String::from_utf8(line).unwrap();
        let read = read_record(line.strip_prefix(MARK).unwrap().trim_end(), None).unwrap();
        assert_eq!((&*read.engine, read.status, read.stats.ticks), ("b", Status::Crash, 7));
        assert_eq!(read.detail, printable("x\ty\n"));
        assert_eq!(RaceResult::of(vec![read]).counters()["flips"], 7.0);
    }
}
