//! Numbers in cells that a spreadsheet has saved.

/// A number as spreadsheets write it: with a decimal point or comma, an exponent, or grouped digits.
pub(crate) fn parse_number(cell: &str, is_whole: bool) -> Option<f64> {
    let mut text = cell.replace([' ', '\u{a0}', '\u{202f}', '\''], "");
    let marks: Vec<usize> = text.match_indices(['.', ',']).map(|(at, _)| at).collect();
    if let [ref groups @ .., last] = marks[..] {
        // The last mark is the decimal one, unless it repeats, or three digits end a whole number.
        let repeats = groups.iter().any(|&at| text.as_bytes()[at] == text.as_bytes()[last]);
        let ends_group =
            text.len() - last == 4 && text[last + 1..].bytes().all(|byte| byte.is_ascii_digit());
        let is_decimal = !(repeats || (is_whole && groups.is_empty() && ends_group));
        if !is_decimal && !ends_group {
            return None;
        }
        text = format!(
            "{}{}{}",
            text[..last].replace(['.', ','], ""),
            if is_decimal { "." } else { "" },
            &text[last + 1..]
        );
    }
    text.parse().ok().filter(|number: &f64| number.is_finite() && *number >= 0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spreadsheet_numbers_keep_their_value() {
        for (cell, value) in [
            ("0,25", 0.25),
            ("1,234", 1.234),
            ("1.234,5", 1234.5),
            ("1,234.5", 1234.5),
            ("1,5E-03", 0.0015),
        ] {
            assert_eq!(parse_number(cell, false), Some(value), "{cell}");
        }
        for (cell, value) in [
            ("1,234", 1234.0),
            ("1.234.567", 1_234_567.0),
            ("1 234", 1234.0),
            ("1,2E+10", 1.2e10),
            ("7.00", 7.0),
        ] {
            assert_eq!(parse_number(cell, true), Some(value), "{cell}");
        }
        for cell in ["NaN", "-1", "inf", "1.2.3", "fast"] {
            assert_eq!(parse_number(cell, false), None, "{cell}");
        }
    }
}
