//! Saving a failure with the script that reproduces it.

use std::path::{Path, PathBuf};

use anyhow::Result;
use satderby_formats::Staging;
use satderby_results::Directory;

use crate::{Campaign, Failure, Fault, incremental};

impl Campaign {
    /// Saves `failure` in a new folder under `out`, and returns the script that reproduces it.
    pub fn save(&self, failure: &Failure, out: &Path) -> Result<PathBuf> {
        let name = format!(
            "{}-{}",
            satderby_core::spec_name(&failure.spec),
            failure.fault.word().replace(' ', "-")
        );
        let folder = (1..)
            .map(|number| out.join(format!("{name}-{number}")))
            .find(|folder| !folder.exists())
            .expect("a name is free");
        let seed = failure.seed.to_string();
        let mut arguments = ["-e", &failure.spec, "--seed", &seed, "--timeout", "10", "--verify"]
            .map(String::from)
            .to_vec();
        if failure.fault == Fault::WrongAnswer {
            arguments.push("--cross-check".to_owned());
            arguments
                .extend(failure.witnesses.iter().flat_map(|spec| ["-e".to_owned(), spec.clone()]));
        }
        let ending = failure.instance.ending;
        let (shrunk, original) = (
            format!("shrunk.{ending}"),
            format!("original.{}", if ending == "cnf" { "dimacs" } else { ending }),
        );
        let mut staging = Staging::default();
        staging.make_folder(&folder)?;
        let script = if failure.is_incremental {
            incremental::reproducer(failure)
        } else {
            satderby_bench::reproducer_with_solvers(
                &[format!("{}: {}", failure.fault.word(), failure.detail)],
                &shrunk,
                &arguments,
                &self.solvers,
                Directory::new(Path::new("."), &folder).as_ref(),
            )
        };
        let files = [
            (&shrunk[..], &failure.instance.bytes[..]),
            (&original, &failure.original.bytes),
            ("reproduce.sh", script.as_bytes()),
        ];
        for (name, bytes) in files {
            staging.write(&folder.join(name), |out| out.write_all(bytes))?;
        }
        staging.commit()?;
        Ok(folder.join("reproduce.sh"))
    }
}
