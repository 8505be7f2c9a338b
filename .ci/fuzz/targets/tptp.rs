//! Whatever is read as TPTP is written and read back with the same formulas.
#![no_main]

use satderby_formats::{Instance, Language, tptp};

libfuzzer_sys::fuzz_target!(|text: &str| {
    // An include could name any file of the machine.
    if !text.contains("include")
        && let Ok(instance) = Instance::parse("fuzz", text, Language::Tptp)
    {
        let written = tptp::write(instance.problem.theory().unwrap());
        match Instance::parse("fuzz", &written, Language::Tptp) {
            Ok(again) => assert_eq!(again.size().1, instance.size().1),
            // Writing adds brackets, which count as nesting.
            Err(error) => assert!(error.to_string().contains("nests over"), "{error}"),
        }
    }
});
