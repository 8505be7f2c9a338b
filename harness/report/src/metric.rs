//! The measures of cost that have a column of their own.

use std::str::FromStr;

/// A measure of a run's cost. A [`Quantity`](crate::Quantity) may also be a counter.
// Programs cast this to an integer, which a variant with a field would forbid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// Wall time.
    #[default]
    Wall,
    /// Processor time.
    Cpu,
    /// Deterministic work.
    Ticks,
    /// Conflicts.
    Conflicts,
    /// The size of the proof.
    Lemmas,
    /// Peak memory, in MiB.
    Memory,
}

impl Metric {
    /// The words of the first five metrics; [`Metric::ALL`] has all.
    pub const WORDS: [&str; 5] = ["wall", "cpu", "ticks", "conflicts", "lemmas"];

    /// Each metric with the word that [`Metric::from_str`] takes.
    pub const ALL: &[(Self, &str)] = &[
        (Self::Wall, "wall"),
        (Self::Cpu, "cpu"),
        (Self::Ticks, "ticks"),
        (Self::Conflicts, "conflicts"),
        (Self::Lemmas, "lemmas"),
        (Self::Memory, "memory"),
    ];
}

impl FromStr for Metric {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        let named = Self::ALL.iter().find(|(_, known)| *known == word);
        named.map(|&(metric, _)| metric).ok_or_else(|| {
            let words: Vec<&str> = Self::ALL.iter().map(|&(_, word)| word).collect();
            format!("choose one of {}", words.join(", "))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_metric_casts_to_the_place_of_its_word() {
        let places = Metric::WORDS.map(|word| word.parse::<Metric>().unwrap() as usize);
        assert_eq!(places, [0, 1, 2, 3, 4]);
    }
}
