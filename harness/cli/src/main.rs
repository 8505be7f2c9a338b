//! The `satderby` program.

use std::process::ExitCode;

#[global_allocator]
static ALLOCATOR: satderby_system::HugePages = satderby_system::HugePages;

fn main() -> ExitCode {
    satderby::main(satderby_portfolio::Registry::standard())
}
