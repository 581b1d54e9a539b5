//! Ahead-of-time compilation: from a machine to an object file, its header, and an executable.

mod c_compiler;
mod name;

pub use c_compiler::{LinkError, link};
pub use name::CName;

use crate::codegen::{self, CompileError};
use crate::machine::{Machine, SymbolSet};
use crate::opt::{self, Hints, PIPELINE};

/// The C programs that a machine can be linked with. They call it [`CName::generic`].
pub const MAIN: &str = include_str!("../../runtime/main.c");
pub const PROBE: &str = include_str!("../../runtime/probe.c");

pub struct Object {
    pub bytes: Vec<u8>,
    pub header: String,
}

/// Compiles `machine` for the `target` triple, by default this kind of system.
pub fn compile(
    machine: &Machine,
    hints: &Hints,
    name: &CName,
    target: Option<&str>,
) -> Result<Object, CompileError> {
    // Unless the machine says what its input may hold, a caller may bring any symbol.
    let symbols = match machine.input().alphabet {
        Some(_) => SymbolSet::first(machine.alphabet().len()),
        None => SymbolSet::ALL,
    };
    let program = opt::program(machine, symbols, hints, &PIPELINE);
    let bytes = codegen::object(machine, &program, name.as_str(), target)?;
    let header = include_str!("../../runtime/header.h")
        .replace("TAPE_COUNT", &machine.tapes().to_string())
        .replace("NAME", name.as_str());
    Ok(Object { bytes, header })
}
