//! Rules written as `δ(q0, 1) = (q1, x, R)` or `q0,1 -> q1,x,R`.

use super::markup::{self, between};
use super::rows::{Cell, Row, bare_name, without_list_marker};

const ARROWS: [&str; 8] = ["-->", "|->", "->", "=>", "→", "⟶", "↦", "⇒"];
const EQUALS: [&str; 2] = ["=", ":="];

/// Rules on one line can share their left side, so a longer line could stand for far more text.
const LONGEST_LINE: usize = 4096;

/// A row for each rule on `line`.
pub fn rows(line: &str) -> Vec<Row<'_>> {
    let at = line.trim();
    if at.len() > LONGEST_LINE {
        return Vec::new();
    }
    let bare = without_list_marker(at);
    let bare = between(bare, "`").unwrap_or(bare);
    let is_latex = bare.starts_with('$')
        || ["\\delta", "\\to", "arrow", "\\mapsto"].iter().any(|mark| bare.contains(mark))
            && bare.contains('\\');
    let bare = bare.replace('\t', " ");
    let text = if is_latex { markup::latex(&without_alignment(&bare)).into_owned() } else { bare };
    let row = |left: &str, right: &str| {
        let names = fields(left).into_iter().chain(fields(right));
        Row { cells: names.map(|name| Cell { text: name.to_owned().into(), at }).collect(), at }
    };

    let mut rows = Vec::new();
    let mut rest = text.as_str();
    while let Some((left, mut right)) = call(rest) {
        // A set of several results gives a row each, to be refused as nondeterminism.
        right = right.trim_start_matches(['{', ' ']);
        let Some((result, after)) = tuple(right) else {
            rows.push(row(left, right));
            return rows;
        };
        rows.push(row(left, result));
        rest = after;
        while let Some((result, after)) = tuple(rest.trim_start_matches([',', ' ']))
            && after_arrow(after).is_none()
        {
            rows.push(row(left, result));
            rest = after;
        }
        if rest.trim_start().starts_with(['#', '%', '/']) {
            break;
        }
    }
    if rows.is_empty() {
        let splits = ARROWS.iter().chain(&[" = "]).filter_map(|arrow| text.split_once(arrow));
        rows.extend(splits.min_by_key(|(left, _)| left.len()).map(|(left, right)| {
            let right = right.trim().trim_end_matches([';', '.']);
            row(left, tuple(right).map_or(right, |(result, _)| result))
        }));
    }
    rows
}

fn without_alignment(latex: &str) -> String {
    latex.split("\\&").map(|piece| piece.replace('&', " ")).collect::<Vec<_>>().join("\\&")
}

/// The arguments of the first `(...) =` or `(...) ->`, and what follows the sign.
fn call(text: &str) -> Option<(&str, &str)> {
    let (_, inside) = text.split_once('(')?;
    let mut closings = inside.match_indices(')');
    closings.find_map(|(end, _)| Some((&inside[..end], after_arrow(&inside[end + 1..])?)))
}

fn after_arrow(text: &str) -> Option<&str> {
    ARROWS.iter().chain(&EQUALS).find_map(|arrow| text.trim_start().strip_prefix(arrow))
}

/// The inside of the parentheses that `text` begins with, and what follows them. One that stands
/// where a field begins is a symbol.
fn tuple(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix('(')?;
    let is_symbol = |end: usize| {
        let marks = [',', '\'', '"'];
        inside[..end].trim_end().ends_with(marks)
            && inside[end + 1..].trim_start().starts_with(marks)
    };
    let (end, _) = inside.match_indices(')').find(|&(end, _)| !is_symbol(end))?;
    Some((&inside[..end], &inside[end + 1..]))
}

/// Splits at commas or, if there are none between names, at white space.
pub fn fields(text: &str) -> Vec<&str> {
    let text = text.trim();
    let mut words = text.split_whitespace();
    let first_has_comma = words.next().is_some_and(|first| first.contains(','));
    // In `q0 , 1` the comma separates, but in `q0 ,` it is a symbol.
    let second_is_comma = words.next().is_some_and(|second| second.starts_with(','));
    if !first_has_comma && (!second_is_comma || text.ends_with(',')) {
        return text.split_whitespace().collect();
    }
    let mut fields: Vec<&str> = Vec::new();
    for field in text.split(',').map(str::trim) {
        // The comma as a symbol leaves two empty fields, or two quotes.
        match fields.last_mut() {
            Some(last) if *last == field && matches!(field, "" | "'" | "\"") => *last = ",",
            _ => fields.push(bare_name(field)),
        }
    }
    fields
}
