//! Search trees and resolution refutations, each made from the other.
//!
//! A search tree asks for variables until a clause is false. Read from the leaves up, it is a
//! regular tree refutation; and a refutation read from the empty clause down is a search tree.
//! Going there and back makes any refutation regular, and never larger as a tree (Tseitin, 1968).

use std::collections::{HashMap, HashSet};

use satderby_core::{Cnf, Event, Lit, MAX_VARIABLES, Var};

use crate::{distinct, resolve};

const MAX_NODES: usize = 1_000_000;

/// Questions that end in a false clause, whatever the answers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SearchTree {
    /// This clause is false.
    Leaf(Vec<Lit>),
    /// The subtrees for the variable being false and true.
    Query(Var, Box<[SearchTree; 2]>),
}

impl SearchTree {
    /// The tree of a DPLL run that found no model. A propagation is a question with a leaf for the
    /// other answer; a pure literal is never asked for.
    pub fn of_dpll(events: &[Event]) -> Self {
        fn build(events: &mut std::slice::Iter<'_, Event>) -> SearchTree {
            let (lit, taken, other) = match events.find(|event| {
                matches!(event, Event::Decide(_) | Event::Propagate(..) | Event::Conflict(_))
            }) {
                Some(Event::Conflict(clause)) => return SearchTree::Leaf(clause.clone()),
                Some(Event::Propagate(lit, reason)) => {
                    (lit, build(events), SearchTree::Leaf(reason.clone()))
                }
                Some(Event::Decide(lit)) => (lit, build(events), build(events)),
                _ => unreachable!("each branch of a refuting run ends in a conflict"),
            };
            SearchTree::Query(
                lit.var(),
                Box::new(if lit.is_positive() { [other, taken] } else { [taken, other] }),
            )
        }
        build(&mut events.iter())
    }

    /// The number of questions and leaves.
    pub fn size(&self) -> usize {
        match self {
            Self::Leaf(_) => 1,
            Self::Query(_, children) => 1 + children[0].size() + children[1].size(),
        }
    }

    /// A question whose answer a subtree's clause does not need is left out.
    pub fn to_refutation(&self) -> Refutation {
        fn build(tree: &SearchTree, out: &mut Refutation) -> usize {
            let (var, children) = match tree {
                SearchTree::Leaf(clause) => return out.input(clause),
                SearchTree::Query(var, children) => (var, children),
            };
            let steps = [build(&children[0], out), build(&children[1], out)];
            let independent = steps
                .into_iter()
                .find(|&step| out.steps[step].clause.iter().all(|lit| lit.var() != *var));
            independent.unwrap_or_else(|| {
                out.resolve(steps[0], steps[1]).expect("the clauses clash on this variable alone")
            })
        }
        let mut refutation = Refutation::default();
        let last = build(self, &mut refutation);
        refutation.trimmed(last)
    }
}

/// One clause of a refutation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// Sorted.
    pub clause: Vec<Lit>,
    /// The pivot, and the earlier steps that have it positive and negative; `None` for an input.
    pub parents: Option<(Var, [usize; 2])>,
}

/// Resolution steps, the last of which is the empty clause.
#[derive(Clone, Debug, Default)]
pub struct Refutation {
    steps: Vec<Step>,
}

impl Refutation {
    /// The steps.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    pub(crate) fn input(&mut self, clause: &[Lit]) -> usize {
        self.steps.push(Step { clause: distinct(clause.iter().copied()), parents: None });
        self.steps.len() - 1
    }

    /// `None` unless the two clash on exactly one variable.
    pub(crate) fn resolve(&mut self, a: usize, b: usize) -> Option<usize> {
        let (first, second) = (&self.steps[a].clause, &self.steps[b].clause);
        let [pivot] =
            first.iter().copied().filter(|&lit| second.contains(&!lit)).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let parents = Some((pivot.var(), if pivot.is_positive() { [a, b] } else { [b, a] }));
        self.steps.push(Step { clause: resolve(first, second, pivot), parents });
        Some(self.steps.len() - 1)
    }

    /// The steps that `last` rests on.
    pub(crate) fn trimmed(&self, last: usize) -> Self {
        let mut needed = HashSet::from([last]);
        for (position, step) in self.steps[..=last].iter().enumerate().rev() {
            needed.extend(
                step.parents
                    .filter(|_| needed.contains(&position))
                    .into_iter()
                    .flat_map(|(_, parents)| parents),
            );
        }
        let kept: Vec<usize> = (0..=last).filter(|position| needed.contains(position)).collect();
        let renumber = |(pivot, parents): (Var, [usize; 2])| {
            (pivot, parents.map(|parent| kept.partition_point(|&other| other < parent)))
        };
        let step = |&position: &usize| Step {
            clause: self.steps[position].clause.clone(),
            parents: self.steps[position].parents.map(renumber),
        };
        Self { steps: kept.iter().map(step).collect() }
    }

    /// Reads lines of `NUMBER LITERALS 0 PARENTS 0`, where a step has no parent or two.
    pub fn parse(text: &str, cnf: &Cnf) -> Result<Self, String> {
        let inputs: HashSet<Vec<Lit>> = cnf.normalized().clauses().map(<[Lit]>::to_vec).collect();
        let (mut refutation, mut positions) = (Self::default(), HashMap::new());
        for (number, line) in (1..)
            .zip(text.lines())
            .filter(|(_, line)| !line.trim().is_empty() && !line.starts_with(['c', '#']))
        {
            let complaint = |cause: &str| format!("line {number} of the refutation: {cause}");
            let numbers: Option<Vec<i32>> = line
                .split_whitespace()
                .map(|word| {
                    word.parse().ok().filter(|n: &i32| n.unsigned_abs() as usize <= MAX_VARIABLES)
                })
                .collect();
            let numbers = numbers.unwrap_or_default();
            let [&[id, ref lits @ ..], parents, []] =
                numbers.split(|&number| number == 0).collect::<Vec<_>>()[..]
            else {
                return Err(complaint("write NUMBER LITERALS 0 PARENTS 0"));
            };
            let clause = distinct(lits.iter().map(|&number| Lit::from_dimacs(number)));
            let step = match parents
                .iter()
                .map(|parent| positions.get(parent).copied())
                .collect::<Vec<_>>()[..]
            {
                [] if inputs.contains(&clause) => Some(refutation.input(&clause)),
                [Some(a), Some(b)] => {
                    refutation.resolve(a, b).filter(|&step| refutation.steps[step].clause == clause)
                }
                _ => None,
            };
            let step = step.ok_or_else(|| {
                complaint(
                    "the clause is neither in the instance nor the resolvent of two earlier lines",
                )
            })?;
            if clause.is_empty() {
                return Ok(refutation.trimmed(step));
            }
            positions.insert(id, step);
        }
        Err("the refutation does not reach the empty clause".to_owned())
    }

    /// The number of nodes if each use of a step is a copy of it.
    pub fn tree_size(&self) -> u128 {
        let mut sizes: Vec<u128> = Vec::new();
        for step in &self.steps {
            sizes.push(
                step.parents
                    .map_or(1, |(_, [a, b])| sizes[a].saturating_add(sizes[b]).saturating_add(1)),
            );
        }
        sizes.pop().unwrap_or(0)
    }

    /// Whether no path resolves twice on one variable.
    pub fn is_regular(&self) -> bool {
        let mut pivots_above: Vec<HashSet<Var>> = Vec::new();
        self.steps.iter().all(|step| {
            let mut pivots: HashSet<Var> = step
                .parents
                .map(|(_, [a, b])| &pivots_above[a] | &pivots_above[b])
                .unwrap_or_default();
            let is_new = step.parents.is_none_or(|(pivot, _)| pivots.insert(pivot));
            pivots_above.push(pivots);
            is_new
        })
    }

    /// Asks for each pivot, unless the path already has its answer.
    pub fn to_search_tree(&self) -> Result<SearchTree, String> {
        self.descend(self.steps.len() - 1, &mut HashMap::new(), &mut 0)
    }

    fn descend(
        &self,
        mut step: usize,
        answers: &mut HashMap<Var, bool>,
        nodes: &mut usize,
    ) -> Result<SearchTree, String> {
        *nodes += 1;
        if *nodes > MAX_NODES {
            return Err(format!("the tree has over {MAX_NODES} nodes; take a smaller instance"));
        }
        // The parent with the pivot positive is the one that is false if the pivot is.
        while let Some((pivot, parents)) = self.steps[step].parents {
            if let Some(&answer) = answers.get(&pivot) {
                step = parents[usize::from(answer)];
                continue;
            }
            let [no, yes] = [false, true].map(|answer| {
                answers.insert(pivot, answer);
                self.descend(parents[usize::from(answer)], answers, nodes)
            });
            answers.remove(&pivot);
            return Ok(SearchTree::Query(pivot, Box::new([no?, yes?])));
        }
        Ok(SearchTree::Leaf(self.steps[step].clause.clone()))
    }
}
