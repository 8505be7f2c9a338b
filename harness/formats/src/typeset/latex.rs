//! Any text as LaTeX that pdflatex compiles without a package.

/// Signs and letters that are mathematics to LaTeX, each followed by its command or Latin twin.
const MATHEMATICS: &str = "¬\\neg ∧\\wedge ∨\\vee ⊕\\oplus →\\rightarrow ↔\\leftrightarrow ⊤\\top \
    ⊥\\bot ⊢\\vdash ∀\\forall ∃\\exists ≠\\neq ·\\cdot …\\ldots ≤\\leq ≥\\geq ×\\times ±\\pm ∞\\infty \
    ≈\\approx ≡\\equiv ∈\\in −- µ\\mu °^\\circ ²^2 ³^3 ⁿ^n \
    α\\alpha β\\beta γ\\gamma δ\\delta ε\\varepsilon ϵ\\epsilon ζ\\zeta η\\eta θ\\theta ϑ\\vartheta \
    ι\\iota κ\\kappa λ\\lambda μ\\mu ν\\nu ξ\\xi οo π\\pi ρ\\rho ς\\varsigma σ\\sigma τ\\tau υ\\upsilon \
    φ\\varphi ϕ\\phi χ\\chi ψ\\psi ω\\omega ά\\acute\\alpha έ\\acute\\varepsilon ή\\acute\\eta \
    ί\\acute\\iota ό\\acute{o} ύ\\acute\\upsilon ώ\\acute\\omega ϊ\\ddot\\iota ϋ\\ddot\\upsilon \
    Γ\\Gamma Δ\\Delta Θ\\Theta Λ\\Lambda Ξ\\Xi Π\\Pi Σ\\Sigma Υ\\Upsilon Φ\\Phi Ψ\\Psi Ω\\Omega Ώ\\Omega \
    Ύ\\Upsilon";

/// Greek capitals that look like Latin ones, and those.
const GREEK_CAPITALS: [&str; 2] = ["ΑΆΒΕΈΖΗΉΙΊΚΜΝΟΌΡΤΧ", "AABEEZHHIIKMNOOPTX"];

/// Each accent command, the letters that have it, and those letters without it.
const ACCENTS: [(&str, &str, &str); 11] = [
    ("`", "àèìòùÀÈÌÒÙ", "aeiouAEIOU"),
    ("'", "áćéíĺńóŕśúýźÁĆÉÍĹŃÓŔŚÚÝŹ", "aceilnorsuyzACEILNORSUYZ"),
    ("^", "âêîôûÂÊÎÔÛ", "aeiouAEIOU"),
    ("~", "ãñõÃÑÕ", "anoANO"),
    ("\"", "äëïöüÿÄËÏÖÜ", "aeiouyAEIOU"),
    ("r", "åůÅŮ", "auAU"),
    ("c", "çşţÇŞŢ", "cstCST"),
    ("v", "čďěňřšťžČĎĚŇŘŠŤŽ", "cdenrstzCDENRSTZ"),
    ("H", "őűŐŰ", "ouOU"),
    ("u", "ăğĂĞ", "agAG"),
    (".", "ėżĖİŻ", "ezEIZ"),
];

/// Characters with a command of their own in text.
const COMMANDS: &str = "\\textbackslash ~textasciitilde ^textasciicircum <textless >textgreater \
    |textbar ßss æae ÆAE œoe ŒOE øo ØO łl ŁL ıi –textendash —textemdash ‘textquoteleft \
    ’textquoteright “textquotedblleft ”textquotedblright";

fn look_up(table: &'static str, character: char) -> Option<&'static str> {
    table.split(' ').find_map(|entry| entry.strip_prefix(character))
}

fn twin(character: char, from: &str, to: &str) -> Option<char> {
    to.chars().nth(from.chars().position(|other| other == character)?)
}

fn escape(character: char) -> String {
    let accented = || {
        ACCENTS.iter().find_map(|(accent, from, to)| {
            Some(format!("\\{accent}{{{}}}", twin(character, from, to)?))
        })
    };
    match character {
        // At the start of a row these would be read as options of the `\\` before them.
        '[' | '*' => format!("{{{character}}}"),
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{character}"),
        _ if let Some(command) = look_up(COMMANDS, character) => format!("\\{command}{{}}"),
        ' '..='~' | '\n' => character.to_string(),
        _ if let Some(sign) = look_up(MATHEMATICS, character) => format!("${sign}$"),
        _ if let Some(latin) = twin(character, GREEK_CAPITALS[0], GREEK_CAPITALS[1]) => {
            latin.to_string()
        }
        _ => accented().unwrap_or_else(|| format!("{{[}}U+{:04X}]", u32::from(character))),
    }
}

/// `text` for LaTeX, in ASCII. Greek and the signs of logic are set as mathematics, and a character
/// that the standard fonts lack is shown by its code point.
pub fn escape_latex(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        // Two hyphens would be set as a dash.
        if character == '-' && escaped.ends_with('-') {
            escaped += "{}";
        }
        escaped += &escape(character);
    }
    escaped
}

/// `body` as a file that can be `\input` into a document, and that also compiles by itself.
pub fn latex_file(body: &str) -> String {
    latex_file_with("\\usepackage[landscape,margin=15mm]{geometry}", body)
}

/// Likewise, with the `preamble` that it gets by itself.
pub fn latex_file_with(preamble: &str, body: &str) -> String {
    // `\@nodocument` is `\relax` once a document has begun.
    format!(
        "% Use \\input on this file, or give it to pdflatex as it is.\n\
         \\expandafter\\ifx\\csname @nodocument\\endcsname\\relax\n  \\def\\satderbyend{{}}\n\\else\n  \
         \\documentclass{{article}}\n  {preamble}\n  \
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
        assert_eq!(escape_latex("я"), "{[}U+044F]");
        assert!(escape_latex(&('\0'..'\u{3000}').collect::<String>()).is_ascii());
    }

    #[test]
    fn each_accented_letter_has_its_plain_twin() {
        for (_, from, to) in ACCENTS.into_iter().chain([("", GREEK_CAPITALS[0], GREEK_CAPITALS[1])])
        {
            assert_eq!(from.chars().count(), to.len(), "{from}");
        }
    }
}
