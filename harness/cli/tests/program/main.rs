//! The program as a user meets it. Needs nothing but a shell.

#[path = "../common/mod.rs"]
mod common;

mod bench;
mod compare;
mod fetch;
mod outside_solvers;
mod report;
mod shards;
mod solve;
mod worked_examples;
