//! Figures at the edges: spellings, gaps, seeds, unknowns, filters and labels.

use crate::common::Sandbox;

const HEADER: &str = "instance,family,engine,seed,status,wall_s,variables\n";

fn labels(sandbox: &Sandbox, chart: &str) -> Vec<String> {
    let svg = sandbox.read(chart);
    svg.split("</text>")
        .filter_map(|text| Some(text.rsplit_once('>')?.1.trim().to_owned()))
        .collect()
}

#[test]
fn a_lie_is_caught_under_any_spelling_of_the_instance() {
    let sandbox = Sandbox::new();
    sandbox
        .instances("set", 4..7)
        .script("liar", "exit 20")
        .shell("cp -r set copy && gzip copy/*")
        .exits(0);
    sandbox.run("bench set -e cdcl --no-report -o truth").exits(0);
    for (index, spelling) in ["./set", "copy"].iter().enumerate() {
        sandbox
            .run(&format!("bench {spelling} --solver liar=./liar --no-report -o lie{index}"))
            .exits(0);
        for command in ["report", "merge"] {
            let out = format!("{command}{index}");
            sandbox
                .run(&format!("{command} truth lie{index} -o {out}"))
                .exits(3)
                .prints("6 runs on 3 instances");
            assert_eq!(
                sandbox.cells(&format!("{out}/summary.csv"), "engine instances wrong"),
                ["cdcl 3 0", "liar 3 3"]
            );
        }
        sandbox
            .run(&format!("compare truth lie{index}"))
            .exits(3)
            .prints("the old cdcl has a checked model");
    }
    sandbox.run("bench --resume -o merge1 --no-report").exits(3);
}

#[test]
fn a_file_named_twice_is_run_once_and_a_copy_counts_once() {
    let sandbox = Sandbox::new();
    sandbox.instances("set", 4..6).shell("ln -s set link && ln -s set/i4.cnf alias.cnf").exits(0);
    sandbox.run("bench set ./set link set/../set/i5.cnf alias.cnf -e cdcl -o once").exits(0);
    assert_eq!(sandbox.cells("once/runs.csv", "instance"), ["set/i4.cnf", "set/i5.cnf"]);
    sandbox.shell("gzip <set/i4.cnf >set/copy.cnf.gz").exits(0);
    sandbox
        .run("bench set -e cdcl -o copies")
        .exits(0)
        .prints("Ranking: 2 instances")
        .prints("count once");
}

#[test]
fn two_folders_of_one_name_stay_two_families() {
    let sandbox = Sandbox::new();
    sandbox.instances("a/easy", 4..6).instances("b/easy", 6..9);
    sandbox.run("bench a b -e cdcl -o both").exits(0);
    for side in ["a", "b"] {
        sandbox
            .run(&format!("bench {side}/easy -e cdcl --no-report -o from-above-{side}"))
            .exits(0);
        sandbox
            .shell(&format!(
                "cd {side} && $SATDERBY bench easy -e cdcl --no-report -o ../from-inside-{side}"
            ))
            .exits(0);
    }
    sandbox.run("report from-above-a from-above-b -o above").exits(0);
    sandbox.run("merge from-inside-a from-inside-b -o inside").exits(0);
    for folder in ["both", "above", "inside"] {
        assert_eq!(
            sandbox.cells(&format!("{folder}/summary.csv"), "family instances"),
            ["a/easy 2", "b/easy 3"]
        );
    }
    sandbox.run("bench --resume -o inside --no-report").exits(0).prints("5 runs");
}

#[test]
fn a_run_that_was_never_made_is_named_and_costs_nothing() {
    let sandbox = Sandbox::new();
    sandbox.instances("one", 4..7).instances("two", 7..9);
    sandbox.run("bench one two -e cdcl --no-report -o a").exits(0);
    sandbox.run("bench one -e dpll --no-report -o b").exits(0);
    let note = "Ranked on the 3 of 5 instances that all engines have (missing: dpll: 2)";
    sandbox.run("report a b -o both").exits(0).prints(note);
    assert!(
        ["report.html", "tables.md", "tables.tex"]
            .iter()
            .all(|file| sandbox.read(&format!("both/{file}")).contains(note))
    );
    assert!(sandbox.read("both/cactus.svg").contains("Only the 3 of 5 instances"));
    let summary = sandbox.cells("both/summary.csv", "engine family solved missing");
    assert_eq!(summary, ["cdcl one 3 0", "cdcl two 0 0", "dpll one 3 0", "dpll two 0 2"]);
    assert_eq!(sandbox.cells("both/summary.csv", "par2")[3], "");
    sandbox.run("merge a b -o merged").exits(1).complains("missing: dpll on two/i7.cnf");

    sandbox
        .keep_rows("a/runs.csv", 2)
        .run("report a")
        .exits(0)
        .prints("3 planned runs missing (cdcl: 3)");
    assert!(sandbox.read("a/report.html").contains("3 planned runs missing"));
    sandbox.run("bench two -e horn --no-report -o c").exits(0);
    sandbox.run("report b c -o both").exits(0).prints("Nothing is ranked");
    assert!(!sandbox.path("both/cactus.svg").exists());
}

#[test]
fn an_instance_is_solved_only_if_every_seed_solves_it() {
    let sandbox = Sandbox::new();
    let rows =
        "a,f,lucky,0,sat,1\na,f,lucky,1,timeout,10\na,f,steady,0,sat,2\na,f,steady,1,sat,4\n";
    let rule = "It solves the instance only if every seed does";
    sandbox.write("r/runs.csv", format!("{HEADER}{rows}")).run("report r").exits(0).prints(rule);
    assert_eq!(
        sandbox.cells("r/summary.csv", "engine solved partly par2 wins"),
        ["lucky 0 1 10.500000 0", "steady 1 0 3.000000 1"]
    );
    assert!(sandbox.read("r/report.html").contains(rule));
    sandbox
        .run("compare r -e steady -e lucky")
        .exits(3)
        .prints("2 of 2 runs solved -> 1 of 2 runs solved");
}

#[test]
fn what_was_not_measured_wins_nothing() {
    let sandbox = Sandbox::new();
    let rows = "a,f,x,0,sat,\nb,f,x,0,sat,3\na,f,y,0,sat,2\nb,f,y,0,sat,2\n";
    sandbox
        .write("r/runs.csv", format!("{HEADER}{rows}"))
        .run("report r")
        .exits(0)
        .prints("for lack of their wall time: 1 run (x: 1)");
    assert_eq!(
        sandbox.cells("r/summary.csv", "engine par2 wins"),
        ["x 3.000000 0", "y 2.000000 1"]
    );
    assert_eq!(sandbox.cells("r/instances.csv", "first_engine clauses"), ["y ", "y "]);
    sandbox.run("report r --metric cpu").exits(1).complains("no run has a count of CPU time");

    sandbox.instances("set", 4..6).script("liar", "exit 20");
    sandbox.run("bench set --solver liar=./liar -e liar -e dpll --no-report -o out").exits(3);
    assert_eq!(
        sandbox.cells("out/runs.csv", "ticks unmeasured")[0],
        "0 ticks decisions propagations conflicts proof_lemmas"
    );
    sandbox
        .run("report out --metric ticks")
        .exits(3)
        .complains("left out, as they count no ticks: liar");
}

#[test]
fn unlike_limits_are_held_to_the_lowest() {
    let sandbox = Sandbox::new();
    for (folder, limit, row) in [("brief", 1, "a,f,x,0,timeout,1"), ("long", 10, "a,f,y,0,sat,5")] {
        let manifest =
            format!("{{\"format_version\": 1, \"experiment\": {{\"timeout_s\": {limit}}}}}");
        sandbox
            .write(&format!("{folder}/manifest.json"), manifest)
            .write(&format!("{folder}/runs.csv"), format!("{HEADER}{row}\n"));
    }
    sandbox.run("report brief long -o both").exits(0).prints("held to the lowest: 1.00 s");
    assert_eq!(sandbox.cells("both/summary.csv", "solved par2"), ["0 2.000000"; 2]);
}

#[test]
fn engines_take_turns_at_going_first_and_times_have_nanoseconds() {
    let sandbox = Sandbox::new();
    sandbox
        .instances("set", 4..10)
        .script("s", "[ \"$1\" = --version ] || echo \"$1\" >>order; exit 10");
    let solvers = "--solver 'a=./s a' --solver 'b=./s b' --solver 'c=./s c'";
    sandbox.run(&format!("bench set {solvers} -j 1 --no-report -o out")).exits(0);
    let order = sandbox.read("order");
    let mut firsts: Vec<&str> = order.lines().step_by(3).collect();
    firsts.sort_unstable();
    assert_eq!(firsts, ["a", "a", "b", "b", "c", "c"]);
    assert!(
        sandbox.cells("out/runs.csv", "wall_s").iter().any(|time| time
            .split_once('.')
            .unwrap()
            .1
            .len()
            == 9)
    );
}

#[test]
fn long_specs_get_labels_that_tell_them_apart() {
    let sandbox = Sandbox::new();
    let grid = "cdcl:branch=vmtf,restart=luby/glucose,reduce=activity,minimize=off,inprocess=off,mode=focused";
    sandbox.instances("set", 4..6).run(&format!("bench set -e {grid} -o out")).exits(0);
    for chart in ["cactus", "cdf", "scatter", "par2", "heatmap"] {
        let labels = labels(&sandbox, &format!("out/{chart}.svg"));
        for start in
            ["cdcl:…,restart=luby", "cdcl:…,restart=glucose", "cdcl:… stands for branch=vmtf"]
        {
            assert_eq!(
                labels.iter().filter(|label| label.starts_with(start)).count(),
                1,
                "{chart}: {labels:?}"
            );
        }
    }
}

#[test]
fn growth_joins_only_families_that_are_named_after_their_size() {
    let sandbox = Sandbox::new();
    let table = |families: [&str; 3]| {
        let rows = families
            .iter()
            .zip([20, 50, 75])
            .map(|(family, size)| format!("{family}/a,{family},x,0,sat,1,{size}\n"));
        HEADER.to_owned() + &rows.collect::<String>()
    };
    sandbox
        .write("r/runs.csv", table(["uf20-91", "uf50-218", "uf75-325"]))
        .run("report r")
        .exits(0);
    assert!(sandbox.read("r/growth-1.svg").contains("Growth on uf20-91 to uf75-325"));
    for unrelated in [["hole", "bmc", "aim"], ["set2", "set3", "set4"]] {
        sandbox.write("r/runs.csv", table(unrelated)).run("report r").exits(0);
        assert!(!sandbox.path("r/growth-1.svg").exists());
    }
}

#[test]
fn a_filtered_report_says_so_and_leaves_no_stale_chart() {
    let sandbox = Sandbox::new();
    sandbox.instances("sizes", 4..8).instances("single", 9..10).write("out/notes.svg", "mine");
    sandbox.run("bench sizes single -e cdcl -e dpll --no-report -o runs").exits(0);
    sandbox.run("report runs -o out").exits(0);
    assert!(sandbox.path("out/growth-1.png").exists());
    let note = "Filtered to the engine dpll and the family single.";
    sandbox.run("report runs -o out -e dpll --family single").exits(0).prints(note);
    assert!(
        ["report.html", "tables.md", "par2.svg"]
            .iter()
            .all(|file| sandbox.read(&format!("out/{file}")).contains(note))
    );
    assert!(
        !sandbox.list("out").iter().any(|name| name.starts_with("growth"))
            && sandbox.read("out/notes.svg") == "mine"
    );
}

#[test]
fn a_declined_instance_costs_as_much_as_a_timeout_and_does_not_look_like_one() {
    let sandbox = Sandbox::new();
    let rows = "a,f,slow,0,timeout,5\nb,f,slow,0,timeout,5\nc,g,slow,0,sat,1\n\
                a,f,picky,0,declined,0\nb,f,picky,0,sat,2\nc,g,picky,0,declined,0\n";
    let ran = sandbox.write("r/runs.csv", format!("{HEADER}{rows}")).run("report r").exits(0);
    let line = |start: &str| {
        let line = ran.out.lines().find(|line| line.starts_with(start)).unwrap();
        line.split_whitespace().skip(4).take(2).collect::<Vec<_>>()
    };
    assert_eq!(
        [line("engine"), line("slow"), line("picky")],
        [["declined", "PAR-2"], ["0", "21.0"], ["2", "22.0"]]
    );
    assert!(sandbox.read("r/report.html").contains("12.0 s (1, 1 declined)"));
    assert_eq!(labels(&sandbox, "r/heatmap.svg").iter().filter(|text| *text == "–").count(), 1);
    let greys = |chart: &str| sandbox.read(chart).matches("#D0D0D0").count();
    assert_eq!([greys("r/heatmap.svg"), greys("r/par2.svg")], [2, 2]);

    sandbox.run("report r -e slow").exits(0);
    assert!(!sandbox.read("r/report.html").contains("declined") && greys("r/par2.svg") == 0);
}
