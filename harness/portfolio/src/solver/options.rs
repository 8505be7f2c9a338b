//! An outside solver's own options: flags for a well-known one, placeholders for any other.

use satderby_core::{MAX_GRID, spec_name};

use super::OutsideSolver;
use super::placeholders::RESERVED;
use crate::CounterPattern;
use crate::label::with_setting;

/// The values that `text` stands for: each whole number of a range such as `1..4`, or else itself.
fn swept(name: &str, text: &str) -> Result<Vec<String>, String> {
    let is_number = |end: &str| end.trim().parse::<f64>().is_ok();
    let ends = text.split_once("..").map(|(low, high)| (low, high.trim_start_matches('=')));
    let Some((low, high)) = ends.filter(|&(low, high)| is_number(low) && is_number(high)) else {
        return Ok(vec![text.to_owned()]);
    };
    match (low.trim().parse::<i64>(), high.trim().parse::<i64>()) {
        (Ok(low), Ok(high)) if low <= high => {
            Ok((low..=high).take(MAX_GRID + 1).map(|value| value.to_string()).collect())
        }
        _ => Err(format!(
            "`{name}={text}` cannot be swept, as only a rising range of whole numbers can; \
             join the values with `/`, or let `satderby tune` search the range"
        )),
    }
}

impl OutsideSolver {
    /// The solver with each combination of `settings`, and `spec` with that combination.
    pub(crate) fn grid(
        &self,
        spec: &str,
        threads: u64,
        settings: &[(&str, &str)],
    ) -> Result<Vec<(String, Self)>, String> {
        let mut solver = self.clone();
        solver.choose_program("threads", &threads.to_string());
        let mut grid = vec![(spec.to_owned(), solver)];
        for &(name, values) in settings {
            self.accept(name)?;
            let values = values.split('/').map(|text| swept(name, text.trim()));
            let values = values.collect::<Result<Vec<_>, _>>()?.concat();
            if values.iter().any(String::is_empty) {
                return Err(format!("`{name}` lacks a value; write `{name}=VALUE`"));
            } else if grid.len() * values.len() > MAX_GRID {
                return Err(format!("over {MAX_GRID} combinations; give fewer values"));
            }
            let points =
                grid.iter().flat_map(|point| values.iter().map(move |value| (point, value)));
            let set = |((spec, solver), value): (&(String, Self), &String)| {
                let mut solver = solver.clone();
                solver.options.push((name.to_owned(), value.clone()));
                solver.choose_program(name, value);
                (with_setting(spec, name, value), solver)
            };
            grid = points.map(set).collect();
        }
        Ok(grid)
    }

    /// Puts `value` into the name of the program, if that has a place for it.
    fn choose_program(&mut self, name: &str, value: &str) {
        let program = self.program().replace(&format!("{{{name}}}"), value);
        if program != self.program() {
            self.variant = Some(with_setting(self.program_key(), name, value));
            self.line.words[0] = program;
        }
    }

    fn accept(&self, name: &str) -> Result<(), String> {
        let placeholder = format!("{{{name}}}");
        if RESERVED.contains(&name) {
            Err(format!("`{name}` is for satderby to set, and no option"))
        } else if !name.starts_with(char::is_alphanumeric)
            || !name.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c))
        {
            Err(format!("`{name}` cannot name an option; write it without its dashes"))
        } else if self.preset.is_none()
            && !self.line.words.iter().any(|word| word.contains(&placeholder))
        {
            Err(format!("no option `{name}`; put {placeholder} in the command of its --solver"))
        } else {
            Ok(())
        }
    }

    /// The arguments that give a well-known solver its options.
    pub(super) fn flags(&self) -> Vec<String> {
        let Some(preset) = self.preset else { return Vec::new() };
        self.options.iter().flat_map(|(name, value)| preset.flags.words(name, value)).collect()
    }

    /// Whether it is a build of satderby that runs one engine on one thread. The winner's ticks, which
    /// every release prints, are then those of the whole run.
    #[doc(hidden)]
    pub fn prints_ticks(&self) -> bool {
        let words = &self.line.words;
        let values = |flag: &'static str| {
            words.windows(2).filter(move |pair| pair[0] == flag).map(|pair| &*pair[1])
        };
        let is_one = |spec: &str| spec_name(spec) != "portfolio" && !spec.contains('/');
        words.get(1).is_some_and(|command| command == "solve")
            && values("--threads").eq(["1"])
            && values("-e").map(is_one).eq([true])
    }

    /// The counts that a well-known solver prints.
    pub(crate) fn counter_patterns(&self) -> Vec<CounterPattern> {
        if self.prints_ticks() {
            return CounterPattern::of_ticks();
        }
        let (pattern, counts) = self.preset.map_or(("", &[][..]), |preset| preset.statistics);
        let parsed = |(name, label): &(&str, &str)| {
            format!("{name}={}", pattern.replace("LABEL", label)).parse().expect("a valid pattern")
        };
        counts.iter().map(parsed).collect()
    }

    /// Adds the zeros that it leaves out, if it has printed its statistics. To take them for missing
    /// would drop its best runs from a ranking by that count.
    pub(crate) fn with_zeros(&self, mut counters: Vec<(String, f64)>) -> Vec<(String, f64)> {
        let counts = self
            .preset
            .filter(|preset| preset.omits_zeros)
            .map_or(&[][..], |preset| preset.statistics.1);
        let (found, absent): (Vec<&str>, Vec<&str>) = counts
            .iter()
            .map(|&(name, _)| name)
            .partition(|name| counters.iter().any(|(known, _)| known == name));
        if !found.is_empty() {
            counters.extend(absent.into_iter().map(|name| (name.to_owned(), 0.0)));
        }
        counters
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::super::Arguments;
    use super::*;

    fn lines(solver: &OutsideSolver, settings: &[(&str, &str)]) -> Result<Vec<String>, String> {
        let (input, result) = (Path::new("in"), Path::new("out"));
        let (scratch, race) = (Path::new("tmp"), crate::Settings::default());
        let arguments =
            Arguments { input, result, proof: None, scratch, threads: 1, settings: &race };
        let line = |(spec, solver): (String, OutsideSolver)| {
            let command = solver.command(&arguments);
            let words: Vec<_> = command.get_args().map(|word| word.to_string_lossy()).collect();
            format!("{spec} {}", words.join(" "))
        };
        Ok(solver.grid("s", 1, settings)?.into_iter().map(line).collect())
    }

    #[test]
    fn a_preset_gets_flags_in_its_own_style() {
        let known = OutsideSolver::well_known();
        let preset = |name| known.iter().find(|solver| solver.name() == name).unwrap();
        assert_eq!(
            lines(preset("kissat"), &[("restart", "0/1")]).unwrap(),
            [
                "s:restart=0 --restart=0 --statistics --seed=0 in",
                "s:restart=1 --restart=1 --statistics --seed=0 in"
            ]
        );
        assert_eq!(
            lines(preset("minisat"), &[("luby", "off"), ("rinc", "2")]).unwrap(),
            ["s:luby=off,rinc=2 -no-luby -rinc=2 in out"]
        );
        assert!(
            known
                .iter()
                .all(|solver| solver.name() == "cvc5" || !solver.counter_patterns().is_empty())
        );
    }

    #[test]
    fn a_range_of_whole_numbers_is_swept_and_any_other_refused() {
        let solver = OutsideSolver::parse("s=run {k}").unwrap();
        let swept = lines(&solver, &[("k", "-1..0/a..b")]).unwrap();
        assert_eq!(swept, ["s:k=-1 -1 in", "s:k=0 0 in", "s:k=a..b a..b in"]);
        for (range, complaint) in
            [("0.1..0.9", "swept"), ("4..1", "swept"), ("1..9999999999", "over")]
        {
            assert!(lines(&solver, &[("k", range)]).unwrap_err().contains(complaint), "{range}");
        }
    }

    #[test]
    fn a_defined_solver_takes_just_its_placeholders() {
        let solver = OutsideSolver::parse("s=run -p{noise} {other}").unwrap();
        assert_eq!(lines(&solver, &[("noise", "a b")]).unwrap(), ["s:noise=a b -pa b {other} in"]);
        assert!(lines(&solver, &[("nois", "1")]).unwrap_err().contains("put {nois}"));
        assert!(lines(&solver, &[("seed", "1")]).unwrap_err().contains("for satderby to set"));
    }
}
