//! Finding the instances that a path stands for.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::archive::{Kind, Unpacker};
use crate::names::{archive_stem, natural_key};
use crate::{Content, Diagnostic, Source, gbd, open, read_text};

/// Hidden files are skipped: macOS leaves a `._x.cnf` beside each `x.cnf`.
fn is_instance_name(name: &str) -> bool {
    !name.starts_with('.') && crate::Language::of_name(name).is_some()
}

fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// `path` with links resolved as far as it exists, which for a member is up to its archive.
pub fn resolve(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let resolved = absolute.ancestors().find_map(|ancestor| {
        Some(ancestor.canonicalize().ok()?.join(absolute.strip_prefix(ancestor).ok()?))
    });
    resolved.unwrap_or(absolute)
}

/// The instances in a file, folder, archive, `@list` or `.uri` list, in natural order (a list keeps its own).
///
/// What cannot be read inside a folder, archive or list becomes a [`Content::Unreadable`] source,
/// and so does a missing file; only a list that cannot be read is an error.
pub fn discover(path: &Path) -> Result<Vec<Source>, Diagnostic> {
    let mut found = Vec::new();
    match path.to_str().and_then(|text| text.strip_prefix('@')) {
        Some(list) if !path.exists() => add_list(Path::new(list), &mut Vec::new(), &mut found)?,
        _ if is_uri_list(path) => return gbd::read_list(path),
        _ => add_path(path, &mut found),
    }
    Ok(found)
}

fn is_uri_list(path: &Path) -> bool {
    gbd::list_name(&file_name(path)).is_some() && !path.is_dir()
}

/// `outer` holds the lists that led here.
fn add_list(
    list: &Path,
    outer: &mut Vec<PathBuf>,
    found: &mut Vec<Source>,
) -> Result<(), Diagnostic> {
    const MAX_DEPTH: usize = 16;
    if is_uri_list(list) {
        found.append(&mut gbd::read_list(list)?);
        return Ok(());
    }
    let name = list.display().to_string();
    let identity = list.canonicalize().unwrap_or_else(|_| list.to_owned());
    if outer.contains(&identity) || outer.len() == MAX_DEPTH {
        return Err(Diagnostic::new(
            name,
            format!("lists include each other, or nest over {MAX_DEPTH} deep; remove the `@` line"),
        ));
    }
    outer.push(identity);
    let folder = list.parent().unwrap_or(Path::new(""));
    for line in read_text(&name, open(list)?)?.lines().map(str::trim) {
        // A path may itself contain ` #` or a backslash, so it is first tried as it stands.
        let mut entry = line.to_owned();
        if !folder.join(line).exists() {
            let comment = line
                .match_indices('#')
                .find(|&(at, _)| at == 0 || line[..at].ends_with([' ', '\t']));
            entry = line[..comment.map_or(line.len(), |(at, _)| at)]
                .trim()
                .trim_matches('"')
                .replace('\\', "/");
        }
        match entry.strip_prefix('@') {
            _ if entry.is_empty() => {}
            Some(inner) if !folder.join(&entry).exists() => {
                add_list(&folder.join(inner), outer, found)?
            }
            _ if is_uri_list(&folder.join(&entry)) => add_list(&folder.join(entry), outer, found)?,
            _ => add_path(&folder.join(entry), found),
        }
    }
    outer.pop();
    Ok(())
}

fn add_path(path: &Path, found: &mut Vec<Source>) {
    if path.is_dir() {
        return add_folder(path, found);
    }
    if path.is_file() {
        return match Kind::of_file(path) {
            Some(kind) => add_archive(path, &kind, found),
            None => found.push(file_source(path, Content::File(path.to_owned()))),
        };
    }
    // A pipe can be read only once, but each run needs the content.
    let mut bytes = Vec::new();
    let read = open(path).and_then(|mut stream| {
        stream.read_to_end(&mut bytes).map_err(|error| Diagnostic::io(path.display(), &error))
    });
    found.push(file_source(
        path,
        read.map_or_else(Content::Unreadable, |_| Content::Bytes(bytes.into())),
    ));
}

fn file_source(path: &Path, content: Content) -> Source {
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let family = match folder.file_name() {
        Some(_) => file_name(folder),
        None => file_name(&folder.canonicalize().unwrap_or_default()),
    };
    Source::new(path.to_string_lossy(), family, content)
}

fn add_folder(folder: &Path, found: &mut Vec<Source>) {
    let walk = WalkDir::new(folder)
        .follow_links(true)
        .sort_by_key(|entry| natural_key(&entry.file_name().to_string_lossy()));
    let is_visible =
        |entry: &walkdir::DirEntry| entry.depth() == 0 || !file_name(entry.path()).starts_with('.');
    for entry in walk.into_iter().filter_entry(is_visible) {
        match entry {
            Ok(entry) if !entry.file_type().is_file() => {}
            Ok(entry) if is_instance_name(&file_name(entry.path())) => {
                found.push(file_source(entry.path(), Content::File(entry.path().to_owned())));
            }
            Ok(entry) if archive_stem(&file_name(entry.path())).is_some() => {
                add_path(entry.path(), found)
            }
            Ok(_) => {}
            // An error without an I/O cause is a link loop, whose files are found anyway.
            Err(error) => {
                if let (Some(path), Some(cause)) = (error.path(), error.io_error())
                    && (path.is_dir() || is_instance_name(&file_name(path)))
                {
                    found.push(file_source(
                        path,
                        Content::Unreadable(Diagnostic::io(path.display(), cause)),
                    ));
                }
            }
        }
    }
}

/// An archive with one folder of instances is one family, under the archive's name. Otherwise each
/// of its folders is a family.
fn add_archive(path: &Path, kind: &Kind, found: &mut Vec<Source>) {
    let mut unpacker = Unpacker::new(is_instance_name);
    let failure = unpacker.read(path, kind).err();
    let mut members = unpacker.members;
    // Where a name comes twice the later member counts, as it would on unpacking.
    members.reverse();
    members.sort_by_cached_key(|(name, _)| natural_key(name));
    members.dedup_by(|(a, _), (b, _)| a == b);
    let archive_name = file_name(path);
    let archive_stem = archive_stem(&archive_name).unwrap_or(&archive_name);
    let folder_of = |name: &str| name.rsplit('/').nth(1).map(str::to_owned);
    let is_one_family =
        members.iter().map(|(name, _)| folder_of(name)).collect::<HashSet<_>>().len() == 1;
    for (name, member) in members {
        let family =
            folder_of(&name).filter(|_| !is_one_family).unwrap_or_else(|| archive_stem.to_owned());
        found.push(Source::new(
            format!("{}/{name}", path.display()),
            family,
            Content::Member(member),
        ));
    }
    if let Some(error) = failure {
        let content = Content::Unreadable(Diagnostic::io(path.display(), &error));
        found.push(Source::new(path.to_string_lossy(), archive_stem, content));
    }
}
