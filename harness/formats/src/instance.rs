//! A problem as read from a file.

use satderby_core::{Answer, Problem};
use xxhash_rust::xxh3::Xxh3;

use crate::compression::{Stream, decompress, peek};
use crate::{Diagnostic, archive, dimacs, text};

/// A problem, with what its file said besides.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Instance {
    /// What engines get to see.
    pub problem: Problem,
    /// The answer that the file itself states, in formats that have one.
    pub stated: Option<Answer>,
    /// Flaws that did not stop the reading.
    pub warnings: Vec<Diagnostic>,
}

impl Instance {
    /// Reads `stream`, whatever its compression and encoding. `name` is for messages.
    ///
    /// With `strict`, the first warning is an error.
    pub fn read(name: &str, stream: Stream<'_>, strict: bool) -> Result<Self, Diagnostic> {
        let failed = |error| Diagnostic::io(name, &error);
        let (head, stream) =
            decompress(stream).and_then(|s| peek(s, archive::HEAD_LEN)).map_err(failed)?;
        if archive::Kind::of(&head).is_some() {
            return Err(Diagnostic::new(
                name,
                "this is an archive; give it to `satderby bench`, or unpack it",
            ));
        }
        let (cnf, warnings) = dimacs::read(name, text::decode(stream).map_err(failed)?)?;
        match warnings.first() {
            Some(warning) if strict => Err(warning.clone()),
            _ => Ok(Self { problem: cnf.into(), stated: None, warnings }),
        }
    }

    /// The number of variables and of clauses; for a formula, of atoms and of subformulas.
    pub fn size(&self) -> (usize, usize) {
        match &self.problem {
            Problem::Cnf(cnf) => (cnf.variables(), cnf.len()),
            Problem::Formula(formula) => (formula.variables(), formula.nodes().len()),
            _ => (0, 0),
        }
    }

    /// A fingerprint of the content that ignores comments, layout, encoding and compression.
    ///
    /// For a CNF: XXH3-128 of the number of variables and then each clause with its closing zero,
    /// as little-endian 32-bit integers. Stored results depend on this staying as it is.
    pub fn hash(&self) -> String {
        let mut hasher = Xxh3::new();
        if let Problem::Cnf(cnf) = &self.problem {
            let mut bytes = (cnf.variables() as u32).to_le_bytes().to_vec();
            for clause in cnf.clauses() {
                bytes.extend(clause.iter().flat_map(|lit| lit.to_dimacs().to_le_bytes()));
                bytes.extend([0; 4]);
                if bytes.len() >= 1 << 12 {
                    hasher.update(&bytes);
                    bytes.clear();
                }
            }
            hasher.update(&bytes);
        }
        format!("x{:032x}", hasher.digest128())
    }
}
