//! The instances of `.uri` lists, which are on a server until they are needed.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;

use anyhow::Result;
use satderby_formats::gbd::{Address, hash_in};
use satderby_formats::names::file_name;
use satderby_formats::{Content, Diagnostic, Source};

use super::Plan;

/// Where such instances are kept, and how they get there.
#[doc(hidden)]
pub trait Depot: Debug + Send + Sync + RefUnwindSafe {
    /// The file, if it has been downloaded.
    fn find(&self, address: &Address) -> Option<PathBuf>;

    /// Downloads files until `stop` is set. Returns the place in `addresses` of each that has ended,
    /// with its file or with why there is none.
    fn fetch(
        &self,
        addresses: &[&Address],
        stop: &AtomicBool,
    ) -> Result<Vec<(usize, Result<PathBuf>)>>;
}

/// Gives `source` the name that its file has turned out to have, if it was called by its hash alone.
pub(crate) fn name_after_file(source: &mut Source) {
    let Content::File(path) = &source.content else { return };
    let (own, file) =
        (file_name(&source.name), path.file_name().unwrap_or_default().to_string_lossy());
    if hash_in(own) == Some(own) && source.name.ends_with(own) && hash_in(&file) == Some(own) {
        source.name += &file[own.len()..];
    }
}

/// Puts in the files that `depot` has already.
pub(super) fn locate(sources: &mut [Source], depot: &dyn Depot) {
    for source in sources {
        if let Some(path) = source.address().and_then(|address| depot.find(address)) {
            source.content = Content::File(path);
            name_after_file(source);
        }
    }
}

/// Downloads those at `positions` that need it. One that fails becomes unreadable. All keep their names.
pub(crate) fn download(
    sources: &mut [Source],
    positions: &[usize],
    depot: Option<&dyn Depot>,
    stop: &AtomicBool,
) -> Result<()> {
    let remote = positions.iter().filter_map(|&at| Some((at, sources[at].address()?)));
    let (positions, addresses): (Vec<usize>, Vec<&Address>) = remote.unzip();
    let Some(depot) = depot.filter(|_| !positions.is_empty()) else { return Ok(()) };
    for (place, outcome) in depot.fetch(&addresses, stop)? {
        let source = &mut sources[positions[place]];
        source.content = match outcome {
            Ok(path) => Content::File(path),
            Err(error) => Content::Unreadable(Diagnostic::new(&source.name, format!("{error:#}"))),
        };
    }
    Ok(())
}

impl Plan {
    /// Downloads all instances that need it, for runs that may be made in any order or on other machines.
    #[doc(hidden)]
    pub fn download(&mut self) -> Result<()> {
        let all = Vec::from_iter(0..self.sources.len());
        download(&mut self.sources, &all, self.depot.as_deref(), &AtomicBool::new(false))?;
        self.sources.iter_mut().for_each(name_after_file);
        Ok(())
    }
}
