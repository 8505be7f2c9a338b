//! Names short enough to draw, no two of them the same.

use std::collections::{BTreeMap, HashSet};

use satderby_formats::printable;

use crate::standings::VIRTUAL_BEST;

/// About as wide as a chart's data.
const MAX_CHARS: usize = 60;
/// The options that tell specs apart are kept whole, within reason.
const MAX_SPEC_CHARS: usize = 160;

/// A name as it is drawn: printable, and without its middle if it is very long.
pub(super) fn abridge(name: &str) -> String {
    cut(&printable(name).chars().collect::<Vec<_>>(), MAX_CHARS)
}

fn cut(chars: &[char], most: usize) -> String {
    if chars.len() <= most {
        return chars.iter().collect();
    }
    let (head, tail) = (&chars[..most / 3], &chars[chars.len() - 2 * most / 3..]);
    head.iter().chain(&['…']).chain(tail).collect()
}

/// A label for each family.
pub(crate) fn of_families(names: &[&str]) -> Vec<String> {
    distinct(names.iter().map(|name| printable(name)).collect(), MAX_CHARS)
}

/// A label for each engine, and a sentence for the options that the labels leave out.
pub(crate) fn of_engines(specs: &[&str]) -> (Vec<String>, Vec<String>) {
    let mut labels: Vec<String> = specs.iter().map(|spec| printable(spec)).collect();
    let mut by_name: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (position, label) in labels.iter().enumerate() {
        if let Some((name, _)) = label.split_once(':') {
            by_name.entry(name.to_owned()).or_default().push(position);
        }
    }
    let mut remarks = Vec::new();
    for (name, group) in by_name {
        let is_long = group.iter().any(|&position| labels[position].chars().count() > MAX_CHARS);
        // Each spec's options, and the name of its folder if it has one.
        let split = |&position: &usize| {
            let rest = &labels[position][name.len() + 1..];
            let (options, folder) = rest.split_at(rest.find(" [").unwrap_or(rest.len()));
            (options.split(',').map(String::from).collect(), folder.to_owned())
        };
        let specs: Vec<(Vec<String>, String)> = group.iter().map(split).collect();
        let mut shared = specs[0].0.clone();
        shared.retain(|option| specs.iter().all(|(options, _)| options.contains(option)));
        if group.len() < 2 || !is_long || shared.is_empty() {
            continue;
        }
        for (&position, (options, folder)) in group.iter().zip(&specs) {
            let own = options.iter().filter(|option| !shared.contains(option));
            labels[position] = format!(
                "{name}:…{}{folder}",
                own.map(|option| format!(",{option}")).collect::<String>()
            );
        }
        remarks.push(format!("{name}:… stands for {}.", shared.join(", ")));
    }
    // The virtual best keeps its name, even if an engine has taken it.
    labels.insert(0, VIRTUAL_BEST.to_owned());
    (distinct(labels, MAX_SPEC_CHARS).split_off(1), remarks)
}

/// Cuts `names` to about `most` characters. Those that would come out the same lose the start and
/// the end that they share instead, and if that does not help they are numbered.
fn distinct(names: Vec<String>, most: usize) -> Vec<String> {
    let names: Vec<Vec<char>> = names.iter().map(|name| name.chars().collect()).collect();
    let mut labels: Vec<String> = names.iter().map(|name| cut(name, most)).collect();
    let mut groups: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (position, label) in labels.iter().enumerate() {
        groups.entry(label.clone()).or_default().push(position);
    }
    for group in groups.values().filter(|group| group.len() > 1) {
        let first = &names[group[0]];
        let members = || group.iter().map(|&position| &names[position]);
        let start = (0..first.len())
            .take_while(|&at| members().all(|name| name.get(at) == Some(&first[at])))
            .count();
        let shortest = members().map(Vec::len).min().unwrap_or(0);
        let is_shared_end = |&back: &usize| {
            members().all(|name| name[name.len() - back] == first[first.len() - back])
        };
        let end = (1..=shortest - start).take_while(is_shared_end).count();
        // A little of what they share shows where the difference lies.
        let context = most / 6;
        for &position in group.iter().filter(|&&position| names[position].len() > most) {
            let name = &names[position];
            let window =
                &name[start.saturating_sub(context)..name.len() - end.saturating_sub(context)];
            labels[position] = format!("…{}…", cut(window, most));
        }
    }
    let mut taken = HashSet::new();
    for label in &mut labels {
        let numbered = (2..).map(|number| format!("{label} ({number})"));
        let free =
            std::iter::once(label.clone()).chain(numbered).find(|label| !taken.contains(label));
        *label = free.expect("the numbers never end");
        taken.insert(label.clone());
    }
    labels
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_specs_lose_what_they_share_and_short_ones_stay() {
        let spec = |restart| {
            format!("cdcl:branch=vmtf,restart={restart},reduce=activity,minimize=off,inprocess=off")
        };
        let (luby, glucose) = (spec("luby"), spec("glucose") + " [old]");
        let (labels, remarks) =
            of_engines(&[&luby, &glucose, "dpll:pure=on,unit=on", "dpll:pure=on,unit=off"]);
        assert_eq!(
            labels,
            [
                "cdcl:…,restart=luby",
                "cdcl:…,restart=glucose [old]",
                "dpll:pure=on,unit=on",
                "dpll:pure=on,unit=off"
            ]
        );
        assert_eq!(
            remarks,
            ["cdcl:… stands for branch=vmtf, reduce=activity, minimize=off, inprocess=off."]
        );
    }

    #[test]
    fn names_that_differ_only_in_the_middle_or_unprintably_get_different_labels() {
        let names = ["1", "2"].map(|middle| format!("{0}{middle}{0}", "x".repeat(50)));
        let labels = of_families(&[&names[0], &names[1], "a\n", "a\t"]);
        assert_eq!(labels[..2], ["…xxxxxxxxxx1xxxxxxxxxx…", "…xxxxxxxxxx2xxxxxxxxxx…"]);
        assert_eq!(labels[2..], ["a\u{fffd}", "a\u{fffd} (2)"]);
        assert_eq!(of_engines(&[VIRTUAL_BEST]).0, ["virtual best (2)"]);
    }
}
