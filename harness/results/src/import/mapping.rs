//! What the user says of another tool's table: its columns, its words and its limit.

use std::time::Duration;

use satderby_check::Status;
use satderby_core::nearest;

/// The columns that can be mapped. Each is also the title that is looked for if it is not.
pub(super) const FIELDS: [&str; 7] =
    ["instance", "engine", "status", "time", "cpu", "family", "seed"];

/// Words that mean the same wherever they are used, beside our own. `true` and `false` do not.
const COMMON_WORDS: [(Status, &[&str]); 6] = [
    (Status::Sat, &["satisfiable", "sat-verified"]),
    (Status::Unsat, &["unsatisfiable", "unsat-verified"]),
    (Status::Timeout, &["time out", "timelimit", "to", "t/o", "inf"]),
    (Status::Memout, &["out of memory", "oom", "mo", "m/o"]),
    (Status::Crash, &["error", "segmentation fault", "aborted", "killed", "killed by signal"]),
    (Status::Unknown, &["indeterminate"]),
];

/// How to read another tool's table.
#[derive(Clone, Debug)]
pub struct Mapping {
    pub(super) limit_s: f64,
    /// A field and its title, in lower case and with underscores for spaces.
    columns: Vec<(&'static str, String)>,
    /// In lower case.
    words: Vec<(String, Status)>,
    /// If there is a column for each solver: their titles, or none for all that are not mapped.
    pub(super) wide: Option<Vec<String>>,
}

pub(super) fn normal_title(title: &str) -> String {
    title.trim().to_lowercase().replace(' ', "_")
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
        Self { limit_s: limit.as_secs_f64(), columns: Vec::new(), words: Vec::new(), wide: None }
    }

    /// Takes titles, as in `instance=benchmark,time=Wall time`.
    pub fn map_columns(&mut self, text: &str) -> Result<(), String> {
        for pair in pairs(text) {
            let (ours, theirs) = pair?;
            let Some(field) = FIELDS.into_iter().find(|&field| field == ours) else {
                return Err(format!("no field `{ours}`; choose from {}", FIELDS.join(", ")));
            };
            self.columns.push((field, normal_title(theirs)));
        }
        Ok(())
    }

    /// Takes words, as in `sat=true/10,unsat=false/20`.
    pub fn map_statuses(&mut self, text: &str) -> Result<(), String> {
        for pair in pairs(text) {
            let (ours, theirs) = pair?;
            let status = Status::from_word(ours).ok_or_else(|| {
                let near = nearest(ours, Status::ALL.iter().map(|status| status.word()));
                format!("no status `{ours}`; did you mean `{}`?", near.unwrap_or_default())
            })?;
            // A word may have a slash of its own.
            let words = theirs.split('/').chain([theirs]);
            self.words.extend(words.map(|word| (word.trim().to_lowercase(), status)));
        }
        Ok(())
    }

    /// Has the table a column for each of `solvers`; if none is named, each column that is not mapped.
    pub fn widen(&mut self, solvers: &[String]) {
        self.wide = Some(solvers.iter().map(|title| normal_title(title)).collect());
    }

    pub(super) fn is_mapped(&self, field: &str) -> bool {
        self.columns.iter().any(|(known, _)| *known == field)
    }

    pub(super) fn title<'a>(&'a self, field: &'a str) -> &'a str {
        self.columns.iter().rfind(|(known, _)| *known == field).map_or(field, |(_, title)| title)
    }

    /// The status that `cell` stands for. A remark in brackets counts only if the user has listed it.
    pub(super) fn status(&self, cell: &str) -> Option<Status> {
        let whole = cell.trim().to_lowercase();
        let bare =
            whole.split('(').next().unwrap_or_default().trim_end_matches(char::is_numeric).trim();
        let stated =
            |word: &str| self.words.iter().rfind(|(known, _)| known == word).map(|pair| pair.1);
        let common =
            COMMON_WORDS.iter().find(|(_, words)| words.contains(&bare)).map(|pair| pair.0);
        stated(&whole)
            .or(stated(bare).filter(|_| !bare.is_empty()))
            .or(common)
            .or(Status::from_word(bare))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stated_words_come_first_and_no_verdict_is_guessed() {
        let mut mapping = Mapping::new(Duration::from_secs(1));
        assert_eq!(mapping.status("true"), None);
        mapping.map_statuses("unsat=false/20,timeout=unknown").unwrap();
        let statuses =
            ["false(unreach-call)", "20", "Unknown", "TIMEOUT (true)", "ERROR (1)", "10"];
        let [unsat, timeout, crash] = [Status::Unsat, Status::Timeout, Status::Crash].map(Some);
        assert_eq!(
            statuses.map(|cell| mapping.status(cell)),
            [unsat, unsat, timeout, timeout, crash, None]
        );
        assert!(mapping.map_statuses("unsta=0").unwrap_err().contains("`unsat`"));
    }
}
