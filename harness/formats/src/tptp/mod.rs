//! TPTP's untyped first-order languages, `fof` and `cnf`, SZS statuses, and TSTP's solutions.

mod copy;
mod formula;
mod includes;
mod lexer;
mod numeral;
mod read;
mod szs;
mod tstp;
mod write;

pub(crate) use copy::{copy, tokens};
pub(crate) use read::{Stop, read, stated};
pub use szs::{
    Refusal, derivation_lines, derivation_text, szs_status, write_answers, write_evidence,
    write_status, write_szs,
};
pub use tstp::write_tstp;
pub use write::write;
