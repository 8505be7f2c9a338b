//! The commands of an SMT-LIB session.

use satderby_formats::smtlib::Commands;
use satderby_portfolio::{Client, Registry, Reply, Session, Settings};

const PRELUDE: &str = "(declare-const p Bool) (declare-const x Real) (declare-const y Real)";

fn replies(spec: &str, script: &str) -> Vec<Reply> {
    let specs = Registry::standard().parse(spec).unwrap();
    let mut session = Session::new("it", Client::Interactive, specs, Settings::default());
    Commands::new("it", script.as_bytes())
        .map(|source| session.respond(&source.unwrap(), None))
        .collect()
}

/// Each line is some commands, `==>` and their responses, in which `…` stands for the rest.
#[track_caller]
fn holds(dialogue: &str) {
    let lines: Vec<(&str, &str)> =
        dialogue.lines().filter_map(|line| line.rsplit_once(" ==>")).collect();
    let script = lines.iter().fold(PRELUDE.to_owned(), |script, (commands, _)| script + commands);
    let mut replies = replies("portfolio", &script).into_iter().skip(3);
    for (commands, expected) in lines {
        let count = Commands::new("it", commands.as_bytes()).count();
        let said: String = replies.by_ref().take(count).map(|reply| reply.text).collect();
        let said = said.split_whitespace().collect::<Vec<_>>().join(" ");
        let (start, rest) = expected.trim().split_once('…').unwrap_or((expected.trim(), "\0"));
        assert!(
            said == start || (said.starts_with(start) && said.contains(rest)),
            "{commands}: {said}"
        );
    }
}

#[test]
fn a_model_lasts_until_the_assertions_change() {
    holds(
        "(get-model) ==> (error …no model
        (assert (! (= x 2) :named two)) (check-sat) ==> sat
        (define-fun z () Real (+ x 1)) (get-value (z (> z x))) (get-assignment) ==> ((z 3.0) ((> z x) true)) ((two true))
        (assert (< y x)) (get-value (x)) ==> (error …have changed
        (check-sat) (push) (get-model) ==> sat (error …have changed
        (assert (< x y)) (check-sat) (get-value (x)) ==> unsat (error …no model",
    );
}

#[test]
fn a_core_has_what_the_refutation_needs() {
    holds(
        "(assert (! (=> p (> x 5)) :named high)) (assert (! (> y 0) :named idle)) ==>
        (push) (assert (! (< x 2) :named |very low|)) (check-sat-assuming (p)) ==> unsat
        (get-unsat-core) ==> (error …:produce-unsat-cores
        (set-option :produce-unsat-cores true) (check-sat-assuming ((< y 9) p)) ==> unsat
        (get-unsat-core) (get-unsat-assumptions) ==> (high |very low|) (p)
        (pop) (get-unsat-core) ==> (error …have changed
        (check-sat-assuming (p)) (get-unsat-core) ==> sat (error …did not answer unsat
        (assert false) (check-sat) (get-unsat-core) (get-unsat-assumptions) ==> unsat () ()",
    );
}

#[test]
fn a_command_that_fails_changes_nothing() {
    holds(
        "(push 2) (assert (< x 0)) (pop 3) ==> (error …more levels
        (assert (let ((k x)) (! (> k w) :named n))) ==> (error …`w` is not declared
        (declare-const k Bool) (declare-const n Bool) (get-assertions) ==> ((< x 0))
        (assert (! (> x 1) :named k)) ==> (error …already declared
        (get-info :assertion-stack-levels) (check-sat) ==> (:assertion-stack-levels 2) sat
        (check-sat 1) ==> (error …arguments
        ) ==> (error …closes nothing
        (get-proof) (get-value ((< x 0))) ==> unsupported (((< x 0) true))",
    );
}

#[test]
fn a_model_shows_nothing_while_an_assertion_is_beyond_us() {
    holds(
        "(push) (assert (< (* x x) 0)) ==> (error …not linear
        (check-sat) (get-info :reason-unknown) ==> unknown (:reason-unknown incomplete)
        (check-sat-assuming (p (not p))) (pop) (check-sat) ==> unsat sat
        (declare-const n Int) ==> (error …`Int`
        (check-sat) (assert (< 0 n 1)) ==> sat (error …`n`
        (check-sat) ==> unknown",
    );
}

#[test]
fn options_and_information_are_as_the_standard_has_them() {
    holds(
        "(get-option :print-success) (set-option :print-success true) ==> false success
        (set-option :random-seed 7) (get-option :random-seed) ==> success 7
        (set-option :produce-proofs true) (set-option :odd 1) (get-option :odd) ==> unsupported unsupported unsupported
        (set-option :produce-models 1) ==> (error …true or false
        (get-info :name) (get-info :odd) ==> (:name \"satderby\") unsupported
        (get-info :error-behavior) (echo \"a\"\"b\") ==> (:error-behavior continued-execution) \"a\"\"b\"
        (reset) (get-option :random-seed) (declare-const x Bool) ==> success 0",
    );
}

#[test]
fn resetting_assertions_keeps_only_global_names() {
    holds(
        "(assert (= x 1)) (check-sat) (reset-assertions) (get-assertions) ==> sat ()
        (set-option :global-declarations true) (push) (declare-const x Real) (pop) ==>
        (assert (= x 2)) (check-sat) (reset-assertions) ==> sat
        (assert (= x 3)) (check-sat) (get-model) ==> sat ( (define-fun x () Real 3.0) )",
    );
}

#[test]
fn sorts_can_be_defined_and_ascribed() {
    holds(
        "(declare-sort U 0) (define-sort Second (A B) B) (define-sort Same (A) (Second U A)) ==>
        (declare-fun f ((Same U)) (Second Bool Real)) (declare-const u U) ==>
        (assert (= ((as f Real) (as u (Same U))) 1)) (check-sat) (get-value ((f u))) ==> sat (((f u) 1.0))
        (assert (as x Bool)) ==> (error …has sort Real
        (declare-const v (Same U U)) ==> (error …takes 1 arguments",
    );
}

#[test]
fn what_is_learned_outlives_a_pop() {
    let below = |a: usize, b: usize| format!("(<= (+ t{a} 1) t{b})");
    let declare = |n| format!("(declare-const t{n} Real) (assert (<= 0 t{n} 4.5))");
    let pairs = (0..6).flat_map(|a| (0..a).map(move |b| (a, b)));
    let apart: String =
        pairs.map(|(a, b)| format!("(or {} {})", below(a, b), below(b, a))).collect();
    let round = format!("(push) (assert (and {apart})) (check-sat) (pop)");
    let script = (0..6).map(declare).collect::<String>() + &round + &round;
    let checks = replies("smt", &script).into_iter().filter_map(|reply| reply.check);
    let conflicts: Vec<u64> = checks.map(|check| check.result.stats().conflicts).collect();
    assert!(conflicts[0] > 20 && conflicts[1] == 0, "{conflicts:?}");
}

#[test]
fn the_work_of_a_check_does_not_grow_with_all_that_was_popped() {
    let round =
        |n| format!("(push) (assert (or p (< {n} (+ x (* {n} y)) {n}.5))) (check-sat) (pop)");
    let script = PRELUDE.to_owned() + &(0..2000).map(round).collect::<String>();
    let checks = replies("smt", &script).into_iter().filter_map(|reply| reply.check);
    let ticks: Vec<u64> = checks.map(|check| check.result.stats().ticks).collect();
    let [early, late] = [&ticks[..1000], &ticks[1000..]].map(|half| half.iter().sum::<u64>());
    assert!(late < early * 3 / 2, "{early} and {late}");
}

#[test]
fn a_limit_ends_a_check_of_the_kept_solver_as_it_ends_a_race() {
    let script = crowded_schedule() + "(check-sat)";
    // A file with one check is raced.
    let ending = |client, settings: &Settings| {
        let specs = Registry::standard().parse("smt").unwrap();
        let mut session = Session::new("it", client, specs, settings.clone());
        let mut sources = Commands::new("it", script.as_bytes());
        let check = sources.find_map(|source| session.respond(&source.unwrap(), None).check);
        let finish = check.unwrap().result.finishes.remove(0);
        format!("{} {}", finish.said(), finish.detail)
    };
    let [mut few_ticks, mut no_time, mut no_memory] = [(); 3].map(|()| Settings::default());
    few_ticks.ticks = Some(10);
    no_time.timeout = Some(std::time::Duration::from_nanos(1));
    no_memory.memory = Some(1);
    let interrupted = Settings::default();
    interrupted.interrupt.store(true, std::sync::atomic::Ordering::Relaxed);
    for (settings, expected) in [
        (few_ticks, "timeout tick limit"),
        (no_time, "timeout "),
        (no_memory, "memout reached its memory budget"),
        (interrupted, "unknown interrupted"),
    ] {
        for client in [Client::Interactive, Client::File(1)] {
            assert_eq!(ending(client, &settings), expected, "{client:?}");
        }
    }
}

/// Nine tasks that do not fit in eight hours, which takes many slices to find out.
fn crowded_schedule() -> String {
    let declare = |n| format!("(declare-const t{n} Real) (assert (<= 0 t{n} 7.5))");
    let pairs = (0..9).flat_map(|a| (0..a).map(move |b| (a, b)));
    let apart = |(a, b)| format!("(assert (or (<= (+ t{a} 1) t{b}) (<= (+ t{b} 1) t{a})))");
    (0..9).map(declare).chain(pairs.map(apart)).collect()
}
