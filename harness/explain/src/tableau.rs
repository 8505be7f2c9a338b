//! The signed tableau as a tree.

use std::collections::HashMap;
use std::sync::Arc;

use satderby_core::{Event, Lit, Problem};
use satderby_formats::syntax::{Notation, format_formula};

use crate::subject::Subject;
use crate::{Explanation, Graph};

pub(crate) fn explain(subject: &Subject<'_>) -> Result<Explanation, String> {
    let (events, model) = subject.observe_on(&Problem::Formula(Arc::clone(&subject.formula)))?;
    let (formula, meanings) = satderby_tableau::signed_formulas(&subject.formula);
    let show = |signed: Lit| {
        let (node, sign) = meanings[signed.var().index()];
        let text = format_formula(&formula, node, Notation::Unicode, 300)
            .unwrap_or_else(|| "…".to_owned());
        format!("{} {text}", if sign == signed.is_positive() { 'T' } else { 'F' })
    };
    let mut graph = Graph::default();
    // The nodes of the current branch, and the line of each formula on it.
    let (mut branch, mut lines): (Vec<usize>, HashMap<Lit, usize>) = (Vec::new(), HashMap::new());
    let append = |graph: &mut Graph, branch: &mut Vec<usize>, label: String, is_end: bool| {
        let node = graph.node(label, is_end);
        if let Some(&above) = branch.last() {
            graph.edge(above, node, "");
        }
        branch.push(node);
    };
    let mut count = 0;
    for event in events {
        match event {
            Event::Extend { formula, source, depth } => {
                count += 1;
                let origin =
                    source.map_or(String::new(), |source| format!("  (from {})", lines[&source]));
                branch.truncate(depth);
                append(
                    &mut graph,
                    &mut branch,
                    format!("{count}. {}{origin}", show(formula)),
                    false,
                );
                lines.insert(formula, count);
            }
            Event::Close(formula) => {
                let label = match lines.get(&!formula).filter(|_| lines[&formula] == count) {
                    Some(opposite) => format!("closed: {opposite} and {count}"),
                    None => format!("closed: {} cannot hold", lines[&formula]),
                };
                append(&mut graph, &mut branch, label, true);
            }
            _ => {}
        }
    }
    if model.is_some() {
        append(&mut graph, &mut branch, "open".to_owned(), true);
    }
    Ok(Explanation {
        text: format!("{}\n{}", graph.to_outline(), subject.verdict(model.as_ref())),
        graph: Some(graph),
        table: None,
    })
}
