//! The configurations that a spec leaves open, and steps between them.

use satderby_core::{Domain, OptionInfo, Rng, spec_name, spec_settings};
use satderby_portfolio::Registry;

use crate::range::Range;

/// These change what a cost means, or are for tests, so they are searched only if the spec lists values.
const NEVER_OPEN: [&str; 3] = ["team", "threads", "pace"];
/// A choice among methods matters more than a switch or an effort, and so does what has been changed
/// from its default. Each is tried so many times as often.
const EMPHASIS: usize = 4;
/// After each option that is changed, another is with this probability.
const ANOTHER_CHANGE: f64 = 0.4;
/// Options that are scouted together have at first so many values each: both ends and the middle. After
/// every so many scouts they have one more.
const COARSEST: usize = 3;
const SCOUTS_TO_REFINE: usize = 8;

/// A value for each open option. `None` leaves it to the engine.
pub(crate) type Point = Vec<Option<String>>;

enum Values {
    Words(Vec<String>),
    Numbers(Range),
}

struct Parameter {
    name: String,
    values: Values,
    /// That of one of our engines.
    default: Option<&'static str>,
    may_be_unset: bool,
}

pub(crate) struct Space {
    engine: String,
    fixed: Vec<String>,
    open: Vec<Parameter>,
    /// Whether the spec lists the open options, and does not leave all open.
    is_listed: bool,
    pub(crate) start: Point,
}

impl Values {
    /// Of `a/b/c` or `LOW..HIGH`; `None` for a single value.
    fn listed(text: &str, declared: Option<&OptionInfo>) -> Result<Option<Self>, String> {
        let ends = text
            .split_once("..")
            .and_then(|(low, high)| Some((low.trim().parse().ok()?, high.trim().parse().ok()?)));
        let Some((low, high)): Option<(f64, f64)> = ends else {
            let words: Vec<String> = text.split('/').map(|word| word.trim().to_owned()).collect();
            return Ok((words.len() > 1).then_some(Self::Words(words)));
        };
        if !(low < high && (high - low).is_finite()) {
            return Err(format!("`{text}` is an empty range; write LOW..HIGH"));
        }
        let looks_whole =
            text.matches('.').count() == 2 && low.fract() == 0.0 && high.fract() == 0.0;
        let is_whole =
            declared.map_or(looks_whole, |option| matches!(option.domain, Domain::Integer(..)));
        Ok(Some(Self::Numbers(Range { low, high, is_whole })))
    }

    fn of(domain: Domain) -> Self {
        match domain {
            Domain::Integer(low, high) => {
                Self::Numbers(Range { low: low as f64, high: high as f64, is_whole: true })
            }
            Domain::Number(low, high) => Self::Numbers(Range { low, high, is_whole: false }),
            _ => Self::Words(domain.words().iter().map(ToString::to_string).collect()),
        }
    }

    /// All words, or both ends.
    fn extremes(&self) -> Vec<String> {
        match self {
            Self::Words(words) => words.clone(),
            Self::Numbers(Range { low, high, .. }) => vec![low.to_string(), high.to_string()],
        }
    }

    fn has(&self, value: &str) -> bool {
        match self {
            Self::Words(words) => words.iter().any(|word| word == value),
            Self::Numbers(Range { low, high, .. }) => {
                value.parse().is_ok_and(|number| (*low..=*high).contains(&number))
            }
        }
    }

    /// Any word, or a number near `now`.
    fn draw(&self, now: Option<&str>, rng: &mut Rng) -> String {
        match self {
            Self::Words(words) => words[rng.below(words.len())].clone(),
            Self::Numbers(range) => range.step(now.and_then(|now| now.parse().ok()), rng),
        }
    }
}

impl Space {
    /// An option with one value in `spec` is fixed. Those with several or a range are open; if there are
    /// none, all that it does not name are, but for tuned numbers. `start` has the settings to start from.
    pub(crate) fn new(registry: &Registry, spec: &str, start: &str) -> Result<Self, String> {
        let engine = spec_name(spec).to_owned();
        let bare = registry.parse(&engine)?.remove(0);
        let declared = bare.engine().map_or(&[][..], |engine| engine.options);
        let has_defaults = bare.solver().is_some_and(|solver| solver.is_well_known());
        let mut space = Self {
            engine,
            fixed: Vec::new(),
            open: Vec::new(),
            is_listed: true,
            start: Vec::new(),
        };
        let settings = spec.split_once(':').map_or("", |(_, settings)| settings);
        for setting in settings.split(',').map(str::trim).filter(|setting| !setting.is_empty()) {
            let (name, text) =
                setting.split_once('=').map_or((setting, ""), |(name, text)| (name.trim(), text));
            let option = declared.iter().find(|option| option.name == name);
            match Values::listed(text, option)? {
                _ if name == "label" => {
                    return Err("a label cannot be tuned; leave it out".to_owned());
                }
                Some(values) => space.open(name, values, option, has_defaults),
                None => space.fixed.push(setting.to_owned()),
            }
        }
        if space.open.is_empty() {
            space.is_listed = false;
            let is_open = |option: &&OptionInfo| {
                !option.is_tuned
                    && !NEVER_OPEN.contains(&option.name)
                    && spec_settings(spec).all(|(name, _)| name != option.name)
            };
            for option in declared.iter().filter(is_open) {
                space.open(option.name, Values::of(option.domain), Some(option), false);
            }
        }
        if space.open.is_empty() {
            return Err(format!(
                "`{spec}` leaves no option open; list values, as in `{}:OPTION=a/b` or `=1..100`",
                space.engine
            ));
        }
        space.start_at(start)?;
        space.check(registry).map(|()| space)
    }

    fn open(
        &mut self,
        name: &str,
        values: Values,
        option: Option<&OptionInfo>,
        has_defaults: bool,
    ) {
        let default = option.map(|option| option.default);
        let may_be_unset = has_defaults || default.is_some_and(|default| values.has(default));
        self.start.push((!may_be_unset).then(|| values.extremes().remove(0)));
        self.open.push(Parameter { name: name.to_owned(), values, default, may_be_unset });
    }

    fn start_at(&mut self, settings: &str) -> Result<(), String> {
        for setting in settings.split(',').filter(|setting| !setting.trim().is_empty()) {
            let single = setting.split_once('=').filter(|(_, value)| !value.contains('/'));
            let (name, value) =
                single.ok_or_else(|| format!("`{setting}` is no start; write OPTION=VALUE"))?;
            let Some(position) =
                self.open.iter().position(|parameter| parameter.name == name.trim())
            else {
                return Err(format!(
                    "the start sets `{}`, which is not open; `satderby engines` lists the options",
                    name.trim()
                ));
            };
            self.start[position] = self.open[position].setting(value.trim().to_owned());
        }
        Ok(())
    }

    /// Has the engine refuse now what it would refuse in the middle of the search.
    fn check(&self, registry: &Registry) -> Result<(), String> {
        registry.parse(&self.spec(&self.start))?;
        for (position, parameter) in self.open.iter().enumerate() {
            for value in parameter.values.extremes() {
                let mut point = self.start.clone();
                point[position] = Some(value);
                registry.parse(&self.spec(&point))?;
            }
        }
        Ok(())
    }

    pub(crate) fn spec(&self, point: &Point) -> String {
        let set = self.open.iter().zip(point).filter_map(|(parameter, value)| {
            Some(format!("{}={}", parameter.name, value.as_ref()?))
        });
        let settings: Vec<String> = self.fixed.iter().cloned().chain(set).collect();
        format!(
            "{}{}{}",
            self.engine,
            if settings.is_empty() { "" } else { ":" },
            settings.join(",")
        )
    }

    /// `point` with a few options drawn anew. Half the time, one that was changed goes back.
    pub(crate) fn neighbour(&self, point: &Point, rng: &mut Rng) -> Point {
        let mut lots = Vec::new();
        for (position, parameter) in self.open.iter().enumerate() {
            let is_choice = matches!(&parameter.values, Values::Words(words) if words.len() > 2);
            let reasons = u32::from(is_choice) + u32::from(point[position].is_some());
            lots.extend(std::iter::repeat_n(position, EMPHASIS.pow(reasons)));
        }
        let mut next = point.clone();
        loop {
            let position = rng.pick(&lots);
            let (parameter, now) = (&self.open[position], point[position].as_deref());
            next[position] = match now.is_some() && parameter.may_be_unset && rng.coin() {
                true => None,
                false => parameter.setting(parameter.values.draw(now.or(parameter.default), rng)),
            };
            if !rng.chance(ANOTHER_CHANGE) {
                return next;
            }
        }
    }

    /// The position and the range of each open number.
    fn ranges(&self) -> Vec<(usize, Range)> {
        let range = |(position, parameter): (usize, &Parameter)| match parameter.values {
            Values::Numbers(range) => Some((position, range)),
            Values::Words(_) => None,
        };
        self.open.iter().enumerate().filter_map(range).collect()
    }

    /// Whether the user has asked for a range to be searched.
    pub(crate) fn lists_a_range(&self) -> bool {
        self.is_listed && !self.ranges().is_empty()
    }

    /// Whether the start is someone's choice, and not just the first value of each option.
    pub(crate) fn has_chosen_start(&self) -> bool {
        let is_first = |(parameter, value): (&Parameter, &Option<String>)| {
            value.as_ref() == parameter.values.extremes().first()
        };
        !self.open.iter().zip(&self.start).all(is_first)
    }

    /// The scout with this `index`: a point that may lie anywhere. It is `best` with one number from
    /// that option's sweep. Of several listed options, every second scout has all drawn anew, since a
    /// gain may need them together.
    pub(crate) fn scout(&self, best: &Point, index: usize, rng: &mut Rng) -> Point {
        let (ranges, has_joint) = (self.ranges(), self.is_listed && self.open.len() > 1);
        if ranges.is_empty() || (has_joint && index % 2 == 1) {
            let mut draw = |values: &Values| match values {
                Values::Numbers(range) => {
                    range.sweep(rng.below(COARSEST + index / SCOUTS_TO_REFINE))
                }
                Values::Words(_) => values.draw(None, rng),
            };
            return self
                .open
                .iter()
                .map(|parameter| parameter.setting(draw(&parameter.values)))
                .collect();
        }
        let turn = if has_joint { index / 2 } else { index };
        let ((position, range), mut point) = (ranges[turn % ranges.len()], best.clone());
        point[position] = self.open[position].setting(range.sweep(turn / ranges.len()));
        point
    }
}

impl Parameter {
    /// The default is left unset, so that a configuration has one spec.
    fn setting(&self, value: String) -> Option<String> {
        (self.default != Some(&*value)).then_some(value)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    /// The start, and all that a random walk from it meets.
    fn reached(spec: &str, start: &str) -> Result<(String, BTreeSet<String>), String> {
        let registry = Registry::standard().with_solvers(&["own=sh {a} {b}".to_owned()])?;
        let (space, mut rng) = (Space::new(&registry, spec, start)?, Rng::new(1));
        let walk = std::iter::successors(Some(space.start.clone()), |point| {
            Some(space.neighbour(point, &mut rng))
        });
        let specs: BTreeSet<String> = walk.take(500).map(|point| space.spec(&point)).collect();
        assert!(specs.iter().all(|spec| registry.parse(spec).unwrap()[0].label() == spec));
        Ok((space.spec(&space.start), specs))
    }

    #[test]
    fn listed_values_are_all_that_is_open() {
        let (start, specs) = reached("cdcl:bva=off,restart=luby/auto", "").unwrap();
        assert_eq!(
            (&*start, Vec::from_iter(specs)),
            ("cdcl:bva=off", vec![start.clone(), format!("{start},restart=luby")])
        );
        let (start, specs) = reached("own:a=x/y,b=-1..1", "").unwrap();
        assert_eq!((&*start, specs.len()), ("own:a=x,b=-1", 6));
    }

    #[test]
    fn without_a_list_every_unnamed_option_is_open() {
        let (start, specs) = reached("cdcl:bva=off", "branch=random").unwrap();
        assert_eq!(start, "cdcl:bva=off,branch=random");
        assert!(
            specs.iter().all(|spec| spec.starts_with("cdcl:bva=off") && !spec.contains("team"))
        );
        assert!(
            ["restart=luby", "vivify-ratio=", "random=0."]
                .iter()
                .all(|part| specs.iter().any(|spec| spec.contains(part)))
        );
    }

    #[test]
    fn a_tuned_number_is_open_only_if_it_is_listed() {
        assert!(reached("cdcl", "reduce-percent=50").unwrap_err().contains("not open"));
        let (start, specs) = reached("cdcl:reduce-percent=84..86", "").unwrap();
        assert_eq!((&*start, specs.len()), ("cdcl", 3));
    }

    #[test]
    fn a_space_that_cannot_be_searched_is_refused_at_once() {
        for (spec, start, complaint) in [
            ("own", "", "leaves no option open"),
            ("cdcl:restart=luby/lubi", "", "did you mean `luby`"),
            ("cdcl:random=0..2", "", "0.0..1.0"),
            ("cdcl:random=1..0", "", "empty range"),
            ("cdcl:bva=off", "bva=on", "not open"),
            ("cdcl:bva", "", "no value"),
        ] {
            assert!(reached(spec, start).unwrap_err().contains(complaint), "{spec}");
        }
    }
}
