//! What the members of a team hold in common. All of it is in outer variables.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use crossbeam::queue::ArrayQueue;
use rustc_hash::FxHashSet;
use satderby_core::{Lit, Membership, Proof, locked};

use super::Handover;
use super::cubes::Cubes;
use super::export::Volume;
use crate::config::Config;
use crate::hash::fingerprint;
use crate::store::arena::Meta;

/// A member that has no thread for some seconds falls this far behind, and loses its oldest offers.
const INBOX_LEN: usize = 1 << 13;
/// How many of the latest offers are remembered, to hold back their duplicates.
const FINGERPRINTS: usize = 1 << 15;

/// What no member may miss. The proof keeps it for good.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Fact {
    Unit(Lit),
    Equal(Lit, Lit),
}

/// A learned clause. The proof has a copy of it until the last member lets go.
pub(super) struct Offer {
    pub(super) lits: Vec<Lit>,
    pub(super) glue: u32,
}

pub(super) fn release(offer: Arc<Offer>, proof: &mut Proof) {
    if let Some(offer) = Arc::into_inner(offer) {
        proof.delete(&offer.lits);
    }
}

#[derive(Default)]
struct Facts {
    list: Vec<Fact>,
    known: FxHashSet<Fact>,
}

pub(super) struct Hub {
    /// The latest, and how many the lead has made. If it ends without any, that counts as one.
    handover: Mutex<Option<Arc<Handover>>>,
    handovers: AtomicUsize,
    pub(super) inboxes: Vec<ArrayQueue<Arc<Offer>>>,
    pub(super) cubes: Mutex<Cubes>,
    facts: Mutex<Facts>,
    /// The length of their list, to be read without the lock.
    fact_count: AtomicUsize,
    fingerprints: Vec<AtomicU64>,
}

impl Hub {
    pub(super) fn of(member: &Membership) -> Arc<Self> {
        member.shared(|size| Self {
            handover: Mutex::default(),
            handovers: AtomicUsize::new(0),
            inboxes: (0..size).map(|_| ArrayQueue::new(INBOX_LEN)).collect(),
            cubes: Mutex::default(),
            facts: Mutex::default(),
            fact_count: AtomicUsize::new(0),
            fingerprints: (0..FINGERPRINTS).map(|_| AtomicU64::new(0)).collect(),
        })
    }

    #[inline]
    pub(super) fn handovers(&self) -> usize {
        self.handovers.load(Ordering::Acquire)
    }

    pub(super) fn handover(&self) -> Option<Arc<Handover>> {
        locked(&self.handover).clone()
    }

    /// Returns the one before.
    pub(super) fn hand_over(&self, handover: Handover) -> Option<Arc<Handover>> {
        let earlier = locked(&self.handover).replace(Arc::new(handover));
        self.handovers.fetch_add(1, Ordering::Release);
        earlier
    }

    fn end_waiting(&self) {
        self.handovers.fetch_max(1, Ordering::Release);
    }

    pub(super) fn announce(&self, new: impl Iterator<Item = Fact>) {
        let mut facts = locked(&self.facts);
        for fact in new {
            if facts.known.insert(fact) {
                facts.list.push(fact);
            }
        }
        self.fact_count.store(facts.list.len(), Ordering::Relaxed);
    }

    /// Whether a clause with these literals, in any order, has been offered lately. Now it has.
    pub(super) fn is_duplicate(&self, lits: &[Lit]) -> bool {
        let fingerprint = fingerprint(lits);
        let slot = &self.fingerprints[fingerprint as usize % FINGERPRINTS];
        slot.swap(fingerprint, Ordering::Relaxed) == fingerprint
    }
}

/// One member's connection.
pub(crate) struct Link {
    pub(super) hub: Arc<Hub>,
    pub(super) own: usize,
    /// The members at work. Until there are two, nothing is sent.
    pub(super) members: usize,
    /// All know the outer variables below this, even those of variable addition.
    pub(super) common_variables: usize,
    pub(super) volume: Volume,
    pub(super) facts_read: usize,
    /// What a helper had learned before the last handover, until it has added that again.
    pub(super) legacy: Vec<(Vec<Lit>, Meta)>,
    /// In beats.
    pub(super) next_import: u64,
}

impl Link {
    pub(crate) fn new(member: &Membership, config: &Config) -> Self {
        Self {
            hub: Hub::of(member),
            own: member.index(),
            members: 1,
            common_variables: 0,
            volume: Volume::new(config),
            facts_read: 0,
            legacy: Vec::new(),
            next_import: 0,
        }
    }

    pub(crate) fn is_lead(&self) -> bool {
        self.own == 0
    }

    /// For a team whose members each read the input, as they must if more clauses may come.
    pub(crate) fn skip_handover(&mut self) {
        self.hub.end_waiting();
        self.members = self.hub.inboxes.len();
    }

    #[inline]
    pub(super) fn has_new_facts(&self) -> bool {
        self.hub.fact_count.load(Ordering::Relaxed) > self.facts_read
    }

    pub(super) fn read_facts(&mut self) -> Vec<Fact> {
        if !self.has_new_facts() {
            return Vec::new();
        }
        let new = locked(&self.hub.facts).list[self.facts_read..].to_vec();
        self.facts_read += new.len();
        new
    }
}

/// Helpers must not wait for a lead that is gone.
impl Drop for Link {
    fn drop(&mut self) {
        self.hub.end_waiting();
    }
}
