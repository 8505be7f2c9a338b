//! Unification, the path order, completion and normal forms on random terms and formulas.

use satderby_check::CheckError::Rejected;
use satderby_check::{evaluate_formula, verify_refutation};
use satderby_core::fol::{Formula, Signature, Structure, Symbol, Term, Theory};
use satderby_core::{Context, Exhibit, Outcome, Problem, Rng};
use satderby_first_order::{RESOLUTION, clausify, nnf, prenex, skolemize};
use satderby_rewriting::{Bindings, Completion, Precedence, Progress, critical_pairs, normalize};

const A: Symbol = 1;
const F: Symbol = 3;
const G: Symbol = 4;
const P: Symbol = 5;

fn signature() -> Signature {
    let mut signature = Signature::default();
    for (name, arity) in [("a", 0), ("b", 0), ("f", 1), ("g", 2), ("P", 2)] {
        signature.symbol(name, arity, name == "P");
    }
    ["x", "y", "z"].iter().for_each(|name| _ = signature.variable(name));
    signature
}

fn term(rng: &mut Rng, depth: usize, variables: usize) -> Term {
    match rng.below(if depth == 0 { 3 } else { 7 }) {
        0 | 1 if variables > 0 => Term::Var(rng.below(variables) as u32),
        0..3 => Term::new(A + rng.below(2) as Symbol, []),
        3 | 4 => Term::new(F, [term(rng, depth - 1, variables)]),
        _ => Term::new(G, [term(rng, depth - 1, variables), term(rng, depth - 1, variables)]),
    }
}

fn formula(rng: &mut Rng, depth: usize) -> Formula {
    if depth == 0 {
        return Formula::Atom(Term::new(rng.pick(&[P, P, 0]), [term(rng, 0, 2), term(rng, 0, 2)]));
    }
    let pair = [formula(rng, depth - 1), formula(rng, depth - 1)];
    match rng.below(7) {
        0 => !pair[0].clone(),
        1 => Formula::Junction(rng.coin(), pair.into()),
        2 => Formula::Implies(pair.into()),
        3 => Formula::Iff(pair.into()),
        _ => Formula::Quantified(rng.coin(), rng.below(2) as u32, pair[0].clone().into()),
    }
}

/// The entries of the tables of `symbols` over two elements.
fn cells(signature: &Signature, symbols: std::ops::Range<Symbol>) -> Vec<(Symbol, Vec<u32>)> {
    let rows = |symbol| {
        (0..1u32 << signature.arity(symbol)).map(move |row| {
            (symbol, (0..signature.arity(symbol)).map(|bit| row >> bit & 1).collect())
        })
    };
    symbols.flat_map(rows).collect()
}

/// Whether some tables for the symbols after `P` make `formula` true; `None` if there are too many.
fn has_expansion(formula: &Formula, signature: &Signature, structure: &Structure) -> Option<bool> {
    let cells =
        Some(cells(signature, P + 1..signature.symbols().end)).filter(|cells| cells.len() <= 10)?;
    Some((0..1u32 << cells.len()).any(|bits| {
        let mut expanded = structure.clone();
        expanded.values.extend(cells.iter().cloned().zip((0..).map(|at| bits >> at & 1)));
        evaluate_formula(formula, &expanded).unwrap()
    }))
}

#[test]
fn normal_forms_keep_truth_or_satisfiability_in_small_structures() {
    let mut compared = 0;
    for mut rng in (0..400).map(Rng::new) {
        let (original, mut signature) = (formula(&mut rng, 3).closed(), signature());
        let structure = Structure {
            size: 2,
            values: cells(&signature, A..P + 1)
                .into_iter()
                .map(|cell| (cell, rng.below(2) as u32))
                .collect(),
        };
        let truth = evaluate_formula(&original, &structure);
        let mut theory = Theory::default();
        (theory.signature, theory.axioms) = (signature.clone(), vec![original.clone()]);
        assert_eq!(evaluate_formula(&nnf(&original).unwrap(), &structure), truth);
        assert_eq!(
            evaluate_formula(&prenex(&original, &mut signature).unwrap(), &structure),
            truth
        );
        let skolem = skolemize(&nnf(&original).unwrap(), &mut signature);
        let clausal = clausify(&theory);
        let literal = |literal: &satderby_core::fol::Literal| {
            Some(Formula::Atom(literal.atom.clone()))
                .map(|atom| if literal.is_positive { atom } else { !atom })
        };
        let clauses = clausal.clauses.iter().map(|clause| {
            Formula::junction(false, clause.iter().filter_map(literal).collect()).closed()
        });
        for (form, signature) in
            [(skolem, &signature), (Formula::junction(true, clauses.collect()), &clausal.signature)]
        {
            if let Some(is_satisfiable) = has_expansion(&form, signature, &structure) {
                assert_eq!(Some(is_satisfiable), truth, "{original:?}");
                compared += 1;
            }
        }
    }
    assert!(compared > 600, "{compared}");
}

#[test]
fn a_refutation_fails_its_check_without_a_premise_or_an_input() {
    let mut refuted = 0;
    for mut rng in (0..300).map(Rng::new) {
        let mut theory = Theory::default();
        (theory.signature, theory.axioms) =
            (signature(), (0..4).map(|_| formula(&mut rng, 2).closed()).collect());
        let inputs = clausify(&theory).clauses;
        let outcome = RESOLUTION
            .start(&Problem::FirstOrder(theory.into()), Context::new(0))
            .unwrap()
            .run(100_000);
        if let Outcome::Shown(_, Exhibit::Refutation(mut derivation)) = outcome {
            refuted += 1;
            assert_eq!(verify_refutation(&inputs, &derivation), Ok(()));
            assert!(matches!(verify_refutation(&[], &derivation), Err(Rejected(_))));
            let last = derivation.steps.last_mut().unwrap();
            assert!(
                std::mem::take(&mut last.premises).is_empty()
                    || matches!(verify_refutation(&inputs, &derivation), Err(Rejected(_)))
            );
        }
    }
    assert!(refuted > 30, "{refuted}");
}

#[test]
fn a_unifier_unifies_and_is_more_general_than_any_other() {
    let mut compared = 0;
    for mut rng in (0..3000).map(Rng::new) {
        let (s, t, mut bindings) =
            (term(&mut rng, 2, 3), term(&mut rng, 2, 3), Bindings::default());
        let unifier: Option<Vec<Term>> = bindings.unify(&s, &t).then(|| {
            (0..3).map(|variable| bindings.resolve(&Term::Var(variable)).unwrap()).collect()
        });
        assert!(unifier.as_ref().is_none_or(|unifier| s.apply(unifier) == t.apply(unifier)));
        for _ in 0..20 {
            let other: Vec<Term> = (0..3).map(|_| term(&mut rng, 1, 0)).collect();
            if s.apply(&other) == t.apply(&other) {
                let composed: Vec<Term> =
                    unifier.iter().flatten().map(|image| image.apply(&other)).collect();
                assert_eq!(composed, other);
                compared += 1;
            }
        }
    }
    assert!(compared > 1000, "{compared}");
}

#[test]
fn the_path_order_is_a_simplification_order() {
    for mut rng in (0..5000).map(Rng::new) {
        let order = Precedence::new(&signature(), &[A + rng.below(4) as Symbol]);
        let [s, t, u] = [(); 3].map(|()| term(&mut rng, 3, 2));
        assert!(!order.is_greater(&s, &s));
        assert!(s.arguments().iter().all(|argument| order.is_greater(&s, argument)));
        if order.is_greater(&s, &t) {
            assert!(!order.is_greater(&t, &u) || order.is_greater(&s, &u));
            let substitution = [u.clone(), term(&mut rng, 2, 2)];
            assert!(order.is_greater(&s.apply(&substitution), &t.apply(&substitution)));
            assert!(order.is_greater(&Term::new(G, [u.clone(), s]), &Term::new(G, [u, t])));
        }
    }
}

#[test]
fn a_completed_system_joins_its_axioms_and_critical_pairs() {
    let mut pairs = 0;
    for mut rng in (0..1500).map(Rng::new) {
        let axioms = [(); 2].map(|()| {
            [Term::new(G, [term(&mut rng, 1, 2), term(&mut rng, 1, 2)]), term(&mut rng, 1, 1)]
        });
        let mut completion = Completion::new(&axioms, Precedence::new(&signature(), &[]));
        let end = (0..60)
            .map(|_| completion.step())
            .find(|progress| !matches!(progress, Progress::Working | Progress::Grown));
        if !matches!(end, Some(Progress::Complete)) {
            continue;
        }
        let normal = |term: &Term| normalize(term, completion.rules(), 10_000, &mut 0).1.unwrap();
        assert!(axioms.iter().all(|[left, right]| normal(left) == normal(right)));
        for (outer, inner) in
            completion.rules().flat_map(|outer| completion.rules().map(move |inner| (outer, inner)))
        {
            for [a, b] in critical_pairs(outer, inner, &mut Bindings::default()) {
                assert_eq!(normal(&a.terms[1]), normal(&b.terms[1]));
                pairs += 1;
            }
        }
    }
    assert!(pairs > 100, "{pairs}");
}
