//! Published tables give the published totals.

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
