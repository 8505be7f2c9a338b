//! The instance being explained: its clauses, its names, and an engine's run on it.

use std::sync::{Arc, mpsc};

use satderby_core::{
    Allowance, Cnf, Context, Event, Formula, Lit, Model, Observer, Outcome, Problem, Var, drive,
};
use satderby_logic::{Encoding, tseitin, variable_names};

use crate::{MAX_VARIABLES, Request, distinct};

const MAX_EVENTS: usize = 200_000;
const MAX_TICKS: u64 = 200_000_000;

pub(crate) struct Subject<'a> {
    pub(crate) request: &'a Request,
    pub(crate) formula: Arc<Formula>,
    /// The instance, or its Tseitin encoding.
    pub(crate) cnf: Arc<Cnf>,
    /// By variable; empty if the instance is in DIMACS, whose numbers then serve.
    names: Vec<String>,
    is_encoded: bool,
}

impl<'a> Subject<'a> {
    pub(crate) fn new(problem: &Problem, request: &'a Request) -> Result<Self, String> {
        let formula = problem.to_formula().map_err(
            |_| "this method is for propositional problems; see `satderby explain --help`",
        )?;
        let written = problem.cnf().ok().map(|cnf| Cnf::clone(cnf)).or_else(|| formula.to_cnf());
        let is_encoded = written.is_none();
        let cnf = written.unwrap_or_else(|| tseitin(&formula, Encoding::Full));
        if cnf.variables() > MAX_VARIABLES {
            return Err(format!(
                "{} variables are over the limit of {MAX_VARIABLES} for an explanation; take a smaller instance",
                cnf.variables()
            ));
        }
        let names = if problem.cnf().is_ok() {
            Vec::new()
        } else {
            variable_names(&formula, cnf.variables())
        };
        Ok(Self { request, formula, cnf: Arc::new(cnf), names, is_encoded })
    }

    /// The clauses that stand for a formula that is not written as clauses.
    pub(crate) fn preface(&self) -> String {
        let clauses: Vec<String> = self.cnf.clauses().map(|clause| self.clause(clause)).collect();
        if self.is_encoded {
            format!("Tseitin's clauses: {}\n\n", clauses.join(" "))
        } else {
            String::new()
        }
    }

    pub(crate) fn lit(&self, lit: Lit) -> String {
        match self.names.get(lit.var().index()) {
            Some(name) => format!("{}{name}", if lit.is_positive() { "" } else { "¬" }),
            None => lit.to_string(),
        }
    }

    pub(crate) fn lits(&self, lits: impl IntoIterator<Item = Lit>) -> String {
        lits.into_iter().map(|lit| self.lit(lit)).collect::<Vec<_>>().join(" ")
    }

    pub(crate) fn clause(&self, clause: &[Lit]) -> String {
        format!("({})", self.lits(distinct(clause.iter().copied())))
    }

    fn parse_lit(&self, text: &str) -> Result<Lit, String> {
        let name = text.trim().trim_start_matches(['-', '¬', '~', '!']);
        let var = Var::range(self.cnf.variables()).find(|var| self.lit(var.lit(true)) == name);
        var.map(|var| var.lit(name.len() == text.trim().len()))
            .ok_or_else(|| format!("--decide: the instance has no variable `{name}`"))
    }

    /// Runs the method's engine on the clauses.
    pub(crate) fn observe(&self) -> Result<(Vec<Event>, Option<Model>), String> {
        self.observe_on(&Problem::Cnf(Arc::clone(&self.cnf)))
    }

    /// Returns the events, and the model if there is one.
    pub(crate) fn observe_on(
        &self,
        problem: &Problem,
    ) -> Result<(Vec<Event>, Option<Model>), String> {
        match self.record_on(problem)? {
            (events, Outcome::Sat(model)) => Ok((events, Some(model))),
            (events, Outcome::Unsat) => Ok((events, None)),
            _ => Err(self.too_long()),
        }
    }

    /// Runs the method's engine on the clauses. It need not get to an answer.
    pub(crate) fn record(&self) -> Result<(Vec<Event>, Outcome), String> {
        self.record_on(&Problem::Cnf(Arc::clone(&self.cnf)))
    }

    fn record_on(&self, problem: &Problem) -> Result<(Vec<Event>, Outcome), String> {
        let (sender, receiver) = mpsc::channel();
        let mut context = Context::new(0);
        context.observer = Observer::new(move |event| _ = sender.send(event));
        for text in &self.request.decisions {
            context.decisions.push(self.parse_lit(text)?);
        }
        let info = self.request.method.engine().0;
        let mut engine = (info.build)(problem, &self.request.options, context)
            .map_err(|reason| format!("{} declines: {reason}", info.name))?;
        let (mut events, mut stats) = (Vec::new(), engine.stats());
        let outcome = drive(&mut *engine, Allowance::of_ticks(MAX_TICKS), &mut stats, |_| {
            events.extend(receiver.try_iter());
            events.len() > MAX_EVENTS
        });
        if events.len() > MAX_EVENTS { Err(self.too_long()) } else { Ok((events, outcome)) }
    }

    fn too_long(&self) -> String {
        format!(
            "{} takes over {MAX_EVENTS} steps or too much work to explain; take a smaller instance",
            self.request.method.engine().0.name
        )
    }

    /// The closing line.
    pub(crate) fn verdict(&self, model: Option<&Model>) -> String {
        match model {
            Some(model) => format!(
                "Satisfiable: {}\n",
                self.lits(model.literals().take(self.formula.variables()))
            ),
            None => "Unsatisfiable.\n".to_owned(),
        }
    }
}
