//! Tests on real benchmark files and real peers, run with `--ignored`.
//!
//! They need `SATDERBY_DATA` (see docs/development.md) and the programs that
//! `scripts/install-peers` installs, and fail if one is missing.

#[path = "../common/mod.rs"]
mod common;
#[path = "../common/pages.rs"]
mod pages;

mod certificates;
mod ci_jobs;
mod conquer;
mod data;
mod latex;
mod learn;
mod logics;
mod manual;
mod peers;
mod slurm;
mod tables;
mod tls;
mod unread;

/// A path in the folder of benchmark files.
fn data(path: &str) -> String {
    format!(
        "{}/{path}",
        std::env::var("SATDERBY_DATA").expect("SATDERBY_DATA names the folder of benchmark files")
    )
}

/// The files of a suite that lies in `folder` of the data, each with its known answer.
fn suite(name: &str, folder: &str) -> Vec<(String, String)> {
    let table = csv::Reader::from_path(common::repository(&format!("suites/{name}.csv"))).unwrap();
    let member = |row: common::Row| {
        (data(&format!("{folder}/{}/{}.xz", row["family"], row["file"])), row["answer"].clone())
    };
    table.into_deserialize().map(|row| member(row.unwrap())).collect()
}
