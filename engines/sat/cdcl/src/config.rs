//! The options, declared once.

use satderby_core::{Choice, Domain, OptionInfo, Options, choice};

choice! {
    pub(crate) enum Branch {
        Vsids = "vsids",
        Vmtf = "vmtf",
        Chb = "chb",
        Random = "random",
        Mixed = "mixed",
    }
}

choice! {
    pub(crate) enum Restart {
        Auto = "auto",
        None = "none",
        Luby = "luby",
        Geometric = "geometric",
        Glucose = "glucose",
    }
}

choice! {
    pub(crate) enum Phase {
        Saved = "saved",
        False = "false",
        True = "true",
        Random = "random",
    }
}

choice! {
    pub(crate) enum Reduce {
        None = "none",
        Activity = "activity",
        Lbd = "lbd",
    }
}

choice! {
    pub(crate) enum Modes {
        Alternate = "alternate",
        Stable = "stable",
        Focused = "focused",
    }
}

const fn switch(name: &'static str, help: &'static str) -> OptionInfo {
    OptionInfo::new(name, Domain::Switch, "on", help)
}

/// An effort: the ticks of search that earn a technique one tick.
const fn ratio(name: &'static str, default: &'static str, help: &'static str) -> OptionInfo {
    OptionInfo::new(name, Domain::Integer(1, 1000), default, help)
}

pub(crate) const OPTIONS: &[OptionInfo] = &[
    OptionInfo::new(
        "branch",
        Branch::DOMAIN,
        "vsids",
        "decision heuristic; mixed is vsids when stable, vmtf when focused",
    ),
    OptionInfo::new(
        "restart",
        Restart::DOMAIN,
        "auto",
        "restart policy; auto is a slow luby when stable, glucose when focused",
    ),
    OptionInfo::new(
        "phase",
        Phase::DOMAIN,
        "saved",
        "the value that a decision gives its variable",
    ),
    OptionInfo::new("reduce", Reduce::DOMAIN, "lbd", "how learned clauses are ranked for deletion"),
    OptionInfo::new(
        "random",
        Domain::Number(0.0, 1.0),
        "0",
        "share of decisions made on a random variable",
    ),
    OptionInfo::new(
        "mode",
        Modes::DOMAIN,
        "alternate",
        "stable search suits satisfiable instances, focused search the others",
    ),
    switch("minimize", "recursive minimisation of learned clauses"),
    switch("reuse", "keep the part of the trail that a restart would rebuild"),
    switch("target", "when stable, steer saved phases to the longest conflict-free trail"),
    switch("rephase", "when stable, reset saved phases now and then"),
    switch("walk", "take some of those resets from local search"),
    switch("inprocess", "simplify between searches; off overrides the next six"),
    switch("eliminate", "bounded variable elimination"),
    switch("subsume", "subsumption and self-subsuming resolution"),
    switch("equivalence", "substitution of equivalent literals"),
    switch("probe", "failed-literal probing"),
    switch("vivify", "shortening of learned clauses by propagation"),
    switch("bva", "bounded variable addition"),
    // Probing rarely pays, and variable addition runs once; the others earn a steady share.
    ratio("walk-ratio", "8", "ticks of search for each tick of local search"),
    ratio("probe-ratio", "30", "likewise for probing"),
    ratio("vivify-ratio", "5", "likewise for vivification"),
    ratio("bva-ratio", "2", "likewise for variable addition"),
    ratio("eliminate-ratio", "4", "likewise for elimination and subsumption"),
    OptionInfo::new(
        "pace",
        Domain::Integer(1, 1_000_000),
        "1",
        "divides the intervals between reductions, modes, rephasings and simplifications; high values exercise them on small instances",
    ),
];

/// The options by which the members of a team differ, in the order in which threads get them.
pub const TEAM_VARIANTS: &[&str] = &[
    "",
    "mode=stable",
    "branch=mixed",
    "branch=chb",
    "mode=stable,restart=luby,eliminate=off",
    "mode=focused",
];

#[derive(Clone, Copy)]
pub(crate) struct Config {
    pub(crate) branch: Branch,
    pub(crate) restart: Restart,
    pub(crate) phase: Phase,
    pub(crate) reduce: Reduce,
    pub(crate) random: f64,
    pub(crate) modes: Modes,
    pub(crate) minimize: bool,
    pub(crate) reuse: bool,
    pub(crate) target: bool,
    pub(crate) rephase: bool,
    pub(crate) walk: bool,
    pub(crate) eliminate: bool,
    pub(crate) subsume: bool,
    pub(crate) equivalence: bool,
    pub(crate) probe: bool,
    pub(crate) vivify: bool,
    pub(crate) bva: bool,
    pub(crate) walk_ratio: u64,
    pub(crate) probe_ratio: u64,
    pub(crate) vivify_ratio: u64,
    pub(crate) bva_ratio: u64,
    pub(crate) eliminate_ratio: u64,
    pub(crate) pace: u64,
}

impl Config {
    pub(crate) fn new(options: &Options) -> Self {
        let phase = options.choice("phase");
        let on_saved_phases = |name| phase == Phase::Saved && options.switch(name);
        let inprocessing = |name| options.switch("inprocess") && options.switch(name);
        Self {
            branch: options.choice("branch"),
            restart: options.choice("restart"),
            phase,
            reduce: options.choice("reduce"),
            random: options.number("random"),
            modes: options.choice("mode"),
            minimize: options.switch("minimize"),
            reuse: options.switch("reuse"),
            target: on_saved_phases("target"),
            rephase: on_saved_phases("rephase"),
            walk: options.switch("walk"),
            eliminate: inprocessing("eliminate"),
            subsume: inprocessing("subsume"),
            equivalence: inprocessing("equivalence"),
            probe: inprocessing("probe"),
            vivify: inprocessing("vivify"),
            bva: inprocessing("bva"),
            walk_ratio: options.integer("walk-ratio"),
            probe_ratio: options.integer("probe-ratio"),
            vivify_ratio: options.integer("vivify-ratio"),
            bva_ratio: options.integer("bva-ratio"),
            eliminate_ratio: options.integer("eliminate-ratio"),
            pace: options.integer("pace"),
        }
    }

    /// `interval`, a number of conflicts or ticks between two rounds of some technique, at this pace.
    pub(crate) fn paced(&self, interval: u64) -> u64 {
        (interval / self.pace).max(1)
    }
}
