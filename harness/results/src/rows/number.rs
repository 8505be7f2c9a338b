//! Numbers in cells that a spreadsheet has saved.

/// Marks that only ever group digits.
const GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];

/// The value of `cell` if `mark` is its decimal mark, and the other of point and comma groups digits.
fn value(cell: &str, mark: char) -> Option<f64> {
    let other = if mark == '.' { ',' } else { '.' };
    let (whole, fraction) = cell.split_once(mark).unwrap_or((cell, ""));
    let groups: Vec<&str> = whole.split(|c| c == other || GROUPING.contains(&c)).collect();
    if let [first, middle @ .., last] = &groups[..] {
        let has = |group: &str, lengths: &[usize]| {
            lengths.contains(&group.len()) && group.bytes().all(|byte| byte.is_ascii_digit())
        };
        // India has groups of two before the last.
        let are_even = has(last, &[3]) && middle.iter().all(|group| has(group, &[2, 3]));
        if !are_even || !has(first, &[1, 2, 3]) || first.starts_with('0') {
            return None;
        }
    }
    let point = if whole.len() < cell.len() { "." } else { "" };
    let number = format!("{}{point}{fraction}", groups.concat()).parse().ok();
    number.filter(|number: &f64| number.is_finite() && *number >= 0.0)
}

/// The values of `cell` with a decimal point and with a decimal comma.
fn values(cell: &str) -> [Option<f64>; 2] {
    ['.', ','].map(|mark| value(cell.trim(), mark))
}

/// A number as spreadsheets write it: with a decimal point or comma, an exponent, or grouped digits.
/// `1,234` is over a thousand only if it `is_whole`; a [`Notation`] decides that by the other cells.
pub(crate) fn parse_number(cell: &str, is_whole: bool) -> Option<f64> {
    values(cell).into_iter().flatten().reduce(if is_whole { f64::max } else { f64::min })
}

/// How one table writes its numbers, as far as its cells show that.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Notation {
    /// Whether some cell is a number only with a decimal point.
    has_point: bool,
    /// Likewise with a decimal comma.
    has_comma: bool,
    /// Whether some cell is whole and under 1000, as it would be in a table of whole, grouped numbers.
    has_whole: bool,
    /// The mark that goes with the table's delimiter: a comma with semicolons, a point with commas.
    usual: Option<char>,
    stated: Option<char>,
}

impl Notation {
    /// For numbers that are known to have this decimal mark.
    pub(crate) fn stated(mark: char) -> Self {
        Self { stated: Some(mark), ..Self::default() }
    }

    /// For a table with this delimiter, of which no cell has been seen.
    pub(crate) fn new(delimiter: u8) -> Self {
        let usual = match delimiter {
            b',' => Some('.'),
            b';' => Some(','),
            _ => None,
        };
        Self { usual, ..Self::default() }
    }

    /// Learns from one of the table's numbers.
    pub(crate) fn observe(&mut self, cell: &str) {
        match values(cell) {
            [Some(_), None] => self.has_point = true,
            [None, Some(_)] => self.has_comma = true,
            [Some(point), Some(comma)] => self.has_whole |= point == comma && point < 1000.0,
            [None, None] => {}
        }
    }

    /// The table's decimal mark, for a cell that has `own` before its last three digits.
    fn mark(&self, own: char) -> Option<char> {
        let shown = match (self.has_point, self.has_comma) {
            (true, true) => return None,
            (true, false) => '.',
            (false, true) => ',',
            (false, false) if self.usual == Some(',') => return (!self.has_whole).then_some(own),
            (false, false) => return (own == '.').then_some(own),
        };
        // One cell that was typed by hand must not make others a thousand times as large.
        (shown == own || Some(shown) == self.usual).then_some(shown)
    }

    /// The value of `cell`, if it is a number. The error says that it has two.
    pub(crate) fn read(&self, cell: &str) -> Result<Option<f64>, String> {
        match values(cell) {
            [Some(point), Some(comma)] if point != comma => {
                let own = if point < comma { '.' } else { ',' };
                match self.stated.or_else(|| self.mark(own)) {
                    Some(mark) => Ok(Some(if mark == '.' { point } else { comma })),
                    None => Err(format!(
                        "`{cell}` may be {} or {}, and the other cells do not settle that",
                        point.max(comma),
                        point.min(comma)
                    )),
                }
            }
            [point, comma] => Ok(point.or(comma)),
        }
    }
}

/// A whole number, also as a spreadsheet writes one: `1.0` or `1E3`.
pub(crate) fn parse_count(cell: &str) -> Option<u64> {
    let whole = || parse_number(cell, true).filter(|number| number.fract() == 0.0);
    cell.parse().ok().or_else(|| Some(whole()? as u64))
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
            ("1'234.5", 1234.5),
            ("1,5E-03", 0.0015),
        ] {
            assert_eq!(parse_number(cell, false), Some(value), "{cell}");
        }
        for (cell, value) in [
            ("1,234", 1234.0),
            ("1.234.567", 1_234_567.0),
            ("12,34,567", 1_234_567.0),
            ("1 234", 1234.0),
            ("1,2E+10", 1.2e10),
            ("7.00", 7.0),
            ("0,250", 0.25),
            ("1234.000", 1234.0),
        ] {
            assert_eq!(parse_number(cell, true), Some(value), "{cell}");
        }
        for cell in ["NaN", "-1", "inf", "1.2.3", "1.2.345", "1 5", "1,5.3", "fast", "", "."] {
            assert_eq!(parse_number(cell, false), None, "{cell}");
        }
    }

    #[test]
    fn three_digits_after_a_mark_are_read_by_the_other_cells_or_not_at_all() {
        for (delimiter, cells, value) in [
            (b',', ["1,234", "900.5"], Some(1234.0)),
            (b',', ["1,234", "1,234,567"], Some(1234.0)),
            (b',', ["1,234", "0,5"], Some(1.234)),
            (b',', ["1,234", "900"], None),
            (b',', ["1.234", "900"], Some(1.234)),
            (b',', ["1.234", "0,5"], None),
            (b';', ["1.234", "900,5"], Some(1234.0)),
            (b';', ["1,234", "2,500"], Some(1.234)),
            (b';', ["1,234", "900.5"], None),
            (b';', ["1.234", "900"], None),
            (b'\t', ["1,234", "2,500"], None),
        ] {
            let mut notation = Notation::new(delimiter);
            for cell in cells {
                notation.observe(cell);
            }
            assert_eq!(notation.read(cells[0]).ok(), value.map(Some), "{cells:?}");
        }
        assert_eq!(Notation::stated(',').read("1.234"), Ok(Some(1234.0)));
    }
}
