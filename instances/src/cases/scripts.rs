//! Random formulas and SMT-LIB scripts, as text.

use satderby_core::Rng;

/// An instance whose `items` can be dropped one by one.
#[derive(Clone, Debug)]
pub struct Script {
    /// The ending of its file's name.
    pub ending: &'static str,
    /// The text that always stays.
    pub prelude: String,
    /// The formulas or assertions.
    pub items: Vec<String>,
}

impl Script {
    /// The file.
    pub fn bytes(&self) -> Vec<u8> {
        let coda =
            if self.ending == "smt2" && !self.items.is_empty() { "(check-sat)\n" } else { "" };
        format!(
            "{}{}{coda}",
            self.prelude,
            self.items.iter().map(|item| format!("{item}\n")).collect::<String>()
        )
        .into_bytes()
    }
}

/// A few propositional formulas over up to seven atoms.
pub fn draw_formula(rng: &mut Rng) -> Script {
    let atoms = 1 + rng.below(7);
    let items = (0..=rng.below(5)).map(|_| formula(rng, 4, atoms)).collect();
    Script { ending: "prop", prelude: String::new(), items }
}

fn formula(rng: &mut Rng, depth: usize, atoms: usize) -> String {
    match rng.below(if depth == 0 { 12 } else { 50 }) {
        0 => rng.pick(&["true", "false"]).to_owned(),
        1..12 => format!("p{}", rng.below(atoms)),
        12..20 => format!("~{}", formula(rng, depth - 1, atoms)),
        _ => {
            let (left, right) = (formula(rng, depth - 1, atoms), formula(rng, depth - 1, atoms));
            format!("({left} {} {right})", rng.pick(&["&", "|", "xor", "->", "<->"]))
        }
    }
}

/// Which sorts a script has besides Bool. With both, functions also cross between them.
#[derive(Clone, Copy)]
struct Sorts {
    has_named: bool,
    has_real: bool,
    constants: usize,
}

/// An SMT-LIB script in QF_UF, QF_LRA or QF_UFLRA.
pub fn draw_smt(rng: &mut Rng) -> Script {
    let (logic, has_named, has_real) =
        rng.pick(&[("QF_UF", true, false), ("QF_LRA", false, true), ("QF_UFLRA", true, true)]);
    let sorts = Sorts { has_named, has_real, constants: 2 + rng.below(3) };
    let mut prelude = format!("(set-logic {logic})\n");
    if has_named {
        prelude += "(declare-sort U 0)\n(declare-fun f (U) U)\n(declare-fun g (U U) U)\n(declare-fun k (Bool) U)\n(declare-fun P (U) Bool)\n";
    }
    if has_named && has_real {
        prelude +=
            "(declare-fun h (Real) Real)\n(declare-fun size (U) Real)\n(declare-fun at (Real) U)\n";
    }
    for (stem, sort, is_used) in
        [("p", "Bool", true), ("a", "U", has_named), ("x", "Real", has_real)]
    {
        prelude.extend(
            (0..sorts.constants)
                .filter(|_| is_used)
                .map(|number| format!("(declare-const {stem}{number} {sort})\n")),
        );
    }
    let assertion = |rng: &mut Rng| {
        let depth = 1 + rng.below(4);
        format!("(assert {})", sorts.boolean(rng, depth))
    };
    Script { ending: "smt2", prelude, items: (0..=rng.below(14)).map(|_| assertion(rng)).collect() }
}

impl Sorts {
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
            _ => format!(
                "({} {} {})",
                rng.pick(&["<", "<=", ">", ">=", "=", "distinct"]),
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
        let number = rng.pick(&["0.0", "1.0", "2.0", "(- 1.0)", "0.5", "(/ 1.0 3.0)"]);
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
            6..9 if depth > 0 && self.has_named => format!("(h {})", self.real(rng, depth - 1)),
            9 if depth > 0 && self.has_named => format!("(size {})", self.element(rng, depth - 1)),
            _ => format!("x{}", rng.below(self.constants)),
        }
    }
}
