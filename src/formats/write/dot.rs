//! Writes a state diagram for Graphviz: an edge for each pair of states, with a line for each rule.
//!
//! Invariant: names appear only inside labels, escaped, so they stay text.

use std::collections::BTreeMap;

use super::live_rules;
use crate::formats::diagnostics::printable;
use crate::machine::{Action, Machine, Read, Rule, StateId, Symbol, Write};

const PREAMBLE: &str = r#"digraph machine {
  rankdir=LR;
  node [shape=circle, fontname="Helvetica"];
  edge [fontname="Helvetica", fontsize=11];
  start [shape=point, style=invis];
"#;

/// Graphviz cannot scan a string much beyond 16 kB, but it joins pieces with `+`.
const CHARACTERS_IN_A_PIECE: usize = 2000;

pub fn write(machine: &Machine) -> String {
    let mut text = String::from(PREAMBLE);
    for (index, state) in machine.table().states.iter().enumerate() {
        let shape = if state.name.chars().count() > 6 { ", shape=ellipse" } else { "" };
        let ring = if state.halts { ", peripheries=2" } else { "" };
        text += &format!("  s{index} [label={}{shape}{ring}];\n", label(&[printable(&state.name)]));
    }
    text += &format!("  start -> s{};\n", machine.start().0);
    for state in machine.states() {
        let mut edges: BTreeMap<StateId, Vec<String>> = BTreeMap::new();
        for rule in live_rules(machine, state) {
            edges.entry(rule.next).or_default().push(rule_text(machine, rule));
        }
        for (next, lines) in edges {
            text += &format!("  s{} -> s{} [label={}];\n", state.0, next.0, label(&lines));
        }
    }
    text + "}\n"
}

/// As textbooks have it: `1 → x, R`, or `1 → R` where the symbol stays. Tapes are divided by `|`.
fn rule_text(machine: &Machine, rule: &Rule) -> String {
    let name = |symbol: Symbol| printable(machine.alphabet().name(symbol)).replace(' ', "␣");
    let action_text = |action: &Action| {
        let read = match action.read {
            Read::Symbol(symbol) => name(symbol),
            Read::Any => "any".to_owned(),
            Read::Except(symbol) => format!("not {}", name(symbol)),
        };
        let write = match action.write {
            Write::Symbol(symbol) if action.read != Read::Symbol(symbol) => name(symbol) + ", ",
            _ => String::new(),
        };
        format!("{read} → {write}{}", action.movement.letter())
    };
    rule.actions.iter().map(action_text).collect::<Vec<_>>().join(" | ")
}

/// `lines` hold no control characters.
fn label(lines: &[String]) -> String {
    let mut label = String::from('"');
    for (index, character) in lines.join("\n").chars().enumerate() {
        if index > 0 && index % CHARACTERS_IN_A_PIECE == 0 {
            label += "\" + \"";
        }
        match character {
            '\n' => label += "\\n",
            '"' | '\\' => label.extend(['\\', character]),
            '&' => label += "&amp;",
            _ => label.push(character),
        }
    }
    label + "\""
}
