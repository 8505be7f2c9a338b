//! The clauses that say that there is a model of one size. A function is a relation with a value
//! for each tuple.

use satderby_core::fol::{Structure, Symbol};
use satderby_core::{Clock, Cnf, Lit, Model, Var, next_tuple, tuples};

use super::Flattened;

/// Ordering the constants of a sort takes quadratic room, so later ones are left free.
const MAX_ORDERED_CONSTANTS: usize = 200;

/// The propositional variables of all tables.
pub(super) struct Tables {
    size: u32,
    /// By symbol: the first variable of its table. The last entry is their number.
    offsets: Vec<usize>,
}

impl Tables {
    /// They must be known to fit in memory.
    pub(super) fn new(problem: &Flattened, size: u32) -> Self {
        let ends = problem.signature.symbols().scan(0, |end, symbol| {
            *end += (size as usize).pow(problem.columns(symbol) as u32);
            Some(*end)
        });
        Self { size, offsets: [0, 0].into_iter().chain(ends).collect() }
    }

    fn atom(&self, symbol: Symbol, row: impl IntoIterator<Item = u32>) -> Lit {
        let index = row.into_iter().fold(0, |index, it| index * self.size as usize + it as usize);
        Var::new(self.offsets[symbol as usize] + index).lit(true)
    }

    /// By element: that it is the value of `function` at `arguments`.
    fn values(&self, function: Symbol, arguments: &[u32]) -> Vec<Lit> {
        (0..self.size)
            .map(|it| self.atom(function, arguments.iter().copied().chain([it])))
            .collect()
    }

    pub(super) async fn encode(&self, problem: &mut Flattened, clock: &Clock) -> Cnf {
        let mut cnf = Cnf::new(self.offsets[self.offsets.len() - 1]);
        for &function in &problem.functions {
            for arguments in tuples(problem.signature.arity(function), self.size) {
                let values = self.values(function, &arguments);
                cnf.push(values.iter().copied());
                // Where no clause affirms a value, any of several would do.
                let rivals = if problem.is_affirmed[function as usize] { values.len() } else { 0 };
                for second in 0..rivals {
                    values[..second].iter().for_each(|&first| cnf.push([!first, !values[second]]));
                }
                clock.tick(20 + 4 * values.len() + 2 * rivals * rivals).await;
            }
        }
        self.break_symmetries(problem, &mut cnf, clock).await;
        for clause in &problem.clauses {
            let mut values = vec![0; clause.variables];
            loop {
                let value = |variable: &u32| values[*variable as usize];
                let holds = |(is_positive, [a, b]): &(bool, [u32; 2])| {
                    *is_positive == (value(a) == value(b))
                };
                if !clause.equations.iter().any(holds) {
                    cnf.push(clause.literals.iter().map(|(is_positive, symbol, row)| {
                        self.atom(*symbol, row.iter().map(value)).var().lit(*is_positive)
                    }));
                }
                clock.tick(4 + 4 * clause.literals.len()).await;
                if !next_tuple(&mut values, self.size) {
                    break;
                }
            }
        }
        cnf
    }

    /// The elements of a sort that nothing has singled out are interchangeable, so the next value
    /// may as well be the first of them, if it is one of them at all.
    async fn break_symmetries(&self, problem: &mut Flattened, cnf: &mut Cnf, clock: &Clock) {
        let Flattened { signature, functions, sorts, .. } = problem;
        // By sort: how many elements may be singled out, and the values of its constants so far.
        let mut singled = vec![0; sorts.bound()];
        let mut earlier: Vec<Vec<Vec<Lit>>> = vec![Vec::new(); sorts.bound()];
        for &constant in functions.iter().filter(|&&it| signature.arity(it) == 0) {
            let (sort, values) = (sorts.of(constant, 0), self.values(constant, &[]));
            singled[sort] += 1;
            if earlier[sort].len() < MAX_ORDERED_CONSTANTS {
                for element in 1..values.len() {
                    let supports = earlier[sort].iter().map(|other| other[element - 1]);
                    cnf.push(supports.chain([!values[element]]));
                }
                clock.tick(20 + values.len() * (4 + earlier[sort].len())).await;
                earlier[sort].push(values);
            }
        }
        for element in 0..self.size {
            for &function in functions.iter().filter(|&&it| signature.arity(it) > 0) {
                let arity = signature.arity(function);
                for sort in (0..arity).map(|column| sorts.of(function, column)) {
                    singled[sort] = singled[sort].max(element as usize + 1);
                }
                let sort = sorts.of(function, arity);
                singled[sort] += 1;
                let values = self.values(function, &vec![element; arity]);
                values.iter().skip(singled[sort]).for_each(|&value| cnf.push([!value]));
                clock.tick(20 + 4 * values.len()).await;
            }
        }
    }

    /// The part of `model` that interprets the symbols below `end`.
    pub(super) async fn structure(
        &self,
        problem: &Flattened,
        end: Symbol,
        model: &Model,
        clock: &Clock,
    ) -> Structure {
        let mut structure = Structure { size: self.size, values: Default::default() };
        for symbol in 1..end {
            for mut row in tuples(problem.columns(symbol), self.size) {
                if model.is_true(self.atom(symbol, row.iter().copied())) {
                    let value =
                        row.pop_if(|_| !problem.signature.is_predicate(symbol)).unwrap_or(1);
                    structure.values.insert((symbol, row), value);
                    clock.spend(40);
                }
                clock.tick(10).await;
            }
        }
        structure
    }
}
