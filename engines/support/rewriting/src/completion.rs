//! Knuth–Bendix completion (1970), smallest equation first, keeping a proof of every rule.

use std::collections::BTreeMap;

use satderby_core::fol::Term;

use crate::rewrite::variable_count;
use crate::{Bindings, Equation, Link, Precedence, Renaming, critical_pairs, normalize};

const MAX_REWRITES: usize = 10_000;

/// An equation, and the uses of earlier lemmas that lead from its left side to its right.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lemma {
    /// The two sides.
    pub equation: Equation,
    /// Empty for an axiom.
    pub chain: Vec<Link>,
}

impl Lemma {
    fn reversed(self) -> Self {
        let [left, right] = self.equation;
        Self {
            equation: [right, left],
            chain: self.chain.into_iter().rev().map(Link::reversed).collect(),
        }
    }

    fn renamed(&self) -> Self {
        let mut renaming = Renaming::default();
        let equation = self.equation.each_ref().map(|side| renaming.rename(side));
        Self {
            equation,
            chain: self
                .chain
                .iter()
                .map(|link| link.map(&mut |term| renaming.rename(term)))
                .collect(),
        }
    }
}

/// How completion stands after a step.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// There is more to do.
    Working,
    /// A rule was added, and there is more to do.
    Grown,
    /// The rules are terminating and confluent, and equivalent to the axioms.
    Complete,
    /// Only equations like this one are left, which the order cannot orient.
    Stuck(Equation),
    /// A term or a normalisation was over its limit.
    Overflowed,
}

/// Completion under way.
pub struct Completion {
    precedence: Precedence,
    /// The axioms come first.
    lemmas: Vec<Lemma>,
    /// The lemmas that are rules now.
    rules: Vec<usize>,
    /// By size, then by age.
    pending: BTreeMap<(usize, usize), Lemma>,
    queued: usize,
    /// Equations that could not be oriented, and whether a rule has come since one was set aside.
    postponed: Vec<Lemma>,
    has_grown: bool,
    bindings: Bindings,
    /// The work done.
    pub ticks: u64,
}

impl Completion {
    /// Starts from `axioms`.
    pub fn new(axioms: &[Equation], precedence: Precedence) -> Self {
        let lemmas = axioms
            .iter()
            .map(|equation| Lemma { equation: equation.clone(), chain: Vec::new() })
            .collect();
        let (rules, pending, postponed, bindings) = Default::default();
        let mut completion = Self {
            precedence,
            lemmas,
            rules,
            pending,
            queued: 0,
            postponed,
            has_grown: false,
            bindings,
            ticks: 0,
        };
        for axiom in 0..axioms.len() {
            completion.enqueue(completion.restated(axiom));
        }
        completion
    }

    /// The axioms and all rules there have been. Links refer to them by position.
    pub fn lemmas(&self) -> &[Lemma] {
        &self.lemmas
    }

    /// The current rules, with their positions among the lemmas.
    pub fn rules(&self) -> impl Iterator<Item = (usize, &Equation)> + Clone {
        self.rules.iter().map(|&rule| (rule, &self.lemmas[rule].equation))
    }

    /// How many equations are waiting.
    pub fn backlog(&self) -> usize {
        self.pending.len() + self.postponed.len()
    }

    fn restated(&self, lemma: usize) -> Lemma {
        let equation = self.lemmas[lemma].equation.clone();
        let substitution = (0..variable_count(&equation)).map(Term::Var).collect();
        Lemma {
            chain: vec![Link {
                terms: equation.clone(),
                equation: lemma,
                is_forward: true,
                position: Vec::new(),
                substitution,
            }],
            equation,
        }
    }

    fn enqueue(&mut self, lemma: Lemma) {
        let size = lemma.equation.iter().map(Term::size).sum();
        self.ticks += 50 + 20 * size as u64;
        self.queued += 1;
        self.pending.insert((size, self.queued), lemma);
    }

    /// The steps from `term` to its normal form, and that form; `None` past the limits.
    pub fn normalize(&mut self, term: &Term) -> Option<(Vec<Link>, Term)> {
        let mut ticks = 0;
        let (links, normal) = normalize(term, self.rules(), MAX_REWRITES, &mut ticks);
        self.ticks += ticks;
        Some((links, normal?))
    }

    /// The links from one side of `goal` to the other, if both have the same normal form.
    pub fn join(&mut self, goal: &Equation) -> Option<Vec<Link>> {
        let ((down, left), (up, right)) = (self.normalize(&goal[0])?, self.normalize(&goal[1])?);
        (left == right)
            .then(|| down.into_iter().chain(up.into_iter().rev().map(Link::reversed)).collect())
    }

    fn with_normal_right_side(&mut self, mut lemma: Lemma) -> Option<Lemma> {
        let (links, normal) = self.normalize(&lemma.equation[1])?;
        lemma.equation[1] = normal;
        lemma.chain.extend(links);
        Some(lemma)
    }

    /// Takes up one equation.
    pub fn step(&mut self) -> Progress {
        self.try_step().filter(|_| !self.bindings.has_overflowed).unwrap_or(Progress::Overflowed)
    }

    fn try_step(&mut self) -> Option<Progress> {
        self.ticks += 10;
        let Some((_, lemma)) = self.pending.pop_first() else {
            if !std::mem::take(&mut self.has_grown) {
                return Some(self.postponed.first().map_or(Progress::Complete, |lemma| {
                    Progress::Stuck(lemma.renamed().equation)
                }));
            }
            for lemma in std::mem::take(&mut self.postponed) {
                self.enqueue(lemma);
            }
            return Some(Progress::Working);
        };
        let lemma = self.with_normal_right_side(lemma)?;
        let lemma = self.with_normal_right_side(lemma.reversed())?;
        let [a, b] = &lemma.equation;
        let rule = if self.precedence.is_greater(a, b) {
            lemma
        } else if self.precedence.is_greater(b, a) {
            lemma.reversed()
        } else {
            self.postponed.extend((a != b).then(|| lemma.clone().reversed()));
            return Some(Progress::Working);
        };
        self.add_rule(rule.renamed())?;
        Some(Progress::Grown)
    }

    fn add_rule(&mut self, rule: Lemma) -> Option<()> {
        let (new, equation) = (self.lemmas.len(), rule.equation.clone());
        self.lemmas.push(rule);
        self.has_grown = true;
        // A rule whose left side the new one reduces becomes an equation again.
        let mut ticks = 0;
        let mut is_reduced = |term: &Term| {
            normalize(term, [(new, &equation)].into_iter(), 0, &mut ticks).1.is_none()
        };
        let (collapsed, kept): (Vec<usize>, Vec<usize>) =
            self.rules.iter().partition(|&&old| is_reduced(&self.lemmas[old].equation[0]));
        let stale: Vec<usize> =
            (0..kept.len()).filter(|&at| is_reduced(&self.lemmas[kept[at]].equation[1])).collect();
        self.ticks += ticks;
        self.rules = [kept, vec![new]].concat();
        for old in collapsed {
            self.enqueue(self.restated(old));
        }
        for at in stale {
            let composed = self.with_normal_right_side(self.restated(self.rules[at]))?;
            self.lemmas.push(composed);
            self.rules[at] = self.lemmas.len() - 1;
        }
        for old in self.rules.clone() {
            for (outer, inner) in
                [(new, old), (old, new)].into_iter().take(if old == new { 1 } else { 2 })
            {
                self.ticks += 40 * self.lemmas[outer].equation[0].size() as u64;
                let pairs = critical_pairs(
                    (outer, &self.lemmas[outer].equation),
                    (inner, &self.lemmas[inner].equation),
                    &mut self.bindings,
                );
                for [first, second] in pairs {
                    self.enqueue(Lemma {
                        equation: [first.terms[1].clone(), second.terms[1].clone()],
                        chain: vec![first.reversed(), second],
                    });
                }
            }
        }
        Some(())
    }
}
