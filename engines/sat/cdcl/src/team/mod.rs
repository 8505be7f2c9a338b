//! Several searches on one instance.
//!
//! The *lead* simplifies the input and hands its formula over to the *helpers*, as early as it can
//! and again whenever that has become much simpler. All exchange what they derive. That follows from
//! the input and the lead's definitions, so any member that has its variables may add it. In a
//! larger team, some helpers also divide the search into cubes.
//!
//! They log to one proof, in which each member deletes only copies of its own. What one sends is
//! logged once more and published first, so it is there whenever another builds on it.

mod cubes;
mod division;
mod export;
mod handover;
mod helper;
mod import;
mod inherit;
mod link;
mod lockstep;
mod look;
mod split;
mod variants;

use std::sync::Arc;

use satderby_core::{Cnf, Context, Engine, Options};

use crate::config::Config;
use crate::frontend::FrontEnd;
use crate::state::Cdcl;
pub(crate) use handover::Handover;
use helper::Helper;
pub(crate) use link::Link;
use lockstep::Lockstep;
pub(crate) use split::Splitting;
pub use variants::TEAM_VARIANTS;
pub(crate) use variants::variant;

/// The engine for a place in a team, or for none.
pub(crate) fn start(input: Arc<Cnf>, options: &Options, context: Context) -> Box<dyn Engine> {
    let config = Config::new(options);
    match &context.team {
        Some(member) if member.index() > 0 => Box::new(Helper::new(config, context)),
        None if config.team > 1 => Box::new(Lockstep::new(input, options, config.team, context)),
        _ => Box::new(Cdcl::new(FrontEnd::Engine, input, config, context)),
    }
}

/// A lead that has handed `clauses` over, and its helpers.
#[cfg(test)]
fn formed<const N: usize>(clauses: &[&[i32]]) -> [Cdcl; N] {
    let mut places = satderby_core::Team::form(N).map(|member| {
        let mut context = Context::new(0);
        context.team = Some(member);
        context
    });
    let mut lead = crate::testing::started(Cnf::from_dimacs(clauses), "", places.next().unwrap());
    lead.load_only();
    lead.hand_over();
    let config = lead.config;
    let mut team = vec![lead];
    for context in places {
        let mut helper = Helper::new(config, context).start().unwrap();
        helper.load_only();
        team.push(helper);
    }
    team.try_into().ok().unwrap()
}
