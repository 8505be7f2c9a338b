//! What `solve` says when a limit ends it outside the race.

use satderby_core::Logic;
use satderby_formats::{solution, tptp};
use serde_json::json;

use super::Args;
use crate::commands::output::write_file;
use crate::watchdog::Limit;
use crate::{console, exit};

/// The words for "no answer" that the users of `logic` expect.
pub(super) fn last_words(args: &Args, logic: Logic) -> impl Fn(Limit) -> u8 + use<> {
    let (is_json, name, result) = (args.json, args.name().into_owned(), args.result.clone());
    move |limit| {
        let (reason, szs) = match limit {
            Limit::Time => ("the time limit was reached", "Timeout"),
            Limit::Memory => ("the memory limit was reached", "MemoryOut"),
        };
        let written = result
            .iter()
            .try_for_each(|path| write_file(path, |out| solution::write_minisat(None, None, out)));
        let printed = console::output(|out| match logic {
            _ if is_json => {
                let summary = json!({
                    "status": "unknown", "detail": reason, "verdict": null, "winner": null, "wall_s": null,
                    "variables": null, "clauses": null, "engines": [], "model": null,
                });
                writeln!(out, "{summary}")
            }
            Logic::Smt => writeln!(out, "unknown"),
            Logic::FirstOrder => tptp::write_status(szs, &name, out),
            _ => writeln!(out, "c {reason}\ns UNKNOWN"),
        });
        written.and(printed).map_or(exit::ERROR, |()| exit::SUCCESS)
    }
}
