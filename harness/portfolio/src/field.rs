//! From specs to the entrants that the threads of a race serve.

use std::sync::Arc;

use satderby_core::{EngineInfo, Stats};
use satderby_race::Entry;

use crate::entrant::EngineEntrant;
use crate::learned::{Processes, Runner, Seat};
use crate::registry::Kind;
use crate::workload::Workload;
use crate::{Finish, Spec, lineup};

pub(crate) struct Field {
    pub(crate) workload: Arc<Workload>,
    pub(crate) entries: Vec<Entry<Runner>>,
    /// Those of learned line-ups, and their labels.
    pub(crate) processes: Arc<Processes>,
    pub(crate) outsiders: Vec<String>,
}

impl Field {
    pub(crate) fn new(workload: &Arc<Workload>) -> Self {
        let workload = Arc::clone(workload);
        Self { workload, entries: Vec::new(), processes: Arc::default(), outsiders: Vec::new() }
    }

    /// Adds the entrants of `spec`, which is one of ours, for so many threads. With a `seat` they take turns.
    pub(crate) fn add(&mut self, spec: &Spec, threads: usize, seat: Option<Seat>) {
        match &spec.kind {
            Kind::Engine(info) => {
                let options = spec.options.clone();
                let entry = EngineEntrant::entry(&self.workload, spec.label(), *info, options);
                match seat {
                    Some(_) => self.add_chosen(entry, seat),
                    None => self.entries.push(Runner::entry(entry, None)),
                }
            }
            Kind::Portfolio { guests, learned: Some(learned) } if self.suits_a_model() => {
                self.add_learned(learned, guests, threads);
            }
            Kind::Portfolio { guests, .. } => self.add_lineup(guests, threads, seat),
            Kind::External(_) => unreachable!("an outside solver is no engine"),
        }
    }

    /// Adds an entrant that a portfolio has chosen, and not the user.
    pub(crate) fn add_chosen(&mut self, mut entry: Entry<EngineEntrant>, seat: Option<Seat>) {
        // Only clauses have proofs, and an entrant without one might win.
        entry.entrant.must_prove = self.workload.settings.proof.is_some();
        self.entries.push(Runner::entry(entry, seat));
    }

    /// Adds the built-in line-up.
    pub(crate) fn add_lineup(&mut self, guests: &[EngineInfo], threads: usize, seat: Option<Seat>) {
        for entry in lineup::choose(&self.workload, guests, threads) {
            self.add_chosen(entry, seat.clone());
        }
    }

    /// Ends the processes after the race, and takes back the ticks that stood for their time.
    pub(crate) fn close(self, stopped: &mut [Finish]) {
        self.processes.end();
        for finish in stopped.iter_mut().filter(|finish| self.outsiders.contains(&finish.engine)) {
            (finish.stats, finish.is_outside) = (Stats::default(), true);
        }
    }
}
