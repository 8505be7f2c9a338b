//! What `solve` says when a limit ends it outside the race.

use satderby_core::Logic;
use satderby_formats::solution;
use satderby_portfolio::{Description, Limit};
use serde_json::json;

use super::Args;
use crate::commands::output::write_file;
use crate::{console, exit};

/// Says "no answer" in the words that the users of `logic` expect.
pub(super) fn handler(args: &Args, logic: Logic) -> impl Fn(Limit) -> u8 + use<> {
    let (is_json, name, result) = (args.json, args.name().into_owned(), args.result.clone());
    move |limit| {
        let write = |path| write_file(path, |out| solution::write_minisat(None, None, out));
        let written = result.as_deref().map_or(Ok(()), write);
        let printed = console::output(|out| {
            if !is_json {
                return (Description::of(logic).write_overrun)(limit, &name, out);
            }
            let summary = json!({
                "status": "unknown", "detail": limit.reason(), "verdict": null, "winner": null,
                "wall_s": null, "variables": null, "clauses": null, "engines": [], "model": null,
            });
            writeln!(out, "{summary}")
        });
        written.and(printed).map_or(exit::ERROR, |()| exit::SUCCESS)
    }
}
