//! Single characters as LaTeX that pdflatex compiles without a package.

use unicode_normalization::UnicodeNormalization;

/// Signs and letters that are mathematics to LaTeX, each followed by its command or Latin twin.
const MATHEMATICS: &str = "¬\\neg ∧\\wedge ∨\\vee ⊕\\oplus →\\rightarrow ↔\\leftrightarrow ⊤\\top \
    ⊥\\bot ⊢\\vdash ∀\\forall ∃\\exists ≠\\neq ·\\cdot …\\ldots ≤\\leq ≥\\geq ×\\times ±\\pm ∞\\infty \
    ≈\\approx ≡\\equiv ∈\\in −- µ\\mu °^\\circ ¹^1 ²^2 ³^3 ⁿ^n ←\\leftarrow ⇒\\Rightarrow ⊨\\models \
    ∅\\emptyset ÷\\div †\\dagger •\\bullet \
    α\\alpha β\\beta γ\\gamma δ\\delta ε\\varepsilon ϵ\\epsilon ζ\\zeta η\\eta θ\\theta ϑ\\vartheta \
    ι\\iota κ\\kappa λ\\lambda μ\\mu ν\\nu ξ\\xi οo π\\pi ρ\\rho ς\\varsigma σ\\sigma τ\\tau υ\\upsilon \
    φ\\varphi ϕ\\phi χ\\chi ψ\\psi ω\\omega \
    Γ\\Gamma Δ\\Delta Θ\\Theta Λ\\Lambda Ξ\\Xi Π\\Pi Σ\\Sigma Υ\\Upsilon Φ\\Phi Ψ\\Psi Ω\\Omega";

/// Greek capitals that look like Latin ones.
const GREEK_CAPITALS: &str = "ΑA ΒB ΕE ΖZ ΗH ΙI ΚK ΜM ΝN ΟO ΡP ΤT ΧX";

/// Characters with a command of their own in text.
const COMMANDS: &str = "\\textbackslash ~textasciitilde ^textasciicircum <textless >textgreater \
    |textbar ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi –textendash —textemdash ‘textquoteleft \
    ’textquoteright “textquotedblleft ”textquotedblright ¡textexclamdown ¿textquestiondown \u{a0}space";
/// Those that only the encoding T1 has, which LaTeX always knows.
const T1_COMMANDS: &str =
    "ðdh ÐDH þth ÞTH đdj ĐDJ ŋng ŊNG «guillemotleft »guillemotright „quotedblbase";

/// The accents above a letter: in text, in mathematics, and in the Cyrillic font.
const ABOVE: &str = "\u{300}` \u{301}' \u{302}^ \u{303}~ \u{304}= \u{306}u \u{307}. \u{308}\" \u{30a}r \
    \u{30b}H \u{30c}v";
const ABOVE_MATHEMATICS: &str = "\u{300}grave \u{301}acute \u{302}hat \u{303}tilde \u{304}bar \
    \u{306}breve \u{307}dot \u{308}ddot \u{30c}check";
const ABOVE_CYRILLIC: &str = "\u{301}38 \u{306}64 \u{308}32";
const BELOW: &str =
    "\u{323}d \u{326}textcommabelow \u{327}c \u{328}UseTextAccent{T1}{\\k} \u{331}b";

/// The letters of the AMS's Cyrillic font, `wncyr10`, each at its position.
const CYRILLIC: &str = "ЊЉЏЭІЄЂЋњљџэієђћЮЖЙЁѴѲЅЯюжйёѵѳѕя   Ѣ       ѣ                     \
    АБЦДЕФГХИЈКЛМНОПЧРСТУВЩШЫЗ   ЬЪ абцдефгхијклмнопчрстувщшыз  №ьъ";

fn look_up(table: &'static str, character: char) -> Option<&'static str> {
    table.split(' ').find_map(|entry| entry.strip_prefix(character))
}

fn unaccented(character: char) -> Option<String> {
    Some(match character {
        // At the start of a row these would be read as options of the `\\` before them.
        '[' | '*' => format!("{{{character}}}"),
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{character}"),
        _ if let Some(command) = look_up(COMMANDS, character) => format!("\\{command}{{}}"),
        ' '..='~' | '\n' => character.to_string(),
        _ if let Some(sign) = look_up(MATHEMATICS, character) => format!("${sign}$"),
        _ if let Some(latin) = look_up(GREEK_CAPITALS, character) => latin.to_owned(),
        _ => format!("\\UseTextSymbol{{T1}}{{\\{}}}", look_up(T1_COMMANDS, character)?),
    })
}

fn accented(letter: &str, mark: char) -> Option<String> {
    if let Some(accent) = look_up(BELOW, mark) {
        return Some(format!("\\{accent}{{{letter}}}"));
    }
    Some(match letter {
        "i" | "j" => format!("\\{}{{\\{letter}}}", look_up(ABOVE, mark)?),
        _ if letter.len() == 1 => format!("\\{}{{{letter}}}", look_up(ABOVE, mark)?),
        // An accent of text stands only on a plain letter.
        _ => match letter.strip_prefix('$').and_then(|rest| rest.strip_suffix('$')) {
            Some(sign) => format!("$\\{}{{{sign}}}$", look_up(ABOVE_MATHEMATICS, mark)?),
            None => format!("$\\{}{{\\mbox{{{letter}}}}}$", look_up(ABOVE_MATHEMATICS, mark)?),
        },
    })
}

/// ASCII, accented Latin, Greek and the signs of logic, in the fonts of the document.
pub(super) fn standard(character: char) -> Option<String> {
    unaccented(character).or_else(|| {
        let mut parts = character.nfd();
        let letter = unaccented(parts.next()?)?;
        parts.try_fold(letter, |letter, mark| accented(&letter, mark))
    })
}

/// A letter of `wncyr10`, once that is the font. The `\/` keeps it from making one letter of two.
pub(super) fn cyrillic(character: char) -> Option<String> {
    let position =
        |letter: char| CYRILLIC.chars().position(|other| other == letter && other != ' ');
    if let Some(position) = position(character) {
        return Some(format!("\\char{position}\\/"));
    }
    let [letter, mark] = character.nfd().collect::<Vec<_>>()[..] else { return None };
    const DOTLESS_I: usize = 61;
    let position = if letter == 'і' { DOTLESS_I } else { position(letter)? };
    Some(format!("\\accent{}\\char{position}\\/", look_up(ABOVE_CYRILLIC, mark)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_alphabets_of_europe_are_set() {
        let latin = "ąćęłńóśźżĄĘčďěňřšťůžőűășțâîğışİāēģīķļņūėįųðþæøåđßÿñç";
        for letter in latin.chars().chain('Α'..='Ρ').chain('Σ'..='ώ').chain("ΆΈΉΊΌΎΏΐ".chars())
        {
            assert!(standard(letter).is_some(), "{letter}");
        }
        for letter in ('А'..='я').chain("ЁёЄєІіЇїЎўЂђЈјЉљЊњЋћЏџЃѓЌќЅѕ".chars())
        {
            assert!(cyrillic(letter).is_some(), "{letter}");
        }
    }

    #[test]
    fn letters_have_their_positions_and_accents() {
        let set = ['Њ', 'ѣ', 'А', 'а', 'ъ', 'ї'].map(|letter| cyrillic(letter).unwrap()).concat();
        assert_eq!(set, r"\char0\/\char43\/\char65\/\char97\/\char127\/\accent32\char61\/");
        let set = ['ī', 'ά', 'ễ'].map(|letter| standard(letter).unwrap());
        assert_eq!(set, [r"\={\i}", r"$\acute{\alpha}$", r"$\tilde{\mbox{\^{e}}}$"]);
    }
}
