//! Problems for tests.

use satderby_core::fol::Theory;
use satderby_formats::{Instance, Language};

pub(crate) fn theory(text: &str) -> Theory {
    Instance::parse("test", text, Language::Tptp).unwrap().problem.theory().unwrap().clone()
}
