//! What must hold of the figures and verdicts of any result set.

mod world;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use satderby_core::Rng;

use crate::analysis::Analysis;
use crate::compare::{Comparison, Criteria, Decision};
use crate::{Dataset, Metric, Quantity, Sheet, Table, standings, summaries, write_report};
use world::{End, LIMIT, Run, World};

const CASES: u64 = 400;

fn cases(count: u64, mut test: impl FnMut(&mut Rng, &std::path::Path)) {
    for seed in 0..count {
        println!("seed {seed}");
        test(&mut Rng::new(seed), tempfile::tempdir().unwrap().path());
    }
}

fn read(folders: &[PathBuf]) -> Dataset {
    Dataset::read(folders).unwrap()
}

/// The tables, without the spelling of each instance's name and its hashes.
fn figures(dataset: &Dataset) -> String {
    let analysis = Analysis::new(dataset, Quantity::WALL);
    let [mut summary, mut instances] = [(); 2].map(|()| Sheet::from_writer(Vec::new()));
    summaries::write_summary(&analysis, &mut summary).unwrap();
    summaries::write_instances(&analysis, &mut instances).unwrap();
    let [summary, instances] =
        [summary, instances].map(|sheet| String::from_utf8(sheet.into_inner().unwrap()).unwrap());
    let instances = instances
        .lines()
        .map(|line| line.split_once(',').unwrap().1.rsplitn(3, ',').last().unwrap());
    let tables: String = standings::tables(&analysis).iter().map(Table::to_markdown).collect();
    format!("{tables}{}{}", summary, instances.collect::<Vec<_>>().join("\n"))
}

#[test]
fn the_tables_are_the_same_however_the_runs_are_split_ordered_or_spelled() {
    cases(CASES, |rng, root| {
        let world = World::ragged(rng);
        let whole = figures(&read(&world.store_whole(&root.join("whole"), false)));
        assert_eq!(figures(&read(&world.store_scattered(root, rng))), whole);
    });
}

#[test]
fn so_are_the_charts() {
    cases(4, |rng, root| {
        let world = World::complete(rng);
        let [whole, scattered] =
            [world.store_whole(&root.join("whole"), false), world.store_scattered(root, rng)].map(
                |folders| {
                    write_report(&read(&folders), Metric::Wall, &folders[0]).unwrap();
                    let files = std::fs::read_dir(&folders[0]).unwrap().flatten();
                    let charts = files.filter(|file| {
                        file.path().extension().is_some_and(|ending| ending == "svg")
                    });
                    charts
                        .map(|file| (file.file_name(), std::fs::read(file.path()).unwrap()))
                        .collect::<BTreeMap<_, _>>()
                },
            );
        assert!(whole.len() >= 5 && whole == scattered);
    });
}

#[test]
fn no_engine_beats_the_virtual_best() {
    cases(CASES, |rng, root| {
        let dataset = read(&World::ragged(rng).store_whole(root, true));
        let analysis = Analysis::new(&dataset, Quantity::WALL);
        let (scores, best) =
            standings::scores(&analysis, &analysis.instances.iter().collect::<Vec<_>>());
        for (engine, score) in scores.iter().enumerate() {
            assert!(score.solved <= best.solved && score.par2 >= best.par2);
            for instance in &analysis.instances {
                assert!(
                    instance.cost(engine).is_none_or(|cost| instance.best_cost().unwrap() <= cost)
                );
            }
        }
        assert!(scores.iter().map(|score| score.wins).sum::<usize>() <= best.solved);
    });
}

/// By engine: solved, PAR-2, wins and unique solves, straight from the rules in the manual.
fn plain_scores(world: &World) -> BTreeMap<String, (usize, f64, usize, usize)> {
    let is_untimed = |engine| {
        let ends = || world.runs.iter().filter(move |run| run.engine == engine).map(|run| run.end);
        ends().any(|end| end == End::SolvedInUnknownTime)
            && !ends().any(|end| matches!(end, End::Solved(_)))
    };
    let runs: Vec<&Run> = world
        .runs
        .iter()
        .filter(|run| run.end != End::SolvedInUnknownTime && !is_untimed(run.engine))
        .collect();
    let engines: BTreeSet<usize> = runs.iter().map(|run| run.engine).collect();
    let mut scores: BTreeMap<_, _> =
        engines.iter().map(|engine| (format!("e{engine}"), (0, 0.0, 0, 0))).collect();
    for instance in 0..world.instances {
        let of = |engine: usize| {
            runs.iter().filter(move |run| (run.instance, run.engine) == (instance, engine))
        };
        if engines.iter().any(|&engine| of(engine).count() == 0) {
            continue;
        }
        let is_common =
            |seed: u64| engines.iter().all(|&engine| of(engine).any(|run| run.seed == seed));
        let times = |engine| -> Vec<Option<f64>> {
            let kept =
                of(engine).filter(|run| is_common(run.seed) || !(0..world.seeds).any(is_common));
            kept.map(|run| if let End::Solved(time) = run.end { Some(time) } else { None })
                .collect()
        };
        let mean = |engine| {
            times(engine).iter().map(|time| time.unwrap_or(2.0 * LIMIT)).sum::<f64>()
                / times(engine).len() as f64
        };
        let solves = |engine| times(engine).iter().all(Option::is_some);
        for (&engine, score) in engines.iter().zip(scores.values_mut()) {
            let others = || engines.iter().copied().filter(|&other| other != engine);
            score.0 += usize::from(solves(engine));
            score.1 += mean(engine);
            score.2 += usize::from(
                solves(engine)
                    && others().all(|other| !solves(other) || mean(other) > mean(engine)),
            );
            score.3 += usize::from(
                solves(engine) && others().all(|other| times(other).iter().all(Option::is_none)),
            );
        }
    }
    scores
}

#[test]
fn the_figures_equal_those_of_a_plain_second_implementation() {
    cases(CASES, |rng, root| {
        let world = World::ragged(rng);
        let dataset = read(&world.store_whole(root, true));
        let planned = world.instances * world.engines * world.seeds as usize;
        assert_eq!(dataset.missing.len(), planned - world.runs.len());
        let analysis = Analysis::new(&dataset, Quantity::WALL);
        let (scores, _) =
            standings::scores(&analysis, &analysis.instances.iter().collect::<Vec<_>>());
        let expected = plain_scores(&world);
        assert!(analysis.engines.iter().eq(expected.keys()));
        for (score, &(solved, par2, wins, unique)) in scores.iter().zip(expected.values()) {
            assert_eq!((score.solved, score.wins, score.unique), (solved, wins, unique));
            assert!((score.par2 - par2).abs() < 1e-9, "{} {par2}", score.par2);
        }
    });
}

#[test]
fn compare_passes_a_copy_and_never_a_wrong_answer_or_a_missing_run() {
    let (mut passed, mut convicted) = (0, 0);
    cases(CASES, |rng, root| {
        let old = World::complete(rng);
        let old_runs = read(&old.store_whole(&root.join("old"), true));
        let decide = |new: &World, rng: &mut Rng| {
            let folder = root.join("new");
            new.store(&new.runs, &folder, rng.below(4), true, true);
            if rng.coin() {
                std::fs::remove_file(folder.join("manifest.json")).unwrap();
            }
            let comparison =
                Comparison::new(&old_runs, &read(&[folder]), &Criteria::default()).unwrap();
            let is_green = comparison.to_junit().contains("failures=\"0\" errors=\"0\"");
            assert_eq!(is_green, comparison.decision() == Decision::Pass);
            comparison.decision()
        };
        let solves_any = old.runs.iter().any(|run| run.end != End::Timeout);
        assert_eq!(
            decide(&old, rng),
            if solves_any { Decision::Pass } else { Decision::Undecided }
        );
        passed += usize::from(solves_any);

        // However much faster the rest has become.
        let mut faster = old.clone();
        for run in &mut faster.runs {
            run.end =
                if let End::Solved(time) = run.end { End::Solved(time / 16.0) } else { run.end };
        }
        let mut wrong = faster.clone();
        if wrong.falsify(rng, &old) {
            assert_eq!(decide(&wrong, rng), Decision::Regression);
            convicted += 1;
        }
        faster.runs.remove(rng.below(faster.runs.len()));
        assert_eq!(decide(&faster, rng), Decision::Undecided);
    });
    assert!(passed > 300 && convicted > 300, "{passed} {convicted}");
}
