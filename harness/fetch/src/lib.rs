//! Downloading SATLIB's archives into a per-user cache.
//!
//! A download enters the cache only after it has been read through as an archive of instances, and
//! then by a rename. Archives stay packed, so no member's path is ever written to.

mod http;

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use satderby_formats::{Content, discover};
use satderby_instances::{SATLIB_SITE, SatlibSet};

const ATTEMPTS: u32 = 4;
const FIRST_PAUSE: Duration = Duration::from_millis(250);
/// How long a server may be silent, unless [`Cache::with_stall_limit`] says otherwise.
const STALL_LIMIT: Duration = Duration::from_secs(20);
/// A stall costs its whole limit, so it gets fewer attempts.
const STALLED_ATTEMPTS: u32 = 2;
/// Far above SATLIB's largest archive.
const MAX_DOWNLOAD_BYTES: u64 = 1 << 30;

/// Hears how many bytes have come, and of how many.
pub type Progress<'a> = &'a dyn Fn(u64, Option<u64>);

/// Where archives come from and where they are kept.
#[derive(Clone, Debug)]
pub struct Cache {
    folder: PathBuf,
    site: String,
    stall_limit: Duration,
}

/// Why an attempt failed.
enum Failure {
    /// Another attempt may succeed.
    Passing(anyhow::Error),
    /// The server asks for another attempt after this time.
    Deferred(anyhow::Error, Duration),
    /// The server fell silent.
    Stalled,
    Final(anyhow::Error),
}

fn variable(name: &str) -> Option<std::ffi::OsString> {
    std::env::var_os(name).filter(|value| !value.is_empty())
}

impl Cache {
    /// The user's cache: `$SATDERBY_CACHE`, or `satderby` in `$XDG_CACHE_HOME` or `~/.cache`. It
    /// downloads from `mirror`, or else `$SATDERBY_MIRROR` or SATLIB's own site.
    pub fn of_user(mirror: Option<&str>) -> Result<Self> {
        let base = || {
            variable("XDG_CACHE_HOME")
                .map(PathBuf::from)
                .or_else(|| Some(std::env::home_dir()?.join(".cache")))
        };
        let folder = variable("SATDERBY_CACHE")
            .map(PathBuf::from)
            .or_else(|| Some(base()?.join("satderby")));
        let folder = folder.context("there is no home folder for the cache; set SATDERBY_CACHE")?;
        let site =
            mirror.map(str::to_owned).or_else(|| variable("SATDERBY_MIRROR")?.into_string().ok());
        Ok(Self {
            folder: folder.join("satlib"),
            site: site.unwrap_or_else(|| SATLIB_SITE.to_owned()),
            stall_limit: STALL_LIMIT,
        })
    }

    /// Gives up on a server that is silent for this long.
    pub fn with_stall_limit(self, stall_limit: Duration) -> Self {
        Self { stall_limit, ..self }
    }

    /// Where the archive of `set` is or will be.
    pub fn path(&self, set: &SatlibSet) -> PathBuf {
        self.folder.join(format!("{}.tar.gz", set.name()))
    }

    /// The archive of `set`, downloaded first if it is not in the cache.
    pub fn fetch(&self, set: &SatlibSet, progress: Progress<'_>) -> Result<PathBuf> {
        let path = self.path(set);
        if path.is_file() {
            return Ok(path);
        }
        std::fs::create_dir_all(&self.folder).with_context(|| {
            format!("cannot make the cache {}; set SATDERBY_CACHE", self.folder.display())
        })?;
        let url = format!("{}/{}", self.site.trim_end_matches('/'), set.path());
        let agent = http::agent(self.stall_limit)?;
        let mut attempt = 1;
        let error = loop {
            let pause = FIRST_PAUSE * attempt * attempt;
            let pause = match self.download(&agent, &url, &path, progress) {
                Ok(()) => return Ok(path),
                Err(Failure::Passing(_)) if attempt < ATTEMPTS => pause,
                Err(Failure::Deferred(_, wait)) if attempt < ATTEMPTS => wait.max(pause),
                Err(Failure::Stalled) if attempt < STALLED_ATTEMPTS => pause,
                Err(Failure::Stalled) => {
                    break anyhow!("it stalled for {} s", self.stall_limit.as_secs_f64());
                }
                Err(
                    Failure::Passing(error) | Failure::Deferred(error, _) | Failure::Final(error),
                ) => break error,
            };
            std::thread::sleep(pause);
            attempt += 1;
        };
        bail!("cannot fetch {url}: {error:#}; check the network and any proxy, or use --mirror")
    }

    fn download(
        &self,
        agent: &ureq::Agent,
        url: &str,
        path: &Path,
        progress: Progress<'_>,
    ) -> Result<(), Failure> {
        let local = |error: io::Error| {
            Failure::Final(anyhow!("cannot write in {}: {error}", self.folder.display()))
        };
        let cut = |error: io::Error| match http::failure(error.into()) {
            Failure::Passing(error) | Failure::Final(error) => {
                Failure::Passing(anyhow!("the download was cut ({error})"))
            }
            stalled => stalled,
        };
        let response = http::get(agent, url)?;
        let total = response.body().content_length();
        let mut body = response.into_body().into_reader();
        let mut file = tempfile::Builder::new()
            .prefix(".partial-")
            .tempfile_in(&self.folder)
            .map_err(local)?;
        let (mut buffer, mut received) = (vec![0; 1 << 16], 0);
        while let len @ 1.. = body.read(&mut buffer).map_err(cut)? {
            received += len as u64;
            if received.max(total.unwrap_or(0)) > MAX_DOWNLOAD_BYTES {
                return Err(Failure::Final(anyhow!(
                    "the download is over 1 GiB, which no SATLIB set is"
                )));
            }
            file.write_all(&buffer[..len]).map_err(local)?;
            progress(received, total);
        }
        validate(file.path())?;
        file.as_file().sync_all().map_err(local)?;
        file.persist(path).map(drop).map_err(|error| local(error.error))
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
