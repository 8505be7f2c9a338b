//! Reading runs as if their limits had been lower.

use std::time::Duration;

use anyhow::{Result, bail};
use satderby_check::Status;
use satderby_formats::typeset::count;
use satderby_results::{Experiment, Limit, Manifest, Measure, Row};

use super::{Dataset, NO_MANIFEST};
use crate::quantity::short;

/// `limit` with its unit.
pub(crate) fn describe(limit: Limit) -> String {
    let unit = match limit {
        Limit::Wall(_) => "s",
        Limit::Cpu(_) => "s of CPU time",
        _ => "ticks",
    };
    format!("{} {unit}", short(limit.amount()))
}

/// Makes `row` a run that met `limit`. Its other costs up to then are not known.
fn cut_off(row: &mut Row, limit: Limit) {
    row.cut_off(if let Limit::Wall(seconds) = limit { seconds } else { 0.0 });
    row.peak_memory_kib = 0;
    row.set_unmeasured(&[Measure::Wall, Measure::PeakMemory]);
    match limit {
        Limit::Cpu(seconds) => row.cpu_s = seconds,
        Limit::Ticks(ticks) => row.stats.ticks = ticks,
        _ => {}
    }
}

impl Dataset {
    /// A wrong or disputed answer stays, however late it came.
    fn hold_to(&mut self, limit: Limit) {
        for experiment in self.manifests.iter_mut().map(|manifest| &mut manifest.experiment) {
            if limit.in_force(experiment).is_none_or(|own| own.amount() > limit.amount()) {
                limit.impose(experiment);
            }
        }
        let is_cut = |row: &&mut Row| {
            let is_first_attempt = row.is_due && row.earlier_limit == Some(limit);
            let stays =
                is_first_attempt || row.status == Status::Error || row.verdict.is_alarming();
            !stays && limit.is_exceeded_by(row)
        };
        for row in self.rows.iter_mut().filter(is_cut) {
            cut_off(row, limit);
        }
    }

    /// Until every run that met an old limit has been made again, only that limit is the same for all.
    pub(super) fn hold_to_unfinished_limits(&mut self) {
        let due = self.rows.iter().filter(|row| row.is_due).filter_map(|row| row.earlier_limit);
        let mut limits: Vec<Limit> = due.collect();
        let runs = count(limits.len(), "run");
        limits.sort_by(|a, b| a.amount().total_cmp(&b.amount()));
        limits.dedup();
        for &limit in &limits {
            self.hold_to(limit);
        }
        self.lowered_limits.clone_from(&limits);
        if !limits.is_empty() {
            self.warnings.push(format!(
                "an extension is unfinished, with {runs} missing under the higher limit, so all runs \
                 are held to the old one; `satderby bench --resume` finishes it"
            ));
        }
    }

    /// Makes the runs what they would have been under a lower limit on wall time. A wrong or disputed
    /// answer stays, however late it came.
    pub fn lower_timeout(&mut self, timeout: Duration) -> Result<()> {
        self.lower(Limit::Wall(timeout.as_secs_f64()))
    }

    /// Likewise for any kind of limit. It is an error if the runs had a lower one.
    pub fn lower(&mut self, limit: Limit) -> Result<()> {
        let own = self.manifests.iter().filter_map(|manifest| limit.in_force(&manifest.experiment));
        if let Some(had) = own.into_iter().find(|had| had.amount() < limit.amount()) {
            bail!("the runs had only {}; `satderby bench --extend` gives them more", describe(had));
        } else if self.manifests.is_empty() {
            let mut experiment = Experiment::default();
            experiment.timeout_s = match limit {
                Limit::Wall(seconds) => seconds,
                _ => self.rows.iter().map(|row| row.wall_s).fold(0.0, f64::max),
            };
            self.manifests.push(Manifest::new(experiment));
            self.warnings.retain(|warning| !warning.ends_with(NO_MANIFEST));
        }
        self.remember();
        self.hold_to(limit);
        self.lowered_limits
            .retain(|other| std::mem::discriminant(other) != std::mem::discriminant(&limit));
        self.lowered_limits.push(limit);
        Ok(())
    }
}
