//! The textbook's lessons that the starter set is chosen to show, and so the engines that run on it.
//!
//! These are claims. A report repeats one only if its rows bear it out.

use std::collections::BTreeSet;

use Contest::{Beats, Linear};

/// CDCL as the textbook has it. With inprocessing, it would be unclear what a gain is due to.
const VSIDS: &str = "cdcl:branch=vsids,inprocess=off,label=cdcl-vsids";
const RANDOM: &str = "cdcl:branch=random,inprocess=off,label=cdcl-random";

/// What the runs on a family must show. Engines are given by their specs.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub enum Contest {
    /// The first engine is much the faster.
    Beats(&'static str, &'static str),
    /// The engine's work grows no faster than the instances.
    Linear(&'static str),
}

/// Each lesson in words, the family that shows it, and how.
#[doc(hidden)]
pub const LESSONS: &[(&str, &str, Contest)] = &[
    ("Truth tables blow up", "random-small", Beats("dpll", "truth-table")),
    ("Resolution blows up", "random-small", Beats("dpll", "resolution")),
    ("Clause learning beats DPLL on circuits", "miter", Beats(VSIDS, "dpll")),
    ("VSIDS beats random decisions", "miter", Beats(VSIDS, RANDOM)),
    ("Inprocessing pays", "miter", Beats("cdcl", VSIDS)),
    ("Look-ahead refutes random formulas", "random-unsat", Beats("lookahead", "cdcl")),
    ("Local search satisfies random formulas", "random-sat", Beats("local-search", "cdcl")),
    ("Counting beats clause learning", "pigeonhole", Beats("cardinality", VSIDS)),
    ("Gaussian elimination beats clause learning", "parity", Beats("parity", VSIDS)),
    ("Horn formulas take linear time", "horn", Linear("horn")),
    ("2-SAT takes linear time", "two-sat", Linear("two-sat")),
];

/// The engines that run on the starter set unless the user chooses.
#[doc(hidden)]
pub fn starter_engines() -> Vec<String> {
    let specs = LESSONS.iter().flat_map(|&(_, _, contest)| match contest {
        Beats(winner, loser) => vec![winner, loser],
        Linear(engine) => vec![engine],
    });
    let specs: BTreeSet<&str> = specs.collect();
    specs.into_iter().map(String::from).collect()
}
