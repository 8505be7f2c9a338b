//! Finds out which requirements clash, as a minimal unsatisfiable core.
//!
//! `cargo run --example minimal_core`

use satderby::{Answer, Solver};

const EDITOR: i32 = 1;
const VIEWER: i32 = 2;
const OLD_FONTS: i32 = 3;
const NEW_FONTS: i32 = 4;
const SPELLER: i32 = 5;

const REQUIREMENTS: [(&str, &[i32]); 7] = [
    ("the editor is installed", &[EDITOR]),
    ("the editor needs the speller", &[-EDITOR, SPELLER]),
    ("the editor needs the new fonts", &[-EDITOR, NEW_FONTS]),
    ("some fonts are installed", &[OLD_FONTS, NEW_FONTS]),
    ("the viewer is installed", &[VIEWER]),
    ("the viewer needs the old fonts", &[-VIEWER, OLD_FONTS]),
    ("old and new fonts exclude each other", &[-OLD_FONTS, -NEW_FONTS]),
];

/// Each requirement holds only while its selector, a further variable, is assumed.
const FIRST_SELECTOR: i32 = 6;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut solver = Solver::new();
    let mut candidates = Vec::new();
    for (selector, (_, clause)) in (FIRST_SELECTOR..).zip(REQUIREMENTS) {
        solver.add_clause(clause.iter().chain([&-selector]))?;
        candidates.push(selector);
    }

    // The needed ones and the candidates together always clash.
    let mut needed = Vec::new();
    while let Some(selector) = candidates.pop() {
        solver.assume(needed.iter().chain(&candidates))?;
        match solver.solve()? {
            Answer::Sat => needed.push(selector),
            Answer::Unsat => candidates.retain(|other| solver.failed().contains(other)),
        }
    }

    println!("These cannot all hold, but without any one of them the others can:");
    for selector in needed.iter().rev() {
        println!("- {}", REQUIREMENTS[(selector - FIRST_SELECTOR) as usize].0);
    }
    assert_eq!(needed.len(), 5);
    Ok(())
}
