//! Specs: `name[:option=value,...]`, where values joined by `/` expand to a grid.

use crate::{OptionError, OptionInfo, Options};

/// The most combinations that one spec may expand to.
pub const MAX_GRID: usize = 10_000;

/// One combination of a spec's values.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GridPoint {
    /// The spec of this combination alone.
    pub label: String,
    /// Its options, over the defaults.
    pub options: Options,
}

/// The part of `spec` before its options.
pub fn spec_name(spec: &str) -> &str {
    spec.split(':').next().unwrap_or(spec).trim()
}

/// Each option of `spec` with its value, as written.
pub fn spec_settings(spec: &str) -> impl Iterator<Item = (&str, &str)> {
    let settings = spec.split_once(':').map_or("", |(_, settings)| settings).split(',');
    settings.filter_map(|setting| setting.split_once('=')).map(|(a, b)| (a.trim(), b.trim()))
}

/// What tables and charts call `spec`: its option `label`, or else all of it.
pub fn spec_label(spec: &str) -> &str {
    spec_settings(spec).find(|&(name, _)| name == "label").map_or(spec, |(_, label)| label)
}

/// The combinations of `spec`, whose options `table` declares; the last option varies fastest.
pub fn expand_spec(
    spec: &str,
    table: &'static [OptionInfo],
) -> Result<Vec<GridPoint>, OptionError> {
    let mut grid =
        vec![GridPoint { label: spec_name(spec).to_owned(), options: Options::new(table) }];
    let settings = spec.split_once(':').map_or("", |(_, settings)| settings);
    let mut seen = Vec::new();
    for setting in settings.split(',').map(str::trim).filter(|setting| !setting.is_empty()) {
        let Some((name, values)) = setting.split_once('=') else {
            return Err(OptionError(format!("`{setting}` has no value; write `{setting}=VALUE`")));
        };
        let name = name.trim();
        if seen.contains(&name) {
            return Err(OptionError(format!(
                "`{name}` is set twice; join its values with `/` to run both"
            )));
        }
        if grid.len() * values.split('/').count() > MAX_GRID {
            return Err(OptionError(format!("over {MAX_GRID} combinations; give fewer values")));
        }
        let separator = if seen.is_empty() { ':' } else { ',' };
        seen.push(name);
        let mut wider = Vec::new();
        for point in &grid {
            for value in values.split('/') {
                let mut options = point.options.clone();
                options.set(name, value.trim())?;
                let label = format!("{}{separator}{name}={}", point.label, options.text(name));
                wider.push(GridPoint { label, options });
            }
        }
        grid = wider;
    }
    Ok(grid)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Domain;

    const TABLE: &[OptionInfo] = &[
        OptionInfo::new("a", Domain::Integer(0, 9), "0", ""),
        OptionInfo::new("b", Domain::Switch, "on", ""),
    ];

    #[test]
    fn slashes_expand_to_a_grid() {
        let grid = expand_spec("x: a=1/2, b=yes/off", TABLE).unwrap();
        let labels: Vec<_> = grid.iter().map(|point| point.label.as_str()).collect();
        assert_eq!(labels, ["x:a=1,b=on", "x:a=1,b=off", "x:a=2,b=on", "x:a=2,b=off"]);
        assert_eq!(grid[2].options.integer("a"), 2);
    }

    #[test]
    fn malformed_settings_are_refused() {
        let huge = format!("x:a={0}1,b={0}1", "1/".repeat(200));
        for (spec, complaint) in
            [("x:a", "no value"), ("x:a=1,a=2", "twice"), (&huge, "combinations")]
        {
            assert!(expand_spec(spec, TABLE).unwrap_err().to_string().contains(complaint));
        }
    }
}
