//! What speaks against a plan as it stands, though it can be carried out.

use satderby_formats::Language;
use satderby_results::Timing;

use super::Draft;

impl Draft {
    /// A warning for each setting that another defeats, or that has nothing to act on.
    pub fn conflicts(&self) -> Vec<String> {
        let (plan, experiment) = (&self.plan, &self.plan.experiment);
        let has_outsiders = plan.has_outsiders();
        let has_own = plan.specs.iter().any(|spec| spec.solver().is_none());
        let threads = plan.most_threads();
        let is_dimacs =
            |name| Language::of_name(name).is_none_or(|named| named.0 == Language::Dimacs);
        let cautions = [
            (
                has_outsiders && has_own && self.manifest.timing == Some(Timing::Solving),
                "our engines are timed without start-up and reading and outside solvers with both, \
                 which is a bias in favour of ours; give --timing process",
            ),
            (
                !has_own && experiment.timing == Some(Timing::Solving),
                "--timing solving has no effect: an outside solver is always timed as a whole process",
            ),
            (
                experiment
                    .cpu_timeout_s
                    .is_some_and(|cpu| cpu > experiment.timeout_s * threads as f64),
                "--timeout ends each run before it can reach --cpu-timeout; raise --timeout",
            ),
            (
                experiment.give_up.is_some()
                    && (experiment.budget_s.is_some() || experiment.drop_losers),
                "--give-up runs family by family, so --budget and --drop-losers go by a biased part; leave it out",
            ),
            (
                experiment.drop_losers && plan.specs.len() < 2,
                "--drop-losers has no effect with one engine",
            ),
            (
                has_outsiders && experiment.ticks.is_some(),
                "--ticks does not bind outside solvers, which only the time limit ends",
            ),
            (
                !has_outsiders && !experiment.counters.is_empty(),
                "--counter has no effect without an outside solver",
            ),
            (
                !has_outsiders && experiment.isolate,
                "--isolate has no effect without an outside solver",
            ),
            (
                experiment.shuffle.is_some()
                    && !plan.sources.iter().any(|source| is_dimacs(&source.name)),
                "--shuffle has no effect: only DIMACS instances are scrambled",
            ),
        ];
        cautions
            .into_iter()
            .filter(|caution| caution.0)
            .map(|caution| caution.1.to_owned())
            .collect()
    }
}
