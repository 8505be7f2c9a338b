//! The user's options for `sbatch`, apart from those that would undo the submission's own.

/// Options that go to every job, and what the others asked for.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Options {
    pub(super) common: Vec<String>,
    /// The value of `--array`, whose indices are not the user's to choose.
    pub(super) array: Option<String>,
    /// What the first jobs are to wait for.
    pub(super) dependency: Option<String>,
}

/// An option's long name, the shortest start of it that `sbatch` takes, and its letter.
pub(super) struct Name(&'static str, &'static str, Option<char>);

const ARRAY: Name = Name("--array", "--ar", Some('a'));
const DEPENDENCY: Name = Name("--dependency", "--dep", Some('d'));
pub(super) const CLUSTERS: Name = Name("--clusters", "--cluster", Some('M'));
pub(super) const PARTITION: Name = Name("--partition", "--part", Some('p'));
pub(super) const TIME: Name = Name("--time", "--time", Some('t'));
pub(super) const MEMORY: [Name; 3] = [
    Name("--mem", "--mem", None),
    Name("--mem-per-cpu", "--mem-per-c", None),
    Name("--mem-per-gpu", "--mem-per-g", None),
];

impl Name {
    /// If `words` start with this option: its value, and how many words it takes.
    fn read<'a>(&self, words: &'a [String]) -> Option<(&'a str, usize)> {
        let word = words.first()?;
        let (key, value) =
            word.split_once('=').map_or((&**word, None), |(key, value)| (key, Some(value)));
        let value = if self.0.starts_with(key) && key.starts_with(self.1) {
            value
        } else {
            Some(word.strip_prefix('-')?.strip_prefix(self.2?)?).filter(|value| !value.is_empty())
        };
        value.map(|value| (value, 1)).or_else(|| Some((words.get(1)?, 2)))
    }
}

impl Options {
    pub(super) fn new(given: &[String]) -> Self {
        let split = |option: &String| match option.split_once(' ') {
            // `--sbatch='--time 60'` is meant as two words.
            Some((key, value)) if key.starts_with('-') && !key.contains('=') => {
                vec![key.to_owned(), value.trim().to_owned()]
            }
            _ => vec![option.clone()],
        };
        let words: Vec<String> = given.iter().flat_map(split).collect();
        let (mut options, mut rest) = (Self::default(), &words[..]);
        while let [word, ..] = rest {
            let taken = if let Some((value, taken)) = ARRAY.read(rest) {
                options.array = Some(value.to_owned());
                taken
            } else if let Some((value, taken)) = DEPENDENCY.read(rest) {
                options.dependency = Some(value.to_owned());
                taken
            } else {
                options.common.push(word.clone());
                1
            };
            rest = &rest[taken..];
        }
        options
    }

    /// The last value given for an option.
    pub(super) fn value(&self, name: &Name) -> Option<&str> {
        (0..self.common.len()).rev().find_map(|at| Some(name.read(&self.common[at..])?.0))
    }

    /// The end of `--array` that limits how many tasks run at once, such as `%4`.
    pub(super) fn throttle(&self) -> &str {
        self.array.as_deref().and_then(|array| Some(&array[array.find('%')?..])).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arrays_and_dependencies_are_taken_out_in_every_spelling() {
        for given in [
            &["--array=0-9%2", "--dependency=afterok:7", "--qos=long"][..],
            &["--arr", "0-9%2", "--qos=long", "--depend afterok:7"],
            &["-a0-9%2", "--qos=long", "-d", "afterok:7"],
        ] {
            let options =
                Options::new(&given.iter().map(|&word| word.to_owned()).collect::<Vec<_>>());
            assert_eq!(options.common, ["--qos=long"]);
            assert_eq!(
                (options.throttle(), options.dependency.as_deref()),
                ("%2", Some("afterok:7"))
            );
        }
    }

    #[test]
    fn an_option_is_not_taken_for_a_longer_one() {
        let options = Options::new(
            &["-t 5", "--time-min=1", "--mem-bind=local", "--account=a"].map(String::from),
        );
        assert_eq!(
            (options.value(&TIME), options.value(&MEMORY[0]), options.array.as_ref()),
            (Some("5"), None, None)
        );
    }
}
