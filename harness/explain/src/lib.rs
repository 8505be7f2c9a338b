//! Explanations: run a real engine with an observer, and tell what it did.

mod calculi;
mod congruence;
pub mod first_order;
pub mod forms;
mod game;
mod graph;
mod proofs;
mod resolution;
pub mod rewriting;
mod search;
mod small;
mod structure;
mod subject;
mod tableau;
pub mod trees;

use satderby_core::{Lit, Options, Problem, choice, distinct};

pub use calculi::calculus_proof;
pub use game::{MAX_GAME_VARIABLES, delayer_score};
pub use graph::Graph;
pub use proofs::numbered_proof;
use subject::Subject;

/// The most variables of an instance whose solving is explained, which also bounds all recursion.
pub const MAX_VARIABLES: usize = 1000;

choice! {
    /// What to explain.
    #[non_exhaustive]
    pub enum Method {
        /// The truth table, with a column for each subformula.
        TruthTable = "truth-table",
        /// The signed tableau.
        Tableau = "tableau",
        /// The DPLL trace and a conflict's implication graph.
        Dpll = "dpll",
        /// The CDCL trace and a conflict's implication graph.
        Cdcl = "cdcl",
        /// Davis–Putnam's eliminations.
        Dp = "dp",
        /// The resolution refutation.
        Resolution = "resolution",
        /// The implication graph and its components.
        TwoSat = "two-sat",
        /// The rules that fire.
        Horn = "horn",
        /// A DPLL run as a search tree.
        SearchTree = "search-tree",
        /// A DPLL run as a regular tree-resolution refutation.
        TreeResolution = "tree-resolution",
        /// A given refutation, or that of the resolution engine, as a regular tree.
        Regular = "regular",
        /// The value of the Prover–Delayer game.
        Game = "game",
        /// The classes of congruence closure, and the derivation of an equality.
        Congruence = "congruence",
        /// The ground instances that contradict each other.
        Herbrand = "herbrand",
        /// A first-order refutation with its unifiers.
        FirstOrderResolution = "fo-resolution",
        /// The symmetries, and the clauses that break them.
        Symmetry = "symmetry",
        /// The cardinality constraints that violate Hall's condition.
        Cardinality = "cardinality",
        /// The XORs that sum to 0 = 1.
        Parity = "parity",
    }
}

impl Method {
    /// The engine that is observed, with the options that make it read like the textbook.
    pub fn engine(self) -> (satderby_core::EngineInfo, Options) {
        let (info, settings): (_, &[(&str, &str)]) = match self {
            Self::TruthTable | Self::Game => (satderby_truth_table::ENGINE, &[]),
            Self::Tableau => (satderby_tableau::ENGINE, &[]),
            Self::Dpll | Self::SearchTree | Self::TreeResolution => {
                (satderby_dpll::ENGINE, &[("branch", "first")])
            }
            Self::Cdcl => (
                satderby_cdcl::ENGINE,
                &[
                    ("inprocess", "off"),
                    ("walk", "off"),
                    ("chrono", "off"),
                    ("shrink", "off"),
                    ("strengthen", "off"),
                    ("eager", "off"),
                ],
            ),
            Self::Dp => (satderby_resolution::DAVIS_PUTNAM, &[]),
            Self::Resolution | Self::Regular => (satderby_resolution::SATURATION, &[]),
            Self::TwoSat => (satderby_two_sat::ENGINE, &[]),
            Self::Horn => (satderby_horn::ENGINE, &[]),
            Self::Symmetry => (satderby_symmetry::ENGINE, &[("cases", "1"), ("unfold", "off")]),
            Self::Cardinality => (satderby_cardinality::ENGINE, &[]),
            Self::Parity => (satderby_parity::ENGINE, &[]),
            Self::Congruence => (satderby_smt::LAZY, &[]),
            Self::Herbrand => (satderby_first_order::HERBRAND, &[]),
            Self::FirstOrderResolution => {
                (satderby_first_order::RESOLUTION, &[("schedule", "off")])
            }
        };
        let mut options = Options::new(info.options);
        for (name, value) in settings.iter() {
            options.set(name, value).expect("the engine has this option");
        }
        (info, options)
    }
}

/// What to explain, and how the engine is steered.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// The method.
    pub method: Method,
    /// The options of its engine.
    pub options: Options,
    /// The first decisions of DPLL or CDCL: numbers or names, with `-` or `¬` for false.
    pub decisions: Vec<String>,
    /// The conflict whose implication graph is drawn, counted from 1.
    pub conflict: usize,
    /// For [`Method::Regular`]: a refutation in the TraceCheck format, as text.
    pub refutation: Option<String>,
}

impl Request {
    /// `method` with its defaults.
    pub fn new(method: Method) -> Self {
        Self {
            method,
            options: method.engine().1,
            decisions: Vec::new(),
            conflict: 1,
            refutation: None,
        }
    }
}

/// An explanation in each form that it has.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Explanation {
    /// For a terminal.
    pub text: String,
    /// Where it is a tree or a graph.
    pub graph: Option<Graph>,
    /// As LaTeX, where it is a table.
    pub table: Option<String>,
}

impl Explanation {
    /// One that has no picture.
    pub fn of_text(text: String) -> Self {
        Self { text, ..Self::default() }
    }
}

/// Explains how a method decides a problem. The error says why it cannot.
pub fn explain(problem: &Problem, request: &Request) -> Result<Explanation, String> {
    let misfit = |_| {
        format!("this method is not for {}; see `satderby explain --help`", problem.logic().noun())
    };
    let subject = || Subject::new(problem, request);
    let on_clauses = |explain: fn(&Subject<'_>) -> Result<Explanation, String>| {
        let subject = subject()?;
        explain(&subject).map(|explanation| Explanation {
            text: subject.preface() + &explanation.text,
            ..explanation
        })
    };
    match request.method {
        Method::TruthTable => small::truth_table(&subject()?),
        Method::Tableau => tableau::explain(&subject()?),
        Method::Dpll | Method::Cdcl => on_clauses(search::explain),
        Method::Dp => on_clauses(resolution::eliminations),
        Method::Resolution => on_clauses(resolution::refutation),
        Method::TwoSat => on_clauses(small::two_sat),
        Method::Horn => on_clauses(small::horn),
        Method::SearchTree | Method::TreeResolution | Method::Regular => {
            on_clauses(resolution::tree)
        }
        Method::Game => on_clauses(game::explain),
        Method::Symmetry => on_clauses(structure::symmetries),
        Method::Cardinality => on_clauses(structure::hall_set),
        Method::Parity => on_clauses(structure::xor_sum),
        Method::Congruence => congruence::explain(problem.query().map_err(misfit)?),
        Method::Herbrand => first_order::herbrand(problem.theory().map_err(misfit)?),
        Method::FirstOrderResolution => {
            first_order::resolution(problem, problem.theory().map_err(misfit)?, &request.options)
        }
    }
}

/// The clause that resolving `a` with `b` gives on the variable of `pivot`, sorted.
fn resolve(a: &[Lit], b: &[Lit], pivot: Lit) -> Vec<Lit> {
    distinct(a.iter().chain(b).copied().filter(|lit| lit.var() != pivot.var()))
}
