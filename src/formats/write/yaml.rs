//! Writes for turingmachine.io, which has no wildcards: they are spelled out for every symbol that
//! the machine names.

use std::borrow::Cow;

use super::{Refusal, check_basics, check_no_stays, own_input, row};
use crate::formats::diagnostics::{is_unprintable, quote};
use crate::formats::text::is_one_character;
use crate::machine::{Machine, Rule, StateId, Symbol};

/// A key of more than 1024 characters needs a `?` before it.
const LONGEST_KEY: usize = 1000;

pub fn write(machine: &Machine) -> Result<String, Refusal> {
    check_basics(machine)?;
    check_no_stays(machine)?;
    let alphabet = machine.alphabet();
    let mut names = alphabet.symbols().map(|symbol| alphabet.name(symbol));
    if let Some(long) = names.find(|name| !is_one_character(name) || name.len() > 3) {
        let symbol = quote(long);
        return Err(Refusal::new(format!("the symbol {symbol} is not a single character there")));
    }
    let (cells, head) = own_input(machine)?;
    if head != 0 {
        return Err(Refusal::new("the head does not start on the input's first cell"));
    }
    let mut text = String::new();
    if !cells.is_empty() {
        let input: String = cells.iter().map(|&cell| alphabet.name(cell)).collect();
        text += &format!("input: {}\n", string(&input));
    }
    text += &format!("blank: {}\n", string(alphabet.name(Symbol::BLANK)));
    text += &format!("start state: {}\ntable:\n", state_name(machine, machine.start()));
    for state in machine.states() {
        let key = state_name(machine, state);
        text += &if key.len() > LONGEST_KEY {
            format!("  ? {key}\n  :\n")
        } else {
            format!("  {key}:\n")
        };
        let rules: Vec<_> =
            row(machine, state).filter_map(|(read, it)| Some((read, it?))).collect();
        if rules.is_empty() && !machine.state(state).halts {
            let name = quote(&machine.state(state).name);
            let fault = "has no rules and does not halt, but there every such state halts";
            return Err(Refusal::new(format!("state {name} {fault}")));
        }
        for (read, rule) in rules {
            let symbol = string(alphabet.name(read));
            text += &format!("    {symbol}: {}\n", instruction(machine, rule, read));
        }
    }
    Ok(text)
}

fn instruction(machine: &Machine, rule: &Rule, read: Symbol) -> String {
    let (written, movement) = (rule.actions[0].write.over(read), rule.actions[0].movement.letter());
    let step = match rule.next == rule.state {
        true => movement.to_string(),
        false => format!("{movement}: {}", state_name(machine, rule.next)),
    };
    match (written == read, rule.next == rule.state) {
        (true, true) => step,
        (true, false) => format!("{{{step}}}"),
        (false, _) => format!("{{write: {}, {step}}}", string(machine.alphabet().name(written))),
    }
}

/// Quoted, unless YAML cannot take it for anything but a string.
fn state_name(machine: &Machine, state: StateId) -> Cow<'_, str> {
    let name = &machine.state(state).name;
    let is_word = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_' || it == '-')
        && !["null", "true", "false"].contains(&&*name.to_lowercase());
    if is_word { name.into() } else { string(name).into() }
}

fn string(text: &str) -> String {
    let needs_escape = |it: char| is_unprintable(it) || it.is_whitespace() && it != ' ';
    if !text.contains(needs_escape) {
        return format!("'{}'", text.replace('\'', "''"));
    }
    let escape = |character: char| match needs_escape(character) || "\"\\".contains(character) {
        true => format!("\\u{:04x}", u32::from(character)),
        false => character.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}
