//! The `smt` engine for a series of questions, with what it learns kept from one to the next.
//!
//! Assertions that may be taken back are never clauses. Each is a literal that is assumed, so all
//! that the search derives stays true.

use rustc_hash::FxHashSet;
use satderby_core::smt::{Op, TermId, Terms};
use satderby_core::{Context, Counter, Engine, Exhibit, Lit, Options, Outcome, Stats};

use crate::config::Config;
use crate::search::Search;
use crate::simplify::Simplifier;
use crate::symmetry::{Equation, Symmetry};

const TICKS_PER_STEP: u64 = 30;
/// The search starts afresh when it has this many terms, and so many times those still in use: it
/// would otherwise give values to all that was ever asserted.
const MIN_GARBAGE: usize = 2000;
const GARBAGE_FACTOR: usize = 4;

/// Whether some formulas can hold together.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Question<'a> {
    /// Those that are never taken back. They start with those of the last question.
    pub lasting: &'a [TermId],
    /// Those that may be, in groups that tend to stay or go together.
    pub passing: &'a [&'a [TermId]],
    /// Those of which [`Solver::failed`] tells.
    pub tracked: &'a [TermId],
}

/// An [`Engine`] that works on the question last posed.
pub struct Solver {
    config: Config,
    context: Context,
    simplifier: Simplifier,
    search: Search,
    /// How many lasting formulas the search has.
    lasting: usize,
    tracked: Vec<Lit>,
    /// The number of terms in the search at which to look for garbage, and for symmetry.
    next_collection: usize,
    next_symmetry: usize,
    stats: Stats,
}

impl Solver {
    /// With `options` of [`LAZY`](crate::LAZY), and the seed and memory of `context`.
    pub fn new(options: &Options, mut context: Context) -> Self {
        let config = Config::new(options);
        context.certifies = false;
        Self {
            config,
            simplifier: Simplifier::new(config),
            search: Search::new(config, &context),
            context,
            lasting: 0,
            tracked: Vec::new(),
            next_collection: 0,
            next_symmetry: 0,
            stats: Stats::default(),
        }
    }

    /// Turns to a new question. `terms` are those of the last one, and any that were added since.
    pub fn pose(&mut self, terms: &Terms, question: Question<'_>) {
        self.take_on(terms, question, false);
    }

    /// If there `is_no_other` question to come, even what holds only for this one may be a clause.
    pub(crate) fn take_on(&mut self, terms: &Terms, question: Question<'_>, is_no_other: bool) {
        self.collect_garbage(terms, question);
        let symmetry = self.find_symmetry(terms, question);
        let Self { simplifier, search, .. } = self;
        let mut lasting = simplifier.import(terms, &question.lasting[self.lasting..]);
        self.lasting = question.lasting.len();
        let mut assumed: Vec<TermId> = Vec::new();
        for group in question.passing {
            let formulas = simplifier.import(terms, group);
            assumed.push(simplifier.apply(Op::And, &formulas));
        }
        let mut restrictions = Vec::new();
        for equations in &symmetry.restrictions {
            let literal = |(sides, sign): &Equation| {
                let sides = simplifier.import(terms, sides);
                let equality = simplifier.apply(Op::Equal, &sides);
                if *sign { equality } else { simplifier.apply(Op::Not, &[equality]) }
            };
            let literals: Vec<TermId> = equations.iter().map(literal).collect();
            restrictions.push(simplifier.apply(Op::Or, &literals));
        }
        if is_no_other { &mut lasting } else { &mut assumed }
            .push(simplifier.apply(Op::And, &restrictions));
        assumed.extend(simplifier.import(terms, question.tracked));

        // The elements of a finite domain are better names for things than any term is.
        let elements: FxHashSet<TermId> =
            simplifier.import(terms, &symmetry.elements).into_iter().collect();
        let lasting =
            simplifier.solve(lasting, |id| !search.encoder.is_used(id) && !elements.contains(&id));
        let (lasting, assumed) = (simplifier.finish(&lasting), simplifier.finish(&assumed));
        let facts = simplifier.take_facts();
        search.encoder.assert(&simplifier.terms, &[lasting, facts].concat());
        let assumption = |formula| search.encoder.assumption(&simplifier.terms, formula);
        let assumptions: Vec<Lit> = assumed.into_iter().map(assumption).collect();
        self.tracked = assumptions[assumptions.len() - question.tracked.len()..].to_vec();
        self.stats.ticks += TICKS_PER_STEP * std::mem::take(&mut simplifier.steps);
        search.prepare(&simplifier.terms, &assumptions, &mut self.stats);
    }

    fn collect_garbage(&mut self, terms: &Terms, question: Question<'_>) {
        let held = self.search.encoder.used.len();
        if held < self.next_collection.max(MIN_GARBAGE / self.config.pace as usize) {
            return;
        }
        let live = terms.subterms(&question.formulas()).len();
        self.next_collection = (GARBAGE_FACTOR * live).max(held + held / 2);
        if held > GARBAGE_FACTOR * live {
            self.simplifier = Simplifier::new(self.config);
            self.search = Search::new(self.config, &self.context);
            (self.lasting, self.next_collection, self.next_symmetry) = (0, 0, 0);
        }
    }

    /// A part of the formulas need not have the symmetry of the whole, so tracking rules it out. The
    /// search for it reads all formulas, and so waits until the terms have doubled.
    fn find_symmetry(&mut self, terms: &Terms, question: Question<'_>) -> Symmetry {
        if !self.config.symmetry
            || !question.tracked.is_empty()
            || terms.ids().len() < self.next_symmetry
        {
            return Symmetry::default();
        }
        self.next_symmetry = 2 * terms.ids().len();
        Symmetry::of(terms, &question.formulas())
    }

    /// After [`Outcome::Unsat`]: the positions of the tracked formulas that the refutation needs.
    pub fn failed(&self) -> Vec<usize> {
        let mut failed: FxHashSet<Lit> = self.search.failed().iter().copied().collect();
        (0..self.tracked.len()).filter(|&position| failed.remove(&self.tracked[position])).collect()
    }
}

impl Question<'_> {
    /// All of them.
    pub fn formulas(&self) -> Vec<TermId> {
        [self.lasting, &self.passing.concat(), self.tracked].concat()
    }
}

impl Engine for Solver {
    fn run(&mut self, until: u64) -> Outcome {
        let mut outcome = self.search.run(&self.simplifier.terms, until, &mut self.stats);
        if let Outcome::Shown(_, Exhibit::Interpretation(interpretation)) = &mut outcome {
            self.simplifier.extend(interpretation);
        }
        outcome
    }

    fn stats(&self) -> Stats {
        self.stats
    }

    fn counters(&self) -> Vec<Counter> {
        self.search.counters()
    }
}
