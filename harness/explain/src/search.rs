//! DPLL and CDCL rule by rule, and the implication graph of a conflict.

use std::collections::HashMap;

use satderby_core::{Event, Lit};
use satderby_formats::typeset::TextTable;

use crate::subject::Subject;
use crate::{Explanation, Graph, distinct, resolve};

struct Entry {
    lit: Lit,
    is_decision: bool,
    /// Empty unless it was propagated.
    reason: Vec<Lit>,
}

pub(crate) fn explain(subject: &Subject<'_>) -> Result<Explanation, String> {
    let (events, model) = subject.observe()?;
    let mut trail: Vec<Entry> = Vec::new();
    let (mut rows, mut resolvent, mut conflicts, mut graph) = (Vec::new(), Vec::new(), 0, None);
    for event in events {
        let set = |lit, is_decision, reason| Entry { lit, is_decision, reason };
        let (rule, what) = match event {
            Event::Decide(lit) => {
                trail.push(set(lit, true, Vec::new()));
                ("Decide", subject.lit(lit))
            }
            Event::Pure(lit) => {
                trail.push(set(lit, false, Vec::new()));
                ("Pure", subject.lit(lit))
            }
            Event::Propagate(lit, reason) => {
                let what = format!("{} by {}", subject.lit(lit), subject.clause(&reason));
                trail.push(set(lit, false, reason));
                ("UnitPropagate", what)
            }
            Event::Conflict(clause) => {
                conflicts += 1;
                if conflicts == subject.request.conflict {
                    graph = Some(implication_graph(subject, &trail, &clause));
                }
                resolvent = clause;
                ("Conflict", subject.clause(&resolvent))
            }
            Event::Explain(lit, reason) => {
                resolvent = resolve(&resolvent, &reason, lit);
                (
                    "Explain",
                    format!(
                        "{} by {} gives {}",
                        subject.lit(lit),
                        subject.clause(&reason),
                        subject.clause(&resolvent)
                    ),
                )
            }
            Event::Learn(first_uip, kept)
                if distinct(kept.clone()) != distinct(first_uip.clone()) =>
            {
                (
                    "Learn",
                    format!(
                        "{}, minimised to {}",
                        subject.clause(&first_uip),
                        subject.clause(&kept)
                    ),
                )
            }
            Event::Learn(clause, _) => ("Learn", subject.clause(&clause)),
            Event::Backjump(len) | Event::Restart(len) => {
                let undone = subject.lits(
                    trail.drain(len..).filter(|entry| entry.is_decision).map(|entry| entry.lit),
                );
                (
                    if matches!(event, Event::Backjump(_)) { "Backjump" } else { "Restart" },
                    format!("undoes {undone}"),
                )
            }
            Event::Backtrack(lit) => {
                trail.truncate(trail.iter().rposition(|entry| entry.is_decision).unwrap_or(0));
                trail.push(set(lit, false, Vec::new()));
                ("Backtrack", subject.lit(lit))
            }
            Event::Forget(clause) => ("Forget", subject.clause(&clause)),
            _ => continue,
        };
        let shown = trail.iter().map(|entry| {
            if entry.is_decision {
                format!("[{}]", subject.lit(entry.lit))
            } else {
                subject.lit(entry.lit)
            }
        });
        rows.push(vec![rule.to_owned(), what, shown.collect::<Vec<_>>().join(" ")]);
    }
    let table =
        TextTable::new("", ["rule", "on", "trail, [decisions]"].map(String::from).into(), rows)
            .flush_left();
    let picture = graph.as_ref().map_or(String::new(), |graph| {
        format!(
            "Implication graph of conflict {}:\n{}\n",
            subject.request.conflict,
            graph.to_edge_list()
        )
    });
    Ok(Explanation {
        text: format!("{}\n{picture}{}", table.to_text(), subject.verdict(model.as_ref())),
        graph,
        table: Some(table.to_latex()),
    })
}

/// The literals that the conflict depends on, each with its decision level.
fn implication_graph(subject: &Subject<'_>, trail: &[Entry], conflict: &[Lit]) -> Graph {
    let mut needed: Vec<Lit> = conflict.iter().map(|&lit| !lit).collect();
    for entry in trail.iter().rev() {
        if needed.contains(&entry.lit) {
            needed.extend(entry.reason.iter().filter(|&&lit| lit != entry.lit).map(|&lit| !lit));
        }
    }
    let (mut graph, mut nodes, mut level) = (Graph::default(), HashMap::new(), 0);
    let link = |graph: &mut Graph, nodes: &HashMap<Lit, usize>, clause: &[Lit], to: usize| {
        for &from in clause.iter().filter_map(|&lit| nodes.get(&!lit)) {
            graph.edge(from, to, "");
        }
    };
    for entry in trail {
        level += usize::from(entry.is_decision);
        if needed.contains(&entry.lit) {
            let node =
                graph.node(format!("{} @{level}", subject.lit(entry.lit)), entry.is_decision);
            link(&mut graph, &nodes, &entry.reason, node);
            nodes.insert(entry.lit, node);
        }
    }
    let node = graph.node("conflict", true);
    link(&mut graph, &nodes, conflict, node);
    graph
}
