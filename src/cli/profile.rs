//! `tmc profile`.

use std::cmp::Reverse;
use std::io::{self, Write};
use std::process::ExitCode;

use serde::Serialize;

use super::args::{InputArgs, LimitArgs, MachineArgs};
use super::watch::Watch;
use super::{Result, json, number, output, report};
use crate::formats;
use crate::formats::printable;
use crate::machine::Machine;
use crate::run::{Profiler, drive};

const EXAMPLES: &str = "\
Examples:
  tmc profile examples/fib.tm --input 1^20
  tmc profile 1RB1LA_0LA0RB --max-steps 1e8 --json";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Print the counts as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    inputs: InputArgs,
    #[command(flatten)]
    limits: LimitArgs,
    #[command(flatten)]
    machine: MachineArgs,
}

pub fn execute(args: &Args) -> Result<ExitCode> {
    let machine = args.machine.load()?;
    let mut config = args.inputs.start(&machine)?;
    let limits = args.limits.budget();
    let mut profiler = Profiler::new(machine.clone());
    let mut watch = Watch::start(&config, &limits)?;
    let stop = drive(&machine, &mut profiler, &mut config, &limits, |config| watch.look(config));
    drop(watch);

    let profile = Profile::new(&machine, profiler.counts());
    output::print(|out| {
        if args.json {
            let summary = json::Summary::new(&machine, &config, &stop);
            json::write_line(out, &Json { summary, profile })
        } else {
            writeln!(out, "{}", report::summary(&machine, &config, &stop))?;
            profile.write(out)
        }
    })?;
    Ok(stop.status.exit_code().into())
}

#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    summary: json::Summary<'a>,
    #[serde(flatten)]
    profile: Profile<'a>,
}

/// Hottest first, and in the table's order among equals.
#[derive(Serialize)]
struct Profile<'a> {
    states: Vec<Row<'a>>,
    rules: Vec<Row<'a>>,
    unused: Vec<Row<'a>>,
}

#[derive(Serialize)]
struct Row<'a> {
    state: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<String>,
    #[serde(serialize_with = "exactly")]
    steps: u64,
}

fn exactly<S: serde::Serializer>(steps: &u64, to: S) -> std::result::Result<S::Ok, S::Error> {
    json::integer(*steps).serialize(to)
}

impl<'a> Profile<'a> {
    fn new(machine: &'a Machine, counts: &[u64]) -> Profile<'a> {
        let row = |state, rule, steps| Row { state: &machine.state(state).name, rule, steps };
        let mut states: Vec<Row> = (machine.states())
            .map(|state| row(state, None, counts[machine.rule_range(state)].iter().sum()))
            .filter(|row| row.steps > 0)
            .collect();
        let (mut rules, unused): (Vec<Row>, _) = (machine.rules().iter().zip(counts))
            .map(|(rule, &steps)| row(rule.state, Some(formats::spell_rule(machine, rule)), steps))
            .partition(|row| row.steps > 0);
        states.sort_by_key(|row| Reverse(row.steps));
        rules.sort_by_key(|row| Reverse(row.steps));
        Profile { states, rules, unused }
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let total: u64 = self.states.iter().map(|row| row.steps).sum();
        let width = number::brief(total).len().max("steps".len());
        for (heading, rows) in [("state", &self.states), ("rule", &self.rules)] {
            if !rows.is_empty() {
                writeln!(out, "\n{:>width$}   share  {heading}", "steps")?;
            }
            for row in rows {
                let share = 100.0 * row.steps as f64 / total as f64;
                let steps = number::brief(row.steps);
                writeln!(out, "{steps:>width$}  {share:5.1}%  {}", printable(row.label()))?;
            }
        }
        if self.unused.is_empty() {
            return writeln!(out, "\nevery rule was used");
        }
        let all = number::counted(self.rules.len() + self.unused.len(), "rule");
        writeln!(out, "\nnever used: {} of {all}", number::brief(self.unused.len()))?;
        self.unused.iter().try_for_each(|row| writeln!(out, "  {}", printable(row.label())))
    }
}

impl Row<'_> {
    fn label(&self) -> &str {
        self.rule.as_deref().unwrap_or(self.state)
    }
}
