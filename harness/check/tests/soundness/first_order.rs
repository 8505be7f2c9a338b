//! First-order structures and derivations, against a naive evaluator.

use std::collections::BTreeMap;

use satderby_check::CheckError::Rejected;
use satderby_check::{verify_refutation, verify_structure};
use satderby_core::Rng;
use satderby_core::fol::{
    Clause, Derivation, EQUALITY, Formula, Literal, Signature, Step, Structure, Symbol, Term,
    Theory,
};

const VARIABLES: u32 = 2;
/// Each symbol's name and arity, and whether it is a predicate. They are numbered from 1.
const SYMBOLS: [(&str, usize, bool); 8] = [
    ("a", 0, false),
    ("b", 0, false),
    ("f", 1, false),
    ("p", 0, true),
    ("q", 0, true),
    ("r", 1, true),
    ("m", 0, true),
    ("n", 0, true),
];
/// The atoms that inputs leave to definitions.
const NAMES: [Symbol; 2] = [7, 8];

fn signature() -> Signature {
    let mut signature = Signature::default();
    for (name, arity, is_predicate) in SYMBOLS {
        signature.symbol(name, arity, is_predicate);
    }
    signature
}

fn structure(rng: &mut Rng) -> Structure {
    let (size, mut values) = (rng.pick(&[1, 1, 2, 2, 3]), BTreeMap::new());
    for (symbol, (_, arity, is_predicate)) in (1..).zip(SYMBOLS) {
        for element in 0..size {
            let value = rng.below(if is_predicate { 2 } else { size as usize });
            values.insert((symbol, vec![element; arity]), value as u32);
        }
    }
    Structure { size, values }
}

fn term(rng: &mut Rng) -> Term {
    match rng.below(7) {
        0 => Term::new(3, [term(rng)]),
        1 | 2 => Term::new(rng.pick(&[1, 2]), []),
        _ => Term::Var(rng.below(VARIABLES as usize) as u32),
    }
}

fn atom(rng: &mut Rng) -> Term {
    match rng.below(3) {
        0 => Term::new(rng.pick(&[4, 5]), []),
        1 => Term::new(6, [term(rng)]),
        _ => Term::new(EQUALITY, [term(rng), term(rng)]),
    }
}

fn clause(rng: &mut Rng, len: usize) -> Clause {
    (0..len).map(|_| Literal::new(rng.coin(), atom(rng))).collect()
}

fn formula(rng: &mut Rng, depth: usize) -> Formula {
    let part = |rng: &mut Rng| formula(rng, depth - 1);
    match if depth == 0 { 0 } else { rng.below(7) } {
        0 => Formula::Atom(atom(rng)),
        1 => !part(rng),
        2 => Formula::Junction(rng.coin(), vec![part(rng), part(rng)]),
        3 => Formula::Implies([part(rng), part(rng)].into()),
        4 => Formula::Iff([part(rng), part(rng)].into()),
        _ => Formula::Quantified(rng.coin(), rng.pick(&[0, 1]), part(rng).into()),
    }
}

fn value(term: &Term, structure: &Structure, variables: [u32; 2]) -> u32 {
    let arguments: Vec<u32> =
        term.arguments().iter().map(|argument| value(argument, structure, variables)).collect();
    match *term {
        Term::Var(variable) => variables[variable as usize],
        Term::App(EQUALITY, _) => u32::from(arguments[0] == arguments[1]),
        Term::App(symbol, _) => structure.values[&(symbol, arguments)],
    }
}

fn holds(formula: &Formula, structure: &Structure, variables: [u32; 2]) -> bool {
    let part = |part: &Formula| holds(part, structure, variables);
    match formula {
        Formula::Constant(value) => *value,
        Formula::Atom(atom) => value(atom, structure, variables) == 1,
        Formula::Not(inner) => !part(inner),
        Formula::Junction(true, parts) => parts.iter().all(part),
        Formula::Junction(false, parts) => parts.iter().any(part),
        Formula::Implies(pair) => !part(&pair[0]) || part(&pair[1]),
        Formula::Iff(pair) => part(&pair[0]) == part(&pair[1]),
        Formula::Quantified(is_universal, variable, body) => {
            let mut instances = (0..structure.size).map(|element| {
                let mut variables = variables;
                variables[*variable as usize] = element;
                holds(body, structure, variables)
            });
            if *is_universal { instances.all(|it| it) } else { instances.any(|it| it) }
        }
    }
}

fn satisfies(structure: &Structure, clause: &[Literal]) -> bool {
    let literal = |literal: &Literal| {
        let atom = Formula::Atom(literal.atom.clone());
        if literal.is_positive { atom } else { !atom }
    };
    let disjunction = Formula::Junction(false, clause.iter().map(literal).collect());
    holds(&disjunction.closed(), structure, [0; 2])
}

#[test]
fn a_structure_passes_just_if_it_is_a_model() {
    let mut counts = [0; 2];
    for seed in 0..3000 {
        let rng = &mut Rng::new(seed);
        let (axiom, conjecture) = (formula(rng, 4).closed(), formula(rng, 3).closed());
        let mut structure = structure(rng);
        let is_model = holds(&axiom, &structure, [0; 2]) && !holds(&conjecture, &structure, [0; 2]);
        let mut theory = Theory::default();
        (theory.signature, theory.axioms, theory.conjecture) =
            (signature(), vec![axiom], Some(conjecture));
        let checked = verify_structure(&theory, &structure);
        assert!(
            matches!((is_model, checked), (true, Ok(())) | (false, Err(Rejected(_)))),
            "{seed}"
        );
        counts[usize::from(is_model)] += 1;

        // A value outside the domain would escape every quantifier.
        structure.values.insert((1, Vec::new()), structure.size);
        assert!(matches!(verify_structure(&theory, &structure), Err(Rejected(_))));
        let empty = Structure { size: 0, values: BTreeMap::new() };
        assert!(matches!(verify_structure(&theory, &empty), Err(Rejected(_))));
    }
    assert!(counts.iter().all(|&count| count > 300), "{counts:?}");
}

/// A step that may be anything, but is often close to one that follows from `steps`.
fn propose(steps: &[Step], rng: &mut Rng) -> Step {
    let name = |rng: &mut Rng| Term::new(rng.pick(&[NAMES[0], NAMES[1], NAMES[1], 4]), []);
    let (len, some) = (rng.below(3), &steps[rng.below(steps.len())].clause);
    if rng.chance(0.1) {
        let body = some[rng.below(some.len())].clone();
        let clause = vec![Literal::new(rng.chance(0.1), name(rng)), body];
        return Step { clause, rule: Step::DEFINITION, premises: Vec::new() };
    }
    let (rule, mut clause) = match rng.below(8) {
        0 => (Step::INPUT, clause(rng, len)),
        1..=3 => (Step::SPLITTING, (0..len).map(|_| Literal::new(true, name(rng))).collect()),
        _ => ("any", clause(rng, len)),
    };
    clause.extend(some.iter().filter(|_| rng.chance(0.2)).cloned());
    let is_ill_sorted = rng.chance(0.3);
    let mut premises = Vec::new();
    for _ in 0..1 + rng.below(5) {
        let values = (0..rng.pick(&[0, VARIABLES, VARIABLES]))
            .map(|_| if is_ill_sorted { Term::new(rng.pick(&[4, 5]), []) } else { term(rng) })
            .collect();
        let beyond = usize::from(rng.chance(0.02));
        premises.push((rng.below(steps.len() + beyond), values));
    }
    Step { clause, rule, premises }
}

#[test]
fn every_step_that_passes_is_true_in_a_model_of_the_inputs() {
    let mut passed: BTreeMap<&str, usize> = BTreeMap::new();
    for seed in 0..300 {
        let rng = &mut Rng::new(seed);
        let mut model = structure(rng);
        // Where all is equal, an atom in place of a variable would do the most harm.
        let all_equal = vec![Literal::new(true, Term::new(EQUALITY, [0, 1].map(Term::Var)))];
        let drawn = [all_equal].into_iter().chain((0..).map(|number| clause(rng, 1 + number % 2)));
        let inputs: Vec<Clause> = drawn.filter(|it| satisfies(&model, it)).take(6).collect();
        let mut steps: Vec<Step> = inputs.iter().cloned().map(Step::input).collect();
        let signature = if rng.coin() { signature() } else { Signature::default() };
        for _ in 0..100 {
            let step = propose(&steps, rng);
            // The last step is bound to fail, so the error tells whether the one before has passed.
            let tried = [&steps[..], &[step.clone(), Step::input(Vec::new())]].concat();
            let last = format!("step {} ", tried.len());
            let derivation = Derivation { signature: signature.clone(), steps: tried };
            let checked = verify_refutation(&inputs, &derivation);
            let Err(Rejected(flaw)) = checked else { panic!("seed {seed}: {checked:?}") };
            if !flaw.starts_with(&last) {
                continue;
            }
            if let (Step::DEFINITION, [name, body @ ..]) = (step.rule, &step.clause[..]) {
                let value = u32::from(satisfies(&model, body));
                model.values.insert((name.atom.symbol().unwrap(), Vec::new()), value);
            }
            let is_true = |step: &Step| satisfies(&model, &step.clause);
            assert!(is_true(&step) && steps.iter().all(is_true), "seed {seed}: {step:?}");
            *passed.entry(step.rule).or_default() += 1;
            // Long derivations would only slow the search.
            if step.rule == Step::DEFINITION || steps.len() < 10 {
                steps.push(step);
            }
        }
    }
    let rules = [Step::DEFINITION, Step::SPLITTING, "any"];
    assert!(rules.iter().all(|rule| passed[rule] > 100), "{passed:?}");
}
