//! The `tmc` command.

fn main() {}
