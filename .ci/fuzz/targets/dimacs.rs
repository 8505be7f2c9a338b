//! Whatever is read as DIMACS is written and read back the same, without a warning.
#![no_main]

use satderby_formats::{Instance, dimacs, solution};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = solution::read("fuzz", Box::new(bytes));
    if let Ok(instance) = Instance::read("fuzz.cnf", Box::new(bytes), false)
        && let Ok(cnf) = instance.problem.cnf()
    {
        let text = dimacs::to_bytes(cnf);
        let again = Instance::read("fuzz.cnf", Box::new(&text[..]), true).unwrap();
        assert_eq!(again.problem.cnf().unwrap(), cnf);
    }
});
