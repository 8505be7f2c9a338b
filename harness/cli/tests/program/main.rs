//! The program as a user meets it. Needs nothing but a shell.

#[path = "../common/mod.rs"]
mod common;

mod bench;
mod certificates;
mod clock;
mod compare;
mod conditions;
mod conquer;
mod counters;
mod deadline;
mod extend;
mod extensions;
mod failed_writes;
mod fetch;
mod figures;
mod first_order;
mod formulas;
mod imports;
mod interference;
mod limits;
mod manual;
mod metadata;
mod outputs;
mod outside_solvers;
mod own_files;
mod pipe;
mod plan;
mod plot;
mod regress;
mod report;
mod resume;
mod scripts;
mod selection;
mod shards;
mod simulate;
mod slurm;
mod smt;
mod solve;
mod solver_commands;
mod structure;
mod tune;
mod unchecked;
mod unread;
mod uri;
mod worked_examples;
