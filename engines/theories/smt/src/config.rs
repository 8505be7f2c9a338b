//! The options, declared once.

use satderby_core::{OptionInfo, choice, options};

choice! {
    /// Those of `cdcl`.
    pub(crate) enum Mode {
        Alternate = "alternate",
        Stable = "stable",
        Focused = "focused",
    }
}

options! {
    pub(crate) struct Config {
        /// break the symmetry of interchangeable constants
        symmetry: bool = on,
        /// replace each constant that an asserted equality defines
        solve: bool = on,
        /// turn an atom with an ite of numbers into an ite of atoms, and flatten other ites
        lift: bool = on,
        /// decide arithmetic by shortest paths while all bounds are on differences
        differences: bool = on,
        /// propagate bounds along sums
        bounds: bool = on,
        /// keep from arithmetic the literals that no assertion gains by
        polarity: bool = on,
        /// decide an inequality the way that the present values have it
        guide: bool = on,
        /// learn the steps of transitivity and congruence that conflicts repeat
        lemmas: bool = on,
        /// stable search suits satisfiable scripts, focused search the others
        mode: Mode = alternate,
        /// divides the intervals between lemmas, reductions and simplifications, and the waits for
        /// a table of distances and for Bland's rule; high values exercise them on small instances
        pace: u64 = 1 in 1..=1_000_000,
    }
}

/// The eager engine has this one too.
pub(crate) const SYMMETRY: OptionInfo = Config::OPTIONS[0];
