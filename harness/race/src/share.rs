//! An entrant's claim on the threads, and how it changes with the work done.

/// A faded weight stays above this part of its first value, so that no entrant starves.
const FADE_FLOOR: f64 = 0.05;

/// An entrant's claim on the threads.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Share {
    /// Entrants get ticks in proportion to their weights, which must be above 0.
    pub weight: f64,
    /// The factor on the weight.
    pub trend: Trend,
    /// The entrant waits until all together have used this many ticks, or no other is left.
    pub delay: u64,
}

impl Share {
    /// The same weight from the start to the end.
    pub const fn steady(weight: f64) -> Self {
        Self { weight, trend: Trend::Steady, delay: 0 }
    }
}

/// A factor above 0, from an entrant's own ticks and its progress.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Trend {
    /// Always 1.
    Steady,
    /// For a method that wins early or never.
    Fading {
        /// The ticks after which the factor is a half. It goes on falling to a twentieth.
        half_life: f64,
    },
    /// Fades more slowly while the entrant is close to an answer.
    FadingUnlessClose {
        /// As for [`Trend::Fading`].
        half_life: f64,
        /// The progress above which the entrant is close.
        closeness: f64,
        /// The half-life then.
        close_half_life: f64,
    },
    /// For a method whose progress foretells its total work.
    WithinReach {
        /// The ticks before which the estimate is not trusted.
        warm_up: u64,
        /// The estimated total ticks up to which the factor is 1.
        reach: f64,
        /// The factor beyond that.
        beyond: f64,
    },
    /// For a method that wins at once or after the others have failed.
    FirstAndLast {
        /// The ticks of its first turn.
        opening: u64,
        /// The factor in that turn.
        boost: f64,
        /// After it the factor starts at a half, is 1 at these ticks, and rises to 10.
        recovery: f64,
    },
    /// For a method that first finds out how well it suits the instance. The factor is its progress.
    AsSuited {
        /// The factor until it has found anything, and the least.
        least: f64,
    },
}

fn fade(used: u64, half_life: f64) -> f64 {
    (1.0 / (1.0 + used as f64 / half_life)).max(FADE_FLOOR)
}

impl Trend {
    pub(crate) fn factor(self, used: u64, progress: Option<f64>) -> f64 {
        match self {
            Self::Steady => 1.0,
            Self::Fading { half_life } => fade(used, half_life),
            Self::FadingUnlessClose { half_life, closeness, close_half_life } => {
                fade(used, if progress > Some(closeness) { close_half_life } else { half_life })
            }
            Self::WithinReach { warm_up, reach, beyond } => {
                let estimate = used as f64 / progress.unwrap_or(0.0).max(1e-12);
                if used < warm_up || estimate < reach { 1.0 } else { beyond }
            }
            Self::FirstAndLast { opening, boost, .. } if used < opening => boost,
            Self::FirstAndLast { recovery, .. } => 1.0 / fade(used, recovery) / 2.0,
            Self::AsSuited { least } => progress.unwrap_or(0.0).max(least),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fading_halves_and_never_reaches_zero() {
        let trend = Trend::Fading { half_life: 100.0 };
        assert_eq!([0, 100, u64::MAX].map(|used| trend.factor(used, None)), [1.0, 0.5, FADE_FLOOR]);
    }

    #[test]
    fn progress_keeps_a_share() {
        let trend = Trend::WithinReach { warm_up: 10, reach: 1000.0, beyond: 0.1 };
        assert_eq!(trend.factor(9, None), 1.0);
        assert_eq!(trend.factor(100, Some(0.5)), 1.0);
        assert_eq!(trend.factor(100, Some(0.01)), 0.1);
        let trend = Trend::AsSuited { least: 0.02 };
        assert_eq!([None, Some(0.5)].map(|progress| trend.factor(0, progress)), [0.02, 0.5]);
    }
}
