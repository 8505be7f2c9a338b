use crate::common::Sandbox;

#[test]
#[ignore = "needs pdflatex"]
fn the_tables_compile_alone_and_in_a_paper_with_any_names() {
    let sandbox = Sandbox::new();
    let characters: Vec<char> =
        ('!'..'\u{500}').chain('\u{1e00}'..'\u{22ff}').chain(['漢', '🙂']).collect();
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(["instance", "family", "engine", "seed", "status", "wall_s"]).unwrap();
    // Enough families for more tables than LaTeX can keep waiting.
    for (index, character) in characters.iter().cycle().take(2600).enumerate() {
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

#[test]
#[ignore = "needs pdflatex, pgfplots and poppler"]
fn at_30_engines_tables_and_figures_fit_a_paper() {
    let sandbox = Sandbox::new();
    sandbox.wide_results("out").run("report out").exits(0);
    sandbox.run("plot out --width 120mm").exits(0).complains("too much for most pages");
    let mut body = "\\input{out/tables}\\clearpage".to_owned();
    for (kind, flags) in [
        ("cactus", "--font-size 6 --title '50% of a_b & #1 \\relax'"),
        ("cdf", "-e branch=chb --x-scale linear"),
        ("scatter", ""),
        ("par2", "-e restart=luby,minimize=on"),
        ("effects", ""),
    ] {
        sandbox
            .run(&format!(
                "plot out --kind {kind} {flags} --width 120mm -o {kind}.tex -o {kind}.pdf"
            ))
            .exits(0);
        body += &format!(
            "\\input{{{kind}}}\\clearpage\\noindent\\includegraphics{{{kind}.pdf}}\\clearpage"
        );
    }
    let paper = format!(
        "\\documentclass{{article}}\\usepackage{{pgfplots}}\\begin{{document}}{body}\\end{{document}}"
    );
    let pdflatex = "pdflatex -halt-on-error -interaction=nonstopmode";
    let log =
        sandbox.write("paper.tex", paper).shell(&format!("{pdflatex} paper.tex")).exits(0).out;
    assert!(!log.contains("Overfull") && !log.contains("too large"), "{log}");
    sandbox.shell(&format!("{pdflatex} -jobname alone cdf.tex")).exits(0).prints("Output written");

    sandbox.shell("pdftotext cactus.pdf -").exits(0).prints("50% of a_b & #1 \\relax");
    sandbox.shell("pdfinfo cactus.pdf").exits(0).prints(" 340.157 x");
    let fonts =
        sandbox.shell("pdffonts cactus.pdf").exits(0).prints("DejaVuSans").prints("yes yes yes");
    assert_eq!(fonts.err, "");
}

#[test]
#[ignore = "needs pdflatex, pgfplots and poppler"]
fn names_in_any_script_compile_and_stay_apart() {
    let sandbox = Sandbox::new();
    let rows = ["Решатель", "Қазан", "λύση", "Wałęsa", "高速", "低速", "שלום"]
        .map(|engine| format!("a,Київ,{engine},sat,1\nb,家族,{engine},sat,2\n"));
    sandbox
        .write("out/runs.csv", format!("instance,family,engine,status,wall_s\n{}", rows.concat()));
    sandbox.run("report out").exits(0);
    sandbox.run("plot out --kind par2 --title Ёж -o f.tex -o g.pdf").exits(0);
    sandbox.shell("pdftotext g.pdf -").exits(0).prints("Решатель").prints("λύση").prints("[2]");

    let pdflatex = "pdflatex -halt-on-error -interaction=nonstopmode";
    sandbox.shell(&format!("{pdflatex} f.tex")).exits(0);
    sandbox.write(
        "paper.tex",
        "\\documentclass{article}\\usepackage{pgfplots}\\begin{document}\\listoftables\
         \\input{f}\\input{out/tables}\\end{document}",
    );
    // The second run reads the list of tables.
    sandbox.shell(&format!("{pdflatex} paper.tex && {pdflatex} paper.tex")).exits(0);
    sandbox.shell("pdffonts paper.pdf").exits(0).prints("WNCYR10");
    let text = sandbox.shell("pdftotext paper.pdf -").exits(0).prints("9AD8").prints("4F4E").out;
    assert!(!text.contains("U+0420"), "{text}");
}
