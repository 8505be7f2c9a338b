//! Exponential VSIDS: a conflict adds to its variables' scores, each more than the one before
//! (Moskewicz et al., 2001; Eén and Sörensson, 2003).

use satderby_core::Var;

use super::heap::Heap;
use crate::config::Config;

const RESCALE_AT: f64 = 1e150;

pub(crate) struct Vsids {
    pub(super) heap: Heap,
    increment: f64,
}

impl Vsids {
    pub(super) fn new(heap: Heap) -> Self {
        Self { heap, increment: 1.0 }
    }

    pub(super) fn bump(&mut self, vars: &[Var], config: &Config) {
        for &var in vars {
            self.heap.set_score(var, self.heap.score(var) + self.increment);
        }
        self.increment /= config.vsids_decay;
        if self.increment > RESCALE_AT {
            self.heap.scale(1.0 / RESCALE_AT);
            self.increment /= RESCALE_AT;
        }
    }
}
