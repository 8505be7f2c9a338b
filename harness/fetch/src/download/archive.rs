//! Downloading an archive of SATLIB.

use std::path::Path;

use anyhow::{Result, anyhow};
use satderby_formats::{Content, discover};

use super::{Failure, http, make_folder};
use crate::{Cache, Progress};

/// Far above SATLIB's largest archive.
const MAX_GIB: u64 = 1;

impl Cache {
    pub(crate) fn download(&self, url: &str, path: &Path, progress: Progress<'_>) -> Result<()> {
        let (folder, local) = (path.parent().unwrap_or(path), |error| self.unwritable(error));
        make_folder(folder)?;
        self.persist(url, |agent| {
            let response = http::get(agent, url, 0)?;
            let mut file =
                tempfile::Builder::new().prefix(".partial-").tempfile_in(folder).map_err(local)?;
            self.receive(response, (&mut file, 0), MAX_GIB, progress)?;
            validate(file.path())?;
            file.as_file().sync_all().map_err(local)?;
            file.persist(path).map(drop).map_err(|error| local(error.error))
        })
    }
}

fn validate(path: &Path) -> Result<(), Failure> {
    let sources = discover(path).map_err(|error| Failure::Final(error.into()))?;
    match sources
        .iter()
        .map(|source| &source.content)
        .find(|content| !matches!(content, Content::Member(_)))
    {
        Some(Content::Unreadable(reason)) if reason.is_over_limit() => {
            Err(Failure::Final(anyhow!("{}", reason.message())))
        }
        Some(Content::Unreadable(_)) => {
            Err(Failure::Passing(anyhow!("the archive is cut short or damaged")))
        }
        Some(_) => Err(Failure::Passing(anyhow!(
            "the server sent something other than an archive, such as an error page"
        ))),
        None if sources.is_empty() => Err(Failure::Final(anyhow!("the archive has no instance"))),
        None => Ok(()),
    }
}
