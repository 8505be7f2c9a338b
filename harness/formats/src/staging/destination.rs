//! What a path leads to, for writing.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

/// Linux's limit. Opening a path with more says that they loop.
const MAX_LINKS: usize = 40;

pub(super) enum Destination {
    /// A regular file that may be written, at the end of any links, or the place for one.
    File(PathBuf, Option<Metadata>),
    /// What has to be written through its name, such as a pipe, a device or an open descriptor.
    Stream,
}

impl Destination {
    pub(super) fn of(path: &Path) -> io::Result<Self> {
        let mut path = path.to_owned();
        for _ in 0..MAX_LINKS {
            let folder = path.parent().unwrap_or(Path::new(""));
            match path.symlink_metadata() {
                Ok(_) if has_descriptors(folder) => break,
                Ok(link) if link.is_symlink() => path = folder.join(fs::read_link(&path)?),
                Ok(file) if file.is_file() => {
                    // Renaming would not ask whether the file is read-only.
                    File::options().write(true).open(&path)?;
                    return Ok(Self::File(path, Some(file)));
                }
                Ok(_) => break,
                Err(error) if error.kind() == ErrorKind::NotFound => {
                    return Ok(Self::File(path, None));
                }
                Err(error) => return Err(error),
            }
        }
        Ok(Self::Stream)
    }
}

/// Whether the entries of `folder` stand for open files, as the one behind `/dev/stdout` does. Whoever
/// holds such a file would not see another that took its name.
fn has_descriptors(folder: &Path) -> bool {
    folder
        .canonicalize()
        .is_ok_and(|folder| folder.starts_with("/proc") || folder == Path::new("/dev/fd"))
}

/// Gives `file` the content of `source` in place. It grows first, so a full disk leaves it as it was.
pub(super) fn overwrite(file: &Path, source: &Path) -> io::Result<()> {
    let (mut source, mut out) = (File::open(source)?, File::options().write(true).open(file)?);
    let (old_len, new_len) = (out.seek(SeekFrom::End(0))?, source.metadata()?.len());
    source.seek(SeekFrom::Start(old_len))?;
    io::copy(&mut source, &mut out).inspect_err(|_| _ = out.set_len(old_len))?;
    source.rewind()?;
    out.rewind()?;
    io::copy(&mut source.take(old_len), &mut out)?;
    out.set_len(new_len)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_overwritten_with_more_or_less() {
        let folder = tempfile::tempdir().unwrap();
        let [file, source] = ["file", "source"].map(|name| folder.path().join(name));
        fs::write(&file, "old").unwrap();
        for text in ["much longer", "less", ""] {
            fs::write(&source, text).unwrap();
            overwrite(&file, &source).unwrap();
            assert_eq!(fs::read_to_string(&file).unwrap(), text);
        }
    }
}
