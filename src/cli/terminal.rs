//! What a terminal can show.

use std::env;
use std::io::{self, IsTerminal};

use unicode_width::UnicodeWidthStr;

/// The terminal that standard output goes to.
#[derive(Clone, Copy)]
pub struct Screen {
    pub columns: usize,
    pub colour: bool,
}

impl Screen {
    /// `None` for a file or a pipe.
    pub fn of_stdout() -> Option<Screen> {
        let variable = |name| env::var(name).unwrap_or_default();
        io::stdout().is_terminal().then(|| Screen {
            columns: terminal_size::terminal_size_of(io::stdout())
                .map_or(80, |size| size.0.0)
                .into(),
            colour: variable("NO_COLOR").is_empty() && variable("TERM") != "dumb",
        })
    }
}

/// Pads `text` to exactly `width` columns, or cuts it short with an ellipsis.
pub fn fit(text: &str, width: usize) -> String {
    let mut fitted = text.to_owned();
    if text.width() > width {
        while fitted.width() >= width && fitted.pop().is_some() {}
        fitted.push('…');
    }
    let padding = width.saturating_sub(fitted.width());
    fitted + &" ".repeat(padding)
}
