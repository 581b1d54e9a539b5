//! What the fuzz targets check: any bytes give a machine or printable errors, and whatever a
//! machine is converted to reads back and takes the same steps.
//!
//! The front end is included by path. So it stays private to tmc, and Cranelift is not built.

#[allow(dead_code, unused_imports)]
#[path = "../../src/formats/mod.rs"]
mod formats;
#[allow(dead_code, unused_imports)]
#[path = "../../src/machine/mod.rs"]
mod machine;
mod round_trip;

use std::fs;
use std::sync::LazyLock;

use formats::{Diagnostics, Format, Input, Loaded, ReadOptions};
use tempfile::TempDir;

/// Divides one fuzz input into several files.
const FORM_FEED: u8 = 0x0c;

/// Reads `bytes` in the format that `--format` calls `name`.
pub fn reader(name: &str, bytes: &[u8]) {
    let format = Format::from_name(name).expect("a format's name");
    check(formats::read("fuzz", bytes, &options(Some(format))));
}

pub fn detected(bytes: &[u8]) {
    check(formats::read("fuzz", bytes, &options(None)));
}

/// `bytes` are a metafile, and then the files that it may name.
pub fn metafile(bytes: &[u8]) {
    static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());
    let mut parts = bytes.split(|&byte| byte == FORM_FEED);
    for name in ["meta", "states", "alphabet", "rules", "input"] {
        fs::write(FOLDER.path().join(name), parts.next().unwrap_or_default()).unwrap();
    }
    check(formats::read_file(&FOLDER.path().join("meta"), &options(Some(Format::Vinokur))));
}

/// `bytes` are a `.tm` file, and then the text of each `--input`.
pub fn input(bytes: &[u8]) {
    let mut parts = bytes.split(|&byte| byte == FORM_FEED);
    let file = parts.next().unwrap_or_default();
    let Ok(loaded) = formats::read("fuzz", file, &options(Some(Format::Tm))) else { return };
    let typed = |part| Input { origin: "input".into(), text: formats::decode(part), repeats: true };
    match formats::start(&loaded.machine, &parts.map(typed).collect::<Vec<_>>()) {
        Ok((_, diagnostics)) | Err(diagnostics) => check_printable(&diagnostics),
    }
}

fn options(format: Option<Format>) -> ReadOptions {
    ReadOptions { format, lint: true, ..ReadOptions::default() }
}

fn check(result: Result<Loaded, Diagnostics>) {
    match result {
        Ok(loaded) => {
            assert_eq!(loaded.warnings.errors(), 0, "{}", loaded.warnings);
            check_printable(&loaded.warnings);
            round_trip::check(&loaded.machine);
        }
        Err(errors) => {
            assert!(errors.errors() > 0, "a refusal without a cause");
            check_printable(&errors);
        }
    }
}

fn check_printable(diagnostics: &Diagnostics) {
    let shown = diagnostics.to_string();
    assert!(!shown.contains(|it: char| it.is_control() && it != '\n'), "{shown:?}");
}
