//! The textbook layout, with a row for each state and a column for each symbol, or the other way
//! round.
//!
//! ```text
//!      0           1
//! q0   (q1, x, R)  -
//! ```

use rustc_hash::FxHashSet;

use super::cells::{self, is_void};
use super::formulas::fields;
use super::rows::{Cell, Row, Syntax};
use crate::formats::text::letter_move;

/// A row of five cells for each entry of the grids in `rows`.
pub fn unfold<'t>(rows: &[Row<'t>], syntax: Syntax) -> Vec<Row<'t>> {
    let has_entries =
        |row: &Row| !row.is_comment() && row.cells[1..].iter().any(|it| entry(it).is_some());
    let mut unfolded = Vec::new();
    let Some(first) = rows.iter().position(has_entries).filter(|&first| first > 0) else {
        return unfolded;
    };
    let body = || rows[first..].iter().filter(|row| has_entries(row));
    // The corner above the states may have been left out, and empty cells at a row's end have.
    let width = body().map(|row| row.cells.len() - 1).max().unwrap_or(0);
    let titles = &rows[first - 1].cells;
    let is_named = |title: &str| {
        let mut parts = body().flat_map(|row| row.cells[1..].iter().filter_map(entry).flatten());
        parts.any(|part| part.text == title)
    };
    let has_corner = titles.len() > width
        && (syntax != Syntax::Spaces || !is_named(&titles[0].text))
        || titles[0].text.is_empty()
        || is_corner(&titles[0].text);
    let titles = &titles[usize::from(has_corner)..];

    // A row may have faulty entries alone, such as `q1,x,Q`.
    let is_triple = |cell: &Cell| cell.text.matches(',').count() == 2;
    let has_triples = |row: &Row| !row.is_comment() && row.cells[1..].iter().any(is_triple);
    for row in rows[first..].iter().filter(|row| has_entries(row) || has_triples(row)) {
        let label = &row.cells[0];
        // White space does not show which entry a short row leaves out.
        let has_gaps = syntax == Syntax::Spaces && row.cells.len() <= titles.len();
        for (column, cell) in row.cells[1..].iter().enumerate().filter(|(_, it)| !is_void(&it.text))
        {
            let title = titles
                .get(column)
                .filter(|_| !has_gaps)
                .cloned()
                .unwrap_or(Cell { text: "".into(), at: cell.at });
            let parts = entry(cell).unwrap_or_else(|| vec![cell.clone()]);
            unfolded.push(Row { cells: [vec![label.clone(), title], parts].concat(), at: cell.at });
        }
    }
    if names_next_states(&unfolded, 1) > names_next_states(&unfolded, 0) {
        unfolded.iter_mut().for_each(|row| row.cells.swap(0, 1));
    }
    unfolded
}

fn is_corner(text: &str) -> bool {
    text == "δ" || text.to_lowercase().contains("state")
}

/// The three parts of `(q1, x, R)`, `q1 x R` or `1RB`.
fn entry<'t>(cell: &Cell<'t>) -> Option<Vec<Cell<'t>>> {
    let text = &*cell.text;
    let inside = text.strip_prefix('(').and_then(|it| it.strip_suffix(')')).unwrap_or(text);
    let parts = match (fields(inside), text.as_bytes()) {
        (parts, _) if parts.len() == 3 => parts,
        (_, [b'0'..=b'9', b'L' | b'R' | b'N', b'A'..=b'Z']) => {
            vec![&text[..1], &text[1..2], &text[2..]]
        }
        _ => return None,
    };
    let parts: Vec<Cell> =
        parts.into_iter().map(|part| Cell { text: part.to_owned().into(), at: cell.at }).collect();
    parts.iter().any(|part| part.movement().is_some()).then_some(parts)
}

/// How well `column` does as the states: how often the entries name one of its cells, in the place
/// where textbooks put the next state. That is first, or last after a move.
fn names_next_states(rows: &[Row], column: usize) -> usize {
    let names: FxHashSet<&str> = rows.iter().map(|row| cells::state(row.text(column)).0).collect();
    let next = |row: &Row| if letter_move(row.text(4)).is_some() { 2 } else { 4 };
    // Entries such as `(x, q1, R)` put the write first, but a symbol is rarely the longer name.
    let weight = |name: &str| if names.contains(name) { name.chars().count().min(2) } else { 0 };
    let score = |row: &Row| weight(row.text(next(row))) + weight(row.text(3)) / 2 * 2;
    rows.iter().map(score).sum()
}
