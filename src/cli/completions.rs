//! `tmc completions`.

use std::process::ExitCode;

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Cli, Result, output};

const EXAMPLES: &str = "\
Examples:
  tmc completions bash > ~/.local/share/bash-completion/completions/tmc
  tmc completions fish > ~/.config/fish/completions/tmc.fish
  source <(tmc completions zsh)";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell that will read them
    shell: Shell,
}

pub fn execute(args: &Args) -> Result<ExitCode> {
    // The generator panics if a write fails, so it gets memory to write to.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "tmc", &mut script);
    output::print(|out| out.write_all(&script))?;
    Ok(ExitCode::SUCCESS)
}
