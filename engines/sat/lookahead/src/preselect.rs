//! Estimating how much each literal would propagate, to pick the few worth looking at.
//!
//! A literal weighs much if the clauses that it shortens are short and made of heavy literals. The
//! estimate is refined a step at each node (Mijnders, de Wilde and Heule, 2010).

use satderby_core::{Lit, Var};

use crate::lists::{Lists, Trail};

/// How much more an implied literal counts than a new binary clause.
const IMPLICATION: f32 = 3.3;
/// What a clause of four or more literals adds.
const LONG: f32 = 0.2;
const LEAST: f32 = 0.1;
const MOST: f32 = 25.0;

pub(crate) struct Weights {
    /// By literal, with a mean of 1 over the open variables.
    pub(crate) of: Vec<f32>,
    next: Vec<f32>,
    /// The unassigned variables that still occur.
    open: Vec<Var>,
}

impl Weights {
    pub(crate) fn new(variables: usize) -> Self {
        Self { of: vec![1.0; 2 * variables], next: vec![1.0; 2 * variables], open: Vec::new() }
    }

    fn refine(&mut self, lists: &Lists) {
        let weight = |lit: &Lit| self.of[lit.index()];
        let mut total = 0.0;
        for lit in self.open.iter().flat_map(|var| [var.lit(true), var.lit(false)]) {
            let implied: f32 = lists.binary(lit).iter().map(weight).sum();
            let shortened: f32 =
                lists.ternary(lit).iter().map(|[a, b]| weight(a) * weight(b)).sum();
            let estimate =
                LEAST + IMPLICATION * implied + shortened + LONG * lists.long(lit).len() as f32;
            self.next[lit.index()] = estimate;
            total += estimate;
        }
        let scale = 2.0 * self.open.len() as f32 / total;
        for lit in self.open.iter().flat_map(|var| [var.lit(true), var.lit(false)]) {
            self.of[lit.index()] = (scale * self.next[lit.index()]).clamp(1e-3, MOST);
        }
    }

    /// Up to `count` variables, the most promising first; none if no clause is left.
    pub(crate) fn select(
        &mut self,
        count: usize,
        lists: &Lists,
        trail: &Trail,
        ticks: &mut u64,
    ) -> Vec<Var> {
        let occurs = |var: &Var| {
            trail.is_free(var.lit(true))
                && !(lists.is_unused(var.lit(true)) && lists.is_unused(var.lit(false)))
        };
        self.open.clear();
        self.open.extend(Var::range(self.of.len() / 2).filter(occurs));
        self.refine(lists);
        *ticks += 14 * self.open.len() as u64;
        // The bits of a positive float sort as it does.
        let promise =
            |var: Var| (self.of[var.lit(true).index()] * self.of[var.lit(false).index()]).to_bits();
        let mut ranked: Vec<u64> = self
            .open
            .iter()
            .map(|&var| u64::from(!promise(var)) << 32 | var.index() as u64)
            .collect();
        if ranked.len() > count {
            ranked.select_nth_unstable(count);
            ranked.truncate(count);
        }
        ranked.sort_unstable();
        ranked.into_iter().map(|entry| Var::new(entry as u32 as usize)).collect()
    }
}
