//! The instances of `.uri` lists. Each has a folder in the cache, named by its hash.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use anyhow::Result;
use satderby_core::locked;
use satderby_formats::gbd::{Address, hash_in};

use crate::Cache;

/// As many as a browser asks of one server.
const CONNECTIONS: usize = 6;
/// After so many failures in a row, the fault is not with the files.
const MAX_FAILURES: usize = 12;
/// How soon a stop is noticed.
const POLL: Duration = Duration::from_millis(50);

/// What a download tells, with its place in the list.
enum News {
    Received(usize, u64),
    Ended(usize, Result<PathBuf>),
}

impl Cache {
    pub(crate) fn folder_of(&self, address: &Address) -> PathBuf {
        self.folder.join("gbd").join(address.hash())
    }

    /// The file of an instance, if it is in the cache.
    #[doc(hidden)]
    pub fn find(&self, address: &Address) -> Option<PathBuf> {
        let files = self.folder_of(address).read_dir().ok()?.flatten().map(|entry| entry.path());
        files.filter(|path| hash_in(&path.to_string_lossy()) == Some(address.hash())).min()
    }

    /// Downloads instances side by side, until `stop` is set. `progress` hears how many have ended, and how
    /// many bytes have come. Returns the place in `addresses` of each that has ended, and its outcome.
    #[doc(hidden)]
    pub fn fetch_all(
        &self,
        addresses: &[&Address],
        stop: &AtomicBool,
        progress: &dyn Fn(usize, u64),
    ) -> Result<Vec<(usize, Result<PathBuf>)>> {
        let owned = Vec::from_iter(addresses.iter().map(|&address| address.clone()));
        let (queue, (sender, news)) =
            (Arc::new(Mutex::new(owned.into_iter().enumerate())), channel());
        // A stop does not wait for these threads, since a server may be silent for long.
        for _ in 0..CONNECTIONS.min(addresses.len()) {
            let (cache, queue, sender) = (self.clone(), Arc::clone(&queue), sender.clone());
            std::thread::Builder::new().spawn(move || {
                for (place, address) in std::iter::from_fn(|| locked(&queue).next()) {
                    let tell = |bytes, _| _ = sender.send(News::Received(place, bytes));
                    if sender
                        .send(News::Ended(place, cache.download_instance(&address, &tell)))
                        .is_err()
                    {
                        return;
                    }
                }
            })?;
        }
        drop(sender);
        let (mut ended, mut received) = (Vec::new(), vec![0; addresses.len()]);
        let (mut bytes, mut failures) = (0, 0);
        while !stop.load(Ordering::Relaxed) {
            match news.recv_timeout(POLL) {
                Ok(News::Received(place, now)) => {
                    bytes = bytes + now - std::mem::replace(&mut received[place], now);
                }
                Ok(News::Ended(_, Err(error))) if failures + 1 == MAX_FAILURES => {
                    return Err(
                        error.context(format!("{MAX_FAILURES} downloads in a row have failed"))
                    );
                }
                Ok(News::Ended(place, outcome)) => {
                    failures = if outcome.is_ok() { 0 } else { failures + 1 };
                    ended.push((place, outcome));
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
            progress(ended.len(), bytes);
        }
        Ok(ended)
    }
}
