//! The choices that a solver is built with.

use std::fs::File;

use satderby::{DratForm, Solver};

use crate::failure::{Code, Failure};

#[derive(Default)]
pub(crate) struct Settings {
    /// In the order given, so that a later one counts.
    options: Vec<(String, String)>,
    proof: Option<(File, DratForm)>,
}

impl Settings {
    /// A solver with this option too. One that is refused leaves no trace.
    pub(crate) fn with_option(&mut self, name: &str, value: &str) -> Result<Solver, Failure> {
        self.options.push((name.to_owned(), value.to_owned()));
        self.build().inspect_err(|_| _ = self.options.pop())
    }

    pub(crate) fn with_proof(&mut self, path: &str, form: DratForm) -> Result<Solver, Failure> {
        let refused =
            |error| Code::Proof.because(format!("cannot write the proof to {path}: {error}"));
        self.proof = Some((File::create(path).map_err(refused)?, form));
        self.build()
    }

    fn build(&self) -> Result<Solver, Failure> {
        let mut builder = Solver::builder();
        for (name, value) in &self.options {
            let refused = |_| {
                Code::Argument.because(format!("{name} must be a whole number, and not `{value}`"))
            };
            builder = match name.as_str() {
                "threads" => builder.threads(value.parse().map_err(refused)?),
                "seed" => builder.seed(value.parse().map_err(refused)?),
                _ => builder.option(name, value).map_err(|error| Code::Argument.because(error))?,
            };
        }
        if let Some((file, form)) = &self.proof {
            builder =
                builder.proof(file.try_clone().map_err(|error| Code::Proof.because(error))?, *form);
        }
        Ok(builder.build())
    }
}
