//! SMT models and theory lemmas, against values that are chosen here.

use satderby_check::{verify_interpretation, verify_theory_refutation};
use satderby_core::smt::{
    Clash, Interpretation, Meaning, Op, Query, Rational, Refutation, TermId, Value,
};
use satderby_core::{Lit, Rng, Var};
use satderby_formats::{Instance, Language};

const DECLARATIONS: &str =
    "(declare-const x Real) (declare-const y Real) (declare-fun f (Real) Real)";

/// The values of `x` and `y`, and those of `f` at 0 and 1. Elsewhere `f` is 0.
#[derive(Clone, Copy)]
struct World([i64; 4]);

impl World {
    fn draw(rng: &mut Rng) -> Self {
        Self([0; 4].map(|_| rng.pick(&[0, 1])))
    }

    fn terms(self) -> [(&'static str, i64); 8] {
        let Self([x, y, table @ ..]) = self;
        [
            ("x", x),
            ("y", y),
            ("(f x)", table[x as usize]),
            ("(f y)", table[y as usize]),
            ("1", 1),
            ("(+ x y)", x + y),
            ("(* 2 x)", 2 * x),
            ("(ite (< x y) x 1)", if x < y { x } else { 1 }),
        ]
    }

    fn holds(self, &Fact { sides, is_equation, is_affirmed }: &Fact) -> bool {
        let [a, b] = sides.map(|side| self.terms()[side].1);
        is_affirmed == if is_equation { a == b } else { a <= b }
    }

    fn interpretation(self) -> Interpretation {
        let real = |number: i64| Value::Real(number.into());
        let keys = [(0, vec![]), (1, vec![]), (2, vec![real(0)]), (2, vec![real(1)])];
        keys.into_iter().zip(self.0.map(real)).collect()
    }
}

/// An equation or a bound between two of [`World::terms`], or its negation.
struct Fact {
    sides: [usize; 2],
    is_equation: bool,
    is_affirmed: bool,
}

fn draw_facts(rng: &mut Rng) -> Vec<Fact> {
    let (is_equation, range) = (rng.coin(), rng.pick(&[2, 4, 8]));
    let fact = |rng: &mut Rng| {
        let first = rng.below(range);
        let sides = [first, (first + 1 + rng.below(range - 1)) % range];
        Fact { sides, is_equation: is_equation != rng.chance(0.1), is_affirmed: rng.coin() }
    };
    (0..2 + rng.below(3)).map(|_| fact(rng)).collect()
}

fn query(facts: &[Fact]) -> Query {
    let mut text = DECLARATIONS.to_owned();
    for &Fact { sides, is_equation, is_affirmed } in facts {
        let [a, b] = sides.map(|side| World([0; 4]).terms()[side].0);
        let atom = format!("({} {a} {b})", if is_equation { "=" } else { "<=" });
        text += &if is_affirmed {
            format!("(assert {atom})")
        } else {
            format!("(assert (not {atom}))")
        };
    }
    Query::clone(Instance::parse("it", &text, Language::SmtLib).unwrap().problem.query().unwrap())
}

#[test]
fn an_interpretation_passes_just_if_it_is_a_model() {
    let mut counts = [0; 2];
    for seed in 0..2000 {
        let rng = &mut Rng::new(seed);
        let (facts, mut world) = (draw_facts(rng), World::draw(rng));
        let mut interpretation = world.interpretation();
        // A value of another sort counts as none.
        if rng.chance(0.2) {
            interpretation.insert((0, Vec::new()), Value::Element(1));
            world.0[0] = 0;
        }
        let is_model = facts.iter().all(|fact| world.holds(fact));
        assert_eq!(
            verify_interpretation(&query(&facts), &interpretation).is_ok(),
            is_model,
            "{seed}"
        );
        counts[usize::from(is_model)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 100), "{counts:?}");
}

/// What an assertion says, and whether it says that this holds.
fn stated(query: &Query, id: TermId) -> (Meaning, bool) {
    let term = query.terms.get(id);
    match (&term.op, &term.args[..]) {
        (Op::Not, &[inner]) => (stated(query, inner).0, !stated(query, inner).1),
        (Op::Equal, &[a, b]) => (Meaning::Equal(a, b), true),
        (Op::AtMost, &[a, b]) => (Meaning::AtMost(a, b), true),
        _ => (Meaning::Formula(id), true),
    }
}

#[test]
fn no_lemma_refutes_facts_that_have_a_model() {
    let (mut accepted, mut false_lemmas) = ([0; 2], 0);
    for seed in 0..4000 {
        let rng = &mut Rng::new(seed);
        let facts = draw_facts(rng);
        let mut worlds = (0..16).map(|bits| World([0, 1, 2, 3].map(|bit| bits >> bit & 1)));
        let has_model = worlds.any(|world| facts.iter().all(|fact| world.holds(fact)));
        let query = query(&facts);
        let (mut meanings, mut lits): (Vec<Meaning>, Vec<Lit>) = Default::default();
        for (var, &id) in Var::range(facts.len()).zip(&query.assertions) {
            let (meaning, holds) = stated(&query, id);
            meanings.push(meaning);
            lits.extend(rng.chance(0.9).then_some(var.lit(holds != rng.chance(0.05))));
        }
        if rng.chance(0.2) {
            let ids: Vec<TermId> = query.terms.ids().collect();
            let (a, b) = (rng.pick(&ids), rng.pick(&ids));
            let others =
                [Meaning::True, Meaning::Formula(a), Meaning::Equal(a, b), Meaning::AtMost(a, b)];
            meanings[0] = rng.pick(&others);
        }
        let is_sum = rng.coin();
        let multiple = |&lit: &Lit| (lit, Rational::from(rng.pick(&[1, 1, 1, 2, 0, -1])));
        let clash = match is_sum {
            true => Clash::Farkas(lits.iter().map(multiple).collect()),
            false => Clash::Congruence(lits),
        };
        // Unit propagation does the rest, so the proof is empty.
        let mut refutation = Refutation::default();
        (refutation.meanings, refutation.clashes) = (meanings, vec![clash]);
        match verify_theory_refutation(&query, &refutation) {
            Ok(()) => {
                assert!(!has_model, "seed {seed}: {refutation:?}");
                accepted[usize::from(is_sum)] += 1;
            }
            Err(flaw) => {
                false_lemmas +=
                    usize::from(has_model && flaw.to_string().contains("not refuted by"))
            }
        }
    }
    assert!(accepted.iter().all(|&count| count > 100), "{accepted:?}");
    assert!(false_lemmas > 1000, "{false_lemmas}");
}
