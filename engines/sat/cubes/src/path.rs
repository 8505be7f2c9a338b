//! The way from the root to the present node, and what is known of the sides not taken.

use satderby_core::{Lit, Proof, denial, resolvent};

enum Sibling {
    Untried,
    /// With the literals of its cube that the refutation needs. The proof has the clause against them.
    Refuted(Vec<Lit>),
}

struct Branch {
    /// Of the work below the parent.
    share: f64,
    sibling: Sibling,
}

#[derive(Default)]
pub(crate) struct Path {
    cube: Vec<Lit>,
    branches: Vec<Branch>,
}

impl Path {
    pub(crate) fn cube(&self) -> &[Lit] {
        &self.cube
    }

    /// How often the whole work must be halved to be the present node's.
    pub(crate) fn depth(&self) -> f64 {
        self.branches.iter().map(|branch| -branch.share.log2()).sum()
    }

    pub(crate) fn refuted_share(&self) -> f64 {
        self.branches.iter().rev().fold(0.0, |below, branch| match branch.sibling {
            Sibling::Untried => branch.share * below,
            Sibling::Refuted(_) => branch.share * below + 1.0 - branch.share,
        })
    }

    pub(crate) fn descend(&mut self, lit: Lit, share: f64) {
        self.cube.push(lit);
        self.branches.push(Branch { share, sibling: Sibling::Untried });
    }

    /// Leaves a node whose literals `failed` have no model, and all others that have those. Returns
    /// false if no node is left, and the proof is then complete.
    pub(crate) fn backjump(&mut self, mut failed: Vec<Lit>, proof: &mut Proof) -> bool {
        while !failed.is_empty() {
            let (lit, branch) =
                self.cube.pop().zip(self.branches.pop()).expect("they are on the path");
            match branch.sibling {
                Sibling::Untried if failed.contains(&lit) => {
                    self.cube.push(!lit);
                    let (share, sibling) = (1.0 - branch.share, Sibling::Refuted(failed));
                    self.branches.push(Branch { share, sibling });
                    return true;
                }
                Sibling::Refuted(other) if failed.contains(&lit) => {
                    let both = resolvent(&failed, &other, lit.var());
                    if !both.is_empty() {
                        proof.add(&denial(&both));
                        proof.delete(&denial(&failed));
                        proof.delete(&denial(&other));
                    }
                    failed = both;
                }
                Sibling::Refuted(other) => proof.delete(&denial(&other)),
                Sibling::Untried => {}
            }
        }
        proof.conclude();
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_refutation_skips_the_splits_that_it_does_not_need() {
        let [a, b, c] = [1, 2, 3].map(Lit::from_dimacs);
        let (mut path, proof) = (Path::default(), &mut Proof::default());
        for lit in [a, b, c] {
            path.descend(lit, 0.25);
        }
        assert!(path.backjump(vec![a, c], proof));
        assert_eq!((path.cube(), path.refuted_share()), (&[a, b, !c][..], 1.0 / 64.0));
        assert!(path.backjump(vec![!c], proof));
        assert_eq!((path.cube(), path.refuted_share()), (&[!a][..], 0.25));
        assert!(!path.backjump(vec![!a], proof));
    }
}
