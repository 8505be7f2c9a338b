//! What all engines start with: the clause form, made a formula at a time.
//!
//! Engines in one team make it together and keep one copy. They also divide the memory.

use std::sync::{Arc, Mutex};

use satderby_core::fol::Theory;
use satderby_core::{
    Built, Clock, Context, Outcome, Problem, Sequel, Surrender, locked, resumable,
};

use crate::Clausal;
use crate::clausifier::Clausifier;

/// What an engine has once the clauses are made.
pub(crate) struct Start {
    pub(crate) theory: Arc<Theory>,
    pub(crate) clausal: Arc<Clausal>,
    /// Its memory is what is left for the engine's own use.
    pub(crate) context: Context,
    pub(crate) clock: Clock,
}

struct Shared {
    members: usize,
    clausifier: Mutex<Clausifier>,
}

/// The engine that clausifies `problem` and then runs `rest`.
pub(crate) fn with_clauses<F: Future<Output = Sequel> + Send>(
    problem: &Problem,
    mut context: Context,
    rest: impl FnOnce(Start) -> F + Send + 'static,
) -> Built {
    let theory = Arc::clone(problem.theory()?);
    let make = |members| Shared { members, clausifier: Mutex::new(Clausifier::new(&theory)) };
    let shared = context.team.take().map_or_else(|| Arc::new(make(1)), |team| team.shared(make));
    Ok(resumable(|clock| async move {
        let (clausal, bytes) = loop {
            let (ticks, bytes, clausal) = {
                let mut clausifier = locked(&shared.clausifier);
                (clausifier.step(&theory), clausifier.bytes(), clausifier.result())
            };
            match clausal {
                _ if bytes > context.memory => return Outcome::GaveUp(Surrender::Memory).into(),
                Some(clausal) => break (clausal, bytes),
                None => clock.tick(ticks).await,
            }
        };
        if let Some(memory) = context.chosen_memory() {
            context.limit_memory((memory - bytes) / shared.members);
        }
        rest(Start { theory, clausal, context, clock }).await
    }))
}
