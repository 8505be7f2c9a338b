//! The problem as engines get it: a sparse CNF renumbered, so that their tables follow its content,
//! and a formula as clauses for those that need them.

use std::sync::{Arc, OnceLock};

use satderby_core::{Cnf, Exhibit, Lit, Model, Outcome, Problem, Proof, ProofSink, Var, distinct};

use crate::logics::formula;

/// The way back from dense variables to the input's.
struct Names {
    used: Vec<Var>,
    declared: usize,
}

impl Names {
    /// Variables that an engine added follow the input's.
    fn original(&self, lit: Lit) -> Lit {
        let index = lit.var().index();
        let added = || Var::new(self.declared + index - self.used.len());
        self.used.get(index).copied().unwrap_or_else(added).lit(lit.is_positive())
    }
}

/// The problem as engines see it.
pub(crate) struct Dense {
    pub(crate) problem: Problem,
    names: Option<Arc<Names>>,
    encoded: OnceLock<Option<Problem>>,
}

impl Dense {
    pub(crate) fn unchanged(problem: &Problem) -> Self {
        Self { problem: problem.clone(), names: None, encoded: OnceLock::new() }
    }

    /// If the problem is a formula, its clauses.
    pub(crate) fn encoded(&self) -> Option<&Problem> {
        self.encoded.get_or_init(|| formula::encode(&self.problem).map(Problem::from)).as_ref()
    }

    /// The problem, with a formula as clauses.
    pub(crate) fn clausal(&self) -> &Problem {
        self.encoded().unwrap_or(&self.problem)
    }

    /// Leaves `problem` alone unless it has far more variables than literals.
    pub(crate) fn new(problem: &Problem) -> Self {
        let is_sparse = |cnf: &&Arc<Cnf>| cnf.variables() > cnf.literal_count() + 1000;
        let Some(cnf) = problem.cnf().ok().filter(is_sparse) else {
            return Self::unchanged(problem);
        };
        let used = distinct(cnf.literals().iter().map(|lit| lit.var()));
        let rename = |lit: &Lit| {
            Var::new(used.partition_point(|&var| var < lit.var())).lit(lit.is_positive())
        };
        let mut dense = Cnf::new(used.len());
        for clause in cnf.clauses() {
            dense.push(clause.iter().map(rename));
        }
        Self {
            problem: dense.into(),
            names: Some(Arc::new(Names { used, declared: cnf.variables() })),
            encoded: OnceLock::new(),
        }
    }

    pub(crate) fn restore(&self, model: Model) -> Model {
        let Some(names) = &self.names else { return formula::decode(&self.problem, model) };
        let mut restored = Model::new(names.declared);
        for lit in model.literals().take(names.used.len()) {
            restored.set(names.original(lit));
        }
        restored
    }

    /// `outcome` in the input's variables.
    pub(crate) fn restore_outcome(&self, mut outcome: Outcome) -> Outcome {
        if let Outcome::Sat(model) = outcome {
            return Outcome::Sat(self.restore(model));
        } else if let Outcome::Shown(_, Exhibit::LinearCombination(constraints)) = &mut outcome {
            for lit in constraints.iter_mut().flat_map(|constraint| &mut constraint.lits) {
                *lit = self.original(*lit);
            }
        }
        outcome
    }

    pub(crate) fn original(&self, lit: Lit) -> Lit {
        self.names.as_ref().map_or(lit, |names| names.original(lit))
    }

    /// A proof that reaches `sink` in the input's variables.
    pub(crate) fn proof(&self, sink: impl ProofSink + 'static) -> Proof {
        match self.names.clone() {
            Some(names) => Proof::new(Renaming { sink, names }),
            None => Proof::new(sink),
        }
    }
}

struct Renaming<S> {
    sink: S,
    names: Arc<Names>,
}

impl<S> Renaming<S> {
    fn original(&self, clause: &[Lit]) -> Vec<Lit> {
        clause.iter().map(|&lit| self.names.original(lit)).collect()
    }
}

impl<S: ProofSink> ProofSink for Renaming<S> {
    fn add(&mut self, clause: &[Lit]) {
        self.sink.add(&self.original(clause));
    }

    fn delete(&mut self, clause: &[Lit]) {
        self.sink.delete(&self.original(clause));
    }

    fn publish(&mut self) {
        self.sink.publish();
    }
}
