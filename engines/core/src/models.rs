//! Sets of models, as counting engines give them.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::{Answer, Exhibit, Model, Outcome, Var};

/// A number of models, of any size.
pub type Count = dashu_int::UBig;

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

    /// One of them, unless there is none.
    pub fn first(&self) -> Option<Model> {
        let mut first = None;
        self.for_each(|model| {
            first = Some(model.clone());
            ControlFlow::Break(())
        });
        first
    }

    /// Gives each model to `visit`, until that breaks.
    pub fn for_each(&self, mut visit: impl FnMut(&Model) -> ControlFlow<()>) {
        _ = (self.lister)(&mut |cube, free| {
            let mut model = cube.clone();
            for var in free.iter() {
                model.set(var.lit(false));
            }
            // Counts in binary through the free variables.
            loop {
                visit(&model)?;
                let Some(carry) = free.iter().position(|var| !model.is_true(var.lit(true))) else {
                    return ControlFlow::Continue(());
                };
                for &var in free[..=carry].iter() {
                    model.set(var.lit(var == free[carry]));
                }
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

impl Outcome {
    /// The answer that a count of all models gives.
    pub fn counted(models: Models) -> Self {
        let answer = if models.count().is_zero() { Answer::Unsat } else { Answer::Sat };
        Self::Shown(answer, Exhibit::Models(models))
    }
}
