//! How the members of a team differ.

use satderby_core::Options;

use crate::config::Config;

/// The options of the members of a team, in the order in which threads get them, over and over.
///
/// The strongest come first and most often: to refute, seeds and shared clauses set them apart well
/// enough. The others are for the instances that those do not suit.
pub const TEAM_VARIANTS: &[&str] = &[
    "",
    "mode=stable",
    "mode=focused",
    "mode=stable",
    "",
    "mode=stable",
    "mode=focused",
    "mode=stable",
    "branch=chb",
    "mode=stable,restart=luby",
    "mode=focused,branch=vsids",
    "mode=stable,walk-ratio=2",
    "",
    "mode=stable",
    "mode=focused",
    "mode=stable,target=off",
];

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

    use super::*;

    #[test]
    fn no_two_of_64_members_have_the_same_options_and_seed() {
        let members = (0..64).map(|index| variant(&Options::new(Config::OPTIONS), 0, index));
        let all: HashSet<String> = members.map(|member| format!("{member:?}")).collect();
        assert_eq!(all.len(), 64);
    }
}
