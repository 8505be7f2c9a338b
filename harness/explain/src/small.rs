//! The truth table, 2-SAT and Horn.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use satderby_core::{Event, Lit, Node, NodeId};
use satderby_formats::syntax::{Notation, format_formula};
use satderby_formats::typeset::TextTable;
use satderby_truth_table::Sheet;

use crate::subject::Subject;
use crate::{Explanation, Graph};

const MAX_ROWS: u64 = 1024;
/// With more subformulas, only the atoms and the whole get a column.
const MAX_COLUMNS: usize = 16;

pub(crate) fn truth_table(subject: &Subject<'_>) -> Result<Explanation, String> {
    let formula = &subject.formula;
    let sheet = Sheet::new(Arc::clone(formula)).ok().filter(|sheet| sheet.rows() <= MAX_ROWS);
    let mut sheet = sheet.ok_or_else(|| {
        format!(
            "the table has over {MAX_ROWS} rows; `solve --all` lists the models of a larger one"
        )
    })?;
    let root = formula.root().expect("a formula that was read has a root");
    let used = formula.used();
    let atom =
        |id: &NodeId| if let Node::Atom(var) = formula.node(*id) { Some(*var) } else { None };
    let mut columns: Vec<NodeId> = formula.ids().filter(|id| used[id.index()]).collect();
    if columns.len() > MAX_COLUMNS {
        columns.retain(|id| atom(id).is_some() || *id == root);
    }
    columns.sort_by_key(|id| (atom(id).is_none(), atom(id)));
    let header = columns
        .iter()
        .map(|&id| {
            format_formula(formula, id, Notation::Unicode, 200)
                .unwrap_or_else(|| "formula".to_owned())
        })
        .collect();
    let rows = (0..sheet.rows())
        .map(|row| columns.iter().map(|&id| u8::from(sheet.value(id, row)).to_string()).collect())
        .collect();
    let table = TextTable::new("", header, rows).flush_left();
    let models = (0..sheet.rows()).filter(|&row| sheet.value(root, row)).count();
    let text = format!("{}\nTrue in {models} of {} rows.\n", table.to_text(), sheet.rows());
    Ok(Explanation { text, graph: None, table: Some(table.to_latex()) })
}

pub(crate) fn two_sat(subject: &Subject<'_>) -> Result<Explanation, String> {
    let (events, model) = subject.observe()?;
    let mut components: BTreeMap<usize, Vec<Lit>> = BTreeMap::new();
    let (mut graph, mut nodes) = (Graph::default(), HashMap::new());
    for event in &events {
        if let Event::Component(lit, rank) = *event {
            components.entry(rank).or_default().push(lit);
        }
    }
    let mut listing = String::new();
    for (number, lits) in (1..).zip(components.values().rev()) {
        let clash = lits.iter().find(|&&lit| lits.contains(&!lit));
        listing += &format!(
            "  {number}: {}{}\n",
            subject.lits(lits.clone()),
            if clash.is_some() { " (a literal and its negation)" } else { "" }
        );
        let is_marked =
            |lit: Lit| clash.is_some() || model.as_ref().is_some_and(|model| model.is_true(lit));
        nodes.extend(lits.iter().map(|&lit| {
            (lit, graph.node(format!("{} ({number})", subject.lit(lit)), is_marked(lit)))
        }));
    }
    let mut edges = String::new();
    for event in &events {
        if let Event::Implication(from, to) = *event {
            edges += &format!("  {} → {}\n", subject.lit(from), subject.lit(to));
            graph.edge(nodes[&from], nodes[&to], "");
        }
    }
    let rule = "Of two opposite literals, the one in the later component is true.";
    let text = format!(
        "Implications:\n{edges}\nComponents, so that no edge leads back:\n{listing}\n{rule}\n{}",
        subject.verdict(model.as_ref())
    );
    Ok(Explanation { text, graph: Some(graph), table: None })
}

pub(crate) fn horn(subject: &Subject<'_>) -> Result<Explanation, String> {
    let (events, model) = subject.observe()?;
    let (mut text, mut graph, mut nodes) = (String::new(), Graph::default(), HashMap::new());
    for event in events {
        let Event::Fire(index) = event else { continue };
        let clause = subject.cnf.clause(index);
        let conclusion = clause.iter().copied().find(|lit| lit.is_positive());
        if nodes.contains_key(&conclusion) {
            continue;
        }
        let name = conclusion.map_or("a contradiction".to_owned(), |lit| subject.lit(lit));
        text += &format!("{} gives {name}\n", subject.clause(clause));
        let node = graph.node(name, conclusion.is_none());
        for &premise in clause.iter().filter_map(|&lit| nodes.get(&Some(!lit))) {
            graph.edge(premise, node, "");
        }
        nodes.insert(conclusion, node);
    }
    let end =
        if model.is_some() { "No other rule fires, so this is the least model.\n" } else { "" };
    Ok(Explanation {
        text: format!("{text}{end}{}", subject.verdict(model.as_ref())),
        graph: Some(graph),
        table: None,
    })
}
