//! Warnings about a machine that is well formed but probably not what its author meant.

use super::diagnostics::{NOWHERE, Report, quote};
use super::text::nearest;
use crate::machine::{Machine, Read, StateId, Symbol};

/// Each search for a near name goes through every state, so only so many are made.
pub const MOST_SUGGESTIONS: usize = 20;

/// The combinations of symbols under several heads that are tried for a missing rule.
const MOST_COMBINATIONS: usize = 4096;

/// `places` has a piece of the file for each state.
pub fn run(machine: &Machine, places: &[&str], report: &mut Report) {
    let reachable = reachable_states(machine);
    let name = |state: StateId| machine.state(state).name.as_str();
    let has_rules = |state: StateId| !machine.rules_of(state).is_empty();

    let dead_ends = machine.states().filter(|&it| !has_rules(it) && !machine.state(it).halts);
    for (count, state) in dead_ends.enumerate() {
        // A slip of the pen often leaves the intended state unreachable, so those come first.
        let near = |wanted: bool| {
            let alike = machine.states().filter(|it| reachable[it.index()] == wanted);
            let meaningful = alike.filter(|&it| has_rules(it) || machine.state(it).halts);
            nearest(name(state), meaningful.map(name))
        };
        let near = (count < MOST_SUGGESTIONS).then(|| near(false).or_else(|| near(true))).flatten();
        let message = format!("state {} has no rules and does not halt", quote(name(state)));
        report.warning(places[state.index()], message).help(match near {
            Some(near) => format!("did you mean {}?", quote(near)),
            None => "a run that gets there ends with `no-rule`".to_owned(),
        });
    }

    for (count, state) in machine.states().filter(|it| !reachable[it.index()]).enumerate() {
        let ends = machine.states().filter(|&it| reachable[it.index()] && !has_rules(it));
        let near = (count < MOST_SUGGESTIONS).then(|| nearest(name(state), ends.map(name)));
        let message = format!("state {} is unreachable", quote(name(state)));
        report.warning(places[state.index()], message).help(match near.flatten() {
            Some(near) => format!("is {}, which has no rules, meant to be it?", quote(near)),
            None => format!("no rules lead there from {}", quote(name(machine.start()))),
        });
    }

    let reached = || machine.states().filter(|state| reachable[state.index()]);
    let can_end = |state: StateId| may_lack_a_rule(machine, state);
    if !reached().any(can_end) {
        report
            .warning(NOWHERE, "the machine has no reachable way to stop")
            .help("a rule always applies; run it with `--max-steps` or `--max-time`");
    } else if !reached().any(|state| machine.state(state).halts && can_end(state)) {
        report
            .warning(NOWHERE, "the machine has no reachable way to stop in a halt state")
            .help("a run can end only with `no-rule`, where a rule is missing");
    }
}

pub fn reachable_states(machine: &Machine) -> Vec<bool> {
    let mut reachable = vec![false; machine.states().len()];
    let mut pending = vec![machine.start()];
    while let Some(state) = pending.pop() {
        if !std::mem::replace(&mut reachable[state.index()], true) {
            pending.extend(machine.rules_of(state).iter().map(|rule| rule.next));
        }
    }
    reachable
}

fn may_lack_a_rule(machine: &Machine, state: StateId) -> bool {
    let rules = machine.rules_of(state);
    if rules.iter().any(|rule| rule.actions.iter().all(|action| action.read == Read::Any)) {
        return false;
    }
    let symbols = machine.alphabet().len();
    let combinations = symbols.saturating_pow(machine.tapes() as u32);
    combinations > MOST_COMBINATIONS
        || (0..combinations).any(|combination| {
            let read =
                |tape: usize| Symbol((combination / symbols.pow(tape as u32) % symbols) as u8);
            machine.rule_for(state, read).is_none()
        })
}
