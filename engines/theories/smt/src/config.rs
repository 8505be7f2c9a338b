//! The options, declared once.

use satderby_core::{Choice, Domain, OptionInfo, Options, choice};

choice! {
    /// Those of `cdcl`.
    pub(crate) enum Mode {
        Alternate = "alternate",
        Stable = "stable",
        Focused = "focused",
    }
}

const fn switch(name: &'static str, help: &'static str) -> OptionInfo {
    OptionInfo::new(name, Domain::Switch, "on", help)
}

pub(crate) const SYMMETRY: OptionInfo =
    switch("symmetry", "break the symmetry of interchangeable constants");

pub(crate) const OPTIONS: &[OptionInfo] = &[
    SYMMETRY,
    switch("solve", "replace each constant that an asserted equality defines"),
    switch(
        "lift",
        "turn an atom with an ite of numbers into an ite of atoms, and flatten other ites",
    ),
    switch(
        "differences",
        "decide arithmetic by shortest paths while all bounds are on differences",
    ),
    switch("bounds", "propagate bounds along sums"),
    switch("polarity", "keep from arithmetic the literals that no assertion gains by"),
    switch("guide", "decide an inequality the way that the present values have it"),
    switch("lemmas", "learn the steps of transitivity and congruence that conflicts repeat"),
    OptionInfo::new(
        "mode",
        Mode::DOMAIN,
        "alternate",
        "stable search suits satisfiable scripts, focused search the others",
    ),
    OptionInfo::new(
        "pace",
        Domain::Integer(1, 1_000_000),
        "1",
        "divides the intervals between lemmas, reductions and simplifications; high values exercise them on small instances",
    ),
];

#[derive(Clone, Copy)]
pub(crate) struct Config {
    pub(crate) symmetry: bool,
    pub(crate) solve: bool,
    pub(crate) lift: bool,
    pub(crate) differences: bool,
    pub(crate) bounds: bool,
    pub(crate) polarity: bool,
    pub(crate) guide: bool,
    pub(crate) lemmas: bool,
    pub(crate) mode: Mode,
    pub(crate) pace: u64,
}

impl Config {
    pub(crate) fn new(options: &Options) -> Self {
        Self {
            symmetry: options.switch("symmetry"),
            solve: options.switch("solve"),
            lift: options.switch("lift"),
            differences: options.switch("differences"),
            bounds: options.switch("bounds"),
            polarity: options.switch("polarity"),
            guide: options.switch("guide"),
            lemmas: options.switch("lemmas"),
            mode: options.choice("mode"),
            pace: options.integer("pace"),
        }
    }
}
