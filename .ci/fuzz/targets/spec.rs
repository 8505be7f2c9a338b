//! The label of a spec parses back to that spec alone.
#![no_main]

use satderby_portfolio::{Registry, Solver};

libfuzzer_sys::fuzz_target!(|text: &str| {
    _ = Solver::parse(text);
    let registry = Registry::standard();
    for spec in registry.parse(text).unwrap_or_default().iter().take(8) {
        let again = registry.parse(spec.label()).unwrap();
        assert!(again.len() == 1 && again[0].label() == spec.label());
    }
});
