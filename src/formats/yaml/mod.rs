//! The YAML of turingmachine.io, as its editor holds it or as it exports it.
//!
//! ```text
//! blank: ' '
//! start state: right
//! table:
//!   right:
//!     [0, 1]: R
//!     ' ': {write: 1, L: done}
//!   done:
//! ```

mod machine;
mod repair;
mod tree;

use saphyr_parser::ScalarStyle;

use super::ReadOptions;
use super::diagnostics::{Report, offset_in};
use super::draft::Reading;
use super::text::{filled_lines, warn_of_title};
use tree::{Failure, Node, Value};

const EXPORTED_SOURCE: &str = "source code";

pub fn looks_like(text: &str) -> bool {
    let has_key = |key: &str| {
        text.match_indices(key).any(|(offset, _)| {
            let before = text[..offset].trim_end_matches([' ', '\t', '"', '\'']);
            let after = text[offset + key.len()..].trim_start_matches([' ', '\t', '"', '\'']);
            after.starts_with(':') && (before.is_empty() || before.ends_with(['\n', '{', ',']))
        })
    };
    has_key(EXPORTED_SOURCE) || has_key("table") && (has_key("start state") || has_key("blank"))
}

pub fn read(report: Report, options: &ReadOptions) -> Reading {
    with_document(report, |report, root| {
        let entries = root.entries().unwrap_or_default();
        let source = entries.iter().find(|(key, _)| key.text() == Some(EXPORTED_SOURCE));
        let Some((_, Node { value: Value::Scalar(text, style), at })) = source else {
            return machine::read(report, root, options);
        };
        // The lines of a `|` block are the file's own. Any other string has lines of its own.
        let origin = format!("{} (its {EXPORTED_SOURCE})", report.origin());
        let text = super::decode(text.as_bytes());
        let mut inner =
            match offset_in(report.text(), at).filter(|_| *style == ScalarStyle::Literal) {
                Some(offset) => {
                    let lines_above = report.text()[..offset].matches('\n').count() + 1;
                    Report::new(report.origin(), &text).below(lines_above)
                }
                None => Report::new(&origin, &text),
            };
        inner.diagnostics = report.diagnostics;
        with_document(inner, |report, root| machine::read(report, root, options))
    })
}

/// Parses the report's text as it is or, failing that, with its white space and title mended.
fn with_document(
    mut report: Report,
    read: impl for<'t> FnOnce(Report<'t>, &Node<'t>) -> Reading,
) -> Reading {
    let text = report.text();
    let title = filled_lines(text).next().filter(|line| is_title(line));
    let mut strict = report.over(text);
    match tree::parse(&mut strict) {
        Ok(root) if title.is_none() => return read(report, &root),
        Err(Failure::Limit) => return Err(strict.diagnostics),
        _ => {}
    }
    let body = match title {
        Some(title) => {
            warn_of_title(title, &mut report);
            &text.replacen(title, "", 1)
        }
        None => text,
    };
    let mut first_fault = None;
    for &tabs in repair::readings_of_tabs(body) {
        let repaired = repair::repair(body, tabs);
        let mut lenient = report.over(&repaired);
        lenient.diagnostics = report.diagnostics.clone();
        match tree::parse(&mut lenient) {
            Ok(root) => return read(lenient, &root),
            Err(_) => first_fault.get_or_insert(lenient.diagnostics),
        };
    }
    Err(first_fault.unwrap_or(strict.diagnostics))
}

fn is_title(line: &str) -> bool {
    line.starts_with(char::is_alphanumeric) && !line.contains(':')
}
