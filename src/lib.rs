//! A compiler from Turing-machine tables to native code.

mod cli;
mod formats;
mod interp;
mod leap;
mod machine;
mod run;
mod windows;

/// The `tmc` binary. It is no part of the API.
#[doc(hidden)]
pub fn command_line() -> std::process::ExitCode {
    cli::main()
}
