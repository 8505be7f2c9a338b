//! Answering the commands of an SMT-LIB script in turn.

use std::sync::Arc;

use satderby_check::evaluate_terms;
use satderby_core::smt::{Interpretation, Query};
use satderby_core::{Answer, Exhibit, Problem};
use satderby_formats::Instance;
use satderby_formats::smtlib::{Request, format_model, format_value};

use super::Solver;
use super::print::Story;
use crate::console;
use crate::exit::{self, Ending};

const NO_MODEL: &str = "(error \"there is no model: the last check-sat did not find one\")\n";

/// Ends with the code of the last `check-sat`, unless an earlier one went wrong.
pub(super) fn run(solver: &Solver<'_>, instance: &Instance) -> Ending {
    let mut model: Option<(&Query, Interpretation)> = None;
    let mut code = exit::SUCCESS;
    for request in &instance.requests {
        let response = match (request, &model) {
            (Request::Check(query, stated), _) => {
                let result = solver.race(&Problem::Smt(Arc::new(query.clone())));
                let story = Story::new(instance, *stated, &result, solver.start.elapsed());
                story.complain();
                story.admit_unchecked(solver.args.verify, true);
                if solver.args.cross_check {
                    console::output(|out| story.write_comments(";", true, out))?;
                }
                model = match story.exhibit() {
                    Some(Exhibit::Interpretation(found)) => Some((query, found.clone())),
                    _ => None,
                };
                code = if [exit::WRONG, exit::ERROR].contains(&code) {
                    code
                } else {
                    story.exit_code()
                };
                format!("{}\n", story.answer().map_or("unknown", Answer::word))
            }
            (Request::Echo(text), _) => format!("{text}\n"),
            (Request::Model(functions), Some((query, model))) => {
                format_model(&query.terms, functions, model)
            }
            (Request::Values(asked), Some((query, model))) => {
                let ids: Vec<_> = asked.iter().map(|&(_, id)| id).collect();
                let pairs = asked.iter().zip(evaluate_terms(&query.terms, model, &ids));
                let pairs = pairs.map(|((text, id), value)| {
                    format!(
                        "({text} {})",
                        format_value(&query.terms, query.terms.get(*id).sort, &value)
                    )
                });
                format!("({})\n", pairs.collect::<Vec<_>>().join("\n "))
            }
            _ => NO_MODEL.to_owned(),
        };
        console::print(response)?;
        solver.signals.pass_on();
    }
    Ok(code)
}
