//! `tmc convert`.

use std::process::ExitCode;

use super::args::{InputArgs, MachineArgs, one_of};
use super::{Error, Result, output};
use crate::formats::{self, Target};
use crate::machine::{Configuration, Machine, RunTape, Tape};

const EXAMPLES: &str = "\
The result takes the same steps as the machine. What a format cannot express is refused, and `tm`
can express everything. An input given here becomes the result's own.

Examples:
  tmc convert homework.jff --to tm > homework.tm
  tmc convert examples/bb5.tm --to bbchallenge
  tmc convert examples/palindrome.tm --to dot | dot -Tsvg > palindrome.svg";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The format to write; `dot` is a state diagram for Graphviz
    #[arg(long, value_name = "FORMAT", value_parser = one_of(&Target::ALL, Target::name))]
    to: Target,
    #[command(flatten)]
    inputs: InputArgs,
    #[command(flatten)]
    machine: MachineArgs,
}

pub fn execute(args: &Args) -> Result<ExitCode> {
    let mut machine = args.machine.load()?;
    if !args.inputs.is_empty() {
        machine = with_own_input(&machine, args.inputs.start(&machine)?).into();
    }
    let text = formats::write(&machine, args.to)
        .map_err(|reason| Error::new(format!("cannot convert to {}: {reason}", args.to.name())))?;
    output::print(|out| out.write_all(text.as_bytes()))?;
    Ok(ExitCode::SUCCESS)
}

fn with_own_input(machine: &Machine, start: Configuration) -> Machine {
    let as_runs = |tape: &Tape| RunTape::new(tape.extent().0, tape.runs().collect(), tape.head());
    let mut table = machine.table().clone();
    table.input.defaults = start.tapes.iter().map(as_runs).collect();
    table.alphabet = start.alphabet;
    Machine::new(table)
}
