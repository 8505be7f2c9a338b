//! First-order problems and rewriting.

use crate::common::Sandbox;

const GROUP: &str = "'e·x = x; i(x)·x = e; (x·y)·z = x·(y·z)'";

#[test]
fn each_refuting_engine_proves_the_textbook_theorems() {
    let claims = [
        "'∃x (P(x) → ∀y P(y))'",
        "'¬∃b ∀x (S(b,x) ↔ ¬S(x,x))'",
        "'∀x∃y q(x,y)' --assume '∀x∃y p(x,y)' --assume '∀x∀y (p(x,y) → q(x,y))'",
        "'∃y∀x P(x,y) → ∀x∃y P(x,y)'",
    ];
    let sandbox = Sandbox::new();
    for claim in claims {
        for engine in [
            "portfolio",
            "fo-resolution",
            "herbrand",
            "herbrand:method=all",
            "herbrand:method=gilmore",
        ] {
            sandbox.run(&format!("prove {claim} -e {engine}")).exits(0);
        }
    }
    sandbox.run(&format!("explain {} -m herbrand --negate", claims[0])).prints("with 2 instances");
    sandbox.run(&format!("explain {} -m herbrand --negate", claims[1])).prints("with 1 instance.");
}

#[test]
fn the_quantifier_swap_has_a_countermodel_of_two_elements() {
    let (sandbox, swap) = (Sandbox::new(), "∀x∃y P(x,y) → ∃y∀x P(x,y)");
    let out = sandbox.run(&format!("prove '{swap}'")).exits(10).prints("size 2").out;
    sandbox
        .write("model", out.split_once("countermodel:\n").unwrap().1)
        .write("swap.fol", swap)
        .write("denial.fol", format!("¬({swap})"));
    sandbox.run("check denial.fol --model model").exits(0);
    sandbox.run("check swap.fol --model model").exits(3);
}

#[test]
fn unification_checks_occurrence_and_substitution_avoids_capture() {
    let sandbox = Sandbox::new();
    sandbox.run("explain -m unify 'x = f(x)'").prints("Occurs check").prints("no unifier");
    sandbox.run("explain -m unify 'f(x, g(a)) = f(b, y)'").prints("{x := b, y := g(a)}");
    assert_eq!(sandbox.run("convert '∃y (y + 1 = x)' --substitute x=y").out, "∃y1 (y1 + 1 = y)\n");
}

#[test]
fn inverses_exist_just_modulo_a_prime() {
    let sandbox = Sandbox::new();
    sandbox.write("field.fol", "∀x (x ≠ 0 → ∃y x·y = 1)");
    for size in 2..=9 {
        let products: String = (0..size * size)
            .map(|at| {
                format!("*({}, {}) = {}\n", at / size, at % size, at / size * (at % size) % size)
            })
            .collect();
        sandbox.write("ring", format!("size {size}\n0 = 0\n1 = 1\n{products}"));
        sandbox.run("check field.fol --model ring").exits(if [2, 3, 5, 7].contains(&size) {
            0
        } else {
            3
        });
    }
}

#[test]
fn tptp_files_get_szs_lines_and_their_includes() {
    let sandbox = Sandbox::new().variable("TPTP", "library");
    sandbox
        .write("library/Axioms/a.ax", "fof(all, axiom, ! [X] : (man(X) => mortal(X))).\n")
        .write("set/b.ax", "cnf(one, axiom, man(socrates)).\n");
    let problem = |goal: &str| {
        format!(
            "% Status : Theorem\ninclude('Axioms/a.ax').\ninclude('b.ax').\nfof(goal, conjecture, {goal}).\n"
        )
    };
    sandbox.write("set/in.p", problem("mortal(socrates)"));
    sandbox
        .run("solve set/in.p")
        .exits(20)
        .prints("% SZS status Theorem for in\n")
        .prints("proof checked");
    sandbox.run("prove set/in.p").exits(0);
    sandbox.run("bench set -e fo-resolution -e herbrand --no-report -o out").exits(0);
    assert_eq!(sandbox.cells("out/runs.csv", "status verdict"), ["unsat certified"; 2]);
    sandbox.write("set/in.p", problem("mortal(zeus)")).run("solve set/in.p").exits(3);
    sandbox.write("typed.p", "tff(t, type, a: $i).").run("solve typed.p").exits(1).complains("tff");
}

#[test]
fn objects_numerals_and_distinct_terms_differ() {
    let sandbox = Sandbox::new();
    let many: Vec<String> = (0..300).map(|number| format!("p({number})")).collect();
    for (text, code) in [
        (r#"fof(c, conjecture, "north" != "south")."#.to_owned(), 20),
        (r#"fof(c, conjecture, "north" != north)."#.to_owned(), 10),
        ("fof(c, conjecture, 1 != 2 & 1/2 = 2/4).".to_owned(), 20),
        ("fof(a, axiom, $distinct(a, b, f(a))). fof(c, conjecture, f(a) != b).".to_owned(), 20),
        (format!("fof(a, axiom, {}). fof(c, conjecture, 17 != 273).", many.join(" & ")), 20),
    ] {
        sandbox.write("in.p", text).run("solve in.p").exits(code);
    }
    sandbox
        .write("in.p", "fof(a, axiom, p(1) & p(2)).")
        .write("model", "size 1\n1 = 0\n2 = 0\np(0)");
    sandbox.run("check in.p --model model").exits(3);
}

#[test]
fn a_question_gets_its_answer() {
    let sandbox = Sandbox::new();
    for (axiom, answer) in [
        ("owns(ann, bike) & owns(bob, car)", "[[ann]|_]"),
        ("! [X] : (sold(X) => owns(heir(X), bike)) & sold(ann)", "[[heir(ann)]|_]"),
        ("owns(ann, bike) | owns(bob, bike)", "[([ann]|[bob])|_]"),
    ] {
        let text = format!("fof(a, axiom, {axiom}). fof(q, question, ? [X] : owns(X, bike)).");
        sandbox.write("in.p", text);
        for engine in ["fo-resolution", "herbrand"] {
            let line =
                format!("% SZS status Theorem for in\n% SZS answers Tuple {answer} for in\n");
            sandbox.run(&format!("solve in.p -e {engine}")).exits(20).prints(&line);
        }
    }
}

#[test]
fn faulty_input_gets_an_szs_line() {
    let sandbox = Sandbox::new();
    sandbox.write("some.ax", "fof(a1, axiom, p). fof(a2, axiom, q).");
    for (text, status, cause) in [
        ("fof(a, axiom, p &).", "SyntaxError", "in.p:1:18"),
        ("include('some.ax', [a1, a3]).", "InputError", "no formula named `a3`"),
        ("fof(a, axiom, ? [X] : p(X) & q(X)).", "InputError", "`X` is free"),
        ("thf(a, axiom, p).", "Inappropriate", "thf"),
    ] {
        let ran = sandbox.write("in.p", text).run("solve in.p --strict").exits(1).complains(cause);
        assert_eq!(ran.out, format!("% SZS status {status} for in\n"));
    }
    sandbox.run("solve none.p").exits(1).prints("% SZS status InputError for none");
    sandbox.write("in.p", "fof(a, axiom, p(X)).").run("solve in.p").exits(10).complains("is free");
}

#[test]
fn tstp_output_names_its_sources_and_reads_as_tptp() {
    let sandbox = Sandbox::new();
    let axioms = "fof(all, axiom, ! [X] : (man(X) => mortal(X))). fof(one, axiom, man(\"S\")).";
    let solution = |goal: &str, code| {
        sandbox.write("in.p", format!("{axioms} fof(wish, conjecture, {goal})."));
        sandbox.run("solve in.p --tstp -e fo-resolution -e finite-model --threads 1").exits(code)
    };
    let proof = solution("mortal(\"S\")", 20).prints("file('in', all)").prints("plain, $false");
    sandbox.write("proof.p", proof.out).run("solve proof.p").exits(20);

    sandbox.write("in.p", format!("{axioms} fof(wish, conjecture, mortal(zeus))."));
    let model = sandbox.run("solve in.p --tstp -e finite-model").exits(10).prints("fi_domain").out;
    let model = ["fi_domain", "fi_functors", "fi_predicates"]
        .iter()
        .fold(model, |model, role| model.replace(role, "axiom"));
    let claim = "fof(c, conjecture, ! [X] : (man(X) => mortal(X)) & ~ mortal(zeus)).";
    sandbox.write("model.p", format!("{model}{claim}")).run("solve model.p").exits(20);
    sandbox.write("model.p", model).run("solve model.p").exits(10);
    sandbox.run("solve --formula p --tstp").exits(2);
}

#[test]
fn running_out_of_work_is_no_answer() {
    let endless = "'∀x∃y R(x,y) ∧ ∀x ¬R(x,x) ∧ ∀x∀y∀z (R(x,y) ∧ R(y,z) → R(x,z))'";
    Sandbox::new()
        .run(&format!("solve --formula {endless} -e herbrand -e finite-model --ticks 1M"))
        .exits(0)
        .prints("SZS status Timeout");
}

#[test]
fn nesting_at_the_limit_is_solved_and_past_it_refused() {
    let sandbox = Sandbox::new();
    let nested = |depth: usize| {
        format!(
            "fof(a, axiom, p({0}a{1})). fof(b, conjecture, ? [X] : p(X)).",
            "f(".repeat(depth),
            ")".repeat(depth)
        )
    };
    sandbox.write("in.p", nested(990)).run("solve in.p").exits(20);
    sandbox.write("in.p", nested(100_000)).run("solve in.p").exits(1).complains("nests over");
}

#[test]
fn termination_and_confluence_are_as_in_the_textbook() {
    let sandbox = Sandbox::new();
    sandbox
        .run("rewrite terminates 'x + 0 → x; −0 → 0; −(x + y) → (−x) + (−y)'")
        .exits(0)
        .prints("- > +");
    sandbox
        .run("rewrite terminates 'x + 0 → x; −(x + y) → (−x) + (−y)' --precedence '+ > -'")
        .exits(4);
    sandbox.run("rewrite terminates '(x·y)·z → x·(y·z)'").exits(0);
    sandbox.run("rewrite terminates 'x + y → y + x'").exits(4).prints("cannot be oriented");
    sandbox
        .run("rewrite confluent 'x + 0 → x; s(x + y) → x + s(y)'")
        .exits(10)
        .prints("x + s(0) and s(x): does not join");
    sandbox
        .run("rewrite normalize 'x + 0 -> x; x + s(y) -> s(x + y)' --term 's(0) + s(0)'")
        .exits(0)
        .prints("Normal form: s(s(0))");
    sandbox.run("rewrite normalize 'x + y -> y + x' --term 'a + b' --limit 9").exits(4);
}

#[test]
fn the_group_axioms_complete_to_ten_rules() {
    let sandbox = Sandbox::new();
    let ran = sandbox
        .run(&format!("rewrite complete {GROUP} --precedence 'i > · > e'"))
        .exits(0)
        .prints("with 10 rules")
        .prints("i(x·y) → i(y)·i(x)");
    sandbox.write("rules", ran.out).run("rewrite confluent rules").exits(0);
    sandbox
        .run(&format!("rewrite decide {GROUP} --equation 'i(i(x)) = x·e'"))
        .exits(0)
        .prints("the proof is checked");
    sandbox.run(&format!("rewrite decide {GROUP} --equation 'x·y = y·x'")).exits(10);
    sandbox.run("rewrite complete 'x + y = y + x'").exits(4).prints("cannot be oriented");
}
