//! Drawing the options that a spec leaves open.

use satderby_core::{Domain, Rng};
use satderby_portfolio::Spec;

/// An engine with more options has more to go wrong, and gets more runs on each case.
pub(crate) fn repeats(spec: &Spec) -> std::ops::Range<usize> {
    0..spec.engine().map_or(2, |engine| 1 + engine.options.len().div_ceil(4))
}

/// The label of `spec`, with a random value for about half of its open options.
pub(crate) fn draw(spec: &Spec, rng: &mut Rng) -> String {
    let mut label = spec.label().to_owned();
    let mut set = |name: &str, value: String| {
        if !spec
            .label()
            .split([':', ','])
            .any(|setting| setting.split_once('=').is_some_and(|(key, _)| key == name))
        {
            label += &format!("{}{name}={value}", if label.contains(':') { ',' } else { ':' });
        }
    };
    match (spec.engine(), spec.solver()) {
        (Some(engine), _) => {
            for option in engine.options {
                match option.domain {
                    // Every order of magnitude is as likely as another.
                    Domain::Integer(low, high) => {
                        let span =
                            (high - low) >> rng.below((high - low).max(1).ilog2() as usize + 1);
                        set(option.name, (low + rng.below(span as usize + 1) as u64).to_string());
                    }
                    _ if rng.coin() => {}
                    Domain::Number(low, high) => set(
                        option.name,
                        (low + (high - low) * rng.pick(&[0.0, 0.0625, 0.5, 1.0])).to_string(),
                    ),
                    domain => set(option.name, rng.pick(domain.words()).to_owned()),
                }
            }
        }
        (None, None) => set("threads", rng.pick(&[1, 2, 3, 8]).to_string()),
        (None, Some(_)) => {}
    }
    label
}
