//! `portfolio:model=PATH`: a line-up that `satderby learn` has made from stored runs.
//!
//! The `forest` weighs a model's examples by their likeness to an instance, `schedule` finds the best runs
//! for those, and `lineup` makes entrants of them, which take their `turns` in the race.

mod forest;
mod lineup;
mod process;
mod schedule;
mod selector;
mod turns;

use std::path::{Path, PathBuf};

use satderby_core::{spec_name, spec_settings};

pub use crate::features::{FEATURES, Feature, FeatureVector};
use crate::registry::PORTFOLIO;
use crate::{Registry, Spec};
pub use forest::{Test, Tree, likeness};
pub(crate) use process::Processes;
pub use schedule::{Outlook, Step};
pub use selector::{MAX_ENGINES, MODEL_FILE, Member, Selector};
pub(crate) use turns::{Runner, Seat};

/// The option of the portfolio that names a model.
pub(crate) const MODEL: &str = "model";
/// What a second is taken to be where no run tells: about the engines' mean on a current machine.
pub const TICKS_PER_S: f64 = 2e8;

/// A model, with all that it names found.
#[derive(Debug)]
pub(crate) struct Learned {
    /// As the user wrote it.
    pub(crate) name: String,
    /// In full.
    pub(crate) file: PathBuf,
    pub(crate) hash: u64,
    selector: Selector,
    /// One for each of its engines.
    pub(crate) members: Vec<Spec>,
    /// For each of its features, the position among ours.
    columns: Vec<usize>,
}

/// The path of the model, if `spec` is that of a learned portfolio.
pub fn model_of(spec: &str) -> Option<&str> {
    let (_, path) = spec_settings(spec).find(|&(name, _)| name == MODEL)?;
    (spec_name(spec) == PORTFOLIO).then_some(path)
}

/// Why `spec` cannot be an engine of a model, if it cannot.
pub fn misfit(spec: &str) -> Option<&'static str> {
    let has_threads = |(name, value): (&str, &str)| {
        name == "threads" && value.parse().is_ok_and(|threads: u64| threads > 1)
    };
    if model_of(spec).is_some() {
        Some("it is a learned portfolio itself")
    } else {
        spec_settings(spec).any(has_threads).then_some("a schedule gives each engine one core")
    }
}

fn resolve(member: &Member, registry: &Registry) -> Result<Spec, String> {
    let Member { spec: text, version, build, .. } = member;
    if let Some(reason) = misfit(text) {
        return Err(format!("the model cannot use `{text}`, as {reason}; learn again without it"));
    }
    let mut specs = registry.parse_all(&[text]).map_err(|error| {
        let remedy = "Define an outside solver with --solver, or learn again without it";
        format!("the model needs `{text}`: {error}. {remedy}")
    })?;
    let (Some(spec), []) = (specs.pop(), &specs[..]) else {
        return Err(format!("`{text}` is a grid, not one engine; restore the model"));
    };
    if build.is_some() && spec.solver().map(|solver| solver.build()) != *build {
        let now = spec.solver().map_or("one of ours".to_owned(), |solver| solver.version());
        return Err(format!(
            "the program or the command of `{text}` has changed since its runs (then: {}; now: {now}); \
             bench and learn again, or remove its \"build\" from the model to accept that",
            version.as_deref().unwrap_or("no version")
        ));
    }
    Ok(spec)
}

impl Learned {
    /// A relative `name` starts in `directory`, if there is one.
    pub(crate) fn load(
        name: &str,
        directory: Option<&Path>,
        registry: &Registry,
    ) -> Result<Self, String> {
        let file = Selector::file(&crate::solver::file_in(directory, name));
        let (selector, hash) = Selector::read(&file).map_err(|error| error.to_string())?;
        let in_file = |error: String| format!("{}: {error}", file.display());
        let column = |name: &String| {
            FEATURES.iter().position(|feature| feature.name == name).ok_or_else(|| {
                in_file(format!(
                    "the model tests `{name}`, which is no feature of satderby's, so it cannot solve; \
                     learn from a result folder, or from the table of `satderby features`"
                ))
            })
        };
        let columns = selector.features.iter().map(column).collect::<Result<_, _>>()?;
        let members = selector.engines.iter().map(|member| resolve(member, registry));
        let members = members.collect::<Result<_, _>>().map_err(in_file)?;
        let file = std::path::absolute(&file).unwrap_or(file);
        Ok(Self { name: name.to_owned(), file, hash, selector, members, columns })
    }
}
