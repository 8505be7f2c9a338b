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
}

impl Metric {
    /// The words that [`Metric::from_str`] takes.
    pub const WORDS: [&str; 5] = ["wall", "cpu", "ticks", "conflicts", "lemmas"];
}

impl FromStr for Metric {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        let metrics = [Self::Wall, Self::Cpu, Self::Ticks, Self::Conflicts, Self::Lemmas];
        let position = Self::WORDS.iter().position(|&known| known == word);
        position
            .map(|position| metrics[position])
            .ok_or_else(|| format!("choose one of {}", Self::WORDS.join(", ")))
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
