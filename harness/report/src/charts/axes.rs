//! Axes: their scales and ticks.

use satderby_stats::bounds;

#[derive(Clone)]
pub(super) struct Axis {
    pub(super) label: String,
    pub(super) low: f64,
    pub(super) high: f64,
    pub(super) is_log: bool,
    pub(super) ticks: Vec<(f64, String)>,
    /// The highest value that it was made for. An axis of names has none.
    most: Option<f64>,
}

/// Powers of ten, with round steps between them if those are few.
fn log_ticks(low: f64, high: f64) -> Vec<f64> {
    let (first, last) = (low.log10().floor() as i32, high.log10().floor() as i32);
    let powers =
        (first..=last).step_by((last - first) as usize / 10 + 1).map(|power| 10f64.powi(power));
    let steps: &[f64] = if last - first < 3 { &[1.0, 2.0, 5.0] } else { &[1.0] };
    let ticks = powers.flat_map(|power| steps.iter().map(move |step| step * power));
    let ticks: Vec<f64> = ticks.filter(|tick| (low..=high).contains(tick)).collect();
    if ticks.len() < 3 { linear_ticks(low, high, 0.0) } else { ticks }
}

/// Round numbers that are at least `least_step` apart.
fn linear_ticks(low: f64, high: f64, least_step: f64) -> Vec<f64> {
    // The ends lie a little outside the values, which should not cost a tick.
    const MOST_STEPS: f64 = 8.5;
    let power = 10f64.powf(((high - low) / MOST_STEPS).log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|step| step * power).into_iter();
    let step = { steps }
        .find(|step| (high - low) / step <= MOST_STEPS)
        .unwrap_or(10.0 * power)
        .max(least_step);
    ((low / step).ceil() as i64..=(high / step).floor() as i64)
        .map(|index| index as f64 * step)
        .collect()
}

impl Axis {
    fn new(label: &str, (low, high): (f64, f64), most: f64, is_log: bool, ticks: Vec<f64>) -> Self {
        let has_suffixes = ticks.iter().any(|tick| tick.abs() >= 1e5);
        let ticks = ticks.into_iter().map(|tick| (tick, tick_text(tick, has_suffixes))).collect();
        Self { label: label.to_owned(), low, high, is_log, ticks, most: Some(most) }
    }

    /// A little wider than `values`, which must be positive, and at least a factor of ten.
    pub(super) fn log(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let (least, most) = bounds(values).unwrap_or((1.0, 1.0));
        let low = 10f64.powi(least.log10().floor() as i32).max(least / 2.0);
        let high = (most * (most / least).powf(0.02).max(1.05)).max(10.0 * low);
        Self::new(label, (low, high), most, true, log_ticks(low, high))
    }

    /// Logarithmic too, but close about `values` however near they are to each other.
    pub(super) fn ratios(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let (least, most) = bounds(values).unwrap_or((1.0, 1.0));
        let margin = (most / least).powf(0.05).max(1.01);
        let (low, high) = (least / margin, most * margin);
        Self::new(label, (low, high), most, true, log_ticks(low, high))
    }

    /// Around `values`, with ticks at round numbers, which are whole if the values are.
    pub(super) fn linear(label: &str, values: impl IntoIterator<Item = f64> + Clone) -> Self {
        let (low, most) = bounds(values.clone()).unwrap_or((0.0, 1.0));
        let span = if most > low { most - low } else { 1.0 };
        let least_step =
            if values.into_iter().all(|value| value.fract() == 0.0) { 1.0 } else { 0.0 };
        let (low, high) = (if low == 0.0 { low } else { low - 0.03 * span }, low + 1.03 * span);
        Self::new(label, (low, high), most, false, linear_ticks(low, high, least_step))
    }

    /// With a row for each of `names`, from the top.
    pub(super) fn named(names: Vec<String>) -> Self {
        let low = Self::row(names.len()) + 0.25;
        let ticks = (0..).map(Self::row).zip(names).collect();
        Self { label: String::new(), low, high: 0.75, is_log: false, ticks, most: None }
    }

    /// The value of a row on an axis of names.
    pub(super) fn row(index: usize) -> f64 {
        0.0 - index as f64
    }

    pub(super) fn is_named(&self) -> bool {
        self.most.is_none()
    }

    /// With another scale, or the ends of `range`. A logarithmic one starts below the least of `values`.
    pub(super) fn rescaled(
        &self,
        is_log: bool,
        range: Option<(f64, f64)>,
        values: impl Iterator<Item = f64>,
    ) -> Self {
        let most = self.most.unwrap_or(self.high);
        match (range, is_log) {
            (Some(ends), true) => {
                Self::new(&self.label, ends, most, true, log_ticks(ends.0, ends.1))
            }
            (Some(ends), false) => {
                Self::new(&self.label, ends, most, false, linear_ticks(ends.0, ends.1, 0.0))
            }
            _ if is_log == self.is_log => self.clone(),
            (None, true) => {
                Self::log(&self.label, values.chain([most]).filter(|&value| value > 0.0))
            }
            (None, false) => Self::linear(&self.label, [0.0, most]),
        }
    }

    pub(super) fn has(&self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    /// Where `value` lies, from 0 to 1.
    pub(super) fn fraction(&self, value: f64) -> f64 {
        let scale = |value: f64| if self.is_log { value.ln() } else { value };
        ((scale(value.max(self.low)) - scale(self.low)) / (scale(self.high) - scale(self.low)))
            .min(1.0)
    }

    /// Each tick's place and text.
    pub(super) fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        self.ticks.iter().map(|(tick, text)| (self.fraction(*tick), text.clone()))
    }
}

/// With all its digits, so that close ticks differ.
fn tick_text(tick: f64, has_suffixes: bool) -> String {
    let trimmed = |text: &str| text.trim_end_matches('0').trim_end_matches('.').to_owned();
    let (scaled, suffix) = match tick.abs() {
        0.0 => return "0".to_owned(),
        ..1e-4 | 1e12.. => {
            let text = format!("{tick:.9e}");
            let (digits, power) = text.split_once('e').unwrap_or_default();
            return format!("{}e{power}", trimmed(digits));
        }
        1e9.. => (tick / 1e9, "G"),
        1e6.. => (tick / 1e6, "M"),
        1e3.. if has_suffixes => (tick / 1e3, "k"),
        _ => (tick, ""),
    };
    format!("{}{suffix}", trimmed(&format!("{scaled:.9}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(axis: &Axis) -> Vec<String> {
        axis.ticks().map(|(_, text)| text).collect()
    }

    #[test]
    fn close_ticks_get_the_digits_that_tell_them_apart() {
        assert_eq!(texts(&Axis::linear("", [4.251, 4.2525]))[..3], ["4.251", "4.2512", "4.2514"]);
        assert_eq!(texts(&Axis::linear("", [100_000.0, 100_400.0]))[..2], ["100k", "100.05k"]);
        assert_eq!(texts(&Axis::log("", [3e4, 3e5])), ["20k", "50k", "100k", "200k"]);
        assert_eq!(
            texts(&Axis::log("", [2e-5, 2e-4])),
            ["1e-5", "2e-5", "5e-5", "0.0001", "0.0002"]
        );
        assert_eq!(
            texts(&Axis::ratios("", [0.9, 1.5])),
            ["0.9", "1", "1.1", "1.2", "1.3", "1.4", "1.5"]
        );
    }
}
