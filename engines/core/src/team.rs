//! Engines that work together on one instance.

use std::any::Any;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

/// Locks even after a panic in another thread, which the harness contains and reports by itself.
#[doc(hidden)]
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A meeting point for engines that know each other. What they share is their own business; the harness
/// only promises that all members log to one proof.
pub struct Team {
    size: usize,
    shared: OnceLock<Arc<dyn Any + Send + Sync>>,
}

impl Team {
    /// The memberships of a new team of this size.
    pub fn form(size: usize) -> impl Iterator<Item = Membership> {
        let team = Arc::new(Self { size, shared: OnceLock::new() });
        (0..size).map(move |index| Membership { team: Arc::clone(&team), index })
    }
}

/// One engine's place in a [`Team`].
#[derive(Clone)]
pub struct Membership {
    team: Arc<Team>,
    index: usize,
}

impl Membership {
    /// This member's number, counted from 0.
    pub fn index(&self) -> usize {
        self.index
    }

    /// The team's common state, made from the team's size by the first member to ask.
    ///
    /// # Panics
    /// If members ask for different types.
    pub fn shared<T: Any + Send + Sync>(&self, make: impl FnOnce(usize) -> T) -> Arc<T> {
        let shared = self.team.shared.get_or_init(|| Arc::new(make(self.team.size)));
        Arc::clone(shared).downcast().expect("a team's members are of one kind")
    }
}
