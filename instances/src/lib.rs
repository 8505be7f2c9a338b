//! Instances of our own: generators, the starter set made with them, scrambling, and the catalogue
//! of SATLIB.

pub mod cases;
mod crafted;
mod encodings;
mod families;
mod generator;
mod lessons;
mod miter;
mod numbers;
mod satlib;
mod scramble;
mod starter;

pub use generator::{GENERATORS, Generator, MAX_GENERATED_LITERALS, Recipe};
pub use lessons::{Contest, LESSONS, starter_engines};
pub use satlib::{SATLIB_SITE, SatlibSet};
pub use scramble::scramble;
pub use starter::{Starter, starter_set};
