//! What `solve` is given: an instance, or a script to answer command by command.

use std::io::{BufRead, BufReader, Cursor};
use std::path::Path;

use anyhow::Result;
use satderby_core::Logic;
use satderby_formats::tptp::{self, Refusal};
use satderby_formats::{Diagnostic, Instance, Language, open, read_text, smtlib};
use satderby_portfolio::{Client, Spec};

use super::Args;
use crate::commands::input::TYPED;
use crate::commands::input_name;
use crate::console;

pub(super) enum Input {
    Instance(Box<Instance>),
    /// With its name for messages.
    Script(String, Client, Box<dyn BufRead>),
    /// A script that only outside solvers can take.
    Unread(smtlib::Outline),
}

impl Input {
    /// Prints the warnings. TPTP that is refused also gets an SZS line. `expect` is told the logic
    /// each time that more is known of it. A file that is beyond our readers is kept if one of
    /// `specs` is an outside solver for its language.
    pub(super) fn read(args: &Args, specs: &[Spec], expect: &dyn Fn(Logic)) -> Result<Self> {
        let read = match (&args.file, args.formula.as_deref()) {
            (Some(path), _) => Self::read_file(path, args, specs, expect),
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
            for warning in &instance.warnings {
                console::warn(warning);
            }
        }
        expect(input.logic());
        Ok(input)
    }

    fn read_file(
        path: &Path,
        args: &Args,
        specs: &[Spec],
        expect: &dyn Fn(Logic),
    ) -> Result<Self, Refusal> {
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
                let commands = Box::new(BufReader::new(stream));
                return Ok(Self::Script(name, Client::Interactive, commands));
            }
        }
        let (language, stream) = Instance::detect(&name, stream).map_err(refused)?;
        let logic = match language {
            Language::SmtLib => Some(Logic::Smt),
            Language::Tptp => Some(Logic::FirstOrder),
            _ => None,
        };
        let has_outsider = logic.inspect(|&logic| expect(logic)).is_some_and(|logic| {
            specs.iter().any(|spec| spec.solver().is_some() && spec.suits(logic))
        });
        if language != Language::SmtLib || args.json {
            let read =
                if has_outsider { Instance::read_for_outsiders } else { Instance::read_or_refuse };
            return Ok(Self::Instance(read(&name, stream, args.strict)?.into()));
        }
        let text = read_text(&name, stream).map_err(refused)?;
        if has_outsider && let Some(outline) = smtlib::Outline::of(&name, &text).map_err(refused)? {
            return Ok(Self::Unread(outline));
        }
        let client = Client::File(text.matches("check-sat").count());
        Ok(Self::Script(name, client, Box::new(Cursor::new(text))))
    }

    pub(super) fn logic(&self) -> Logic {
        match self {
            Self::Instance(instance) => instance.problem.logic(),
            Self::Script(..) | Self::Unread(_) => Logic::Smt,
        }
    }
}
