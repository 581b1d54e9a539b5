//! A compiler from Turing-machine tables to native code.

mod formats;
mod interp;
mod leap;
mod machine;
mod windows;
