//! Solves a sudoku, and shows that the solution is the only one.
//!
//! `cargo run --example sudoku`

use satderby::{Answer, Solver};

const PUZZLE: [&str; 9] = [
    "...9..154",
    "....1.2..",
    ".....7.9.",
    ".....3...",
    "......61.",
    "978.....3",
    "...4...7.",
    "....3...1",
    "83.69....",
];

/// The variable that says that a cell, counted row by row, has a digit.
fn has(cell: i32, digit: i32) -> i32 {
    9 * cell + digit
}

fn see_each_other(a: i32, b: i32) -> bool {
    let block = |cell: i32| (cell / 27, cell % 9 / 3);
    a / 9 == b / 9 || a % 9 == b % 9 || block(a) == block(b)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut solver = Solver::new();
    for (cell, clue) in (0..).zip(PUZZLE.concat().chars()) {
        match clue.to_digit(10) {
            Some(digit) => solver.add_clause([has(cell, digit as i32)])?,
            None => solver.add_clause((1..=9).map(|digit| has(cell, digit)))?,
        }
        for other in (0..cell).filter(|&other| see_each_other(cell, other)) {
            for digit in 1..=9 {
                solver.add_clause([-has(cell, digit), -has(other, digit)])?;
            }
        }
    }
    assert_eq!(solver.solve()?, Answer::Sat);
    let digit_of = |cell| (1..=9).find(|&digit| solver.value(has(cell, digit)) == Some(true));
    let digits: Vec<i32> = (0..81).filter_map(digit_of).collect();
    for row in digits.chunks(9) {
        println!("{row:?}");
    }

    solver.add_clause((0..).zip(digits).map(|(cell, digit)| -has(cell, digit)))?;
    assert_eq!(solver.solve()?, Answer::Unsat);
    println!("There is no other solution.");
    Ok(())
}
