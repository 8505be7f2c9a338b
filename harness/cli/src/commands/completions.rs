//! `satderby completions`.

use std::io::{self, Write};

use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use crate::console;
use crate::exit::{self, Ending};
use crate::program::Cli;

/// Print shell completions, or the man page
#[derive(clap::Args)]
pub(crate) struct Args {
    /// A shell, or man for the man page
    #[arg(value_parser = ["bash", "elvish", "fish", "powershell", "zsh", "man"])]
    target: String,
}

pub(crate) fn run(args: &Args) -> Ending {
    let mut text = Vec::new();
    match args.target.parse::<Shell>() {
        Ok(shell) => clap_complete::generate(shell, &mut Cli::command(), "satderby", &mut text),
        Err(_) => write_man_page(&mut text)?,
    }
    console::output(|out| out.write_all(&text))?;
    Ok(exit::SUCCESS)
}

/// One page, with a section for each command.
fn write_man_page(out: &mut dyn Write) -> io::Result<()> {
    let mut root = Cli::command().disable_help_subcommand(true);
    root.build();
    let page = Man::new(root.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    for command in root.get_subcommands() {
        let (page, mut sections) = (Man::new(command.clone()), Vec::new());
        page.render_synopsis_section(&mut sections)?;
        page.render_description_section(&mut sections)?;
        page.render_options_section(&mut sections)?;
        writeln!(out, ".SH {}", command.get_name().to_uppercase())?;
        out.write_all(String::from_utf8_lossy(&sections).replace("\n.SH ", "\n.SS ").as_bytes())?;
    }
    writeln!(out, ".SH EXIT STATUS\n.nf\n{}\n.fi", exit::HELP.trim_start_matches("Exit codes:\n"))
}
