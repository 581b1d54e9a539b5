//! Tests of the real binary, a module for each topic.

mod support;

mod batch;
mod docs;
mod fibonacci;
mod library;
mod long_runs;
mod plot;
mod profile;
mod run;
mod trace;
