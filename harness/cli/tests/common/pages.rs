//! The pages of the manual, and a check that their examples print what they show.
//!
//! The `console` blocks of a page run in turn in one folder. A line that starts with `$ ` is a
//! command, which goes on after a closing `\`. What it prints follows, where a line `...` stands
//! for any lines. Times in seconds and the program's version may differ. A command may fail only
//! if the next is `echo $?`. After its language, a block can have these words:
//!
//! - `varies`: the output depends on the clock, so its numbers, their units of time, its commits' hashes and the order
//!   of its lines may differ.
//! - `real`: the commands need benchmark files or other programs, so only `tests/real` runs them.
//! - `file=NAME`: the block is the content of a file that later commands read.

use std::path::{Path, PathBuf};

use crate::common::{Sandbox, repository};

/// Stands for any lines of output.
const GAP: &str = "...";
/// Lines with these words tell of the machine that runs the test.
const ABOUT_THE_MACHINE: [&str; 3] = ["machine is busy", "machine was busy", "--memory or --jobs"];
const TIME_UNITS: [&str; 7] = ["µs", "ms", "s", "min", "h", "days", "years"];

pub struct Page {
    pub path: PathBuf,
    text: String,
}

/// The text between two fences, and the words after the first.
pub struct Block<'a> {
    words: Vec<&'a str>,
    body: &'a str,
}

impl Page {
    pub fn read(path: PathBuf) -> Self {
        Self { text: std::fs::read_to_string(&path).unwrap(), path }
    }

    pub fn all() -> Vec<Self> {
        let mut pending =
            ["README.md", "docs", "suites"].map(|name| PathBuf::from(repository(name))).to_vec();
        let mut pages = Vec::new();
        while let Some(path) = pending.pop() {
            if path.is_dir() {
                pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
            } else if path.extension().is_some_and(|ending| ending == "md") {
                pages.push(Self::read(path));
            }
        }
        pages
    }

    /// The parts outside the blocks.
    #[allow(dead_code, reason = "only one of the test programs checks links")]
    pub fn prose(&self) -> impl Iterator<Item = &str> {
        self.text.split("\n```").step_by(2)
    }

    pub fn blocks(&self) -> impl Iterator<Item = Block<'_>> {
        self.text.split("\n```").skip(1).step_by(2).map(|block| {
            let (words, body) = block.split_once('\n').unwrap();
            Block { words: words.split(' ').collect(), body }
        })
    }
}

impl Block<'_> {
    pub fn is_real(&self) -> bool {
        self.words.contains(&"real")
    }

    pub fn write_file(&self, sandbox: &Sandbox) {
        if let Some(name) = self.words.iter().find_map(|word| word.strip_prefix("file=")) {
            sandbox.write(name, format!("{}\n", self.body));
        }
    }

    /// Writes the file or runs the commands, and returns how many commands there were.
    pub fn check(&self, sandbox: &Sandbox, page: &Path) -> usize {
        self.write_file(sandbox);
        if self.words[0] != "console" {
            return 0;
        }
        let examples: Vec<(&str, &str)> =
            self.body.strip_prefix("$ ").unwrap().split("\n$ ").map(command_and_output).collect();
        let mut code = 0;
        for (index, &(command, shown)) in examples.iter().enumerate() {
            let ran = sandbox.shell(&format!(
                "exec 2>&1; PATH=$(dirname \"$SATDERBY\"):$PATH; (exit {code}); {command}"
            ));
            code = ran.code;
            let shows_code = examples.get(index + 1).is_some_and(|next| next.0 == "echo $?");
            assert!(
                (shows_code || [0, 10, 20].contains(&code)) && self.shows(shown, &ran.out),
                "{}: `{command}` exits with {code} and prints:\n{}\nThe page shows:\n{shown}",
                page.display(),
                ran.out
            );
        }
        examples.len()
    }

    fn shows(&self, shown: &str, printed: &str) -> bool {
        if self.words.contains(&"varies") {
            let [shown, printed] = [shown, printed].map(|text| lines(text, without_numbers));
            fits_in_any_order(&shown, printed)
        } else {
            fits(&lines(shown, without_times), &lines(printed, without_times))
        }
    }
}

fn command_and_output(example: &str) -> (&str, &str) {
    let mut ends = example.match_indices('\n').map(|(end, _)| end);
    example.split_at(ends.find(|&end| !example[..end].ends_with('\\')).unwrap_or(example.len()))
}

fn lines(text: &str, blur: fn(&str) -> String) -> Vec<String> {
    let is_compared = |line: &&str| {
        !line.is_empty() && !ABOUT_THE_MACHINE.iter().any(|words| line.contains(words))
    };
    text.lines().map(str::trim_end).filter(is_compared).map(blur).collect()
}

fn is_number(word: &str) -> bool {
    word.trim_start_matches(['(', '[', '+', '-']).starts_with(|first: char| first.is_ascii_digit())
}

/// Blurs the numbers in `after 0.003 s` and `satderby 0.1.0`, and the times in the table of `solve`.
fn without_times(line: &str) -> String {
    let mut words: Vec<&str> = line.split(' ').collect();
    for index in 1..words.len() {
        let is_in_table = words[0].len() == 1 && words[index].find('.') == Some(1);
        let is_time = is_in_table || words.get(index + 1) == Some(&"s");
        if is_number(words[index]) && (is_time || words[index - 1] == "satderby") {
            words[index] = "#";
        }
    }
    words.join(" ")
}

fn without_numbers(line: &str) -> String {
    let is_hash = |word: &str| {
        let word = word.trim_matches(['(', ')']);
        word.len() >= 7 && word.chars().all(|digit| digit.is_ascii_hexdigit())
    };
    let mut words = Vec::new();
    for word in line.split_whitespace() {
        let is_unit = TIME_UNITS.contains(&word.trim_end_matches([')', ',', ';', '.']));
        words.push(match words.last() {
            Some(&"#") if is_unit => "unit",
            _ if is_number(word) || is_hash(word) => "#",
            _ => word,
        });
    }
    words.join(" ")
}

fn fits(shown: &[String], printed: &[String]) -> bool {
    match shown.split_first() {
        None => printed.is_empty(),
        Some((line, rest)) if line == GAP => {
            (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..]))
        }
        Some((line, rest)) => printed.first() == Some(line) && fits(rest, &printed[1..]),
    }
}

fn fits_in_any_order(shown: &[String], mut printed: Vec<String>) -> bool {
    for line in shown.iter().filter(|&line| line != GAP) {
        let Some(place) = printed.iter().position(|other| other == line) else { return false };
        printed.remove(place);
    }
    printed.is_empty() || shown.iter().any(|line| line == GAP)
}

#[test]
fn output_that_differs_from_the_page_is_noticed() {
    let block = |words: &'static str| Block { words: words.split(' ').collect(), body: "" };
    let (exact, varying) = (block("console"), block("console varies"));
    let printed = "a 1\nb after 0.2 s\nc 3\n";
    for (shown, is_exact, is_alike) in [
        ("a 1\nb after 0.1 s\nc 3", true, true),
        ("...\nc 3", true, true),
        ("a 2\n...", false, true),
        ("c 3\n...\na 1", false, true),
        ("...\nb after 2 min", false, true),
        ("a 1\nc 3", false, false),
        ("...\nd 3", false, false),
    ] {
        assert_eq!(exact.shows(shown, printed), is_exact, "{shown}");
        assert_eq!(varying.shows(shown, printed), is_alike, "{shown}");
    }
}
