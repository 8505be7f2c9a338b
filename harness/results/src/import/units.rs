//! Times and sizes, with their unit in the cell or in the title.

use crate::rows::number::Notation;

/// What a column measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dimension {
    /// In seconds.
    Time,
    /// In bytes.
    Size,
}

const TIME_UNITS: [(&[&str], f64); 6] = [
    (&["s", "sec", "secs", "second", "seconds"], 1.0),
    (&["ms", "msec", "millis", "milliseconds"], 1e-3),
    (&["us", "\u{b5}s", "\u{3bc}s", "microseconds"], 1e-6),
    (&["ns", "nanoseconds"], 1e-9),
    (&["min", "minutes"], 60.0),
    (&["h", "hours"], 3600.0),
];
/// As in BenchExec, a kB has 1000 bytes.
const SIZE_UNITS: [(&[&str], f64); 7] = [
    (&["b", "byte", "bytes"], 1.0),
    (&["kb"], 1e3),
    (&["mb"], 1e6),
    (&["gb"], 1e9),
    (&["kib"], 1024.0),
    (&["mib"], 1024.0 * 1024.0),
    (&["gib"], 1024.0 * 1024.0 * 1024.0),
];

/// Splits `1.5 ms` into its number and its unit.
pub(super) fn split_cell(cell: &str) -> (&str, &str) {
    let number = cell.trim_end_matches(char::is_alphabetic);
    (number.trim(), &cell[number.len()..])
}

/// Splits `time (ms)` or `time [ms]` into its name and what is in the brackets.
pub(super) fn split_brackets(title: &str) -> Option<(&str, &str)> {
    let (name, unit) = title.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?;
    Some((name.trim(), unit.trim()))
}

/// Splits a title into its name and a known unit, as in `time (ms)`, `time_ms` or `time in ms`.
pub(super) fn split_title(title: &str) -> (&str, Option<&str>) {
    let is_unit = |unit| [Dimension::Time, Dimension::Size].iter().any(|d| d.scale(unit).is_some());
    match split_brackets(title).or_else(|| title.rsplit_once([' ', '_', '-', '/', '.'])) {
        Some((name, unit)) if is_unit(unit) => {
            (name.trim_end_matches([' ', '/']).trim_end_matches(" in"), Some(unit))
        }
        _ => (title, None),
    }
}

impl Dimension {
    /// The seconds or bytes in one `unit`.
    pub(super) fn scale(self, unit: &str) -> Option<f64> {
        let units = match self {
            Self::Time => &TIME_UNITS[..],
            Self::Size => &SIZE_UNITS[..],
        };
        let unit = unit.to_lowercase();
        units.iter().find(|(names, _)| names.contains(&&*unit)).map(|&(_, scale)| scale)
    }

    /// The seconds or bytes in `cell`, if it has such. `scale` is for a cell without a unit.
    pub(super) fn read(
        self,
        cell: &str,
        scale: Option<f64>,
        notation: Notation,
    ) -> Result<Option<f64>, String> {
        let (number, unit) = split_cell(cell.trim());
        let Some(scale) = (if unit.is_empty() { scale } else { self.scale(unit) }) else {
            return Ok(None);
        };
        // Dividing by 1000 is exact where multiplying by 0.001 is not.
        let scaled = |n: f64| if scale < 1.0 { n / scale.recip().round() } else { n * scale };
        Ok(notation.read(number)?.map(scaled).filter(|value| value.is_finite()))
    }

    /// Likewise for what a program wrote, in seconds or bytes unless it says otherwise.
    pub(super) fn read_plain(self, text: &str) -> Option<f64> {
        self.read(text, Some(1.0), Notation::stated('.')).ok()?
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_are_found_in_cells_and_titles() {
        for (cell, seconds) in [("30 s", 30.0), ("9ms", 0.009), ("15min", 900.0), ("1e3", 1000.0)] {
            assert_eq!(Dimension::Time.read_plain(cell), Some(seconds), "{cell}");
        }
        assert_eq!(Dimension::Time.read_plain("3 MB"), None);
        assert_eq!(Dimension::Size.read_plain("3 KiB"), Some(3072.0));
        for title in ["time (ms)", "time[ms]", "time_ms", "time in ms", "time / ms"] {
            assert_eq!(split_title(title), ("time", Some("ms")));
        }
        assert_eq!(split_title("cputime-cpu0"), ("cputime-cpu0", None));
    }
}
