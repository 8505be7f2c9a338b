//! What the user says of another tool's table: its columns, its words and its limit.

use std::path::{Path, PathBuf};
use std::time::Duration;

use satderby_check::Status;
use satderby_core::nearest;
use satderby_formats::table::normal_title;

use super::words::{Meaning, Words};

/// The columns that can be mapped. Each is also the title that is looked for if it is not.
pub(super) const FIELDS: [&str; 10] = [
    "instance", "engine", "status", "time", "cpu", "memory", "family", "seed", "expected",
    "category",
];

/// The kind of time that a limit is on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Clock {
    Wall,
    Cpu,
}

/// How to read another tool's table. The default suits a file that states its own limit on time.
#[derive(Clone, Debug, Default)]
pub struct Mapping {
    pub(super) limit_s: Option<f64>,
    /// If not the format's usual one.
    pub(super) clock: Option<Clock>,
    /// A field and its title, as the user wrote it.
    columns: Vec<(&'static str, String)>,
    pub(super) words: Words,
    /// If there is a column for each solver: their titles, or none for all that are not mapped.
    pub(super) wide: Option<Vec<String>>,
    pub(super) decimal_mark: Option<char>,
    /// The table of the instances' families.
    pub(super) metadata: Option<PathBuf>,
}

fn pairs(text: &str) -> impl Iterator<Item = Result<(&str, &str), String>> {
    text.split(',').map(|pair| {
        let split = pair.split_once('=').map(|(ours, theirs)| (ours.trim(), theirs.trim()));
        split.ok_or_else(|| format!("`{pair}` has no `=`; write OURS=THEIRS"))
    })
}

impl Mapping {
    /// For a table with a row for each run, made with this limit on time.
    pub fn new(limit: Duration) -> Self {
        Self { limit_s: Some(limit.as_secs_f64()), ..Self::default() }
    }

    /// Takes titles, as in `instance=benchmark,engine=solver+options,time=Wall time`.
    pub fn map_columns(&mut self, text: &str) -> Result<(), String> {
        for pair in pairs(text) {
            let (ours, theirs) = pair?;
            let Some(field) = FIELDS.into_iter().find(|&field| field == ours) else {
                return Err(format!("no field `{ours}`; choose from {}", FIELDS.join(", ")));
            };
            self.map_column(field, theirs);
        }
        Ok(())
    }

    pub(super) fn map_column(&mut self, field: &'static str, title: &str) {
        self.columns.push((field, title.to_owned()));
    }

    /// Takes words, as in `sat=true/10,unsat=false/20,wrong=bad`.
    pub fn map_statuses(&mut self, text: &str) -> Result<(), String> {
        const WRONG: &str = "wrong";
        for pair in pairs(text) {
            let (ours, theirs) = pair?;
            let wrong = (ours == WRONG).then_some(Meaning::Wrong(Status::Solved));
            let meaning =
                Status::from_word(ours).map(Meaning::Ended).or(wrong).ok_or_else(|| {
                    let known = Status::ALL.iter().map(|status| status.word()).chain([WRONG]);
                    let near = nearest(ours, known).unwrap_or_default();
                    format!("no status `{ours}`; did you mean `{near}`?")
                })?;
            // A word may have a slash of its own.
            for word in theirs.split('/').chain([theirs]) {
                self.words.state(word, meaning);
            }
        }
        Ok(())
    }

    /// Has the table a column for each of `solvers`; if none is named, each column that is not mapped.
    pub fn widen(&mut self, solvers: &[String]) {
        self.wide = Some(solvers.to_vec());
    }

    /// Takes what the limit is on: `wall` or `cpu`.
    #[doc(hidden)]
    pub fn limit_on(&mut self, word: &str) -> Result<(), String> {
        self.clock = Some(match word {
            "wall" => Clock::Wall,
            "cpu" => Clock::Cpu,
            _ => return Err(format!("no time `{word}`; write wall or cpu")),
        });
        Ok(())
    }

    /// Takes the decimal mark: `point` or `comma`.
    #[doc(hidden)]
    pub fn set_decimal_mark(&mut self, word: &str) -> Result<(), String> {
        self.decimal_mark = Some(match word {
            "point" => '.',
            "comma" => ',',
            _ => return Err(format!("no decimal mark `{word}`; write point or comma")),
        });
        Ok(())
    }

    /// Takes the instances' families from the table at `path`.
    #[doc(hidden)]
    pub fn set_metadata(&mut self, path: &Path) {
        self.metadata = Some(path.to_owned());
    }

    /// The title that the user has given for `field`.
    pub(super) fn mapped(&self, field: &str) -> Option<&str> {
        self.columns.iter().rfind(|(known, _)| *known == field).map(|(_, title)| &**title)
    }

    /// Whether the user has given `title` a job, as a field or as a solver.
    pub(super) fn claims(&self, title: &str) -> bool {
        let mapped = self.columns.iter().flat_map(|(_, title)| title.split('+').chain([&**title]));
        let mut claimed = mapped.chain(self.wide.iter().flatten().map(String::as_str));
        claimed.any(|claimed| normal_title(claimed) == normal_title(title))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_misspelt_status_or_field_is_refused() {
        let mut mapping = Mapping::default();
        assert!(mapping.map_statuses("unsta=0").unwrap_err().contains("`unsat`"));
        assert!(mapping.map_columns("solver=x").unwrap_err().contains("engine"));
    }
}
