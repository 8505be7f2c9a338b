//! What backs an answer, where that is more than a propositional model or a clausal proof.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::{Count, Model, Var, fol, smt};

/// The ground for an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Exhibit {
    /// All models of a propositional problem.
    Models(Models),
    /// A model of an SMT query.
    Interpretation(smt::Interpretation),
    /// A finite model of a first-order problem.
    Structure(fol::Structure),
    /// A refutation of the clause form of a first-order problem.
    Refutation(fol::Derivation),
    /// A complete calculus has nothing left to derive. No checker can confirm that.
    Saturation,
}

/// Receives cubes: assignments that are models whatever values the listed variables take.
pub type CubeVisitor<'a> = &'a mut dyn FnMut(&Model, &[Var]) -> ControlFlow<()>;

type Lister = dyn Fn(CubeVisitor<'_>) -> ControlFlow<()> + Send + Sync;

/// A set of models, counted, and listed on demand. Two sets are equal if their counts are.
#[derive(Clone)]
pub struct Models {
    count: Count,
    lister: Arc<Lister>,
}

impl Models {
    /// `lister` must give disjoint cubes that hold `count` models in all.
    pub fn new(
        count: Count,
        lister: impl Fn(CubeVisitor<'_>) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        Self { count, lister: Arc::new(lister) }
    }

    /// How many there are.
    pub fn count(&self) -> &Count {
        &self.count
    }

    /// Gives each model to `visit`, until that breaks.
    pub fn for_each(&self, mut visit: impl FnMut(&Model) -> ControlFlow<()>) {
        _ = (self.lister)(&mut |cube, free| {
            let mut model = cube.clone();
            free.iter().for_each(|var| model.set(var.lit(false)));
            // Counts in binary through the free variables.
            loop {
                visit(&model)?;
                let Some(carry) = free.iter().position(|var| !model.is_true(var.lit(true))) else {
                    return ControlFlow::Continue(());
                };
                free[..=carry].iter().for_each(|&var| model.set(var.lit(var == free[carry])));
            }
        });
    }
}

impl PartialEq for Models {
    fn eq(&self, other: &Self) -> bool {
        self.count == other.count
    }
}

impl Eq for Models {}

impl fmt::Debug for Models {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} models", self.count)
    }
}
