//! Published tables give the published totals.

use std::time::Duration;

use satderby_results::{FirstRound, Mapping, Results, fair_order};
use satderby_stats::Contest;

use crate::common::Sandbox;
use crate::data;

/// An engine's solved instances and its mean PAR-2 score over all families, as `306 2788.13`.
fn totals(sandbox: &Sandbox, engine: &str) -> String {
    let rows = sandbox.rows("out/summary.csv");
    let own = || rows.iter().filter(|row| row["engine"] == engine);
    let sum = |column: &str| own().map(|row| row[column].parse::<f64>().unwrap()).sum::<f64>();
    format!("{} {:.2}", sum("solved"), sum("par2") / sum("instances"))
}

#[test]
#[ignore = "needs SATDERBY_DATA"]
fn the_sat_competition_of_2024_has_its_published_scores() {
    let main = [
        ("kissat-sc2024", "306 2788.13"),
        ("hKis-bva", "285 3461.15"),
        ("BreakID-Kissat", "284 3461.77"),
        ("IsaSAT", "165 6325.79"),
    ];
    let parallel = [
        ("saoudi-painless-par2", "353 1397.76"),
        ("schreiber-mallobsat", "341 1694.64"),
        ("qian-prs-thread64", "308 2411.72"),
    ];
    let metadata = data("../library/tables/sat2024-meta.csv");
    for (track, answers, scores) in [
        ("main", "168 satisfiable, 179 unsatisfiable", &main[..]),
        ("parallel", "179 satisfiable, 191 unsatisfiable", &parallel[..]),
    ] {
        let (sandbox, table) =
            (Sandbox::new(), data(&format!("../library/tables/sat2024-{track}.csv")));
        let command =
            format!("report '{table}' --limit 5000 --wide --metadata '{metadata}' -o out");
        assert_eq!(sandbox.run(&command).exits(0).prints(answers).err, "");
        for (engine, score) in scores {
            assert_eq!(totals(&sandbox, engine), *score, "{engine}");
        }
        assert!(sandbox.cells("out/summary.csv", "family").contains(&"planning".to_owned()));
    }
}

#[test]
#[ignore = "needs SATDERBY_DATA"]
fn the_main_track_of_2024_has_its_order_and_a_table_by_author() {
    let [table, meta] =
        ["main", "meta"].map(|it| data(&format!("../library/tables/sat2024-{it}.csv")));
    let sandbox = Sandbox::new();
    sandbox
        .run(&format!("report '{table}' --limit 5000 --wide --meta '{meta}' --by author -o out"))
        .exits(0)
        .prints("Mean PAR-2 (s): kissat-sc2024 2788; Kissat_MAB-DC 3435; hKis-bva 3461;");
    assert_eq!(totals(&sandbox, "kissat-sc2024"), "306 2788.13");
    assert!(sandbox.read("out/tables.md").contains("| kochemazov "));
}

#[test]
#[ignore = "needs SATDERBY_DATA"]
fn dropping_losers_in_2024_keeps_the_winner_for_a_quarter_of_the_time() {
    const LIMIT: f64 = 5000.0;
    const ORDERS: u64 = 200;
    let mut mapping = Mapping::new(Duration::from_secs_f64(LIMIT));
    mapping.widen(&[]);
    mapping.set_metadata(data("../library/tables/sat2024-meta.csv").as_ref());
    let rows = Results::import(data("../library/tables/sat2024-main.csv").as_ref(), &mapping)
        .unwrap()
        .rows;
    let heats = Vec::from_iter(rows.chunk_by(|a, b| a.instance == b.instance));
    let winner = heats[0].iter().position(|row| &*row.engine == "kissat-sc2024").unwrap();
    let whole: f64 = rows.iter().map(|row| row.wall_s.min(LIMIT)).sum();
    for (what, has_families, first) in [
        ("at random", false, FirstRound::InProportion),
        ("by family", true, FirstRound::InProportion),
        ("under a budget", true, FirstRound::EachFamily),
    ] {
        let members = heats
            .iter()
            .map(|it| (if has_families { &*it[0].family } else { "" }, &*it[0].instance));
        let (members, mut kept, mut time) = (Vec::from_iter(members), 0, 0.0);
        for seed in 0..ORDERS {
            let mut contest = Contest::new(heats[0].len());
            for heat in fair_order(&members, seed, first).into_iter().map(|at| heats[at]) {
                time += contest.left().map(|engine| heat[engine].wall_s.min(LIMIT)).sum::<f64>();
                contest.add(|engine| {
                    if heat[engine].is_solved() { heat[engine].wall_s } else { 2.0 * LIMIT }
                });
            }
            kept += u64::from(contest.left().any(|engine| engine == winner));
        }
        let share = time / whole / ORDERS as f64;
        println!(
            "{what}: the winner is kept in {kept} of {ORDERS} orders, with {share:.3} of the time"
        );
        assert!(100 * kept >= 95 * ORDERS && share <= 0.25, "{what}: {kept}, {share}");
    }
}

#[test]
#[ignore = "needs SATDERBY_DATA"]
fn files_that_carry_a_gbd_hash_have_it() {
    let sources = satderby_formats::discover(data("../library/competition").as_ref()).unwrap();
    let mut checked = 0;
    for source in &sources {
        if let Some(hash) = satderby_formats::gbd::hash_in(&source.name) {
            assert_eq!(source.read(false).unwrap().gbd_hash().unwrap(), hash, "{}", source.name);
            checked += 1;
        }
    }
    assert!(checked > 40, "only {checked} files carry one");
}

#[test]
#[ignore = "needs SATDERBY_DATA"]
fn failures_in_the_cloud_track_of_2020_are_not_solved() {
    let (sandbox, table) = (Sandbox::new(), data("../library/tables/sat2020-cloud.csv"));
    sandbox.run(&format!("report '{table}' --limit 1000 --wide -o out")).exits(0);
    assert_eq!(totals(&sandbox, "mallobecs"), "299 583.81");
    assert_eq!(totals(&sandbox, "ctsat"), "110 1499.01");
}

#[test]
#[ignore = "needs SATDERBY_DATA"]
fn an_aslib_scenario_solves_what_it_calls_ok() {
    for (scenario, limit) in [("SAT11-HAND", "limit 5000 s"), ("SAT15-INDU", "limit 3600 s")] {
        let (sandbox, folder) = (Sandbox::new(), data(&format!("../library/aslib/{scenario}")));
        sandbox.run(&format!("report '{folder}' -o out")).exits(0).prints(limit);
        let runs = std::fs::read_to_string(format!("{folder}/algorithm_runs.arff")).unwrap();
        let solved = sandbox.cells("out/summary.csv", "solved");
        assert_eq!(
            solved.iter().map(|cell| cell.parse::<usize>().unwrap()).sum::<usize>(),
            runs.lines().filter(|line| line.ends_with(",ok")).count()
        );
    }
}
