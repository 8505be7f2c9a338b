//! Finding gates of any function of a few inputs, such as a majority or a look-up table: clauses with
//! one variable in common that give it exactly one value in each row of a truth table.

use rustc_hash::FxHashSet;
use satderby_core::{Cnf, Lit, Var};

use super::{Gates, Kind};
use crate::config::Config;
use crate::hash::fingerprint;

/// A truth table of so many inputs fits a word.
const MAX_INPUTS: usize = 6;
/// By position of an input: the rows in which it is true.
const COLUMNS: [u64; MAX_INPUTS] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

/// Whether `clauses`, which all have `output` and no variables but it and `inputs`, define it.
fn defines<'a>(output: Var, inputs: &[Var], clauses: impl Iterator<Item = &'a [Lit]>) -> bool {
    // The rows in which it must be false, and those in which it must be true.
    let mut forced = [0u64; 2];
    for clause in clauses {
        let rows_where_false = |lit: &Lit| match inputs.iter().position(|&var| var == lit.var()) {
            Some(position) if lit.is_positive() => !COLUMNS[position],
            Some(position) => COLUMNS[position],
            None => u64::MAX,
        };
        let rows = clause.iter().map(rows_where_false).fold(u64::MAX, |a, b| a & b);
        forced[usize::from(clause.contains(&output.lit(true)))] |= rows;
    }
    forced[0] == !forced[1]
}

struct Search<'a> {
    cnf: &'a Cnf,
    ticks: u64,
}

impl Search<'_> {
    /// Grows a set of inputs from those of `seed`, each time by the variable that completes the most
    /// of `clauses`, until those within it define `output`.
    fn grow(&mut self, output: Var, seed: u32, clauses: &[u32]) -> Option<(Vec<Var>, Vec<u32>)> {
        let cnf = self.cnf;
        let others = |clause: u32| {
            cnf.clause(clause as usize)
                .iter()
                .map(|lit| lit.var())
                .filter(move |&var| var != output)
        };
        let mut inputs: Vec<Var> = others(seed).collect();
        while inputs.len() <= MAX_INPUTS {
            self.ticks += 3 * clauses.len() as u64;
            let (mut within, mut wanted) = (Vec::new(), Vec::new());
            for &clause in clauses {
                let mut missing = others(clause).filter(|var| !inputs.contains(var));
                match (missing.next(), missing.next()) {
                    (None, _) => within.push(clause),
                    (Some(var), None) if cnf.clause(clause as usize).len() > 2 => wanted.push(var),
                    _ => {}
                }
            }
            if defines(output, &inputs, within.iter().map(|&clause| cnf.clause(clause as usize))) {
                return Some((inputs, within));
            }
            wanted.sort_unstable();
            inputs.push(wanted.chunk_by(|a, b| a == b).max_by_key(|run| run.len())?[0]);
        }
        None
    }
}

impl Gates {
    /// Adds gates for the clauses of `cnf` that none has yet. Returns the ticks that it took.
    pub(in crate::inprocess) fn find_tables(&mut self, cnf: Cnf, config: &Config) -> u64 {
        let mut known = FxHashSet::default();
        for index in (0..self.len()).filter(|&index| self.groups[index] as usize == index) {
            self.for_each_clause(index, |clause| _ = known.insert(fingerprint(clause)));
        }
        let mut rest = Cnf::new(cnf.variables());
        for clause in cnf.clauses().filter(|clause| clause.len() <= MAX_INPUTS + 1) {
            if !known.contains(&fingerprint(clause)) {
                rest.push(clause.iter().copied());
            }
        }
        let mut effort =
            config.table_ticks + config.table_literal_ticks * cnf.literals().len() as u64;
        drop((cnf, known));
        let occurrences = rest.occurrences();
        let sides = |var: Var| [true, false].map(|value| occurrences.get(var.lit(value).index()));
        // Once the gates that a variable feeds have taken their clauses, few are left for it.
        let mut outputs: Vec<Var> = Var::range(rest.variables()).collect();
        outputs.retain(|&var| sides(var).iter().all(|side| !side.is_empty()));
        outputs.sort_by_cached_key(|&var| sides(var).map(<[_]>::len).iter().sum::<usize>());

        let mut is_taken = vec![false; rest.len()];
        let mut search = Search { cnf: &rest, ticks: 0 };
        for output in outputs {
            let mut clauses = sides(output).concat();
            clauses.retain(|&clause| !is_taken[clause as usize]);
            if search.ticks > effort {
                break;
            } else if clauses.len() > config.table_clauses {
                continue;
            }
            for &seed in &clauses {
                if !is_taken[seed as usize]
                    && rest.clause(seed as usize).len() > 2
                    && let Some((inputs, within)) = search.grow(output, seed, &clauses)
                {
                    for &clause in &within {
                        is_taken[clause as usize] = true;
                    }
                    effort += config.table_reward * within.len() as u64;
                    let table: Vec<&[Lit]> =
                        within.iter().map(|&clause| rest.clause(clause as usize)).collect();
                    self.push_table(&[&[output], &inputs[..]].concat(), &table);
                }
            }
        }
        search.ticks
    }

    /// Adds a gate for each of `vars` that `clauses` define.
    fn push_table(&mut self, vars: &[Var], clauses: &[&[Lit]]) {
        let group = self.len();
        for &output in vars {
            let inputs: Vec<Var> = vars.iter().copied().filter(|&var| var != output).collect();
            let has_output = |clause: &&[Lit]| clause.iter().any(|lit| lit.var() == output);
            if clauses.iter().all(has_output) && defines(output, &inputs, clauses.iter().copied()) {
                self.push(
                    Kind::Table,
                    output.lit(true),
                    inputs.iter().map(|var| var.lit(true)),
                    group,
                );
                for clause in clauses {
                    self.push_clause(clause);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inprocess::circuit::gates_of;

    fn outputs(clauses: &[&[i32]]) -> Vec<i32> {
        let cnf = Cnf::from_dimacs(clauses);
        let mut gates = gates_of(&cnf);
        gates.find_tables(cnf.clone(), &Config::default());
        (0..gates.len()).map(|index| gates.get(index).output.to_dimacs()).collect()
    }

    #[test]
    fn a_majority_is_a_gate_unless_a_row_has_no_value() {
        let majority: [&[i32]; 7] = [
            &[1, 5, 6],
            &[-1, 2, 3],
            &[-1, 2, 4],
            &[-1, 3, 4],
            &[1, -2, -3],
            &[1, -2, -4],
            &[1, -3, -4],
        ];
        assert_eq!(outputs(&majority), [1]);
        assert_eq!(outputs(&majority[..6]), []);
    }

    #[test]
    fn an_xor_with_a_conjunction_may_have_either_end_as_its_output() {
        let clauses: [&[i32]; 6] = [
            &[-1, 2, 3],
            &[1, -2, 3],
            &[-1, 2, 4],
            &[1, -2, 4],
            &[1, 2, -3, -4],
            &[-1, -2, -3, -4],
        ];
        assert_eq!(outputs(&clauses), [1, 2]);
    }
}
