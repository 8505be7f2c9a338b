//! Random result sets, and the many ways of storing one.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use satderby_core::Rng;
use satderby_results::{Experiment, Manifest};

pub const LIMIT: f64 = 8.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum End {
    Solved(f64),
    SolvedInUnknownTime,
    Timeout,
    /// The opposite of the true answer, which some other run certifies.
    Wrong,
}

#[derive(Clone, Copy, Debug)]
pub struct Run {
    pub instance: usize,
    pub engine: usize,
    pub seed: u64,
    pub end: End,
}

#[derive(Clone, Debug)]
pub struct World {
    pub instances: usize,
    pub engines: usize,
    pub seeds: u64,
    pub runs: Vec<Run>,
}

/// Two of the folders have the same name.
pub fn folder(instance: usize) -> &'static str {
    ["a/easy", "b/easy", "hard"][instance % 3]
}

impl World {
    /// Every run is made, and none is wrong. Times are few and exact, so that there are ties.
    pub fn complete(rng: &mut Rng) -> Self {
        let (instances, engines, seeds) =
            (1 + rng.below(9), 1 + rng.below(4), 1 + rng.below(3) as u64);
        let mut runs = Vec::new();
        for (instance, engine) in (0..instances).flat_map(|i| (0..engines).map(move |e| (i, e))) {
            for seed in 0..seeds {
                let time = (1 + rng.below(16)) as f64 / 2.0;
                let end = if rng.chance(0.2) { End::Timeout } else { End::Solved(time) };
                runs.push(Run { instance, engine, seed, end });
            }
        }
        Self { instances, engines, seeds, runs }
    }

    /// With runs that are missing, wrong or without a time.
    pub fn ragged(rng: &mut Rng) -> Self {
        let mut world = Self::complete(rng);
        let share = rng.pick(&[0.0, 0.05, 0.3]);
        world.runs.retain(|_| !rng.chance(share));
        for run in &mut world.runs {
            run.end = if rng.chance(share / 4.0) { End::SolvedInUnknownTime } else { run.end };
        }
        if rng.coin() {
            world.falsify(rng, &world.clone());
        }
        world
    }

    /// Makes one run wrong, if another run of `witnesses` can show that.
    pub fn falsify(&mut self, rng: &mut Rng, witnesses: &Self) -> bool {
        let is_witness = |run: &Run, other: &Run| {
            other.instance == run.instance
                && (other.engine, other.seed) != (run.engine, run.seed)
                && other.end != End::Timeout
        };
        let convictable: Vec<usize> = (0..self.runs.len())
            .filter(|&at| witnesses.runs.iter().any(|other| is_witness(&self.runs[at], other)))
            .collect();
        if !convictable.is_empty() {
            self.runs[rng.pick(&convictable)].end = End::Wrong;
        }
        !convictable.is_empty()
    }

    fn name(instance: usize, spelling: usize) -> String {
        let (start, end) = [("", ""), ("./", ""), ("x/../", ".xz"), ("/home/me/", ".gz")][spelling];
        format!("{start}{}/i{instance}.cnf{end}", folder(instance))
    }

    /// Writes `runs` as a folder. With `has_plan`, its manifest plans all runs of the world.
    pub fn store(
        &self,
        runs: &[Run],
        path: &Path,
        spelling: usize,
        has_hashes: bool,
        has_plan: bool,
    ) {
        let mut table =
            "instance,family,engine,seed,status,evidence,wall_s,instance_hash,variables,clauses\n"
                .to_owned();
        for &Run { instance, engine, seed, end } in runs {
            let [answer, opposite, evidence] =
                [["sat", "unsat", "model"], ["unsat", "sat", "proof"]][instance % 2];
            let cells = match end {
                End::Solved(time) => format!("{answer},{evidence},{time}"),
                End::SolvedInUnknownTime => format!("{answer},{evidence},"),
                End::Timeout => format!("timeout,,{LIMIT}"),
                End::Wrong => format!("{opposite},,0.001"),
            };
            let (name, family) =
                (Self::name(instance, spelling), folder(instance).rsplit('/').next().unwrap());
            let hash = if has_hashes { format!("x{instance}") } else { String::new() };
            writeln!(table, "{name},{family},e{engine},{seed},{cells},{hash},{},9", 10 + instance)
                .unwrap();
        }
        let mut manifest = Manifest::new(Experiment::default());
        manifest.experiment.timeout_s = LIMIT;
        if has_plan {
            manifest.instances =
                (0..self.instances).map(|instance| Self::name(instance, spelling)).collect();
            manifest.experiment.engines =
                (0..self.engines).map(|engine| format!("e{engine}")).collect();
            manifest.experiment.seeds = (0..self.seeds).collect();
        }
        std::fs::create_dir_all(path).unwrap();
        std::fs::write(path.join("runs.csv"), table).unwrap();
        std::fs::write(path.join("manifest.json"), serde_json::to_vec(&manifest).unwrap()).unwrap();
    }

    pub fn store_whole(&self, path: &Path, has_plan: bool) -> Vec<PathBuf> {
        self.store(&self.runs, path, 0, true, has_plan);
        vec![path.to_owned()]
    }

    /// Deals the runs in a random order to folders that each spell the names in their own way.
    pub fn store_scattered(&self, root: &Path, rng: &mut Rng) -> Vec<PathBuf> {
        let mut runs = self.runs.clone();
        rng.shuffle(&mut runs);
        // Without a hash, nothing shows that a full path and a relative one are the same file.
        let has_full_paths = rng.coin();
        let size = 1 + rng.below(runs.len().max(1));
        let parts = runs.chunks(size.max(runs.len() / 5)).chain([&[][..]]);
        let store = |(number, part): (usize, &[Run])| {
            let path = root.join(number.to_string());
            let spelling = rng.below(if has_full_paths { 4 } else { 3 });
            self.store(part, &path, spelling, has_full_paths || rng.coin(), false);
            path
        };
        parts.enumerate().map(store).collect()
    }
}
