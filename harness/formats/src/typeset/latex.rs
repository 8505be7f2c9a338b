//! Any text as LaTeX that pdflatex compiles without a package.
//!
//! What a document can set is known only when it is compiled. So a word outside the standard fonts is
//! written twice, as itself and as a fallback in ASCII, and a macro chooses.

use super::letters::{cyrillic, standard};
use super::scripts::{composed, listed, needs_shaping};

/// Each takes a word and its fallback. A document may define them itself.
///
/// - `\satderbytext` sets the word if the engine reads Unicode and the font has all its characters.
///   xeCJK and LuaTeX-ja bring fonts of their own for those from U+2E80 on.
/// - `\satderbycyrillic` also does under pdflatex with T2A loaded. Its fallback is in `wncyr10`.
/// - `\satderbyshaped` never does, as a font that has the characters may still set them wrongly.
const MACROS: &str = include_str!("macros.tex");
/// Selects `wncyr10`, which comes with every LaTeX, until the end of a group. It borrows the name of a
/// font of LaTeX's, as an undefined one would be an error in a caption.
const CYRILLIC_FONT: &str = "\\font\\tenln=wncyr10 at\\csname f@size\\endcsname pt\\tenln";
/// The letters that the encoding T2A has and `wncyr10` lacks.
const T2A_ONLY: &str = "ҐґҒғҖҗҘҙҚқҜҝҠҡҢңҤҥҪҫҮүҰұҲҳҶҷҸҹҺһӀӔӕӘәӨөӢӣӮӯЀѐЍѝ";
const LOAD_T2A: &str = "\n  \\ifdefined\\Umathchar\\else\\IfFileExists{t2aenc.def}{\\usepackage[T2A,OT1]{fontenc}}{}\\fi";
/// No escaped text has this, as its `[` is in braces of its own.
const CODE_POINTS: &str = "{[U+";

/// What it takes to set a character as itself.
#[derive(Clone, Copy, PartialEq)]
enum Script {
    Standard,
    Cyrillic,
    Shaped,
    Other,
    /// Not safe to put in the file.
    Unprintable,
}

impl Script {
    fn of(character: char) -> Self {
        match character {
            ' '..='~' => Self::Standard,
            _ if standard(character).is_some() => Self::Standard,
            'Ѐ'..='џ' | '№' => Self::Cyrillic,
            _ if T2A_ONLY.contains(character) => Self::Cyrillic,
            '\u{feff}' | '\u{fffd}'..='\u{ffff}' => Self::Unprintable,
            _ if character.is_control() || character.is_whitespace() => Self::Unprintable,
            _ if needs_shaping(character) => Self::Shaped,
            _ => Self::Other,
        }
    }

    fn command(self) -> Option<&'static str> {
        match self {
            Self::Standard | Self::Unprintable => None,
            Self::Cyrillic => Some("satderbycyrillic"),
            Self::Shaped => Some("satderbyshaped"),
            Self::Other => Some("satderbytext"),
        }
    }

    /// `word`, which is of this script, in ASCII.
    fn fallback(self, word: &[char]) -> String {
        let mut escaped = String::new();
        for &character in word {
            // Two hyphens would be set as a dash.
            if character == '-' && escaped.ends_with('-') {
                escaped += "{}";
            }
            escaped += &match self {
                Self::Standard => standard(character).unwrap_or_default(),
                Self::Cyrillic => cyrillic(character)
                    .unwrap_or_else(|| format!("\\textnormal{}", by_code_points(&[character]))),
                _ => return by_code_points(word),
            };
        }
        escaped
    }
}

fn by_code_points(word: &[char]) -> String {
    let numbers: Vec<String> = word.iter().map(|&c| format!("{:04X}", u32::from(c))).collect();
    format!("{CODE_POINTS}{}]}}", numbers.join(" "))
}

/// The words that `latex` has as code points.
fn code_points(latex: &str) -> Vec<String> {
    let character = |number| char::from_u32(u32::from_str_radix(number, 16).ok()?);
    let words = latex.split(CODE_POINTS).skip(1);
    words.filter_map(|rest| rest.split_once(']')?.0.split(' ').map(character).collect()).collect()
}

/// Joins what `write` makes of each word of one script and its fallback.
fn by_words(text: &str, write: fn(Script, &[char], String) -> String) -> String {
    let characters: Vec<char> = composed(text).chars().collect();
    let words = characters.chunk_by(|&a, &b| Script::of(a) == Script::of(b));
    let written = words.map(|word| {
        let script = Script::of(word[0]);
        write(script, word, script.fallback(word))
    });
    written.collect()
}

/// `text` for LaTeX, in ASCII. Greek and the signs of logic are set as mathematics, Cyrillic in the
/// font of the AMS, and a character that the standard fonts lack is shown by its code point.
pub fn escape_latex(text: &str) -> String {
    by_words(text, |script, _, fallback| match script {
        Script::Cyrillic => format!("{{{CYRILLIC_FONT}{fallback}}}"),
        _ => fallback,
    })
}

/// Like [`escape_latex`], but a document that can set a word sets it. It needs [`with_latex_macros`].
#[doc(hidden)]
pub fn latex_text(text: &str) -> String {
    by_words(text, |script, word, fallback| match script.command() {
        Some(command) => format!("\\{command}{{{}}}{{{fallback}}}", String::from_iter(word)),
        None => fallback,
    })
}

/// `body`, after the definitions that its uses of [`latex_text`] need, if any.
#[doc(hidden)]
pub fn with_latex_macros(body: &str) -> String {
    format!("{}{body}", if body.is_ascii() { "" } else { MACROS })
}

/// A `\caption`, with `comma` for each of its commas.
pub(super) fn caption(title: &str, comma: &str) -> String {
    let (listed, shown) = (escape_latex(title), latex_text(title));
    // The list of tables is set before the macros are defined.
    let entry = if listed == shown { String::new() } else { format!("[{{{listed}}}]") };
    format!("\\caption{entry}{{{}}}", shown.replace(',', comma))
}

/// What `latex`, which is called `file`, may show as code points, and how to have it set.
#[doc(hidden)]
pub fn latex_warning(file: &str, latex: &str) -> Option<String> {
    let words = code_points(latex);
    let has = |script| words.iter().any(|word| word.starts_with(|c| Script::of(c) == script));
    let remedies = [
        (Script::Cyrillic, "load \\usepackage[T2A,T1]{fontenc}, "),
        (Script::Other, "compile with XeLaTeX or LuaLaTeX and a font that has them, "),
        (Script::Shaped, "define \\satderbyshaped{TEXT}{FALLBACK} to set TEXT in its language, "),
    ];
    let remedies: String =
        remedies.iter().filter(|(script, _)| has(*script)).map(|(_, remedy)| *remedy).collect();
    let or = if remedies.is_empty() { "" } else { "or " };
    (!words.is_empty()).then(|| {
        format!(
            "{file}: plain pdflatex shows {} as code points; {remedies}{or}rename them (label= renames an engine)",
            listed(words.iter().map(|word| format!("`{word}`")))
        )
    })
}

/// `body` as a file that can be `\input` into a document, and that also compiles by itself.
pub fn latex_file(body: &str) -> String {
    latex_file_with("\\usepackage[landscape,margin=15mm]{geometry}", body)
}

/// Likewise, with the `preamble` that it gets by itself.
pub fn latex_file_with(preamble: &str, body: &str) -> String {
    // Each table brings the definitions, and a file needs them once.
    let body = with_latex_macros(&body.replace(MACROS, ""));
    let needs_t2a = code_points(&body).concat().contains(|letter| T2A_ONLY.contains(letter));
    let encoding = if needs_t2a { LOAD_T2A } else { "" };
    // `\@nodocument` is `\relax` once a document has begun.
    format!(
        "% Use \\input on this file, or give it to pdflatex as it is.\n\
         \\expandafter\\ifx\\csname @nodocument\\endcsname\\relax\n  \\def\\satderbyend{{}}\n\\else\n  \
         \\documentclass{{article}}\n  {preamble}{encoding}\n  \
         \\begin{{document}}\n  \\def\\satderbyend{{\\end{{document}}}}\n\\fi\n\n{body}\n\\satderbyend\n"
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_name_becomes_ascii() {
        assert_eq!(escape_latex("λΣΑ ¬x"), "$\\lambda$$\\Sigma$A $\\neg$x");
        assert_eq!(escape_latex("Stützle --ß"), "St\\\"{u}tzle -{}-\\ss{}");
        assert_eq!(escape_latex("u\u{308}"), escape_latex("ü"));
        assert_eq!(
            escape_latex("я漢字"),
            format!("{{{CYRILLIC_FONT}\\char31\\/}}{{[U+6F22 5B57]}}")
        );
        assert!(escape_latex(&('\0'..'\u{3000}').collect::<String>()).is_ascii());
    }

    #[test]
    fn a_file_defines_the_macros_once_and_only_if_it_uses_them() {
        assert_eq!(
            latex_text("я-漢"),
            r"\satderbycyrillic{я}{\char31\/}-\satderbytext{漢}{{[U+6F22]}}"
        );
        let definitions = |name| {
            latex_file(&with_latex_macros(&latex_text(name)).repeat(2)).matches(MACROS).count()
        };
        assert_eq!([definitions("я"), definitions("λü")], [1, 0]);
    }

    #[test]
    fn the_warning_names_what_is_not_set_with_its_remedy() {
        let warning = |name| latex_warning("f.tex", &latex_text(name));
        assert_eq!(warning("Решатель λύση Wałęsa [U+6F22]"), None);
        for (name, word, remedy) in [
            ("a-漢字", "`漢字` as", "LuaLaTeX"),
            ("Қазан", "`Қ` as", "T2A"),
            ("שלום", "`שלום` as", "\\satderbyshaped"),
            ("a\u{fffd}", "`\u{fffd}` as", "; rename"),
        ] {
            let warning = warning(name).unwrap();
            assert!(warning.contains(word) && warning.contains(remedy), "{warning}");
        }
    }
}
