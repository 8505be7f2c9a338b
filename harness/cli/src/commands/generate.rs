//! `satderby generate`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use satderby_core::Answer;
use satderby_formats::typeset::count;
use satderby_formats::{Diagnostic, Staging, dimacs};
use satderby_instances::{GENERATORS, Recipe};

use super::output::{Product, is_named_dimacs, protect, write_file, write_together};
use super::{count_parser, engines};
use crate::console;
use crate::exit::{self, Ending, Usage};

/// A generated file says on its first line how to make it again, so another may replace it.
const GENERATED: Product = Product::Marked("c satderby generate ");

/// Write seeded instances: random k-SAT, pigeonhole, colouring, parity and more
///
/// For example: satderby generate random:vars=100,ratio=4.26 --seed 7
#[derive(clap::Args)]
pub(crate) struct Args {
    /// A family, as `name[:option=value,...]`; values joined by / make a grid. Without it, the
    /// families are listed
    #[arg(value_name = "SPEC")]
    spec: Option<String>,

    /// The first seed
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,

    /// How many instances of each kind, with seeds counting up
    #[arg(long, value_name = "N", default_value = "1", value_parser = count_parser())]
    count: usize,

    /// A folder for the instances and their expected.csv, or a .cnf file for a single one
    /// [default: standard output]
    #[arg(short, long, value_name = "PATH")]
    out: Option<PathBuf>,
}

fn write(recipe: &Recipe, seed: u64, out: &mut dyn Write) -> io::Result<Option<Answer>> {
    let (cnf, answer) = recipe.make(seed);
    out.write_all(recipe.comment(seed).as_bytes())?;
    dimacs::write(&cnf, out).map(|()| answer)
}

pub(crate) fn run(args: &Args) -> Ending {
    let Some(spec) = &args.spec else {
        console::print(
            GENERATORS
                .iter()
                .map(|family| engines::describe(family.name, family.summary, family.options))
                .collect::<String>(),
        )?;
        return Ok(exit::SUCCESS);
    };
    let recipes = Recipe::parse(spec).map_err(Usage)?;
    let seeds = (0..args.count as u64).map(|offset| args.seed.wrapping_add(offset));
    let wanted: Vec<(&Recipe, u64)> =
        recipes.iter().flat_map(|recipe| seeds.clone().map(move |seed| (recipe, seed))).collect();
    let out = args.out.as_deref().unwrap_or(Path::new("-"));
    let is_file = out == Path::new("-") || is_named_dimacs(out);
    match wanted[..] {
        [(recipe, seed)] if is_file => {
            protect(&[], &[(Some(out), GENERATED)])?;
            write_file(out, |out| write(recipe, seed, out).map(drop))?;
        }
        _ if is_file => {
            bail!(Usage(format!("that is {} instances; give a folder with --out", wanted.len())))
        }
        _ => fill_folder(out, &wanted)?,
    }
    Ok(exit::SUCCESS)
}

/// Adds to the folder's table of answers those that the construction decides.
fn fill_folder(folder: &Path, wanted: &[(&Recipe, u64)]) -> Result<()> {
    for &(recipe, seed) in wanted {
        protect(&[], &[(Some(&folder.join(recipe.file_name(seed))), GENERATED)])?;
    }
    write_together(Staging::of_named_files(), |staging| {
        staging.make_folder(folder)?;
        let mut rows = String::new();
        for &(recipe, seed) in wanted {
            let name = recipe.file_name(seed);
            staging.write(&folder.join(&name), |out| {
                rows.extend(
                    write(recipe, seed, out)?.map(|answer| format!("{name},{}\n", answer.word())),
                );
                Ok(())
            })?;
        }
        // Several processes may be filling the folder. Some network file systems have no locks.
        let lock = File::open(folder).inspect(|folder| _ = folder.lock());
        if !rows.is_empty() {
            extend_table(&folder.join("expected.csv"), &rows, staging)?;
        }
        Ok(lock)
    })
    .map(drop)?;
    console::print(format!("{} in {}\n", count(wanted.len(), "instance"), folder.display()))
}

fn extend_table(table: &Path, rows: &str, staging: &mut Staging) -> Result<(), Diagnostic> {
    let old = match fs::read(table) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
        read => read.map_err(|error| Diagnostic::io(table.display(), &error))?,
    };
    let lead = match old.last() {
        Some(b'\n') => "",
        Some(_) => "\n",
        None => "instance,expected\n",
    };
    staging.write(table, |out| out.write_all(&old).and_then(|()| write!(out, "{lead}{rows}")))
}
