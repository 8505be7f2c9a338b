//! Any proof as numbered lines, and as the graph of what rests on what.

use satderby_report::Table;

use crate::{Explanation, Graph};

/// Each line is what it says, its rule, and the positions of the lines that the rule is applied to.
pub fn numbered_proof(
    lines: impl IntoIterator<Item = (String, String, Vec<usize>)>,
) -> Explanation {
    let (mut rows, mut graph) = (Vec::new(), Graph::default());
    for (number, (statement, rule, premises)) in (1..).zip(lines) {
        let node = graph.node(statement.clone(), premises.is_empty());
        premises.iter().for_each(|&premise| graph.edge(premise, node, ""));
        let cited: Vec<String> = premises.iter().map(|premise| (premise + 1).to_string()).collect();
        rows.push(vec![
            format!("{number}."),
            statement,
            if cited.is_empty() { rule } else { format!("{rule}, from {}", cited.join(", ")) },
        ]);
    }
    let table = Table::new("", ["line", "says", "by"].map(String::from).into(), rows).flush_left();
    Explanation { text: table.to_text(), graph: Some(graph), table: Some(table.to_latex()) }
}
