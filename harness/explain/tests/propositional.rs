//! Normal forms, printing, calculi and counting on random formulas, against a plain enumeration.

use satderby_calculi::{Calculus, NoProof, prove};
use satderby_core::{
    Cnf, Context, Exhibit, Formula, Model, Node, NodeId, Outcome, Problem, Rng, Var,
};
use satderby_formats::syntax::{Notation, Parsed, format_formula, parse};
use satderby_logic::{
    Encoding, Shape, canonical, distribute, minimal, nnf, simplify, three_cnf, tseitin,
};

const ATOMS: usize = 4;

fn grow(formula: &mut Formula, rng: &mut Rng, depth: usize) -> NodeId {
    if depth == 0 || rng.chance(0.15) {
        return if rng.chance(0.1) {
            formula.add(Node::Constant(rng.coin()))
        } else {
            formula.add_atom(&format!("p{}", rng.below(ATOMS)))
        };
    }
    let pair = [grow(formula, rng, depth - 1), grow(formula, rng, depth - 1)];
    let nodes = [
        Node::Not(pair[0]),
        Node::And(pair.into()),
        Node::Or(pair.into()),
        Node::Xor(pair),
        Node::Implies(pair),
        Node::Iff(pair),
    ];
    formula.add(nodes[rng.below(nodes.len())].clone())
}

fn formulas(count: u64, depth: usize) -> impl Iterator<Item = Formula> {
    (0..count).map(move |seed| {
        let mut formula = Formula::default();
        (0..ATOMS).for_each(|number| _ = formula.add_atom(&format!("p{number}")));
        let root = grow(&mut formula, &mut Rng::new(seed), depth);
        formula.set_root(root);
        formula
    })
}

fn rows() -> impl Iterator<Item = Model> {
    (0..1 << ATOMS).map(|row| {
        let mut model = Model::new(ATOMS);
        Var::range(ATOMS).for_each(|var| model.set(var.lit(row >> var.index() & 1 == 1)));
        model
    })
}

fn table(formula: &Formula) -> Vec<bool> {
    rows().map(|row| formula.evaluate(&row)).collect()
}

/// By row: whether the clauses have a model that extends it.
fn projection(cnf: &Cnf) -> Vec<bool> {
    let extends = |row: Model| {
        let mut fixed = cnf.clone();
        row.literals().for_each(|lit| fixed.push([lit]));
        satderby_dpll::ENGINE.start(&fixed.into(), Context::new(0)).unwrap().run(u64::MAX)
            != Outcome::Unsat
    };
    rows().map(extends).collect()
}

#[test]
fn each_form_is_equivalent_or_has_the_same_models_on_the_atoms() {
    for formula in formulas(300, 4) {
        let expected = table(&formula);
        assert_eq!(table(&simplify(&formula)), expected);
        assert_eq!(table(&nnf(&formula)), expected);
        for shape in [Shape::Cnf, Shape::Dnf] {
            let forms = [distribute, canonical, minimal].map(|make| make(&formula, shape).unwrap());
            for groups in &forms {
                let mut form = Formula::with_atoms_of(&formula);
                let root =
                    form.add_normal_form(groups.iter().map(Vec::as_slice), shape == Shape::Cnf);
                form.set_root(root);
                assert_eq!(table(&form), expected);
                assert!(forms[2].len() <= groups.len());
            }
        }
        for cnf in [Encoding::Full, Encoding::Polarity].map(|encoding| tseitin(&formula, encoding))
        {
            assert_eq!(projection(&cnf), expected);
        }
        let mut long = Cnf::new(ATOMS);
        canonical(&formula, Shape::Cnf).unwrap().into_iter().for_each(|clause| long.push(clause));
        assert!(three_cnf(&long).clauses().all(|clause| clause.len() <= 3));
        assert_eq!(projection(&three_cnf(&long)), expected);
    }
}

#[test]
fn a_printed_formula_reads_back_as_itself() {
    for formula in formulas(500, 5) {
        let texts = [Notation::Unicode, Notation::Ascii].map(|notation| {
            format_formula(&formula, formula.root().unwrap(), notation, 1 << 20).unwrap()
        });
        let Ok(Parsed::Propositional(read, roots)) =
            parse(&[("atoms", "p0; p1; p2; p3"), ("unicode", &texts[0]), ("ascii", &texts[1])])
        else {
            panic!("{texts:?}")
        };
        assert_eq!(roots[1], roots[2]);
        assert_eq!(format_formula(&read, roots[1], Notation::Unicode, 1 << 20).unwrap(), texts[0]);
        let mut read = read;
        read.set_root(roots[1]);
        assert_eq!(table(&read), table(&formula));
    }
}

#[test]
fn just_the_tautologies_get_proofs_and_altered_proofs_fail() {
    let mut proved = 0;
    for formula in formulas(1500, 3) {
        for calculus in [Calculus::Sequent, Calculus::Natural, Calculus::Hilbert] {
            let result = prove(calculus, &formula, &[], formula.root().unwrap());
            if table(&formula).contains(&false) {
                assert_eq!(result.err(), Some(NoProof::Invalid), "{calculus:?} {formula:?}");
                continue;
            }
            let proof = result.unwrap();
            assert_eq!(proof.check(), Ok(()));
            proved += 1;
            let last = proof.lines.len() - 1;
            let mut circular = proof.clone();
            circular.lines[last].premises = vec![last];
            assert_eq!(circular.check(), Err(last));
            let mut unfounded = proof.clone();
            unfounded.lines.drain(..last);
            unfounded.lines[0].premises.clear();
            assert!(last == 0 || unfounded.check().is_err());
        }
    }
    assert!(proved > 200, "{proved}");
}

#[test]
fn bdd_and_truth_table_count_and_list_the_same_models() {
    for formula in formulas(300, 5) {
        let expected = table(&formula).into_iter().filter(|&value| value).count();
        let encoded = tseitin(&formula, Encoding::Full);
        let problems =
            [Some(Problem::from(formula)), (encoded.variables() <= 16).then(|| encoded.into())];
        for problem in problems.into_iter().flatten() {
            for engine in [satderby_bdd::ENGINE, satderby_truth_table::ENGINE] {
                let mut context = Context::new(0);
                context.counts = true;
                let Outcome::Shown(_, Exhibit::Models(models)) =
                    engine.start(&problem, context).unwrap().run(u64::MAX)
                else {
                    panic!("no count")
                };
                let mut listed = std::collections::HashSet::new();
                models.for_each(|model| {
                    satderby_check::verify_model(&problem, model).unwrap();
                    assert!(listed.insert(model.literals().collect::<Vec<_>>()));
                    std::ops::ControlFlow::Continue(())
                });
                assert_eq!(
                    (models.count().to_string(), listed.len()),
                    (expected.to_string(), expected)
                );
            }
        }
    }
}
