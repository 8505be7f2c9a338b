//! The examples of the manual that need SATLIB, published tables, other solvers or LaTeX.

use crate::common::Sandbox;
use crate::data;
use crate::pages::Page;

#[test]
#[ignore = "needs SATDERBY_DATA, the peers and pdflatex"]
fn each_command_on_real_files_prints_what_the_manual_shows() {
    let [archives, tables, aslib] = ["archives", "../library/tables", "../library/aslib"].map(data);
    let mut commands = 0;
    for page in Page::all().iter().filter(|page| page.blocks().any(|block| block.is_real())) {
        // With its archives in the cache, `satlib:` downloads nothing.
        let sandbox = Sandbox::new();
        let prepare = format!(
            "mkdir cache; ln -s '{archives}' cache/satlib; cp '{tables}'/* .; ln -s '{aslib}'/SAT* ."
        );
        sandbox.shell(&prepare).exits(0);
        for block in page.blocks() {
            commands += block.check(&sandbox, &page.path);
        }
    }
    assert!(commands > 20, "only {commands} commands were found");
}
