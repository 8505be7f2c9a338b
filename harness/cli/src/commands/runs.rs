//! The flags that say how each run is made, which `bench` and `regress` share.

use std::time::Duration;

use satderby_bench::Request;
use satderby_formats::units::{parse_count, parse_duration, parse_size};
use satderby_results::Timing;

#[derive(clap::Args)]
pub(super) struct RunArgs {
    /// The processor time of each run, over all its threads and processes. Reports then rank by it,
    /// and --timeout is at least three times as much unless it is given
    #[arg(long, value_name = "T", value_parser = parse_duration)]
    cpu_timeout: Option<Duration>,

    /// What the clock covers for our engines: a whole `process`, as for an outside solver, or `solving`
    /// alone [default: process if an outside solver takes part, else solving]
    #[arg(long, value_name = "process|solving")]
    timing: Option<Timing>,

    /// The memory of each run: 512M, 4G [default: 4G]
    #[arg(long, value_name = "M", value_parser = parse_size)]
    memory: Option<u64>,

    /// The deterministic work of each run, a limit that gives the same rows on any machine: 1e9, 20M
    #[arg(long, value_name = "N", value_parser = parse_count)]
    ticks: Option<u64>,

    /// The first seed [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,

    /// Known answers, as `instance,expected` rows with paths relative to this file
    #[arg(long, value_name = "CSV")]
    expected: Option<String>,

    /// Log and check a proof for each unsatisfiable answer, and count no satisfiable without a model
    #[arg(long)]
    verify: bool,

    /// Treat warnings about an instance as errors
    #[arg(long)]
    strict: bool,

    /// Read a counter from what outside solvers print: 'flips=c flips: (\d+)'. Repeatable
    #[arg(long = "counter", value_name = "NAME=REGEX")]
    counters: Vec<String>,

    /// Keep what each run prints, in output/
    #[arg(long)]
    keep_output: bool,

    /// Run each outside solver in its own temporary folder, and not in the working directory
    #[arg(long)]
    isolate: bool,
}

impl RunArgs {
    pub(super) fn request(&self) -> Request {
        let mut request = Request::default();
        request.cpu_timeout = self.cpu_timeout;
        request.timing = self.timing;
        request.memory = self.memory;
        request.ticks = self.ticks;
        request.seed = self.seed;
        request.expected.clone_from(&self.expected);
        request.verify = self.verify;
        request.strict = self.strict;
        request.counters.clone_from(&self.counters);
        request.keep_output = self.keep_output;
        request.isolate = self.isolate;
        request
    }
}
