//! The sparse procedure, the table and the simplex against each other, and the work on long chains.

use satderby_core::smt::Query;
use satderby_core::{Answer, Context, Engine, Exhibit, Lit, Outcome, Rng, Var};

use super::MAX_NODES;
use crate::arithmetic::Arithmetic;
use crate::testing::{certified, config, options, query, reals, solved};
use crate::{Question, Solver};

/// The settings for the sparse procedure while the search is short, for the table, and for the
/// simplex with its own rule and with Bland's.
const METHODS: [&[&str]; 4] =
    [&[], &["pace=1000000"], &["differences"], &["differences", "pace=1000000"]];

/// A bound on a difference of the first `count` reals, or on one of them.
fn draw_atom(rng: &mut Rng, count: usize) -> String {
    let (a, step) = (rng.below(count), 1 + rng.below(count - 1));
    let other = if rng.chance(0.15) { "0".to_owned() } else { format!("v{}", (a + step) % count) };
    let bound = format!("(/ (- {} 3) {})", rng.below(7), rng.pick(&[1, 1, 1, 1, 2, 3, 7]));
    let (a, b) = (format!("(- v{a} {other})"), bound);
    if rng.coin() { format!("(<= {a} {b})") } else { format!("(<= {b} {a})") }
}

/// Has `arithmetic` take in the assertions of `query` from `first` to `last` as atoms.
fn add_atoms(arithmetic: &mut Arithmetic, query: &Query, first: usize, last: usize) {
    for var in Var::range(last).skip(first) {
        let sides = &query.terms.get(query.assertions[var.index()]).args;
        assert!(arithmetic.add_atom(&query.terms, [sides[0], sides[1]], var).is_ok());
    }
    arithmetic.link(last);
}

/// The error is those of `lits` that cannot hold.
fn take(arithmetic: &mut Arithmetic, lits: &[Lit]) -> Result<(), Vec<Lit>> {
    let mut implied = Vec::new();
    let taken = lits.iter().try_for_each(|&lit| arithmetic.assert(lit, &mut implied));
    taken.map_err(|clash| clash.lits())?;
    while !arithmetic.check(&mut implied).map_err(|clash| clash.lits())? {}
    Ok(())
}

#[test]
fn all_procedures_agree_while_bounds_come_and_go() {
    const ATOMS: usize = 40;
    let mut conflicts = 0;
    for mut rng in (0..200).map(Rng::new) {
        let count = 2 + rng.below(12);
        let atoms: String =
            (0..ATOMS).map(|_| format!("(assert {})", draw_atom(&mut rng, count))).collect();
        let query = query(&(reals(count) + &atoms));
        let [sparse, dense, simplex, mut judge] =
            [0, 0, 2, 2].map(|method| Arithmetic::new(config(METHODS[method])));
        let mut all = [sparse, dense, simplex];
        add_atoms(&mut judge, &query, 0, ATOMS);
        for (first, last) in [(0, 5), (5, 6), (6, ATOMS)] {
            for arithmetic in &mut all {
                arithmetic.undo_to(0);
                add_atoms(arithmetic, &query, first, last);
            }
            all[1].set_table(true);
            assert_eq!(all.each_ref().map(Arithmetic::has_table), [false, true, false]);
            let (mut trail, mut levels) = (Vec::new(), Vec::new());
            for _ in 0..30 {
                let draw = |rng: &mut Rng| Var::new(rng.below(last)).lit(rng.coin());
                let batch: Vec<Lit> = (0..1 + rng.below(6)).map(|_| draw(&mut rng)).collect();
                levels.push((trail.len(), all.each_ref().map(Arithmetic::mark)));
                trail.extend(&batch);
                let results = all.each_mut().map(|arithmetic| take(arithmetic, &batch));
                assert!(results.iter().all(|result| result.is_ok() == results[2].is_ok()));
                if let Err(cycle) = &results[0] {
                    conflicts += 1;
                    assert!(cycle.iter().all(|lit| trail.contains(lit)));
                    assert!(take(&mut judge, cycle).is_err());
                    judge.undo_to(0);
                } else {
                    let potential = all[0].differences.as_ref().unwrap();
                    assert!(trail.iter().all(|&lit| potential.meets(lit) == Some(true)));
                }
                if results[0].is_err() || rng.chance(0.1) {
                    levels.truncate(levels.len() - rng.below(levels.len().min(3)));
                    let (len, marks) = levels.pop().unwrap();
                    trail.truncate(len);
                    all.iter_mut().zip(marks).for_each(|(it, mark)| it.undo_to(mark));
                }
            }
        }
    }
    assert!((3000..15_000).contains(&conflicts), "{conflicts}");
}

#[test]
fn all_procedures_agree_in_a_session() {
    let mut answers = [0; 2];
    for mut rng in (0..60).map(Rng::new) {
        let count = 3 + rng.below(6);
        let mut clause = |_| {
            let [a, b] = [(); 2].map(|()| draw_atom(&mut rng, count));
            format!("(assert (or {a} (not {b})))")
        };
        let mut query = query(&(reals(count) + &(0..80).map(&mut clause).collect::<String>()));
        let mut unasked = std::mem::take(&mut query.assertions);
        let mut solvers = METHODS.map(|method| Solver::new(&options(method), Context::new(0)));
        let mut levels = vec![unasked.split_off(75)];
        while let Some(start) = unasked.len().checked_sub(5) {
            levels.truncate(if rng.chance(0.1) { 1 + rng.below(levels.len()) } else { usize::MAX });
            levels.push(unasked.split_off(start));
            query.assertions = levels.concat();
            let passing: Vec<_> = levels[1..].iter().map(Vec::as_slice).collect();
            let question = Question { lasting: &levels[0], passing: &passing, tracked: &[] };
            let have_models = solvers.each_mut().map(|solver| {
                solver.pose(&query.terms, question);
                let Outcome::Shown(_, Exhibit::Interpretation(model)) = solver.run(u64::MAX) else {
                    return false;
                };
                satderby_check::verify_interpretation(&query, &model).is_ok()
            });
            assert_eq!(have_models, [certified(&query) == Answer::Sat; 4]);
            answers[usize::from(have_models[0])] += 1;
        }
    }
    assert!(answers.iter().all(|&count| count > 100), "{answers:?}");
}

/// The assertions that each of so many reals is below the next.
fn links(count: usize) -> Vec<String> {
    (1..count).map(|n| format!("(assert (< v{} v{n}))", n - 1)).collect()
}

#[test]
fn a_chain_takes_linear_work_in_any_order() {
    for count in [MAX_NODES - 2, 5 * MAX_NODES] {
        let mut orders = [(); 3].map(|()| links(count));
        orders[1].reverse();
        Rng::new(0).shuffle(&mut orders[2]);
        let floors: String = (0..count).map(|n| format!("(assert (<= 0 v{n}))")).collect();
        let closing = format!("(assert (< v{} v0))", count - 1);
        for links in orders.map(|links| reals(count) + &links.concat()) {
            for (more, expected) in
                [("", Answer::Sat), (&floors, Answer::Sat), (&closing, Answer::Unsat)]
            {
                let query = query(&(links.clone() + more));
                let (answer, engine) = solved(&query, &[]);
                let ticks = engine.stats().ticks;
                assert!(answer == expected && ticks < 1000 * count as u64, "{ticks}");
                assert_eq!(certified(&query), expected);
            }
        }
    }
}

#[test]
fn a_repair_that_is_paused_can_be_taken_back() {
    const COUNT: usize = 30_000;
    let link = |n| format!("(assert (<= (+ v{} 1) v{n}))", n - 1);
    let mut links: Vec<String> = (1..COUNT).map(link).collect();
    Rng::new(0).shuffle(&mut links);
    let query = query(&(reals(COUNT) + &links.concat()));
    let mut arithmetic = Arithmetic::new(config(&[]));
    add_atoms(&mut arithmetic, &query, 0, COUNT - 1);
    let lits: Vec<Lit> = Var::range(COUNT - 1).map(|var| var.lit(true)).collect();
    let (old, new) = lits.split_at(COUNT / 2);
    assert!(take(&mut arithmetic, old).is_ok());
    assert!(new.iter().all(|&lit| arithmetic.assert(lit, &mut Vec::new()).is_ok()));
    assert!(matches!(arithmetic.check(&mut Vec::new()), Ok(false)));
    arithmetic.undo_to(old.len());
    assert!(old.iter().all(|&lit| arithmetic.present_value(lit.var()) == Some(true)));
    assert!(take(&mut arithmetic, new).is_ok());
    assert!(lits.iter().all(|&lit| arithmetic.present_value(lit.var()) == Some(true)));
}

#[test]
fn the_graph_grows_in_place() {
    const COUNT: usize = 2 * MAX_NODES;
    let query = query(&(reals(COUNT) + &links(COUNT).concat().replace('<', "<=")));
    let mut arithmetic = Arithmetic::new(config(&[]));
    (1..COUNT).for_each(|last| add_atoms(&mut arithmetic, &query, last - 1, last));
    assert!(arithmetic.take_ticks() < 100 * COUNT as u64);
}

#[test]
fn the_table_waits_for_work_and_needs_few_nodes() {
    for (count, fits) in [(MAX_NODES - 1, true), (MAX_NODES, false)] {
        let query = query(&(reals(count) + &links(count).concat().replace('<', "<=")));
        let mut arithmetic = Arithmetic::new(config(&[]));
        add_atoms(&mut arithmetic, &query, 0, count - 1);
        let lits: Vec<Lit> = Var::range(count - 1).map(|var| var.lit(true)).collect();
        for round in 0..count {
            assert!(round > 100 || !arithmetic.wants_table());
            assert!(take(&mut arithmetic, &lits).is_ok());
            arithmetic.undo_to(0);
            arithmetic.take_ticks();
        }
        assert_eq!(arithmetic.wants_table(), fits);
        arithmetic.set_table(false);
        assert!(!arithmetic.wants_table());
    }
}

#[test]
fn large_weights_leave_the_table_and_then_the_graph() {
    for (bits, has_table, has_graph) in [(50, true, true), (60, false, true), (62, false, false)] {
        let gap = 1u64 << bits;
        let bounds = format!("(assert (<= (+ x {gap}) y)) (assert (<= (+ y {gap}) x))");
        let (query, mut arithmetic) = (query(&bounds), Arithmetic::new(config(&[])));
        add_atoms(&mut arithmetic, &query, 0, 2);
        arithmetic.set_table(true);
        assert_eq!(
            (arithmetic.has_table(), arithmetic.differences.is_some()),
            (has_table, has_graph)
        );
        assert!(take(&mut arithmetic, &[Lit::from_dimacs(1)]).is_ok());
        assert!(take(&mut arithmetic, &[Lit::from_dimacs(2)]).is_err());
    }
}
