//! Numbers that stand in for the words that a PDF or PNG cannot show.
//!
//! Empty boxes would make different names look alike, and code points need more room than a chart has
//! left for the name.

use std::sync::LazyLock;

use satderby_formats::typeset::scripts::{composed, is_mark, listed, needs_shaping};
use ttf_parser::Face;

use super::canvas::{Canvas, Shape, text_width};

/// A text that has grown is set smaller, down to this share of its size.
const MIN_SHRINK: f64 = 0.7;

/// The font that is embedded.
pub(super) static FACE: LazyLock<Face<'static>> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the embedded font is valid"));

fn can_set(character: char) -> bool {
    FACE.glyph_index(character).is_some() && !needs_shaping(character) && !is_mark(character)
}

/// `text` in pieces of which all or nothing can be set.
fn pieces(text: &str) -> Vec<String> {
    let characters: Vec<char> = composed(text).chars().collect();
    characters.chunk_by(|&a, &b| can_set(a) == can_set(b)).map(String::from_iter).collect()
}

/// Each word that cannot be set, and what is set in its place.
pub(super) struct StandIns(Vec<(String, String)>);

impl StandIns {
    /// A word has the same number on all of `canvases`.
    pub(super) fn new<'a>(canvases: impl IntoIterator<Item = &'a Canvas>) -> Self {
        let mut texts = Vec::new();
        for shape in canvases.into_iter().flat_map(|canvas| &canvas.shapes) {
            if let Shape::Label(label) = shape {
                texts.push(&label.text);
            }
        }
        let mut words: Vec<String> = texts.iter().flat_map(|text| pieces(text)).collect();
        words.retain(|word| !word.starts_with(can_set));
        words.sort_unstable();
        words.dedup();
        let numbers = (1..).map(|number| format!("[{number}]"));
        let free = numbers.filter(|number| !texts.iter().any(|text| text.contains(number)));
        Self(words.into_iter().zip(free).collect())
    }

    /// `canvas` with only such texts as can be set.
    pub(super) fn apply(&self, mut canvas: Canvas) -> Canvas {
        let shown = |piece: String| match self.0.binary_search_by_key(&&piece, |(word, _)| word) {
            Ok(position) => self.0[position].1.clone(),
            Err(_) => piece,
        };
        for shape in &mut canvas.shapes {
            let Shape::Label(label) = shape else { continue };
            let text: String = pieces(&label.text).into_iter().map(shown).collect();
            if text != label.text {
                label.size *=
                    (text_width([&label.text]) / text_width([&text])).clamp(MIN_SHRINK, 1.0);
                label.text = text;
            }
        }
        canvas
    }

    /// Names the words that `files` lack. `others` are the formats that have them.
    pub(super) fn warning(&self, files: &str, others: &str) -> Option<String> {
        (!self.0.is_empty()).then(|| {
            format!(
                "{files}: numbers stand for what the font cannot set: {}; use {others}, or rename them (label= renames an engine)",
                listed(self.0.iter().map(|(word, number)| format!("{number} for `{word}`")))
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// What each of `names` becomes, and whether there is a warning.
    fn shown(names: &[&str]) -> (Vec<String>, bool) {
        let canvases: Vec<Canvas> =
            names.iter().map(|name| Canvas::exactly(name, (500.0, 50.0))).collect();
        let stand_ins = StandIns::new(&canvases);
        let title = |canvas| match &stand_ins.apply(canvas).shapes[0] {
            Shape::Label(label) => label.text.clone(),
            _ => unreachable!("a canvas starts with its title"),
        };
        (canvases.into_iter().map(title).collect(), stand_ins.warning("", "").is_some())
    }

    #[test]
    fn what_the_font_has_is_set_without_a_warning() {
        let (texts, warns) = shown(&["Решатель λύση ≤ …", "u\u{308}"]);
        assert_eq!(texts, ["Решатель λύση ≤ …", "ü"]);
        assert!(!warns);
    }

    #[test]
    fn names_that_cannot_be_set_stay_different() {
        let (texts, warns) = shown(&["高速", "低速", "高速-2", "שלום", "[1]"]);
        assert_eq!(texts, ["[4]", "[3]", "[4]-2", "[2]", "[1]"]);
        assert!(warns);
    }
}
