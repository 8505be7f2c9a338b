//! Two engines that derive clauses by resolution: Davis–Putnam elimination and saturation.
//!
//! Both can need exponential space, so they count their bytes and give up at their memory budget.

mod clause_set;
mod davis_putnam;
mod saturation;

pub use davis_putnam::DAVIS_PUTNAM;
pub use saturation::SATURATION;
