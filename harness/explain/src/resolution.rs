//! Davis–Putnam's eliminations, and refutations as graphs and as trees.

use std::collections::HashMap;

use satderby_core::{Event, Lit};

use crate::subject::Subject;
use crate::trees::{Refutation, SearchTree};
use crate::{Explanation, Graph, Method, distinct, numbered_proof};

pub(crate) fn eliminations(subject: &Subject<'_>) -> Result<Explanation, String> {
    let (events, model) = subject.observe()?;
    let mut text = String::new();
    for event in &events {
        match event {
            Event::Eliminate(var) => text += &format!("Eliminate {}\n", subject.lit(var.lit(true))),
            Event::Resolve([a, b, resolvent]) => {
                text += &format!(
                    "  {} and {} give {}\n",
                    subject.clause(a),
                    subject.clause(b),
                    subject.clause(resolvent)
                );
            }
            _ => {}
        }
    }
    let graph =
        model.is_none().then(|| listing(subject, &from_events(subject, &events)).graph).flatten();
    let end = if model.is_some() {
        "No clause is left; the removed ones give the values, last variable first.\n"
    } else {
        ""
    };
    Ok(Explanation {
        text: format!("{text}{end}{}", subject.verdict(model.as_ref())),
        graph,
        table: None,
    })
}

/// The steps that the empty clause rests on.
fn from_events(subject: &Subject<'_>, events: &[Event]) -> Refutation {
    let mut refutation = Refutation::default();
    let mut positions: HashMap<Vec<Lit>, usize> = HashMap::new();
    for clause in subject.cnf.clauses() {
        positions
            .entry(distinct(clause.iter().copied()))
            .or_insert_with(|| refutation.input(clause));
    }
    for event in events {
        if let Event::Resolve([a, b, resolvent]) = event
            && !positions.contains_key(resolvent)
        {
            let step =
                refutation.resolve(positions[a], positions[b]).expect("the engine resolved these");
            positions.insert(resolvent.clone(), step);
        }
    }
    refutation.trimmed(positions[&Vec::new()])
}

fn listing(subject: &Subject<'_>, refutation: &Refutation) -> Explanation {
    let lines = refutation.steps().iter().map(|step| match step.parents {
        Some((pivot, parents)) => (
            subject.clause(&step.clause),
            format!("resolution on {}", subject.lit(pivot.lit(true))),
            parents.to_vec(),
        ),
        None => (subject.clause(&step.clause), "input".to_owned(), Vec::new()),
    });
    numbered_proof(lines)
}

pub(crate) fn refutation(subject: &Subject<'_>) -> Result<Explanation, String> {
    let (events, model) = subject.observe()?;
    if model.is_some() {
        let kept = events.iter().filter(|event| matches!(event, Event::Resolve(_))).count();
        return Ok(Explanation::of_text(format!(
            "Saturated after {kept} resolvents, without the empty clause.\n{}",
            subject.verdict(model.as_ref())
        )));
    }
    let mut explanation = listing(subject, &from_events(subject, &events));
    explanation.text += &subject.verdict(None);
    Ok(explanation)
}

pub(crate) fn tree(subject: &Subject<'_>) -> Result<Explanation, String> {
    let method = subject.request.method;
    let run = || match subject.observe()? {
        (events, None) => Ok(events),
        (_, model) => {
            Err(format!("there is no refutation. {}", subject.verdict(model.as_ref()).trim_end()))
        }
    };
    let (mut sizes, search) = if method == Method::Regular {
        let given = match &subject.request.refutation {
            Some(text) => Refutation::parse(text, &subject.cnf)?,
            None => from_events(subject, &run()?),
        };
        let kind = if given.is_regular() { "regular" } else { "not regular" };
        (
            format!("The refutation, as a tree: {} nodes, {kind}\n", given.tree_size()),
            given.to_search_tree()?,
        )
    } else {
        (String::new(), SearchTree::of_dpll(&run()?))
    };
    let refutation = search.to_refutation();
    sizes += &format!(
        "Search tree: {} nodes\nRegular tree refutation made from it: {} nodes\n",
        search.size(),
        refutation.tree_size()
    );
    sizes +=
        &format!("Search tree made from that: {} nodes\n", refutation.to_search_tree()?.size());
    let mut explanation = if method == Method::SearchTree {
        let mut graph = Graph::default();
        draw(subject, &search, &mut graph);
        Explanation { text: graph.to_outline(), graph: Some(graph), table: None }
    } else {
        listing(subject, &refutation)
    };
    explanation.text += &format!("\n{sizes}");
    Ok(explanation)
}

fn draw(subject: &Subject<'_>, tree: &SearchTree, graph: &mut Graph) -> usize {
    match tree {
        SearchTree::Leaf(clause) => {
            graph.node(format!("{} is false", subject.clause(clause)), true)
        }
        SearchTree::Query(var, children) => {
            let node = graph.node(format!("{}?", subject.lit(var.lit(true))), false);
            for (child, answer) in children.iter().zip(["no", "yes"]) {
                let child = draw(subject, child, graph);
                graph.edge(node, child, answer);
            }
            node
        }
    }
}
