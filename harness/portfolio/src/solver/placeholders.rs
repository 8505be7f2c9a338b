//! The names in braces in a solver's command, and their values in one run.

use std::path::Path;

use satderby_core::nearest;
use satderby_system::Hardware;

use super::OutsideSolver;
use crate::Settings;

/// These are filled wherever they stand, and no option may have their names.
pub(super) const RESERVED: [&str; 4] = ["input", "proof", "result", "seed"];
/// After a `$` these are a shell's variables, and an option of the same name comes first.
const YIELDING: [&str; 3] = ["timeout", "memory", "scratch"];
const THREADS: &str = "threads";
/// A word in braces that is a whole action of awk.
const AWK_ACTIONS: [&str; 6] = ["print", "next", "nextfile", "exit", "getline", "break"];
/// `{timeout}` where there is no limit: eleven days, which still fit 31 bits as milliseconds.
const NO_TIMEOUT_S: u64 = 1_000_000;

/// What differs from run to run.
pub(crate) struct Arguments<'a> {
    pub(crate) input: &'a Path,
    pub(crate) result: &'a Path,
    pub(crate) proof: Option<&'a Path>,
    pub(crate) scratch: &'a Path,
    pub(crate) threads: usize,
    pub(crate) settings: &'a Settings,
}

impl Arguments<'_> {
    /// Solvers take seeds as 31-bit integers.
    pub(super) fn seed(&self) -> u64 {
        self.settings.seed % 2_000_000_000
    }

    fn value(&self, name: &str) -> Option<String> {
        let (settings, text) = (self.settings, |path: &Path| path.to_string_lossy().into_owned());
        Some(match name {
            "input" => text(self.input),
            "result" => text(self.result),
            "proof" => self.proof.map_or("/dev/null".to_owned(), text),
            "scratch" => text(self.scratch),
            "seed" => self.seed().to_string(),
            THREADS => self.threads.to_string(),
            // Most solvers take whole seconds. Rounded down, a short limit would be none.
            "timeout" => {
                let limit =
                    settings.timeout.into_iter().chain(settings.processes.cpu_timeout).min();
                limit.map_or(NO_TIMEOUT_S, |limit| limit.as_secs_f64().ceil() as u64).to_string()
            }
            "memory" => {
                let kib = settings.memory.map(|bytes| bytes >> 10);
                (kib.unwrap_or_else(|| Hardware::detect().memory_kib) >> 10).to_string()
            }
            _ => return None,
        })
    }
}

/// `word` with the `value` of each name in braces that has one. `value` is also told whether the
/// braces follow a sign that makes them a variable of a shell, Perl or curl.
fn replaced(word: &str, mut value: impl FnMut(&str, bool) -> Option<String>) -> String {
    let (mut filled, mut rest) = (String::new(), word);
    while let Some((before, after)) = rest.split_once('{') {
        filled += before;
        let is_variable = before.ends_with(['$', '@', '%']);
        let found =
            after.split_once('}').and_then(|(name, tail)| Some((value(name, is_variable)?, tail)));
        let (text, tail) = found.unwrap_or(("{".to_owned(), after));
        filled += &text;
        rest = tail;
    }
    filled + rest
}

impl OutsideSolver {
    /// `word` with the values of the options.
    pub(super) fn with_options(&self, word: &str) -> String {
        replaced(word, |name, _| {
            Some(self.options.iter().find(|option| option.0 == name)?.1.clone())
        })
    }

    /// `word` with the values of all placeholders.
    pub(super) fn filled(&self, word: &str, arguments: &Arguments<'_>) -> String {
        replaced(&self.with_options(word), |name, is_variable| {
            arguments.value(name).filter(|_| !(is_variable && YIELDING.contains(&name)))
        })
    }

    /// A warning for each name in braces that nothing fills, and that no shell or awk seems to want.
    pub(crate) fn unfilled(&self) -> Vec<String> {
        let known = || RESERVED.into_iter().chain(YIELDING).chain([THREADS]);
        let mut warnings = Vec::new();
        for word in &self.line.words {
            replaced(&self.with_options(word), |name, is_variable| {
                let is_name = name.starts_with(char::is_alphabetic)
                    && name.chars().all(|c| c.is_alphanumeric() || "-_".contains(c))
                    && !name.ends_with('-');
                if is_name && !is_variable && !known().chain(AWK_ACTIONS).any(|other| other == name)
                {
                    let (solver, near) = (&self.name, nearest(name, known()).unwrap_or_default());
                    warnings.push(format!(
                        "{solver}: {{{name}}} is passed on as it stands; give it a value with \
                         -e {solver}:{name}=VALUE, or use one of satderby's, such as {{{near}}}"
                    ));
                }
                None
            });
        }
        warnings
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn limits_are_filled_in_and_the_braces_of_other_programs_stay() {
        let (timeout, memory) = (Some(Duration::from_millis(6500)), Some(3 << 30));
        let settings = Settings { timeout, memory, ..Settings::default() };
        let [input, result, scratch] = ["{seed}.cnf", "out", "/t"].map(Path::new);
        let arguments =
            Arguments { input, result, proof: None, scratch, threads: 1, settings: &settings };
        let solver = OutsideSolver::parse("s=s").unwrap();
        for (word, filled) in [
            ("-t{timeout}:{memory}M:{scratch}/{input}", "-t7:3072M:/t/{seed}.cnf"),
            ("${timeout} ${x:-{seed}} {print $1} {} {", "${timeout} ${x:-0} {print $1} {} {"),
        ] {
            assert_eq!(solver.filled(word, &arguments), filled);
        }
    }

    #[test]
    fn only_what_looks_like_a_placeholder_draws_a_warning() {
        let unfilled = |command| OutsideSolver::parse(&format!("s={command}")).unwrap().unfilled();
        assert!(unfilled("s -t {timeuot}")[0].ends_with("such as {timeout}"));
        let script =
            r#"sh -c 'x=${HOME}; { s "$0"; } | awk "/v/{print} {n++} /x{2}/" {a,b} {}' {input}"#;
        assert_eq!(unfilled(script), [""; 0]);
    }
}
