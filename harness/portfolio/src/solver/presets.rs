//! The solvers that need no definition.

use satderby_core::Logic;

pub(super) struct Preset {
    pub(super) name: &'static str,
    pub(super) logic: Logic,
    pub(super) command: &'static str,
    /// The words that make it write a proof.
    pub(super) proof: &'static str,
    /// More words for any seed but 0.
    pub(super) seeded: &'static str,
}

impl Preset {
    const fn new(name: &'static str, logic: Logic, command: &'static str) -> Self {
        Self { name, logic, command, proof: "", seeded: "" }
    }
}

/// MiniSat and Glucose refuse the seed 0, and use a seed only if something is random.
const RANDOM_START: &str = "-rnd-init -rnd-seed={seed}";

pub(super) const PRESETS: [Preset; 9] = [
    Preset {
        proof: "{proof}",
        ..Preset::new("kissat", Logic::Cnf, "kissat -q --seed={seed} {input}")
    },
    Preset {
        proof: "{proof}",
        ..Preset::new("cadical", Logic::Cnf, "cadical -q --seed={seed} {input}")
    },
    Preset {
        seeded: RANDOM_START,
        ..Preset::new("minisat", Logic::Cnf, "minisat -verb=0 {input} {result}")
    },
    Preset {
        proof: "{proof}",
        ..Preset::new(
            "cryptominisat",
            Logic::Cnf,
            "cryptominisat5 --verb 0 --random {seed} --threads {threads} {input}",
        )
    },
    Preset {
        proof: "-R {proof}",
        ..Preset::new("picosat", Logic::Cnf, "picosat -s {seed} {input}")
    },
    Preset {
        proof: "-certified -certified-output={proof}",
        seeded: RANDOM_START,
        ..Preset::new("glucose", Logic::Cnf, "glucose -verb=0 -model {input}")
    },
    Preset::new("z3", Logic::Smt, "z3 -smt2 smt.random_seed={seed} sat.random_seed={seed} {input}"),
    Preset::new(
        "cvc5",
        Logic::Smt,
        "cvc5 --incremental --seed={seed} --sat-random-seed={seed} {input}",
    ),
    Preset::new("eprover", Logic::FirstOrder, "eprover --auto --silent {input}"),
];
