//! A compiler from Turing-machine tables to native code.

mod interp;
mod machine;
mod windows;
