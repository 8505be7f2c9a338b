//! The program as a user meets it. Needs nothing but a shell.

#[path = "../common/mod.rs"]
mod common;

mod bench;
mod compare;
mod fetch;
mod first_order;
mod formulas;
mod manual;
mod outside_solvers;
mod report;
mod shards;
mod smt;
mod solve;
mod worked_examples;
