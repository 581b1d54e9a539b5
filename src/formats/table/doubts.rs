//! Second thoughts about a table that was read without a fault. A table has no grammar to break, so
//! these stand between a slip and a wrong machine.

use rustc_hash::FxHashSet;

use super::RuleRow;
use super::cells;
use super::columns::Role;
use super::rows::{is_comment, is_rule_number};
use crate::formats::diagnostics::{NOWHERE, quote};
use crate::formats::draft::Draft;
use crate::formats::text::letter_move;
use crate::machine::{Read, StateId, Symbol, Write};

const CUSTOMARY_STARTS: [&str; 8] = ["q0", "Q0", "q_0", "q₀", "s0", "S0", "start", "START"];

/// Reports the lines of `prose` that are rules in another notation than the table's, or broken ones.
pub fn stray_rules<'t>(prose: impl Iterator<Item = &'t str>, draft: &mut Draft) {
    let mut handled: Option<FxHashSet<(StateId, Read)>> = None;
    for line in prose.filter(|line| !is_comment(line)) {
        let words = line.split(|it: char| it.is_whitespace() || ",;:()[]{}=|&→".contains(it));
        let words = words.filter(|word| !["", "-", "->", ">", "δ", "delta"].contains(word));
        let mut words: Vec<&str> = words.take(7).collect();
        if words.first().is_some_and(|it| is_rule_number(it) && draft.find_state(it).is_none()) {
            words.remove(0);
        }
        let [state, read, effect @ ..] = &words[..] else { continue };
        let Some(state) = draft.find_state(state).filter(|_| effect.len() >= 2) else { continue };
        let symbol = draft.alphabet.find(read);
        let handled = handled.get_or_insert_with(|| {
            draft.rules.iter().map(|it| (it.rule.state, it.rule.actions[0].read)).collect()
        });
        // A line about a rule that the table has is an example, or a trace.
        if symbol.is_some_and(|symbol| handled.contains(&(state, Read::Symbol(symbol)))) {
            continue;
        }
        let effect = &effect[..effect.len().min(3)];
        let has_move = effect.iter().any(|word| letter_move(word).is_some());
        let has_next = effect.iter().any(|word| draft.find_state(word).is_some());
        let entry = match (symbol.is_some(), has_move, has_next) {
            (true, true, _) | (_, true, true) => {
                draft.report.error(line, "this looks like a rule, but cannot be read as one")
            }
            (true, _, true) => {
                draft.report.warning(line, "this line is not a rule, and is skipped")
            }
            _ => continue,
        };
        entry.help("write it like the other rules, or begin it with `#`");
    }
}

/// Refuses a row that goes on with a second rule, as where a long table is set in two halves.
pub fn second_rules(rules: &[RuleRow], draft: &mut Draft) {
    for (columns, row) in rules {
        let is_rule = |shift: &usize| {
            let is_state = |role| draft.find_state(row.text(shift + columns.first(role))).is_some();
            row.cells.len() >= shift + columns.width()
                && columns.all(Role::Move).all(|column| row.has_move(shift + column))
                && (is_state(Role::State) || is_state(Role::Next) || row.cells.len() == 2 * shift)
                && !row.text(columns.width()).starts_with(['#', ';', '%', '/'])
        };
        if let Some(shift) = [columns.width(), columns.width() + 1].into_iter().find(is_rule) {
            draft
                .report
                .error(row.cells[shift].at, "this row holds a second rule")
                .help("give each rule a row of its own");
        }
    }
}

/// Warns where the first rule's state, which is the start for want of a declaration, seems not to be.
pub fn undeclared_start(draft: &mut Draft) {
    let customary = CUSTOMARY_STARTS.map(|name| draft.find_state(name));
    let Some(start) = draft.start.filter(|_| !customary.contains(&draft.start)) else { return };
    let Some(other) = draft.rules.iter().find(|it| customary.contains(&Some(it.rule.state))) else {
        return;
    };
    let [start, name] = [start, other.rule.state].map(|it| &draft.states[it.index()].name);
    draft
        .report
        .warning(other.at, format!("the run starts in {}, the first rule's state", quote(start)))
        .help(format!("to start here, pass `--start {name}`, or add `Initial state: {name}`"));
}

/// Warns of `*` and `-` where they seem to mean "any symbol" and "no change".
pub fn stand_ins(draft: &mut Draft) {
    let actions = || draft.rules.iter().flat_map(|it| it.rule.actions.iter().map(move |a| (it, a)));
    let reading = |symbol| actions().filter(move |(_, it)| it.read == Read::Symbol(symbol));
    let introducing = |symbol| {
        actions()
            .find(|(_, it)| it.write == Write::Symbol(symbol) && it.read != Read::Symbol(symbol))
    };
    let is_declared = |symbol| {
        symbol == Symbol::BLANK || draft.input.alphabet.is_some_and(|it| it.contains(symbol))
    };
    let mut doubts = Vec::new();
    for symbol in draft.alphabet.symbols().filter(|&symbol| !is_declared(symbol)) {
        let name = draft.alphabet.name(symbol);
        if name == "*" && introducing(symbol).is_none() {
            let working = draft.states_with_rules().into_iter().filter(|&it| it).count();
            let first = reading(symbol).next().filter(|_| 2 * reading(symbol).count() > working);
            let help = "for a wildcard, write `any` and `same`, or pass `--format morphett`";
            doubts.extend(first.map(|(rule, _)| (rule.at, name, help)));
        } else if cells::is_void(name) && reading(symbol).next().is_none() {
            let help = "to leave the cell as it is, write `same`";
            doubts.extend(introducing(symbol).map(|(rule, _)| (rule.at, name, help)));
        }
    }
    for (at, name, help) in doubts {
        draft
            .report
            .warning(at, format!("{} is taken as an ordinary symbol", quote(name)))
            .help(help);
    }
}

/// Warns where no rule names the declared blank, and some name a `customary` one.
pub fn idle_blank(customary: &[&str], uses: impl Fn(&str) -> bool, draft: &mut Draft) {
    let blank = draft.alphabet.name(Symbol::BLANK);
    if let Some(other) = customary.iter().find(|name| draft.alphabet.find(name).is_some())
        && !uses(blank)
    {
        let message = format!("no rule names the blank {}", quote(blank));
        draft.report.warning(NOWHERE, message).help(format!("{} is another symbol", quote(other)));
    }
}
