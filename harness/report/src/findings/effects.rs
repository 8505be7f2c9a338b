//! Which option matters? Each value against another, over the configurations that differ in nothing else.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use rayon::prelude::*;
use satderby_formats::names::natural_key;
use satderby_stats::{LEVEL, Ratio, SignedRank, holm, mean};

use super::pairs::{log_ratio, round_log};
use super::{interval_text, p_text};
use crate::Table;
use crate::analysis::{Analysis, Instance};
use crate::configuration::Configuration;
use crate::quantity::short;

/// What stands for the value of an option that a spec does not set.
const UNSET: &str = "default";

pub(crate) struct Effect {
    /// The engine's name, with its folder's if it has one.
    pub(crate) engine: String,
    pub(crate) option: String,
    pub(crate) value: String,
    pub(crate) reference: String,
    /// Of the cost with `value` to that with `reference`.
    pub(crate) overall: Ratio,
    /// For the number of effects.
    pub(crate) corrected: f64,
    pub(crate) by_family: Vec<(usize, Ratio)>,
}

/// The engine, the option, its value and the reference; and the engines with the reference and with the value.
type Contrast<'a> = ((String, &'a str, &'a str, &'a str), Vec<[usize; 2]>);

fn contrasts<'a>(engines: &[&'a str]) -> Vec<Contrast<'a>> {
    let mut grids: BTreeMap<String, Vec<(usize, Configuration<'a>)>> = BTreeMap::new();
    for (engine, configuration) in engines.iter().map(|spec| Configuration::of(spec)).enumerate() {
        let name = format!("{}{}", configuration.name, configuration.folder);
        grids.entry(name).or_default().push((engine, configuration));
    }
    let mut contrasts: BTreeMap<_, Vec<[usize; 2]>> = BTreeMap::new();
    for (name, grid) in &grids {
        let options: BTreeSet<&str> =
            grid.iter().flat_map(|(_, point)| point.settings.keys().copied()).collect();
        for option in options {
            let mut alike: BTreeMap<_, Vec<(&str, usize)>> = BTreeMap::new();
            for (engine, point) in grid {
                let mut others = point.settings.clone();
                let value = others.remove(option).unwrap_or(UNSET);
                alike.entry(others).or_default().push((value, *engine));
            }
            alike.retain(|_, group| group.iter().any(|(value, _)| *value != group[0].0));
            let mut frequencies: BTreeMap<&str, usize> = BTreeMap::new();
            for (value, _) in alike.values().flatten() {
                *frequencies.entry(value).or_default() += 1;
            }
            let preference = |&(value, frequency): &(&str, usize)| {
                (Reverse(frequency), value != UNSET, natural_key(value))
            };
            let Some((reference, _)) = frequencies.into_iter().min_by_key(preference) else {
                continue;
            };
            for group in alike.values() {
                let Some(&(_, base)) = group.iter().find(|(value, _)| *value == reference) else {
                    continue;
                };
                for &(value, engine) in group.iter().filter(|(value, _)| *value != reference) {
                    contrasts
                        .entry((name.clone(), option, value, reference))
                        .or_default()
                        .push([base, engine]);
                }
            }
        }
    }
    contrasts.into_iter().collect()
}

/// The instances are the sample, so the pairs of configurations on each are averaged first.
fn logs(analysis: &Analysis<'_>, instances: &[&Instance<'_>], pairs: &[[usize; 2]]) -> Vec<f64> {
    let log = |instance: &&Instance<'_>| {
        mean(pairs.iter().filter_map(|&pair| log_ratio(analysis, instance, pair))).map(round_log)
    };
    instances.iter().filter_map(log).collect()
}

/// The option with the largest effect comes first, and its values from the cheapest.
pub(super) fn all(analysis: &Analysis<'_>) -> Vec<Effect> {
    let families = analysis.by_family();
    let effect = |((engine, option, value, reference), pairs): Contrast<'_>| {
        let (mut all, mut by_family) = (Vec::new(), Vec::new());
        for (family, instances) in &families {
            let logs = logs(analysis, instances, &pairs);
            by_family.extend(Ratio::of_logs(&logs).map(|ratio| (*family, ratio)));
            all.extend(logs);
        }
        let [option, value, reference] = [option, value, reference].map(String::from);
        let (overall, corrected) = (Ratio::of_logs(&all)?, SignedRank::of(&all).p);
        Some(Effect { engine, option, value, reference, overall, corrected, by_family })
    };
    let mut effects: Vec<Effect> =
        contrasts(&analysis.engines).into_par_iter().filter_map(effect).collect();
    let corrected =
        holm(&effects.iter().map(|effect| effect.corrected).collect::<Vec<_>>(), effects.len());
    let mut spans: BTreeMap<(String, String), (f64, f64)> = BTreeMap::new();
    let key = |effect: &Effect| (effect.engine.clone(), effect.option.clone());
    for (effect, corrected) in effects.iter_mut().zip(corrected) {
        effect.corrected = corrected;
        let (low, high) = spans.entry(key(effect)).or_insert((1.0, 1.0));
        *low = low.min(effect.overall.mean);
        *high = high.max(effect.overall.mean);
    }
    // The bits of a positive number sort as it does.
    effects.sort_by_cached_key(|effect| {
        let (low, high) = spans[&key(effect)];
        (Reverse((high / low).to_bits()), key(effect), effect.overall.mean.to_bits())
    });
    effects
}

impl Effect {
    /// With the engine if `all` are of several.
    fn option_name(&self, all: &[Effect]) -> String {
        let is_alone = all.iter().all(|other| other.engine == self.engine);
        if is_alone { self.option.clone() } else { format!("{}:{}", self.engine, self.option) }
    }

    /// Such as `restart=luby / glucose`.
    pub(crate) fn name(&self, all: &[Effect]) -> String {
        format!("{}={} / {}", self.option_name(all), self.value, self.reference)
    }

    /// Such as `luby lowers the ticks by 15.2%`.
    fn change(&self, cost: &str) -> String {
        let (value, mean) = (&self.value, self.overall.mean);
        let percentage = short(100.0 * (mean - 1.0).abs());
        match mean {
            ..=0.5 => format!("{value} divides {cost} by {}", short(1.0 / mean)),
            ..1.0 => format!("{value} lowers {cost} by {percentage}%"),
            ..2.0 => format!("{value} raises {cost} by {percentage}%"),
            _ => format!("{value} multiplies {cost} by {}", short(mean)),
        }
    }
}

/// One for each option.
pub(super) fn sentences(analysis: &Analysis<'_>, effects: &[Effect]) -> Vec<String> {
    let sentence = |values: &[Effect]| {
        let (sure, unsure): (Vec<_>, Vec<_>) = values.iter().partition(|it| it.corrected < LEVEL);
        let metric = format!("the {}", analysis.metric.name());
        let costs = std::iter::once(&*metric).chain(std::iter::repeat("that"));
        let mut parts: Vec<_> = sure.iter().zip(costs).map(|(it, cost)| it.change(cost)).collect();
        let unsure: Vec<&str> = unsure.iter().map(|effect| &*effect.value).collect();
        if !unsure.is_empty() {
            parts.push(format!("no sure difference comes from {}", unsure.join(" or ")));
        }
        let (option, reference) = (values[0].option_name(effects), &values[0].reference);
        let reference = if reference == UNSET { "the default" } else { reference };
        format!("Option {option}: in place of {reference}, {}.", parts.join("; "))
    };
    effects
        .chunk_by(|a, b| (&a.engine, &a.option) == (&b.engine, &b.option))
        .map(sentence)
        .collect()
}

pub(super) fn tables(analysis: &Analysis<'_>, effects: &[Effect]) -> Vec<Table> {
    if effects.is_empty() {
        return Vec::new();
    }
    let row = |effect: &Effect| {
        let Effect { overall, corrected, .. } = *effect;
        vec![
            effect.name(effects),
            overall.count.to_string(),
            short(overall.mean),
            interval_text(overall),
            p_text(corrected),
        ]
    };
    let header = ["value / reference", "instances", "ratio", "95% interval", "p, corrected"];
    let title = format!("Effects of options: ratios of {}", analysis.metric.name());
    let table =
        Table::new(title, header.map(String::from).into(), effects.iter().map(row).collect());
    let mut tables = vec![table.with_findings(sentences(analysis, effects))];
    let families = analysis.by_family();
    if families.len() > 1 {
        let cell = |effect: &Effect, family: usize| {
            let found = effect.by_family.binary_search_by_key(&family, |&(family, _)| family).ok();
            match found.map(|position| effect.by_family[position].1) {
                Some(ratio) if ratio.count > 1 => {
                    format!("{} ({})", short(ratio.mean), interval_text(ratio))
                }
                ratio => ratio.map_or(String::new(), |ratio| short(ratio.mean)),
            }
        };
        let row = |&(family, _): &(usize, _)| {
            let cells = effects.iter().map(|effect| cell(effect, family));
            std::iter::once(analysis.families[family].to_owned()).chain(cells).collect()
        };
        let names = effects.iter().map(|effect| effect.name(effects));
        let header =
            std::iter::once(analysis.dataset.grouped_by().to_owned()).chain(names).collect();
        tables.push(Table::new(
            format!("Effects by {}: ratios (95% interval)", analysis.dataset.grouped_by()),
            header,
            families.iter().map(row).collect(),
        ));
    }
    tables
}

#[cfg(test)]
mod tests {
    use super::super::tests::dataset;
    use super::*;
    use crate::Quantity;

    fn effects(factors: &[(&str, f64)]) -> Vec<String> {
        let times =
            |&(spec, factor): &(&str, f64)| (spec.to_owned(), vec![0.01 * factor, 0.5 * factor]);
        let dataset = dataset(&factors.iter().map(times).collect::<Vec<_>>());
        let effects = all(&Analysis::new(&dataset, Quantity::WALL));
        effects
            .iter()
            .map(|effect| format!("{} {:.3}", effect.name(&effects), effect.overall.mean))
            .collect()
    }

    #[test]
    fn a_hole_in_the_grid_does_not_mix_one_options_effect_into_anothers() {
        let grid = [
            ("e:a=1,b=x", 1.0),
            ("e:a=2,b=x", 1.5),
            ("e:b=y,a=1", 4.0),
            ("e:a=2,b=y,label=l", 6.0),
            ("e:a=3,b=y", 2.0),
        ];
        assert_eq!(effects(&grid), ["b=y / x 4.000", "a=3 / 1 0.500", "a=2 / 1 1.500"]);
    }

    #[test]
    fn an_option_that_is_not_set_is_the_reference_and_engines_are_not_mixed() {
        let runs = [
            ("e", 1.0),
            ("e:a=off", 3.0),
            ("e:b=off", 2.0),
            ("f:a=on", 1.0),
            ("e:a=on [old]", 9.0),
        ];
        assert_eq!(effects(&runs), ["a=off / default 3.000", "b=off / default 2.000"]);
    }
}
