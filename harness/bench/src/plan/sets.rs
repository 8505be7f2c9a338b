//! From the names of sets to instances.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};

use satderby_formats::gbd::{hash_in, list_name};
use satderby_formats::{
    Content, Instance, KnownAnswers, Language, Source, dimacs, discover, resolve,
};
use satderby_instances::{Recipe, SatlibSet, starter_set};
use satderby_results::{Experiment, Member, distinguish_families};

const SATLIB: &str = "satlib:";
const GENERATE: &str = "generate:";
const FORMULA: &str = "formula:";
/// Generated instances are held in memory, up to this many bytes for one set.
const MAX_GENERATED_BYTES: usize = 2 << 30;
const MAX_COUNT: u64 = 100_000;

/// Gives the archive of a SATLIB set.
pub type Library<'a> = &'a dyn Fn(&SatlibSet) -> Result<PathBuf>;

/// The path in the name of a set, if it has one.
pub(crate) fn path_of(set: &str) -> Option<&str> {
    let is_path = ![SATLIB, GENERATE, FORMULA].iter().any(|prefix| set.starts_with(prefix));
    is_path.then(|| set.strip_prefix('@').unwrap_or(set))
}

/// `set` with its path put through `change`.
pub(crate) fn map_path(set: &str, change: impl Fn(&str) -> String) -> String {
    path_of(set).map_or(set.to_owned(), |path| {
        format!("{}{}", &set[..set.len() - path.len()], change(path))
    })
}

/// Those of `sources` that have one of `names`, or all if there is no name.
pub(crate) fn narrowed(mut sources: Vec<Source>, names: &[String]) -> Result<Vec<Source>> {
    if names.is_empty() {
        return Ok(sources);
    }
    // An instance of a `.uri` list has a longer name once it has been downloaded.
    let key = |name: &str| match (name.rsplit_once('/'), hash_in(name)) {
        (Some((list, _)), Some(hash)) if list_name(list).is_some() => format!("{list}/{hash}"),
        _ => name.to_owned(),
    };
    let all = || sources.iter().map(|source| &*source.name);
    let known: HashSet<String> = all().map(key).collect();
    if let Some(name) = names.iter().find(|name| !known.contains(&key(name))) {
        let near = satderby_core::nearest(name, all()).unwrap_or_default();
        bail!("the sets have no instance `{name}`; did you mean `{near}`?");
    }
    let wanted: HashSet<String> = names.iter().map(|name| key(name)).collect();
    sources.retain(|source| wanted.contains(&key(&source.name)));
    Ok(sources)
}

/// The instances of an experiment, each file once, and how many of them `known` lists. With no
/// set, they are the starter set.
pub(crate) fn collect(
    experiment: &Experiment,
    known: &KnownAnswers,
    library: Library<'_>,
) -> Result<(Vec<Source>, usize)> {
    if experiment.sets.is_empty() {
        let mut sources = starter();
        let listed = known.apply(&mut sources);
        return Ok((sources, listed));
    }
    let (mut sources, mut places, mut listed) = (Vec::new(), Vec::new(), 0);
    let mut locator = Locator::default();
    for (number, set) in (1..).zip(&experiment.sets) {
        let directory = experiment
            .directory
            .as_ref()
            .filter(|_| path_of(set).is_some_and(|path| Path::new(path).is_relative()));
        let start = directory
            .map_or(String::new(), |directory| directory.join("").to_string_lossy().into_owned());
        let mut found = find(&map_path(set, |path| format!("{start}{path}")), number, library)?;
        listed += known.apply(&mut found);
        for mut source in found {
            if let Some(place) = locator.place(&source, path_of(set).is_some()) {
                source.name = source.name.strip_prefix(&start).unwrap_or(&source.name).to_owned();
                places.push(place);
                sources.push(source);
            }
        }
    }
    let members = sources.iter().zip(&places).enumerate();
    let members: Vec<Member<'_>> = members
        .map(|(instance, (source, name))| Member { name, family: &source.family, instance })
        .collect();
    let families = distinguish_families(&members);
    for (source, family) in sources.iter_mut().zip(families) {
        source.family = family.to_string();
    }
    Ok((sources, listed))
}

/// Tells where sources really are, whatever links and spellings led to them.
#[derive(Default)]
struct Locator {
    folders: HashMap<PathBuf, PathBuf>,
    seen: HashSet<PathBuf>,
}

impl Locator {
    /// The name of `source` with its folder in full; `None` if its file has come before.
    fn place(&mut self, source: &Source, is_path: bool) -> Option<String> {
        let mut place = PathBuf::from(&source.name);
        if let (true, Some(folder), Some(file)) = (is_path, place.parent(), place.file_name()) {
            let folder =
                self.folders.entry(folder.to_owned()).or_insert_with(|| resolve(&folder.join(".")));
            place = folder.join(file);
        }
        let file = match &source.content {
            Content::File(path) if path.is_symlink() => resolve(path),
            Content::Remote(address) => address.hash().into(),
            _ => place.clone(),
        };
        self.seen.insert(file).then(|| place.to_string_lossy().into_owned())
    }
}

/// The instances of the set with this number.
fn find(set: &str, number: usize, library: Library<'_>) -> Result<Vec<Source>> {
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
            "{set}: no instance here; in folders and archives, names must end in .cnf, .dimacs, .icnf, .prop, .fol, .smt2, .p or .tptp, compressed or not"
        );
    }
    Ok(found)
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
            source.expected = answer;
            source.parameter = parameter.clone();
            sources.push(source);
        }
    }
    Ok(sources)
}
