//! `tmc batch`: steps a second against the baseline, a second thread, and memory.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use fastrand::Rng;
use serde_json::Value;

use crate::process::{self, TMC};
use crate::report::{self, Target};
use crate::{baseline, data};

const COUNTER: &str = "1RB1LA_0LA0RB";
const BASELINE_STEPS: u64 = 1_000_000_000;

pub fn lists() {
    let baseline_rate = BASELINE_STEPS as f64 / baseline::run(COUNTER, 0, BASELINE_STEPS).seconds;
    let random = random_list(100_000);
    // Most random machines soon halt or cycle. These do neither, so every step is really taken.
    let holdouts = data::rows(include_str!("../data/skelet-holdouts.txt"), false);
    let holdouts: String = holdouts.map(|row| format!("{}\n", row[1])).collect();

    let folder = tempfile::tempdir().expect("a scratch folder");
    for (name, list, pace, scaling) in [
        ("100,000 random machines", &random, Target::AtLeast(0.5), Target::AtLeast(1.7)),
        ("holdouts, 1,000 times over", &holdouts.repeat(1000), Target::None, Target::None),
    ] {
        fs::write(folder.path().join("list"), list).expect("the scratch folder is writable");
        process::once(&mut batch(folder.path(), "--engine interp"));
        let expected = records(folder.path());
        let steps = |record: &str| serde_json::from_str::<Value>(record).ok()?["steps"].as_u64();
        let steps: u64 = expected.lines().map(|record| steps(record).expect("a count")).sum();
        let [one, two] = ["--jobs 1", "--jobs 2"].map(|jobs| {
            let timed = process::median(&mut batch(folder.path(), jobs));
            assert!(timed.code == 0 && records(folder.path()) == expected, "{name}: wrong records");
            timed.seconds
        });
        report::speedup(&format!("{name}, one thread"), one, steps as f64 / baseline_rate, pace);
        report::speedup(&format!("{name}, two threads / one"), two, one, scaling);
    }

    memory("random machines", &random, &["--max-steps=1e4"]);
    memory("compiled machines", &holdouts.repeat(10), &["--max-steps=2e6", "--engine=jit"]);
    memory("holdouts", &holdouts.repeat(10), &["--max-steps=2e6"]);
}

/// Random 5-state, 2-symbol tables, each with one halting transition.
fn random_list(machines: usize) -> String {
    let mut rng = Rng::with_seed(1);
    let mut list = String::new();
    for _ in 0..machines {
        let halting = rng.usize(..10);
        for rule in 0..10 {
            let movement = if rng.bool() { 'L' } else { 'R' };
            let random = [rng.char('0'..='1'), movement, rng.char('A'..='E')];
            list.extend(if rule == halting { ['-'; 3] } else { random });
            list.extend((rule % 2 == 1).then_some(if rule == 9 { '\n' } else { '_' }));
        }
    }
    list
}

/// The command that runs the list in `folder` for 10,000 steps a machine, into a new file.
fn batch(folder: &Path, options: &str) -> Command {
    let script = format!("exec \"$0\" batch list --max-steps 1e4 {options} > $$.jsonl");
    let mut command = Command::new("sh");
    command.current_dir(folder).args(["-c", &script, TMC]);
    command
}

/// Takes away the files of records in `folder`, which must all be the same, and returns one.
fn records(folder: &Path) -> String {
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let texts = paths.filter(|path| path.extension().is_some()).map(|path| {
        let text = fs::read_to_string(&path).expect("records are text");
        fs::remove_file(path).expect("the scratch folder is writable");
        text
    });
    texts.reduce(|a, b| if a == b { a } else { panic!("runs differ") }).expect("a run was made")
}

fn memory(name: &str, list: &str, options: &[&str]) {
    let name = format!("{name}: memory, ten times the list / once");
    let (Some(once), Some(tenfold)) = (peak(list, 1, options), peak(list, 10, options)) else {
        return report::skipped(&name, "there is no /proc");
    };
    let megabytes = |bytes: f64| format!("{:.1} MB", bytes / 1e6);
    report::row(&name, &megabytes(tenfold), &megabytes(once), tenfold / once, Target::AtMost(1.2));
}

/// The peak memory in bytes, read when the last record is out but the list is still open. The
/// figure that `wait4` gives is never below this process's own peak.
fn peak(list: &str, repeats: usize, options: &[&str]) -> Option<f64> {
    let mut command = Command::new(TMC);
    command.args(["batch", "-", "--jobs=2"]).args(options);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
    let mut child = command.spawn().expect("tmc starts");
    let (mut stdin, stdout) = child.stdin.take().zip(child.stdout.take()).expect("they are piped");
    std::thread::scope(|scope| {
        scope.spawn(|| (0..repeats).try_for_each(|_| stdin.write_all(list.as_bytes())));
        let lines = list.lines().count() * repeats;
        assert_eq!(BufReader::new(stdout).lines().take(lines).count(), lines);
    });
    let status = fs::read_to_string(format!("/proc/{}/status", child.id()));
    drop(stdin);
    assert!(child.wait().is_ok_and(|status| status.success()));
    let status = status.ok()?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(peak.trim_end_matches("kB").trim().parse::<f64>().ok()? * 1024.0)
}
