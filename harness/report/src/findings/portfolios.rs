//! Which few engines make the best portfolio? All pairs and triples are tried.

use rayon::prelude::*;
use satderby_core::subsets;

use super::pairs::MAX_COMPARED;
use crate::Table;
use crate::analysis::Analysis;
use crate::standings::VIRTUAL_BEST;
use crate::table::Cell;

const SIZES: [&str; 3] = ["best engine", "best pair", "best triple"];

/// The `size` of `engines` with the least PAR-2, each instance at the cost of the best of them.
fn best(engines: &[(usize, Vec<f64>)], size: usize) -> Option<Vec<usize>> {
    let positions: Vec<usize> = (0..engines.len()).collect();
    let par2 = |members: &[usize]| -> f64 {
        let [a, b, c] = [0, 1, 2].map(|member| &engines[members[member.min(size - 1)]].1);
        a.iter().zip(b).zip(c).map(|((a, b), c)| a.min(*b).min(*c)).sum()
    };
    let choices: Vec<Vec<usize>> = subsets(&positions, size).collect();
    let scored = choices.par_iter().map(|members| (par2(members), members));
    let (_, members) = scored.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(b.1)))?;
    Some(members.iter().map(|&position| engines[position].0).collect())
}

pub(super) fn table(analysis: &Analysis<'_>) -> Option<Table> {
    let instances = &analysis.instances;
    if analysis.engines.len() < 3 || instances.is_empty() {
        return None;
    }
    let costs = |&engine: &usize| {
        (engine, instances.iter().map(|instance| instance.cells[engine].outcome.par2).collect())
    };
    let engines: Vec<_> = analysis.best(MAX_COMPARED).iter().map(costs).collect();
    let row = |what: &str, names: String, members: &[usize]| {
        let (mut solved, mut par2) = (0, 0.0);
        for instance in instances {
            let outcomes = || members.iter().map(|&engine| instance.cells[engine].outcome);
            solved += usize::from(outcomes().any(|outcome| outcome.cost().is_some()));
            par2 += outcomes().map(|outcome| outcome.par2).fold(f64::INFINITY, f64::min);
        }
        let par2 = Cell::amount(analysis.metric, par2);
        vec![what.into(), names.into(), solved.to_string().into(), par2]
    };
    let mut rows = Vec::new();
    for (size, what) in (1..analysis.engines.len()).zip(SIZES) {
        let members = best(&engines, size)?;
        let names: Vec<&str> = members.iter().map(|&engine| analysis.labels[engine]).collect();
        rows.push(row(what, names.join(" + "), &members));
    }
    rows.push(row(VIRTUAL_BEST, format!("all {}", analysis.engines.len()), &analysis.ranking));
    let mut header = ["portfolio", "engines", "solved"].map(Cell::from).to_vec();
    header.push(Cell::heading("PAR-2", analysis.metric));
    let among = match engines.len() < analysis.engines.len() {
        true => format!(" among the best {MAX_COMPARED}"),
        false => String::new(),
    };
    let note = format!(
        "Each member has a core to itself. They are chosen{among} on these instances, and will gain less on others."
    );
    let table = Table::of_cells("Portfolios: those with the least PAR-2", header, rows);
    Some(table.with_notes(vec![note]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_pair_need_not_have_the_best_engine() {
        let engines = [(7, vec![3.0, 3.0]), (8, vec![1.0, 9.0]), (9, vec![9.0, 1.0])];
        assert_eq!([1, 2].map(|size| best(&engines, size).unwrap()), [vec![7], vec![8, 9]]);
    }
}
