use satderby_instances::SatlibSet;

use crate::common::Sandbox;
use crate::{data, suite};

#[test]
#[ignore = "needs SATDERBY_DATA"]
fn each_dimacs_case_behaves_as_its_table_says() {
    let (sandbox, cases) = (Sandbox::new(), data("../dimacs-cases"));
    let rows = sandbox.rows(&format!("{cases}/expected.csv"));
    assert!(rows.len() > 20);
    for row in rows {
        let (solve, has_message) =
            (format!("solve '{cases}/{}'", row["file"]), row["message"] == "yes");
        let code = [("sat", 10), ("unsat", 20), ("error", 1)]
            .iter()
            .find(|(word, _)| *word == row["answer"])
            .unwrap()
            .1;
        assert_eq!(!sandbox.run(&solve).exits(code).err.is_empty(), has_message, "{solve}");
        sandbox.run(&format!("{solve} --strict")).exits(if has_message { 1 } else { code });
    }
}

#[test]
#[ignore = "needs SATDERBY_DATA"]
fn whole_satlib_archives_get_their_answers() {
    let sandbox = Sandbox::new();
    for (set, answers) in [
        ("uf20-91", "1000 satisfiable, 0 unsatisfiable"),
        ("uuf50-218", "0 satisfiable, 1000 unsatisfiable"),
    ] {
        let archive = data(&format!("archives/{set}.tar.gz"));
        sandbox
            .run(&format!("bench '{archive}' -e cdcl -e dpll -e lookahead --verify -o {set}"))
            .exits(0)
            .prints(answers);
        assert_eq!(sandbox.cells(&format!("{set}/runs.csv"), "verdict"), ["certified"; 3000]);
    }
}

#[test]
#[ignore = "needs SATDERBY_DATA"]
fn no_answer_on_the_suites_contradicts_the_known_one() {
    let sandbox = Sandbox::new();
    let (mut list, mut expected) = (String::new(), "instance,expected\n".to_owned());
    for (file, answer) in [suite("satlib", "satlib"), suite("industrial", ".")].concat() {
        list += &format!("{file}\n");
        expected += &format!("{file},{answer}\n");
    }
    sandbox
        .write("list", list)
        .write("expected.csv", expected)
        .run("bench @list --expected expected.csv -e cdcl -e portfolio --ticks 20M --verify --no-report -o out")
        .exits(0);
    let rows = sandbox.rows("out/runs.csv");
    assert!(
        rows.iter().all(|row| !row["expected"].is_empty())
            && rows.iter().filter(|row| row["verdict"] == "certified").count() > 170
    );
}

#[test]
#[ignore = "needs SATDERBY_DATA"]
fn the_catalogue_has_every_archive_and_the_right_answers() {
    let sandbox = Sandbox::new();
    let mut listed: Vec<String> =
        sandbox.read(&data("satlib-archives.txt")).lines().skip(1).map(str::to_owned).collect();
    let mut paths: Vec<String> = SatlibSet::all().iter().map(SatlibSet::path).collect();
    listed.sort();
    paths.sort();
    assert_eq!(paths, listed);
    let rows = sandbox.rows(&data("expected.csv"));
    for (folder, set) in [
        ("aim", "aim"),
        ("jnh", "jnh"),
        ("qg", "QG"),
        ("ssa", "ssa"),
        ("beijing", "Bejing"),
        ("bf", "bf"),
        ("bmc", "bmc"),
        ("pret", "pret"),
    ] {
        let members: Vec<_> = rows
            .iter()
            .filter(|row| row["instance"].starts_with(&format!("satlib/{folder}/")))
            .collect();
        let answer = |name: &str| SatlibSet::find(set).unwrap().answer_of(name).unwrap().word();
        assert!(
            !members.is_empty()
                && members.iter().all(|row| answer(&row["instance"]) == row["expected"]),
            "{set}"
        );
    }
}
