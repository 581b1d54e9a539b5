//! Everything that is written once on top of [`Engine::advance`](crate::machine::Engine::advance).
//! It prints nothing, and knows nothing of the command line.

mod auto;
pub mod batch;
mod driver;
pub mod engines;
pub mod saved;
mod status;

pub use driver::drive;
pub use engines::EngineKind;
pub use status::{Status, Stop};
