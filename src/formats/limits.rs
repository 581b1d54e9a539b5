//! The sizes past which a file is refused. `docs/formats.md` lists them for users.

pub const MAX_FILE_BYTES: usize = 128 << 20;

/// After blocks are flattened.
pub const MAX_STATES: usize = 2_000_000;

/// After blocks are flattened and wildcard states spelled out.
pub const MAX_RULES: usize = 16_000_000;

/// Of YAML collections, XML elements, building blocks and groups in input text.
pub const MAX_NESTING: usize = 200;

/// The XML parser copies every namespace in scope for each new one. JFLAP uses none.
pub const MAX_NAMESPACES: usize = 100;

/// The bytes of text that the aliases of a YAML file may stand for in all.
pub const MAX_ALIASED_BYTES: usize = 2 << 20;

/// The cells that nested repeats in one input may be spelled out to.
pub const MAX_SPELLED_OUT_CELLS: usize = 1 << 24;

/// The digits of a repeat count or a head position.
pub const MAX_DIGITS: usize = 10_000;
