//! A table of the instances' families, as the competitions publish beside their results.

use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use satderby_formats::Diagnostic;
use satderby_formats::names::{file_name, plain};

use super::sheet::Sheet;
use super::{Mapping, text_of};
use crate::Results;

/// Gives each row the family that the table at `path` has for its instance. The instances are in
/// whichever column lists most of them, by their path or their file's name.
pub(super) fn apply<'a>(
    path: &Path,
    tables: impl Iterator<Item = &'a mut Results>,
) -> Result<(), Diagnostic> {
    let sheet = Sheet::parse(&path.display().to_string(), &text_of(path)?, &Mapping::default())?;
    let lacks = || sheet.lacks("family", "give --metadata a table that has one");
    let family = sheet.titled("family")?.ok_or_else(lacks)?;
    let families_by = |column: usize| -> FxHashMap<String, Arc<str>> {
        let lines = sheet.lines.iter();
        lines
            .filter_map(|line| Some((plain(line.value(column)?), line.value(family)?.into())))
            .collect()
    };
    let find = |families: &FxHashMap<String, Arc<str>>, instance: &str| {
        families.get(&plain(instance)).or_else(|| families.get(file_name(instance))).cloned()
    };
    let choices = Vec::from_iter(sheet.columns().filter(|&at| at != family).map(families_by));
    for results in tables {
        let instances: FxHashSet<Arc<str>> =
            results.rows.iter().map(|row| row.instance.clone()).collect();
        let listed =
            |families| instances.iter().filter(|name| find(families, name).is_some()).count();
        let best =
            choices.iter().map(|families| (listed(families), families)).max_by_key(|pair| pair.0);
        let Some((listed @ 1.., families)) = best else {
            let table = results.path.display();
            let message = format!(
                "no column lists an instance of {table}; give --metadata a table that does"
            );
            return Err(Diagnostic::new(path.display(), message));
        };
        for row in &mut results.rows {
            row.family = find(families, &row.instance).unwrap_or_else(|| Arc::clone(&row.family));
        }
        if let Some(manifest) = results.manifest.as_mut().filter(|_| listed < instances.len()) {
            let message =
                format!("only {listed} of the {} instances have a family here", instances.len());
            manifest.warnings.push(Diagnostic::new(path.display(), message).to_string());
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::super::testing::{imported, refusal, warnings};

    #[test]
    fn families_are_found_by_whichever_column_names_the_instances() {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, "hash filename family\n0a a.cnf.xz planning\n0b b.cnf.xz miters\n")
            .unwrap();
        let change = |mapping: &mut super::Mapping| {
            mapping.widen(&[]);
            mapping.set_metadata(file.path());
        };
        assert_eq!(imported("hash,x\n0b,1\n", change), ["miters 0b x solved 1 ?"]);
        let partly = "cnf,x\nset/a.cnf,1\nset/c.cnf,2\n";
        let expected = ["planning set/a.cnf x solved 1 ?", "set set/c.cnf x solved 2 ?"];
        assert_eq!(imported(partly, change), expected);
        assert!(warnings(partly, change).contains("1 of the 2"));
        assert!(refusal("cnf,x\nc,1\n", change).contains("no column lists"));
    }
}
