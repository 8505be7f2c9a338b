//! The gate on simulated solvers, whose true change is known.

use satderby_check::Status;
use satderby_core::Rng;
use satderby_formats::Content;

use super::*;

const LIMIT: f64 = 10.0;

/// The time of a run, from its instance, whether it is of the new version, and chance.
type Solver<'a> = &'a dyn Fn(usize, bool, &mut Rng) -> f64;

/// Multiplies a time by a factor with a heavy tail, as another seed does.
fn luck(rng: &mut Rng) -> f64 {
    (1.0 - rng.fraction()).powf(-0.5)
}

/// A test at 10% on so many instances in so many families, on one core.
fn test(
    [instances, families]: [usize; 2],
    budget: f64,
    seed: u64,
    solver: Solver<'_>,
) -> (Outcome, Vec<Row>) {
    let source = |at: usize| {
        Source::new(format!("i{at}"), format!("f{}", at % families), Content::Bytes([].into()))
    };
    let sources: Vec<Source> = (0..instances).map(source).collect();
    let (rules, engines) = (Rules::new(Quantity::CPU, 0.1), ["old", "new"]);
    let mut gate = Gate::new(rules, Duration::from_secs_f64(budget), &sources, engines, seed << 20);
    let (mut rows, mut spent, mut rng) = (Vec::new(), Duration::ZERO, Rng::new(seed));
    while let Some(turn) = gate.next(&rows, spent) {
        for Run { instance, engine, seed, .. } in turn {
            let (time, Source { name, family, .. }) =
                (solver(instance, engine == 1, &mut rng), &sources[instance]);
            let status = if time < LIMIT { Status::Unsat } else { Status::Timeout };
            let mut row =
                Row::new((**name).into(), (**family).into(), engines[engine].into(), seed, status);
            (row.wall_s, row.cpu_s) = (time.min(LIMIT), time.min(LIMIT));
            spent += Duration::from_secs_f64(row.wall_s);
            rows.push(row);
        }
    }
    (gate.conclude(&rows, spent), rows)
}

/// How many of 20 tests pass, are undecided and are regressions.
fn decisions(size: [usize; 2], solver: Solver<'_>) -> [usize; 3] {
    let mut counts = [0; 3];
    for seed in 0..20 {
        counts[test(size, 60.0, seed, solver).0.decision() as usize] += 1;
    }
    counts
}

fn factor(is_new: bool, factor: f64) -> f64 {
    if is_new { factor } else { 1.0 }
}

#[test]
fn luck_alone_is_no_regression_and_a_slowdown_under_it_is_one() {
    assert_eq!(decisions([24, 6], &|_, _, rng| 0.005 * luck(rng)), [20, 0, 0]);
    assert_eq!(
        decisions([24, 6], &|_, is_new, rng| 0.005 * luck(rng) * factor(is_new, 1.25)),
        [0, 0, 20]
    );
}

#[test]
fn a_slower_family_is_not_averaged_away() {
    let solver = |instance, is_new, rng: &mut Rng| {
        0.005 * luck(rng) * factor(is_new, if instance % 6 == 2 { 2.0 } else { 0.8 })
    };
    for seed in 0..5 {
        assert_eq!(test([60, 6], 60.0, seed, &solver).0.slowdowns, [Test::Family(2)]);
    }
}

#[test]
fn one_instance_that_hangs_is_found_among_many_unless_another_is_gained() {
    let hangs = |instance, is_new, _: &mut Rng| if instance == 7 && is_new { LIMIT } else { 0.001 };
    let (outcome, rows) = test([500, 1], 600.0, 0, &hangs);
    assert_eq!(outcome.slowdowns, [Test::Upsets]);
    assert!(rows.iter().filter(|row| row.status == Status::Timeout).count() <= 11);
    assert_eq!(outcome.tally.most_telling(Test::Upsets, 8), [7]);

    let trades =
        |instance, is_new, _: &mut Rng| if instance == usize::from(is_new) { LIMIT } else { 0.001 };
    assert_eq!(test([500, 1], 600.0, 0, &trades).0.decision(), Decision::Pass);
}

#[test]
fn what_both_time_out_on_gets_one_pair_and_a_hopeless_family_three() {
    for (families, timeouts) in [(1, 2 * 10), (4, 2 * 3)] {
        let solver =
            |instance, _, rng: &mut Rng| if instance % 4 == 0 { LIMIT } else { 0.01 * luck(rng) };
        let (outcome, rows) = test([40, families], 600.0, 1, &solver);
        assert_eq!(outcome.decision(), Decision::Pass);
        assert_eq!(rows.iter().filter(|row| row.status == Status::Timeout).count(), timeouts);
    }
    let (outcome, rows) = test([40, 1], 600.0, 1, &|_, _, _| LIMIT);
    assert_eq!((outcome.decision(), rows.len()), (Decision::Undecided, 2 * 20));
}

#[test]
fn a_pass_waits_for_all_instances_for_half_the_budget_and_then_for_every_family() {
    let seen = |size, budget| {
        let (outcome, _) = test(size, budget, 0, &|_, _, _| 0.01);
        (outcome.decision(), outcome.tally.seen())
    };
    assert_eq!(seen([300, 1], 60.0), (Decision::Pass, 300));
    assert!(matches!(seen([3000, 1], 10.0), (Decision::Pass, 250..260)));
    assert!(matches!(seen([3000, 100], 3.0), (Decision::Pass, 100..150)));
    assert!(matches!(seen([300, 1], 0.3), (Decision::Undecided, ..20)));
}

#[test]
fn the_time_that_is_asked_for_mostly_decides() {
    let mut decided = 0;
    for seed in 0..10 {
        let solver = |_, is_new, rng: &mut Rng| 0.005 * luck(rng) * factor(is_new, 0.9);
        let (short, _) = test([12, 1], 0.5, seed, &solver);
        let Some(needed) =
            short.time_to_decide().filter(|_| short.decision() == Decision::Undecided)
        else {
            continue;
        };
        decided += usize::from(test([12, 1], needed, seed, &solver).0.decision() == Decision::Pass);
    }
    assert!(decided >= 5, "{decided}");
}

#[test]
fn either_version_goes_first_and_no_seed_comes_twice() {
    let (_, rows) = test([5, 1], 60.0, 0, &|_, _, rng| 0.01 * luck(rng));
    let firsts = rows.iter().step_by(2).filter(|row| &*row.engine == "new").count();
    assert!((0.4..0.6).contains(&(2.0 * firsts as f64 / rows.len() as f64)), "{firsts}");
    assert_eq!(satderby_core::distinct(rows.iter().map(Row::key)).len(), rows.len());
}
