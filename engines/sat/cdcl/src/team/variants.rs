//! How the members of a team differ.

use satderby_core::Options;

use crate::config::Config;

/// The defaults and each style, and then the same with each twist.
macro_rules! line_up {
    (styles: $styles:tt, twists: [$($twist:literal),* $(,)?] $(,)?) => {
        [line_up!(@plain $styles), $(line_up!(@twisted $twist $styles)),*]
    };
    (@plain [$($style:literal),* $(,)?]) => { ["", $($style),*] };
    (@twisted $twist:literal [$($style:literal),* $(,)?]) => {
        [$twist, $(concat!($style, ",", $twist)),*]
    };
}

/// A style sets where the search goes, and a twist what it keeps and spends its time on.
const VARIANTS: [[&str; 8]; 8] = line_up! {
    styles: [
        "mode=stable",
        "mode=focused",
        "branch=chb",
        "mode=stable,restart=luby",
        "mode=focused,branch=vsids",
        "mode=stable,branch=vmtf",
        "mode=focused,phase=false",
    ],
    twists: [
        "tiers=off,chrono=off",
        "vivify-ratio=2,sweep=off",
        "eliminate=off,walk-ratio=2",
        "random=0.002,reuse=off",
        "reduce=activity,shrink=off",
        "sweep-ratio=2,probe-ratio=5",
        "target=off,pace=3",
    ],
};

/// The options by which the members of a team differ, in the order in which threads get them.
pub const TEAM_VARIANTS: &[&str] = VARIANTS.as_flattened();

/// The options and the seed of a member. The first two differ in their options alone, and so keep
/// the order of the variables.
pub(crate) fn variant(options: &Options, seed: u64, index: usize) -> (Config, u64) {
    let options = options.clone().with(TEAM_VARIANTS[index % TEAM_VARIANTS.len()]);
    let seed = seed.wrapping_add(if index > 1 { index as u64 } else { 0 });
    (Config::new(&options), seed)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use satderby_core::expand_spec;

    use super::*;

    #[test]
    fn no_two_of_64_members_have_the_same_options() {
        let options = |variant| {
            expand_spec(&format!("cdcl:{variant}"), Config::OPTIONS).unwrap().remove(0).options
        };
        let all: HashSet<String> =
            TEAM_VARIANTS.iter().map(|variant| format!("{:?}", options(variant))).collect();
        assert_eq!(all.len(), 64);
    }
}
