//! What people write in a cell besides one name: `→q0`, `qf (accept)`, `0, 1` or `same`.

use super::declarations::Subject;
use crate::formats::text::is_one_character;

const ANY: [&str; 6] = ["any", "anything", "other", "others", "else", "otherwise"];
const SAME: [&str; 4] = ["same", "unchanged", "no change", "keep"];

/// What a remark in parentheses declares of the name before it.
const REMARKS: [(Subject, &[&str]); 3] = [
    (Subject::Start, &["start", "init"]),
    (Subject::Halt, &["accept", "reject", "final", "halt", "stop"]),
    (Subject::Blank, &["blank", "empty"]),
];

/// The name in a cell, and what a remark after it declares.
pub fn name(cell: &str) -> (&str, Option<Subject>) {
    let Some((name, remark)) = cell.split_once(" (").filter(|_| cell.ends_with(')')) else {
        return (cell, None);
    };
    let remark = remark.to_lowercase();
    let subject = REMARKS.iter().find(|(_, words)| words.iter().any(|it| remark.starts_with(it)));
    (name.trim_end(), subject.map(|(subject, _)| *subject))
}

/// As [`name`], with the marks of textbooks: an arrow at the start state, a star at a final one.
pub fn state(cell: &str) -> (&str, Option<Subject>) {
    let (name, remark) = name(cell);
    let marks = [("→", Subject::Start), ("->", Subject::Start), ("*", Subject::Halt)];
    let marked = marks.into_iter().find_map(|(mark, subject)| {
        let rest = name.strip_prefix(mark)?.trim_start();
        rest.starts_with(char::is_alphabetic).then_some((rest, Some(subject)))
    });
    marked.unwrap_or((name, remark))
}

/// The symbols of `0, 1`, `0/1`, `0 or 1` or `{0, 1}`. Any other cell is one symbol.
pub fn symbols(cell: &str) -> Vec<&str> {
    let (name, _) = name(cell);
    let inside = name.strip_prefix('{').and_then(|it| it.strip_suffix('}')).unwrap_or(name);
    let pieces = inside.split([',', '/', '|', ' ']).filter(|it| !it.is_empty() && *it != "or");
    // `[a, b]` is one symbol of a tape with tracks.
    let is_list = pieces.clone().all(is_one_character)
        || inside.contains(", ") && !inside.starts_with(['(', '[', '<', '⟨']);
    if is_list && pieces.clone().nth(1).is_some() { pieces.collect() } else { vec![name] }
}

pub fn is_any(cell: &str) -> bool {
    let first_word = bare(cell).split(' ').next().unwrap_or_default();
    ANY.iter().any(|word| word.eq_ignore_ascii_case(first_word))
}

pub fn is_same(cell: &str) -> bool {
    SAME.iter().any(|word| word.eq_ignore_ascii_case(bare(cell)))
}

/// Whether a cell is empty, or is struck out with dashes.
pub fn is_void(cell: &str) -> bool {
    cell.chars().all(|character| "-–—∅".contains(character))
}

fn bare(cell: &str) -> &str {
    cell.trim_matches(['(', ')', '<', '>'])
}
