//! Random TPTP problems, as text.

use satderby_core::Rng;

use super::Script;

/// A few TPTP formulas with equality: nested ones, clauses, or unit equations. They have no distinct
/// objects, since E takes those for satisfiable beside `X = Y`, and is to be a peer.
pub fn draw_first_order(rng: &mut Rng) -> Script {
    let (count, draw): (usize, fn(&mut Rng) -> String) = match rng.below(5) {
        0 => (5, equation),
        1 | 2 => (14, clause),
        _ => (6, |rng| formula(rng, 4, 0)),
    };
    let last_role = rng.pick(&["axiom", "axiom", "negated_conjecture", "conjecture", "question"]);
    let last = rng.below(count);
    let item = |number| {
        let role = if number == last { last_role } else { "axiom" };
        format!("fof(f{number}, {role}, {}).", draw(rng))
    };
    Script { ending: "p", prelude: String::new(), items: (0..=last).map(item).collect() }
}

fn term(rng: &mut Rng, depth: usize, bound: usize) -> String {
    match rng.below(16) {
        0 | 1 if depth > 0 => format!("f({})", term(rng, depth - 1, bound)),
        2 if depth > 0 => {
            format!("g({}, {})", term(rng, depth - 1, bound), term(rng, depth - 1, bound))
        }
        2.. if bound > 0 && rng.chance(0.7) => format!("X{}", rng.below(bound)),
        _ => rng.pick(&["a", "b"]).to_owned(),
    }
}

fn atom(rng: &mut Rng, bound: usize) -> String {
    let (s, t) = (term(rng, 2, bound), term(rng, 2, bound));
    match rng.below(5) {
        0 | 1 => format!("p({s})"),
        2 => format!("q({s})"),
        3 => format!("r({s}, {t})"),
        _ => format!("({s} = {t})"),
    }
}

fn equation(rng: &mut Rng) -> String {
    let side = |rng: &mut Rng, bound| match rng.below(3) {
        0 => term(rng, 2, bound),
        1 => format!("f({})", term(rng, 2, bound)),
        _ => format!("g({}, {})", term(rng, 2, bound), term(rng, 2, bound)),
    };
    if rng.chance(0.7) {
        format!("! [X0, X1] : {} = {}", side(rng, 2), side(rng, 2))
    } else {
        let bound = rng.below(2);
        format!("! [X0] : {} != {}", side(rng, bound), side(rng, bound))
    }
}

fn clause(rng: &mut Rng) -> String {
    let bound = rng.below(4);
    let literals: Vec<String> = (0..=rng.below(3))
        .map(|_| format!("{}{}", rng.pick(&["", "~ "]), atom(rng, bound)))
        .collect();
    format!("! [X0, X1, X2] : ({})", literals.join(" | "))
}

fn formula(rng: &mut Rng, depth: usize, bound: usize) -> String {
    match rng.below(if depth == 0 { 4 } else { 16 }) {
        0..4 => atom(rng, bound),
        4..7 => format!("~ {}", formula(rng, depth - 1, bound)),
        7..12 => format!(
            "({} [X{bound}] : {})",
            rng.pick(&["!", "!", "?"]),
            formula(rng, depth - 1, bound + 1)
        ),
        _ => {
            let (left, right) = (formula(rng, depth - 1, bound), formula(rng, depth - 1, bound));
            format!("({left} {} {right})", rng.pick(&["&", "|", "=>", "<=>"]))
        }
    }
}
