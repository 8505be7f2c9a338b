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
        "mixed",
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
    switch("shrink", "when minimising, replace the literals of a level by their common cause"),
    switch("strengthen", "shorten the reasons that a resolvent subsumes"),
    switch("eager", "remove the latest learned clauses if the next subsumes them"),
    switch("chrono", "go back one level in place of a far jump"),
    switch("tiers", "fit the glue limits of learned clauses to their use"),
    switch("reuse", "keep the part of the trail that a restart would rebuild"),
    switch("target", "when stable, steer saved phases to the longest conflict-free trail"),
    switch("rephase", "when stable, reset saved phases now and then"),
    switch("walk", "take some of those resets from local search"),
    switch("inprocess", "simplify between searches; off overrides the switches below"),
    switch("lucky", "first try the same value for all variables"),
    switch("eliminate", "bounded variable elimination"),
    switch("definitions", "let elimination find definitions with an embedded solver"),
    switch("subsume", "subsumption and self-subsuming resolution"),
    switch("equivalence", "substitution of equivalent literals"),
    switch("congruence", "merge gates that have the same inputs"),
    switch("fraig", "in a circuit, merge the gates that simulation cannot tell apart, after proof"),
    switch("sweep", "find units and equivalences around each variable with an embedded solver"),
    switch("backbone", "find units among the binary clauses"),
    switch("transitive", "remove binary clauses that others imply"),
    switch("probe", "failed-literal probing"),
    switch("vivify", "shortening of clauses by propagation"),
    switch("bva", "bounded variable addition"),
    switch("compact", "close the gaps that fixed and removed variables leave"),
    // Probing and the passes on binary clauses rarely pay; the others earn a steady share.
    ratio("walk-ratio", "8", "ticks of search for each tick of local search"),
    ratio("probe-ratio", "30", "likewise for probing"),
    ratio("backbone-ratio", "50", "likewise for the backbone"),
    ratio("transitive-ratio", "100", "likewise for transitive reduction"),
    ratio("vivify-ratio", "5", "likewise for vivification"),
    ratio("sweep-ratio", "10", "likewise for sweeping"),
    ratio("congruence-ratio", "10", "likewise for congruence closure, after its first time"),
    ratio("bva-ratio", "2", "likewise for variable addition"),
    ratio("eliminate-ratio", "4", "likewise for elimination and subsumption"),
    ratio("definitions-ratio", "20", "likewise for the part of that which finds definitions"),
    OptionInfo::new(
        "fraig-effort",
        Domain::Integer(1, 1_000_000),
        "300",
        "ticks that fraig starts with for each variable; each merge earns more",
    ),
    OptionInfo::new(
        "team",
        Domain::Integer(1, 64),
        "1",
        "simulates so many threads in turns on one; its ticks over that number are their time",
    ),
    OptionInfo::new(
        "pace",
        Domain::Integer(1, 1_000_000),
        "1",
        "divides the intervals between reductions, modes, rephasings and simplifications; high values exercise them on small instances",
    ),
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
    pub(crate) shrink: bool,
    pub(crate) strengthen: bool,
    pub(crate) eager: bool,
    pub(crate) chrono: bool,
    pub(crate) tiers: bool,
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
    pub(crate) lucky: bool,
    pub(crate) definitions: bool,
    pub(crate) congruence: bool,
    pub(crate) fraig: bool,
    pub(crate) sweep: bool,
    pub(crate) backbone: bool,
    pub(crate) transitive: bool,
    pub(crate) compact: bool,
    pub(crate) walk_ratio: u64,
    pub(crate) probe_ratio: u64,
    pub(crate) vivify_ratio: u64,
    pub(crate) bva_ratio: u64,
    pub(crate) eliminate_ratio: u64,
    pub(crate) backbone_ratio: u64,
    pub(crate) transitive_ratio: u64,
    pub(crate) sweep_ratio: u64,
    pub(crate) congruence_ratio: u64,
    pub(crate) definitions_ratio: u64,
    pub(crate) fraig_effort: u64,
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
            shrink: options.switch("shrink"),
            strengthen: options.switch("strengthen"),
            eager: options.switch("eager"),
            chrono: options.switch("chrono"),
            tiers: options.switch("tiers"),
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
            lucky: inprocessing("lucky") && phase == Phase::Saved,
            definitions: inprocessing("definitions"),
            congruence: inprocessing("congruence"),
            fraig: inprocessing("fraig"),
            sweep: inprocessing("sweep"),
            backbone: inprocessing("backbone"),
            transitive: inprocessing("transitive"),
            compact: inprocessing("compact"),
            walk_ratio: options.integer("walk-ratio"),
            probe_ratio: options.integer("probe-ratio"),
            vivify_ratio: options.integer("vivify-ratio"),
            bva_ratio: options.integer("bva-ratio"),
            eliminate_ratio: options.integer("eliminate-ratio"),
            backbone_ratio: options.integer("backbone-ratio"),
            transitive_ratio: options.integer("transitive-ratio"),
            sweep_ratio: options.integer("sweep-ratio"),
            congruence_ratio: options.integer("congruence-ratio"),
            definitions_ratio: options.integer("definitions-ratio"),
            fraig_effort: options.integer("fraig-effort"),
            pace: options.integer("pace"),
        }
    }

    /// `interval`, a number of conflicts or ticks between two rounds of some technique, at this pace.
    pub(crate) fn paced(&self, interval: u64) -> u64 {
        (interval / self.pace).max(1)
    }
}
