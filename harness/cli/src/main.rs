//! The `satderby` program.

use std::process::ExitCode;

fn main() -> ExitCode {
    satderby::main(satderby_portfolio::Registry::standard())
}
