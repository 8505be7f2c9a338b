//! Counts in what an outside solver prints.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::str::FromStr;

use regex_lite::Regex;

/// Statistics come last. Only so many lines of each stream are searched, each up to so many bytes.
const MAX_LINES: usize = 2000;
const MAX_LINE_LEN: usize = 1000;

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
    fn find(&self, lines: &VecDeque<String>) -> Option<f64> {
        lines.iter().rev().find_map(|line| {
            let number = self.regex.captures(line)?.get(1)?.as_str().trim().parse().ok();
            number.filter(|number: &f64| number.is_finite() && *number >= 0.0)
        })
    }
}

/// The last lines of a file that are not those of a model.
fn tail(path: &Path) -> VecDeque<String> {
    let mut lines = VecDeque::new();
    let all = File::open(path).into_iter().flat_map(|file| BufReader::new(file).split(b'\n'));
    for line in all.map_while(Result::ok).filter(|line| !line.starts_with(b"v ")) {
        let start = &line[..line.len().min(MAX_LINE_LEN)];
        lines.push_back(String::from_utf8_lossy(start).trim_end().to_owned());
        if lines.len() > MAX_LINES {
            lines.pop_front();
        }
    }
    lines
}

/// What `patterns` find in `streams`. For each name, the first pattern that finds anything counts.
pub(super) fn read(patterns: &[CounterPattern], streams: [&Path; 2]) -> Vec<(String, f64)> {
    let tails = streams.map(tail);
    let mut counters: Vec<(String, f64)> = Vec::new();
    for pattern in patterns {
        if counters.iter().all(|(name, _)| *name != pattern.name) {
            let value = tails.iter().find_map(|lines| pattern.find(lines));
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
