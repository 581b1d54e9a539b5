//! From the rows of a table to the machine's rules.

use super::RuleRow;
use super::cells;
use super::columns::{Columns, Role};
use super::declarations::{Declaration, Form, Subject};
use super::rows::Row;
use crate::formats::diagnostics::quote;
use crate::formats::draft::Draft;
use crate::formats::overlap::{Duplicates, has_wildcard};
use crate::machine::{Action, Read, Write};

pub fn add_all<'t>(rules: &[RuleRow<'_, 't>], draft: &mut Draft<'t>) {
    let mut state = "";
    for (columns, row) in rules {
        // An empty cell continues the state above it.
        let own = row.text(columns.first(Role::State));
        state = if own.is_empty() { state } else { own };
        add(state, row, columns, draft);
    }
    draft.settle(Duplicates::Refuse);
    draft.start = draft.rules.first().map(|placed| placed.rule.state);
    draft.rules.sort_by_key(|placed| has_wildcard(&placed.rule));
}

/// What the marks in cells declare, such as the arrow in `→q0`.
pub fn marks<'t>(rules: &[RuleRow<'_, 't>]) -> Vec<Declaration<'t>> {
    let mut marks = Vec::new();
    for (columns, row) in rules {
        let texts = |a, b| columns.all(a).chain(columns.all(b)).map(|column| row.text(column));
        let states = texts(Role::State, Role::Next).map(cells::state);
        let states = states.filter(|(_, subject)| *subject != Some(Subject::Blank));
        let symbols = texts(Role::Read, Role::Write).map(cells::name);
        let symbols = symbols.filter(|(_, subject)| *subject == Some(Subject::Blank));
        marks.extend(states.chain(symbols).filter_map(|(name, subject)| {
            let values = vec![name.to_owned()];
            Some(Declaration { subject: subject?, form: Form::Word, values, at: row.at })
        }));
    }
    marks
}

fn add<'t>(state: &str, row: &Row<'t>, columns: &Columns, draft: &mut Draft<'t>) -> Option<()> {
    let needed = [Role::Read, Role::Next, Role::Write].into_iter().flat_map(|it| columns.all(it));
    let empty = needed.map(|column| &row.cells[column]).find(|cell| cell.text.is_empty());
    if empty.is_some() || state.is_empty() {
        draft
            .report
            .error(empty.map_or(row.at, |cell| cell.at), "this rule has an empty cell")
            .help("name each state and symbol; write the blank as `_`, and a gap in a grid as `-`");
        return None;
    }
    let is_open = |text: &str| text.len() > 1 && text.starts_with('"') && !text.ends_with('"');
    let states = [Role::State, Role::Next].map(|role| &row.cells[columns.first(role)]);
    if let Some(cell) = states.iter().find(|cell| is_open(&cell.text)) {
        draft.report.error(cell.at, "this quote is not closed on its line");
        return None;
    }
    if columns.tapes() != draft.tapes() {
        if !draft.is_past_limit() {
            draft.report.error(row.at, "this rule is for another number of tapes than the first");
        }
        return None;
    }
    let next = &row.cells[columns.first(Role::Next)];
    let state = draft.state(cells::state(state).0, row.at);
    let next = draft.state(cells::state(&next.text).0, next.at);
    let parts = columns.all(Role::Read).zip(columns.all(Role::Write)).zip(columns.all(Role::Move));
    let choices =
        parts.map(|((read, write), movement)| choices(row, [read, write, movement], draft));
    let choices: Vec<Vec<Action>> = choices.collect::<Option<_>>()?;
    if let [only_tape] = &choices[..] {
        only_tape.iter().for_each(|&action| draft.rule(state, [action], next, row.at));
    } else if choices.iter().all(|actions| actions.len() == 1) {
        draft.rule(state, choices.concat(), next, row.at);
    } else {
        draft.report.error(row.at, "with several tapes, a cell holds one symbol");
    }
    Some(())
}

/// One tape's action for each symbol in the cell that it reads.
fn choices(
    row: &Row,
    [read, write, movement]: [usize; 3],
    draft: &mut Draft,
) -> Option<Vec<Action>> {
    let movement = row.cells[movement].movement()?;
    let (reads, writes) = (cells::symbols(row.text(read)), cells::symbols(row.text(write)));
    if writes.len() > 1 && writes.len() != reads.len() {
        let message = format!("{} is not one symbol to write", quote(row.text(write)));
        draft.report.error(row.cells[write].at, message).help("give one, or one for each read");
        return None;
    }
    let action = |(read, write): (&str, &str)| {
        let is_any = cells::is_any(read);
        let keeps = cells::is_same(write) || is_any && cells::is_any(write);
        let read = if is_any { Read::Any } else { Read::Symbol(draft.symbol(read, row.at)) };
        let write = if keeps { Write::Same } else { Write::Symbol(draft.symbol(write, row.at)) };
        Action { read, write, movement }
    };
    Some(reads.into_iter().zip(writes.into_iter().cycle()).map(action).collect())
}
