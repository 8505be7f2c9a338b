//! Conditions on instances, as `--where` and the Global Benchmark Database's queries write them.

mod parse;

use std::cmp::Ordering;

use satderby_core::{distinct, nearest};
use satderby_formats::gbd::hash_in;
use satderby_formats::units::parse_count;

use super::census::Value;
use super::{Census, Column, Metadata};

#[derive(Clone, Debug)]
enum Test {
    Equals(String),
    /// In lower case.
    Like(Vec<char>),
    /// The cell must be on one of these sides of the bound.
    Compares(&'static [Ordering], Bound),
}

#[derive(Clone, Debug)]
enum Bound {
    Number(f64),
    Column(Column),
}

#[derive(Clone, Debug)]
enum Condition {
    Test(Column, Test),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

/// A condition whose columns have been found.
#[derive(Clone, Debug)]
pub struct Query {
    text: String,
    condition: Condition,
}

/// A hash may look like a number, but is none.
fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite() && hash_in(text).is_none())
}

/// As a user may write it, also as `20M`.
fn amount(text: &str) -> Option<f64> {
    number(text)
        .or_else(|| Some(parse_count(text).ok().filter(|_| hash_in(text).is_none())? as f64))
}

/// Whether `text` fits `pattern`, in which `%` stands for any characters and `_` for one.
fn is_like(text: &str, pattern: &[char]) -> bool {
    let text = Vec::from_iter(text.to_lowercase().chars());
    let (mut at, mut next, mut last_gap) = (0, 0, None);
    while at < text.len() {
        match (pattern.get(next), last_gap) {
            (Some('%'), _) => (next, last_gap) = (next + 1, Some((at, next + 1))),
            (Some(&wanted), _) if wanted == '_' || wanted == text[at] => {
                (at, next) = (at + 1, next + 1)
            }
            // Only the last gap need ever grow.
            (_, Some((start, after))) => {
                (at, next, last_gap) = (start + 1, after, Some((start + 1, after)));
            }
            (_, None) => return false,
        }
    }
    pattern[next..].iter().all(|&rest| rest == '%')
}

impl Condition {
    /// `None` if only the instance's file could tell.
    fn holds(&self, census: &Census<'_>, at: usize) -> Option<bool> {
        let text = |column| match census.value(at, column) {
            Value::Text(text) => Some(text),
            Value::Unread => None,
        };
        let (parts, decisive) = match self {
            Self::All(parts) => (parts, false),
            Self::Any(parts) => (parts, true),
            Self::Not(inner) => return Some(!inner.holds(census, at)?),
            Self::Test(column, test) => {
                let cell = text(column)?;
                let mut values = std::iter::once(&*cell).chain(cell.split(',').map(str::trim));
                return Some(match test {
                    Test::Equals(wanted) => values.any(|value| {
                        value.eq_ignore_ascii_case(wanted)
                            || number(value).is_some_and(|number| Some(number) == amount(wanted))
                    }),
                    Test::Like(pattern) => values.any(|value| is_like(value, pattern)),
                    Test::Compares(sides, bound) => {
                        let bound = match bound {
                            Bound::Number(bound) => Some(*bound),
                            Bound::Column(other) => number(&text(other)?),
                        };
                        let side = |value| number(value)?.partial_cmp(&bound?);
                        values.filter_map(side).any(|side| sides.contains(&side))
                    }
                });
            }
        };
        let mut outcome = Some(!decisive);
        for part in parts {
            match part.holds(census, at) {
                Some(value) if value == decisive => return Some(decisive),
                Some(_) => {}
                None => outcome = None,
            }
        }
        outcome
    }

    /// What may be wrong with the first test that no instance passes.
    fn hint(&self, census: &Census<'_>) -> Option<String> {
        let instances = 0..census.profiles.len();
        match self {
            Self::All(parts) | Self::Any(parts) => parts.iter().find_map(|part| part.hint(census)),
            _ if instances.clone().any(|at| self.holds(census, at) != Some(false)) => None,
            Self::Not(_) => None,
            Self::Test(column, test) => {
                let (title, cells) =
                    (&column.title, distinct(instances.map(|at| census.text(at, column))));
                let values = cells.iter().map(|cell| &**cell).filter(|cell| !cell.is_empty());
                let numbers = || values.clone().filter_map(number);
                Some(match (test, numbers().reduce(f64::min).zip(numbers().reduce(f64::max))) {
                    _ if values.clone().next().is_none() => {
                        format!("none has a value for `{title}`")
                    }
                    (Test::Equals(_) | Test::Compares(..), Some((least, most))) => {
                        format!("`{title}` goes from {least} to {most}")
                    }
                    (Test::Equals(wanted), None) => {
                        format!("did you mean {title} = {}?", nearest(wanted, values)?)
                    }
                    (Test::Compares(..), None) => format!("`{title}` holds no numbers"),
                    (Test::Like(_), _) => "in a pattern, % stands for any text".to_owned(),
                })
            }
        }
    }
}

impl Query {
    /// The error says where `text` goes wrong, or which column `tables` lack.
    pub fn parse(text: &str, tables: &[Metadata]) -> Result<Self, String> {
        let condition = parse::parse(text, tables).map_err(|fault| format!("--where: {fault}"))?;
        Ok(Self { text: text.trim().to_owned(), condition })
    }

    /// Whether an instance meets it; `None` if only its file could tell.
    pub fn holds(&self, census: &Census<'_>, at: usize) -> Option<bool> {
        self.condition.holds(census, at)
    }

    /// The error for a census of which no instance meets it.
    pub fn none_meets(&self, census: &Census<'_>) -> String {
        let hint = self.condition.hint(census).unwrap_or("loosen the condition".to_owned());
        format!("no instance of the {} meets `{}`; {hint}", census.profiles.len(), self.text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Profile;

    const TABLE: &str = "file family result track clauses width\n\
        a.cnf miter unsat main_2023,main_2024 500 9\n\
        b.cnf Miter sat main_2024 2e6 3e6\n\
        c.cnf \"graph's cut\" unknown empty empty 1\n";

    /// What `then` makes of `text` on the instances a to d, none of which has been read.
    fn with<T>(text: &str, then: impl Fn(&Query, &Census<'_>) -> T) -> Result<T, String> {
        let tables = [Metadata::of_text(TABLE).unwrap()];
        let profile = |name| Profile {
            name: format!("set/{name}.cnf").into(),
            family: "set".into(),
            is_unread: true,
            ..Profile::default()
        };
        let census = Census::new(["a", "b", "c", "d"].map(profile).into(), &tables);
        Ok(then(&Query::parse(text, &tables)?, &census))
    }

    /// For each instance `+`, `-`, or `?` if it must be read.
    fn marks(text: &str) -> Result<String, String> {
        with(text, |query, census| {
            let mark = |at| query.holds(census, at).map_or('?', |it| if it { '+' } else { '-' });
            (0..4).map(mark).collect()
        })
    }

    #[test]
    fn conditions_select_as_the_manual_says() {
        for (text, expected) in [
            ("family = miter and clauses < 1e6", "+---"),
            ("clauses>=2M", "-+??"),
            ("clauses = 2000000", "-+??"),
            ("clauses < width", "-+??"),
            ("family == set or family = \"graph's cut\"", "--++"),
            ("result != unknown", "++--"),
            ("NOT (result = sat OR result = unsat) and width <= 1", "--+-"),
            ("result = sat or family = miter and width > 9", "-+--"),
            ("not result = sat and family = miter", "+---"),
            ("track = main_2023", "+---"),
            ("track = ''", "--++"),
            ("track like %2024 and filename unlike B%", "+---"),
            ("family not like m_ter", "--++"),
            ("instance like set/%.cnf and family like %t%t%", "----"),
            ("variables > 5 or family = miter", "++??"),
        ] {
            assert_eq!(marks(text).unwrap(), expected, "{text}");
        }
    }

    #[test]
    fn a_faulty_condition_says_what_to_write() {
        let deep = "(".repeat(100_000);
        for (text, complaint) in [
            ("famly = miter", "no column `famly`; did you mean `family`?"),
            ("", "a column is missing at the end"),
            ("family", "a comparison"),
            ("family = ", "a value is missing at the end"),
            ("family = a b", "`b` stands where `and` or `or` should"),
            ("(family = a", "`)` is missing"),
            ("family = 'a", "quote"),
            ("clauses < many", "`many` is no number"),
            ("family = a && width > 1", "`&&` stands where `and` or `or` should"),
            (&deep, "nests over"),
        ] {
            let error = marks(text).unwrap_err();
            assert!(error.contains(complaint), "{error}");
        }
    }

    #[test]
    fn an_empty_selection_gets_a_hint() {
        let hint = |text| with(text, Query::none_meets).unwrap();
        assert!(hint("width > 1 and family = mitre").contains("did you mean family = miter?"));
        assert!(hint("width < 0").ends_with("`width` goes from 1 to 3000000"));
        assert!(hint("family > 3").ends_with("holds no numbers"));
    }

    #[test]
    fn a_pattern_with_many_gaps_is_quick_and_a_hash_is_no_number() {
        assert!(!is_like(&"a".repeat(500), &Vec::from_iter(("%a".repeat(100) + "b").chars())));
        assert_eq!(amount(&format!("1e{}", "0".repeat(30))), None);
    }
}
