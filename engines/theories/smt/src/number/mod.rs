//! Exact numbers that live in machine words until they overflow.

mod int;
mod ratio;

pub(crate) use int::{Divisor, Int};
pub(crate) use ratio::Ratio;
