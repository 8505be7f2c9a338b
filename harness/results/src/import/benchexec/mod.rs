//! BenchExec's results, as XML and as CSV, and what its statuses and categories mean.

pub(super) mod csv;
pub(super) mod xml;

use satderby_check::Status;

use super::runs::{Outcome, Runs};
use super::words::{Meaning, Words, is_answer, unknown_word};

/// What BenchExec says of a run.
struct Judgement<'a> {
    status: &'a str,
    category: Option<&'a str>,
    /// The task's expected verdict.
    expected: Option<&'a str>,
}

/// `true` or `false`, and what follows it: the violated property in brackets, or nothing.
fn verdict(word: &str) -> Option<(bool, &str)> {
    let (head, property) = word.split_at(word.find('(').unwrap_or(word.len()));
    Some((head.trim().to_lowercase().parse().ok()?, property))
}

impl Judgement<'_> {
    /// BenchExec's own category, or else the one that it would give.
    fn category(&self, words: &Words) -> String {
        if let Some(category) = self.category.filter(|&category| category != "missing") {
            return category.to_lowercase();
        }
        let answer = |word| match words.meaning(word)? {
            Meaning::Ended(status) => status.answer(),
            Meaning::Wrong(_) => None,
        };
        let Some(expected) = self.expected else { return "missing".to_owned() };
        match (
            verdict(self.status).zip(verdict(expected)),
            answer(self.status).zip(answer(expected)),
        ) {
            (Some(((given, _), (expected, _))), _) if given != expected => "wrong",
            (Some(((_, given), (_, expected))), _) if !expected.is_empty() && given != expected => {
                "unknown"
            }
            (None, Some((given, expected))) if given != expected => "wrong",
            (None, None) => "missing",
            _ => "correct",
        }
        .to_owned()
    }

    fn outcome(&self, words: &Words) -> Result<Outcome, String> {
        let (word, category) = (self.status, self.category(words));
        let meaning = match (words.meaning(word), &*category) {
            (Some(meaning), _) => meaning,
            // An answer that BenchExec has judged needs no translation.
            (None, "correct" | "wrong" | "correct-unconfirmed") => Meaning::Ended(Status::Solved),
            (None, "error") => Meaning::Ended(Status::Crash),
            (None, "unknown") => Meaning::Ended(Status::Unknown),
            (None, _) if verdict(word).is_some() => {
                return Err(format!(
                    "`{word}` is no known status, and the task has no expected verdict; say which \
                     answer it is, as in --statuses sat=true,unsat=false"
                ));
            }
            (None, _) => return Err(unknown_word(word)),
        };
        let mut outcome = Outcome::said(word, meaning);
        if let Some(Meaning::Ended(status)) = self.expected.and_then(|word| words.meaning(word)) {
            outcome.expected = status.answer();
        }
        // BenchExec calls each word but its own an error, so the user may know better.
        let is_users = verdict(word).is_none() && words.stated(word).is_some();
        match &*category {
            "correct" | "missing" => {}
            "error" if is_users => {}
            "wrong" => outcome.convict(match self.expected {
                Some(expected) => format!("it said `{word}`, and BenchExec expects `{expected}`"),
                None => format!("BenchExec puts `{word}` in the category `wrong`"),
            }),
            _ if is_answer(outcome.status) && !outcome.is_wrong => {
                outcome.status = Status::Unknown;
                outcome.detail = format!("{NOT_ACCEPTED}`{word}` is in the category `{category}`");
            }
            _ => {}
        }
        Ok(outcome)
    }
}

/// How the detail starts of an answer that is neither correct nor wrong to BenchExec.
const NOT_ACCEPTED: &str = "BenchExec does not accept the answer: ";

fn warn_of_unaccepted(runs: &mut Runs<'_>) {
    let mut details = runs.rows.iter().filter_map(|row| row.detail.strip_prefix(NOT_ACCEPTED));
    if let Some(first) = details.next() {
        let message = format!(
            "answers that BenchExec does not accept count as unknown ({} here); for example, {first}",
            1 + details.count()
        );
        runs.remark(message);
    }
}

/// The name of a task, with whatever tells it from others on the same file.
fn task_name<'a>(file: &str, ids: impl IntoIterator<Item = &'a str>) -> String {
    let ids = ids.into_iter().filter(|id| !id.is_empty());
    ids.fold(file.to_owned(), |name, id| format!("{name} ({})", id.replace('/', " ")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_answer_that_benchexec_accepts_is_solved() {
        for (status, category, expected, outcome) in [
            ("true", Some("correct"), None, "solved"),
            ("false(valid-free)", None, Some("false"), "solved"),
            ("false(valid-free)", None, Some("false(valid-deref)"), "unknown"),
            ("true", None, Some("false(valid-deref)"), "solved!"),
            ("sat", None, Some("unsat"), "sat!"),
            ("sat", Some("wrong"), None, "sat!"),
            ("sat", Some("missing"), None, "sat"),
            ("sat", Some("error"), None, "unknown"),
            ("true", Some("correct-unconfirmed"), Some("true"), "unknown"),
            ("TIMEOUT (true)", None, Some("false"), "timeout"),
            ("witness invalid (true)", Some("error"), Some("true"), "crash"),
        ] {
            let read = Judgement { status, category, expected }.outcome(&Words::default()).unwrap();
            let mark = if read.is_wrong { "!" } else { "" };
            assert_eq!(format!("{}{mark}", read.status.word()), outcome, "{status} {category:?}");
        }
    }
}
