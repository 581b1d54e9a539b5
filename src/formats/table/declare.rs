//! Applies a table's declarations to its machine. Some of them are only prose, which shows in their
//! naming nothing that the table has.

use super::declarations::{Declaration, Form, Subject};
use super::{doubts, markup};
use crate::formats::diagnostics::quote;
use crate::formats::draft::Draft;
use crate::machine::{StateId, SymbolSet};

/// The plainest declaration of `subject` that names something known, or else the first of one name.
pub fn most_explicit<'d, 't>(
    declarations: &'d [Declaration<'t>],
    subject: Subject,
    is_known: impl Fn(&str) -> bool,
) -> Option<&'d Declaration<'t>> {
    let candidates = || declarations.iter().filter(|it| it.subject == subject).take(8);
    let known = candidates().filter(|it| is_known(&it.values[0])).min_by_key(|it| it.form);
    known.or_else(|| candidates().find(|it| it.values.len() == 1 && it.form != Form::Sentence))
}

/// Without a declaration the states that have no rules halt, as well as those that `marks` name.
pub fn declare_halts(declarations: &[Declaration], marks: &[Declaration], draft: &mut Draft) {
    if !set_halts(declarations, draft) {
        draft.halt_in_states_without_rules();
    }
    set_halts(marks, draft);
}

/// Returns whether any state was named.
fn set_halts(declarations: &[Declaration], draft: &mut Draft) -> bool {
    let mut has_halt_states = false;
    for Declaration { values, at, form, .. } in
        declarations.iter().filter(|it| it.subject == Subject::Halt)
    {
        let states = values.iter().cloned().chain([values.join(" ")]);
        let states: Vec<StateId> = states.filter_map(|name| find_state(&name, draft)).collect();
        if let ([], [name]) = (&states[..], &values[..])
            && *form != Form::Sentence
        {
            draft.report.warning(at, format!("no rule names the halt state {}", quote(name)));
        }
        has_halt_states |= !states.is_empty();
        states.into_iter().for_each(|state| draft.set_halts(state));
    }
    has_halt_states
}

pub fn declare_start(declarations: &[Declaration], marks: &[Declaration], draft: &mut Draft) {
    let mut starts = declarations.iter().filter(|it| it.subject == Subject::Start);
    if let Some(with_spaces) =
        starts.find_map(|it| draft.find_state(&it.values.join(" ")).filter(|_| it.values.len() > 1))
    {
        draft.start = Some(with_spaces);
        return;
    }
    let declared = |all| most_explicit(all, Subject::Start, |it| find_state(it, draft).is_some());
    match declared(declarations).or_else(|| declared(marks)) {
        Some(Declaration { values, at, .. }) => {
            draft.start =
                find_state(&values[0], draft).or_else(|| draft.known_state(&values[0], at));
        }
        None => doubts::undeclared_start(draft),
    }
}

/// Prose may write `q_0` for the table's `q0`.
fn find_state(name: &str, draft: &Draft) -> Option<StateId> {
    draft.find_state(name).or_else(|| draft.find_state(&markup::latex(name)))
}

pub fn declare_input(declarations: &[Declaration], draft: &mut Draft) {
    let is_symbol = |draft: &Draft, name: &str| draft.alphabet.find(name).is_some();
    let alphabet = most_explicit(declarations, Subject::InputAlphabet, |it| is_symbol(draft, it));
    if let Some(Declaration { values, at, .. }) = alphabet {
        let symbols: SymbolSet = values.iter().map(|name| draft.symbol(name, at)).collect();
        draft.input.alphabet = Some(symbols);
    }
    // "Input: a number in unary" is prose, which shows in its symbols.
    let is_input = |piece: &String| {
        is_symbol(draft, piece) || piece.split_inclusive(|_| true).all(|it| is_symbol(draft, it))
    };
    let mut inputs = declarations.iter().filter(|it| it.subject == Subject::Input);
    if let Some(input) = inputs.find(|it| it.values.iter().all(is_input)) {
        draft.default_input(&input.values.join(" "));
    }
}
