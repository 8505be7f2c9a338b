//! Random SMT-LIB scripts.

use satderby_core::Rng;

use super::Script;

const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "=", "distinct"];
const NUMBERS: [&str; 7] = ["0.0", "1.0", "2.0", "(- 1.0)", "(- 3.0)", "0.5", "(/ 1.0 3.0)"];
/// A product or two of these overflows a machine word.
const LARGE_NUMBERS: [&str; 3] = ["4294967311.0", "9223372036854775807.0", "0.00000000007"];

const MAX_ELEMENTS: usize = 4;

/// Which sorts a script has besides Bool. With both, functions also cross between them.
#[derive(Clone, Copy)]
pub(super) struct Signature {
    has_named: bool,
    has_real: bool,
    has_only_differences: bool,
    constants: usize,
}

/// An SMT-LIB script in QF_UF, QF_LRA or QF_UFLRA, at times with nothing but differences.
pub fn draw_smt(rng: &mut Rng) -> Script {
    let signature = Signature::draw(rng);
    let mut items = signature.structure(rng);
    // Clauses, in about the number at which they turn unsatisfiable, are what takes a search.
    let (count, width) =
        if rng.chance(0.3) { (8 * signature.constants, 2 + rng.below(2)) } else { (14, 1) };
    for _ in 0..=rng.below(count) {
        let cases: Vec<String> = (0..width).map(|_| signature.formula(rng)).collect();
        let formula = if let [only] = &cases[..] {
            only.clone()
        } else {
            format!("(or {})", cases.join(" "))
        };
        items.push(format!("(assert {formula})"));
    }
    Script { ending: "smt2", prelude: signature.prelude(), items }
}

impl Signature {
    pub(super) fn draw(rng: &mut Rng) -> Self {
        let kinds =
            [(true, false, false), (false, true, false), (false, true, true), (true, true, false)];
        let (has_named, has_real, has_only_differences) = rng.pick(&kinds);
        Self { has_named, has_real, has_only_differences, constants: 2 + rng.below(5) }
    }

    pub(super) fn prelude(self) -> String {
        let logic = format!(
            "{}{}",
            if self.has_named { "UF" } else { "" },
            if self.has_real { "LRA" } else { "" }
        );
        let mut prelude = format!("(set-logic QF_{logic})\n");
        let mut declare = |name: &str, parameters: &str, result: &str| {
            let sorts = format!("({parameters}) {result}");
            if (self.has_named || (parameters.is_empty() && result != "U"))
                && (self.has_real || !sorts.contains("Real"))
            {
                prelude += &format!("(declare-fun {name} {sorts})\n");
            }
        };
        for (name, parameters, result) in FUNCTIONS {
            declare(name, parameters, result);
        }
        for (stem, sort) in [("p", "Bool"), ("a", "U"), ("x", "Real")] {
            (0..self.constants).for_each(|number| declare(&format!("{stem}{number}"), "", sort));
        }
        (0..MAX_ELEMENTS).for_each(|number| declare(&format!("e{number}"), "", "U"));
        if self.has_named { prelude.replacen('\n', "\n(declare-sort U 0)\n", 1) } else { prelude }
    }

    pub(super) fn formula(self, rng: &mut Rng) -> String {
        let depth = 1 + rng.below(4);
        self.boolean(rng, depth)
    }

    /// At times, assertions of a shape that preprocessing looks for and chance never makes.
    pub(super) fn structure(self, rng: &mut Rng) -> Vec<String> {
        let formulas = match rng.below(4) {
            0 if self.has_named => finite_domain(rng),
            1 if self.has_real => (0..2).flat_map(|_| self.table(rng)).collect(),
            _ => Vec::new(),
        };
        formulas.into_iter().map(|formula| format!("(assert {formula})")).collect()
    }

    /// A value for a real in each case of two conditions, or in nearly each.
    fn table(self, rng: &mut Rng) -> Vec<String> {
        let ([x, p, q], is_additive) = ([(); 3].map(|()| rng.below(self.constants)), rng.coin());
        let literal = |var: usize, bit: usize| {
            if bit == 1 { format!("p{var}") } else { format!("(not p{var})") }
        };
        let rows = if rng.chance(0.8) { 4 } else { 3 };
        let case = |row: usize| {
            let value = if is_additive { row } else { rng.below(4) };
            format!("(=> (and {} {}) (= x{x} {value}.0))", literal(p, row % 2), literal(q, row / 2))
        };
        (0..rows).map(case).collect()
    }
}

const FUNCTIONS: [(&str, &str, &str); 7] = [
    ("f", "U", "U"),
    ("g", "U U", "U"),
    ("k", "Bool", "U"),
    ("P", "U", "Bool"),
    ("h", "Real", "Real"),
    ("size", "U", "Real"),
    ("at", "Real", "U"),
];

/// That some terms lie among a few interchangeable elements, on all of which some laws hold.
fn finite_domain(rng: &mut Rng) -> Vec<String> {
    const LAWS: [&str; 7] = [
        "(= (g X Y) (g Y X))",
        "(= (g X (g X Y)) Y)",
        "(= (f (f X)) X)",
        "(distinct (f X) X)",
        "(= (f (g X Y)) (g (f X) Y))",
        "(or (= X Y) (distinct (g a0 X) (g a0 Y)))",
        "(xor (P X) (P (f X)))",
    ];
    let elements: Vec<String> =
        (0..MAX_ELEMENTS - rng.below(2)).map(|number| format!("e{number}")).collect();
    let instances = |law: &str| {
        let pairs = elements.iter().flat_map(|x| elements.iter().map(move |y| (x, y)));
        let mut instances: Vec<String> =
            pairs.map(|(x, y)| law.replace('X', x).replace('Y', y)).collect();
        instances.dedup();
        format!("(and true {})", instances.join(" "))
    };
    let mut formulas = Vec::new();
    for member in ["a0", "a1", "(f X)", "(g X Y)"] {
        let cases: Vec<String> =
            elements.iter().map(|element| format!("(= {member} {element})")).collect();
        formulas.push(instances(&format!("(or {})", cases.join(" "))));
    }
    formulas.extend(rng.chance(0.8).then(|| format!("(distinct {})", elements.join(" "))));
    formulas.extend(LAWS.iter().filter(|_| rng.chance(0.4)).map(|law| instances(law)));
    formulas
}

impl Signature {
    fn boolean(self, rng: &mut Rng, depth: usize) -> String {
        let Some(depth) = depth.checked_sub(1) else {
            return format!("p{}", rng.below(self.constants));
        };
        match rng.below(10) {
            0 | 1 => format!("(not {})", self.boolean(rng, depth + 1)),
            2 | 3 => format!(
                "({} {} {})",
                rng.pick(&["and", "or", "or", "=>", "xor", "="]),
                self.boolean(rng, depth),
                self.boolean(rng, depth)
            ),
            4 if self.has_named => format!("(P {})", self.element(rng, depth)),
            _ if self.has_named && (!self.has_real || rng.chance(0.3)) => {
                let third = if rng.chance(0.2) { self.element(rng, 0) } else { String::new() };
                format!(
                    "({} {} {} {third})",
                    rng.pick(&["=", "=", "distinct"]),
                    self.element(rng, depth),
                    self.element(rng, depth)
                )
            }
            _ if self.has_only_differences => {
                let [x, y] = [(); 2].map(|()| rng.below(self.constants));
                let side = if x == y { format!("x{x}") } else { format!("(- x{x} x{y})") };
                format!("({} {side} {})", rng.pick(&COMPARISONS), rng.pick(&NUMBERS))
            }
            _ => format!(
                "({} {} {})",
                rng.pick(&COMPARISONS),
                self.real(rng, depth),
                self.real(rng, depth)
            ),
        }
    }

    fn element(self, rng: &mut Rng, depth: usize) -> String {
        match rng.below(10) {
            0..3 if depth > 0 => format!("(f {})", self.element(rng, depth - 1)),
            3 if depth > 0 => {
                format!("(g {} {})", self.element(rng, depth - 1), self.element(rng, depth - 1))
            }
            4 if depth > 0 => format!(
                "(ite {} {} {})",
                self.boolean(rng, depth),
                self.element(rng, depth - 1),
                self.element(rng, depth - 1)
            ),
            5 if depth > 0 && self.has_real => format!("(at {})", self.real(rng, depth - 1)),
            6 if depth > 0 && rng.coin() => format!("(k {})", self.boolean(rng, depth - 1)),
            _ => format!("a{}", rng.below(self.constants)),
        }
    }

    fn real(self, rng: &mut Rng, depth: usize) -> String {
        let number = if rng.chance(0.03) { rng.pick(&LARGE_NUMBERS) } else { rng.pick(&NUMBERS) };
        match rng.below(12) {
            0 | 1 => number.to_owned(),
            2 | 3 if depth > 0 => format!(
                "({} {} {})",
                rng.pick(&["+", "-"]),
                self.real(rng, depth - 1),
                self.real(rng, depth - 1)
            ),
            4 if depth > 0 => format!("(* {number} {})", self.real(rng, depth - 1)),
            5 if depth > 0 => format!(
                "(ite {} {} {})",
                self.boolean(rng, depth),
                self.real(rng, depth - 1),
                self.real(rng, depth - 1)
            ),
            10 if depth > 0 => {
                format!("(ite p{} {number} {})", rng.below(self.constants), rng.pick(&NUMBERS))
            }
            6..9 if depth > 0 && self.has_named => format!("(h {})", self.real(rng, depth - 1)),
            9 if depth > 0 && self.has_named => format!("(size {})", self.element(rng, depth - 1)),
            _ => format!("x{}", rng.below(self.constants)),
        }
    }
}
