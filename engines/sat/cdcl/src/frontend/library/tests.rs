//! The solver as a program sees it.

use std::io::{self, Write};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use satderby_check::{Checking, verify_proof};
use satderby_core::{DratForm, Rng};

use super::*;
use crate::state::Cdcl;
use crate::store::names::Place;
use crate::testing::{generated, lits};

#[derive(Clone, Default)]
struct Bytes(Arc<Mutex<Vec<u8>>>);

impl Write for Bytes {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(super) fn with(builder: Builder, cnf: &Cnf) -> Solver {
    let mut solver = builder.build();
    solver.add_cnf(cnf).unwrap();
    solver
}

fn hard(threads: usize) -> Solver {
    with(Solver::builder().threads(threads), &generated("random:vars=600,ratio=4.5", 1))
}

pub(super) fn eager() -> Builder {
    Solver::builder().option("pace", "1000000").unwrap()
}

#[test]
fn assumptions_last_for_one_call() {
    let mut solver = with(Solver::builder(), &Cnf::from_dimacs([[-1, 2], [-2, 3]]));
    solver.assume([4, -3, 1, 1]).unwrap();
    assert_eq!(solver.solve(), Ok(Answer::Unsat));
    assert_eq!((solver.failed(), solver.model()), (&[-3, 1][..], None));

    solver.assume([1]).unwrap();
    assert_eq!(solver.solve(), Ok(Answer::Sat));
    assert_eq!(
        [3, -3, 5, 0].map(|number| solver.value(number)),
        [Some(true), Some(false), None, None]
    );

    solver.assume([7, -7]).unwrap();
    assert_eq!((solver.solve(), solver.failed()), (Ok(Answer::Unsat), &[7, -7][..]));

    solver.add_clause([0; 0]).unwrap();
    solver.assume([1]).unwrap();
    assert_eq!((solver.solve(), solver.failed()), (Ok(Answer::Unsat), &[][..]));
}

#[test]
fn of_two_failures_the_one_with_the_smaller_core_is_reported() {
    let clauses: [&[i32]; 2] = [&[-1, -2, -3, -4], &[-3, -5]];
    let mut solver = with(Solver::builder(), &Cnf::from_dimacs(clauses));
    solver.assume(1..=5).unwrap();
    assert_eq!((solver.solve(), solver.failed()), (Ok(Answer::Unsat), &[3, 5][..]));
}

#[test]
fn a_refused_clause_leaves_no_trace() {
    let mut solver = Solver::new();
    solver.assume([-1]).unwrap();
    assert_eq!(solver.add_clause([1, 0]), Err(InputError::Zero));
    assert_eq!(solver.assume([1, i32::MIN]), Err(InputError::Variable(i32::MIN.into())));
    assert_eq!(
        (solver.solve(), solver.value(-1), solver.clauses()),
        (Ok(Answer::Sat), Some(true), 0)
    );
}

#[test]
fn high_variables_keep_their_numbers() {
    let mut solver = with(Solver::builder(), &Cnf::from_dimacs([[5, 3_000_000], [-5, -5]]));
    assert_eq!((solver.solve(), solver.value(3_000_000)), (Ok(Answer::Sat), Some(true)));
    assert_eq!(solver.team.variables(), 2);
}

#[test]
fn an_eliminated_variable_comes_back_for_a_clause_or_an_assumption() {
    let chain: Vec<[i32; 2]> = (1..30).map(|number| [-number, number + 1]).collect();
    for as_clauses in [false, true] {
        let mut solver = with(eager(), &Cnf::from_dimacs(&chain));
        assert_eq!(solver.solve(), Ok(Answer::Sat));
        let place = |index| solver.lead().names.place(Var::new(index));
        assert!(place(4) == Place::Eliminated && place(19) == Place::Eliminated);
        for number in [5, -20] {
            if as_clauses { solver.add_clause([number]) } else { solver.assume([number]) }.unwrap();
        }
        assert_eq!(solver.solve(), Ok(Answer::Unsat));
    }
}

#[test]
fn later_variables_do_not_clash_with_added_ones() {
    let product: Vec<[i32; 2]> = (1..=5).flat_map(|a| (6..=10).map(move |b| [a, b])).collect();
    let mut solver = with(eager(), &Cnf::from_dimacs(product));
    assert_eq!(solver.solve(), Ok(Answer::Sat));
    assert!(solver.lead().names.is_added(Var::new(10)));
    for assumptions in [[11, -1], [11, -6], [-11, -1], [-11, -6]] {
        solver.assume(assumptions).unwrap();
        assert_eq!(solver.solve(), Ok(Answer::Sat));
    }
}

#[test]
fn added_variables_go_again_once_the_calls_are_many() {
    let mut solver = with(
        Solver::builder().option("pace", "3000").unwrap(),
        &generated("pigeonhole:holes=7", 0),
    );
    solver.set_limits(Limits::default().with_conflicts(20));
    let added = |solver: &Solver| {
        let lead = solver.lead();
        let is_there = |var: &Var| {
            lead.trail.values.is_free(var.lit(true)) || lead.trail.level_of(var.lit(true)) > 0
        };
        Var::range(lead.variables()).filter(is_there).filter(|&var| lead.is_added(var)).count()
    };
    assert_eq!(solver.solve(), Err(Stopped::Limit));
    assert!(added(&solver) > 0);
    solver.set_limits(Limits::default().with_conflicts(2));
    for number in 100..200 {
        solver.assume([number]).unwrap();
        _ = solver.solve();
        if added(&solver) == 0 {
            return;
        }
    }
    panic!("{} added variables are left", added(&solver));
}

#[test]
fn what_was_learned_is_kept() {
    let mut solver = Solver::new();
    for clause in generated("random:vars=120,ratio=5", 1).clauses() {
        solver.add_clause(clause.iter().map(|lit| lit.to_dimacs()).chain([-200])).unwrap();
    }
    let conflicts: [u64; 2] = std::array::from_fn(|_| {
        solver.assume([200]).unwrap();
        assert_eq!(solver.solve(), Ok(Answer::Unsat));
        solver.stats().conflicts
    });
    assert!(conflicts[0] > 50 && conflicts[1] == conflicts[0]);
}

#[test]
fn each_limit_stops_each_call() {
    let mut solver = hard(1);
    solver.set_limits(Limits::default().with_conflicts(100));
    for conflicts in [100, 200] {
        assert_eq!((solver.solve(), solver.stats().conflicts), (Err(Stopped::Limit), conflicts));
    }
    solver.set_limits(Limits::default().with_decisions(70));
    let before = solver.stats().decisions;
    assert_eq!((solver.solve(), solver.stats().decisions), (Err(Stopped::Limit), before + 70));
    for limits in [
        Limits::default().with_propagations(50_000),
        Limits::default().with_ticks(300_000),
        Limits::default().with_time(Duration::from_millis(5)),
    ] {
        for threads in [1, 3] {
            let mut solver = hard(threads);
            solver.set_limits(limits);
            assert_eq!(solver.solve(), Err(Stopped::Limit));
        }
    }
}

#[test]
fn assumptions_are_no_decisions() {
    let mut solver = Solver::new();
    solver.set_limits(Limits::default().with_decisions(1));
    solver.assume(1..=50).unwrap();
    assert_eq!((solver.solve(), solver.stats().decisions), (Ok(Answer::Sat), 0));
}

#[test]
fn a_stopped_call_goes_on_as_if_it_had_not_been() {
    let (cnf, none) = (generated("random:vars=130,ratio=4.2", 2), Limits::default());
    for limits in [none.with_ticks(500), none.with_decisions(1), none.with_propagations(20)] {
        let [mut whole, mut sliced] =
            [(); 2].map(|()| with(Solver::builder().option("pace", "50").unwrap(), &cnf));
        sliced.set_limits(limits);
        let answer = std::iter::repeat_with(|| sliced.solve()).find(Result::is_ok);
        assert_eq!(answer, Some(whole.solve()));
        assert_eq!((sliced.stats(), sliced.model()), (whole.stats(), whole.model()));
    }
}

#[test]
fn another_thread_can_interrupt_once() {
    let mut solver = hard(2);
    let interrupter = solver.interrupter();
    std::thread::scope(|scope| {
        scope.spawn(|| {
            std::thread::sleep(Duration::from_millis(20));
            interrupter.interrupt();
        });
        assert_eq!(solver.solve(), Err(Stopped::Interrupted));
    });
    solver.set_limits(Limits::default().with_conflicts(1));
    assert_eq!(solver.solve(), Err(Stopped::Limit));
}

#[test]
fn a_monitor_hears_of_short_consequences_and_can_stop_the_call() {
    struct Collector(Vec<Vec<i32>>);
    impl Monitor for Collector {
        fn should_stop(&mut self) -> bool {
            self.0.len() > 3
        }
        fn wanted_len(&self) -> usize {
            12
        }
        fn learned(&mut self, clause: &[i32]) {
            self.0.push(clause.to_vec());
        }
    }
    let (mut solver, mut collector) = (hard(1), Collector(Vec::new()));
    assert_eq!(solver.solve_with(&mut collector), Err(Stopped::Interrupted));
    for clause in collector.0 {
        assert!(clause.len() <= 12);
        solver.assume(clause.iter().map(|number| -number)).unwrap();
        assert_eq!(solver.solve(), Ok(Answer::Unsat));
    }
}

#[test]
fn a_proof_that_cannot_be_written_is_not_passed_over() {
    let full = io::Cursor::new([0; 1]);
    let mut solver =
        with(Solver::builder().proof(full, DratForm::Text), &Cnf::from_dimacs([[1], [-1]]));
    assert_eq!(solver.solve(), Err(Stopped::Proof(io::ErrorKind::WriteZero)));
}

/// Models are checked by the solver itself, so this is about the other answer.
#[test]
fn every_failure_of_a_random_session_has_a_valid_proof() {
    let mut refutations = 0;
    for seed in 0..60 {
        let mut rng = Rng::new(seed);
        let recipe = rng.pick(&[
            "random:vars=60,ratio=4.4",
            "random:vars=150,ratio=4.3",
            "colouring:vertices=40,degree=4.5",
            "two-sat:vars=90,ratio=1.1",
            "parity:vars=14",
        ]);
        let (all, proof) = (generated(recipe, seed), Bytes::default());
        let builder = Solver::builder()
            .seed(seed)
            .threads(rng.pick(&[1, 1, 3]))
            .proof(proof.clone(), DratForm::Binary);
        let mut solver =
            builder.option("pace", rng.pick(&["30", "3000", "300000"])).unwrap().build();
        let mut so_far = Cnf::new(all.variables());
        for batch in all.clauses().collect::<Vec<_>>().chunks(all.len() / 8) {
            for clause in batch {
                solver.add_clause(clause.iter().map(|lit| lit.to_dimacs())).unwrap();
                so_far.push(clause.iter().copied());
            }
            let assumptions: Vec<i32> = (0..rng.below(8))
                .map(|_| Var::new(rng.below(all.variables())).lit(rng.coin()).to_dimacs())
                .collect();
            solver.assume(&assumptions).unwrap();
            solver.set_limits(Limits::default().with_ticks(rng.pick(&[2000, u64::MAX, u64::MAX])));
            if solver.solve() == Ok(Answer::Unsat) {
                assert!(solver.failed().iter().all(|number| assumptions.contains(number)));
                let mut refuted = so_far.clone();
                for lit in lits(solver.failed()) {
                    refuted.push([lit]);
                }
                let bytes = proof.0.lock().unwrap().clone();
                let checked =
                    verify_proof(&refuted, "proof", Box::new(&bytes[..]), Checking::default());
                assert!(checked.is_ok(), "seed {seed}: {checked:?}");
                refutations += 1;
            }
        }
    }
    assert!(refutations > 40, "{refutations}");
}

impl Solver {
    pub(super) fn lead(&self) -> &Cdcl {
        self.team.started_lead().unwrap()
    }

    /// The clauses of three or more literals that the first search has.
    pub(crate) fn watched_clauses(&self) -> usize {
        self.lead().arena.live().count()
    }
}
