//! The names of instances: their endings, their order, and the spellings that mean the same.

const ARCHIVE_ENDINGS: [&str; 7] = [".tar", ".zip", ".tgz", ".tbz", ".tbz2", ".txz", ".tzst"];
const COMPRESSION_ENDINGS: [&str; 6] = [".gz", ".bz2", ".xz", ".lzma", ".zst", ".zstd"];

fn strip_ending<'a>(name: &'a str, endings: &[&str]) -> Option<&'a str> {
    endings.iter().find_map(|ending| {
        let (stem, end) = name.split_at_checked(name.len().checked_sub(ending.len())?)?;
        end.eq_ignore_ascii_case(ending).then_some(stem)
    })
}

/// `name` without an ending such as `.xz`.
pub fn without_compression(name: &str) -> &str {
    strip_ending(name, &COMPRESSION_ENDINGS).unwrap_or(name)
}

/// `name` without its compression ending and one of `endings`, if it has such a one.
pub fn stem<'a>(name: &'a str, endings: &[&str]) -> Option<&'a str> {
    strip_ending(without_compression(name), endings)
}

/// `name` without its ending, if that is an archive's.
pub fn archive_stem(name: &str) -> Option<&str> {
    stem(name, &ARCHIVE_ENDINGS)
}

/// The last part of a path, without a compression ending.
pub fn file_name(path: &str) -> &str {
    without_compression(path.rsplit('/').next().unwrap_or(path))
}

/// The parts of a path, without empty ones, `.` and whatever a `..` takes back. An absolute path
/// starts with an empty part. The file system is not asked.
pub fn parts(path: &str) -> Vec<&str> {
    let mut parts = Vec::from_iter(path.starts_with('/').then_some(""));
    for part in path.split('/') {
        match (part, parts.last()) {
            ("" | ".", _) | ("..", Some(&"")) => {}
            ("..", Some(&last)) if last != ".." => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts
}

/// The [`parts`] of a path but the last.
pub fn folder_of(path: &str) -> Vec<&str> {
    let mut folder = parts(path);
    folder.pop();
    folder
}

/// One spelling for `set/a.cnf`, `./set//a.cnf` and `set/a.cnf.xz`.
pub fn plain(path: &str) -> String {
    parts(without_compression(path)).join("/")
}

/// Sorts numbers in names by value, leading zeros or not: SATLIB counts 09, 010, 011.
pub fn natural_key(name: &str) -> (Vec<u8>, String) {
    let mut key = Vec::new();
    for run in name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        if run[0].is_ascii_digit() {
            key.resize(key.len() + 20usize.saturating_sub(run.len()), b'0');
        }
        key.extend(run);
    }
    (key, name.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_path_are_made_the_same() {
        for spelling in ["./set/a.cnf", "set//a.cnf.xz", "x/../set/./a.cnf.GZ"] {
            assert_eq!(plain(spelling), "set/a.cnf");
        }
        assert_eq!(plain("/../set/a.cnf"), "/set/a.cnf");
        assert_eq!(plain("../../a.cnf"), "../../a.cnf");
    }
}
