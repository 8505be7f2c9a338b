//! The engines by name, and the specs that choose among them.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use satderby_core::{
    EngineInfo, GridPoint, Logic, MAX_GRID, OptionInfo, Options, expand_spec, nearest, options,
    spec_label, spec_name,
};

use crate::OutsideSolver;
use crate::label::{LABEL, labelled, take_settings, with_setting};
use crate::learned::{Learned, MODEL, model_of};

/// A new engine is one more line here.
const ENGINES: &[EngineInfo] = &[
    satderby_cdcl::ENGINE,
    satderby_lookahead::ENGINE,
    satderby_cubes::ENGINE,
    satderby_local_search::ENGINE,
    satderby_parity::ENGINE,
    satderby_cardinality::ENGINE,
    satderby_symmetry::ENGINE,
    satderby_dpll::ENGINE,
    satderby_resolution::DAVIS_PUTNAM,
    satderby_resolution::SATURATION,
    satderby_tableau::ENGINE,
    satderby_truth_table::ENGINE,
    satderby_two_sat::ENGINE,
    satderby_horn::ENGINE,
    satderby_bdd::ENGINE,
    satderby_all_sat::ENGINE,
    satderby_smt::LAZY,
    satderby_smt::EAGER,
    satderby_first_order::RESOLUTION,
    satderby_first_order::HERBRAND,
    satderby_first_order::FINITE_MODEL,
    satderby_first_order::COMPLETION,
];

pub(crate) const PORTFOLIO: &str = "portfolio";

options! {
    struct PortfolioConfig {
        /// threads to use; 0 means --threads in solve and 1 in bench
        threads: usize = 0 in 0..=1024,
    }
}

options! {
    struct SolverConfig {
        /// cores to reserve, and the value of {threads}
        threads: u64 = 1 in 1..=1024,
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Engine(EngineInfo),
    Portfolio {
        /// The engines that ask to join it.
        guests: Vec<EngineInfo>,
        learned: Option<Arc<Learned>>,
    },
    External(OutsideSolver),
}

/// An engine, the portfolio or an outside solver, with all its options set.
#[derive(Clone, Debug)]
pub struct Spec {
    label: String,
    pub(crate) kind: Kind,
    pub(crate) options: Options,
}

impl Spec {
    /// The text that names this spec in rows, and that parses back to it.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The threads that the spec itself asks for.
    pub fn threads(&self) -> Option<usize> {
        match self.kind {
            Kind::Engine(_) => None,
            Kind::Portfolio { .. } => {
                Some(PortfolioConfig::new(&self.options).threads).filter(|&n| n > 0)
            }
            Kind::External(_) => Some(SolverConfig::new(&self.options).threads as usize),
        }
    }

    /// Whether it can run on problems of this kind.
    pub fn suits(&self, logic: Logic) -> bool {
        match &self.kind {
            Kind::Engine(info) => info.suits(logic),
            Kind::Portfolio { .. } => true,
            Kind::External(solver) => solver.suits(logic),
        }
    }

    /// The engine, if this is a single one of ours.
    pub fn engine(&self) -> Option<&EngineInfo> {
        match &self.kind {
            Kind::Engine(info) => Some(info),
            _ => None,
        }
    }

    /// The outside solver, if this is one.
    pub fn solver(&self) -> Option<&OutsideSolver> {
        match &self.kind {
            Kind::External(solver) => Some(solver),
            _ => None,
        }
    }

    pub(crate) fn learned(&self) -> Option<&Learned> {
        if let Kind::Portfolio { learned, .. } = &self.kind { learned.as_deref() } else { None }
    }

    /// The outside solvers that it may run: itself, or those of its model.
    #[doc(hidden)]
    pub fn solvers(&self) -> impl Iterator<Item = &OutsideSolver> {
        let members = self.learned().into_iter().flat_map(|learned| &learned.members);
        std::iter::once(self).chain(members).filter_map(Self::solver)
    }

    /// If it has a model: the name that it gives that, the file, and a hash of the content.
    #[doc(hidden)]
    pub fn model(&self) -> Option<(&str, &Path, u64)> {
        self.learned().map(|learned| (&*learned.name, &*learned.file, learned.hash))
    }
}

/// The grid of `text`: over the options of `table`, then an outside solver's own, then the labels.
fn expand(text: &str, kind: &Kind, table: &'static [OptionInfo]) -> Result<Vec<Spec>, String> {
    let is_declared = |name: &str| table.iter().any(|option| option.name == name);
    let (text, labels) = take_settings(text, |name| name == LABEL && !is_declared(name))?;
    let (text, flags) = take_settings(&text, |name| match kind {
        Kind::Engine(_) => false,
        Kind::Portfolio { .. } => name == MODEL,
        Kind::External(_) => !is_declared(name),
    })?;
    let mut specs = Vec::new();
    for GridPoint { label, options, .. } in expand_spec(&text, table).map_err(|e| e.to_string())? {
        let points = match kind {
            Kind::External(solver) => {
                let grid = solver.grid(&label, SolverConfig::new(&options).threads, &flags)?;
                grid.into_iter().map(|(label, solver)| (label, Kind::External(solver))).collect()
            }
            Kind::Portfolio { learned: Some(learned), .. } => {
                vec![(with_setting(&label, MODEL, &learned.name), kind.clone())]
            }
            _ => vec![(label, kind.clone())],
        };
        for (label, kind) in points {
            let spec = |label| Spec { label, kind: kind.clone(), options: options.clone() };
            match labels[..] {
                [(_, labels)] => {
                    for template in labels.split('/') {
                        specs.push(spec(labelled(&label, template)?));
                    }
                }
                _ => specs.push(spec(label)),
            }
            if specs.len() > MAX_GRID {
                return Err(format!("over {MAX_GRID} combinations; give fewer values"));
            }
        }
    }
    Ok(specs)
}

/// Fails if a solver's program is missing, unless its name has a placeholder that starts with `open`.
fn check_installed(specs: &[Spec], open: &str) -> Result<(), String> {
    let absent = specs.iter().filter_map(Spec::solver).find(|solver| solver.is_absent(open));
    absent.map_or(Ok(()), |solver| Err(solver.absence()))
}

/// All that a spec can name.
#[derive(Clone, Debug)]
pub struct Registry {
    engines: Vec<EngineInfo>,
    /// The user's own; they take precedence over the well-known ones.
    solvers: Vec<OutsideSolver>,
    /// Where the path of a model starts, if not in the working directory.
    directory: Option<PathBuf>,
}

impl Registry {
    /// The engines of satderby and the well-known outside solvers.
    pub fn standard() -> Self {
        Self { engines: ENGINES.to_vec(), solvers: Vec::new(), directory: None }
    }

    /// Adds an engine.
    pub fn with(mut self, engine: EngineInfo) -> Self {
        self.engines.push(engine);
        self
    }

    /// Adds outside solvers, each defined as `NAME=COMMAND`.
    pub fn with_solvers(self, definitions: &[String]) -> Result<Self, String> {
        self.with_solvers_in(definitions, None)
    }

    /// Adds outside solvers that run in `directory`, where their relative paths and those of models start.
    pub fn with_solvers_in(
        mut self,
        definitions: &[String],
        directory: Option<&Path>,
    ) -> Result<Self, String> {
        self.directory = directory.map(Path::to_owned).or(self.directory);
        for definition in definitions {
            let mut solver = OutsideSolver::parse(definition)?;
            solver.directory = directory.map(Path::to_owned);
            let name = solver.name();
            let taken = self
                .engines
                .iter()
                .map(|engine| engine.name)
                .chain(self.solvers.iter().map(OutsideSolver::name));
            if taken.chain([PORTFOLIO]).any(|other| other == name) {
                return Err(format!("the name `{name}` is taken; give the solver another"));
            }
            self.solvers.push(solver);
        }
        Ok(self)
    }

    /// The engines, without the portfolio and outside solvers.
    pub fn engines(&self) -> &[EngineInfo] {
        &self.engines
    }

    /// The options of the `portfolio` spec.
    pub fn portfolio_options() -> &'static [OptionInfo] {
        PortfolioConfig::OPTIONS
    }

    /// The specs that `text` expands to. The error names the nearest right spelling.
    pub fn parse(&self, text: &str) -> Result<Vec<Spec>, String> {
        let name = spec_name(text);
        let (kind, table) = if name == PORTFOLIO {
            let guests = self.engines.iter().filter(|engine| engine.portfolio_weight.is_some());
            let (guests, learned) = (guests.copied().collect(), self.learned(text)?);
            (Kind::Portfolio { guests, learned }, PortfolioConfig::OPTIONS)
        } else if let Some(engine) = self.engines.iter().find(|engine| engine.name == name) {
            (Kind::Engine(*engine), engine.options)
        } else {
            (Kind::External(self.solver(name)?), SolverConfig::OPTIONS)
        };
        let specs = expand(text, &kind, table).map_err(|error| format!("{name}: {error}"))?;
        // An option that is yet to be set may choose the program.
        check_installed(&specs, "{").map(|()| specs)
    }

    /// The model that the spec of a portfolio names. Its slashes are a path's, and make no grid.
    fn learned(&self, text: &str) -> Result<Option<Arc<Learned>>, String> {
        match model_of(text) {
            None => Ok(None),
            Some("") => Err(format!("{PORTFOLIO}: write {MODEL}=FOLDER")),
            Some(path) => Ok(Some(Learned::load(path, self.directory.as_deref(), self)?.into())),
        }
    }

    /// The specs of all `texts`, each once.
    pub fn parse_all(&self, texts: &[impl AsRef<str>]) -> Result<Vec<Spec>, String> {
        let mut specs = Vec::new();
        for text in texts {
            specs.extend(self.parse(text.as_ref())?);
        }
        check_installed(&specs, "{seed}")?;
        let mut seen = HashSet::new();
        specs.retain(|spec| seen.insert(spec.label.clone()));
        let mut called = HashMap::new();
        for spec in specs.iter().map(Spec::label) {
            if let Some(other) = called.insert(spec_label(spec), spec) {
                return Err(format!(
                    "`{other}` and `{spec}` are both called `{}`; in a grid, put {{OPTION}} in the label",
                    spec_label(spec)
                ));
            }
        }
        Ok(specs)
    }

    /// A warning for each solver that was added and is not among `specs`.
    pub fn unused_solvers(&self, specs: &[Spec]) -> Vec<String> {
        let is_used =
            |name: &str| specs.iter().flat_map(Spec::solvers).any(|used| used.name() == name);
        let unused = self.solvers.iter().map(OutsideSolver::name).filter(|name| !is_used(name));
        unused
            .map(|name| format!("the solver `{name}` is defined but not run; add -e {name}"))
            .collect()
    }

    /// A warning for each name in braces that a command of `specs` would get as it stands.
    #[doc(hidden)]
    pub fn unfilled_placeholders(specs: &[Spec]) -> BTreeSet<String> {
        specs.iter().filter_map(Spec::solver).flat_map(OutsideSolver::unfilled).collect()
    }

    fn solver(&self, name: &str) -> Result<OutsideSolver, String> {
        let solvers = [self.solvers.clone(), OutsideSolver::well_known()].concat();
        match solvers.iter().find(|solver| solver.name() == name) {
            Some(solver) => Ok(solver.clone()),
            None => {
                let names = self
                    .engines
                    .iter()
                    .map(|engine| engine.name)
                    .chain(solvers.iter().map(OutsideSolver::name));
                let near = nearest(name, names.chain([PORTFOLIO])).unwrap_or(PORTFOLIO);
                Err(format!(
                    "no engine `{name}`; did you mean `{near}`? `satderby engines` lists them"
                ))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A default is a bare word in its declaration, which the compiler does not check.
    #[test]
    fn every_default_is_a_value_in_its_standard_spelling() {
        let tables = ENGINES.iter().map(|engine| engine.options);
        for table in tables.chain([PortfolioConfig::OPTIONS, SolverConfig::OPTIONS]) {
            let mut options = Options::new(table);
            for option in table {
                options.set(option.name, option.default).unwrap();
                assert_eq!(options.text(option.name), option.default);
            }
        }
    }
}
