//! Telling how far a benchmark has come: a bar with the standings on a terminal, and lines in a log.

use anyhow::Result;
use satderby_bench::{Execution, Progress, RunEvent, Session, Standing};
use satderby_core::spec_label;
use satderby_formats::printable;
use satderby_formats::typeset::count;
use satderby_report::Dataset;

use crate::console::{self, LogPace, span};

/// More lines would push the bar off a small terminal, and longer names the figures off a line.
const MAX_SHOWN: usize = 8;
const MAX_NAME_LEN: usize = 48;

fn name(standing: &Standing) -> String {
    let label = printable(spec_label(&standing.engine));
    // The points of a grid differ at the end.
    match label.char_indices().rev().nth(MAX_NAME_LEN - 1) {
        Some((cut @ 1.., _)) => format!("…{}", label[cut..].chars().skip(1).collect::<String>()),
        _ => label,
    }
}

fn par2(standing: &Standing) -> String {
    match standing.par2_s {
        seconds @ ..1.0 => format!("{:.1} ms", 1e3 * seconds),
        seconds @ ..100.0 => format!("{seconds:.2} s"),
        seconds => format!("{seconds:.0} s"),
    }
}

fn time_left(progress: &Progress) -> String {
    let unknown = "the time left is not known yet".to_owned();
    progress.time_left_s.map_or(unknown, |seconds| format!("about {} left", span(seconds)))
}

fn dropped(progress: &Progress) -> Option<String> {
    (progress.dropped > 0).then(|| format!("{} dropped", count(progress.dropped, "engine")))
}

/// What follows the bar, on its line and below it.
fn standings(progress: &Progress) -> String {
    let mut lines = vec![time_left(progress)];
    if progress.heats > 0 {
        let shown = &progress.standings[..progress.standings.len().min(MAX_SHOWN)];
        let title = format!("after {} each", count(progress.heats, "run"));
        let width = shown.iter().map(|it| name(it).chars().count()).fold(title.len(), usize::max);
        lines.push(format!("{title:width$}  solved       PAR-2"));
        lines.extend(
            shown
                .iter()
                .map(|it| format!("{:width$}  {:6}  {:>10}", name(it), it.solved, par2(it))),
        );
        let more = progress.standings.len() - shown.len();
        lines.extend((more > 0).then(|| format!("and {more} more")));
    }
    lines.extend(dropped(progress));
    lines.join("\n")
}

fn log_line(progress: &Progress) -> String {
    let all = count(progress.made + progress.left, "run");
    let mut parts = vec![format!("{} of {all}, {}", progress.made, time_left(progress))];
    if let ([first, second, ..], 1..) = (&progress.standings[..], progress.heats) {
        let [first, second] =
            [first, second].map(|it| format!("{} (PAR-2 {})", name(it), par2(it)));
        parts.push(format!("after {} each, {first} leads {second}", count(progress.heats, "run")));
    }
    parts.extend(dropped(progress));
    parts.join("; ")
}

/// Makes the runs of `session`.
pub(super) fn run(session: Session, execution: &Execution) -> Result<Dataset> {
    let (runs, log) = (session.missing() as u64, LogPace::new());
    let bar = console::progress(runs, "[{bar:20}] {pos}/{len} runs, {elapsed} gone  {msg}");
    let outcome = session.run(execution, &|event| match event {
        RunEvent::Warning(warning) => bar.suspend(|| console::warn(warning)),
        RunEvent::Progress(progress) if !bar.is_hidden() => {
            bar.set_length((progress.made + progress.left) as u64);
            bar.set_message(standings(progress));
        }
        RunEvent::Progress(progress) if log.is_due() => console::progress_line(log_line(progress)),
        RunEvent::Progress(_) => {}
        _ => bar.inc(1),
    });
    bar.finish_and_clear();
    outcome.map(|(manifest, rows)| Dataset::new(manifest, rows))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_standings_fit_a_small_terminal_and_a_log_has_one_line() {
        let standing = |n: usize| Standing {
            engine: format!("cdcl:{}seed={n}", "x=1,".repeat(4 * n)),
            solved: 7,
            par2_s: 0.5 * 9f64.powi(n as i32),
        };
        let all = (0..10).map(standing).collect();
        let progress = Progress {
            made: 90,
            left: 10,
            time_left_s: Some(600.0),
            heats: 9,
            standings: all,
            dropped: 1,
        };
        let text = standings(&progress);
        assert!(text.lines().all(|line| line.chars().count() < 80), "{text}");
        assert!(
            text.contains("seed=7 ") && text.ends_with("\nand 2 more\n1 engine dropped"),
            "{text}"
        );
        assert_eq!(
            log_line(&progress),
            "90 of 100 runs, about 10 min left; after 9 runs each, cdcl:seed=0 (PAR-2 500.0 ms) leads \
             cdcl:x=1,x=1,x=1,x=1,seed=1 (PAR-2 4.50 s); 1 engine dropped"
        );
    }
}
