//! What `solve` is given: an instance, or a script to answer command by command.

use std::io::{BufRead, BufReader, Cursor};
use std::path::Path;

use anyhow::Result;
use satderby_core::Logic;
use satderby_formats::tptp::{self, Refusal};
use satderby_formats::{Diagnostic, Instance, Language, open, read_text, smtlib};
use satderby_portfolio::Client;

use super::Args;
use crate::commands::input::TYPED;
use crate::commands::input_name;
use crate::console;

pub(super) enum Input {
    Instance(Box<Instance>),
    /// With its name for messages.
    Script(String, Client, Box<dyn BufRead>),
}

impl Input {
    /// Prints the warnings. TPTP that is refused also gets an SZS line. `expect` is told the logic
    /// each time that more is known of it.
    pub(super) fn read(args: &Args, expect: &dyn Fn(Logic)) -> Result<Self> {
        let read = match (&args.file, args.formula.as_deref()) {
            (Some(path), _) => Self::read_file(path, args, expect),
            (None, text) => {
                let instance = Instance::parse(TYPED, text.unwrap_or_default(), Language::Formula)?;
                Ok(Self::Instance(instance.into()))
            }
        };
        let input = read.or_else(|Refusal { diagnostic, status, .. }| {
            if let Some(status) = status.filter(|_| !args.json) {
                console::output(|out| tptp::write_status(status, &args.name(), out))?;
            }
            Err(anyhow::Error::from(diagnostic))
        })?;
        if let Self::Instance(instance) = &input {
            instance.warnings.iter().for_each(console::warn);
        }
        expect(input.logic());
        Ok(input)
    }

    fn read_file(path: &Path, args: &Args, expect: &dyn Fn(Logic)) -> Result<Self, Refusal> {
        let name = input_name(path);
        let named = Language::of_name(&name);
        let refused = |error| Refusal::of_file(named.map(|(language, _)| language), error);
        expect(named.map_or(Logic::Cnf, |(_, logic)| logic));
        let mut stream = open(path).map_err(refused)?;
        if path == Path::new("-") && !args.json {
            let is_script;
            (is_script, stream) =
                smtlib::sniff(stream).map_err(|error| refused(Diagnostic::io(&name, &error)))?;
            if is_script {
                return Ok(Self::Script(
                    name,
                    Client::Interactive,
                    Box::new(BufReader::new(stream)),
                ));
            }
        }
        let (language, stream) = Instance::detect(&name, stream).map_err(refused)?;
        match language {
            Language::SmtLib => expect(Logic::Smt),
            Language::Tptp => expect(Logic::FirstOrder),
            _ => {}
        }
        if language != Language::SmtLib || args.json {
            return Ok(Self::Instance(
                Instance::read_or_refuse(&name, stream, args.strict)?.into(),
            ));
        }
        let text = read_text(&name, stream).map_err(refused)?;
        let client = Client::File(text.matches("check-sat").count());
        Ok(Self::Script(name, client, Box::new(Cursor::new(text))))
    }

    pub(super) fn logic(&self) -> Logic {
        match self {
            Self::Instance(instance) => instance.problem.logic(),
            Self::Script(..) => Logic::Smt,
        }
    }
}
