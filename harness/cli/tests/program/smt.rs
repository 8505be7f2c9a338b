//! SMT-LIB scripts.

use crate::common::Sandbox;

const EQUALITY: &str = "(set-logic QF_UF)(declare-sort U 0)(declare-fun f (U) U)
(declare-const x U)(declare-const y U)(declare-const z U)\n";
const ARITHMETIC: &str = "(set-logic QF_UFLRA)(declare-fun f (Real) Real)
(declare-const x Real)(declare-const y Real)(declare-const z Real)\n";

fn script(prelude: &str, commands: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("in.smt2", format!("{prelude}{commands}"));
    sandbox
}

#[test]
fn congruence_refutes_the_textbook_cases() {
    let cycles = "(assert (= (f (f (f x))) x))(assert (= (f (f (f (f (f x))))) x))(assert (distinct (f (f x)) x))(check-sat)";
    for commands in [cycles, "(assert (= x y z))(assert (not (= (f x) (f z))))(check-sat)"] {
        let sandbox = script(EQUALITY, commands);
        for engine in ["smt", "smt-eager", "smt-eager:sat=dpll"] {
            assert_eq!(sandbox.run(&format!("solve in.smt2 -e {engine}")).exits(20).out, "unsat\n");
        }
    }
    let ran = script(EQUALITY, cycles)
        .run("explain in.smt2")
        .prints("congruence, from")
        .prints("transitivity, from");
    assert_eq!(ran.out.matches('{').count(), 1, "one class");
}

#[test]
fn equalities_pass_between_the_theories() {
    let common =
        "(assert (<= x y))(assert (<= (+ y z) x))(assert (distinct (f (- (f x) (f y))) (f z)))";
    script(ARITHMETIC, &format!("{common}(assert (>= z 0))(check-sat)"))
        .run("solve in.smt2")
        .exits(20);
    script(ARITHMETIC, &format!("{common}(check-sat)")).run("solve in.smt2").exits(10);
}

#[test]
fn a_script_is_answered_command_by_command() {
    let commands = "(assert (= (* 3 x) 1))(check-sat)(get-value (x))(push 1)(assert (< x (/ 1 3)))(check-sat)(pop 1)(check-sat)(get-model)";
    let ran = script(ARITHMETIC, commands)
        .run("solve in.smt2")
        .exits(10)
        .prints("(define-fun x () Real (/ 1.0 3.0))");
    assert!(ran.out.starts_with("sat\n((x (/ 1.0 3.0)))\nunsat\nsat\n"), "{}", ran.out);
}

#[test]
fn a_false_status_is_a_disagreement() {
    let sandbox = script(EQUALITY, "(set-info :status unsat)(assert (= x y))(check-sat)");
    sandbox.run("solve in.smt2").exits(3);
    sandbox.run("bench in.smt2 --no-report -o out").exits(3);
    assert_eq!(sandbox.cells("out/runs.csv", "engine status"), ["smt sat", "smt-eager sat"]);
    assert!(!sandbox.read("out/disagreements/1/instance.smt2").contains(":status"));
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    script("", "(set-logic QF_BV)").run("solve in.smt2").exits(1).complains("QF_BV");
    script(EQUALITY, "(minimize x)").run("solve in.smt2").exits(1).complains("minimize");
    script("", "(set-logic ALL)(declare-const n Int)")
        .run("solve in.smt2")
        .exits(1)
        .complains("Int");
    script(EQUALITY, "(assert (= x true))").run("solve in.smt2").exits(1).complains("in.smt2:3:");
    script(ARITHMETIC, "(assert (= (* x y) 1))").run("solve in.smt2").exits(1).complains("linear");
}

#[test]
fn a_named_term_must_be_closed() {
    let definition = |body| {
        format!("(define-fun g ((u U)) Bool {body})(assert (g x))(assert (not n))(check-sat)")
    };
    script(EQUALITY, &definition("(! (= u y) :named n)"))
        .run("solve in.smt2")
        .exits(1)
        .complains("closed");
    script(EQUALITY, &definition("(and (= u y) (! (= x z) :named n))"))
        .run("solve in.smt2")
        .exits(20);
}

#[test]
fn a_file_ends_at_a_faulty_assertion_and_keeps_its_earlier_answers() {
    let commands = "(check-sat)(get-proof)(check-sat)(assert (= x w))(check-sat)";
    let ran =
        script(EQUALITY, commands).run("solve in.smt2").exits(1).complains("in.smt2:3:47: `w`");
    assert!(
        ran.out.starts_with("sat\nunsupported\nsat\n(error \"in.smt2:3:47: ")
            && ran.out.lines().count() == 4
    );
    script(EQUALITY, "(assert (distinct x x))(check-sat)(get-proof)(get-model)")
        .run("solve in.smt2")
        .exits(20);
}

#[test]
fn chains_of_diamonds_take_work_in_proportion_to_their_length() {
    let diamond = |n: usize| {
        let way = |via: &str| format!("(and (= a{n} {via}{n}) (= {via}{n} a{}))", n + 1);
        let names = [format!("a{}", n + 1), format!("b{n}"), format!("c{n}")];
        let declarations = names.map(|name| format!("(declare-const {name} U)")).concat();
        format!("{declarations}(assert (or {} {}))", way("b"), way("c"))
    };
    let chain: String = (0..100).map(diamond).collect();
    let sandbox =
        script(EQUALITY, &format!("(declare-const a0 U){chain}(assert (distinct a0 a100))"));
    sandbox.run("solve in.smt2 -e smt --ticks 50M --verify").exits(20);
    sandbox.run("solve in.smt2 -e smt:lemmas=off --ticks 50M").exits(0);
}

#[test]
fn verify_certifies_refutations_and_bench_takes_assumptions() {
    let commands = "(assert (<= x y z))(check-sat-assuming ((<= z x) (distinct (f x) (f y))))";
    let sandbox = script(ARITHMETIC, commands);
    assert_eq!(sandbox.run("solve in.smt2 --verify").exits(20).err, "");
    sandbox.run("bench in.smt2 -e smt --verify --no-report -o out").exits(0);
    assert_eq!(sandbox.cells("out/runs.csv", "status verdict"), ["unsat certified"]);
}

#[test]
fn decimals_of_thousands_of_digits_are_exact() {
    let start = format!("0.{}{}", "2".repeat(700), "0".repeat(1500));
    let [low, high] = [1, 2].map(|digit| format!("{start}{digit}{}", "0".repeat(1400)));
    script(ARITHMETIC, &format!("(assert (< {low} x {high}))(check-sat)"))
        .run("solve in.smt2")
        .exits(10);
    script(ARITHMETIC, &format!("(assert (< {high} x {low}))(check-sat)"))
        .run("solve in.smt2")
        .exits(20);
}

#[test]
fn deep_lets_overflow_no_stack() {
    let depth = 100_000;
    let commands = format!(
        "(assert (= x (f x)))(assert (let ((a x)) {}(distinct a x){}))(check-sat)",
        "(let ((a (f a))) ".repeat(depth),
        ")".repeat(depth)
    );
    script(EQUALITY, &commands).run("solve in.smt2 -e smt").exits(20);
}

#[test]
fn the_engines_of_each_logic_agree_on_random_cases() {
    Sandbox::new()
        .run("fuzz --logic formula,smt,first-order --seed 1 --cases 90 --timeout 1m")
        .exits(0)
        .prints("90 cases");
}
