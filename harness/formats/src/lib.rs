//! Reading and writing instances, models, proofs and tables, in the forms that people have them.

mod archive;
mod compression;
mod diagnostic;
pub mod dimacs;
mod discover;
mod expected;
#[doc(hidden)]
pub mod gbd;
mod instance;
mod language;
pub mod names;
mod occupant;
pub mod proof;
mod scanner;
pub mod smtlib;
pub mod solution;
mod source;
mod staging;
pub mod structure;
pub mod syntax;
pub mod table;
mod text;
pub mod tptp;
pub mod typeset;
pub mod units;

pub use archive::{MAX_ARCHIVE_BYTES, MAX_ARCHIVE_MEMBERS};
pub use compression::{Stream, compress_by_name, open};
pub use diagnostic::{Diagnostic, printable};
pub use discover::{discover, resolve};
pub use expected::{KnownAnswers, parse_answer};
pub use instance::Instance;
pub use language::{Language, to_text};
pub use occupant::Occupant;
pub use source::{Content, Source};
#[doc(hidden)]
pub use staging::Staging;
pub use text::read_text;
