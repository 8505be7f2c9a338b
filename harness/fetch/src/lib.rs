//! Downloading SATLIB's archives and the instances of `.uri` lists into a per-user cache.
//!
//! A download enters the cache only after it has been read through as an archive of instances, or has
//! shown its hash, and then by a rename. Archives stay packed, so no member's path is ever written to.
//! Without the feature `http`, only what is in the cache already can be had.

#[cfg(feature = "http")]
mod download;
mod instances;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use satderby_instances::{SATLIB_SITE, SatlibSet};

/// How long a server may be silent, unless [`Cache::with_stall_limit`] says otherwise.
const STALL_LIMIT: Duration = Duration::from_secs(20);

/// Hears how many bytes have come, and of how many.
pub type Progress<'a> = &'a dyn Fn(u64, Option<u64>);

/// Where archives come from and where they are kept.
#[derive(Clone, Debug)]
pub struct Cache {
    folder: PathBuf,
    mirror: Option<String>,
    /// Whether that is only the variable's, which may be a copy of SATLIB alone.
    #[cfg_attr(not(feature = "http"), expect(dead_code))]
    may_lack_instances: bool,
    #[cfg_attr(not(feature = "http"), expect(dead_code))]
    stall_limit: Duration,
}

fn variable(name: &str) -> Option<std::ffi::OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

/// Where satderby keeps all that it can get or make again.
#[doc(hidden)]
pub fn user_folder() -> Result<PathBuf> {
    let base = || {
        variable("XDG_CACHE_HOME")
            .map(PathBuf::from)
            .or_else(|| Some(std::env::home_dir()?.join(".cache")))
    };
    let folder =
        variable("SATDERBY_CACHE").map(PathBuf::from).or_else(|| Some(base()?.join("satderby")));
    folder.context("there is no home folder for the cache; set SATDERBY_CACHE")
}

impl Cache {
    /// The user's cache: `$SATDERBY_CACHE`, or `satderby` in `$XDG_CACHE_HOME` or `~/.cache`. It
    /// downloads from `mirror`, or else `$SATDERBY_MIRROR` or the file's own site.
    pub fn of_user(mirror: Option<&str>) -> Result<Self> {
        let may_lack_instances = mirror.is_none();
        let mirror =
            mirror.map(str::to_owned).or_else(|| variable("SATDERBY_MIRROR")?.into_string().ok());
        Ok(Self { folder: user_folder()?, mirror, may_lack_instances, stall_limit: STALL_LIMIT })
    }

    /// Gives up on a server that is silent for this long.
    pub fn with_stall_limit(self, stall_limit: Duration) -> Self {
        Self { stall_limit, ..self }
    }

    /// Where the archive of `set` is or will be.
    pub fn path(&self, set: &SatlibSet) -> PathBuf {
        self.folder.join("satlib").join(format!("{}.tar.gz", set.name()))
    }

    /// The archive of `set`, downloaded first if it is not in the cache.
    pub fn fetch(&self, set: &SatlibSet, progress: Progress<'_>) -> Result<PathBuf> {
        let path = self.path(set);
        if !path.is_file() {
            let site = self.mirror.as_deref().unwrap_or(SATLIB_SITE);
            let url = format!("{}/{}", site.trim_end_matches('/'), set.path());
            self.download(&url, &path, progress)?;
        }
        Ok(path)
    }

    #[cfg(not(feature = "http"))]
    fn download_instance(
        &self,
        address: &satderby_formats::gbd::Address,
        progress: Progress<'_>,
    ) -> Result<PathBuf> {
        let path = self.folder_of(address).join(format!("{}.cnf", address.hash()));
        self.download(&address.url(self.mirror.as_deref()), &path, progress).map(|()| path)
    }

    #[cfg(not(feature = "http"))]
    fn download(&self, url: &str, path: &std::path::Path, _: Progress<'_>) -> Result<()> {
        anyhow::bail!(
            "satderby was built without the feature `http`; save {url} as {}",
            path.display()
        )
    }
}
