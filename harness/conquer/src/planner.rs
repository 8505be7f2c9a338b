//! Which cube comes next. Cubes are split only when they are reached, and only until they seem small
//! enough, going by what their neighbours in the tree have cost.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail};
use satderby_bench::CubeRun;
use satderby_bench::worker::{Cube, PROOF_BYTES};
use satderby_check::{Evidence, Status};
use satderby_core::{Cnf, Lit, Rng};
use satderby_cubes::Splitter;
use satderby_results::{Row, Timing};

use crate::Wrong;
use crate::folder::{MODEL, Terms, cube_named, hash_of, name_of, proof_file};
use crate::formulas::Formulas;
use crate::sample::{Estimate, Sample};
use crate::tree::{Kind, NodeId, ROOT, Tree};

/// The first limit for a cube: long beside the start of a run, and short enough to keep a thousand
/// workers busy on twenty minutes of work.
const LIMIT_S: f64 = 0.25;
/// An outside solver does not split by itself, and needs time to learn.
const OUTSIDE_LIMIT_S: f64 = 5.0;
/// Each run loads the formula, which takes about a fiftieth of this for each literal.
const LIMIT_S_PER_LITERAL: f64 = 1e-5;
/// The limit is at least one part in so many of the work done, so that the rows grow only with the
/// logarithm of the work.
const LIMITS_IN_WORK: f64 = 5000.0;
/// Each overrun of a draw raises its limit so much, so that it ends even if splitting does not help.
const LIMIT_GROWTH: f64 = 1.1;
/// For a cube that cannot be split: ten years.
const NO_LIMIT_S: f64 = 3e8;
/// A leaf is split while it seems to need over one part in so many of the limit. Costs stray far from
/// the guess, and an overrun wastes the whole limit.
const AIMS_IN_LIMIT: f64 = 4.0;
/// A cube that has overrun is taken to need so many times as long.
const OVERRUN_FACTOR: f64 = 2.0;
/// Before any run, the work is taken to be so many cubes, which is enough to start several cores.
const FIRST_CUBES: f64 = 16.0;
/// A run costs about this much outside its clock.
const OVERHEAD_S: f64 = 0.001;
/// If so many runs in a row lack memory, splitting does not help.
const MAX_MEMOUTS: u32 = 20;

/// The counters that make a row a part of the sample.
const DRAW: &str = "draw";
const WEIGHT: &str = "weight";

/// How far a conquest has come.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    /// The cubes that are refuted.
    pub refuted: usize,
    /// The runs that reached a limit.
    pub overruns: usize,
    /// The seconds of all runs.
    pub spent_s: f64,
    /// Those of the runs to come if no cube has a model, once enough have been drawn to tell.
    pub left_s: Option<Estimate>,
}

/// A way down the tree, which ends at a cube that is decided.
#[derive(Clone, Copy)]
struct Descent {
    node: NodeId,
    /// If it is a random draw from the root: its number, and one over its chance to come this far.
    drawn: Option<(u64, f64)>,
    overruns: i32,
}

pub(crate) struct Planner {
    pub(crate) tree: Tree,
    /// For each row that refutes a cube, the clause that says so.
    pub(crate) refutations: Cnf,
    pub(crate) folder: PathBuf,
    pub(crate) terms: Terms,
    pub(crate) formula_hash: String,
    splitter: Splitter,
    variables: usize,
    sample: Sample,
    next_draw: u64,
    /// The limit for a cube, but for its growth.
    least_limit_s: f64,
    /// The work that the limit goes by, and how many processes do as much as this one.
    work_s: f64,
    peers: f64,
    seed: u64,
    rng: Rng,
    running: Vec<Descent>,
    /// Those whose cube has overrun.
    interrupted: Vec<Descent>,
    refuted_s: f64,
    overruns: usize,
    memouts: u32,
}

fn seconds(row: &Row) -> f64 {
    row.wall_s + row.check_s + OVERHEAD_S
}

impl Planner {
    /// Goes on from `rows`, of which it passes over any that it cannot use.
    pub(crate) fn new(folder: &Path, terms: Terms, formulas: &Formulas, rows: &[Row]) -> Self {
        let cnf = &formulas.simplified;
        let mut planner = Self {
            tree: Tree::new(formulas.guide.clone()),
            refutations: Cnf::new(0),
            folder: folder.to_owned(),
            terms,
            formula_hash: formulas.hash.clone(),
            splitter: Splitter::new(cnf),
            variables: cnf.variables(),
            sample: Sample::default(),
            next_draw: 0,
            least_limit_s: LIMIT_S.max(LIMIT_S_PER_LITERAL * cnf.literal_count() as f64),
            work_s: 0.0,
            peers: 1.0,
            seed: 0,
            rng: Rng::new(0),
            running: Vec::new(),
            interrupted: Vec::new(),
            refuted_s: 0.0,
            overruns: 0,
            memouts: 0,
        };
        for row in rows {
            planner.book(row);
        }
        planner.next_draw = planner.sample.unused_number();
        planner
    }

    /// For the runs to come, which `peers` processes make.
    pub(crate) fn configure(&mut self, seed: u64, is_outside: bool, peers: usize) {
        (self.seed, self.peers) = (seed, peers as f64);
        self.rng = Rng::new(seed.wrapping_add(self.next_draw.rotate_left(32)));
        if is_outside {
            self.least_limit_s = self.least_limit_s.max(OUTSIDE_LIMIT_S);
        }
    }

    pub(crate) fn node_named(&mut self, name: &str) -> Option<NodeId> {
        let cube = cube_named(name, self.variables)?;
        self.tree.reach(&cube, |start, lit| self.splitter.share(start, lit))
    }

    /// Why `row` does not refute its cube on the terms of this conquest, although it says so.
    fn flaw(&self, row: &Row) -> Option<&'static str> {
        let file = || std::fs::metadata(proof_file(&self.folder, &row.instance_hash));
        let has_proof = || file().is_ok_and(|it| row.counter(PROOF_BYTES) == Some(it.len() as f64));
        if !row.is_solved() || (self.terms.verify && row.evidence != Evidence::Proof) {
            Some("its proof is not verified")
        } else if self.terms.proof.is_some() && !has_proof() {
            Some("it has left no proof")
        } else {
            None
        }
    }

    fn book(&mut self, row: &Row) {
        let Some(cube) = cube_named(&row.instance, self.variables) else { return };
        let is_ours = *row.instance_hash == hash_of(&self.formula_hash, &cube);
        let Some(id) = self.node_named(&row.instance).filter(|_| is_ours || row.is_unreadable())
        else {
            return;
        };
        let drawn = row.counter(DRAW).map(|number| number as u64).zip(row.counter(WEIGHT));
        self.sample.add(seconds(row), drawn);
        self.work_s += self.peers * seconds(row);
        self.tree[id].attempts += 1;
        if matches!(row.status, Status::Timeout | Status::Memout) {
            self.tree[id].overrun_s = Some(seconds(row));
            self.overruns += 1;
        } else if row.status == Status::Unsat && self.flaw(row).is_none() {
            self.tree.refute(id, seconds(row), row.timing == Some(Timing::Process));
            self.refutations.push(cube.iter().map(|&lit| !lit));
            self.refuted_s += seconds(row);
        }
    }

    /// Takes the row of a run that this planner has asked for. The error is for one that is neither
    /// decided nor worth splitting.
    pub(crate) fn take(&mut self, row: &Row) -> Result<()> {
        let id = self.node_named(&row.instance);
        let descent = self.running.extract_if(.., |descent| Some(descent.node) == id).next();
        if let Some(descent) = descent {
            self.tree.set_taken(descent.node, false);
        }
        self.book(row);
        self.memouts = if row.status == Status::Memout { self.memouts + 1 } else { 0 };
        let (said, remark) = (row.said(), row.remark());
        let what = format!("{} on {} says {said}", row.engine, row.instance);
        match row.status {
            _ if row.verdict.is_alarming() => {
                bail!(Wrong(format!("{what}, which is wrong: {remark}")))
            }
            _ if self.memouts >= MAX_MEMOUTS => {
                bail!("splitting does not save memory; raise --memory")
            }
            Status::Timeout | Status::Memout => {
                let again = |it: Descent| Descent { overruns: it.overruns + 1, ..it };
                self.interrupted.extend(descent.map(again));
            }
            Status::Unsat => {
                if let Some(flaw) = self.flaw(row) {
                    bail!("{what}, but {flaw} ({remark}); choose another engine with -e")
                }
            }
            Status::Sat if row.evidence == Evidence::Model => {}
            _ => bail!("{what}: {remark}"),
        }
        Ok(())
    }

    pub(crate) fn is_running(&self) -> bool {
        !self.running.is_empty()
    }

    /// Forgets the runs that were dropped.
    pub(crate) fn drop_running(&mut self) {
        for descent in self.running.drain(..) {
            self.tree.set_taken(descent.node, false);
        }
    }

    pub(crate) fn draws(&self) -> usize {
        self.sample.draws()
    }

    pub(crate) fn progress(&self) -> Progress {
        let totals = self.tree[ROOT].totals;
        // The easy parts are closed first, so the rest takes at least as long for its share.
        let least =
            if totals.closed > 0.0 { self.refuted_s * totals.open / totals.closed } else { 0.0 };
        Progress {
            refuted: totals.cubes,
            overruns: self.overruns,
            spent_s: self.sample.spent,
            left_s: self.sample.left(least).filter(|_| totals.open > 0.0),
        }
    }

    pub(crate) fn limit_s(&self) -> f64 {
        self.terms.cube_timeout_s.unwrap_or(self.least_limit_s.max(self.work_s / LIMITS_IN_WORK))
    }

    fn aim_s(&self) -> f64 {
        self.limit_s() / AIMS_IN_LIMIT
    }

    /// The seconds that the open part of a node seems to need. On the way down to it, the cubes beside
    /// the way count as evidence, and all from further up as one more.
    pub(crate) fn cost_s(&self, id: NodeId) -> f64 {
        let mut log_rate = (FIRST_CUBES * self.aim_s()).ln();
        let blend = |log_rate: f64, id: NodeId| {
            let totals = self.tree[id].totals;
            (log_rate + totals.log_rates) / (1 + totals.cubes) as f64
        };
        for step in self.tree.path(id) {
            log_rate = self.tree.sibling(step).map_or(log_rate, |other| blend(log_rate, other));
            if let Some(seconds) = self.tree[step].overrun_s {
                log_rate = log_rate.max((OVERRUN_FACTOR * seconds / self.tree[step].share).ln());
            }
        }
        blend(log_rate, id).exp() * self.tree[id].totals.open
    }

    /// The children of a node, which is split for that if it can be.
    pub(crate) fn divide(&mut self, id: NodeId) -> Option<[NodeId; 2]> {
        if self.tree[id].kind != Kind::Leaf {
            return self.tree.children(id);
        }
        let cube = self.tree.cube(id);
        let is_known = |lit: &Lit| lit.var().index() < self.variables;
        let lit =
            self.tree.guided_split(id).filter(is_known).or_else(|| self.splitter.split(&cube))?;
        Some(self.tree.split(id, lit, self.splitter.share(&cube, lit)))
    }

    /// Goes on from a cube that has overrun, if there is one.
    pub(crate) fn follow_up(&mut self) -> Option<CubeRun> {
        let is_free = |descent: &Descent| self.tree[descent.node].totals.free > 0.0;
        let descent = std::iter::from_fn(|| self.interrupted.pop()).find(is_free)?;
        Some(self.descend(descent))
    }

    /// A cube from all that are free, with a chance that is its share.
    pub(crate) fn draw(&mut self) -> Option<CubeRun> {
        let descent = Descent { node: ROOT, drawn: Some((self.next_draw, 1.0)), overruns: 0 };
        (self.tree[ROOT].totals.free > 0.0).then(|| {
            self.next_draw = self.next_draw.saturating_add(1);
            self.descend(descent)
        })
    }

    /// The first free cube in `node`. That order leaves large parts whole, to be given away.
    pub(crate) fn first_in(&mut self, node: NodeId) -> Option<CubeRun> {
        let descent = Descent { node, drawn: None, overruns: 0 };
        (self.tree[node].totals.free > 0.0).then(|| self.descend(descent))
    }

    fn descend(&mut self, mut descent: Descent) -> CubeRun {
        let mut limit_s = self.limit_s() * LIMIT_GROWTH.powi(descent.overruns);
        loop {
            let id = descent.node;
            self.tree[id].is_visited = true;
            if self.tree[id].kind == Kind::Leaf
                && self.tree[id].overrun_s.is_none()
                && self.tree.guided_split(id).is_none()
                && self.cost_s(id) <= self.aim_s()
            {
                break;
            }
            let Some(children) = self.divide(id) else {
                limit_s = NO_LIMIT_S;
                break;
            };
            let free = children.map(|child| self.tree[child].totals.free);
            let mut side = usize::from(free[0] == 0.0);
            if let Some((_, weight)) = &mut descent.drawn {
                let all = free[0] + free[1];
                side = usize::from(free[1] > 0.0 && self.rng.fraction() * all >= free[0]);
                *weight *= all / free[side];
            }
            descent.node = children[side];
        }
        self.tree.set_taken(descent.node, true);
        self.running.push(descent);
        self.run_of(descent, limit_s.min(NO_LIMIT_S))
    }

    fn run_of(&self, descent: Descent, limit_s: f64) -> CubeRun {
        let cube = self.tree.cube(descent.node);
        let hash = hash_of(&self.formula_hash, &cube);
        let proof = self.terms.proof.as_ref().map(|_| proof_file(&self.folder, &hash));
        let counters = |(number, weight)| [(DRAW.into(), number as f64), (WEIGHT.into(), weight)];
        CubeRun {
            cube: Cube::new(&cube, &self.folder.join(MODEL), proof.as_deref()),
            name: name_of(&cube).into(),
            hash: hash.into(),
            // No two rows may have the same instance, engine and seed.
            seed: self.seed.wrapping_add(self.tree[descent.node].attempts),
            timeout: Duration::from_secs_f64(limit_s),
            counters: descent.drawn.into_iter().flat_map(counters).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use satderby_instances::Recipe;

    use super::*;

    fn planner(rows: &[Row]) -> Planner {
        let cnf = Recipe::parse("random:vars=600").unwrap()[0].make(1).0;
        let formulas = Formulas { simplified: cnf.into(), hash: "x".into(), guide: Cnf::new(0) };
        Planner::new(Path::new("none"), Terms::default(), &formulas, rows)
    }

    /// The row of `run` if the whole takes 100 s, and a positive literal keeps 70% of the work.
    fn row_of(run: CubeRun) -> Row {
        let part = |lit: &Lit| if lit.is_positive() { 0.7 } else { 0.3 };
        let cost = 100.0 * cube_named(&run.name, 600).unwrap().iter().map(part).product::<f64>();
        let limit = run.timeout.as_secs_f64();
        let status = if cost > limit { Status::Timeout } else { Status::Unsat };
        let mut row = Row::new(run.name, "".into(), "it".into(), run.seed, status);
        (row.wall_s, row.instance_hash) = (cost.min(limit), run.hash);
        row.counters = run.counters.into();
        row
    }

    /// Plays runs until so many seconds are spent or none is left.
    fn play(planner: &mut Planner, rows: &mut Vec<Row>, seconds: f64) {
        while planner.sample.spent < seconds
            && let Some(run) = planner.follow_up().or_else(|| planner.draw())
        {
            rows.push(row_of(run));
            planner.take(&rows[rows.len() - 1]).unwrap();
        }
    }

    #[test]
    fn wrong_shares_cost_few_overruns_and_leave_the_estimate_fair_also_after_resuming() {
        let (mut first, mut rows) = (planner(&[]), Vec::new());
        play(&mut first, &mut rows, 15.0);
        let mut second = planner(&rows);
        let early = second.progress();
        assert_eq!((early.refuted, early.spent_s), (first.progress().refuted, first.sample.spent));
        play(&mut second, &mut rows, f64::INFINITY);
        let (end, left) = (second.progress(), early.left_s.unwrap().expected);
        assert_eq!(second.tree[ROOT].totals.open, 0.0);
        assert!(end.spent_s < 125.0, "{end:?}");
        assert!((0.5..2.0).contains(&(left / (end.spent_s - early.spent_s))), "{early:?}");
    }

    #[test]
    fn a_row_counts_only_for_this_formula_and_with_the_evidence_asked_for() {
        let refuted = |change: fn(&mut Row, &mut Terms)| {
            let mut planner = planner(&[]);
            let mut row = row_of(planner.draw().unwrap());
            row.status = Status::Unsat;
            change(&mut row, &mut planner.terms);
            planner.book(&row);
            planner.refutations.len()
        };
        assert_eq!(refuted(|_, _| {}), 1);
        assert_eq!(refuted(|row, _| row.instance_hash = "x123".into()), 0);
        assert_eq!(refuted(|_, terms| terms.verify = true), 0);
        assert_eq!(refuted(|row, _| row.verdict = satderby_check::Verdict::Wrong), 0);
    }
}
