//! Getting one archive, in several attempts if need be.

mod http;

use std::io::{self, Read, Write};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use satderby_formats::{Content, discover};

use crate::{Cache, Progress};

const ATTEMPTS: u32 = 4;
const FIRST_PAUSE: Duration = Duration::from_millis(250);
/// A stall costs its whole limit, so it gets fewer attempts.
const STALLED_ATTEMPTS: u32 = 2;
/// Far above SATLIB's largest archive.
const MAX_DOWNLOAD_BYTES: u64 = 1 << 30;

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

impl Cache {
    pub(crate) fn download(&self, url: &str, path: &Path, progress: Progress<'_>) -> Result<()> {
        std::fs::create_dir_all(&self.folder).with_context(|| {
            format!("cannot make the cache {}; set SATDERBY_CACHE", self.folder.display())
        })?;
        let agent = http::agent(self.stall_limit)?;
        let mut attempt = 1;
        let error = loop {
            let pause = FIRST_PAUSE * attempt * attempt;
            let pause = match self.attempt(&agent, url, path, progress) {
                Ok(()) => return Ok(()),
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

    fn attempt(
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
