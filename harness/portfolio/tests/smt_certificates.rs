//! The checker accepts the refutations of `smt`, and none that has been tampered with.

use satderby_check::CheckError::Rejected;
use satderby_check::verify_theory_refutation;
use satderby_core::smt::{Clash, Meaning, Query, Rational, Refutation};
use satderby_core::{Answer, Context, Exhibit, Lit, Outcome, Problem, Rng};
use satderby_formats::{Instance, Language};
use satderby_instances::cases::draw_smt;

type Change<'a> = &'a dyn Fn(&mut Refutation);

fn read(text: &str) -> Query {
    Query::clone(Instance::parse("it", text, Language::SmtLib).unwrap().problem.query().unwrap())
}

/// `None` if it is satisfiable.
fn refute(query: &Query) -> Option<Refutation> {
    let mut context = Context::new(0);
    context.certifies = true;
    let problem = Problem::Smt(query.clone().into());
    match satderby_smt::LAZY.start(&problem, context).unwrap().run(u64::MAX) {
        Outcome::Shown(Answer::Unsat, Exhibit::TheoryRefutation(refutation)) => Some(*refutation),
        Outcome::Shown(Answer::Sat, _) => None,
        other => panic!("{other:?}"),
    }
}

/// The refutation of `text` holds, and is rejected after each of `changes` for the reason beside it.
#[track_caller]
fn rejects(text: &str, changes: &[(Change<'_>, &str)]) {
    let query = read(text);
    let refutation = refute(&query).unwrap();
    assert_eq!(verify_theory_refutation(&query, &refutation), Ok(()));
    for (change, reason) in changes {
        let mut changed = refutation.clone();
        change(&mut changed);
        let checked = verify_theory_refutation(&query, &changed);
        assert!(matches!(&checked, Err(Rejected(flaw)) if flaw.contains(reason)), "{checked:?}");
    }
}

fn factors(refutation: &mut Refutation) -> &mut Vec<(Lit, Rational)> {
    let Some(Clash::Farkas(multiples)) = refutation.clashes.last_mut() else { panic!("no sum") };
    multiples
}

#[test]
fn a_proof_that_cannot_be_read_is_wrong() {
    rejects(
        "(declare-const p Bool) (declare-const q Bool) (assert (or p q)) (assert (or p (not q)))
         (assert (or (not p) q)) (assert (or (not p) (not q)))",
        &[
            (&|it| it.proof = b"resolve 1 with 2\n".into(), "proof is rejected"),
            (&|it| it.proof = b"pseudo-Boolean proof version 2.0\n".into(), "proof is rejected"),
        ],
    );
}

#[test]
fn a_sum_must_cancel_with_positive_factors() {
    rejects(
        "(declare-const x Real) (declare-const y Real)
         (assert (< (+ x (* 2 y)) 1)) (assert (>= (* 3 x) 1)) (assert (>= y (/ 1 3)))",
        &[
            (&|it| factors(it)[0].1 *= Rational::from(2), "Farkas"),
            (
                &|it| factors(it).iter_mut().for_each(|(_, factor)| *factor *= -Rational::ONE),
                "Farkas",
            ),
            (&|it| _ = factors(it).pop(), "Farkas"),
            (&|it| it.clashes.clear(), "proof is rejected"),
            (&|it| it.meanings.truncate(1), "without a meaning"),
        ],
    );
}

#[test]
fn weak_inequalities_may_add_up_to_zero() {
    let strict = read("(declare-const x Real) (assert (<= x 0)) (assert (<= 0 x)) (assert false)");
    let mut refutation = refute(&strict).unwrap();
    let is_bound = |(_, meaning): &(i32, &Meaning)| matches!(meaning, Meaning::AtMost(..));
    let bounds = (1..).zip(&refutation.meanings).filter(is_bound);
    refutation.clashes = vec![Clash::Farkas(
        bounds.map(|(var, _)| (Lit::from_dimacs(var), Rational::ONE)).collect(),
    )];
    let mut weak = strict.clone();
    weak.assertions.pop();
    assert!(
        verify_theory_refutation(&weak, &refutation).unwrap_err().to_string().contains("Farkas")
    );
}

#[test]
fn congruence_needs_each_of_its_equalities() {
    let without = |position: usize| {
        move |it: &mut Refutation| match it.clashes.last_mut() {
            Some(Clash::Congruence(lits)) => _ = lits.remove(position),
            other => panic!("{other:?}"),
        }
    };
    let misname = |it: &mut Refutation| {
        if let Meaning::Equal(a, b) = it.meanings[1] {
            it.meanings[1] = Meaning::AtMost(a, b);
        }
    };
    rejects(
        "(declare-sort U 0) (declare-fun f (U U) U) (declare-const a U) (declare-const b U) (declare-const c U)
         (assert (= a b)) (assert (= b c)) (assert (distinct (f a c) (f c b)))",
        &[(&without(0), "congruence"), (&without(1), "congruence"), (&without(2), "congruence"), (&misname, "well sorted")],
    );
}

#[test]
fn no_refutation_passes_for_a_satisfiable_part_of_its_query() {
    let (mut rng, mut parts) = (Rng::new(1), 0);
    for _ in 0..300 {
        let mut query = read(&String::from_utf8(draw_smt(&mut rng).bytes()).unwrap());
        let Some(refutation) = refute(&query) else { continue };
        assert_eq!(verify_theory_refutation(&query, &refutation), Ok(()));
        while refute(&query).is_some() {
            query.assertions.remove(rng.below(query.assertions.len()));
        }
        assert!(matches!(verify_theory_refutation(&query, &refutation), Err(Rejected(_))));
        parts += 1;
    }
    assert!(parts > 50, "{parts}");
}
