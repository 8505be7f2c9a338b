//! The solvers that need no definition.

use satderby_core::Logic;

/// How a solver takes the option `name=value`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flags {
    /// In one word, after this.
    Joined(&'static str),
    /// In two words, the first after this.
    Apart(&'static str),
    /// As `-name=value`, but `-name` for `on` and `-no-name` for `off`.
    MiniSat,
}

impl Flags {
    pub(super) fn words(self, name: &str, value: &str) -> Vec<String> {
        match (self, value) {
            (Self::Joined(dashes), _) => vec![format!("{dashes}{name}={value}")],
            (Self::Apart(dashes), _) => vec![format!("{dashes}{name}"), value.to_owned()],
            (Self::MiniSat, "on" | "true") => vec![format!("-{name}")],
            (Self::MiniSat, "off" | "false") => vec![format!("-no-{name}")],
            (Self::MiniSat, _) => vec![format!("-{name}={value}")],
        }
    }
}

/// The counts that a solver prints: a pattern with `LABEL` in it, and for each count our name and its.
pub(super) type Statistics = (&'static str, &'static [(&'static str, &'static str)]);

/// A rounded count, such as `64K`, is not read.
const LABEL_COLON_NUMBER: &str = r"^(?:[c#%] )?LABEL\s*:\s+(\d+)(?:\s|$)";

/// The counts that the solvers of the SAT Competition print under the same words.
macro_rules! search_and {
    ($($more:expr),*) => {
        &[
            ("conflicts", "conflicts"),
            ("decisions", "decisions"),
            ("propagations", "propagations"),
            ("restarts", "restarts"),
            $($more),*
        ]
    };
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Preset {
    pub(super) name: &'static str,
    pub(super) logic: Logic,
    pub(super) command: &'static str,
    /// The words that make it write a proof.
    pub(super) proof: &'static str,
    /// More words for any seed but 0.
    pub(super) seeded: &'static str,
    pub(super) flags: Flags,
    pub(super) statistics: Statistics,
    /// Whether its statistics leave out a count of 0.
    pub(super) omits_zeros: bool,
}

impl Preset {
    const fn new(name: &'static str, logic: Logic, command: &'static str) -> Self {
        let (flags, statistics) =
            (Flags::Joined("--"), (LABEL_COLON_NUMBER, search_and![] as &[_]));
        Self { name, logic, command, proof: "", seeded: "", flags, statistics, omits_zeros: false }
    }
}

/// MiniSat and Glucose refuse the seed 0, and use a seed only if something is random.
const RANDOM_START: &str = "-rnd-init -rnd-seed={seed}";

pub(super) const PRESETS: &[Preset] = &[
    Preset {
        proof: "{proof}",
        statistics: (
            LABEL_COLON_NUMBER,
            search_and![("learned", "clauses_learned"), ("eliminated", "eliminated")],
        ),
        ..Preset::new("kissat", Logic::Cnf, "kissat --statistics --seed={seed} {input}")
    },
    Preset {
        proof: "{proof}",
        statistics: (
            LABEL_COLON_NUMBER,
            search_and![
                ("learned", "learned"),
                ("deleted", "reduced"),
                ("eliminated", "eliminated")
            ],
        ),
        omits_zeros: true,
        ..Preset::new("cadical", Logic::Cnf, "cadical --seed={seed} {input}")
    },
    Preset {
        seeded: RANDOM_START,
        flags: Flags::MiniSat,
        ..Preset::new("minisat", Logic::Cnf, "minisat {input} {result}")
    },
    Preset {
        proof: "{proof}",
        flags: Flags::Apart("--"),
        ..Preset::new(
            "cryptominisat",
            Logic::Cnf,
            "cryptominisat5 --random {seed} --threads {threads} {input}",
        )
    },
    Preset {
        proof: "-R {proof}",
        flags: Flags::Apart("-"),
        statistics: (r"^c (\d+) LABEL$", search_and![]),
        ..Preset::new("picosat", Logic::Cnf, "picosat -v -s {seed} {input}")
    },
    Preset {
        proof: "-certified -certified-output={proof}",
        seeded: RANDOM_START,
        flags: Flags::MiniSat,
        statistics: (LABEL_COLON_NUMBER, search_and![("deleted", "nb removed Clauses")]),
        ..Preset::new("glucose", Logic::Cnf, "glucose -model {input}")
    },
    Preset {
        flags: Flags::Joined(""),
        statistics: (r"^[ (]:LABEL\s+(\d+)\)?$", search_and![]),
        ..Preset::new(
            "z3",
            Logic::Smt,
            "z3 -smt2 -st smt.random_seed={seed} sat.random_seed={seed} {input}",
        )
    },
    Preset {
        statistics: ("", &[]),
        ..Preset::new(
            "cvc5",
            Logic::Smt,
            "cvc5 --incremental --seed={seed} --sat-random-seed={seed} {input}",
        )
    },
    Preset {
        statistics: (
            LABEL_COLON_NUMBER,
            &[("given", "Processed clauses"), ("resolvents", "Generated clauses")],
        ),
        ..Preset::new(
            "eprover",
            Logic::FirstOrder,
            "eprover --auto --silent --print-statistics {input}",
        )
    },
];
