//! `satderby engines`.

use satderby_core::OptionInfo;
use satderby_portfolio::{OutsideSolver, Registry};

use crate::console;
use crate::exit::{self, Ending, Usage};

/// List the engines with their options and defaults
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Only this engine
    name: Option<String>,
    /// Also list the tuned numbers, each with the reason for its default
    #[arg(long)]
    all: bool,
}

/// A paragraph on an engine or a family of instances.
pub(super) fn describe(name: &str, summary: &str, options: &[OptionInfo]) -> String {
    let option = |option: &OptionInfo| {
        format!(
            "    {}={} (default {})\n        {}\n",
            option.name, option.domain, option.default, option.help
        )
    };
    format!("{name}\n    {summary}\n{}\n", options.iter().map(option).collect::<String>())
}

fn describe_engine(name: &str, summary: &str, options: &[OptionInfo], args: &Args) -> String {
    let (listed, hidden): (Vec<_>, Vec<_>) =
        options.iter().partition(|option| args.all || !option.is_tuned);
    let note = match hidden.len() {
        0 => String::new(),
        count => format!("\n    `satderby engines --all` also lists its {count} tuned numbers"),
    };
    describe(name, &format!("{summary}{note}"), &listed)
}

pub(crate) fn run(args: &Args, registry: &Registry) -> Ending {
    let portfolio = (
        "portfolio",
        "Races the engines that suit the instance; the default of solve\n    \
         With model=FOLDER, it follows what `satderby learn` has written there",
        Registry::portfolio_options(),
    );
    let engines = std::iter::once(portfolio).chain(
        registry.engines().iter().map(|engine| (engine.name, engine.summary, engine.options)),
    );
    let is_wanted = |name: &str| args.name.as_ref().is_none_or(|wanted| wanted == name);
    let mut text: String = engines
        .filter(|(name, ..)| is_wanted(name))
        .map(|(name, summary, options)| describe_engine(name, summary, options, args))
        .collect();
    let solvers: Vec<OutsideSolver> =
        OutsideSolver::well_known().into_iter().filter(|solver| is_wanted(solver.name())).collect();
    if !solvers.is_empty() {
        text += "Outside solvers, which take threads=N; --solver defines more:\n";
        for solver in solvers {
            let state = if solver.is_installed() { "installed" } else { "not on PATH" };
            text += &format!(
                "    {:14} {state}{}\n",
                solver.name(),
                if solver.logs_proofs() { ", logs proofs" } else { "" }
            );
        }
    }
    if let (Some(name), true) = (&args.name, text.is_empty()) {
        return Err(Usage(
            registry.parse(name).err().unwrap_or_else(|| "give a name without options".to_owned()),
        )
        .into());
    }
    console::print(text)?;
    Ok(exit::SUCCESS)
}
