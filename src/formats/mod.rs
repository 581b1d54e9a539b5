//! The front end: from files as people save them to a [`Machine`], and back.
//!
//! ```text
//! bytes ── text::decode ──> text ── detect ──> a reader ── Draft ──> Machine
//! ```
//!
//! Invariant: any bytes give a machine or [`Diagnostics`], in time and memory linear in their
//! number. Nothing here knows of an engine.

pub mod bbchallenge;
mod diagnostics;
mod draft;
mod input;
mod limits;
mod lint;
mod overlap;
#[cfg(test)]
mod tests;
mod text;
mod tm;
mod token;
mod write;

use std::num::NonZeroUsize;
use std::path::Path;

use crate::machine::Machine;
use diagnostics::Report;

pub use diagnostics::{Diagnostics, printable};
pub use input::{Input, start};
pub use text::{decode, read_bytes, read_stream};
pub use write::{Target, spell_rule, write};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Tm,
    Bbchallenge,
}

impl Format {
    pub const ALL: [Format; 2] = [Format::Tm, Format::Bbchallenge];

    /// What `--format` calls it.
    pub fn name(self) -> &'static str {
        match self {
            Format::Tm => "tm",
            Format::Bbchallenge => "bbchallenge",
        }
    }

    pub fn from_name(name: &str) -> Option<Format> {
        Format::ALL.into_iter().find(|format| format.name().eq_ignore_ascii_case(name))
    }
}

/// What the user says about a file, overriding what is detected or declared.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    pub format: Option<Format>,
    pub start: Option<String>,
    pub blank: Option<String>,
    /// The order of a table's columns, such as `state,read,write,move,next`.
    pub columns: Option<String>,
    /// Which machine of a file that lists several.
    pub nth_machine: Option<NonZeroUsize>,
    /// Which of the inputs that a Vinokur metafile lists.
    pub nth_input: Option<NonZeroUsize>,
    /// Whether to warn also of what is legal but suspect, such as unreachable states.
    pub lint: bool,
}

#[derive(Debug)]
pub struct Loaded {
    pub machine: Machine,
    pub format: Format,
    pub warnings: Diagnostics,
}

/// Reads a machine from `bytes`, which messages call `origin`. No file is opened.
pub fn read(origin: &str, bytes: &[u8], options: &ReadOptions) -> Result<Loaded, Diagnostics> {
    if bytes.len() > limits::MAX_FILE_BYTES {
        return Err(Diagnostics::error(origin, text::too_large()));
    }
    let text = decode(bytes);
    let detected = if bbchallenge::looks_like(&text) { Format::Bbchallenge } else { Format::Tm };
    let format = options.format.unwrap_or(detected);
    let report = Report::new(origin, &text);
    let (machine, warnings) = match format {
        Format::Tm => tm::read(report, options),
        Format::Bbchallenge => bbchallenge::read(report, options),
    }?;
    Ok(Loaded { machine, format, warnings })
}

pub fn read_file(path: &Path, options: &ReadOptions) -> Result<Loaded, Diagnostics> {
    let origin = path.display().to_string();
    let bytes = read_bytes(path)
        .map_err(|error| Diagnostics::error(&origin, format!("cannot read the file: {error}")))?;
    read(&origin, &bytes, options)
}
