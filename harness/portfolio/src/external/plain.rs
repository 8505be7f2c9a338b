//! A solver's output without what a terminal or a logger has added: colours and time stamps.

use std::borrow::Cow;
use std::path::Path;
use std::sync::LazyLock;

use regex_lite::Regex;

const ESCAPE: u8 = 0x1b;
const BELL: u8 = 0x07;

/// One or more of: anything in square brackets; a date or time, as `ts`, `date` and runsolver write
/// them; and after those a logger's level.
static STAMP: LazyLock<Regex> = LazyLock::new(|| {
    let bracketed = r"\[[^\]]*\][\s:|-]*";
    let date = r"([A-Z][a-z]{2}\s+){1,2}\d+\s+|\d{4}[-/]\d\d[-/]\d\d[T\s]";
    let time = r"\(?\+?\d+[.:][\d.:,/]*(Z|[+-]\d\d:?\d\d|m?s)?\)?:?\s+([|-]\s+)?";
    let level = r"(INFO|DEBUG|NOTICE)[\s:|-]+";
    Regex::new(&format!(r"^\s*({bracketed}|({date})?{time})+({level})?")).expect("a valid pattern")
});

/// The whole of a line that gives an answer or a model, or says why there is none.
static RESPONSE: LazyLock<Regex> = LazyLock::new(|| {
    let answer = r"(?i:(s\s+)?((un)?sat(isfiable)?|unknown))";
    Regex::new(&format!(r"^({answer}|v(\s+-?\d+)*|\(error .*)\s*$")).expect("a valid pattern")
});

/// `bytes` without the escape sequences of terminals.
fn without_colours(bytes: Vec<u8>) -> Vec<u8> {
    if !bytes.contains(&ESCAPE) {
        return bytes;
    }
    let (mut plain, mut rest) = (Vec::new(), bytes.into_iter());
    while let Some(byte) = rest.next() {
        if byte != ESCAPE {
            plain.push(byte);
            continue;
        }
        // No sequence goes on past the end of its line.
        let end = match rest.next() {
            Some(b'[') => rest.find(|byte| !(b' '..=b'?').contains(byte)),
            Some(b']') => match rest.find(|byte| [BELL, ESCAPE, b'\n'].contains(byte)) {
                Some(ESCAPE) => rest.next(),
                end => end,
            },
            Some(b' '..=b'/') => rest.next(),
            end => end,
        };
        plain.extend(end.filter(|&end| end == b'\n'));
    }
    plain
}

/// What a process has written to a file, without colours.
pub(super) fn text(path: &Path) -> String {
    String::from_utf8_lossy(&without_colours(std::fs::read(path).unwrap_or_default())).into_owned()
}

/// `line` after its time stamp, if it has one.
pub(super) fn after_stamp(line: &str) -> Option<&str> {
    // Nearly all lines are comments or values, and the search is slow.
    let is_plain = line.starts_with(|first: char| first.is_ascii_lowercase());
    Some(&line[STAMP.find(if is_plain { "" } else { line })?.end()..])
}

/// `bytes` without colours, and its responses without time stamps. Other lines keep their start,
/// which may be a figure: `12.5 sat calls` is no answer.
pub(super) fn responses(bytes: Vec<u8>) -> Vec<u8> {
    let bytes = without_colours(bytes);
    let mut plain = Vec::with_capacity(bytes.len());
    for line in bytes.split_inclusive(|&byte| byte == b'\n') {
        let text = match line.first() {
            Some(b'c' | b'v') => Cow::Borrowed(""),
            _ => String::from_utf8_lossy(line),
        };
        let response = after_stamp(&text).filter(|rest| RESPONSE.is_match(rest));
        plain.extend_from_slice(response.map_or(line, str::as_bytes));
    }
    plain
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plain(text: &str) -> String {
        String::from_utf8(responses(text.into())).unwrap()
    }

    #[test]
    fn colours_and_stamps_come_off_a_response() {
        for start in [
            "\x1b[1;32m",
            "\x1b(B\x1b[m\x1b[2K",
            "\x1b]0;title\x07",
            "0.01/0.02\t",
            "[0.123s] ",
            "[2026-01-02 03:04:05] [info] ",
            "2026-01-02T03:04:05.678Z ",
            "2026-01-02 03:04:05,678 - INFO - ",
            "Jan  2 03:04:05 ",
            "\x1b[90m03:04:05\x1b[0m | ",
            "1767323045.678 ",
        ] {
            for response in ["s UNSATISFIABLE\n", "v 1 -2 0\r\n", "sat"] {
                assert_eq!(plain(&format!("{start}{response}")), response, "{start:?}");
            }
        }
    }

    #[test]
    fn other_lines_stay_as_they_are() {
        for text in ["12.5 sat calls\n", "[1] unsat core: 3\n", "1 -2 0\n", "c 0.5 sat\n"] {
            assert_eq!(plain(text), text);
        }
        assert_eq!(plain("cut\x1b[1\nsat\n"), "cut\nsat\n");
    }
}
