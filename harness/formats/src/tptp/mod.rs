//! TPTP's untyped first-order languages, `fof` and `cnf`, and SZS statuses.

mod lexer;
mod read;
mod szs;
mod write;

pub(crate) use read::read;
pub use szs::{derivation_lines, szs_status, write_szs};
pub use write::write;
