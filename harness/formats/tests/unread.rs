//! Files that are beyond our readers, as outside solvers get them.

use std::path::Path;

use satderby_core::Answer;
use satderby_formats::{Content, Diagnostic, Instance, Source, compress_by_name, to_text};

fn source(name: &str, text: impl AsRef<[u8]>) -> Source {
    Source::new(name, "", Content::Bytes(text.as_ref().into()))
}

fn read(name: &str, text: impl AsRef<[u8]>) -> Result<Instance, Diagnostic> {
    source(name, text).read_for_outsiders(true)
}

fn text_of(instance: &Instance) -> String {
    String::from_utf8(to_text(&instance.problem).unwrap().1).unwrap()
}

#[test]
fn a_script_is_its_last_check_without_anything_that_tells_the_answer() {
    let script = "; unsat\n(set-info :source |unsat|) (set-logic QF_LIA) (set-option :print-success true)
        (declare-const n Int) (push 1) (assert (>  n 0)) (set-info :status sat) (check-sat) (get-model)
        (echo \"unsat\") (pop 1) (set-info :status unsat) (check-sat-assuming ((< 0 n 1))) (exit) oops";
    let instance = read("a.smt2", script).unwrap();
    assert_eq!(
        text_of(&instance),
        "(set-logic QF_LIA)\n(declare-const n Int)\n(push 1)\n(assert (> n 0))\n(pop 1)\n\
         (check-sat-assuming ((< 0 n 1)))\n"
    );
    assert_eq!((instance.stated, instance.size()), (Some(Answer::Unsat), (1, 1)));
    let refusal = source("a.smt2", script).read(false).unwrap_err().to_string();
    assert_eq!(instance.problem.query().unwrap_err().to_string(), refusal);
}

#[test]
fn a_status_holds_for_one_check() {
    let script = "(set-logic QF_BV) (set-info :status sat) (check-sat) (assert false) (check-sat)";
    assert_eq!(read("a.smt2", script).unwrap().stated, None);
}

#[test]
fn whatever_is_beyond_the_readers_is_kept_and_reads_back_the_same() {
    let large = format!("fof(a, axiom, $distinct({}a)).", "a, ".repeat(1000));
    for text in [
        "(declare-const n Int) (assert (> n 0))",
        "(set-logic ALL) (assert (forall ((x Real)) (> x 0))) (check-sat)",
        "(declare-const x Real) (assert (= (* x x) 2)) (check-sat)",
        "(declare-const x Real) (check-sat-assuming ((is_int x)))",
        "(declare-datatype L ((nil) (cons (tail L)))) (check-sat)",
        "(set-logic QF_S) (assert (= \"a;\"\"  )\" \"\")) (check-sat)",
        "tff(a, type, f: !>[A: $tType]: (A > A)).",
        "thf(a, conjecture, (^[X: $o]: X) @ $true).",
        "tcf(a, axiom, ![X: $int]: p(X)).",
        "fof(a, axiom, $less(1, 2)).",
        &large,
    ] {
        assert!(source("it", text).read(false).is_err(), "{text:.80}");
        let instance = read("it", text).unwrap();
        assert!(instance.problem.unread().is_some(), "{text:.80}");
        let (ending, copy) = to_text(&instance.problem).unwrap();
        assert_eq!(read(&format!("copy.{ending}"), copy).unwrap().hash(), instance.hash());
    }
}

#[test]
fn a_fault_stays_an_error_before_or_after_what_is_beyond_the_readers() {
    for (text, message) in [
        ("(assert p) (declare-const n Int)", "it:1:9: `p` is not declared"),
        ("(set-logic QF_LIA)\n(assert (> 1 0)", "it:2:1: this `(` is never closed"),
        ("(set-logic QF_LIA) (asert false) (check-sat)", "it:1:21: the command `asert`"),
        ("(set-logic QF_LIA) check-sat", "it:1:20: expected a command"),
        ("(set-logic QF_LIA) (set-info :status yes)", "it:1:38: expected sat, unsat"),
        ("fof(a, axiom, p &). tff(b, axiom, q).", "it:1:18: expected a term"),
        ("tff(a, axiom, ![X: $i): p).", "it:1:22: expected `]`"),
        ("tff(a, axiom, p", "it:1:16: expected `)`, but the file ends"),
        ("tff(a, axiom, p) tff(b, axiom, q).", "it:1:18: expected `.`"),
        ("tff(a, axiom, p). include('absent.ax').", "it:1:27: `absent.ax` is neither"),
    ] {
        let error = read("it", text).unwrap_err().to_string();
        assert!(error.starts_with(message), "{text}: {error}");
    }
}

#[test]
fn what_the_engines_take_is_read_as_ever() {
    for text in ["(declare-const x Real) (assert (< x 1))", "fof(a, axiom, p).", "p cnf 1 1\n1 0\n"]
    {
        let instance = read("it", text).unwrap();
        assert!(instance.problem.unread().is_none());
        assert_eq!(instance.hash(), source("it", text).read(true).unwrap().hash());
    }
}

#[test]
fn includes_are_copied_in_as_far_as_they_are_selected() {
    let folder = tempfile::tempdir().unwrap();
    let axioms = "% Status : Satisfiable\ntff(t, type, p: $int>$o).\ntff('b', axiom, p(1)). tff(c, axiom, p(2)).";
    let problem =
        "% Status : Theorem\ninclude('a.ax', [t, b]).\ntff(goal, conjecture, /* easy */\n  p(1)).";
    std::fs::write(folder.path().join("a.ax"), axioms).unwrap();
    std::fs::write(folder.path().join("a.p"), problem).unwrap();
    let source = Source::new("a.p", "", Content::File(folder.path().join("a.p")));
    let instance = source.read_for_outsiders(true).unwrap();
    assert_eq!(
        text_of(&instance),
        "tff(t, type, p: $int>$o).\ntff('b', axiom, p(1)).\ntff(goal, conjecture, p(1)).\n"
    );
    assert_eq!((instance.stated, instance.size()), (Some(Answer::Unsat), (1, 2)));
}

#[test]
fn the_hash_follows_the_content_alone() {
    let hash = |name: &str, text: &str| {
        let mut bytes = Vec::new();
        compress_by_name(Path::new(name), &mut bytes, |out| out.write_all(text.as_bytes()))
            .unwrap();
        read(name, bytes).unwrap().hash()
    };
    let script = hash("a.smt2", "(set-logic QF_LIA)(assert (> 1 0))(check-sat)");
    assert_eq!(script, hash("b.smt2.xz", "; b\r\n(set-logic QF_LIA)\r\n(assert (>  1 0) )"));
    assert_ne!(script, hash("a.smt2", "(set-logic QF_LIA)(assert (> 0 1))(check-sat)"));
    let problem = hash("a.p", "tff(a,axiom,p=>~q).");
    assert_eq!(problem, hash("b.p.gz", "\u{feff}% b\ntff( a, axiom,\n p => ~ q ).\n"));
    assert_ne!(problem, hash("a.p", "tff(a,axiom,p=>q)."));
    // Stored results depend on these.
    assert_eq!(
        [script, problem],
        ["x7130f6d8e8a2088138e8c4bd5da1dba3", "x3b616e55593965fcbdbf802093042b51"]
    );
}
