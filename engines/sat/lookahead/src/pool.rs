//! The subtrees that a team shares. A subtree is named by its cube, the path that leads to it.

use std::collections::{HashSet, VecDeque};
use std::sync::Mutex;

use satderby_core::{Lit, TreeProof, locked};

#[derive(Default)]
struct Cubes {
    waiting: VecDeque<Vec<Lit>>,
    /// Refuted cubes whose siblings are not. Each has its lemma in the team's proof.
    refuted: HashSet<Vec<Lit>>,
    refuted_share: f64,
}

pub(crate) struct Pool {
    members: usize,
    cubes: Mutex<Cubes>,
}

impl Pool {
    /// Starts with the whole tree waiting.
    pub(crate) fn new(members: usize) -> Self {
        Self {
            members,
            cubes: Mutex::new(Cubes { waiting: [Vec::new()].into(), ..Cubes::default() }),
        }
    }

    /// Whether another member might find nothing waiting.
    pub(crate) fn is_hungry(&self) -> bool {
        self.members > 1 && locked(&self.cubes).waiting.len() < self.members
    }

    pub(crate) fn offer(&self, cube: Vec<Lit>) {
        locked(&self.cubes).waiting.push_back(cube);
    }

    pub(crate) fn take(&self) -> Option<Vec<Lit>> {
        locked(&self.cubes).waiting.pop_front()
    }

    pub(crate) fn refuted_share(&self) -> f64 {
        locked(&self.cubes).refuted_share
    }

    /// Notes that `cube`, whose lemma is logged, is refuted, and so each parent both of whose
    /// children now are. Returns true if that reaches the root.
    pub(crate) fn close(&self, mut cube: Vec<Lit>, proof: &mut TreeProof) -> bool {
        let mut cubes = locked(&self.cubes);
        cubes.refuted_share += cube.iter().fold(1.0, |share, _| share / 2.0);
        while let Some(last) = cube.pop() {
            let child = |lit: Lit| [&cube[..], &[lit]].concat();
            if !cubes.refuted.remove(&child(!last)) {
                proof.publish();
                cubes.refuted.insert(child(last));
                return false;
            }
            proof.refute(cube.iter().copied());
        }
        true
    }
}
