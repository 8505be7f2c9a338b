//! Names in any script, in figures, tables and explanations.

use crate::common::{Ran, Sandbox};

fn results(engines: [&str; 2]) -> Sandbox {
    let sandbox = Sandbox::new();
    let rows = engines.map(|engine| format!("a,{engine},sat,1\nb,{engine},sat,2\n")).concat();
    sandbox.write("out/runs.csv", format!("instance,engine,status,wall_s\n{rows}"));
    sandbox
}

/// All but that of the missing manifest.
fn warnings(ran: Ran) -> usize {
    ran.exits(0).err.lines().filter(|line| !line.contains("no manifest")).count()
}

#[test]
fn names_that_can_be_set_draw_no_warning() {
    let sandbox = results(["Решатель", "λύση-Wałęsa"]);
    for line in ["plot out -o f.pdf -o f.png -o f.tex -o f.svg", "report out"] {
        assert_eq!(warnings(sandbox.run(line)), 0, "{line}");
    }
    for file in ["f.tex", "out/tables.tex"] {
        let latex = sandbox.read(file);
        assert!(latex.contains("{Решатель}") && !latex.contains("U+"), "{latex}");
    }
}

#[test]
fn names_that_cannot_be_set_are_named_with_a_remedy() {
    let sandbox = results(["高速", "低速"]);
    for file in ["f.pdf", "f.png"] {
        sandbox
            .run(&format!("plot out --title שלום -o {file}"))
            .exits(0)
            .complains(&format!("warning: {file}: "))
            .complains("[1] for `שלום`, [2] for `低速`, [3] for `高速`; use .svg");
    }
    sandbox.run("plot out -o f.tex").exits(0).complains("`高速`").complains("LuaLaTeX");
    assert_eq!(warnings(sandbox.run("plot out -o f.svg")), 0);
    assert!(sandbox.read("f.svg").contains("高速"));

    let ran = sandbox.run("report out").exits(0).complains("PNG charts").complains("tables.tex");
    assert_eq!(warnings(ran), 2);
    assert!(sandbox.read("out/cactus.svg").contains("高速"));
}

#[test]
fn an_explanation_in_latex_names_what_it_cannot_set() {
    let sandbox = Sandbox::new();
    sandbox.write("f.smt2", "(declare-sort U 0)(declare-const |雨| U)(declare-const b U)(assert (= |雨| b))(assert (not (= b |雨|)))(check-sat)");
    sandbox.run("explain f.smt2 --format latex").exits(0).prints("{雨}").complains("`雨`");
    assert_eq!(warnings(sandbox.run("explain f.smt2")), 0);
}
