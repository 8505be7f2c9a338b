//! Watching what may disturb the runs, telling the user and recording it in the manifest.

use anyhow::Result;
use crossbeam::channel::{Receiver, RecvTimeoutError};

use super::litter::Listing;
use super::{Batch, Ledger, RunEvent, Store};
use crate::execute::crowding;

impl Batch<'_> {
    pub(super) fn watch_machine(&self, ended: &Receiver<()>) -> Result<()> {
        while ended.recv_timeout(crowding::INTERVAL) == Err(RecvTimeoutError::Timeout) {
            let room = self.ledger().crowding.room();
            let running = satderby_system::confirmed_busy_cores(room, self.plan.most_threads());
            let others = self.ledger().crowding.during(running);
            self.note_crowding(others)?;
        }
        Ok(())
    }

    /// Records in the manifest that this many other threads crowd the runs.
    pub(super) fn note_crowding(&self, others: Option<usize>) -> Result<()> {
        let Store { folder, manifest, .. } = &mut *self.ledger().store;
        let Some(others) = others.filter(|&others| others > manifest.busy_threads) else {
            return Ok(());
        };
        if manifest.busy_threads == 0
            && self.plan.experiment.ticks.is_none()
            && self.execution.is_timed
        {
            (self.observer)(RunEvent::Warning(&crowding::warning(others)));
        }
        manifest.busy_threads = others;
        Ok(folder.write_manifest(manifest)?)
    }

    pub(super) fn note_overbooking(&self, warning: Option<String>) -> Result<()> {
        let Store { folder, manifest, .. } = &mut *self.ledger().store;
        let Some(warning) = warning else { return Ok(()) };
        (self.observer)(RunEvent::Warning(&warning));
        manifest.is_overbooked = true;
        Ok(folder.write_manifest(manifest)?)
    }

    /// Records in the manifest that the working directory has been written to, if it has.
    pub(super) fn note_litter(&self, ledger: &mut Ledger<'_>) -> Result<()> {
        let Some(what) = ledger.listing.as_ref().and_then(Listing::change) else { return Ok(()) };
        ledger.listing = None;
        let warning = format!(
            "{what} was written in the working directory while outside solvers ran side by side; if \
             they use the same file they spoil each other, so use --isolate, {{scratch}} or $TMPDIR"
        );
        (self.observer)(RunEvent::Warning(&warning));
        let Store { folder, manifest, .. } = &mut *ledger.store;
        crate::plan::lists::extend_unique(&mut manifest.warnings, &[warning]);
        Ok(folder.write_manifest(manifest)?)
    }
}
