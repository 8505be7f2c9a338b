//! Replays the runs of a benchmark as regression tests by ticks, to see how often each verdict comes.
//!
//! `replay FOLDER OLD NEW TESTS` prints a line for each test: its verdict, its runs and its seconds. The
//! folder needs several seeds of both engines. If the two are the same, each pair has two of its seeds.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use satderby_core::Rng;
use satderby_formats::{Content, Source};
use satderby_regress::{Gate, Rules};
use satderby_report::Quantity;
use satderby_report::compare::Criteria;
use satderby_results::{Results, Row};

/// The default budget, on so many cores.
const BUDGET: Duration = Duration::from_secs(600);
const CORES: f64 = 2.0;
const SIDES: [&str; 2] = ["old", "new"];

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [folder, old, new, tests] = &arguments[..] else {
        bail!("usage: replay FOLDER OLD NEW TESTS")
    };
    let Results { manifest, rows: stored, .. } = Results::read(folder.as_ref())?;
    let mut rules = Rules::new(Quantity::TICKS, Criteria::default().threshold);
    rules.ticks = manifest.context("the folder has no manifest")?.experiment.ticks;
    let families: BTreeMap<&str, &str> =
        stored.iter().map(|row| (&*row.instance, &*row.family)).collect();
    let source =
        |(name, family): (&str, &str)| Source::new(name, family, Content::Bytes([].into()));
    let sources: Vec<Source> = families.into_iter().map(source).collect();
    for test in 0..tests.parse()? {
        let (mut rng, mut rows, mut spent) = (Rng::new(test), Vec::<Row>::new(), Duration::ZERO);
        // No stored run comes again until all of its engine and instance have.
        let mut decks: BTreeMap<(usize, &str), Vec<&Row>> = BTreeMap::new();
        let mut gate = Gate::new(rules, BUDGET, &sources, SIDES, test << 32);
        while let Some(turn) = gate.next(&rows, spent) {
            for run in turn {
                let (name, engine) = (&*sources[run.instance].name, &**[old, new][run.engine]);
                let deck = decks.entry((run.instance, engine)).or_default();
                if deck.is_empty() {
                    deck.extend(
                        stored
                            .iter()
                            .filter(|row| (&*row.instance, &*row.engine) == (name, engine)),
                    );
                    rng.shuffle(deck);
                }
                let mut row =
                    deck.pop().with_context(|| format!("{engine} has no run on {name}"))?.clone();
                (row.engine, row.seed) = (SIDES[run.engine].into(), run.seed);
                spent += Duration::from_secs_f64((row.cpu_s + row.load_s) / CORES);
                rows.push(row);
            }
        }
        println!(
            "{:?} {} {:.0}",
            gate.conclude(&rows, spent).decision(),
            rows.len(),
            spent.as_secs_f64()
        );
    }
    Ok(())
}
