use serde_json::json;

use crate::common::{SAT, Sandbox, UNSAT, repository};

const TABLE: &str = "instance,family,engine,status,wall_s,ticks
a,f,x,sat,1,10
a,f,y,sat,3,5
b,f,x,timeout,10,99
b,f,y,unsat,2,7
c,g,x,timeout,10,99
c,g,y,memout,4,1
";

#[test]
fn scores_are_the_ones_worked_out_by_hand() {
    let sandbox = Sandbox::new();
    sandbox.write("out/runs.csv", TABLE).run("report out").exits(0).complains("no manifest");
    let summary = sandbox.cells("out/summary.csv", "engine family solved par2 wins unique");
    assert_eq!(
        summary,
        ["x f 1 21.000000 1 0", "x g 0 20.000000 0 0", "y f 2 5.000000 1 1", "y g 0 20.000000 0 0"]
    );
    assert_eq!(
        sandbox.cells("out/instances.csv", "answer first_engine first_s"),
        ["sat x 1.000000", "unsat y 2.000000", "unknown  "]
    );
    let tables = sandbox.read("out/tables.md");
    assert!(
        tables.contains("| virtual best | 2 | 1 | 1 | 23.0 |")
            && tables.contains("| 18.0 |\n")
            && tables.contains("| 2.00 |\n"),
        "{tables}"
    );
    sandbox.run("report out --metric ticks --family f -e y -o part").exits(0);
    assert_eq!(sandbox.cells("part/summary.csv", "engine par2 unit"), ["y 12.000000 ticks"]);
    sandbox.run("report out -e z").exits(2).complains("no run has the engine `z`");
    sandbox
        .write("bad/runs.csv", TABLE.replace(",3,", ",fast,"))
        .run("report bad")
        .exits(1)
        .complains("runs.csv:3: `fast` in column wall_s");
}

#[test]
fn json_has_the_same_scores_and_typed_runs_and_writes_nothing() {
    let sandbox = Sandbox::new();
    let table =
        TABLE.replace("ticks\n", "ticks,solved\n").replace("a,f,x,sat,1,10", "'=a,f,x,sat,1,,yes");
    let table = table.replace("a,f,y", "'=a,f,y");
    let lines =
        table.lines().map(|line| format!("{line}{}\n", ",".repeat(6 - line.matches(',').count())));
    sandbox.write("out/runs.csv", lines.collect::<String>());
    let printed = sandbox.run("report out --json").exits(0).out;
    let json: serde_json::Value = serde_json::from_str(&printed).unwrap();
    assert_eq!(json["scores"]["engine"], json!(["y", "x"]));
    assert_eq!(json["scores"]["par2"], json!([25.0, 41.0]));
    assert_eq!(json["families"]["par2"], json!([5.0, 21.0, 20.0, 20.0]));
    let first = |column: &str| json["runs"][column][0].clone();
    assert_eq!(
        json!(["instance", "wall_s", "ticks", "solved", "own_solved"].map(first)),
        json!(["=a", 1.0, null, true, "yes"])
    );
    assert!(!sandbox.path("out/summary.csv").exists());
}

#[test]
fn hostile_names_stay_text_and_survive_a_spreadsheet() {
    let sandbox = Sandbox::new();
    let family = "=<script>_a,\"b\";";
    sandbox.write(&format!("{family}/x&y.cnf"), SAT).write(&format!("{family}/z\n.cnf"), UNSAT);
    sandbox.run(&format!("bench '{family}' -e cdcl -e dp -o out")).exits(0);
    assert_eq!(sandbox.cells("out/runs.csv", "instance")[0], format!("'{family}/x&y.cnf"));
    assert_eq!(sandbox.read("out/report.html").matches("<script").count(), 2);
    assert!(
        sandbox.read("out/par2.svg").contains("=&lt;script&gt;_a")
            && sandbox.read("out/tables.tex").contains("\\textgreater{}\\_a")
    );

    let mut rows = sandbox.rows("out/runs.csv");
    rows.iter_mut()
        .flatten()
        .filter(|(column, _)| column.ends_with("_s"))
        .for_each(|(_, cell)| *cell = cell.replace('.', ","));
    sandbox.write_rows("saved/runs.csv", &rows, b';');
    sandbox
        .write("saved/runs.csv", format!("\u{feff}{}", sandbox.read("saved/runs.csv")))
        .write("saved/manifest.json", sandbox.read("out/manifest.json"));
    sandbox.run("report saved").exits(0);
    for file in ["summary.csv", "instances.csv", "cactus.svg"] {
        assert_eq!(sandbox.read(&format!("saved/{file}")), sandbox.read(&format!("out/{file}")));
    }
    sandbox.run("compare out saved --metric ticks").exits(0);
    sandbox.run("report out saved -o both").exits(0).prints("cdcl [saved]");
    sandbox.run("report saved -o out").exits(1).complains("never overwritten");
}

#[test]
fn a_table_without_rows_makes_an_empty_report() {
    Sandbox::new()
        .write("out/runs.csv", "instance,engine,status,wall_s\n")
        .run("report out")
        .exits(0)
        .prints("0 runs on 0 instances");
}

#[test]
fn results_of_format_version_1_open_whole() {
    let sandbox = Sandbox::new();
    let fixture = repository("harness/cli/tests/fixtures/format-1");
    sandbox.run(&format!("merge '{fixture}' -o out")).exits(3);
    let stored = sandbox.rows(&format!("{fixture}/runs.csv"));
    let copied = sandbox.rows("out/runs.csv");
    assert_eq!(stored.len(), copied.len());
    assert!(
        stored
            .iter()
            .zip(&copied)
            .all(|(old, new)| old.iter().all(|(column, cell)| new[column] == *cell))
    );
    let manifest = sandbox
        .read("out/manifest.json")
        .replace("\"format_version\": 1", "\"format_version\": 99");
    sandbox
        .write("out/manifest.json", manifest)
        .run("report out")
        .exits(1)
        .complains("upgrade satderby");
}
