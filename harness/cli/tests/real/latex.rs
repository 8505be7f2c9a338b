use crate::common::Sandbox;

#[test]
#[ignore = "needs pdflatex"]
fn the_tables_compile_alone_and_in_a_paper_with_any_names() {
    let sandbox = Sandbox::new();
    let characters: Vec<char> =
        ('!'..'\u{500}').chain('\u{2010}'..'\u{22ff}').chain(['漢', '🙂']).collect();
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(["instance", "family", "engine", "seed", "status", "wall_s"]).unwrap();
    // Enough families for more tables than LaTeX can keep waiting.
    for (index, character) in characters.iter().cycle().take(2500).enumerate() {
        for (engine, seed) in [("λ=0.5_&", "0"), ("λ=0.5_&", "1"), ("[Σ]*", "0")] {
            table
                .write_record([
                    &format!("i{index}"),
                    &format!("{character}{index}"),
                    engine,
                    seed,
                    "sat",
                    "1",
                ])
                .unwrap();
        }
    }
    sandbox.write("out/runs.csv", table.into_inner().unwrap()).run("report out").exits(0);
    sandbox.write("paper.tex", "\\documentclass{article}\\begin{document}\\input{out/tables}\\typeout{goes on}\\end{document}");
    let pdflatex = "pdflatex -halt-on-error -interaction=nonstopmode";
    sandbox
        .shell(&format!("{pdflatex} out/tables.tex"))
        .exits(0)
        .prints("Output written on tables.pdf");
    sandbox.shell(&format!("{pdflatex} paper.tex")).exits(0).prints("goes on");
}
