//! Engine options: their declaration and their checked values.

use std::fmt;

/// The values that an option takes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Domain {
    /// One of these words.
    Choice(&'static [&'static str]),
    /// `on` or `off`; also read as `true`/`false`, `yes`/`no` and `1`/`0`.
    Switch,
    /// A whole number between these bounds, inclusive.
    Integer(u64, u64),
    /// A number between these bounds, inclusive.
    Number(f64, f64),
}

impl Domain {
    /// The standard spelling of `text`, if it is a value of this domain.
    fn canonical(self, text: &str) -> Option<String> {
        match self {
            Self::Choice(words) => words.contains(&text).then(|| text.to_owned()),
            Self::Switch => match text {
                "on" | "true" | "yes" | "1" => Some("on".to_owned()),
                "off" | "false" | "no" | "0" => Some("off".to_owned()),
                _ => None,
            },
            Self::Integer(low, high) => {
                text.parse().ok().filter(|n| (low..=high).contains(n)).map(|n: u64| n.to_string())
            }
            Self::Number(low, high) => {
                text.parse().ok().filter(|x| (low..=high).contains(x)).map(|x: f64| x.to_string())
            }
        }
    }

    /// All values, unless the domain is a range of numbers.
    pub fn words(self) -> &'static [&'static str] {
        match self {
            Self::Choice(words) => words,
            Self::Switch => &["on", "off"],
            Self::Integer(..) | Self::Number(..) => &[],
        }
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(low, high) => write!(f, "{low}..{high}"),
            Self::Number(low, high) => write!(f, "{low:?}..{high:?}"),
            _ => f.write_str(&self.words().join("/")),
        }
    }
}

/// The declaration of one option.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct OptionInfo {
    /// The name in an engine spec.
    pub name: &'static str,
    /// The values it takes.
    pub domain: Domain,
    /// The value when a spec gives none.
    pub default: &'static str,
    /// One line of help.
    pub help: &'static str,
}

impl OptionInfo {
    /// Declares an option.
    pub const fn new(
        name: &'static str,
        domain: Domain,
        default: &'static str,
        help: &'static str,
    ) -> Self {
        Self { name, domain, default, help }
    }
}

/// An enum whose variants are the words of a [`Domain::Choice`]; see [`choice!`](crate::choice).
pub trait Choice: Copy + 'static {
    /// The option's domain.
    const DOMAIN: Domain;
    /// The variants, in the order of the domain's words.
    const VARIANTS: &'static [Self];
}

/// Declares an enum and the word for each of its variants, as a [`Choice`].
#[macro_export]
macro_rules! choice {
    ($(#[$doc:meta])* $vis:vis enum $name:ident {
        $($(#[$variant_doc:meta])* $variant:ident = $word:literal),+ $(,)?
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $vis enum $name { $($(#[$variant_doc])* $variant),+ }

        impl $crate::Choice for $name {
            const DOMAIN: $crate::Domain = $crate::Domain::Choice(&[$($word),+]);
            const VARIANTS: &'static [Self] = &[$(Self::$variant),+];
        }
    };
}

/// What is wrong with a spec, with the nearest right word where there is one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct OptionError(pub(crate) String);

/// A valid value for each option of an engine.
///
/// The getters panic on a name or type that differs from the engine's own table.
#[derive(Clone, Debug, PartialEq)]
pub struct Options {
    table: &'static [OptionInfo],
    values: Vec<String>,
}

impl Options {
    /// The defaults of `table`.
    pub fn new(table: &'static [OptionInfo]) -> Self {
        Self { table, values: table.iter().map(|option| option.default.to_owned()).collect() }
    }

    /// Sets an option from the user's text.
    pub fn set(&mut self, name: &str, value: &str) -> Result<(), OptionError> {
        let names = || self.table.iter().map(|option| option.name);
        let Some(position) = names().position(|known| known == name) else {
            return Err(OptionError(match nearest(name, names()) {
                Some(near) => format!("no option `{name}`; did you mean `{near}`?"),
                None => format!("no option `{name}`; there are none"),
            }));
        };
        let domain = self.table[position].domain;
        self.values[position] = domain.canonical(value).ok_or_else(|| {
            let hint = nearest(value, domain.words().iter().copied())
                .map_or(String::new(), |near| format!("; did you mean `{near}`?"));
            OptionError(format!("`{name}` takes {domain}, not `{value}`{hint}"))
        })?;
        Ok(())
    }

    /// The value of any option, in its standard spelling.
    pub fn text(&self, name: &str) -> &str {
        let position = self.table.iter().position(|option| option.name == name);
        &self.values[position.unwrap_or_else(|| panic!("option `{name}` is not declared"))]
    }

    /// The value of a [`Domain::Choice`].
    pub fn choice<T: Choice>(&self, name: &str) -> T {
        let text = self.text(name);
        let position = T::DOMAIN.words().iter().position(|&word| word == text);
        T::VARIANTS[position.expect("the option is declared with this enum's domain")]
    }

    /// The value of a [`Domain::Switch`].
    pub fn switch(&self, name: &str) -> bool {
        self.text(name) == "on"
    }

    /// The value of a [`Domain::Integer`].
    pub fn integer(&self, name: &str) -> u64 {
        self.text(name).parse().expect("the option is declared as an integer")
    }

    /// The value of a [`Domain::Number`].
    pub fn number(&self, name: &str) -> f64 {
        self.text(name).parse().expect("the option is declared as a number")
    }
}

/// The candidate that `typed` most resembles.
pub fn nearest<'a>(typed: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let typed = typed.chars().take(64).collect::<String>().to_lowercase();
    let likeness = |candidate: &str| {
        strsim::normalized_damerau_levenshtein(&typed, candidate)
            + strsim::jaro_winkler(&typed, candidate)
    };
    candidates.max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
}

#[cfg(test)]
mod tests {
    use super::*;

    const TABLE: &[OptionInfo] = &[
        OptionInfo::new("branch", Domain::Choice(&["vsids", "vmtf"]), "vsids", ""),
        OptionInfo::new("pure", Domain::Switch, "on", ""),
        OptionInfo::new("noise", Domain::Number(0.0, 1.0), "0.5", ""),
    ];

    fn complaint(name: &str, value: &str) -> String {
        Options::new(TABLE).set(name, value).unwrap_err().to_string()
    }

    #[test]
    fn mistakes_name_the_nearest_right_word() {
        assert!(complaint("brnach", "vmtf").ends_with("did you mean `branch`?"));
        assert!(complaint("branch", "vmft").ends_with("did you mean `vmtf`?"));
    }

    #[test]
    fn numbers_outside_the_range_are_refused() {
        for value in ["1.5", "-1", "NaN", "inf", ""] {
            assert!(complaint("noise", value).contains("0.0..1.0"), "{value}");
        }
    }

    #[test]
    fn switches_have_several_spellings() {
        let mut options = Options::new(TABLE);
        options.set("pure", "false").unwrap();
        assert_eq!(options.text("pure"), "off");
    }
}
