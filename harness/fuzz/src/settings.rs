//! Drawing the options that a spec leaves open.

use satderby_core::{Domain, OptionInfo, Rng, spec_settings};
use satderby_portfolio::Spec;

/// Of each tuned number. A run has a few, and stays close enough to the defaults to get an answer.
const TUNED_CHANCE: f64 = 0.03;

/// An engine with more options has more to go wrong, and gets more runs on each case.
pub(crate) fn repeats(spec: &Spec) -> usize {
    let plain = |options: &[OptionInfo]| options.iter().filter(|option| !option.is_tuned).count();
    spec.engine().map_or(2, |engine| 1 + plain(engine.options).div_ceil(4))
}

/// The label of `spec`, with a random value for about half of its open options.
pub(crate) fn draw(spec: &Spec, rng: &mut Rng) -> String {
    let mut label = spec.label().to_owned();
    let mut set = |name: &str, value: String| {
        if spec_settings(spec.label()).all(|(given, _)| given != name) {
            label += &format!("{}{name}={value}", if label.contains(':') { ',' } else { ':' });
        }
    };
    match (spec.engine(), spec.solver()) {
        (Some(engine), _) => {
            // Tuned numbers have a stream of their own, so that a new one changes no case of a seed.
            let mut aside = Rng::new(rng.clone().bits());
            for option in engine.options {
                let rng = if option.is_tuned { &mut aside } else { &mut *rng };
                match option.domain {
                    _ if option.is_tuned && !rng.chance(TUNED_CHANCE) => {}
                    // Every order of magnitude is as likely as another.
                    Domain::Integer(low, high) => {
                        let span =
                            (high - low) >> rng.below((high - low).max(1).ilog2() as usize + 1);
                        set(option.name, (low + rng.below(span as usize + 1) as u64).to_string());
                    }
                    _ if rng.coin() => {}
                    Domain::Number(low, high) => {
                        let number = low + (high - low) * rng.pick(&[0.0, 0.0625, 0.5, 1.0]);
                        set(option.name, number.min(high).to_string());
                    }
                    domain => set(option.name, rng.pick(domain.words()).to_owned()),
                }
            }
        }
        (None, None) => set("threads", rng.pick(&[1, 2, 3, 8]).to_string()),
        (None, Some(_)) => {}
    }
    label
}

#[cfg(test)]
mod tests {
    use satderby_core::EngineInfo;
    use satderby_portfolio::Registry;

    use super::*;

    #[test]
    fn tuned_numbers_are_drawn_without_changing_any_other_draw() {
        let cdcl = satderby_cdcl::ENGINE;
        let plain = &cdcl.options[..cdcl.options.partition_point(|option| !option.is_tuned)];
        let registry = Registry::standard().with(EngineInfo::new("bare", "", plain, cdcl.build));
        let specs = registry.parse_all(&["cdcl", "bare"]).unwrap();
        let (mut rngs, mut longer) = ([Rng::new(1), Rng::new(1)], 0);
        for _ in 0..200 {
            let [all, bare] = [0, 1].map(|index| draw(&specs[index], &mut rngs[index]));
            assert!(all[4..].starts_with(&bare[4..]) && registry.parse(&all).is_ok(), "{all}");
            longer += usize::from(all.len() > bare.len());
        }
        assert!(longer > 100 && repeats(&specs[0]) == repeats(&specs[1]));
    }
}
