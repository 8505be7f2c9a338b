//! Writing the files that the user names, without destroying an input or an instance.

use std::io::{self, Write};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use anyhow::{Result, bail};
use satderby_formats::{Language, Occupant, Staging, compress_by_name, resolve};
use satderby_learn::File;

use crate::exit::Usage;
use crate::{console, signals};

/// What is written, as far as that decides what it may replace.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Product {
    /// It may replace clauses without a header, which is how an earlier proof reads.
    Proof,
    /// An instance whose first line starts so. It may replace another that the same command wrote,
    /// and a formula in a file that is not named as one.
    Marked(&'static str),
    /// It may replace any instance, as the user has said so.
    Forced,
    Other,
}

/// What tells a regular file from all others, whatever its name. `-` is the file of standard input.
fn identity(path: &Path) -> Option<(u64, u64)> {
    let path = if path == Path::new("-") { Path::new("/dev/stdin") } else { path };
    path.metadata().ok().filter(|file| file.is_file()).map(|file| (file.dev(), file.ino()))
}

/// Refuses an output that is one of the inputs, another output, or a file that reads as an instance.
pub(super) fn protect(inputs: &[&Path], outputs: &[(Option<&Path>, Product)]) -> Result<(), Usage> {
    let is_file = |path: &&Path| {
        *path != Path::new("-")
            && !path.starts_with("/dev/fd")
            && (path.is_file() || !path.exists())
    };
    let outputs: Vec<(&Path, Product)> = outputs
        .iter()
        .filter_map(|&(path, product)| Some((path.filter(is_file)?, product)))
        .collect();
    for (position, &(output, product)) in outputs.iter().enumerate() {
        let name = output.display();
        if identity(output)
            .is_some_and(|output| inputs.iter().any(|input| identity(input) == Some(output)))
        {
            return Err(Usage(format!(
                "{name} is an input and would be overwritten; choose another name for the output"
            )));
        } else if outputs[..position].iter().any(|(other, _)| resolve(other) == resolve(output)) {
            return Err(Usage(format!(
                "{name} would be written twice; give each output its own name"
            )));
        } else if product == Product::Forced {
            continue;
        }
        let is_instance = match (Occupant::of(output), product) {
            (Occupant::Instance(first_line), Product::Marked(mark)) => {
                !first_line.starts_with(mark)
            }
            (Occupant::Formula, Product::Marked(_)) => false,
            (Occupant::Instance(_) | Occupant::Formula, _) => true,
            (Occupant::Clauses, _) => product != Product::Proof,
            _ => false,
        };
        if is_instance {
            return Err(Usage(format!(
                "{name} reads as an instance and would be overwritten; remove it, or choose another name for the output"
            )));
        }
    }
    Ok(())
}

/// Whether `path` is named as a DIMACS file, compressed or not.
pub(super) fn is_named_dimacs(path: &Path) -> bool {
    matches!(Language::of_name(&path.to_string_lossy()), Some((Language::Dimacs, _)))
}

/// Makes the changes that `stage` adds to `staging`: all of them or, on a failure or a signal, none.
pub(super) fn write_together<T>(
    mut staging: Staging,
    stage: impl FnOnce(&mut Staging) -> Result<T>,
) -> Result<T> {
    signals::while_writing(move || {
        let staged = stage(&mut staging)?;
        staging.commit()?;
        Ok(staged)
    })
}

/// Writes a file, which may be a pipe or `-`, compressed if its name says so. A regular file is written
/// whole or left as it was.
pub(super) fn write_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    if path == Path::new("-") {
        return console::output(write);
    }
    write_together(Staging::of_named_files(), |staging| {
        Ok(staging.write(path, |out| compress_by_name(path, out, write))?)
    })
}

/// Refuses a folder with content, so that nothing is ever replaced.
pub(super) fn require_empty(out: &Path) -> Result<()> {
    if out.exists() && !out.read_dir().is_ok_and(|mut entries| entries.next().is_none()) {
        bail!(
            "{} is not an empty folder, and what it holds is never overwritten; choose another --out",
            out.display()
        );
    }
    Ok(())
}

/// Writes all `files` into the folder `out`, or none.
pub(super) fn write_folder(out: &Path, files: &[File]) -> Result<()> {
    require_empty(out)?;
    write_together(Staging::default(), |staging| {
        staging.make_folder(out)?;
        for (name, content) in files {
            staging.write(&out.join(name), |file| file.write_all(content))?;
        }
        Ok(())
    })
}
