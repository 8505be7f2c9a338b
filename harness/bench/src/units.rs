//! The earlier home of [`satderby_formats::units`].

use std::time::Duration;

use satderby_formats::units;

/// See [`units::parse_duration`].
#[deprecated(note = "use `satderby_formats::units::parse_duration`")]
pub fn parse_duration(text: &str) -> Result<Duration, String> {
    units::parse_duration(text)
}

/// See [`units::parse_size`].
#[deprecated(note = "use `satderby_formats::units::parse_size`")]
pub fn parse_size(text: &str) -> Result<u64, String> {
    units::parse_size(text)
}

/// See [`units::parse_count`].
#[deprecated(note = "use `satderby_formats::units::parse_count`")]
pub fn parse_count(text: &str) -> Result<u64, String> {
    units::parse_count(text)
}
