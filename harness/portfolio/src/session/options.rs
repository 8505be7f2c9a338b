//! The options of a session.

use std::collections::BTreeMap;
use std::time::Duration;

const CORES: &str = ":produce-unsat-cores";
const SEED: &str = ":random-seed";
const VALUES_NEWLINE: &str = ":newline-after-values";
const TIMEOUT: &str = ":timeout";

#[derive(Clone, Copy)]
enum Domain {
    Switch,
    Number,
    OneOf(&'static [&'static str]),
}

/// With their defaults. Models, assignments, assertions and failed assumptions cost nothing to
/// keep, so they are there whatever their options say.
const OPTIONS: [(&str, Domain, &str); 15] = [
    (":print-success", Domain::Switch, "false"),
    (":global-declarations", Domain::Switch, "false"),
    (":interactive-mode", Domain::Switch, "false"),
    (":produce-assertions", Domain::Switch, "false"),
    (":produce-assignments", Domain::Switch, "false"),
    (":produce-models", Domain::Switch, "false"),
    (":produce-proofs", Domain::OneOf(&["false"]), "false"),
    (":produce-unsat-assumptions", Domain::Switch, "false"),
    (CORES, Domain::Switch, "false"),
    (":diagnostic-output-channel", Domain::OneOf(&["\"stderr\"", "\"stdout\""]), "\"stderr\""),
    (":regular-output-channel", Domain::OneOf(&["\"stdout\""]), "\"stdout\""),
    (SEED, Domain::Number, "0"),
    (TIMEOUT, Domain::Number, "0"),
    (VALUES_NEWLINE, Domain::Switch, "true"),
    (":verbosity", Domain::Number, "0"),
];

#[derive(Default)]
pub(super) struct Options {
    given: BTreeMap<&'static str, String>,
    pub(super) prints_success: bool,
}

impl Options {
    /// Returns whether the option is supported with that value.
    pub(super) fn set(&mut self, key: &str, value: &str) -> Result<bool, String> {
        let Some(&(key, domain, _)) = OPTIONS.iter().find(|(known, ..)| *known == key) else {
            return Ok(false);
        };
        match domain {
            Domain::Switch if !matches!(value, "true" | "false") => {
                return Err(format!("{key} takes true or false"));
            }
            Domain::Number if value.parse::<u64>().is_err() => {
                return Err(format!("{key} takes a numeral below 2^64"));
            }
            Domain::OneOf(values) if !values.contains(&value) => return Ok(false),
            _ => self.given.insert(key, value.to_owned()),
        };
        self.prints_success = self.get(":print-success") == Some("true");
        Ok(true)
    }

    /// `None` if it is not supported.
    pub(super) fn get(&self, key: &str) -> Option<&str> {
        let (.., default) = OPTIONS.iter().find(|(known, ..)| *known == key)?;
        Some(self.given.get(key).map_or(default, |value| value))
    }

    pub(super) fn produces_cores(&self) -> bool {
        self.get(CORES) == Some("true")
    }

    /// pySMT reads values up to their last bracket, and takes the rest of the line for the next response.
    pub(super) fn ends_line_of_values(&self) -> bool {
        self.get(VALUES_NEWLINE) == Some("true")
    }

    pub(super) fn seed(&self) -> Option<u64> {
        self.given.get(SEED)?.parse().ok()
    }

    /// For each check. It is given in milliseconds, as for Z3, and 0 is no limit.
    pub(super) fn timeout(&self) -> Option<Duration> {
        self.given.get(TIMEOUT)?.parse().ok().filter(|&limit| limit > 0).map(Duration::from_millis)
    }
}
