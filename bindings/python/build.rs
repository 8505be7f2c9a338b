//! Under the feature `program`, puts the program `satderby` where maturin packs it from.
//!
//! It is built in the main workspace, so that it is the very program that `cargo build --release`
//! makes there. If `SATDERBY_PROGRAM` names one that is built already, that is taken.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const ROOT: &str = "../..";
const SOURCES: [&str; 5] = ["Cargo.toml", "Cargo.lock", "engines", "harness", "instances"];

fn build(folder: &Path, name: &str) -> Result<PathBuf, Box<dyn Error>> {
    for source in SOURCES {
        println!("cargo::rerun-if-changed={ROOT}/{source}");
    }
    let target = env::var("TARGET")?;
    let mut cargo = Command::new(env::var("CARGO")?);
    cargo.args(["build", "--release", "--locked", "--package", "satderby", "--target", &target]);
    if !cargo.arg("--target-dir").arg(folder).current_dir(ROOT).status()?.success() {
        return Err("the program satderby could not be built".into());
    }
    Ok(folder.join(target).join("release").join(name))
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-env-changed=SATDERBY_PROGRAM");
    if env::var_os("CARGO_FEATURE_PROGRAM").is_none() {
        return Ok(());
    }
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let name = if env::var_os("CARGO_CFG_WINDOWS").is_some() { "satderby.exe" } else { "satderby" };
    let program = match env::var("SATDERBY_PROGRAM") {
        Ok(path) => {
            println!("cargo::rerun-if-changed={path}");
            PathBuf::from(path)
        }
        Err(_) => build(&out.join("build"), name)?,
    };
    fs::copy(&program, out.join(name))
        .map_err(|error| format!("cannot copy the program {}: {error}", program.display()))?;
    Ok(())
}
