//! Downloading an instance by its GBD hash. What has come stays in its folder, for the next attempt to go on with.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use satderby_formats::gbd::{Address, hash_in};
use satderby_formats::{Instance, open};
use ureq::Agent;
use ureq::http::{HeaderMap, StatusCode};

use super::{Failure, http, make_folder};
use crate::{Cache, Progress};

/// Several times the competitions' largest file, even if that were not packed.
const MAX_GIB: u64 = 32;
const PARTIAL: &str = ".partial";
/// File systems take 255 bytes.
const MAX_NAME_LEN: usize = 200;

/// The `filename` of a Content-Disposition header (RFC 6266), as it is written there.
fn offered_name(header: &str) -> Option<&str> {
    let after = |key: &str| Some(&header[header.to_ascii_lowercase().find(key)? + key.len()..]);
    match after("filename=").map(str::trim_start) {
        Some(quoted) if quoted.starts_with('"') => quoted.split('"').nth(1),
        Some(plain) => plain.split(';').next(),
        None => after("filename*=")?.split(';').next()?.rsplit('\'').next(),
    }
}

/// `HASH-NAME`, whatever the server has offered: one part of a path, that is named as a CNF.
fn file_name(hash: &str, headers: &HeaderMap) -> String {
    let header =
        headers.get("Content-Disposition").map(|it| String::from_utf8_lossy(it.as_bytes()));
    let offered = header.as_deref().and_then(offered_name).unwrap_or_default().trim();
    let last =
        offered.rsplit(['/', '\\']).next().unwrap_or_default().replace(char::is_control, "_");
    let rest = last.strip_prefix(hash).unwrap_or(&last).trim_start_matches('-');
    let rest = &rest[rest.ceil_char_boundary(rest.len().saturating_sub(MAX_NAME_LEN))..];
    let name =
        format!("{hash}{}{rest}", if rest.is_empty() || rest.starts_with('.') { "" } else { "-" });
    if !rest.is_empty() && hash_in(&name).is_some() { name } else { name + ".cnf" }
}

/// Whether the body is the rest of a file of which `received` bytes are here.
fn goes_on_at(received: u64, headers: &HeaderMap) -> bool {
    let range = headers.get("Content-Range").and_then(|value| value.to_str().ok());
    range.is_some_and(|range| range.starts_with(&format!("bytes {received}-")))
}

fn check(path: &Path, hash: &str) -> Result<(), Failure> {
    let instance = open(path).and_then(|stream| Instance::read("download.cnf", stream, false));
    match instance.map(|instance| instance.gbd_hash()) {
        Ok(Some(found)) if found == hash => Ok(()),
        Ok(found) => Err(Failure::Final(anyhow!(
            "the file has another hash, {}",
            found.as_deref().unwrap_or("as it is no plain CNF")
        ))),
        Err(error) if error.is_over_limit() => Err(Failure::Final(anyhow!("{}", error.message()))),
        Err(_) => Err(Failure::Passing(anyhow!(
            "the server sent something other than a whole CNF, such as an error page"
        ))),
    }
}

impl Cache {
    pub(crate) fn download_instance(
        &self,
        address: &Address,
        progress: Progress<'_>,
    ) -> Result<PathBuf> {
        let (folder, mut url) = (self.folder_of(address), address.url(self.mirror.as_deref()));
        make_folder(&folder)?;
        // Another process may be at it. Where there are no locks, the hash still keeps a mixture out.
        let _lock = File::open(&folder).inspect(|folder| _ = folder.lock());
        if let Some(path) = self.find(address) {
            return Ok(path);
        } else if self.mirror.is_some() && self.may_lack_instances {
            match self.attempt(&http::agent(self.stall_limit)?, &url, address, progress) {
                Ok(path) => return Ok(path),
                Err(_) => url = address.url(None),
            }
        }
        self.persist(&url, |agent| self.attempt(agent, &url, address, progress))
    }

    fn attempt(
        &self,
        agent: &Agent,
        url: &str,
        address: &Address,
        progress: Progress<'_>,
    ) -> Result<PathBuf, Failure> {
        let (partial, local) =
            (self.folder_of(address).join(PARTIAL), |error| self.unwritable(error));
        let start_over = |why: anyhow::Error| {
            _ = fs::remove_file(&partial);
            Failure::Passing(why)
        };
        let had = partial.metadata().map_or(0, |file| file.len());
        let response = http::get(agent, url, had)?;
        let kept = match response.status() {
            StatusCode::PARTIAL_CONTENT if goes_on_at(had, response.headers()) => had,
            StatusCode::PARTIAL_CONTENT | StatusCode::RANGE_NOT_SATISFIABLE => {
                return Err(start_over(anyhow!("the server does not have the rest of the file")));
            }
            _ => 0,
        };
        let path = partial.with_file_name(file_name(address.hash(), response.headers()));
        let mut file = File::options().create(true).append(true).open(&partial).map_err(local)?;
        file.set_len(kept).map_err(local)?;
        self.receive(response, (&mut file, kept), MAX_GIB, progress)?;
        match check(&partial, address.hash()) {
            // The fault may lie in the part that was kept.
            Err(Failure::Final(why)) if kept > 0 => Err(start_over(why)),
            checked => checked.inspect_err(|_| _ = fs::remove_file(&partial)),
        }?;
        file.sync_all().and_then(|()| fs::rename(&partial, &path)).map_err(local)?;
        Ok(path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_named_by_its_hash_and_stays_in_its_folder() {
        let hash = "a".repeat(32);
        for (header, name) in [
            ("attachment; filename=H-x#1.cnf.xz", "H-x#1.cnf.xz"),
            ("attachment; FileName=\"H-a; b.cnf\"; size=3", "H-a; b.cnf"),
            ("attachment; filename*=UTF-8''H-y.cnf.gz", "H-y.cnf.gz"),
            ("attachment; filename=\"../../z.cnf\"", "H-z.cnf"),
            ("attachment; filename=..", "H...cnf"),
            ("attachment; filename=x.sh", "H-x.sh.cnf"),
            ("inline", "H.cnf"),
        ] {
            let mut headers = HeaderMap::new();
            headers.insert("content-disposition", header.replace('H', &hash).parse().unwrap());
            assert_eq!(file_name(&hash, &headers), name.replace('H', &hash));
        }
    }
}
