//! What LaTeX and charts must both know of names in any script.

use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;

/// A warning names so many words.
const MAX_LISTED: usize = 6;

/// `text` with each letter and its accents as one character, where there is one. The names of files
/// often have them apart.
pub fn composed(text: &str) -> String {
    text.nfc().collect()
}

/// Whether setting one glyph after another, from left to right, would get `character` wrong.
pub fn needs_shaping(character: char) -> bool {
    matches!(character,
        // From Hebrew and Arabic through the scripts of India to Myanmar; Khmer and Mongolian.
        '\u{590}'..='\u{109f}' | '\u{1780}'..='\u{18af}'
        // Joiners and marks of direction.
        | '\u{200c}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}'
        // Presentation forms, and the rarer scripts that run from right to left.
        | '\u{fb1d}'..='\u{fdff}' | '\u{fe70}'..='\u{fefc}'
        | '\u{10800}'..='\u{10fff}' | '\u{1e800}'..='\u{1efff}')
}

/// Whether `character` is an accent or the like, to be placed on the one before it.
pub fn is_mark(character: char) -> bool {
    unicode_normalization::char::is_combining_mark(character)
}

/// The first few different `words`, and how many more there are.
pub fn listed(words: impl Iterator<Item = String>) -> String {
    let mut seen = BTreeSet::new();
    let words: Vec<String> = words.filter(|word| seen.insert(word.clone())).collect();
    match words.split_at_checked(MAX_LISTED) {
        Some((first, rest @ [_, ..])) => format!("{} and {} more", first.join(", "), rest.len()),
        _ => words.join(", "),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_has_each_word_once_and_stays_short() {
        assert_eq!(listed("bab".chars().map(String::from)), "b, a");
        assert_eq!(listed(('a'..='z').map(String::from)), "a, b, c, d, e, f and 20 more");
    }
}
