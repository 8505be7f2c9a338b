//! DIMACS CNF, with XORs, projections and iCNF.

mod comments;
mod extensions;
mod read;
mod reconcile;

use std::io::{self, Write};

use satderby_core::{Cnf, DratForm};

pub use extensions::Extensions;
pub(crate) use read::read;

/// Writes `cnf` in the strictest form of the format, which every solver reads.
pub fn write(cnf: &Cnf, out: &mut dyn Write) -> io::Result<()> {
    let mut text = format!("p cnf {} {}\n", cnf.variables(), cnf.len()).into_bytes();
    for clause in cnf.clauses() {
        DratForm::Text.encode(false, clause.iter().copied(), &mut text);
        if text.len() >= 1 << 16 {
            out.write_all(&text)?;
            text.clear();
        }
    }
    out.write_all(&text)
}

/// The text that [`write()`] gives.
pub fn to_bytes(cnf: &Cnf) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(cnf, &mut bytes).expect("writing to memory succeeds");
    bytes
}
