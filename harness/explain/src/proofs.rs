//! Any proof as numbered lines, and as the graph of what rests on what.

use satderby_formats::typeset::{ProofLine, proof_table};

use crate::{Explanation, Graph};

/// Each line is what it says, its rule, and the positions of the lines that the rule is applied to.
pub fn numbered_proof(lines: impl IntoIterator<Item = ProofLine>) -> Explanation {
    let lines: Vec<ProofLine> = lines.into_iter().collect();
    let mut graph = Graph::default();
    for (statement, _, premises) in &lines {
        let node = graph.node(statement.clone(), premises.is_empty());
        for &premise in premises {
            graph.edge(premise, node, "");
        }
    }
    let table = proof_table(&lines);
    Explanation { text: table.to_text(), graph: Some(graph), table: Some(table.to_latex()) }
}
