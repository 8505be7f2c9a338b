//! What there is to learn from: each engine's times on each instance, and the instances' features.

use anyhow::{Result, ensure};
use satderby_core::{spec_name, spec_settings};
use satderby_formats::typeset::count;
use satderby_portfolio::learned::{MAX_ENGINES, Member, Step, misfit};
use satderby_report::{Costs, Dataset, InstanceCosts, Quantity};
use satderby_results::{Manifest, Row};

use crate::FeatureTable;

/// With fewer solved instances, a fold would have nothing to learn from or to test on.
const LEAST_SOLVED: usize = 10;
/// That of the reports.
const PENALTY: f64 = 2.0;

/// The runs of a dataset, with all that is known of their instances before they are run.
#[derive(Clone, Debug)]
pub struct Scenario<'a> {
    pub(crate) costs: Costs<'a>,
    manifests: &'a [Manifest],
    /// Those of [`Scenario::rows`].
    pub features: FeatureTable,
    /// An unsolved instance costs so many times the limit.
    pub penalty: f64,
    /// What was left out.
    pub warnings: Vec<String>,
}

/// What one choice costs on one instance.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cost {
    /// The mean over the seeds, with the penalty for each that is unsolved.
    pub(crate) par: f64,
    /// Whether every seed is solved.
    pub(crate) is_solved: bool,
}

/// To three digits, which is more than a time is known to.
fn rounded(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}

impl<'a> Scenario<'a> {
    /// Without features so far. `metric` must be a time.
    pub fn new(dataset: &'a Dataset, metric: Quantity) -> Result<Self> {
        let costs = Costs::new(dataset, metric);
        ensure!(
            !costs.instances.is_empty(),
            "no instance has a run of every engine; finish the runs, or choose engines with -e"
        );
        let lack = format!(
            "left out: {} that some engine has no run on",
            count(costs.unranked, "instance")
        );
        let warnings = Vec::from_iter((costs.unranked > 0).then_some(lack));
        let (manifests, features) = (&dataset.manifests[..], FeatureTable::default());
        Ok(Self { costs, manifests, features, penalty: PENALTY, warnings })
    }

    /// A row for each instance.
    pub fn rows(&self) -> Vec<&'a Row> {
        self.costs.instances.iter().map(|instance| instance.row).collect()
    }

    /// Leaves out the engines that no schedule may have, and fails if too little is left to learn from.
    pub fn keep_usable_engines(&mut self) -> Result<()> {
        for engine in (0..self.costs.engines.len()).rev() {
            let mut runs = self.costs.instances.iter().flat_map(|instance| &instance.runs[engine]);
            let is_wrong = runs.any(|(row, _)| row.verdict.is_alarming());
            let spec = self.costs.engines[engine];
            let wrong = is_wrong.then_some("an answer of it is wrong or disputed");
            if let Some(reason) = wrong.or(misfit(spec)) {
                self.warnings.push(format!("left out: {spec}, as {reason}"));
                self.costs.engines.remove(engine);
                for instance in &mut self.costs.instances {
                    instance.runs.remove(engine);
                }
            }
        }
        let engines = self.costs.engines.len();
        ensure!(
            (2..=MAX_ENGINES).contains(&engines),
            "there {} to choose from; give the runs of 2 to {MAX_ENGINES}",
            if engines == 1 { "is 1 engine".to_owned() } else { format!("are {engines} engines") }
        );
        let solved = self.instances().filter(|&at| self.is_solvable(at)).count();
        ensure!(
            solved >= LEAST_SOLVED,
            "the engines solve {}, and learning needs {LEAST_SOLVED}; bench more instances, or raise the limit",
            count(solved, "instance")
        );
        Ok(())
    }

    pub(crate) fn instances(&self) -> std::ops::Range<usize> {
        0..self.costs.instances.len()
    }

    pub(crate) fn engines(&self) -> std::ops::Range<usize> {
        0..self.costs.engines.len()
    }

    /// Each engine's median time over the seeds, if that is within the limit.
    pub(crate) fn seconds(&self, instance: usize) -> Vec<Option<f32>> {
        let median = |runs: &Vec<(&Row, Option<f64>)>| {
            Some(rounded(satderby_stats::median(runs.iter().map(|run| run.1))?) as f32)
        };
        self.costs.instances[instance].runs.iter().map(median).collect()
    }

    pub(crate) fn is_solvable(&self, instance: usize) -> bool {
        self.seconds(instance).iter().any(Option::is_some)
    }

    /// Each of `steps` starts anew and uses all its time unless it answers. They begin after `delay`.
    pub(crate) fn cost(&self, instance: usize, steps: &[Step], delay: f64) -> Cost {
        let (InstanceCosts { runs, .. }, limit) =
            (&self.costs.instances[instance], self.costs.limit);
        let time = |seed: usize| {
            let mut spent = delay;
            for &Step { engine, seconds } in steps {
                match runs[engine][seed % runs[engine].len()].1 {
                    Some(time) if time <= seconds.min(limit - spent) => return Some(spent + time),
                    _ => spent += seconds,
                }
            }
            None
        };
        let seeds = steps.iter().map(|step| runs[step.engine].len()).max().unwrap_or(1);
        let times = Vec::from_iter((0..seeds).map(time));
        let par = times.iter().map(|time| time.unwrap_or(self.penalty * limit)).sum::<f64>();
        Cost { par: par / seeds as f64, is_solved: times.iter().all(Option::is_some) }
    }

    pub(crate) fn cost_alone(&self, instance: usize, engine: usize) -> Cost {
        self.cost(instance, &[Step { engine, seconds: self.costs.limit }], 0.0)
    }

    /// The engine with the least cost on `instances`.
    pub(crate) fn best_engine(&self, instances: &[usize]) -> usize {
        let total =
            |engine| instances.iter().map(|&at| self.cost_alone(at, engine).par).sum::<f64>();
        let totals = self.engines().map(|engine| (total(engine), engine));
        totals.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are engines").1
    }

    /// What a model notes of an engine.
    pub(crate) fn member(&self, engine: usize) -> Member {
        let spec = self.costs.engines[engine];
        let runs = self.costs.instances.iter().flat_map(|instance| &instance.runs[engine]);
        let counted = runs.map(|run| run.0).filter(|row| row.stats.ticks > 0 && row.wall_s > 0.0);
        let (ticks, seconds) = counted.fold((0.0, 0.0), |(ticks, seconds), row| {
            (ticks + row.stats.ticks as f64, seconds + row.wall_s)
        });
        let ticks_per_s = (ticks > 0.0).then(|| rounded(ticks / seconds) as u64);
        // A manifest knows a program by the solver's name, and by any options that choose it.
        let is_program = |key: &&String| {
            spec_name(key) == spec_name(spec)
                && spec_settings(key).all(|setting| spec_settings(spec).any(|own| own == setting))
        };
        let program = |manifest: &'a Manifest| {
            let has_run = manifest.experiment.engines.iter().any(|engine| engine == spec);
            let key = manifest.builds.keys().filter(|_| has_run).rfind(is_program)?;
            Some((manifest.versions.get(key).cloned(), manifest.builds.get(key).cloned()))
        };
        let (version, build) = self.manifests.iter().rev().find_map(program).unwrap_or_default();
        Member { spec: spec.to_owned(), ticks_per_s, version, build }
    }
}

#[cfg(test)]
mod tests {
    use satderby_check::Verdict;

    use super::*;
    use crate::testing::{dataset, scenario};

    #[test]
    fn a_schedule_pays_for_its_failed_runs_and_for_the_features() {
        let dataset = dataset(12, |_| [None, Some(30.0), Some(2.0)]);
        let scenario = scenario(&dataset, |_| []);
        let cost = |steps: &[(usize, f64)], delay| {
            let step = |&(engine, seconds): &(usize, f64)| Step { engine, seconds };
            scenario.cost(0, &Vec::from_iter(steps.iter().map(step)), delay).par
        };
        assert_eq!(cost(&[(0, 10.0), (2, 1.0), (1, 89.0)], 0.0), 41.0);
        assert_eq!(cost(&[(0, 60.0), (1, 40.0)], 10.0), 100.0);
        assert_eq!(cost(&[(0, 60.0), (1, 40.0)], 11.0), 200.0);
    }

    #[test]
    fn an_engine_with_a_wrong_answer_is_left_out_and_too_little_is_refused() {
        let mut dataset = dataset(12, |_| [Some(9.0), Some(8.0), Some(1.0)]);
        dataset.rows[2].verdict = Verdict::Wrong;
        let usable = scenario(&dataset, |_| []);
        assert_eq!((usable.costs.engines.len(), usable.best_engine(&[0, 1])), (2, 1));
        assert!(usable.warnings[0].contains("e2, as an answer of it is wrong"));
        let few = crate::testing::dataset(12, |at| [(at < 9).then_some(1.0), None]);
        let error = Scenario::new(&few, Quantity::WALL).unwrap().keep_usable_engines();
        assert!(error.unwrap_err().to_string().contains("solve 9 instances"));
    }
}
