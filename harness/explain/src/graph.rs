//! Trees and graphs as text, Graphviz DOT, SVG and TikZ. Labels stay text in each.

use maud::html;
use satderby_formats::printable;
use satderby_formats::typeset::{latex_text, with_latex_macros};

/// The size of a character, of a node and of a layer, in pixels.
const CHAR_WIDTH: f64 = 8.6;
const NODE_HEIGHT: f64 = 26.0;
const LAYER_HEIGHT: f64 = 62.0;
const GAP: f64 = 18.0;

/// A directed graph, drawn top down. An edge to an earlier node is drawn as leading back.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    /// Each label, and whether the node stands out.
    nodes: Vec<(String, bool)>,
    edges: Vec<(usize, usize, &'static str)>,
}

impl Graph {
    pub(crate) fn node(&mut self, label: impl AsRef<str>, stands_out: bool) -> usize {
        self.nodes.push((printable(label.as_ref()), stands_out));
        self.nodes.len() - 1
    }

    pub(crate) fn edge(&mut self, from: usize, to: usize, label: &'static str) {
        self.edges.push((from, to, label));
    }

    /// For each node, the later ones that it leads to and the earlier ones that lead to it.
    fn neighbours(&self) -> [Vec<Vec<usize>>; 2] {
        let mut lists = [vec![Vec::new(); self.nodes.len()], vec![Vec::new(); self.nodes.len()]];
        for &(from, to, _) in self.edges.iter().filter(|(from, to, _)| from < to) {
            lists[0][from].push(to);
            lists[1][to].push(from);
        }
        lists
    }

    /// A tree whose root is the first node; an only child stands straight below its parent.
    pub(crate) fn to_outline(&self) -> String {
        let [children, _] = self.neighbours();
        let mut labels = vec![""; self.nodes.len()];
        for &(_, to, label) in self.edges.iter() {
            labels[to] = label;
        }
        let (mut text, mut stack) = (String::new(), vec![(0, String::new(), String::new())]);
        while let Some((node, first, rest)) = stack.pop() {
            text += &format!(
                "{first}{}{}{}\n",
                labels[node],
                if labels[node].is_empty() { "" } else { ": " },
                self.nodes[node].0
            );
            for (position, &child) in children[node].iter().rev().enumerate() {
                let (fork, line) = if children[node].len() == 1 {
                    ("", "")
                } else if position == 0 {
                    ("└─ ", "   ")
                } else {
                    ("├─ ", "│  ")
                };
                stack.push((child, format!("{rest}{fork}"), format!("{rest}{line}")));
            }
        }
        text
    }

    /// A line for each node that edges lead to.
    pub(crate) fn to_edge_list(&self) -> String {
        let [_, parents] = self.neighbours();
        let line = |((label, _), parents): (&(String, bool), Vec<usize>)| {
            format!(
                "  {} → {label}\n",
                parents.iter().map(|&parent| &*self.nodes[parent].0).collect::<Vec<_>>().join(", ")
            )
        };
        self.nodes
            .iter()
            .zip(parents)
            .filter(|(_, parents)| !parents.is_empty())
            .map(line)
            .collect()
    }

    fn width(&self, node: usize) -> f64 {
        CHAR_WIDTH * self.nodes[node].0.chars().count() as f64 + 16.0
    }

    /// The centre of each node. Nodes lie in layers, each near the middle of its neighbours.
    fn layout(&self) -> Vec<(f64, f64)> {
        let [children, parents] = self.neighbours();
        let mut depths = vec![0; self.nodes.len()];
        for node in 0..depths.len() {
            depths[node] =
                parents[node].iter().map(|&parent| depths[parent] + 1).max().unwrap_or(0);
        }
        for node in (0..depths.len()).filter(|&node| parents[node].is_empty()) {
            depths[node] = children[node].iter().map(|&child| depths[child] - 1).min().unwrap_or(0);
        }
        let mut layers = vec![Vec::new(); depths.iter().max().map_or(0, |deepest| deepest + 1)];
        for (node, &depth) in depths.iter().enumerate() {
            layers[depth].push(node);
        }
        let mut xs = vec![0.0; depths.len()];
        for (neighbours, is_upwards) in
            [(&parents, false), (&children, true), (&parents, false), (&children, true)]
        {
            for index in 0..layers.len() {
                let at = if is_upwards { layers.len() - 1 - index } else { index };
                let wish = |&node: &usize| match neighbours[node].len() {
                    0 => (xs[node], node),
                    count => (
                        neighbours[node].iter().map(|&other| xs[other]).sum::<f64>() / count as f64,
                        node,
                    ),
                };
                let mut wishes: Vec<(f64, usize)> = layers[at].iter().map(wish).collect();
                wishes.sort_by(|a, b| a.0.total_cmp(&b.0));
                let (mut edge, mut pushed) = (f64::NEG_INFINITY, 0.0);
                for &(wish, node) in &wishes {
                    xs[node] = wish.max(edge + self.width(node) / 2.0);
                    edge = xs[node] + self.width(node) / 2.0 + GAP;
                    pushed += xs[node] - wish;
                }
                for &(_, node) in wishes.iter() {
                    xs[node] -= pushed / wishes.len() as f64;
                }
            }
        }
        let left = (0..xs.len())
            .map(|node| xs[node] - self.width(node) / 2.0)
            .fold(f64::INFINITY, f64::min);
        xs.iter()
            .zip(depths)
            .map(|(x, depth)| {
                ((x - left + 3.0 * GAP).round(), depth as f64 * LAYER_HEIGHT + NODE_HEIGHT)
            })
            .collect()
    }

    /// For Graphviz.
    pub fn to_dot(&self) -> String {
        let quote = |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
        let node = |(index, (label, stands_out)): (usize, &(String, bool))| {
            format!(
                "  n{index} [label={}{}];\n",
                quote(label),
                if *stands_out { ", style=filled" } else { "" }
            )
        };
        let edge = |&(from, to, label): &(usize, usize, &str)| {
            format!("  n{from} -> n{to} [label={}];\n", quote(label))
        };
        let (nodes, edges): (String, String) = (
            self.nodes.iter().enumerate().map(node).collect(),
            self.edges.iter().map(edge).collect(),
        );
        format!("digraph {{\n  node [shape=box];\n{nodes}{edges}}}\n")
    }

    /// A picture that needs no other program.
    pub fn to_svg(&self) -> String {
        let places = self.layout();
        let width = (0..places.len())
            .map(|node| places[node].0 + self.width(node) / 2.0)
            .fold(0.0, f64::max)
            .ceil()
            + 3.0 * GAP;
        let height = places.iter().map(|place| place.1).fold(0.0, f64::max) + NODE_HEIGHT;
        // An edge that does not go just one layer down bends, to pass the nodes in between.
        let route = |from: usize, to: usize| {
            let ((x1, y1), (x2, y2)) = (places[from], places[to]);
            let half = if y2 > y1 { NODE_HEIGHT / 2.0 } else { -NODE_HEIGHT / 2.0 };
            let bend = if y2 - y1 == LAYER_HEIGHT { 0.0 } else { 5.0 * GAP * half.signum() };
            (
                format!(
                    "M{x1} {} Q{} {} {x2} {}",
                    y1 + half,
                    (x1 + x2) / 2.0 + bend,
                    (y1 + y2) / 2.0,
                    y2 - half
                ),
                (x1 + x2) / 2.0,
                (y1 + y2) / 2.0,
            )
        };
        let svg = html! {
            svg xmlns="http://www.w3.org/2000/svg" width=(width) height=(height) font-family="DejaVu Sans Mono, monospace" font-size="14" text-anchor="middle" {
                marker #arrow viewBox="0 0 8 8" refX="8" refY="4" markerWidth="8" markerHeight="8" orient="auto" { path d="M0 0L8 4L0 8z" fill="#555" {} }
                rect width="100%" height="100%" fill="white" {}
                @for &(from, to, label) in &self.edges {
                    @let (path, x, y) = route(from, to);
                    path d=(path) fill="none" stroke="#555" marker-end="url(#arrow)" {}
                    @if !label.is_empty() { text x=(x) y=(y + 4.0) font-size="12" stroke="white" stroke-width="4" paint-order="stroke" { (label) } }
                }
                @for (node, ((label, stands_out), (x, y))) in self.nodes.iter().zip(&places).enumerate() {
                    rect x=((x - self.width(node) / 2.0).round()) y=(y - NODE_HEIGHT / 2.0) width=(self.width(node).round()) height=(NODE_HEIGHT)
                        rx="5" stroke="#0072b2" fill=(if *stands_out { "#cfe6f5" } else { "white" }) {}
                    text x=(x) y=(y + 5.0) { (label) }
                }
            }
        };
        svg.into_string() + "\n"
    }

    /// A `tikzpicture`.
    pub fn to_latex(&self) -> String {
        let mut text = "% Needs \\usepackage{tikz}.\n\\begin{tikzpicture}[x=0.6pt, y=-0.6pt, every node/.style={font=\\small}]\n".to_owned();
        for (index, ((label, stands_out), (x, y))) in
            self.nodes.iter().zip(self.layout()).enumerate()
        {
            let fill = if *stands_out { ", fill=black!12" } else { "" };
            text += &format!(
                "\\node[draw, rounded corners{fill}] (n{index}) at ({x}, {y}) {{{}}};\n",
                latex_text(label)
            );
        }
        for &(from, to, label) in &self.edges {
            let label = if label.is_empty() {
                String::new()
            } else {
                format!(" node[fill=white, inner sep=1pt] {{{label}}}")
            };
            text += &format!(
                "\\draw[->] (n{from}) to{}{label} (n{to});\n",
                if from < to { "" } else { "[bend left]" }
            );
        }
        with_latex_macros(&(text + "\\end{tikzpicture}\n"))
    }
}
