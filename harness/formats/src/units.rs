//! Durations, sizes and counts as people type them.

use std::time::Duration;

/// Longer limits are refused, so that no deadline overflows.
const MAX_SECONDS: f64 = 10.0 * 365.0 * 86_400.0;

/// Splits `1.5s` into 1.5 and `s`.
fn split(text: &str) -> Option<(f64, String)> {
    let text = text.trim().replace('_', "");
    let number = text.trim_end_matches(char::is_alphabetic);
    let value: f64 = number.trim().parse().ok()?;
    (value.is_finite() && value > 0.0).then(|| (value, text[number.len()..].to_lowercase()))
}

/// Reads `10`, `1.5s`, `500ms`, `2m` or `1h30m`; a bare number is seconds.
pub fn parse_duration(text: &str) -> Result<Duration, String> {
    let seconds = match split(text) {
        Some((seconds, unit)) if unit.is_empty() => Some(seconds),
        // `2M` would be two months.
        _ => humantime::parse_duration(&text.trim().to_lowercase())
            .ok()
            .map(|duration| duration.as_secs_f64()),
    };
    let seconds = seconds.filter(|seconds| (1e-6..=MAX_SECONDS).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or_else(|| {
        "write a time above 0 and under ten years, such as 10, 1.5s, 500ms or 2m".to_owned()
    })
}

fn scaled(text: &str, base: f64, strip: impl Fn(&str) -> &str) -> Option<u64> {
    let (value, unit) = split(text)?;
    let power = ["", "k", "m", "g", "t"].iter().position(|&known| known == strip(&unit))?;
    Some(value * base.powi(power as i32))
        .filter(|total| (1.0..1e19).contains(total))
        .map(|total| total as u64)
}

/// Reads `512M` or `4G`, in powers of 1024.
pub fn parse_size(text: &str) -> Result<u64, String> {
    scaled(text, 1024.0, |unit| unit.trim_end_matches('b').trim_end_matches('i'))
        .filter(|&bytes| bytes >= 1 << 20)
        .ok_or_else(|| "write a size of at least 1M, such as 512M or 4G".to_owned())
}

/// Reads `5000`, `1e9` or `20M`, in powers of 1000.
pub fn parse_count(text: &str) -> Result<u64, String> {
    let exact = text.parse().ok().filter(|&count| count > 0);
    exact
        .or_else(|| scaled(text, 1000.0, |unit| unit))
        .ok_or_else(|| "write a count above 0, such as 5000, 1e9 or 20M".to_owned())
}

/// A percentage such as `10` or `2.5%`, as a fraction.
#[doc(hidden)]
pub fn parse_percent(text: &str) -> Result<f64, String> {
    let percent: Option<f64> = text.trim().trim_end_matches('%').trim_end().parse().ok();
    let percent = percent.filter(|percent| (0.0..1e9).contains(percent));
    Ok(percent.ok_or("write a percentage, such as 10 or 2.5%")? / 100.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations() {
        for (text, millis) in [
            ("10", 10_000),
            ("1.5s", 1500),
            ("500ms", 500),
            ("2m", 120_000),
            ("0.25", 250),
            ("1h30m", 5_400_000),
        ] {
            assert_eq!(parse_duration(text), Ok(Duration::from_millis(millis)), "{text}");
        }
        for text in ["0", "-1", "NaN", "inf", "1e99", "soon", ""] {
            assert!(parse_duration(text).is_err(), "{text}");
        }
    }

    #[test]
    fn sizes_and_counts() {
        assert_eq!(
            ["512M", "0.5GiB", "512mb"].map(parse_size),
            [Ok(512 << 20), Ok(512 << 20), Ok(512 << 20)]
        );
        assert_eq!(
            ["2e7", "20M", "20_000_000"].map(parse_count),
            [Ok(20_000_000), Ok(20_000_000), Ok(20_000_000)]
        );
        assert!(
            parse_size("512").is_err() && parse_size("4X").is_err() && parse_count("0").is_err()
        );
    }
}
