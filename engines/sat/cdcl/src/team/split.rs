//! A helper that searches under one of the team's cubes, and splits it when none is left for the others.
//!
//! The cube is only assumed, so all that the helper learns holds in general, and is shared as ever.
//! Without a cube it searches like any other member.

use std::sync::Arc;

use satderby_core::{Lit, denial, locked};

use super::cubes::{CubeId, ROOT};
use super::link::Offer;
use super::look::Look;
use crate::config::Config;
use crate::state::Cdcl;
use crate::store::names::Place;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Holding {
    /// The cube is its last, to which the next should be close.
    Nothing,
    /// A handover has taken the assumptions away.
    Unassumed,
    Assumed,
}

pub(crate) struct Splitting {
    cube: CubeId,
    holding: Holding,
    /// Each outer literal that is assumed, and that of the cube for which it stands.
    assumed: Vec<(Lit, Lit)>,
    /// In beats: when the cube may be split, and when the others' cubes are next looked at.
    next_split: u64,
    next_visit: u64,
    pub(super) look: Option<Look>,
}

impl Splitting {
    /// For the member with this index, if it is one of those that take cubes.
    pub(super) fn for_member(index: usize, config: &Config) -> Option<Self> {
        let before = index.checked_sub(config.split_from).filter(|_| config.split)?;
        let among = |members: usize| (members * config.split_percent).div_ceil(100);
        (among(before + 1) > among(before)).then(|| Self {
            cube: ROOT,
            holding: Holding::Nothing,
            assumed: Vec::new(),
            next_split: 0,
            next_visit: config.paced(config.split_after),
            look: None,
        })
    }

    /// Has its cube assumed again at once.
    pub(super) fn forget_assumptions(&mut self) {
        if self.holding != Holding::Nothing {
            (self.holding, self.next_visit, self.look) = (Holding::Unassumed, 0, None);
        }
    }
}

impl Cdcl {
    #[inline]
    pub(crate) fn should_visit_cubes(&self) -> bool {
        self.splitting.as_ref().is_some_and(|own| self.beats() >= own.next_visit)
    }

    /// Takes a cube if it has none, and starts to split its own if that is due.
    pub(crate) fn visit_cubes(&mut self) {
        let now = self.beats();
        let (Some(own), Some(link)) = (&mut self.splitting, &self.link) else { return };
        own.next_visit = now + self.config.paced(self.config.share_interval);
        let hub = Arc::clone(&link.hub);
        let mut cubes = locked(&hub.cubes);
        let had_cube = own.holding != Holding::Nothing;
        if !had_cube || cubes.is_refuted(own.cube) {
            let next = cubes.take(own.cube);
            drop(cubes);
            if had_cube || next.is_some() {
                self.start_on(next);
            }
        } else if own.holding == Holding::Unassumed {
            let cube = own.cube;
            drop(cubes);
            self.start_on(Some(cube));
        } else if own.look.is_none() && now >= own.next_split && !cubes.has_waiting() {
            drop(cubes);
            self.start_look();
        }
    }

    /// A literal whose variable is not in this helper's formula is left out, which only makes the cube
    /// harder.
    fn start_on(&mut self, cube: Option<CubeId>) {
        let Some(link) = &self.link else { return };
        let lits = locked(&link.hub.cubes).lits(cube.unwrap_or(ROOT)).to_vec();
        let (mut assumed, mut inner, mut false_lit) = (Vec::new(), Vec::new(), None);
        for &lit in lits.iter().filter(|lit| self.names.knows(lit.var())) {
            let image = self.names.representative(lit);
            match self.names.place(image.var()) {
                Place::Inner(var) => {
                    assumed.push((image, lit));
                    inner.push(var.lit(image.is_positive()));
                }
                Place::Fixed(value) if value != image.is_positive() => false_lit = Some(lit),
                _ => {}
            }
        }
        self.assume(&inner);
        self.phases.lower_records();
        self.put_off_split();
        let Some(own) = &mut self.splitting else { return };
        own.cube = cube.unwrap_or(own.cube);
        own.holding = if cube.is_some() { Holding::Assumed } else { Holding::Nothing };
        own.assumed = assumed;
        if let Some(lit) = false_lit {
            self.refute_cube(vec![lit]);
        }
    }

    fn put_off_split(&mut self) {
        let next = self.beats() + self.config.paced(self.config.split_interval);
        if let Some(own) = &mut self.splitting {
            (own.next_split, own.look) = (next, None);
        }
    }

    /// Keeps the side of the outer literal `lit`, if a look has found one.
    pub(super) fn split(&mut self, lit: Option<Lit>) {
        self.put_off_split();
        let (Some(own), Some(link), Some(lit)) = (&self.splitting, &self.link, lit) else { return };
        let side = locked(&link.hub.cubes).split(own.cube, lit);
        if side.is_some() {
            self.start_on(side);
        }
    }

    /// After the assumptions have failed. Returns false if they were not a cube of the team.
    pub(crate) fn leave_cube(&mut self) -> bool {
        let Some(own) = &self.splitting else { return false };
        let of_cube = |failed: &Lit| own.assumed.iter().find(|(lit, _)| lit == failed);
        let pairs = self.assumptions.failed.iter().map(of_cube);
        self.refute_cube(pairs.map(|pair| pair.expect("only assumptions fail").1).collect());
        true
    }

    fn refute_cube(&mut self, failed: Vec<Lit>) {
        let (Some(own), Some(link)) = (&mut self.splitting, &self.link) else { return };
        own.next_visit = 0;
        self.proof.add(&denial(&failed));
        let lits = denial(&locked(&link.hub.cubes).refute(own.cube, failed, &mut self.proof));
        self.assume(&[]);
        self.import(&lits, 1);
        if !lits.is_empty() {
            self.offer(Offer { lits, glue: 1 });
        }
    }

    /// How many of `lits` are false by the cube alone. Glue leaves those out, but they count for the
    /// members on other cubes.
    pub(super) fn cube_literals(&self, lits: &[Lit]) -> u32 {
        let levels = if self.splitting.is_some() { self.assumed_levels() } else { return 0 };
        let is_assumed =
            |&&lit: &&Lit| self.trail.values.is_false(lit) && self.trail.level_of(lit) <= levels;
        (lits.iter().filter(is_assumed).count() as u32).min(levels)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::configured;

    #[test]
    fn the_first_members_take_no_cubes_and_the_others_in_proportion() {
        let takers = |options: &str| -> Vec<usize> {
            (0..12).filter(|&i| Splitting::for_member(i, &configured(options)).is_some()).collect()
        };
        assert_eq!(takers("split-from=4,split-percent=50"), [4, 6, 8, 10]);
        assert_eq!(takers("split-from=9,split-percent=100"), [9, 10, 11]);
        assert_eq!(takers("split=off"), [0; 0]);
    }
}
