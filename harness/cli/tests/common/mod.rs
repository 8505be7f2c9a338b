//! Running the program in a scratch folder, and reading what it leaves.
#![allow(dead_code, reason = "each test program uses a part of this")]

use std::collections::HashMap;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub const SAT: &str = "p cnf 3 2\n1 -2 0\n2 3 0\n";
pub const UNSAT: &str = "p cnf 2 4\n1 2 0\n-1 2 0\n1 -2 0\n-1 -2 0\n";

pub type Row = HashMap<String, String>;

pub struct Sandbox {
    folder: tempfile::TempDir,
    program: PathBuf,
    variables: Vec<(String, String)>,
}

#[derive(Debug)]
pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn prints(self, text: &str) -> Self {
        assert!(self.out.contains(text), "no {text:?} in:\n{}", self.out);
        self
    }

    #[track_caller]
    pub fn complains(self, text: &str) -> Self {
        assert!(self.err.contains(text), "no {text:?} in:\n{}", self.err);
        self
    }

    /// The literals on the `v` lines.
    pub fn model(&self) -> Vec<i32> {
        let words = self
            .out
            .lines()
            .filter_map(|line| line.strip_prefix("v "))
            .flat_map(str::split_whitespace);
        words.map(|word| word.parse().unwrap()).filter(|&number| number != 0).collect()
    }
}

pub fn finish(command: &mut Command) -> Ran {
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Ran {
        code: output.status.code().unwrap_or(-1),
        out: text(&output.stdout),
        err: text(&output.stderr),
    }
}

impl Sandbox {
    pub fn new() -> Self {
        Self::with_program(env!("CARGO_BIN_EXE_satderby").into())
    }

    pub fn with_program(program: PathBuf) -> Self {
        Self { folder: tempfile::tempdir().unwrap(), program, variables: Vec::new() }
    }

    pub fn variable(mut self, name: &str, value: &str) -> Self {
        self.variables.push((name.to_owned(), value.to_owned()));
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
        self
    }

    pub fn script(&self, name: &str, body: &str) -> &Self {
        // A file that this process has open for writing cannot be run by a thread that forks just
        // then, so another process makes the copy that is run.
        self.write("script.new", format!("#!/bin/sh\n{body}\n"))
            .shell(&format!("cp script.new {name}"))
            .exits(0);
        std::fs::set_permissions(self.path(name), std::fs::Permissions::from_mode(0o755)).unwrap();
        self
    }

    /// Writes small satisfiable instances, each different, as `iN.cnf` with N variables.
    pub fn instances(&self, folder: &str, sizes: std::ops::Range<usize>) -> &Self {
        for size in sizes {
            self.write(
                &format!("{folder}/i{size}.cnf"),
                format!("p cnf {size} 3\n1 2 0\n-1 3 0\n{size} -2 0\n"),
            );
        }
        self
    }

    /// Writes the runs of a grid of 30 engines on 25 families, with long names, as `runs.csv`.
    pub fn wide_results(&self, folder: &str) -> &Self {
        let mut table = "instance,family,engine,status,wall_s\n".to_owned();
        for (family, instance) in (0..25).flat_map(|family| (0..4).map(move |i| (family, i))) {
            for engine in 0..30 {
                let branch = ["vsids", "vmtf", "chb", "random", "mixed"][engine % 5];
                let restart = ["glucose", "geometric", "luby"][engine / 5 % 3];
                let spec = format!(
                    "cdcl:branch={branch},restart={restart},minimize={}",
                    ["on", "off"][engine / 15]
                );
                let noise = 1.0 + ((instance * 7 + family * 3 + engine * 5) % 11) as f64 / 20.0;
                let time = 1e-4
                    * 1.5f64.powi((family + instance) as i32)
                    * (1.0 + engine as f64 / 8.0)
                    * noise;
                let (status, time) = if time > 10.0 {
                    ("timeout", 10.0)
                } else {
                    (["sat", "unsat"][instance % 2], time)
                };
                table += &format!(
                    "family-{family}/i{instance}.cnf,family-{family},\"{spec}\",{status},{time:.6}\n"
                );
            }
        }
        self.write(&format!("{folder}/runs.csv"), table)
    }

    /// Cuts a table off after this many rows, as if its runs had been stopped.
    pub fn keep_rows(&self, table: &str, count: usize) -> &Self {
        self.write(
            table,
            self.read(table).split_inclusive('\n').take(count + 1).collect::<String>(),
        )
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The names in a folder, sorted.
    pub fn list(&self, name: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(name)).into_iter().flatten();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn tool(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.current_dir(self.folder.path()).stdin(Stdio::null()).envs(self.variables.clone());
        command.env("SATDERBY", &self.program).env("SATDERBY_CACHE", self.path("cache"));
        // Commits need an author, and the user's settings might sign them or run hooks.
        command.env("GIT_CONFIG_GLOBAL", "/dev/null").env("GIT_CONFIG_NOSYSTEM", "1");
        for role in ["GIT_AUTHOR", "GIT_COMMITTER"] {
            command
                .env(format!("{role}_NAME"), "test")
                .env(format!("{role}_EMAIL"), "test@localhost");
        }
        // No test may reach for the real site.
        command.env("SATDERBY_MIRROR", "not-an-address").env("NO_PROXY", "127.0.0.1");
        command
    }

    /// The program with the arguments of `line`, which is split like a shell would.
    pub fn command(&self, line: &str) -> Command {
        let mut command = self.tool(&self.program);
        command.args(shlex::split(line).unwrap());
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        finish(&mut self.command(line))
    }

    /// Runs a shell line, in which `$SATDERBY` is the program.
    pub fn shell(&self, line: &str) -> Ran {
        // Under `nohup` or in the background these are ignored, which a shell cannot undo.
        let heed_signals = || {
            for signal in [libc::SIGHUP, libc::SIGINT] {
                // SAFETY: this installs no handler.
                unsafe { libc::signal(signal, libc::SIG_DFL) };
            }
            Ok(())
        };
        let mut command = self.tool("sh");
        // SAFETY: `signal` is async-signal-safe, so it may be called between fork and exec.
        unsafe { command.pre_exec(heed_signals) };
        finish(command.args(["-c", line]))
    }

    pub fn rows(&self, table: &str) -> Vec<Row> {
        csv::Reader::from_path(self.path(table))
            .unwrap()
            .deserialize()
            .map(Result::unwrap)
            .collect()
    }

    /// The rows of a table, each as its cells in `columns` joined by spaces.
    pub fn cells(&self, table: &str, columns: &str) -> Vec<String> {
        let line = |row: &Row| {
            columns.split(' ').map(|column| &*row[column]).collect::<Vec<_>>().join(" ")
        };
        self.rows(table).iter().map(line).collect()
    }

    pub fn write_rows(&self, table: &str, rows: &[Row], delimiter: u8) {
        let mut columns: Vec<&String> = rows[0].keys().collect();
        columns.sort();
        let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
        writer.write_record(&columns).unwrap();
        rows.iter().for_each(|row| {
            writer.write_record(columns.iter().map(|&column| &row[column])).unwrap()
        });
        self.write(table, writer.into_inner().unwrap());
    }
}

/// Waits for something that is bound to happen; the limit only keeps a failure from hanging.
#[track_caller]
pub fn eventually(what: &str, mut has_happened: impl FnMut() -> bool) {
    let start = Instant::now();
    while !has_happened() {
        assert!(start.elapsed() < Duration::from_secs(120), "still waiting until {what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// Whether a process exists and is no zombie.
pub fn is_alive(pid: &str) -> bool {
    let state = finish(Command::new("ps").args(["-o", "stat=", "-p", pid.trim()])).out;
    !state.trim().is_empty() && !state.trim().starts_with('Z')
}

pub fn tar_gz(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive =
        tar::Builder::new(flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast()));
    for (name, content) in members {
        // Set by hand, as the builder refuses hostile names.
        let mut header = tar::Header::new_old();
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.set_size(content.len() as u64);
        header.set_cksum();
        archive.append(&header, *content).unwrap();
    }
    archive.into_inner().unwrap().finish().unwrap()
}

/// A path in the repository.
pub fn repository(path: &str) -> String {
    format!("{}/../../{path}", env!("CARGO_MANIFEST_DIR"))
}
