//! Textbook cases on clauses and formulas, through solve, prove, convert and explain.

use crate::common::Sandbox;

const LEARNING: &str = "-1 2 0 -3 4 0 -1 -3 5 0 -2 -4 -5 0 -2 3 5 -6 0 -1 3 -5 -6 0 1 -6 0 1 7 0";
const BACKTRACK: &str = "-1 2 0 -1 -3 0 -2 4 5 0 3 -4 -5 0 -4 5 0";
const PURE: &str = "-1 2 -3 0 -1 -2 -4 0 1 -3 -4 0 2 -3 4 0 1 4 0 1 -4 0 2 4 0";
const HORN: &str = "-1 2 0 -1 -2 3 0 -2 -3 0 -5 -4 0 4 0";
const TWO_SAT: &str = "-1 2 0 -2 -3 0 1 3 0 3 -4 0 -1 5 0 2 5 0 1 0 -4 0";
const REFUTABLE: &str = "1 2 -3 0 3 4 0 -1 5 0 1 -2 0 -5 0 -4 0";
const THREE_MODELS: &str = "'(p ∨ (q ∧ r)) ∧ (¬p ∨ ¬r)'";

fn with_clauses(clauses: &str) -> Sandbox {
    let numbers = || clauses.split(' ').map(|word| word.parse::<i32>().unwrap().abs());
    let sandbox = Sandbox::new();
    sandbox.write(
        "in.cnf",
        format!(
            "p cnf {} {}\n{clauses}\n",
            numbers().max().unwrap(),
            numbers().filter(|&n| n == 0).count()
        ),
    );
    sandbox
}

#[test]
fn both_counting_engines_give_the_textbook_counts() {
    for (clauses, count) in
        [(TWO_SAT, 1), (HORN, 3), (PURE, 3), (BACKTRACK, 9), (LEARNING, 16), (REFUTABLE, 0)]
    {
        for engine in ["bdd", "truth-table"] {
            let ran = with_clauses(clauses)
                .run(&format!("solve in.cnf --all -e {engine}"))
                .prints(&format!("c models: {count}\n"));
            assert_eq!(ran.out.lines().filter(|line| line.starts_with("v ")).count(), count);
        }
    }
}

#[test]
fn a_count_is_exact_and_includes_unused_variables() {
    Sandbox::new()
        .write("in.cnf", "p cnf 100 1\n1 0\n")
        .run("solve in.cnf --count")
        .exits(10)
        .prints(&format!("c models: {}\n", 1u128 << 99));
}

#[test]
fn cdcl_learns_at_the_first_uip_and_jumps_over_a_decision() {
    let ran = with_clauses(LEARNING)
        .run("explain in.cnf --method cdcl --decide 6,7,3")
        .exits(0)
        .prints("undoes 7 3");
    let learned: Vec<&str> = ran
        .out
        .lines()
        .filter_map(|line| line.strip_prefix("Learn")?.trim().split_inclusive(')').next())
        .collect();
    assert_eq!(learned, ["(-1 -2 -3)", "(-6)"]);
}

#[test]
fn dpll_backtracks_once_and_the_pure_rule_loses_a_model() {
    let ran = with_clauses(BACKTRACK)
        .run("explain in.cnf -m dpll --option pure=off --decide 1,4")
        .prints("Satisfiable: 1 2 -3 -4 5\n");
    assert_eq!(ran.out.matches("Backtrack").count(), 1);
    let sandbox = with_clauses(PURE);
    sandbox.run("explain in.cnf -m dpll").prints("Pure           -3");
    sandbox.run("solve in.cnf --all").prints("v 1 2 3 -4 0");
}

#[test]
fn each_clause_method_explains_its_case() {
    with_clauses(TWO_SAT)
        .run("explain in.cnf -m two-sat")
        .prints(": 1 2 -3\n")
        .prints("Satisfiable: 1 2 -3 -4 5");
    with_clauses(HORN).run("explain in.cnf -m horn").prints("Satisfiable: -1 -2 -3 4 -5");
    let sandbox = with_clauses(REFUTABLE);
    sandbox.run("explain in.cnf -m dp").prints("give ()\nUnsatisfiable");
    sandbox.run("explain in.cnf -m resolution").prints("11.   ()");
    for method in ["search-tree", "tree-resolution", "regular"] {
        sandbox.run(&format!("explain in.cnf -m {method}")).prints("Search tree: 11 nodes");
        for (format, start) in [("dot", "digraph"), ("svg", "<svg"), ("latex", "\\begin{")] {
            sandbox
                .run(&format!("explain in.cnf -m {method} --format {format}"))
                .exits(0)
                .prints(start);
        }
    }
}

#[test]
fn pigeonhole_trees_lie_between_their_bounds() {
    let sandbox = Sandbox::new();
    let (mut strategy, mut factorial) = (5, 2);
    for holes in 1..=3u32 {
        if holes > 1 {
            (strategy, factorial) =
                (holes * strategy + holes * (2 * holes + 1) + 1, factorial * (holes + 1));
        }
        sandbox.run(&format!("generate pigeonhole:holes={holes} -o in.cnf")).exits(0);
        let number = |method: &str, before: &str| -> u32 {
            let out = sandbox.run(&format!("explain in.cnf -m {method}")).exits(0).out;
            out.split(before).nth(1).unwrap().split(' ').next().unwrap().parse().unwrap()
        };
        let size = number("search-tree", "Search tree: ");
        assert!(number("game", "Delayer scores ") >= holes);
        assert!(
            1 << holes <= size && size <= strategy && strategy <= 6 * factorial,
            "{holes}: {size}"
        );
    }
}

#[test]
fn prove_tells_valid_from_invalid_and_classical_from_not() {
    let sandbox = Sandbox::new();
    sandbox
        .run("prove '((p → q) → p) → p' --calculus natural")
        .exits(0)
        .prints("uses a classical rule");
    sandbox
        .run("prove '¬(a ∨ b) → ¬a ∧ ¬b' --calculus natural")
        .exits(0)
        .prints("uses no classical rule");
    sandbox.run("prove '(¬q ∨ p) → p'").exits(10).prints("q = false, p = false");
    let ran = sandbox.run("prove 'p → p' --calculus hilbert").exits(0);
    assert_eq!(ran.out.lines().filter(|line| line.starts_with(char::is_numeric)).count(), 5);
    sandbox
        .run("prove q --assume p --assume 'p => q' --calculus sequent")
        .exits(0)
        .prints("follows");
    sandbox.run("prove 'p -> q' --equivalent 'not p or q'").exits(0);
    sandbox.run("prove 'p -> q -> r' --equivalent '(p -> q) -> r'").exits(10);
    sandbox.run("prove 'p | ~p' -e local-search --timeout 50ms").exits(4).prints("unknown");
}

#[test]
fn convert_gives_the_textbook_forms() {
    let sandbox = Sandbox::new();
    let convert = |formula: &str, form: &str| {
        sandbox.run(&format!("convert {formula} --to {form}")).exits(0).out
    };
    sandbox
        .run(&format!("solve --formula {THREE_MODELS} --all -e bdd"))
        .prints("v -p q r 0\nv p -q -r 0\nv p q -r 0\n");
    assert_eq!(convert(THREE_MODELS, "canonical-dnf").split('∨').count(), 3);
    assert_eq!(convert(THREE_MODELS, "canonical-cnf").split('∧').count(), 5);
    assert_eq!(convert(THREE_MODELS, "minimal-dnf"), "(p ∧ ¬r) ∨ (¬p ∧ q ∧ r)\n");
    assert_eq!(convert("'(⊤ → (x ↔ ⊥)) → ¬(y ∨ (⊥ ∧ z))'", "simplified"), "¬x → ¬y\n");
    assert!(convert("'(p ⊕ q) → ¬r'", "dimacs").starts_with("c 1 p\nc 2 q\nc 3 r\np cnf 5 8\n"));
    let parity: Vec<String> = (0..30).map(|number| format!("p{number}")).collect();
    sandbox
        .run(&format!("convert '{}' --to cnf", parity.join(" xor ")))
        .exits(1)
        .complains("tseitin");
}

#[test]
fn a_formula_is_an_instance_everywhere() {
    let sandbox = Sandbox::new();
    sandbox.write("set/in.prop", "rain -> wet\r\nrain\r\n");
    sandbox.write(
        "model",
        sandbox.run("solve set/in.prop --cross-check").exits(10).prints("v rain wet 0").out,
    );
    sandbox.run("check set/in.prop --model model").exits(0);
    sandbox.write("model", "v rain -wet 0\n").run("check set/in.prop --model model").exits(3);
    sandbox.shell("echo 'p & ~p' | $SATDERBY solve -").exits(20);
    sandbox.run("bench set --formula 'p & ~p' -e tableau -e cdcl --no-report -o out").exits(0);
    assert_eq!(
        sandbox.cells("out/runs.csv", "status verdict"),
        ["sat certified", "sat certified", "unsat agreed", "unsat agreed"]
    );
    sandbox.run("fuzz --formula 'p xor q' -e cdcl --cases 3").exits(0).prints("3 certified");
    sandbox.run("solve --formula 'p & (q'").exits(1).complains(":1:5: ");
}

#[test]
fn deep_nesting_is_solved_or_refused() {
    let sandbox = Sandbox::new();
    let nested = |depth: usize| format!("{}q{}", "~(p -> ".repeat(depth), ")".repeat(depth));
    sandbox.write("in.prop", nested(100_000));
    for engine in ["portfolio", "tableau", "truth-table", "bdd"] {
        sandbox.run(&format!("solve in.prop -e {engine}")).exits(10);
    }
    for form in ["simplified", "nnf", "tseitin"] {
        sandbox.run(&format!("convert in.prop --to {form} -o out")).exits(0);
    }
    sandbox
        .write("in.prop", "(".repeat(satderby_formats::syntax::MAX_NESTING + 1))
        .run("solve in.prop")
        .exits(1)
        .complains("nests over");
}
