//! From the names of sets to instances.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};

use satderby_formats::{Content, Instance, Language, Source, dimacs, discover};
use satderby_instances::{Recipe, SatlibSet, starter_set};

const SATLIB: &str = "satlib:";
const GENERATE: &str = "generate:";
const FORMULA: &str = "formula:";
/// Generated instances are held in memory, up to this many bytes for one set.
const MAX_GENERATED_BYTES: usize = 2 << 30;
const MAX_COUNT: u64 = 100_000;

/// Gives the archive of a SATLIB set.
pub type Library<'a> = &'a dyn Fn(&SatlibSet) -> Result<PathBuf>;

pub(crate) fn is_path(set: &str) -> bool {
    ![SATLIB, GENERATE, FORMULA].iter().any(|prefix| set.starts_with(prefix))
}

/// The instances of all `sets`, each once; with no set, the starter set.
pub(crate) fn collect(sets: &[String], library: Library<'_>) -> Result<Vec<Source>> {
    if sets.is_empty() {
        return Ok(starter());
    }
    let mut sources = Vec::new();
    for (number, set) in (1..).zip(sets) {
        let found = if let Some(name) = set.strip_prefix(SATLIB) {
            satlib(name, library)?
        } else if let Some(spec) = set.strip_prefix(GENERATE) {
            generated(spec)?
        } else if let Some(text) = set.strip_prefix(FORMULA) {
            let is_first_order =
                Instance::parse("--formula", text, Language::Formula)?.problem.theory().is_ok();
            let name = format!("formula-{number}.{}", if is_first_order { "fol" } else { "prop" });
            vec![Source::new(name, "formulas", Content::Bytes(text.as_bytes().into()))]
        } else {
            discover(Path::new(set))?
        };
        if found.is_empty() {
            bail!(
                "{set}: no instance here; in folders and archives, names must end in .cnf, .dimacs, .prop, .fol, .smt2, .p or .tptp, compressed or not"
            );
        }
        sources.extend(found);
    }
    let mut seen = HashSet::new();
    sources.retain(|source| seen.insert(source.name.clone()));
    Ok(sources)
}

fn starter() -> Vec<Source> {
    let sources = starter_set().into_iter().map(|starter| {
        let family = starter.path.split('/').next().unwrap_or_default();
        let mut source = Source::new(
            format!("starter/{}", starter.path),
            family,
            Content::Bytes(starter.bytes.into()),
        );
        source.expected = Some(starter.answer);
        source
    });
    sources.collect()
}

/// Names do not mention the cache, so that they are the same for every user.
fn satlib(name: &str, library: Library<'_>) -> Result<Vec<Source>> {
    let set = SatlibSet::find(name).map_err(anyhow::Error::msg)?;
    let archive = library(&set)?;
    let mut sources = discover(&archive)?;
    for source in &mut sources {
        source.name = source.name.replacen(
            &*archive.to_string_lossy(),
            &format!("{SATLIB}{}", set.name()),
            1,
        );
        source.expected = set.answer_of(&source.name);
    }
    Ok(sources)
}

/// `spec` is a generator's, plus `count=N` for the instances at each point of its grid. The last
/// option with several values is the swept parameter; the others make the family.
fn generated(spec: &str) -> Result<Vec<Source>> {
    let (name, settings) = spec.split_once(':').unwrap_or((spec, ""));
    let (counts, settings): (Vec<&str>, Vec<&str>) =
        settings.split(',').map(str::trim).partition(|s| s.starts_with("count="));
    let count = counts.last().map_or(Some(1), |count| count["count=".len()..].parse().ok());
    let count = count
        .filter(|count| (1..=MAX_COUNT).contains(count))
        .ok_or_else(|| anyhow!("{spec}: count takes 1..{MAX_COUNT}"))?;
    let swept = settings
        .iter()
        .rfind(|setting| setting.contains('/'))
        .and_then(|setting| setting.split('=').next())
        .map(str::trim);
    let mut sources = Vec::new();
    let mut total = 0;
    for recipe in
        Recipe::parse(&format!("{name}:{}", settings.join(","))).map_err(anyhow::Error::msg)?
    {
        let parameter = swept.map(|option| format!("{option}={}", recipe.options.text(option)));
        let kept: Vec<&str> = recipe
            .label
            .split([':', ','])
            .filter(|&part| Some(part) != parameter.as_deref())
            .collect();
        let family = kept.join("-").replace('=', "");
        for seed in 1..=count {
            let (cnf, answer) = recipe.make(seed);
            let bytes = dimacs::to_bytes(&cnf);
            total += bytes.len();
            if total > MAX_GENERATED_BYTES {
                bail!(
                    "{spec}: over 2 GiB of instances; write them to a folder with `satderby generate --out`"
                );
            }
            let mut source = Source::new(
                format!("generated/{}", recipe.file_name(seed)),
                &family,
                Content::Bytes(bytes.into()),
            );
            (source.expected, source.parameter) = (answer, parameter.clone());
            sources.push(source);
        }
    }
    Ok(sources)
}
