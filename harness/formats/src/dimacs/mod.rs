//! DIMACS CNF.

mod read;
mod reconcile;

use std::io::{self, Write};

use satderby_core::{Cnf, Lit};

pub(crate) use read::read;

/// Writes `cnf` in the strictest form of the format, which every solver reads.
pub fn write(cnf: &Cnf, out: &mut dyn Write) -> io::Result<()> {
    let mut text = format!("p cnf {} {}\n", cnf.variables(), cnf.len()).into_bytes();
    for clause in cnf.clauses() {
        push_clause(&mut text, clause.iter().copied());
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

/// Appends a line of literals that ends in 0.
#[inline]
pub(crate) fn push_clause(text: &mut Vec<u8>, clause: impl Iterator<Item = Lit>) {
    for lit in clause {
        text.extend_from_slice(itoa::Buffer::new().format(lit.to_dimacs()).as_bytes());
        text.push(b' ');
    }
    text.extend_from_slice(b"0\n");
}
