//! The line-up for first-order logic. Its engines are allies: they make one clause form together,
//! and divide the memory.

use satderby_first_order::{FINITE_MODEL, HERBRAND, RESOLUTION};
use satderby_race::{Share, Trend};

use super::{Copies, Lineup, Place};

/// Most small problems are settled by saturation within these ticks.
const HEAD_START: u64 = 200_000;

const fn minor(place: Place, trend: Trend) -> Place {
    Place { share: Share { trend, delay: HEAD_START, ..place.share }, is_ally: true, ..place }
}

pub(crate) const LINEUPS: &[Lineup] = &[Lineup {
    name: "first-order",
    applies: |_| true,
    places: &[
        Place { is_ally: true, ..Place::new(RESOLUTION, 1.0, "the general method") },
        minor(
            Place::new(
                FINITE_MODEL,
                0.4,
                "finds models where saturation never ends, and most early",
            ),
            Trend::Fading { half_life: 1e7 },
        ),
        minor(
            Place::new(HERBRAND, 0.4, "decides problems without functions"),
            Trend::AsSuited { least: 0.05 },
        ),
        Place {
            configurations: &["schedule=random"],
            copies: Copies::Spare,
            is_ally: true,
            ..Place::new(RESOLUTION, 1.0, "other strategies solve other problems")
        },
    ],
}];
