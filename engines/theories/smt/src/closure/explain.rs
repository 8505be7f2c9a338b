//! Why two nodes are equal, from the proof forest.

use satderby_core::Lit;

use super::{Closure, Link, NodeId};

/// A step of an explanation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    /// The first equals the last, as both were asserted to equal the second.
    Transitivity([NodeId; 3]),
    Congruence([NodeId; 2]),
}

impl Closure {
    /// The lowest node above both in the proof forest.
    fn meeting_point(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.clock += 1;
        let mut climbers = [Some(a), Some(b)];
        for turn in [0, 1].into_iter().cycle() {
            self.ticks += 1;
            let Some(at) = climbers[turn] else {
                assert!(climbers[1 - turn].is_some(), "the nodes are in one class");
                continue;
            };
            if std::mem::replace(&mut self.nodes[at as usize].visited, self.clock) == self.clock {
                return at;
            }
            climbers[turn] = self.node(at).edge.map(|(above, _)| above);
        }
        unreachable!("the turns never end")
    }

    /// The merges that lead from `a` to `b`, which are in one class.
    pub fn path(&mut self, a: NodeId, b: NodeId) -> Vec<(NodeId, NodeId, Link)> {
        let top = self.meeting_point(a, b);
        let climb = |start: NodeId| {
            let step = |from: NodeId| {
                self.nodes[from as usize]
                    .edge
                    .filter(|_| from != top)
                    .map(|(to, link)| (from, to, link))
            };
            std::iter::successors(step(start), move |&(_, to, _)| step(to)).collect::<Vec<_>>()
        };
        climb(a)
            .into_iter()
            .chain(climb(b).into_iter().rev().map(|(from, to, link)| (to, from, link)))
            .collect()
    }

    /// Notes the steps on the way between `ends`, which meet at `top`.
    fn note_steps(&mut self, ends: [NodeId; 2], top: NodeId) {
        let transitivity = |a: NodeId, b, c: NodeId| Step::Transitivity([a.min(c), b, a.max(c)]);
        let below_top = ends.map(|mut at| {
            // The node before `at`, if an asserted equality leads from there.
            let mut last = None;
            while let Some((above, link)) = self.node(at).edge.filter(|_| at != top) {
                let is_equality = matches!(link, Link::Asserted(_)) && at.min(above) > Self::TRUE;
                if link == Link::Congruence && !self.node(at).is_equality {
                    self.steps.push(Step::Congruence([at.min(above), at.max(above)]));
                }
                self.steps
                    .extend(last.filter(|_| is_equality).map(|last| transitivity(last, at, above)));
                (last, at) = (is_equality.then_some(at), above);
            }
            last
        });
        if let [Some(a), Some(c)] = below_top {
            self.steps.push(transitivity(a, top, c));
        }
    }

    /// The asserted literals that make `a` and `b` equal.
    pub fn explain(&mut self, a: NodeId, b: NodeId) -> Vec<Lit> {
        let (mut lits, mut pairs, stamp) = (Vec::new(), vec![[a, b]], self.clock + 1);
        while let Some(pair) = pairs.pop() {
            let top = self.meeting_point(pair[0], pair[1]);
            if self.notes_steps {
                self.note_steps(pair, top);
            }
            for mut at in pair {
                while let Some((above, link)) = self.node(at).edge.filter(|_| at != top) {
                    let ([a, b], [c, d]) = (self.node(at).children, self.node(above).children);
                    match link {
                        _ if std::mem::replace(&mut self.node(at).explained, stamp) == stamp => {}
                        Link::Asserted(lit) => lits.push(lit),
                        Link::Congruence => pairs.extend([[a, c], [b, d]]),
                        Link::Crosswise => pairs.extend([[a, d], [b, c]]),
                        Link::Reflexive(equality) => pairs.push(self.node(equality).children),
                    }
                    at = above;
                }
            }
        }
        lits
    }
}
