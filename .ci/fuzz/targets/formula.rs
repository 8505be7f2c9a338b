//! Whatever is read as a propositional formula is printed and read back the same.
#![no_main]

use satderby_formats::syntax::TermReader;
use satderby_formats::{Instance, Language, to_text};

libfuzzer_sys::fuzz_target!(|text: &str| {
    _ = TermReader::default().equations("fuzz", text);
    if let Ok(instance) = Instance::parse("fuzz", text, Language::Formula)
        && let Some(("prop", printed)) = to_text(&instance.problem)
    {
        let again = Instance::read("fuzz.prop", Box::new(&printed[..]), true).unwrap();
        assert_eq!(to_text(&again.problem).unwrap().1, printed);
    }
});
