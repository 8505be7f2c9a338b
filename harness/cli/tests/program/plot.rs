//! `satderby plot`, and the report at 30 engines by 25 families.

use crate::common::Sandbox;

#[test]
fn a_figure_has_its_width_its_texts_and_its_data_in_each_format() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "out/runs.csv",
        "instance,engine,status,wall_s\na,<e>,sat,0.5\nb,<e>,sat,4\na,f,sat,2\nb,f,sat,3\n",
    );
    let flags = "--width 3in --height 144.54pt --title 'a & b' --y-label cost --y-scale linear";
    sandbox.run(&format!("plot out {flags} -o f.svg -o f.png -o f.tex -o f.pdf")).exits(0);
    let svg = sandbox.read("f.svg");
    assert!(svg.starts_with("<svg width=\"216.00pt\" height=\"144.00pt\""), "{svg}");
    assert!(["a &amp; b", "&lt;e&gt;", "cost"].iter().all(|text| svg.contains(text)));
    let tex = sandbox.read("f.tex");
    assert!(
        ["ymode=normal", "a \\& b", "1.00000e0 5.00000e-1\n2.00000e0 4.00000e0\n"]
            .iter()
            .all(|text| tex.contains(text)),
        "{tex}"
    );
    for (file, start) in [("f.png", &b"\x89PNG"[..]), ("f.pdf", b"%PDF-1.5")] {
        assert!(std::fs::read(sandbox.path(file)).unwrap().starts_with(start));
    }

    sandbox
        .run("plot out --kind scatter -e f -e '<e>' --x-range 1..2.5 --no-footnotes -o s.tex")
        .exits(0)
        .prints("Outside the axes: 1 of 2");
    assert!(sandbox.read("s.tex").contains("x y\n2.00000e0 5.00000e-1\n};"));
}

#[test]
fn what_cannot_be_drawn_is_refused_with_a_remedy() {
    let sandbox = Sandbox::new();
    sandbox.write("out/runs.csv", "instance,engine,status,wall_s\na,e,sat,1\n");
    for (flags, code, complaint) in [
        ("-o f.gif", 2, "use .pdf"),
        ("--width 85", 2, "in mm"),
        ("--x-range 2..1", 2, "0.01..100"),
        ("--y-range 0..1", 1, "start above 0"),
        ("--width 20mm", 1, "raise --width"),
        ("--kind effects", 1, "run a grid"),
        ("--kind seeds", 1, "--repeat"),
        ("--kind par2 --y-scale log", 1, "no scale"),
    ] {
        sandbox.run(&format!("plot out {flags}")).exits(code).complains(complaint);
    }
    assert_eq!(sandbox.list("."), ["out"]);
}

#[test]
fn thirty_engines_fit_the_terminal_and_no_chart_drops_a_family() {
    let sandbox = Sandbox::new();
    let ran = sandbox.wide_results("out").run("report out").exits(0);
    let table = ran.out.split("\n\n").nth(1).unwrap();
    assert!(
        table.lines().count() > 30 && table.lines().all(|line| line.chars().count() <= 80),
        "{table}"
    );
    for chart in ["par2", "heatmap"] {
        let svg = sandbox.read(&format!("out/{chart}.svg"));
        assert!((0..25).all(|family| svg.contains(&format!("family-{family}\n"))), "{chart}");
    }
    assert!(sandbox.read("out/family-effects.svg").contains("150 of 182 rows"));
    assert_eq!(
        (sandbox.rows("out/pairs.csv").len(), sandbox.rows("out/effects.csv").len()),
        (435, 7 * 26)
    );
    sandbox.run("report out -e restart=luby,branch=chb/vmtf").exits(0).prints("400 runs on");
}

#[test]
fn only_the_chart_of_seeds_does_not_speak_of_means() {
    let sandbox = Sandbox::new();
    sandbox.run("bench generate:random:vars=20 -e cdcl -e dpll --repeat 3 -o out").exits(0);
    for (kind, shows_means) in [("cactus", true), ("seeds", false)] {
        sandbox.run(&format!("plot out --kind {kind} -o {kind}.svg")).exits(0);
        for file in [format!("{kind}.svg"), format!("out/{kind}.svg")] {
            assert_eq!(sandbox.read(&file).contains("Means over seeds"), shows_means, "{file}");
        }
    }
}

#[test]
fn a_sweep_with_both_answers_gets_the_satisfiable_share_and_the_undecided_widen_it() {
    let sandbox = Sandbox::new();
    let table = |statuses: [&str; 4]| {
        let row = |(number, status)| format!("i{number},f,e,{status},1,ratio={}\n", 3 + number / 2);
        let rows: String = (0..).zip(statuses).map(row).collect();
        format!("instance,family,engine,status,wall_s,parameter\n{rows}")
    };
    sandbox.write("out/runs.csv", table(["sat", "sat", "unsat", "timeout"]));
    sandbox.run("report out").exits(0);
    for file in ["satisfiable.svg", "report.html"] {
        assert!(sandbox.read(&format!("out/{file}")).contains("Undecided: 1 of 4"), "{file}");
    }
    sandbox.run("plot out --kind satisfiable -o f.tex -o f.pdf").exits(0);
    for share in ["0.00000e0", "5.00000e1"] {
        assert!(sandbox.read("f.tex").contains(&format!("3.00000e0 1.00000e2\n4.00000e0 {share}")));
    }

    sandbox.write("out/runs.csv", table(["sat", "sat", "sat", "timeout"]));
    sandbox.run("report out").exits(0);
    assert!(!sandbox.path("out/satisfiable.png").exists());
    sandbox.run("plot out --kind satisfiable").exits(1).complains("no sweep has both answers");
}
