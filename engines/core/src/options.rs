//! Engine options: their declaration and their checked values.

use std::borrow::Cow;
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

    /// This domain of numbers, with these bounds.
    #[doc(hidden)]
    pub const fn within(self, low: f64, high: f64) -> Self {
        match self {
            Self::Integer(..) => Self::Integer(low as u64, high as u64),
            Self::Number(..) => Self::Number(low, high),
            _ => panic!("only numbers have a range"),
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
    /// Whether it is a tuned number, which is listed and searched only for those who ask.
    pub is_tuned: bool,
}

impl OptionInfo {
    /// Declares an option.
    pub const fn new(
        name: &'static str,
        domain: Domain,
        default: &'static str,
        help: &'static str,
    ) -> Self {
        Self { name, domain, default, help, is_tuned: false }
    }
}

/// An enum whose variants are the words of a [`Domain::Choice`]; see [`choice!`](crate::choice).
pub trait Choice: Copy + 'static {
    /// The option's domain.
    const DOMAIN: Domain;
    /// The variants, in the order of the domain's words.
    const VARIANTS: &'static [Self];
}

/// Declares enums and the word for each of their variants, each as a [`Choice`].
#[macro_export]
macro_rules! choice {
    ($($(#[$doc:meta])* $vis:vis enum $name:ident {
        $($(#[$variant_doc:meta])* $variant:ident = $word:literal),+ $(,)?
    })+) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $vis enum $name { $($(#[$variant_doc])* $variant),+ }

        impl $crate::Choice for $name {
            const DOMAIN: $crate::Domain = $crate::Domain::Choice(&[$($word),+]);
            const VARIANTS: &'static [Self] = &[$(Self::$variant),+];
        }
    )+};
}

/// The type of a field in [`options!`](crate::options).
#[doc(hidden)]
pub trait OptionValue: Sized {
    const VALUES: Domain;

    /// From a standard spelling.
    fn read(text: &str) -> Option<Self>;

    /// Inlined for each of 150 options, this takes the compiler minutes.
    #[inline(never)]
    fn next_of(texts: &mut dyn Iterator<Item = &str>) -> Self {
        texts.next().and_then(Self::read).expect("the option is declared")
    }
}

impl<T: Choice> OptionValue for T {
    const VALUES: Domain = T::DOMAIN;

    fn read(text: &str) -> Option<Self> {
        T::DOMAIN.words().iter().position(|&word| word == text).map(|index| T::VARIANTS[index])
    }
}

impl OptionValue for bool {
    const VALUES: Domain = Domain::Switch;

    fn read(text: &str) -> Option<Self> {
        Some(text == "on")
    }
}

macro_rules! numbers {
    ($($type:ty: $domain:ident),+) => {$(
        impl OptionValue for $type {
            const VALUES: Domain = Domain::$domain(<$type>::MIN as _, <$type>::MAX as _);

            fn read(text: &str) -> Option<Self> {
                text.parse().ok()
            }
        }
    )+};
}

numbers!(u32: Integer, u64: Integer, usize: Integer, f64: Number);

/// Declares an engine's options, each once, as the fields of a struct.
///
/// An option is named as its field, with `-` for `_`. Its doc comment is its help, its default is
/// spelt as in a spec, and a number has a range. The types are `bool`, `u32`, `u64`, `usize`, `f64`
/// and the enums of [`choice!`](crate::choice). Fields in a second block, `tuned { ... }`, have
/// [`OptionInfo::is_tuned`].
///
/// The struct gets `Default`, the table `OPTIONS`, and `new`, which reads the values of that table.
///
/// ```
/// satderby_core::options! {
///     struct Config {
///         /// the pure-literal rule
///         pure: bool = on,
///         /// flips between two restarts
///         max_flips: u64 = 500 in 1..=1_000_000,
///     }
/// }
///
/// let mut options = satderby_core::Options::new(Config::OPTIONS);
/// options.set("max-flips", "20")?;
/// assert_eq!(Config::new(&options), Config { pure: true, max_flips: 20 });
/// # Ok::<(), satderby_core::OptionError>(())
/// ```
#[macro_export]
macro_rules! options {
    ($(#[$meta:meta])* $vis:vis struct $name:ident $plain:tt $(tuned $tuned:tt)?) => {
        $crate::options!(@blocks $(#[$meta])* $vis $name: false $plain $(true $tuned)?);
    };
    (@blocks $(#[$meta:meta])* $vis:vis $name:ident: $($is_tuned:literal {$(
        $(#[doc = $help:literal])+
        $field:ident: $type:ty = $default:tt $(in $low:literal..=$high:literal)?,
    )+})+) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq)]
        $vis struct $name { $($($(#[doc = $help])+ $vis $field: $type,)+)+ }

        impl $name {
            pub(crate) const OPTIONS: &'static [$crate::OptionInfo] = &[$($({
                const FIELD: &str = stringify!($field);
                const NAME: &[u8; FIELD.len()] = &$crate::hyphenated(FIELD);
                let Ok(name) = str::from_utf8(NAME) else { unreachable!() };
                let domain = <$type as $crate::OptionValue>::VALUES
                    $(.within($low as $type as f64, $high as $type as f64))?;
                let help = concat!($($help),+).trim_ascii_start();
                let mut option = $crate::OptionInfo::new(name, domain, stringify!($default), help);
                option.is_tuned = $is_tuned;
                option
            },)+)+];

            pub(crate) fn new(options: &$crate::Options) -> Self {
                let mut texts = options.texts_of(Self::OPTIONS);
                Self { $($($field: $crate::OptionValue::next_of(&mut texts),)+)+ }
            }
        }

        impl Default for $name {
            fn default() -> Self {
                Self::new(&$crate::Options::new(Self::OPTIONS))
            }
        }
    };
}

/// The name of the option in a `field` of `N` bytes.
#[doc(hidden)]
pub const fn hyphenated<const N: usize>(field: &str) -> [u8; N] {
    let (mut name, mut index) = ([b'-'; N], 0);
    while index < N {
        if field.as_bytes()[index] != b'_' {
            name[index] = field.as_bytes()[index];
        }
        index += 1;
    }
    name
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
    values: Vec<Cow<'static, str>>,
}

impl Options {
    /// The defaults of `table`.
    pub fn new(table: &'static [OptionInfo]) -> Self {
        Self { table, values: table.iter().map(|option| option.default.into()).collect() }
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
        self.values[position] = domain.canonical(value).map(Cow::Owned).ok_or_else(|| {
            let hint = nearest(value, domain.words().iter().copied())
                .map_or(String::new(), |near| format!("; did you mean `{near}`?"));
            OptionError(format!("`{name}` takes {domain}, not `{value}`{hint}"))
        })?;
        Ok(())
    }

    /// These options with `settings`, a text in the program such as `age=3,split=new`.
    #[doc(hidden)]
    pub fn with(mut self, settings: &str) -> Self {
        for (name, value) in settings.split(',').filter_map(|setting| setting.split_once('=')) {
            self.set(name, value).expect("the setting is valid");
        }
        self
    }

    /// The values of `wanted`, which the table has in the same order, so that one pass finds them.
    #[doc(hidden)]
    pub fn texts_of(&self, wanted: &[OptionInfo]) -> impl Iterator<Item = &str> {
        let mut all = self.table.iter().zip(&self.values);
        wanted.iter().map_while(move |option| {
            all.find(|(known, _)| known.name == option.name).map(|(_, text)| &**text)
        })
    }

    /// The value of any option, in its standard spelling.
    pub fn text(&self, name: &str) -> &str {
        let position = self.table.iter().position(|option| option.name == name);
        &self.values[position.unwrap_or_else(|| panic!("option `{name}` is not declared"))]
    }

    /// The value of a [`Domain::Choice`].
    pub fn choice<T: Choice>(&self, name: &str) -> T {
        T::read(self.text(name)).expect("the option is declared with this enum's domain")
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

    choice! {
        enum Branch {
            Vsids = "vsids",
            Vmtf = "vmtf",
        }
    }

    options! {
        struct Config {
            /// decision
            /// heuristic
            branch: Branch = vsids,
            /// pure literals
            pure: bool = on,
            /// chance of a random flip
            noise: f64 = 0.5 in 0.0..=1.0,
        }
        tuned {
            /// conflicts
            first_turn: u32 = 100 in 1..=1_000,
        }
    }

    const TABLE: &[OptionInfo] = Config::OPTIONS;

    #[test]
    fn one_declaration_gives_the_table_and_the_values() {
        let tuned = OptionInfo::new("first-turn", Domain::Integer(1, 1000), "100", "conflicts");
        assert_eq!(
            TABLE[0],
            OptionInfo::new("branch", Branch::DOMAIN, "vsids", "decision heuristic")
        );
        assert_eq!(TABLE[3], OptionInfo { is_tuned: true, ..tuned });
        assert_eq!(
            Config::new(&Options::new(TABLE).with("first-turn=7,pure=no,branch=vmtf")),
            Config { branch: Branch::Vmtf, pure: false, noise: 0.5, first_turn: 7 }
        );
    }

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
