//! The strategies that run on each kind of problem, with their shares.

use satderby_core::Rng;

use super::premises::Premises;
use super::strategy::{Company, Splitting, Strategy};

/// The share of the strategy that the options give.
const FIRST_SHARE: u64 = 2;
/// How many strategies are drawn at random.
const DRAWN: usize = 8;
/// From this many clauses on, most axioms are likely to have nothing to do with the goal.
const MANY_CLAUSES: usize = 500;

const UNIT_EQUATIONS: &[(&str, u64)] = &[
    ("age=7,shallow=on,goal=80,detour=1,foreign=4,variable=1.5,precedence=arity,abbreviate=on", 3),
    ("age=4,goal=80,detour=5,precedence=frequent", 2),
    ("age=30,shallow=on,goal=50,variable=0.25,precedence=arity,abbreviate=on", 2),
    ("age=12,shallow=on,goal=0,variable=1,precedence=unary,abbreviate=on", 2),
    ("age=4,shallow=on,goal=50,foreign=4,variable=1.5,order=lpo", 2),
];

const GENERAL: &[(&str, u64)] = &[
    (
        "age=4,shallow=on,goal=50,foreign=4,variable=1.5,order=lpo,select=lookahead,sine=2,tolerance=2",
        2,
    ),
    ("age=4,shallow=on,goal=0,variable=1,precedence=frequent,select=largest,split=new", 2),
    (
        "age=4,detour=2,foreign=4,variable=0.25,order=ranked,precedence=arity,select=lookahead,split=new",
        2,
    ),
    (
        "age=7,goal=100,detour=1,foreign=1,variable=1.5,order=ranked,precedence=arity,abbreviate=on,select=ambiguous,sine=3",
        2,
    ),
    ("age=4,detour=5,precedence=frequent,select=maximal", 2),
    (
        "age=30,goal=100,detour=1,order=lpo,precedence=unary,select=ambiguous,split=new,support=on",
        2,
    ),
    ("age=7,shallow=on,goal=50,detour=1,order=ranked,precedence=unary,select=maximal,split=new", 2),
];

const LARGE: &[(&str, u64)] = &[
    (
        "age=7,shallow=on,goal=50,detour=1,order=ranked,precedence=unary,select=maximal,split=new,sine=2,tolerance=1",
        2,
    ),
    ("age=4,detour=5,precedence=frequent,select=maximal,sine=3,tolerance=4", 2),
    (
        "age=12,shallow=on,goal=0,variable=1,precedence=unary,select=largest,split=given,support=on",
        2,
    ),
    (
        "age=4,shallow=on,goal=0,variable=1,precedence=frequent,select=largest,split=new,sine=2,tolerance=4",
        2,
    ),
    ("split=new,select=lookahead", 2),
];

pub(super) fn strategies(
    premises: &Premises,
    first: Strategy,
    company: Company,
    seed: u64,
) -> Vec<(Strategy, u64)> {
    let mut strategies = vec![(first, FIRST_SHARE)];
    match company {
        Company::Off => {}
        Company::Random => {
            let mut rng = Rng::new(seed);
            strategies = (0..DRAWN).map(|_| (Strategy::draw(&mut rng), 1)).collect();
        }
        Company::Main => {
            let table =
                if premises.clauses().all(|it| matches!(it, [only] if only.sides().is_some())) {
                    UNIT_EQUATIONS
                } else if premises.useful.len() >= MANY_CLAUSES && premises.relevance.is_some() {
                    LARGE
                } else {
                    GENERAL
                };
            strategies
                .extend(table.iter().map(|&(settings, share)| (Strategy::parse(settings), share)));
        }
    }
    // The answer to a question is read from substitutions, which splitting would cut off.
    for (strategy, _) in strategies.iter_mut().filter(|_| premises.is_question) {
        strategy.splitting = Splitting::Off;
    }
    strategies
}
