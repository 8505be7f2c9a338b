//! The line-ups. In each list, the first that applies is taken.
//!
//! They look only at an instance's features and at how the engines progress. Every weight stays
//! above 0 and a complete engine is always there, so a wrong guess costs a factor, never the answer.

use satderby_bdd::ENGINE as BDD;
use satderby_cardinality::ENGINE as CARDINALITY;
use satderby_cdcl::ENGINE as CDCL;
use satderby_core::EngineInfo;
use satderby_local_search::ENGINE as LOCAL_SEARCH;
use satderby_lookahead::ENGINE as LOOKAHEAD;
use satderby_parity::ENGINE as PARITY;
use satderby_race::{Share, Trend};
use satderby_symmetry::ENGINE as SYMMETRY;

use super::{Copies, Lineup, Place, START_COST};
use crate::features::Features;

/// Look-ahead rebuilds the formula at each node, which larger structured instances cannot afford.
const MAX_LOOKAHEAD_LITERALS: usize = 50_000;
/// From this share of clauses in XORs, parity reasoning is worth a try; from the next, it is as
/// likely to win as CDCL. Circuits of adders lie between: about two fifths of their clauses are XORs.
const SOME_XORS: f64 = 0.1;
const MANY_XORS: f64 = 0.5;
/// Colouring and scheduling problems have more binary clauses than this.
const NEARLY_ALL_BINARY: f64 = 0.95;

/// Past this size, looking for structure would cost much memory, and its first steps much time.
const MAX_EXAMINED_LITERALS: usize = 4_000_000;
/// Likewise for the methods that succeed only on small instances.
const MAX_SMALL_LITERALS: usize = 300_000;
/// The ticks that an engine which looks for structure waits on the smallest instance.
const DETECTION_DELAY: u64 = 5_000_000;

/// In the order in which threads get them.
const LOCAL_SEARCH_VARIANTS: &[&str] = &["", "", "method=paws", "method=walksat"];

/// Look-ahead has its full weight while its tree looks like a matter of minutes.
const WHILE_WITHIN_REACH: Trend =
    Trend::WithinReach { warm_up: 2_000_000, reach: 1e11, beyond: 0.1 };
/// Gaussian elimination and decoding answer within a second if they ever do.
const PARITY_FADES: Trend = Trend::Fading { half_life: 3e7 };

/// Where structure leaves many models, a walk finds one soon. Later, CDCL's own walks do as well.
const WALK_FADES: Trend = Trend::Fading { half_life: 2e6 };

const CDCL_TEAM: Place = Place {
    configurations: satderby_cdcl::TEAM_VARIANTS,
    copies: Copies::Team(1),
    ..Place::new(CDCL, 1.0, "clause learning exploits structure")
};

const CDCL_ON_RANDOM: Place = Place {
    configurations: &["mode=stable,walk=off"],
    ..Place::new(CDCL, 0.04, "quick on tiny instances, and there may be structure after all")
        .with_trend(Trend::FirstAndLast { opening: 30_000, boost: 30.0, recovery: 2e7 })
};

/// An engine that looks for structure, with a weight from `least` to `most` by what it finds.
///
/// Its first pass over the formula runs at a high weight. So it waits `delay_per_literal`, until that
/// pass and those of the engines before it are at most a twentieth of all work so far.
const fn detector(
    engine: EngineInfo,
    [least, most]: [f64; 2],
    delay_per_literal: u64,
    reason: &'static str,
) -> Place {
    let trend = Trend::AsSuited { least: least / most };
    Place {
        share: Share { weight: most, trend, delay: DETECTION_DELAY },
        delay_per_literal,
        ..Place::new(engine, most, reason)
    }
}

const COUNTER: Place = Place {
    applies: |features| features.literals <= MAX_EXAMINED_LITERALS && !is_binary(features),
    ..detector(CARDINALITY, [0.012, 2.0], 450, "a count may fail, or only just work out")
};

const BREAKER: Place = Place {
    applies: COUNTER.applies,
    configurations: &["gain=1"],
    copies: Copies::TeamUpTo(MAX_SMALL_LITERALS),
    ..detector(SYMMETRY, [0.008, 4.0], 2000, "symmetric cases need be searched only once")
};

/// Among binary clauses, the detector of `place` seldom finds nothing, so it waits half as long.
const fn among_binaries(place: Place) -> Place {
    Place {
        applies: |features| features.literals <= MAX_EXAMINED_LITERALS && is_binary(features),
        delay_per_literal: place.delay_per_literal / 2,
        ..place
    }
}

fn is_binary(features: &Features) -> bool {
    features.binary_share > NEARLY_ALL_BINARY
}

const SMALL_RANDOM: &[Place] = &[
    CDCL_ON_RANDOM,
    Place {
        configurations: LOCAL_SEARCH_VARIANTS,
        copies: Copies::Apart(4),
        ..Place::new(LOCAL_SEARCH, 2.0, "finds a model early if there is one")
            .with_trend(Trend::Fading { half_life: 1e6 })
    },
    Place {
        copies: Copies::Team(1),
        ..Place::new(LOOKAHEAD, 1.0, "the best at refuting random clauses")
            .with_trend(WHILE_WITHIN_REACH)
    },
];

const WALKS: Place = Place {
    configurations: LOCAL_SEARCH_VARIANTS,
    copies: Copies::Apart(1),
    ..Place::new(LOCAL_SEARCH, 1.0, "at this size only a model is within reach")
};

const LOOKS_AHEAD: Place = Place {
    copies: Copies::Team(4),
    ..Place::new(LOOKAHEAD, 0.3, "refutes it if it is far over the threshold")
        .with_trend(WHILE_WITHIN_REACH)
};

const LARGE_RANDOM: &[Place] = &[CDCL_ON_RANDOM, WALKS, LOOKS_AHEAD];

/// From this size on, an entrant's start takes milliseconds.
const MIN_WALK_FIRST_LITERALS: usize = 100_000;
/// At three clauses a variable, a walk takes about three ticks a literal, which is as long as another
/// entrant takes to start. So the others wait for three such walks.
const WALK_DELAY: u64 = 10;

const HUGE_RANDOM: &[Place] = &[
    Place { delay_per_literal: WALK_DELAY, ..WALKS },
    Place { delay_per_literal: WALK_DELAY, ..CDCL_ON_RANDOM },
    Place { delay_per_literal: WALK_DELAY, ..LOOKS_AHEAD },
];

/// Minor engines wait until their start is small beside the work done.
const STRUCTURED: &[Place] = &[
    CDCL_TEAM,
    Place {
        applies: |features| features.xor_share > MANY_XORS,
        configurations: &["implied=off"],
        ..Place::new(PARITY, 1.0, "much of it is XORs").with_trend(PARITY_FADES)
    },
    Place {
        applies: |features| features.xor_share > SOME_XORS && features.xor_share <= MANY_XORS,
        delay_per_literal: 10 * START_COST,
        configurations: &["implied=off"],
        ..Place::new(PARITY, 0.02, "some of it is XORs").with_trend(PARITY_FADES)
    },
    Place {
        applies: is_binary,
        delay_per_literal: START_COST / 8,
        copies: Copies::Apart(4),
        ..Place::new(LOCAL_SEARCH, 1.5, "clause weighting suits colouring and scheduling")
            .with_trend(Trend::FadingUnlessClose {
                half_life: 4e6,
                closeness: 0.1,
                close_half_life: 4e8,
            })
    },
    Place {
        applies: |features| features.literals <= MAX_SMALL_LITERALS && !is_binary(features),
        delay_per_literal: START_COST,
        ..Place::new(LOCAL_SEARCH, 0.04, "some structured instances have many models")
            .with_trend(WALK_FADES)
    },
    Place {
        applies: |features| features.literals <= MAX_LOOKAHEAD_LITERALS,
        delay_per_literal: START_COST,
        ..Place::new(LOOKAHEAD, 0.08, "some small instances have small trees")
            .with_trend(WHILE_WITHIN_REACH)
    },
    COUNTER,
    among_binaries(COUNTER),
    BREAKER,
    among_binaries(BREAKER),
    Place {
        applies: |features| features.literals <= MAX_SMALL_LITERALS,
        configurations: &["method=buckets,width=60,nodes=1000000"],
        ..detector(BDD, [0.008, 1.0], 4000, "a small width makes small diagrams")
    },
    Place {
        applies: |features| features.literals <= MAX_SMALL_LITERALS,
        ..detector(PARITY, [0.004, 1.0], 10_000, "other clauses may imply XORs")
    },
];

pub(crate) const CLAUSES: &[Lineup] = &[
    Lineup {
        name: "2-SAT",
        applies: |features| features.longest <= 2,
        places: &[Place::new(satderby_two_sat::ENGINE, 1.0, "takes linear time")],
    },
    Lineup {
        name: "Horn",
        applies: |features| features.is_horn,
        places: &[Place::new(satderby_horn::ENGINE, 1.0, "takes linear time")],
    },
    Lineup {
        name: "small random",
        applies: |features| features.looks_random() && features.is_refutable(),
        places: SMALL_RANDOM,
    },
    Lineup {
        name: "huge random",
        applies: |features| features.looks_random() && features.literals >= MIN_WALK_FIRST_LITERALS,
        places: HUGE_RANDOM,
    },
    Lineup {
        name: "large random",
        applies: |features| features.looks_random(),
        places: LARGE_RANDOM,
    },
    Lineup { name: "structured", applies: |_| true, places: STRUCTURED },
];

pub(crate) const COUNTING: &[Lineup] = &[Lineup {
    name: "counting",
    applies: |_| true,
    places: &[
        Place::new(satderby_bdd::ENGINE, 1.0, "counts without listing"),
        Place::new(satderby_truth_table::ENGINE, 1.0, "needs no memory"),
    ],
}];

pub(crate) const PROJECTED_COUNTING: &[Lineup] = &[Lineup {
    name: "projected counting",
    applies: |_| true,
    places: &[
        Place::new(satderby_bdd::ENGINE, 1.0, "counts without listing"),
        Place::new(satderby_all_sat::ENGINE, 1.0, "takes large instances if their models are few"),
    ],
}];

pub(crate) const ASSUMING: &[Lineup] = &[Lineup {
    name: "assumptions or cubes",
    applies: |_| true,
    places: &[Place {
        reason: "tells which assumptions fail, and takes cubes in order",
        ..CDCL_TEAM
    }],
}];

/// An easy script takes up to about so many ticks for each of its terms.
const PREPROCESSING_COST: u64 = 300;

pub(crate) const SMT: &[Lineup] = &[Lineup {
    name: "SMT",
    applies: |_| true,
    places: &[Place {
        configurations: &["", "mode=focused,guide=off", "mode=stable", "mode=focused,bounds=off"],
        copies: Copies::Apart(1),
        // Each copy preprocesses for itself, which an easy script is spared.
        share: Share { delay: 2_000_000, ..Share::steady(1.0) },
        delay_per_literal: PREPROCESSING_COST,
        ..Place::new(
            satderby_smt::LAZY,
            1.0,
            "the general method, whose luck varies with its settings",
        )
    }],
}];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn past_a_limit_of_size_only_minor_engines_drop_out() {
        for binary_share in [0.5, 1.0] {
            let engines = |literals| {
                let mut features = Features::default();
                (features.literals, features.binary_share) = (literals, binary_share);
                let places = STRUCTURED.iter().filter(|place| (place.applies)(&features));
                places.map(|place| place.engine.name).collect::<Vec<_>>()
            };
            for limit in [MAX_LOOKAHEAD_LITERALS, MAX_SMALL_LITERALS, MAX_EXAMINED_LITERALS] {
                let (within, past) = (engines(limit), engines(limit + 1));
                assert!(past.len() < within.len() && past.iter().all(|it| within.contains(it)));
                assert_eq!(past[0], CDCL.name);
            }
        }
    }

    #[test]
    fn a_huge_random_formula_has_the_engines_of_a_large_one() {
        let engines = |places: &[Place]| {
            let mut engines: Vec<_> =
                places.iter().map(|place| (place.engine.name, place.share.weight)).collect();
            engines.sort_by_key(|engine| engine.0);
            engines
        };
        assert_eq!(engines(HUGE_RANDOM), engines(LARGE_RANDOM));
    }
}
