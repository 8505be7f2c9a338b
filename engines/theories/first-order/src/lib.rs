//! First-order logic: normal forms, and four engines that check each other.
//!
//! Validity is only semi-decidable, so each engine may run for ever; none takes that for an answer.

mod clauses;
mod clausifier;
mod finite_model;
mod herbrand;
mod normal;
mod propositional;
mod question;
mod saturation;
mod start;
#[cfg(test)]
mod testing;

pub use clausifier::{Clausal, clausify};
pub use finite_model::FINITE_MODEL;
pub use herbrand::{HERBRAND, Instances, matrix_instances};
pub use normal::{MAX_NORMAL_SIZE, nnf, prenex, skolemize, substitute};
pub use question::answers;
pub use saturation::{COMPLETION, RESOLUTION};

use satderby_core::{Build, EngineInfo, Logic, OptionInfo};

const fn engine(
    name: &'static str,
    summary: &'static str,
    options: &'static [OptionInfo],
    build: Build,
) -> EngineInfo {
    EngineInfo::new(name, summary, options, build).taking(&[Logic::FirstOrder]).incomplete()
}
