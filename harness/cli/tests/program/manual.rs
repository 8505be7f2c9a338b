//! The `console` blocks of the manual show what the program prints.

use crate::common::{Sandbox, repository};

/// Comments of `solve` hold times, so the manual leaves them out.
fn is_shown(line: &&str) -> bool {
    !["c satderby", "c winner", "% satderby", "% winner"]
        .iter()
        .any(|start| line.starts_with(start))
}

#[test]
fn each_shown_command_prints_what_is_shown() {
    for page in ["tutorial", "study", "tables", "compare", "smt", "first-order"] {
        let (sandbox, text) = (
            Sandbox::new(),
            std::fs::read_to_string(repository(&format!("docs/{page}.md"))).unwrap(),
        );
        let blocks = text.split("```console").skip(1).map(|rest| rest.split("```").next().unwrap());
        let examples: Vec<&str> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
        assert!(!examples.is_empty(), "{page}");
        for example in examples {
            let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
            let ran =
                sandbox.shell(&format!("satderby() {{ \"$SATDERBY\" \"$@\"; }}; {command} 2>&1"));
            assert_eq!(
                ran.out.lines().filter(is_shown).collect::<Vec<_>>().join("\n").trim_end(),
                shown.trim_end(),
                "{command}"
            );
        }
    }
}
