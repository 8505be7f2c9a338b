//! The strategies that run on each kind of problem.
//!
//! Each list was chosen from random strategies, by taking next the one that solved the most problems
//! of a sample of TPTP which those before it solved seldom or never.

use satderby_core::Rng;

use super::premises::Premises;
use super::strategy::{Company, Splitting, Strategy};

/// How many strategies are drawn at random.
const DRAWN: usize = 8;
/// From this many formulas on, most are likely to have nothing to do with the goal.
const MANY_FORMULAS: usize = 250;

/// On unit equations the order and the weights decide.
const UNIT_EQUATIONS: &[&str] = &[
    "unfold=on,age=3,detour=1.2,foreign=4",
    "order=kbo,precedence=arity,age=15,detour=1.2,variable=0.25",
    "order=kbo,precedence=rare,abbreviate=on,age=5,shallow=off,goal=80,detour=3,foreign=1,\
     variable=1.5",
    "order=lpo,precedence=rare,abbreviate=on,age=8,goal=100,foreign=1,variable=2,slope=0.7",
    "order=kbo,precedence=rare,age=5,goal=0,detour=1,foreign=1,variable=0.5,slope=0.7",
    "precedence=arity,abbreviate=on,age=5,goal=80,detour=1,foreign=4,variable=2,slope=-0.5",
];

/// Complete strategies, which can also saturate, alternate with bolder ones.
const GENERAL: &[&str] = &[
    "select=lookahead,precedence=arity,split=new,tolerance=1.2,unfold=on,abbreviate=on,age=3,\
     stagger=on,goal=80,detour=3",
    "select=largest,precedence=frequent,tolerance=1.2,abbreviate=on,age=3,goal=0,detour=1.2,\
     variable=2,literal=6",
    "select=maximal,order=lpo,precedence=arity,split=new,tolerance=4,age=8,stagger=on,goal=80,\
     literal=0",
    "order=lpo,split=new,sine=2,unfold=on,age=3,stagger=on,variable=2,literal=0",
    "select=lookahead,tolerance=1.2,age=8,foreign=4",
    "select=largest,order=lpo,tolerance=4,unfold=on,age=3,shallow=off,goal=100,detour=1.2,\
     foreign=4,variable=0.5,slope=-0.5",
    "select=lookahead,order=kbo,precedence=rare,split=new,sine=2,tolerance=4,age=12,detour=1,\
     foreign=4,variable=1.5,slope=-0.5,literal=0",
    "select=largest,order=kbo,precedence=arity,split=given,support=on,age=3,stagger=on,goal=80,\
     detour=3,foreign=1,slope=-0.5",
    "select=maximal,order=kbo,precedence=frequent,age=4,shallow=off,goal=80,detour=3,\
     variable=0.5,literal=0",
    "select=specific,precedence=arity,split=new,sine=2,abbreviate=on,age=8,stagger=on,goal=80,\
     detour=1.2,foreign=4,variable=2,slope=-0.5,literal=8",
    "select=largest,order=kbo,precedence=frequent,split=new,tolerance=4,age=4,goal=0,literal=0",
];

/// In a large theory, most strategies leave out axioms or the inferences between them.
const LARGE: &[&str] = &[
    "select=lookahead,support=on,age=8,foreign=4",
    "select=maximal,split=given,sine=4,tolerance=4,age=15,shallow=off,stagger=on,foreign=4,\
     variable=1.5,slope=-0.5,literal=0",
    "select=maximal,split=new,sine=2,tolerance=1,age=7,detour=1,foreign=1,variable=0.5,\
     literal=0",
    "select=largest,order=kbo,precedence=arity,split=given,sine=2,tolerance=4,age=3,stagger=on,\
     goal=80,detour=3,foreign=1,slope=-0.5",
    "select=largest,order=kbo,precedence=rare,split=given,age=15,stagger=on,goal=80,detour=1.2,\
     foreign=1,slope=0.7,literal=0",
    "select=maximal,order=kbo,tolerance=4,age=5,stagger=on,detour=3,foreign=4,variable=0.25,\
     literal=8",
    "select=lookahead,precedence=arity,split=new,sine=3,tolerance=1.5,unfold=on,abbreviate=on,\
     age=3,stagger=on,goal=80,detour=3",
    "select=maximal,order=lpo,precedence=arity,split=new,age=8,stagger=on,goal=80,literal=0",
    "select=largest,order=lpo,precedence=arity,tolerance=4,abbreviate=on,age=5,shallow=off,\
     stagger=on,goal=100,variable=0.5,literal=0",
];

fn list(premises: &Premises) -> &'static [&'static str] {
    if premises.clauses().all(|clause| matches!(clause, [only] if only.sides().is_some())) {
        UNIT_EQUATIONS
    } else if premises.relevance.as_ref().is_some_and(|it| it.formula_count() >= MANY_FORMULAS) {
        LARGE
    } else {
        GENERAL
    }
}

/// In the order of their first turns.
pub(super) fn strategies(premises: &Premises, first: Strategy, seed: u64) -> Vec<Strategy> {
    let mut rng = Rng::new(seed);
    let mut strategies: Vec<Strategy> = match first.schedule {
        Company::Off => vec![first],
        Company::Random => (0..DRAWN).map(|_| Strategy::draw(&mut rng)).collect(),
        Company::Main => {
            [first].into_iter().chain(list(premises).iter().map(|it| Strategy::parse(it))).collect()
        }
    };
    // The answer to a question is read from substitutions, which splitting would cut off.
    for strategy in strategies.iter_mut().filter(|_| premises.is_question) {
        strategy.split = Splitting::Off;
    }
    strategies
}

#[cfg(test)]
mod tests {
    use super::super::strategy::Selection;
    use super::*;

    #[test]
    fn each_list_parses_and_has_a_complete_strategy() {
        for list in [UNIT_EQUATIONS, GENERAL, LARGE] {
            let strategies: Vec<Strategy> = list.iter().map(|it| Strategy::parse(it)).collect();
            let is_complete =
                |it: &Strategy| it.sine == 0 && !it.support && it.select != Selection::Largest;
            assert!(strategies.iter().any(is_complete));
        }
    }
}
