//! The option `label`, which any spec may have: its name in tables and charts.

use satderby_core::{spec_name, spec_settings};

pub(crate) const LABEL: &str = "label";

/// An option's name, and its values as written.
type Setting<'a> = (&'a str, &'a str);

/// `spec` without the settings that `is_taken`, and those.
pub(crate) fn take_settings(
    spec: &str,
    is_taken: impl Fn(&str) -> bool,
) -> Result<(String, Vec<Setting<'_>>), String> {
    let (mut kept, mut taken) = (Vec::new(), Vec::<Setting>::new());
    for setting in spec.split_once(':').map_or("", |(_, settings)| settings).split(',') {
        match setting.split_once('=').map(|(name, values)| (name.trim(), values.trim())) {
            Some((name, _)) if taken.iter().any(|&(known, _)| known == name) => {
                return Err(format!("`{name}` is set twice; join its values with `/` to run both"));
            }
            Some((name, values)) if is_taken(name) => taken.push((name, values)),
            _ => kept.push(setting),
        }
    }
    Ok((format!("{}:{}", spec_name(spec), kept.join(",")), taken))
}

/// `spec` with one more setting.
pub(crate) fn with_setting(spec: &str, name: &str, value: &str) -> String {
    format!("{spec}{}{name}={value}", if spec.contains(':') { ',' } else { ':' })
}

/// `spec` with the label `template`, in which `{option}` stands for that option's value.
pub(crate) fn labelled(spec: &str, template: &str) -> Result<String, String> {
    let fill = |label: String, (name, value)| label.replace(&format!("{{{name}}}"), value);
    let label = spec_settings(spec).fold(template.trim().to_owned(), fill);
    if label.is_empty() || label.contains(char::is_control) {
        return Err("a label must be one line of text; write label=NAME".to_owned());
    }
    Ok(with_setting(spec, LABEL, &label))
}

#[cfg(test)]
mod tests {
    use crate::Registry;

    fn parsed(specs: &[&str]) -> Result<Vec<String>, String> {
        let specs = Registry::standard().parse_all(specs)?;
        Ok(specs.iter().map(|spec| spec.label().to_owned()).collect())
    }

    #[test]
    fn a_label_comes_last_and_parses_back() {
        let specs = parsed(&["cdcl:label=BVA {bva},bva=on/no", "dpll:label=a/b"]).unwrap();
        let expected = [
            "cdcl:bva=on,label=BVA on",
            "cdcl:bva=off,label=BVA off",
            "dpll:label=a",
            "dpll:label=b",
        ];
        assert_eq!(specs, expected);
        assert_eq!(parsed(&expected).unwrap(), expected);
    }

    #[test]
    fn no_two_configurations_share_a_label() {
        for specs in [&["cdcl:bva=on/off,label=x"][..], &["dpll", "cdcl:label=dpll"]] {
            assert!(parsed(specs).unwrap_err().contains("are both called"), "{specs:?}");
        }
        assert!(parsed(&["cdcl:label="]).unwrap_err().contains("label=NAME"));
    }
}
