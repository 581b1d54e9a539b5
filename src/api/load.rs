//! Reading machines.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use super::{Engine, Error, Program};
use crate::formats::{self, Format, Loaded, ReadOptions};
use crate::machine;

/// A deterministic Turing machine with one or more tapes. Clones are cheap, and threads may share it.
#[derive(Clone)]
pub struct Machine {
    table: Arc<machine::Machine>,
    warnings: Option<Arc<str>>,
}

impl Machine {
    /// Reads a file in any format that tmc knows.
    pub fn load(path: impl AsRef<Path>) -> Result<Machine, Error> {
        Loader::new().load(path)
    }

    /// Reads the text of such a file, or a bbchallenge string such as `1RB1LB_1LA1RZ`.
    pub fn parse(text: &str) -> Result<Machine, Error> {
        Loader::new().parse(text)
    }

    /// What looked wrong in the machine's source, as `tmc run` would print it.
    pub fn warnings(&self) -> Option<&str> {
        self.warnings.as_deref()
    }

    /// Prepares the machine for any number of runs on `engine`.
    pub fn compile(&self, engine: Engine) -> Program {
        Program::new(self.table.clone(), engine)
    }

    fn new(loaded: Loaded) -> Machine {
        let warnings = (!loaded.warnings.is_empty()).then(|| loaded.warnings.to_string().into());
        Machine { table: Arc::new(loaded.machine), warnings }
    }
}

impl fmt::Debug for Machine {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (formatter.debug_struct("Machine"))
            .field("states", &self.table.states().len())
            .field("tapes", &self.table.tapes())
            .finish_non_exhaustive()
    }
}

/// Reads machines with `--format`, `--start` or `--blank`.
///
/// ```
/// let machine = tmc::Loader::new().format("tm").blank("0").parse("a 0 b 1 R")?;
/// # Ok::<(), tmc::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader {
    format: Option<String>,
    start: Option<String>,
    blank: Option<String>,
}

impl Loader {
    /// Detects the format, and takes the start state and the blank from the source.
    pub fn new() -> Loader {
        Loader::default()
    }

    /// Reads the format that `--format` calls `name`, instead of detecting one.
    pub fn format(self, name: &str) -> Loader {
        Loader { format: Some(name.to_owned()), ..self }
    }

    /// Overrides the start state.
    pub fn start(self, state: &str) -> Loader {
        Loader { start: Some(state.to_owned()), ..self }
    }

    /// Overrides the blank symbol.
    pub fn blank(self, symbol: &str) -> Loader {
        Loader { blank: Some(symbol.to_owned()), ..self }
    }

    /// Like [`Machine::load`].
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Machine, Error> {
        formats::read_file(path.as_ref(), &self.options()?).map(Machine::new).map_err(Error::new)
    }

    /// Like [`Machine::parse`].
    pub fn parse(&self, text: &str) -> Result<Machine, Error> {
        let loaded = formats::read("machine", text.as_bytes(), &self.options()?);
        loaded.map(Machine::new).map_err(Error::new)
    }

    fn options(&self) -> Result<ReadOptions, Error> {
        let find = |name: &str| {
            Format::from_name(name)
                .ok_or_else(|| Error::new(format!("no format is called {name:?}")))
        };
        Ok(ReadOptions {
            format: self.format.as_deref().map(find).transpose()?,
            start: self.start.clone(),
            blank: self.blank.clone(),
            ..ReadOptions::default()
        })
    }
}
