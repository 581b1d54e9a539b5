//! A compiler from Turing-machine tables to native code.

mod cli;
mod codegen;
mod formats;
mod interp;
mod ir;
mod jit;
mod leap;
mod machine;
mod opt;
mod run;
mod windows;

/// The `tmc` binary. It is no part of the API.
#[doc(hidden)]
pub fn command_line() -> std::process::ExitCode {
    cli::main()
}
