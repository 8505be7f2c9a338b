//! What the clock of a run covers.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// What a run's times and memory cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Timing {
    /// A whole process: starting, reading the instance, solving and printing the answer.
    Process,
    /// Solving alone, in a process that has read the instance. Only our own engines can be timed so.
    Solving,
}

impl Timing {
    /// Its word in files and flags.
    pub fn word(self) -> &'static str {
        match self {
            Self::Process => "process",
            Self::Solving => "solving",
        }
    }
}

impl FromStr for Timing {
    type Err = &'static str;

    fn from_str(word: &str) -> Result<Self, Self::Err> {
        let mut all = [Self::Process, Self::Solving].into_iter();
        all.find(|timing| timing.word().eq_ignore_ascii_case(word))
            .ok_or("write process or solving")
    }
}
