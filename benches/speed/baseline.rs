//! The baseline: a table written as C, with a label for each state, a step budget, and a tape too
//! large to need checks. It is built with clang and with gcc, and the faster counts.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use crate::process::{self, TMC};

const COMPILERS: [&str; 2] = ["clang", "gcc"];

/// Where a run ended.
#[derive(Debug, PartialEq)]
pub struct End {
    pub state: String,
    pub steps: u64,
    pub head: i64,
    pub nonblank: u64,
}

impl End {
    /// From the output of `tmc --json`.
    pub fn of(json: &Value) -> End {
        let tape = &json["tapes"][0];
        let counts = tape["counts"].as_object().expect("a tape has counts");
        End {
            state: json["state"].as_str().expect("there is a state").to_owned(),
            steps: json["steps"].as_u64().expect("there are steps"),
            head: tape["head"].as_i64().expect("a tape has a head"),
            nonblank: counts.values().filter_map(Value::as_u64).sum(),
        }
    }
}

pub struct Baseline {
    /// The time of the machine's loop alone.
    pub seconds: f64,
    pub end: End,
}

/// Runs `machine`, which has one tape and no wildcards, on so many `1`s for at most `steps` steps.
pub fn run(machine: &str, ones: usize, steps: u64) -> Baseline {
    run_with(&COMPILERS, machine, ones, steps)
}

pub fn run_with(compilers: &[&str], machine: &str, ones: usize, steps: u64) -> Baseline {
    let source = Source::new(machine);
    let measure = |compiler: &str| {
        source.compile(compiler);
        let mut program = Command::new(source.folder.path().join("baseline"));
        let ran = process::median(program.args([ones.to_string(), steps.to_string()]));
        let fields: Vec<i64> = ran.stdout.split_whitespace().flat_map(str::parse).collect();
        let [state, steps, head, nonblank, nanoseconds] = fields[..] else {
            panic!("{}", ran.stdout)
        };
        let state = source.states[state as usize].clone();
        let end = End { state, steps: steps as u64, head, nonblank: nonblank as u64 };
        Baseline { seconds: nanoseconds as f64 / 1e9, end }
    };
    let better = |a: Baseline, b: Baseline| {
        assert_eq!(a.end, b.end);
        Baseline { seconds: a.seconds.min(b.seconds), end: a.end }
    };
    installed(compilers).map(measure).reduce(better).expect("clang or gcc is installed")
}

fn installed<'c>(compilers: &[&'c str]) -> impl Iterator<Item = &'c str> {
    compilers.iter().copied().filter(|name| Command::new(name).arg("--version").output().is_ok())
}

/// A machine's C program, in a scratch folder.
pub struct Source {
    folder: TempDir,
    states: Vec<String>,
}

impl Source {
    pub fn new(machine: &str) -> Source {
        let table =
            process::once(Command::new(TMC).args(["convert", machine, "--to", "tm"])).stdout;
        let (program, states) = to_c(&table);
        let folder = tempfile::tempdir().expect("a scratch folder");
        std::fs::write(folder.path().join("baseline.c"), program).expect("it is writable");
        Source { folder, states: states.into_iter().map(str::to_owned).collect() }
    }

    /// The time of the quicker compiler.
    pub fn compile_seconds(&self) -> f64 {
        installed(&COMPILERS).map(|compiler| self.compile(compiler)).fold(f64::INFINITY, f64::min)
    }

    fn compile(&self, compiler: &str) -> f64 {
        let mut command = Command::new(compiler);
        command.args(["-O3", "-march=native", "-o", "baseline", "baseline.c"]);
        let compiled = process::once(command.current_dir(&self.folder));
        assert_eq!(compiled.code, 0, "{compiler} failed");
        compiled.seconds
    }
}

/// The C program for a table in the `.tm` format, and the names of its states by number.
fn to_c(table: &str) -> (String, Vec<&str>) {
    let header = |name: &str| table.lines().find_map(|line| line.strip_prefix(name)).expect(name);
    let (mut states, mut symbols) = (Numbering::default(), Numbering::default());
    states.of(header("start: "));
    symbols.of(header("blank: "));
    let mut cases: BTreeMap<usize, String> = BTreeMap::new();
    for rule in table.lines().skip_while(|line| !line.is_empty()).skip(1) {
        let [state, read, next, write, movement] = rule.split_whitespace().collect::<Vec<_>>()[..]
        else {
            panic!("not a rule for one tape: {rule}")
        };
        let shift = i32::from(movement == "R") - i32::from(movement == "L");
        let (read, write) = (symbols.of(read), symbols.of(write));
        let store = if read == write { String::new() } else { format!("*head = {write}; ") };
        let (state, next) = (states.of(state), states.of(next));
        let case = format!("    case {read}: {store}head += {shift}; fuel--; goto s{next};\n");
        cases.entry(state).or_default().push_str(&case);
    }
    let mut body = String::new();
    for state in 0..states.names.len() {
        let (cases, stop) =
            (cases.remove(&state).unwrap_or_default(), format!("state = {state}; goto stop;"));
        let _ = writeln!(
            body,
            "s{state}:\n    if (!fuel) {{ {stop} }}\n    switch (*head) {{\n{cases}    default: {stop}\n    }}"
        );
    }
    let source = include_str!("baseline.c").replace("/* STATES */", &body);
    (format!("#define ONE {}\n{source}", symbols.of("1")), states.names)
}

#[derive(Default)]
struct Numbering<'t> {
    names: Vec<&'t str>,
    numbers: BTreeMap<&'t str, usize>,
}

impl<'t> Numbering<'t> {
    fn of(&mut self, name: &'t str) -> usize {
        *self.numbers.entry(name).or_insert_with(|| {
            self.names.push(name);
            self.names.len() - 1
        })
    }
}
