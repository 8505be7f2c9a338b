//! Learning on a published scenario, judged by a script that shares no code with satderby.

use crate::common::Sandbox;
use crate::data;

#[test]
#[ignore = "needs SATDERBY_DATA and Python"]
fn the_choices_on_an_aslib_scenario_have_its_folds_and_the_gain_that_is_printed() {
    // It states no cost of features, which the script takes to be free.
    let [scenario, score] =
        ["SAT15-INDU", "score"].map(|it| data(&format!("../library/aslib/{it}")));
    let sandbox = Sandbox::new();
    let ran = sandbox.run(&format!("learn '{scenario}' -o m")).exits(0).prints("PAR-10");
    assert_eq!(ran.err, "");
    let scored = sandbox.shell(&format!("python3 '{score}' '{scenario}' m/choices.csv")).exits(0);
    let closed: f64 = scored.out.trim().parse().unwrap();
    let line = ran.out.lines().find(|line| line.starts_with("learned schedules")).unwrap();
    let printed: f64 = line.rsplit(' ').next().unwrap().trim_end_matches('%').parse().unwrap();
    assert!(closed > 0.32 && (printed - 100.0 * closed).abs() <= 0.55, "{closed}: {line}");

    let listed = std::fs::read_to_string(format!("{scenario}/cv.arff")).unwrap();
    let choices = sandbox.rows("m/choices.csv");
    for row in &choices {
        let line = format!("{},1,{}", row["instance"], row["fold"]);
        assert!(listed.lines().any(|other| other.replace('\'', "").trim() == line), "{line}");
    }
    assert_eq!(satderby_core::distinct(choices.iter().map(|row| &row["instance"])).len(), 300);
}
