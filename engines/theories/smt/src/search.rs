//! CDCL on the Boolean abstraction, with congruence closure and arithmetic.
//!
//! The theories are combined in the manner of Nelson and Oppen: all that passes between them is
//! equalities of shared terms. Those are made atoms only when a model needs them (de Moura and
//! Bjørner, 2008): when it gives two applications equal arguments and different values.

use satderby_cdcl::Incremental;
use satderby_core::smt::{Interpretation, Meaning, Sort, TermId, Terms};
use satderby_core::{
    Answer, Choice, Context, Counter, Exhibit, Lit, Model, Options, Outcome, Rng, Stats, Surrender,
    Var,
};

use crate::arithmetic::Contradiction;
use crate::certificate::Certificate;
use crate::config::{Config, Mode};
use crate::encode::Encoder;
use crate::model::interpret;
use crate::theories::Theories;

/// The ticks between two looks at the memory, which take time in proportion to it.
const MEMORY_INTERVAL: u64 = 2_000_000;
/// Lemmas cost a restart and slow propagation down. So they come in batches of at most so many,
/// after so many conflicts and this part of all before.
const MAX_LEMMAS: usize = 100;
const LEMMA_INTERVAL: u64 = 100;
const LEMMA_SLOWING: u64 = 10;
/// A table whose distances keep shrinking fills this with their history. It is then dropped.
const MAX_TABLE_BYTES: usize = 400 << 20;
const TICKS_PER_TERM: u64 = 40;

pub(crate) struct Search {
    pub(crate) encoder: Encoder,
    theories: Theories,
    sat: Incremental,
    config: Config,
    /// How many of the encoder's terms and variables the theories have.
    taken_terms: usize,
    taken_variables: usize,
    /// In conflicts.
    next_lemmas: u64,
    lemmas: u64,
    rng: Rng,
    memory: Option<usize>,
    next_memory_check: u64,
}

impl Search {
    pub(crate) fn new(config: Config, context: &Context) -> Self {
        let certificate = context.certifies.then(Certificate::default);
        let mut inner = Context::new(context.seed);
        inner.proof = certificate.as_ref().map(Certificate::proof).unwrap_or_default();
        // The theories get the other half.
        let memory = context.chosen_memory().map(|bytes| bytes / 2);
        memory.into_iter().for_each(|bytes| inner.limit_memory(bytes));
        let (mode, pace) = (Mode::DOMAIN.words()[config.mode as usize], config.pace);
        // Resetting phases would undo what the theories have settled into.
        let settings = format!("rephase=off,mode={mode},pace={pace}");
        let options = Options::new(satderby_cdcl::ENGINE.options).with(&settings);
        let mut encoder = Encoder::default();
        encoder.flattens = config.lift && !context.certifies;
        Self {
            encoder,
            theories: Theories::new(config, certificate),
            sat: Incremental::with_options(options, inner),
            config,
            taken_terms: 0,
            taken_variables: 0,
            next_lemmas: 0,
            lemmas: 0,
            rng: Rng::new(context.seed),
            memory,
            next_memory_check: 0,
        }
    }

    /// Hands what is new in the encoder to the theories and the search, which takes `assumptions`.
    pub(crate) fn prepare(&mut self, terms: &Terms, assumptions: &[Lit], stats: &mut Stats) {
        self.flush(terms, stats);
        self.sat.assume(assumptions);
    }

    fn flush(&mut self, terms: &Terms, stats: &mut Stats) {
        let Self { encoder, theories, .. } = self;
        let news = (encoder.used.len() - self.taken_terms)
            + (encoder.meanings.len() - self.taken_variables);
        stats.ticks += TICKS_PER_TERM * news as u64;
        if std::mem::take(&mut encoder.has_new_needs) || news > 0 {
            theories.retract_to(0);
            let mut contradictions: Vec<Contradiction> = Vec::new();
            for index in self.taken_terms..encoder.used.len() {
                theories.equality.add_term(terms, encoder, encoder.used[index]);
            }
            for var in Var::range(encoder.meanings.len()).skip(self.taken_variables) {
                match encoder.meanings[var.index()] {
                    Meaning::Equal(a, b) => {
                        theories.equality.add_atom(terms, encoder, [a, b], var.lit(true));
                    }
                    Meaning::AtMost(a, b) => {
                        contradictions
                            .extend(theories.arithmetic.add_atom(terms, [a, b], var).err());
                    }
                    _ => {}
                }
            }
            (self.taken_terms, self.taken_variables) = (encoder.used.len(), encoder.meanings.len());
            if theories.equality.has_real_applications {
                // Only the simplex can move the values of shared terms apart.
                theories.arithmetic.drop_graph();
            }
            contradictions.extend(theories.arithmetic.link(self.taken_variables));
            for contradiction in &contradictions {
                encoder.clause(theories.by_farkas(contradiction).into_iter().map(|lit| !lit));
            }
            theories.is_needed.clear();
            // A table of distances takes an edge cheaply, and propagates more for it.
            if self.config.polarity && !theories.arithmetic.has_table() {
                theories.is_needed.extend(&encoder.is_needed);
            }
        }
        let clauses = encoder.take_clauses();
        if let Some(mut proof) = theories.certificate.as_ref().map(Certificate::proof) {
            clauses.clauses().for_each(|clause| proof.add(clause));
        }
        self.sat.add(&clauses);
    }

    /// Adds clauses that follow from the laws of equality.
    fn add_lemmas(&mut self, terms: &Terms, lemmas: Vec<Vec<Lit>>, stats: &mut Stats) {
        self.lemmas += lemmas.len() as u64;
        for lemma in lemmas {
            self.theories.by_congruence(lemma.iter().map(|&lit| !lit).collect());
            self.encoder.clause(lemma);
        }
        self.flush(terms, stats);
    }

    fn learn_lemmas(&mut self, terms: &Terms, stats: &mut Stats) {
        let interval =
            ((LEMMA_INTERVAL + stats.conflicts / LEMMA_SLOWING) / self.config.pace).max(1);
        self.next_lemmas = stats.conflicts + interval;
        self.sat.pause_at(self.next_lemmas);
        let lemmas = self.theories.equality.lemmas(terms, &mut self.encoder, MAX_LEMMAS);
        if !lemmas.is_empty() {
            self.add_lemmas(terms, lemmas, stats);
        }
    }

    /// The error is the pairs of applications that show that more equalities must be shared.
    fn interpret(
        &self,
        terms: &Terms,
        model: &Model,
        stats: &mut Stats,
    ) -> Result<Interpretation, Vec<[TermId; 2]>> {
        stats.ticks += TICKS_PER_TERM * self.encoder.used.len() as u64;
        let Theories { equality, arithmetic, .. } = &self.theories;
        let reals = arithmetic.values();
        let real_of = |id| reals.get(&id).cloned();
        interpret(terms, &self.encoder, model, |id| equality.class_of(id), real_of)
    }

    /// The interpretation of `model`, unless it takes more lemmas. Those are then added.
    fn complete(
        &mut self,
        terms: &Terms,
        model: &Model,
        stats: &mut Stats,
    ) -> Option<Interpretation> {
        // Most arguments are equal only by chance, and moving them is cheaper than a lemma.
        let interpreted = self.interpret(terms, model, stats).or_else(|pairs| {
            let args = pairs.iter().flat_map(|[_, later]| &terms.get(*later).args);
            let reals = args.filter(|&&arg| terms.get(arg).sort == Sort::Real);
            reals.for_each(|&arg| self.theories.arithmetic.shake(terms, arg, &mut self.rng));
            self.interpret(terms, model, stats)
        });
        let pairs = match interpreted {
            Ok(interpretation) => return Some(interpretation),
            Err(pairs) => pairs.into_iter(),
        };
        let lemmas = pairs.map(|[a, b]| self.encoder.congruence(terms, a, b)).collect();
        self.add_lemmas(terms, lemmas, stats);
        None
    }

    /// Makes the table of distances if it is due, and drops it if it has grown too large.
    fn review_table(&mut self, terms: &Terms, stats: &mut Stats) {
        let room = self.memory.map_or(MAX_TABLE_BYTES, |limit| limit.min(MAX_TABLE_BYTES));
        let is_wanted = self.theories.arithmetic.wants_table();
        if is_wanted || self.theories.arithmetic.table_bytes() > room {
            self.theories.retract_to(0);
            self.theories.arithmetic.set_table(is_wanted);
            self.encoder.has_new_needs = true;
            self.flush(terms, stats);
        }
    }

    /// Whether the theories are within their budget, at need without the table.
    fn make_room(&mut self, terms: &Terms, stats: &mut Stats) -> bool {
        self.next_memory_check = stats.ticks + MEMORY_INTERVAL;
        self.review_table(terms, stats);
        let Theories { arithmetic, certificate, .. } = &self.theories;
        let bytes =
            || arithmetic.tableau_bytes() + certificate.as_ref().map_or(0, Certificate::bytes);
        self.memory.is_none_or(|limit| bytes() <= limit)
    }

    /// Searches until the ticks in `stats` reach `until`. A model is shown as an interpretation.
    pub(crate) fn run(&mut self, terms: &Terms, until: u64, stats: &mut Stats) -> Outcome {
        loop {
            if stats.ticks >= self.next_memory_check && !self.make_room(terms, stats) {
                return Outcome::GaveUp(Surrender::Memory);
            } else if stats.conflicts >= self.next_lemmas {
                self.learn_lemmas(terms, stats);
                self.review_table(terms, stats);
            }
            match self.sat.run(&mut self.theories, until.min(self.next_memory_check), stats) {
                Outcome::Paused if stats.ticks < until => {}
                Outcome::Sat(model) => {
                    if let Some(found) = self.complete(terms, &model, stats) {
                        return Outcome::Shown(Answer::Sat, Exhibit::Interpretation(found));
                    }
                }
                Outcome::Unsat => {
                    return self.theories.certificate.take().map_or(
                        Outcome::Unsat,
                        |certificate| {
                            let refutation = certificate.conclude(&self.encoder.meanings);
                            Outcome::Shown(
                                Answer::Unsat,
                                Exhibit::TheoryRefutation(refutation.into()),
                            )
                        },
                    );
                }
                outcome => return outcome,
            }
        }
    }

    /// After a refutation: the assumptions that it needs.
    pub(crate) fn failed(&self) -> &[Lit] {
        self.sat.failed()
    }

    pub(crate) fn counters(&self) -> Vec<Counter> {
        let mut counters = self.sat.counters();
        counters.retain(|(name, _)| *name != "eliminated");
        counters
            .extend([("pivots", self.theories.arithmetic.pivots()), ("shortcuts", self.lemmas)]);
        counters
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{config, query, reals};

    #[test]
    fn a_hard_search_gets_a_table_of_distances_if_that_fits() {
        const JOBS: usize = 7;
        const IDLE: usize = 900;
        // The jobs take a unit of time each, one after another, and have less than they need.
        let mut commands = reals(JOBS + IDLE);
        commands.extend((0..JOBS + IDLE).map(|n| format!("(assert (< 0 v{n} {}))", JOBS - 1)));
        for (a, b) in (0..JOBS).flat_map(|a| (0..a).map(move |b| (a, b))) {
            commands += &format!("(assert (or (<= (+ v{a} 1) v{b}) (<= (+ v{b} 1) v{a})))");
        }
        let query = query(&commands);
        for (megabytes, has_table) in [(1000, true), (16, false)] {
            let (mut context, mut stats) = (Context::new(0), Stats::default());
            context.limit_memory(megabytes << 20);
            let mut search = Search::new(config(&["pace=10"]), &context);
            search.encoder.assert(&query.terms, &query.assertions);
            search.prepare(&query.terms, &[], &mut stats);
            assert!(!search.theories.arithmetic.has_table());
            assert!(matches!(search.run(&query.terms, u64::MAX, &mut stats), Outcome::Unsat));
            assert_eq!(search.theories.arithmetic.has_table(), has_table);
            assert!(!search.theories.arithmetic.wants_table());
        }
    }
}
