//! The Global Benchmark Database (Iser and Jabs, 2024): its hash of a CNF, and its lists of addresses.

use std::collections::HashSet;
use std::path::Path;

use satderby_core::Problem;

use crate::names::{file_name, stem};
use crate::{Content, Diagnostic, Instance, Source, open, read_text};

const HASH_LEN: usize = 32;
/// What comes before the hash in an address.
const ROUTE: &str = "/file/";

fn is_hash(text: &str) -> bool {
    text.len() == HASH_LEN && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// The hash that a name carries: its last part is one, or is `HASH-NAME.cnf`.
pub fn hash_in(name: &str) -> Option<&str> {
    let file = file_name(name);
    let (hash, rest) =
        stem(file, &[".cnf", ".dimacs"]).unwrap_or(file).split_at_checked(HASH_LEN)?;
    let is_cnf = hash.len() + rest.len() < file.len();
    (is_hash(hash) && (rest.is_empty() || (is_cnf && rest.starts_with(['-', '_', '.']))))
        .then_some(hash)
}

impl Instance {
    /// The hash by which the Global Benchmark Database knows a plain CNF: the MD5 of its literals and
    /// each clause's 0, joined by single spaces.
    pub fn gbd_hash(&self) -> Option<String> {
        let own = &self.extensions;
        let is_plain = own.xors.is_empty() && own.cubes.is_empty() && own.assumptions.is_empty();
        let (Problem::Cnf(cnf), true) = (&self.problem, is_plain) else { return None };
        let (mut md5, mut text, mut digits) =
            (md5::Context::new(), Vec::new(), itoa::Buffer::new());
        let mut space = "";
        cnf.visit_clauses(0..cnf.len(), |clause| {
            text.extend_from_slice(std::mem::replace(&mut space, " ").as_bytes());
            for lit in clause {
                text.extend_from_slice(digits.format(lit.to_dimacs()).as_bytes());
                text.push(b' ');
            }
            text.push(b'0');
            if text.len() >= 1 << 12 {
                md5.consume(&text);
                text.clear();
            }
        });
        md5.consume(&text);
        Some(format!("{:x}", md5.finalize()))
    }
}

/// Where an instance can be downloaded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Address {
    site: String,
    hash: String,
    /// Such as `?context=cnf`.
    tail: String,
}

impl Address {
    fn parse(line: &str) -> Option<Self> {
        let scheme = line.split_once("://")?.0.to_ascii_lowercase();
        let (site, rest) = line.rsplit_once(ROUTE)?;
        let (hash, tail) = rest.split_at_checked(HASH_LEN)?;
        let is_sound = ["http", "https"].contains(&&*scheme)
            && is_hash(hash)
            && (tail.is_empty() || tail.starts_with(['?', '/']))
            && !line.contains(|c: char| c.is_whitespace() || c.is_control());
        is_sound.then(|| Self { site: site.into(), hash: hash.to_lowercase(), tail: tail.into() })
    }

    /// In lower case.
    pub fn hash(&self) -> &str {
        &self.hash
    }

    /// The whole address, on its own site or on a copy of that.
    pub fn url(&self, mirror: Option<&str>) -> String {
        let site = mirror.unwrap_or(&self.site).trim_end_matches('/');
        format!("{site}{ROUTE}{}{}", self.hash, self.tail)
    }
}

/// The name of the list at `path` without its ending, if it is named as one.
pub fn list_name(path: &str) -> Option<&str> {
    stem(file_name(path), &[".uri"])
}

/// The instances of a `.uri` list, each once, as one family. Each is called `LIST/HASH`.
pub(crate) fn read_list(path: &Path) -> Result<Vec<Source>, Diagnostic> {
    let name = path.display().to_string();
    let (text, family) = (read_text(&name, open(path)?)?, list_name(&name).unwrap_or_default());
    let (mut sources, mut seen) = (Vec::new(), HashSet::new());
    for (number, line) in (1..).zip(text.lines().map(str::trim)) {
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        let message = "this is no address of an instance; write one on each line, as \
                       https://SITE/file/HASH with a hash of 32 hex digits";
        let address = line.split_whitespace().next().and_then(Address::parse);
        let address = address
            .filter(|_| line.split_whitespace().nth(1).is_none_or(|word| word.starts_with('#')))
            .ok_or_else(|| Diagnostic::new(&name, message).at(number))?;
        if seen.insert(address.hash.clone()) {
            let instance = format!("{name}/{}", address.hash);
            sources.push(Source::new(instance, family, Content::Remote(address)));
        }
    }
    match sources.is_empty() {
        true => {
            Err(Diagnostic::new(name, "the list has no address; check that it was saved whole"))
        }
        false => Ok(sources),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Language;

    const HASH: &str = "00d1fe07ab948b348bb3fb423b1ef40d";

    fn hash_of(text: &str) -> Option<String> {
        Instance::parse("x", text, Language::Dimacs).unwrap().gbd_hash()
    }

    #[test]
    fn the_hash_is_of_the_literals_as_they_are_written() {
        let expected = Some(format!("{:x}", md5::compute("2 -1 2 0 0 3 0")));
        assert_eq!(hash_of("p cnf 3 3\n2 -1 2 0\n0\n3 0\n"), expected);
        assert_eq!(hash_of("c note\r\np cnf 9 3\r\n 2  -1\r\n2 0 0\nc more\n3\t0"), expected);
        assert_eq!(hash_of("p cnf 0 0\n").unwrap(), "d41d8cd98f00b204e9800998ecf8427e");
        assert_eq!(hash_of("p cnf 2 1\nx 1 2 0\n"), None);
    }

    #[test]
    fn a_formula_that_is_kept_packed_has_the_same_hash() {
        let clauses = Vec::from_iter((1..400_000).map(|n| format!("{} -{n} {n} 0", n + 7)));
        let text = format!("p cnf 400006 {}\n{}\n", clauses.len(), clauses.join("\n"));
        assert_eq!(hash_of(&text), Some(format!("{:x}", md5::compute(clauses.join(" ")))));
    }

    #[test]
    fn only_a_bare_hash_or_the_name_of_a_cnf_carries_one() {
        for name in ["{}", "a/{}", "a/{}-x.y.cnf.xz", "{}.cnf"] {
            assert_eq!(hash_in(&name.replace("{}", HASH)), Some(HASH), "{name}");
        }
        for name in ["{}0.cnf", "{}/a.cnf", "{}-x.smt2", "{} (overflow)", "x{}", "é"] {
            assert_eq!(hash_in(&name.replace("{}", HASH)), None, "{name}");
        }
    }

    #[test]
    fn a_list_has_an_address_on_each_line() {
        let folder = tempfile::tempdir().unwrap();
        let read = |text: &str| {
            let path = folder.path().join("main.uri");
            std::fs::write(&path, text.replace("{}", HASH)).unwrap();
            read_list(&path).map_err(|error| error.to_string())
        };
        let sources =
            read("# 2024\r\nhttps://a.org/db/file/{}?context=cnf\r\n\r\nhttp://b/file/{} # again")
                .unwrap();
        let [Source { content: Content::Remote(address), name, family, .. }] = &sources[..] else {
            panic!("{sources:?}");
        };
        assert_eq!((hash_in(name), &**family), (Some(HASH), "main"));
        assert_eq!(address.url(None), format!("https://a.org/db/file/{HASH}?context=cnf"));
        assert_eq!(address.url(Some("http://m/")), format!("http://m/file/{HASH}?context=cnf"));
        for line in
            ["file:///file/{}", "http://a/file/{}0", "http://a/file/12", "http://a/file/{} x"]
        {
            let error = read(&format!("\n{line}")).unwrap_err();
            assert!(error.contains("main.uri:2: this is no address"), "{error}");
        }
        assert!(read("# none").unwrap_err().contains("has no address"));
    }
}
