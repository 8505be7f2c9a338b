//! Small random instances of each logic, for fuzzing.

mod clauses;
mod crafted;
mod dialogue;
mod first_order;
mod scripts;
mod smt;

use satderby_core::Cnf;

pub use clauses::draw_clauses;
pub use dialogue::draw_dialogue;
pub use first_order::draw_first_order;
pub use scripts::{Script, draw_formula};
pub use smt::draw_smt;

/// An instance in a form that can be shrunk.
#[derive(Clone, Debug)]
pub enum Case {
    /// Clauses.
    Clauses(Cnf),
    /// Anything else, as text.
    Script(Script),
}
