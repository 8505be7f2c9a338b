//! Made-up runs, with a limit of 100 s.

use satderby_check::Status;
use satderby_report::{Dataset, Quantity};
use satderby_results::{Experiment, Manifest, Row};

use crate::Scenario;

/// Instance `at` is in the family `at / 10`, and engine `n` is called `e{n}`.
pub(crate) fn dataset<const N: usize>(
    instances: usize,
    mut seconds: impl FnMut(usize) -> [Option<f64>; N],
) -> Dataset {
    let mut rows = Vec::new();
    for at in 0..instances {
        for (engine, time) in seconds(at).into_iter().enumerate() {
            let [name, family, engine] =
                [format!("i{at}"), format!("f{}", at / 10), format!("e{engine}")];
            let status = if time.is_some() { Status::Sat } else { Status::Timeout };
            let mut row = Row::new(name.into(), family.into(), engine.into(), 0, status);
            row.wall_s = time.unwrap_or(100.0);
            rows.push(row);
        }
    }
    let mut experiment = Experiment::default();
    experiment.timeout_s = 100.0;
    Dataset::new(Manifest::new(experiment), rows)
}

pub(crate) fn scenario<const N: usize>(
    dataset: &Dataset,
    features: impl FnMut(usize) -> [Option<f32>; N],
) -> Scenario<'_> {
    let mut scenario = Scenario::new(dataset, Quantity::WALL).unwrap();
    scenario.keep_usable_engines().unwrap();
    scenario.features.names = (0..N).map(|number| format!("x{number}")).collect();
    scenario.features.values = scenario.instances().map(features).map(Vec::from).collect();
    scenario
}
