//! What the runs so far say of each commit against the one before it.

use std::collections::HashMap;

use satderby_check::Status;
use satderby_formats::Source;
use satderby_results::Row;

use crate::gate::Rules;
use crate::gate::pair::paired;
use crate::gate::tally::{Coverage, Purpose, Tally, Test};

/// A commit has nothing to compare if so many of its runs in a row crash or are wrong.
const BROKEN_RUNS: usize = 20;

/// Two neighbours among the commits that can be measured.
pub(super) struct Link {
    /// The positions of the earlier and the later.
    pub(super) ends: [usize; 2],
    /// The later against the earlier.
    pub(super) tally: Tally,
    /// Why it is a step up, and why one down.
    pub(super) worse: Vec<Test>,
    pub(super) better: Vec<Test>,
    /// Whether it needs more runs.
    pub(super) is_open: bool,
}

/// Cross-checked rows by commit.
pub(super) struct Chain<'a> {
    rows: Vec<Vec<&'a Row>>,
}

impl<'a> Chain<'a> {
    /// `engines` has the name of each commit in `rows`.
    pub(super) fn new(rows: &'a [Row], engines: &[String]) -> Self {
        let positions: HashMap<&str, usize> = engines.iter().map(String::as_str).zip(0..).collect();
        let mut chain = Self { rows: vec![Vec::new(); engines.len()] };
        for row in rows.iter().filter(|row| row.status != Status::Error) {
            if let Some(&commit) = positions.get(&*row.engine) {
                chain.rows[commit].push(row);
            }
        }
        chain
    }

    /// The runs of `commit` that crash or are wrong.
    pub(super) fn faults(&self, commit: usize) -> impl Iterator<Item = &'a Row> {
        self.rows[commit]
            .iter()
            .copied()
            .filter(|row| row.status == Status::Crash || row.verdict.is_alarming())
    }

    fn is_broken(&self, commit: usize, instances: usize) -> bool {
        let runs = self.rows[commit].len();
        runs >= BROKEN_RUNS.min(instances) && self.faults(commit).count() == runs
    }

    /// Between the commits that are `built`, or may yet be, and are not broken.
    pub(super) fn links(
        &self,
        rules: Rules,
        (sources, coverage): (&[Source], Coverage),
        built: impl Fn(usize) -> bool,
    ) -> Vec<Link> {
        let usable = (0..self.rows.len())
            .filter(|&commit| built(commit) && !self.is_broken(commit, sources.len()));
        let link = |&ends: &[usize; 2]| {
            let pairs = paired(ends.map(|end| self.rows[end].iter().copied()));
            let swapped: Vec<[&Row; 2]> = pairs.iter().map(|&[old, new]| [new, old]).collect();
            let [tally, back] = [pairs, swapped]
                .map(|pairs| Tally::new(rules, sources, &pairs, |_, _| Purpose::Round));
            let (worse, better) = (tally.slowdowns(), back.slowdowns());
            let has_doubts =
                !tally.doubts(coverage).is_empty() || !back.doubts(coverage).is_empty();
            // A step is drawn for every family, so each must have had its turn.
            let is_step =
                !(worse.is_empty() && better.is_empty()) && tally.gaps(coverage).is_empty();
            let is_open = has_doubts && !is_step && !(tally.is_futile() && back.is_futile());
            Link { ends, tally, worse, better, is_open }
        };
        Vec::from_iter(usable).array_windows().map(link).collect()
    }
}
