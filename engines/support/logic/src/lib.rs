//! Normal forms and clause encodings of propositional formulas. None recurses on a formula's depth.

mod distribute;
mod minimal;
mod simplify;
mod tseitin;

pub use distribute::{MAX_GROUPS, distribute};
pub use minimal::{MAX_CANONICAL_ATOMS, MAX_MINIMAL_ATOMS, canonical, minimal};
pub use simplify::{nnf, simplify};
pub use tseitin::{Encoding, three_cnf, tseitin, variable_names};

/// The two normal forms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A conjunction of clauses.
    Cnf,
    /// A disjunction of terms.
    Dnf,
}

/// The clauses or terms of a normal form.
pub type NormalForm = Vec<Vec<satderby_core::Lit>>;

/// The earlier name of [`NormalForm`].
#[deprecated(note = "use `NormalForm`")]
pub type Groups = NormalForm;

/// A form would be past this limit on its size.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}; `--to tseitin` is linear in size and keeps satisfiability")]
pub struct TooLarge(String);
