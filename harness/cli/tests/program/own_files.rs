//! A report replaces or removes only what a report wrote.

use std::time::{Duration, SystemTime};

use crate::common::{Sandbox, repository};

/// It has no chart of growth, and each of its files differs from the whole report's.
const NARROW: &str = "report runs -e dpll --family single -o paper";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.instances("sizes", 4..8).instances("single", 9..10);
    sandbox.run("bench sizes single -e cdcl -e dpll --no-report -o runs").exits(0);
    sandbox
}

fn visible(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    sandbox.list(folder).into_iter().filter(|name| !name.starts_with('.')).collect()
}

fn append(sandbox: &Sandbox, name: &str, line: &str) -> String {
    let text = sandbox.read(name) + line;
    sandbox.write(name, &text);
    text
}

#[test]
fn the_users_files_stay_and_the_reports_go_beside_them() {
    let sandbox = sandbox();
    let names = ["tables.tex", "tables.md", "report.html", "summary.csv", "cdf.svg", "cdf.png"];
    for name in names.iter().chain(&["growth-7.svg"]) {
        sandbox.write(&format!("paper/{name}"), "mine");
    }
    for _ in 0..2 {
        let ran =
            sandbox.run(NARROW).exits(0).complains("paper/growth-7.svg is not as a report wrote");
        for name in names {
            assert!(ran.err.contains(&format!("this report's is satderby-{name}")), "{}", ran.err);
            assert_eq!(sandbox.read(&format!("paper/{name}")), "mine");
        }
        assert_eq!(sandbox.read("paper/growth-7.svg"), "mine");
    }
    sandbox.shell("mv paper/satderby-tables.md expected; rm paper/tables.*").exits(0);
    sandbox.run(NARROW).exits(0);
    assert_eq!(sandbox.read("paper/tables.md"), sandbox.read("expected"));
    assert!(!sandbox.path("paper/satderby-tables.tex").exists());

    sandbox
        .write("paper/satderby-cdf.svg", "mine too")
        .run(NARROW)
        .exits(1)
        .complains("both yours");
}

#[test]
fn what_was_edited_copied_or_plotted_there_is_the_users() {
    let sandbox = sandbox();
    sandbox.run("report runs -o paper").exits(0);
    let original = sandbox.read("paper/tables.tex");
    let edited = original.replace("dpll", "Ours");
    sandbox.write("paper/tables.tex", &edited).shell("cp paper/growth-1.svg paper/growth-2.svg");
    sandbox.run("plot runs -o paper/cactus.svg").exits(0);
    let figure = sandbox.read("paper/cactus.svg");
    // Line endings alone are no edit.
    sandbox.write("paper/tables.md", sandbox.read("paper/tables.md").replace('\n', "\r\n"));
    let ran = sandbox.run(NARROW).exits(0).complains("tables.tex has changed since");
    assert!(!ran.err.contains("tables.md"), "{}", ran.err);
    assert_eq!(
        [sandbox.read("paper/tables.tex"), sandbox.read("paper/cactus.svg")],
        [edited, figure]
    );
    let growth = visible(&sandbox, "paper").into_iter().filter(|name| name.starts_with("growth"));
    assert_eq!(Vec::from_iter(growth), ["growth-2.svg"]);

    sandbox.write("paper/tables.tex", original).run(NARROW).exits(0);
    assert!(sandbox.read("paper/tables.tex").contains("filtered"));
}

#[test]
fn a_report_without_its_record_is_told_by_its_looks_and_a_copy_is_kept() {
    let sandbox = sandbox();
    sandbox.run("report runs -o whole").exits(0);
    sandbox.run(&NARROW.replace("paper", "fresh")).exits(0);
    for earlier in ["whole".to_owned(), repository("results/example")] {
        let copy = format!(
            "rm -rf paper; mkdir paper; cp '{earlier}'/* paper; rm -f paper/runs.csv paper/*.json"
        );
        sandbox.shell(&copy).exits(0);
        let page = sandbox.read("paper/report.html");
        let ran = sandbox.run(NARROW).exits(0);
        assert!(!ran.err.contains("left as it is"), "{}", ran.err);
        assert_eq!(visible(&sandbox, "paper"), visible(&sandbox, "fresh"));
        assert_eq!(sandbox.read("paper/.earlier-report/report.html"), page);
    }
}

#[test]
fn without_a_record_the_edits_that_show_are_left_too() {
    let sandbox = sandbox();
    sandbox.run("report runs -o paper").exits(0);
    sandbox.shell("rm paper/.satderby-report; cp paper/growth-1.svg paper/growth-7.svg").exits(0);
    sandbox.run("plot runs -o paper/cactus.svg -o paper/par2.png").exits(0);
    sandbox.write("paper/cdf.svg", sandbox.read("paper/cdf.svg").replace("dpll", "Our solver"));
    append(&sandbox, "paper/tables.tex", "% Checked.\n");
    append(&sandbox, "paper/tables.md", "A remark of mine.\n");
    append(&sandbox, "paper/summary.csv", "total,5\n");
    let later = SystemTime::now() + Duration::from_secs(3600);
    let file = std::fs::File::options().write(true).open(sandbox.path("paper/instances.csv"));
    file.unwrap().set_modified(later).unwrap();
    let own =
        "growth-7.svg cactus.svg par2.png cdf.svg tables.tex tables.md summary.csv instances.csv";
    let sums = || sandbox.shell(&format!("cd paper; cksum {own}")).exits(0).out;
    let before = sums();
    sandbox.run(NARROW).exits(0);
    assert_eq!(sums(), before);
    assert!(!sandbox.path("paper/growth-1.svg").exists());
}
