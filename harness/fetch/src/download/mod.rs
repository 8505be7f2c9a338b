//! Getting one file, in several attempts if need be.

mod archive;
mod http;
mod instance;

use std::io::{self, Read, Write};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use ureq::http::Response;
use ureq::{Agent, Body};

use crate::{Cache, Progress};

const ATTEMPTS: u32 = 4;
const FIRST_PAUSE: Duration = Duration::from_millis(250);
/// A stall costs its whole limit, so it gets fewer attempts.
const STALLED_ATTEMPTS: u32 = 2;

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

fn make_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder)
        .with_context(|| format!("cannot make the cache {}; set SATDERBY_CACHE", folder.display()))
}

impl Cache {
    /// Has `attempt` get `url`, as often as its failures allow.
    fn persist<T>(&self, url: &str, attempt: impl Fn(&Agent) -> Result<T, Failure>) -> Result<T> {
        let agent = http::agent(self.stall_limit)?;
        let mut number = 1;
        let error = loop {
            let pause = FIRST_PAUSE * number * number;
            let pause = match attempt(&agent) {
                Ok(file) => return Ok(file),
                Err(Failure::Passing(_)) if number < ATTEMPTS => pause,
                Err(Failure::Deferred(_, wait)) if number < ATTEMPTS => wait.max(pause),
                Err(Failure::Stalled) if number < STALLED_ATTEMPTS => pause,
                Err(Failure::Stalled) => {
                    break anyhow!("it stalled for {} s", self.stall_limit.as_secs_f64());
                }
                Err(
                    Failure::Passing(error) | Failure::Deferred(error, _) | Failure::Final(error),
                ) => break error,
            };
            std::thread::sleep(pause);
            number += 1;
        };
        bail!("cannot fetch {url}: {error:#}; check the network and any proxy, or use --mirror")
    }

    fn unwritable(&self, error: io::Error) -> Failure {
        Failure::Final(anyhow!("cannot write in {}: {error}", self.folder.display()))
    }

    /// Appends the body of `response` to `file`, which has `received` bytes and may get `most_gib` in all.
    fn receive(
        &self,
        response: Response<Body>,
        (file, mut received): (&mut impl Write, u64),
        most_gib: u64,
        progress: Progress<'_>,
    ) -> Result<(), Failure> {
        let cut = |error: io::Error| match http::failure(error.into()) {
            Failure::Passing(error) | Failure::Final(error) => {
                Failure::Passing(anyhow!("the download was cut ({error})"))
            }
            stalled => stalled,
        };
        let total = response.body().content_length().map(|rest| received.saturating_add(rest));
        let (mut body, mut buffer) = (response.into_body().into_reader(), vec![0; 1 << 16]);
        while let len @ 1.. = body.read(&mut buffer).map_err(cut)? {
            received += len as u64;
            if received.max(total.unwrap_or(0)) > most_gib << 30 {
                return Err(Failure::Final(anyhow!(
                    "the download is over the limit of {most_gib} GiB"
                )));
            }
            file.write_all(&buffer[..len]).map_err(|error| self.unwritable(error))?;
            progress(received, total);
        }
        Ok(())
    }
}
