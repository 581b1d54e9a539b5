//! `tmc plot` against `tmc run`.

use crate::process;
use crate::report::{self, Target};

const FIB: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/fib.tm");

pub fn fibonacci() {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let picture = folder.path().join("fib.png");
    let run = process::tmc(&["run", FIB, "--input", "1^30"]);
    let plot = process::tmc(&["plot", FIB, "--input", "1^30", "-o", &picture.to_string_lossy()]);
    for timed in [&run, &plot] {
        assert!(timed.code == 0 && timed.stdout.contains("2,240,383,262,495"));
    }
    assert!(std::fs::read(picture).expect("the picture").starts_with(b"\x89PNG"));
    report::row(
        "n = 30: plot / (3 runs + 0.5 s)",
        &report::time(plot.seconds),
        &report::time(run.seconds),
        plot.seconds / (3.0 * run.seconds + 0.5),
        Target::AtMost(1.0),
    );
}
