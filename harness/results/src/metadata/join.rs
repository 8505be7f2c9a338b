//! Which line of a table is about which instance: by GBD hash, or else by name.

use rustc_hash::FxHashMap;
use satderby_formats::gbd::hash_in;
use satderby_formats::names::{file_name, plain, stem};

use super::{Cells, Profile};

/// Columns that describe instances, and so name none.
const DESCRIPTIVE: [&str; 4] = ["family", "author", "result", "expected"];

/// `path`, and then what is left of it after each slash.
fn tails(path: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(path), |path| Some(path.split_once('/')?.1))
}

/// The lines of a table by the names in one column. A name that is in several has `None`.
#[derive(Default)]
struct Index {
    /// As they are written, which tells `a.cnf` from `a.cnf.gz` where a table has both.
    exact: FxHashMap<String, Option<usize>>,
    whole: FxHashMap<String, Option<usize>>,
    /// By the ends of paths, for an instance that is named from further down.
    ends: FxHashMap<String, Option<usize>>,
}

impl Index {
    fn new(cells: &Cells, column: usize) -> Self {
        let mut index = Self::default();
        for (at, line) in cells.lines.iter().enumerate().filter(|(_, it)| !it[column].is_empty()) {
            let note = |names: &mut FxHashMap<String, Option<usize>>, name: &str| {
                let known = names.entry(name.to_owned()).or_insert(Some(at));
                *known = known.filter(|&other| cells.lines[other] == *line);
            };
            note(&mut index.exact, &line[column]);
            let path = plain(&line[column].replace('\\', "/"));
            for (depth, tail) in tails(&path).enumerate() {
                note(if depth == 0 { &mut index.whole } else { &mut index.ends }, tail);
            }
        }
        index
    }

    /// The line with the longest part of `path`, which is plain.
    fn find(&self, path: &str) -> Option<usize> {
        let file = file_name(path);
        let unhashed = hash_in(file).and_then(|hash| file.get(hash.len() + 1..));
        let files = [Some(file), unhashed].into_iter().flatten();
        let stems = files.filter_map(|file| stem(file, &[".cnf"]));
        let mut names = tails(path).chain(unhashed).chain(stems);
        *names.find_map(|name| self.whole.get(name)).or_else(|| self.ends.get(path))?
    }
}

fn by_hash(cells: &Cells, profiles: &[Profile]) -> Vec<Option<usize>> {
    let hashed = cells.lines.iter().enumerate();
    let lines: FxHashMap<String, usize> = hashed
        .filter_map(|(at, line)| Some((hash_in(&line[cells.hashes?])?.to_lowercase(), at)))
        .collect();
    let find = |profile: &Profile| {
        let mut hashes =
            [profile.gbd_hash.as_deref(), hash_in(&profile.name)].into_iter().flatten();
        hashes.find_map(|hash| lines.get(&hash.to_lowercase()).copied())
    };
    profiles.iter().map(find).collect()
}

/// For each instance, its line. Those that no hash finds are looked for in the column that names most of them.
pub(super) fn join(cells: &Cells, profiles: &[Profile]) -> Vec<Option<usize>> {
    let mut lines = by_hash(cells, profiles);
    let unfound = profiles.iter().enumerate().filter(|&(at, _)| lines[at].is_none());
    let unfound = Vec::from_iter(unfound.map(|(at, profile)| (at, plain(&profile.name))));
    // A line whose hash is that of one instance is not about another of that name.
    let mut is_taken = vec![false; cells.lines.len()];
    for &line in lines.iter().flatten() {
        is_taken[line] = true;
    }
    let may_name = |&column: &usize| {
        let is_number = |cell: &str| cell.is_empty() || cell.parse::<f64>().is_ok();
        !unfound.is_empty()
            && !DESCRIPTIVE.contains(&&*cells.titles[column])
            && (column == 0 || !cells.lines.iter().all(|line| is_number(&line[column])))
    };
    let named = |column| {
        let index = Index::new(cells, column);
        let exact = |at: usize| *index.exact.get(&*profiles[at].name)?;
        let found =
            unfound.iter().filter_map(|(at, path)| Some((*at, index.find(path).or(exact(*at))?)));
        Vec::from_iter(found.filter(|&(_, line)| !is_taken[line]))
    };
    let best = (0..cells.titles.len()).rev().filter(may_name).map(named).max_by_key(Vec::len);
    for (at, line) in best.unwrap_or_default() {
        lines[at] = Some(line);
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Metadata;

    /// In both, `{a}` stands for a hash of 32 such digits. An instance may have its hash after a space.
    fn lines(table: &str, instances: &[&str]) -> Vec<Option<usize>> {
        let hashed = |text: &str| {
            ["a", "b", "c", "B"].iter().fold(text.to_owned(), |text, digit| {
                text.replace(&format!("{{{digit}}}"), &digit.repeat(32))
            })
        };
        let profile = |text: &&str| {
            let text = hashed(text);
            let (name, hash) = text.split_once(' ').map_or((&*text, None), |(a, b)| (a, Some(b)));
            Profile { name: name.into(), gbd_hash: hash.map(Into::into), ..Profile::default() }
        };
        let table = Metadata::of_text(&hashed(table)).unwrap();
        join(&table.cells, &Vec::from_iter(instances.iter().map(profile)))
    }

    #[test]
    fn the_hash_comes_before_the_name() {
        let table = "isohash hash filename\n{b} {a} x.cnf.xz\n{a} {B} y.cnf.xz\n";
        assert_eq!(lines(table, &["x.cnf {b}", "list.uri/{a}"]), [Some(1), Some(0)]);
        assert_eq!(
            lines(table, &["z.cnf {a}", "x.cnf {c}", "{c}-y.cnf"]),
            [Some(0), None, Some(1)]
        );
    }

    #[test]
    fn a_name_may_be_a_longer_or_a_shorter_path_but_not_another() {
        let table = "note,instance\nq,a/x.cnf\nq,b\\x.cnf.xz\nq,y\nq,z.cnf\nr,z.cnf\n";
        let instances = ["/data/a/x.cnf.gz", "./b/x.cnf", "c/x.cnf", "x.cnf", "d/y.cnf", "z.cnf"];
        assert_eq!(lines(table, &instances), [Some(0), Some(1), None, None, Some(2), None]);
        assert_eq!(lines("file,n\nsets/a/x.cnf,1\n", &["a/x.cnf"]), [Some(0)]);
        let both = lines("file,n\nx.cnf,1\nx.cnf.gz,2\n", &["x.cnf.gz", "x.cnf", "x.cnf.xz"]);
        assert_eq!(both, [Some(1), Some(0), None]);
    }
}
