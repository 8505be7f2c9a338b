//! Answers known beforehand: from a table, or from SATLIB's naming of its random sets.
//!
//! They serve the cross-check alone. No engine sees them, or an instance's name.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use satderby_core::Answer;

use crate::discover::resolve;
use crate::table::{Table, unguard};
use crate::{Diagnostic, Source};

/// The answer that `word` stands for: `Some(None)` for words such as `unknown`, `None` if it is no
/// answer at all. Takes competition words, exit codes and SZS statuses.
pub fn parse_answer(word: &str) -> Option<Option<Answer>> {
    match word.trim().to_lowercase().as_str() {
        "sat" | "satisfiable" | "countersatisfiable" | "10" => Some(Some(Answer::Sat)),
        "unsat" | "unsatisfiable" | "theorem" | "contradictoryaxioms" | "20" => {
            Some(Some(Answer::Unsat))
        }
        "" | "unknown" | "open" | "error" | "?" => Some(None),
        _ => None,
    }
}

/// Known answers by file.
#[derive(Debug, Default)]
pub struct KnownAnswers(HashMap<PathBuf, Answer>);

impl KnownAnswers {
    /// Reads `instance,expected` rows, whose paths are relative to the table.
    pub fn read(path: &Path) -> Result<Self, Diagnostic> {
        let mut table = Table::open(path, &["instance", "file"])?;
        let column = |names: [&str; 2]| names.iter().find_map(|name| table.column(name));
        let (instance, answer) =
            match (column(["instance", "file"]), column(["expected", "answer"])) {
                (Some(instance), Some(answer)) => (instance, answer),
                (Some(_), None) => {
                    return Err(
                        table.error("no `expected` column; use the header `instance,expected`")
                    );
                }
                (None, _) => (0, 1),
            };
        let folder = path.parent().unwrap_or(Path::new(""));
        let mut answers = HashMap::new();
        while table.advance()? {
            let (name, word) = (unguard(table.cell(instance).trim()), table.cell(answer));
            let complaint = || {
                table.error(format!("`{word}` is not an answer; write `sat`, `unsat` or `unknown`"))
            };
            let Some(answer) = parse_answer(word).ok_or_else(complaint)? else { continue };
            let file = Some(folder.join(name)).filter(|file| file.exists());
            let file = file.unwrap_or_else(|| folder.join(name.replace('\\', "/")));
            if answers.insert(resolve(&file), answer).is_some_and(|earlier| earlier != answer) {
                return Err(table
                    .error(format!("`{name}` is listed as both sat and unsat; remove one row")));
            }
        }
        Ok(Self(answers))
    }

    /// Gives each source its known answer. Returns how many of them the table lists.
    pub fn apply(&self, sources: &mut [Source]) -> usize {
        let mut listed = 0;
        for source in sources {
            let from_table = (!self.0.is_empty())
                .then(|| self.0.get(&resolve(Path::new(&source.name))).copied())
                .flatten();
            listed += usize::from(from_table.is_some());
            source.expected =
                from_table.or(source.expected).or_else(|| by_satlib_name(&source.name));
        }
        listed
    }
}

/// `uf50-01.cnf` is satisfiable and `uuf50-01.cnf` is not.
fn by_satlib_name(name: &str) -> Option<Answer> {
    let stem = crate::names::stem(name.rsplit('/').next()?, &[".cnf"])?;
    let (answer, numbers) = match stem.strip_prefix("uuf") {
        Some(numbers) => (Answer::Unsat, numbers),
        None => (Answer::Sat, stem.strip_prefix("uf")?),
    };
    let (variables, index) = numbers.split_once('-')?;
    (variables.parse::<u32>().is_ok() && index.parse::<u32>().is_ok()).then_some(answer)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_satlibs_own_pattern_implies_an_answer() {
        assert_eq!(by_satlib_name("a/uf20-01.cnf.xz"), Some(Answer::Sat));
        assert_eq!(by_satlib_name("uuf50-0999.cnf"), Some(Answer::Unsat));
        for name in ["ufo-1.cnf", "uf20-01-negated.cnf", "uf20-91/x.cnf"] {
            assert_eq!(by_satlib_name(name), None);
        }
    }
}
