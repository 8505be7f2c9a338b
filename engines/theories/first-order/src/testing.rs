//! Problems for tests.

use std::sync::Arc;

use satderby_core::fol::Theory;
use satderby_formats::{Instance, Language};

pub(crate) fn theory(text: &str) -> Arc<Theory> {
    Instance::parse("test", text, Language::Tptp).unwrap().problem.theory().unwrap().clone()
}
