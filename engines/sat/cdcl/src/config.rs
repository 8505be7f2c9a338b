//! The options, declared once.

use satderby_core::{choice, options};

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

options! {
    pub(crate) struct Config {
        /// decision heuristic; mixed is vsids when stable, vmtf when focused
        branch: Branch = mixed,
        /// restart policy; auto is a slow luby when stable, glucose when focused
        restart: Restart = auto,
        /// the value that a decision gives its variable
        phase: Phase = saved,
        /// how learned clauses are ranked for deletion
        reduce: Reduce = lbd,
        /// share of decisions made on a random variable
        random: f64 = 0 in 0.0..=1.0,
        /// stable search suits satisfiable instances, focused search the others
        mode: Modes = alternate,
        /// recursive minimisation of learned clauses
        minimize: bool = on,
        /// when minimising, replace the literals of a level by their common cause
        shrink: bool = on,
        /// shorten the reasons that a resolvent subsumes
        strengthen: bool = on,
        /// remove the latest learned clauses if the next subsumes them
        eager: bool = on,
        /// go back one level in place of a far jump
        chrono: bool = on,
        /// fit the glue limits of learned clauses to their use
        tiers: bool = on,
        /// keep the part of the trail that a restart would rebuild
        reuse: bool = on,
        /// when stable, steer saved phases to the longest conflict-free trail
        target: bool = on,
        /// when stable, reset saved phases now and then
        rephase: bool = on,
        /// take some of those resets from local search
        walk: bool = on,
        /// simplify between searches; off overrides the switches below
        inprocess: bool = on,
        /// first try the same value for all variables
        lucky: bool = on,
        /// bounded variable elimination
        eliminate: bool = on,
        /// let elimination find definitions with an embedded solver
        definitions: bool = on,
        /// subsumption and self-subsuming resolution
        subsume: bool = on,
        /// substitution of equivalent literals
        equivalence: bool = on,
        /// merge gates that have the same inputs
        congruence: bool = on,
        /// in a circuit, merge the gates that simulation cannot tell apart, after proof
        fraig: bool = on,
        /// find units and equivalences around each variable with an embedded solver
        sweep: bool = on,
        /// find units among the binary clauses
        backbone: bool = on,
        /// remove binary clauses that others imply
        transitive: bool = on,
        /// failed-literal probing
        probe: bool = on,
        /// shortening of clauses by propagation
        vivify: bool = on,
        /// bounded variable addition
        bva: bool = on,
        /// close the gaps that fixed and removed variables leave
        compact: bool = on,
        // Probing and the passes on binary clauses rarely pay; the others earn a steady share.
        /// ticks of search for each tick of local search
        walk_ratio: u64 = 8 in 1..=1000,
        /// likewise for probing
        probe_ratio: u64 = 30 in 1..=1000,
        /// likewise for the backbone
        backbone_ratio: u64 = 50 in 1..=1000,
        /// likewise for transitive reduction
        transitive_ratio: u64 = 100 in 1..=1000,
        /// likewise for vivification
        vivify_ratio: u64 = 5 in 1..=1000,
        /// likewise for sweeping
        sweep_ratio: u64 = 10 in 1..=1000,
        /// likewise for congruence closure, after its first time
        congruence_ratio: u64 = 10 in 1..=1000,
        /// likewise for variable addition
        bva_ratio: u64 = 2 in 1..=1000,
        /// likewise for elimination and subsumption
        eliminate_ratio: u64 = 4 in 1..=1000,
        /// likewise for the part of that which finds definitions
        definitions_ratio: u64 = 20 in 1..=1000,
        /// ticks that fraig starts with for each variable; each merge earns more
        fraig_effort: u64 = 300 in 1..=1_000_000,
        /// simulates so many threads in turns on one; its ticks over that number are their time
        team: usize = 1 in 1..=64,
        /// divides the intervals between reductions, modes, rephasings and simplifications; high
        /// values exercise them on small instances
        pace: u64 = 1 in 1..=1_000_000,
    }
}

impl Config {
    /// `interval`, a number of conflicts or ticks between two rounds of some technique, at this pace.
    pub(crate) fn paced(&self, interval: u64) -> u64 {
        (interval / self.pace).max(1)
    }
}
