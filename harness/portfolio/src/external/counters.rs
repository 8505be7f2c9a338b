//! Counts in what an outside solver prints.

use std::path::Path;
use std::str::FromStr;

use regex_lite::Regex;

use super::plain;

/// How to find one count: `NAME=REGEX`, whose first group is the number. The last match counts.
#[derive(Clone, Debug)]
pub struct CounterPattern {
    name: String,
    regex: Regex,
}

impl FromStr for CounterPattern {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let usage =
            r"write NAME=REGEX with the number in a group, as in 'restarts=restarts: (\d+)'";
        let (name, pattern) = text.split_once('=').ok_or(usage)?;
        let is_word = name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
        if !is_word || !name.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return Err(format!("`{name}` cannot name a counter; use letters, digits, - and _"));
        } else if ["wall", "cpu", "ticks", "lemmas"].contains(&name) {
            return Err(format!(
                "`{name}` is satderby's own measure; give the counter another name"
            ));
        }
        let regex = Regex::new(pattern).map_err(|error| format!("{error}; {usage}"))?;
        if regex.captures_len() < 2 {
            return Err(format!("`{pattern}` has no group; {usage}"));
        }
        Ok(Self { name: name.to_owned(), regex })
    }
}

impl CounterPattern {
    /// For what `satderby solve` prints after an answer, and at a limit.
    pub(crate) fn of_ticks() -> Vec<Self> {
        let regexes = [r"^[c;%] winner: .* and (\d+) ticks", r"^[c;%] \S+ +timeout +\S+ +(\d+)"];
        let regexes = regexes.map(|text| Regex::new(text).expect("a valid pattern"));
        regexes.map(|regex| Self { name: "ticks".to_owned(), regex }).into()
    }

    fn in_line(&self, line: &str) -> Option<f64> {
        let number = |found: regex_lite::Captures<'_>| found.get(1)?.as_str().trim().parse().ok();
        let numbers = self.regex.captures_iter(line).filter_map(number);
        numbers.filter(|number: &f64| number.is_finite() && *number >= 0.0).last()
    }

    /// Statistics come last, so the search goes backwards. A carriage return ends a line too, as it
    /// does in a progress display, and a model has no counts.
    fn find(&self, text: &str) -> Option<f64> {
        let lines = text.rsplit(['\n', '\r']).filter(|line| !line.starts_with("v "));
        lines
            .map(str::trim_end)
            .filter(|line| !line.is_empty())
            .find_map(|line| self.in_line(line).or_else(|| self.in_line(plain::after_stamp(line)?)))
    }
}

/// What `patterns` find in `streams`. For each name, the first pattern that finds anything counts.
pub(super) fn read(patterns: &[CounterPattern], streams: [&Path; 2]) -> Vec<(String, f64)> {
    if patterns.is_empty() {
        return Vec::new();
    }
    let texts = streams.map(plain::text);
    let mut counters: Vec<(String, f64)> = Vec::new();
    for pattern in patterns {
        if counters.iter().all(|(name, _)| *name != pattern.name) {
            let value = texts.iter().find_map(|text| pattern.find(text));
            counters.extend(value.map(|value| (pattern.name.clone(), value)));
        }
    }
    counters
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_number_counts_and_a_missing_one_is_no_zero() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, b"c flips 3\r\n\xff\nc flips 1.5e3\r\nc flips many\nv 1 0\n")
            .unwrap();
        let patterns =
            [r"flips=flips (\S+)$", r"other=other (\d+)"].map(|text| text.parse().unwrap());
        assert_eq!(read(&patterns, [Path::new(""), file.path()]), [("flips".to_owned(), 1500.0)]);
    }

    #[test]
    fn a_count_is_found_anywhere_and_behind_colours_and_stamps() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let (padding, log) = (" ".repeat(5000), "c round\n".repeat(5000));
        let text = format!("c{padding}a 1\n[0.5s] b: \x1b[1m2\x1b[0m\nc 1\rc 3\r\nd 1 d 4\n{log}");
        std::fs::write(&file, text).unwrap();
        let patterns = [r"a=a (\d)", r"b=^b: (\d)$", r"c=^c (\d)", r"d=d (\d)"];
        let found = read(&patterns.map(|text| text.parse().unwrap()), [file.path(); 2]);
        assert_eq!(found.iter().map(|counter| counter.1).collect::<Vec<_>>(), [1.0, 2.0, 3.0, 4.0]);
    }

    #[test]
    fn a_pattern_needs_a_name_and_a_group() {
        for (text, complaint) in [
            ("x", "NAME=REGEX"),
            ("a b=(1)", "cannot name"),
            ("a=1", "no group"),
            ("a=(", "NAME=REGEX"),
        ] {
            assert!(text.parse::<CounterPattern>().unwrap_err().contains(complaint), "{text}");
        }
    }
}
