//! Lending cores to runs, first come first served.

use std::sync::{Condvar, Mutex, PoisonError};

use satderby_core::locked;

pub(crate) struct CorePool {
    size: usize,
    free: Mutex<Vec<usize>>,
    returned: Condvar,
    /// Held while waiting, so that a run that needs many cores is not overtaken for ever.
    queue: Mutex<()>,
}

/// Cores on loan, returned on drop.
pub(crate) struct Loan<'a> {
    pool: &'a CorePool,
    pub(crate) cores: Vec<usize>,
}

impl CorePool {
    pub(crate) fn new(cores: Vec<usize>) -> Self {
        Self {
            size: cores.len(),
            free: Mutex::new(cores),
            returned: Condvar::new(),
            queue: Mutex::new(()),
        }
    }

    /// Waits for `count` cores, or all if there are fewer. Takes `favourite` if it is free, which
    /// spares a worker the move.
    pub(crate) fn borrow(&self, count: usize, favourite: usize) -> Loan<'_> {
        let count = count.min(self.size);
        let _turn = locked(&self.queue);
        let free = locked(&self.free);
        let mut free = self
            .returned
            .wait_while(free, |free| free.len() < count)
            .unwrap_or_else(PoisonError::into_inner);
        free.sort_by_key(|&core| core != favourite);
        Loan { pool: self, cores: free.drain(..count).collect() }
    }
}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        locked(&self.pool.free).append(&mut self.cores);
        self.pool.returned.notify_all();
    }
}
