//! Whatever is read as a script can be handed to an outside solver and read again.
#![no_main]

use satderby_formats::{Instance, Language};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(instance) = Instance::parse("fuzz", text, Language::SmtLib) {
        let query = instance.problem.query().unwrap();
        let again = Instance::parse("fuzz", &query.to_script(), Language::SmtLib).unwrap();
        assert_eq!(again.problem.query().unwrap().assertions.len(), query.assertions.len());
    }
});
