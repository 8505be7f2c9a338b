//! Which run each row of a table is. No column that tells two rows apart is passed over in silence.

use std::hash::Hash;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use satderby_formats::Diagnostic;
use satderby_formats::names::plain;

use super::Mapping;
use super::runs::{Identity, Runs};
use super::sheet::{Line, Sheet, key};
use crate::rows::number::parse_count;

/// Titles of a solver's configuration, as [`key`] has them.
const CONFIGURATIONS: [&str; 2] = ["configuration", "config"];
/// Likewise of the number of a repeated run.
const REPETITIONS: [&str; 6] = ["repetition", "repeat", "rep", "run", "trial", "iteration"];

/// The columns that say which run a row is.
pub(super) struct Keys {
    pub(super) instance: Vec<usize>,
    /// Empty in a wide table.
    pub(super) engine: Vec<usize>,
    pub(super) family: Option<usize>,
    pub(super) seed: Vec<usize>,
    pub(super) repetition: Option<usize>,
}

fn distinct<T: Hash + Eq>(items: impl Iterator<Item = T>) -> usize {
    items.collect::<FxHashSet<_>>().len()
}

/// The keys among `pairs` that have several values.
pub(super) fn ambiguous<K: Hash + Eq + Clone, V: PartialEq>(
    pairs: impl Iterator<Item = (K, V)>,
) -> FxHashSet<K> {
    let (mut first, mut several) = (FxHashMap::default(), FxHashSet::default());
    for (key, value) in pairs {
        match first.get(&key) {
            None => drop(first.insert(key, value)),
            Some(known) if *known != value => drop(several.insert(key)),
            Some(_) => {}
        }
    }
    several
}

impl Keys {
    pub(super) fn find(
        sheet: &Sheet,
        mapping: &Mapping,
        instance: Vec<usize>,
        engine: Vec<usize>,
    ) -> Result<Self, Diagnostic> {
        let repetition = sheet.columns().find(|&column| {
            let (title, values) = (sheet.title(column), sheet.values(column));
            REPETITIONS.contains(&&*key(title))
                && !mapping.claims(title)
                && values.clone().all(|cell| parse_count(cell).is_some())
        });
        let (family, seed) = (sheet.field(mapping, "family")?, sheet.joined(mapping, "seed")?);
        Ok(Self { instance, engine, family, seed, repetition })
    }

    pub(super) fn has(&self, column: usize) -> bool {
        self.instance.contains(&column)
            || self.engine.contains(&column)
            || self.seed.contains(&column)
            || [self.family, self.repetition].contains(&Some(column))
    }

    /// The identity of each line. `others` are the columns that nothing else reads; one that turns
    /// out to be a part of the engine is taken from them.
    pub(super) fn identify(
        &self,
        sheet: &Sheet,
        mapping: &Mapping,
        others: &mut Vec<usize>,
        runs: &mut Runs<'_>,
    ) -> Result<Vec<Identity>, Diagnostic> {
        // A number that no other row has is the row's own, and no repetition's.
        let repetition = (self.repetition)
            .filter(|&column| distinct(sheet.values(column)) < sheet.values(column).count());
        let columns = if self.seed.is_empty() { repetition.as_slice() } else { &self.seed };
        let seeds = seeds(sheet, columns, mapping.mapped("seed").is_some())?;
        let mut identities = Vec::new();
        for (line, seed) in sheet.lines.iter().zip(seeds) {
            let instance = name(sheet, line, &self.instance, "instance", [" (", ")"])?;
            let engine = name(sheet, line, &self.engine, "engine", [" ", ""])?;
            let family = line.value(self.family).map(Arc::from);
            identities.push(Identity { instance, family, engine, seed });
        }
        separate_families(&mut identities);
        let is_configuration = |&at: &usize| CONFIGURATIONS.contains(&&*key(sheet.title(at)));
        if let Some(column) = others.iter().copied().find(is_configuration)
            && !self.engine.is_empty()
            && separate_configurations(sheet, column, &mut identities)
        {
            others.retain(|&other| other != column);
        }
        let mut groups: FxHashMap<_, Vec<&Line>> = FxHashMap::default();
        for (line, Identity { instance, engine, seed, .. }) in sheet.lines.iter().zip(&identities) {
            let run = (plain(instance), engine, seed, line.value(repetition));
            groups.entry(run).or_default().push(line);
        }
        let repeats = Vec::from_iter(groups.into_values().filter(|lines| lines.len() > 1));
        self.account_for(sheet, &repeats, others, runs)?;
        Ok(identities)
    }

    /// Takes each group of lines for repetitions of one run, and says so. Refuses them if they look
    /// like runs with different settings.
    fn account_for(
        &self,
        sheet: &Sheet,
        groups: &[Vec<&Line>],
        others: &[usize],
        runs: &mut Runs<'_>,
    ) -> Result<(), Diagnostic> {
        let Some(first) = groups.iter().min_by_key(|lines| lines[1].number) else { return Ok(()) };
        let lines = || groups.iter().flatten();
        let varies = |&column: &usize| {
            let differ =
                |lines: &Vec<&Line>| lines.iter().any(|l| l.cell(column) != lines[0].cell(column));
            groups.iter().any(differ)
        };
        let varying = Vec::from_iter(others.iter().copied().filter(varies));
        // A setting has a few values that recur, where a measurement has ever new ones.
        let is_setting = |&column: &usize| {
            2 * distinct(lines().map(|line| line.cell(column))) <= lines().count()
        };
        let settings = Vec::from_iter(varying.iter().copied().filter(is_setting));
        let are_told_apart = groups.iter().all(|lines| {
            let cells =
                |line: &&Line| Vec::from_iter(settings.iter().map(|&at| line.cell(at).to_owned()));
            distinct(lines.iter().map(cells)) == lines.len()
        });
        let same = if self.engine.is_empty() { "instance" } else { "instance and engine" };
        let cause = format!("the row has the same {same} as line {}", first[0].number);
        if are_told_apart {
            let (titles, remedy) = (sheet.list(&settings), self.remedy(sheet, &settings));
            return Err(sheet.error(first[1], format!("{cause}, but another {titles}; {remedy}")));
        }
        let mut message = format!("{cause}, so such rows are averaged as repeated runs");
        if !varying.is_empty() {
            let (titles, remedy) = (sheet.list(&varying), self.remedy(sheet, &varying[..1]));
            message += &format!(", though they differ in {titles}; {remedy}");
        }
        runs.warn(sheet.error(first[1], message));
        Ok(())
    }

    fn remedy(&self, sheet: &Sheet, columns: &[usize]) -> String {
        let joined = |own: &[usize]| {
            Vec::from_iter(own.iter().chain(columns).map(|&at| sheet.title(at))).join("+")
        };
        let engines = match self.engine[..] {
            [] => String::new(),
            _ => format!("'engine={}' if they are other engines, ", joined(&self.engine)),
        };
        format!(
            "give --columns {engines}'instance={}' if they are other instances, or 'seed={}' if \
             they are repeated runs",
            joined(&self.instance),
            joined(&[])
        )
    }
}

/// The cell of the first of `columns`, with each further one between `around`.
fn name(
    sheet: &Sheet,
    line: &Line,
    columns: &[usize],
    what: &str,
    [before, after]: [&str; 2],
) -> Result<Arc<str>, Diagnostic> {
    let Some((&first, rest)) = columns.split_first() else { return Ok(Arc::default()) };
    let mut name = line.cell(first).to_owned();
    if name.is_empty() {
        let message = format!("the row names no {what}; fill it in, or remove it if it is a total");
        return Err(sheet.error(line, message));
    }
    for part in rest.iter().filter_map(|&column| line.value(column)) {
        name += &format!("{before}{}{after}", part.replace('/', " "));
    }
    Ok(name.into())
}

/// The seed of each line. In columns that the user has chosen, any other labels are numbered.
fn seeds(sheet: &Sheet, columns: &[usize], are_chosen: bool) -> Result<Vec<u64>, Diagnostic> {
    let seed = |line: &Line| match line.value(columns.first().copied()) {
        None => Ok(0),
        Some(cell) => parse_count(cell).ok_or_else(|| {
            sheet.error(line, format!("the seed `{cell}` is no count; correct the cell"))
        }),
    };
    let counts: Result<Vec<u64>, _> = sheet.lines.iter().map(seed).collect();
    if !are_chosen || (counts.is_ok() && columns.len() == 1) {
        return counts;
    }
    let mut numbers = FxHashMap::default();
    let labels =
        sheet.lines.iter().map(|line| Vec::from_iter(columns.iter().map(|&at| line.cell(at))));
    let number = |label| {
        let next = numbers.len() as u64;
        *numbers.entry(label).or_insert(next)
    };
    Ok(labels.map(number).collect())
}

/// Puts the family before a name that several families use.
fn separate_families(identities: &mut [Identity]) {
    let shared =
        ambiguous(identities.iter().filter_map(|i| Some((plain(&i.instance), i.family.clone()?))));
    for identity in identities.iter_mut().filter(|_| !shared.is_empty()) {
        if let Some(family) = &identity.family
            && shared.contains(&plain(&identity.instance))
        {
            identity.instance = format!("{family}/{}", identity.instance).into();
        }
    }
}

/// Adds the configuration to each solver that has run an instance in several. Returns whether one has.
fn separate_configurations(sheet: &Sheet, column: usize, identities: &mut [Identity]) -> bool {
    let runs = identities.iter().map(|identity| (&identity.engine, &identity.instance));
    let several = ambiguous(runs.zip(sheet.lines.iter().map(|line| line.cell(column))));
    let solvers: FxHashSet<Arc<str>> = several.into_iter().map(|run| Arc::clone(run.0)).collect();
    for (identity, line) in identities.iter_mut().zip(&sheet.lines) {
        if solvers.contains(&identity.engine) {
            identity.engine = format!("{} {}", identity.engine, line.cell(column)).trim().into();
        }
    }
    !solvers.is_empty()
}
