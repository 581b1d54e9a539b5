//! The `.tm2` and `.tm4` files of Adam Yedidia's Parsimony.
//!
//! ```text
//! States: 1
//! START go:
//!     a -> HALT; R; b
//! ```
//!
//! A rule is a read, the next state, the move and then the write.

use super::ReadOptions;
use super::diagnostics::{NOWHERE, Report};
use super::draft::{Draft, Reading};
use super::overlap::Duplicates;
use super::text::{filled_lines, letter_move, skip_title, tokens};
use crate::machine::Move;

const HALT_STATES: [&str; 5] = ["HALT", "ACCEPT", "REJECT", "ERROR", "OUT"];

struct Line<'t> {
    read: &'t str,
    next: &'t str,
    movement: Move,
    write: &'t str,
}

/// Whether a state's heading is followed by a rule.
pub fn looks_like(text: &str) -> bool {
    let mut pairs = filled_lines(text).zip(filled_lines(text).skip(1));
    pairs.any(|(first, second)| heading(first).is_some() && parse_line(second).is_some())
}

pub fn read<'t>(mut report: Report<'t>, options: &'t ReadOptions) -> Reading {
    let is_count = |line: &str| line.starts_with("States:");
    let is_code = |line: &str| is_count(line) || heading(line).is_some() || line.contains("->");
    let lines = skip_title(filled_lines(report.text()), is_code, &mut report);
    let has_four_symbols = lines.clone().filter_map(parse_line).any(|line| line.read == "_");
    let mut draft = Draft::new(report, options, if has_four_symbols { "_" } else { "a" });
    let mut current = None;
    for at in lines {
        if let Some((name, is_start)) = heading(at) {
            current = Some(draft.state(name, name));
            if is_start && std::mem::replace(&mut draft.start, current).is_some() {
                draft.report.error(at, "a second state is marked `START`");
            }
        } else if let Some((state, line)) = current.zip(parse_line(at)) {
            let action = draft.action(line.read, line.write, line.movement, at);
            let next = draft.state(line.next, line.next);
            draft.rule(state, [action], next, at);
        } else if current.is_some() || !is_count(at) {
            draft
                .report
                .error(at, "this is neither a state's heading nor a rule below one")
                .help("write `name:`, and below it rules such as `a -> next; R; b`");
        }
    }
    draft.settle(Duplicates::LastWins);
    draft.states.iter_mut().for_each(|state| state.halts = HALT_STATES.contains(&&*state.name));
    draft.rules.retain(|placed| !draft.states[placed.rule.state.index()].halts);
    if draft.start.is_none() && options.start.is_none() {
        draft.report.error(NOWHERE, "no state is marked `START`").help("write `START name:`");
    }
    draft.finish()
}

/// The state's name, and whether it is the start state.
fn heading(line: &str) -> Option<(&str, bool)> {
    let words = line.strip_suffix(':')?;
    match tokens(words) {
        Some(["START", name]) => Some((name, true)),
        _ => tokens(words).map(|[name]| (name, false)),
    }
}

fn parse_line(line: &str) -> Option<Line<'_>> {
    let (read, rest) = line.split_once("->")?;
    let (next, rest) = rest.split_once(';')?;
    let (movement, write) = rest.split_once(';')?;
    let ([read], [next], [movement], [write]) =
        (tokens(read)?, tokens(next)?, tokens(movement)?, tokens(write)?);
    let movement = if movement == "-" { Move::Stay } else { letter_move(movement)? };
    Some(Line { read, next, movement, write })
}
