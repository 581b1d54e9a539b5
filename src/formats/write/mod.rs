//! Writes machines in the formats of other tools.
//!
//! Invariant: what is written takes the same steps as the machine. Whatever a target cannot
//! express is refused, never approximated.

mod tm;

use std::fmt;

use dashu_int::UBig;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::limits::MAX_SPELLED_OUT_CELLS;
use super::overlap::{covers, has_wildcard, read_codes};
use crate::machine::{Machine, Rule, Run, StateId, Symbol};

pub use tm::spell_rule;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Tm,
}

/// Why a target cannot express a machine.
#[derive(Debug)]
pub struct Refusal(String);

impl Refusal {
    fn new(reason: impl Into<String>) -> Refusal {
        Refusal(reason.into())
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Refusal {}

pub fn write(machine: &Machine, target: Target) -> Result<String, Refusal> {
    match target {
        Target::Tm => tm::write(machine),
    }
}

/// The rules of `state`, less those that an earlier one always pre-empts.
fn live_rules(machine: &Machine, state: StateId) -> Vec<&Rule> {
    let mut exact: FxHashSet<SmallVec<[(u8, u8); 4]>> = FxHashSet::default();
    let mut wild: Vec<&Rule> = Vec::new();
    let rules = machine.rules_of(state).iter().filter(|&rule| {
        if wild.iter().any(|earlier| covers(earlier, rule)) {
            return false;
        }
        if has_wildcard(rule) {
            wild.push(rule);
            return true;
        }
        exact.insert(read_codes(rule).collect())
    });
    rules.collect()
}

/// `runs`, spelled out.
fn cells(runs: &[Run]) -> Result<Vec<Symbol>, Refusal> {
    let mut cells = Vec::new();
    for run in runs {
        let room = MAX_SPELLED_OUT_CELLS - cells.len();
        let len = usize::try_from(run.len()).ok().filter(|&len| len <= room);
        let len = len.ok_or_else(|| Refusal::new("its input is too long to spell out"))?;
        cells.extend(run.cycle(&UBig::ZERO).take(len));
    }
    Ok(cells)
}
