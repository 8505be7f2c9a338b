//! Both theories as one, in step with the trail of the search.

use satderby_cdcl::TheorySolver;
use satderby_core::{Lit, Var};

use crate::arithmetic::{Arithmetic, Contradiction};
use crate::certificate::Certificate;
use crate::config::Config;
use crate::equality::Equality;

/// Longer lemmas are seldom used again. Keeping none costs a third more time.
const KEPT_LEN: usize = 16;

pub(crate) struct Theories {
    pub(crate) equality: Equality,
    pub(crate) arithmetic: Arithmetic,
    pub(crate) certificate: Option<Certificate>,
    /// By literal: whether arithmetic is told of it. Empty if it is told of all.
    pub(crate) is_needed: Vec<bool>,
    config: Config,
    /// The trail as it was last seen.
    trail: Vec<Lit>,
    /// For each literal of it that was taken in, where both theories were before.
    marks: Vec<(usize, usize)>,
    is_busy: bool,
}

impl Theories {
    pub(crate) fn new(config: Config, certificate: Option<Certificate>) -> Self {
        Self {
            equality: Equality::new(config.lemmas, config.pace),
            arithmetic: Arithmetic::new(config),
            certificate,
            is_needed: Vec::new(),
            config,
            trail: Vec::new(),
            marks: Vec::new(),
            is_busy: false,
        }
    }

    /// Takes back all literals but the first `len`.
    pub(crate) fn retract_to(&mut self, len: usize) {
        if let Some(&(closure, arithmetic)) = self.marks.get(len) {
            self.equality.closure.undo_to(closure);
            self.arithmetic.undo_to(arithmetic);
            self.marks.truncate(len);
        }
        for lit in self.trail.drain(len.min(self.trail.len())..) {
            self.arithmetic.set_has_value(lit.var(), false);
        }
    }

    /// The literals of `contradiction`, which goes into the certificate.
    pub(crate) fn by_farkas(&mut self, contradiction: &Contradiction) -> Vec<Lit> {
        if let Some(certificate) = &mut self.certificate {
            certificate.add_farkas(self.arithmetic.farkas(contradiction));
        }
        contradiction.lits()
    }

    /// Likewise for literals that the laws of equality contradict.
    pub(crate) fn by_congruence(&mut self, clash: Vec<Lit>) -> Vec<Lit> {
        self.equality.count_steps();
        if let Some(certificate) = &mut self.certificate {
            certificate.add_congruence(&clash);
        }
        clash
    }

    fn take_in(&mut self, implied: &mut Vec<Lit>) -> Result<(), Vec<Lit>> {
        while let Some(&lit) = self.trail.get(self.marks.len()) {
            if self.arithmetic.is_overdue() {
                break;
            }
            self.marks.push((self.equality.closure.mark(), self.arithmetic.mark()));
            self.equality.assert(lit).map_err(|clash| self.by_congruence(clash))?;
            if self.is_needed.get(lit.index()) != Some(&false) {
                self.arithmetic.assert(lit, implied).map_err(|clash| self.by_farkas(&clash))?;
            }
        }
        implied.append(&mut self.equality.closure.implied);
        // The clauses are cheaper than pivots, and get their turn first.
        let is_known = |lit: &Lit| self.arithmetic.has_value(lit.var());
        if self.marks.len() == self.trail.len() && implied.iter().all(is_known) {
            self.is_busy =
                !self.arithmetic.check(implied).map_err(|clash| self.by_farkas(&clash))?;
        } else {
            self.is_busy = true;
        }
        Ok(())
    }

    fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.equality.closure.ticks) + self.arithmetic.take_ticks()
    }
}

impl TheorySolver for Theories {
    fn propagate(
        &mut self,
        trail: &[Lit],
        unchanged: usize,
        implied: &mut Vec<Lit>,
        ticks: &mut u64,
    ) -> Result<(), Vec<Lit>> {
        self.retract_to(unchanged);
        let new = &trail[self.trail.len()..];
        new.iter().for_each(|lit| self.arithmetic.set_has_value(lit.var(), true));
        self.trail.extend_from_slice(new);
        let result = self.take_in(implied);
        *ticks += 2 * new.len() as u64 + self.take_ticks();
        result
    }

    fn explain(&mut self, lit: Lit, ticks: &mut u64) -> Vec<Lit> {
        let mut clash = if self.arithmetic.is_atom(lit.var()) {
            let contradiction = self.arithmetic.explain(lit);
            self.by_farkas(&contradiction)
        } else {
            let mut causes = self.equality.explain(lit);
            causes.push(!lit);
            self.by_congruence(causes)
        };
        clash.pop();
        *ticks += self.take_ticks();
        clash
    }

    fn is_busy(&self) -> bool {
        self.is_busy
    }

    fn preferred_value(&mut self, var: Var) -> Option<bool> {
        self.config.guide.then(|| self.arithmetic.present_value(var)).flatten()
    }

    fn kept_len(&self) -> usize {
        KEPT_LEN
    }
}
