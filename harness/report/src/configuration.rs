//! An engine's name in the rows, taken apart.

use std::collections::BTreeMap;

use satderby_core::{spec_label, spec_name, spec_settings};

pub(crate) struct Configuration<'a> {
    pub(crate) name: &'a str,
    /// The options that the spec sets, but for its label.
    pub(crate) settings: BTreeMap<&'a str, &'a str>,
    /// ` [old]` for an engine that is told apart by its folder.
    pub(crate) folder: &'a str,
    /// Without that.
    pub(crate) spec: &'a str,
}

impl<'a> Configuration<'a> {
    pub(crate) fn of(engine: &'a str) -> Self {
        let (spec, folder) = engine.split_at(engine.find(" [").unwrap_or(engine.len()));
        let settings = spec_settings(spec).filter(|&(name, _)| name != "label").collect();
        Self { name: spec_name(spec), settings, folder, spec }
    }

    /// Whether `wanted` is its spec, its label or its name.
    fn is_called(&self, wanted: &str) -> bool {
        let names = [self.spec, spec_label(self.spec), self.name];
        names.iter().any(|&name| wanted == name || wanted.strip_suffix(self.folder) == Some(name))
    }

    /// Whether it has each setting of `[name:]option=value/value,...`.
    fn has_part(&self, part: &str) -> bool {
        let (name, settings) =
            part.split_once(':').filter(|(name, _)| !name.contains('=')).unwrap_or(("", part));
        let has = |setting: &str| {
            let Some((option, values)) = setting.split_once('=') else { return false };
            values.split('/').any(|value| self.settings.get(option.trim()) == Some(&value.trim()))
        };
        ["", self.name].contains(&name.trim()) && settings.split(',').all(has)
    }
}

/// For `=NAME`, the one of `names` that is just that.
pub(crate) fn exactly<'a>(wanted: &str, names: &[&'a str]) -> Option<Vec<&'a str>> {
    let whole = wanted.strip_prefix('=')?;
    names.iter().find(|&&name| name == whole).map(|&name| vec![name])
}

/// Those of `engines` that are called `wanted`; if none is, those that have it as a part of their spec.
pub(crate) fn matching<'a>(wanted: &str, engines: &[&'a str]) -> Vec<&'a str> {
    let those = |is_meant: fn(&Configuration<'a>, &str) -> bool| -> Vec<&'a str> {
        engines
            .iter()
            .copied()
            .filter(|engine| is_meant(&Configuration::of(engine), wanted))
            .collect()
    };
    exactly(wanted, engines)
        .or_else(|| Some(those(Configuration::is_called)).filter(|called| !called.is_empty()))
        .unwrap_or_else(|| those(Configuration::has_part))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_whole_spec_means_itself_and_a_part_all_that_have_it() {
        let engines = ["e:a=1", "e:a=1,b=2", "e:a=3,b=2,label=x", "f:b=2 [old]"];
        for (wanted, positions) in [
            ("e:a=1", &[0][..]),
            ("e", &[0, 1, 2]),
            ("x", &[2]),
            ("b=2", &[1, 2, 3]),
            ("e:b=2,a=1/3", &[1, 2]),
            ("f:b=2 [old]", &[3]),
            ("a=2", &[]),
        ] {
            let expected: Vec<&str> = positions.iter().map(|&position| engines[position]).collect();
            assert_eq!(matching(wanted, &engines), expected, "{wanted}");
        }
    }
}
