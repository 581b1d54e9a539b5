//! A small machine as a flat table whose indices are bytes, so that no step checks a bound.

use dashu_int::UBig;

use crate::machine::{Machine, StateId, Symbol};

/// The cells of a quick stage's tape: as many as a `u16` can index.
pub const CELLS: usize = 1 << u16::BITS;

#[derive(Clone, Copy, Default)]
#[repr(C, align(4))]
pub struct Entry {
    pub write: u8,
    /// The index of the next state's first entry.
    pub row: u8,
    /// Zero if no rule applies, and only then.
    pub movement: i16,
}

#[derive(Clone)]
pub struct SmallTable {
    pub entries: [Entry; 256],
    pub start: u8,
    symbols: u8,
}

/// How a run from the blank tape ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ending {
    pub state: StateId,
    /// If so, it was the step limit that ended the run.
    pub rule_applies: bool,
    pub steps: UBig,
    pub nonblank: UBig,
}

impl SmallTable {
    /// A machine that runs right for ever and leaves the tape blank.
    pub const IDLE: SmallTable = SmallTable {
        entries: [Entry { write: 0, row: 0, movement: 1 }; 256],
        start: 0,
        symbols: 1,
    };

    /// `None` unless the machine is small, starts on one blank tape and has no stay moves.
    pub fn new(machine: &Machine) -> Option<SmallTable> {
        let symbols = u8::try_from(machine.alphabet().len()).ok()?;
        let mut entries = [Entry::default(); 256];
        let fits = machine.states().len() * usize::from(symbols) <= entries.len();
        if !fits || machine.tapes() != 1 || !machine.input().defaults.is_empty() {
            return None;
        }
        let row = |state: StateId| state.0 as u8 * symbols;
        for state in machine.states() {
            for read in 0..symbols {
                let Some(rule) = machine.rule_for(state, |_| Symbol(read)) else { continue };
                let action = rule.actions[0];
                entries[usize::from(row(state) + read)] = Entry {
                    write: action.write.over(Symbol(read)).0,
                    row: row(rule.next),
                    movement: Some(action.movement.offset() as i16).filter(|&by| by != 0)?,
                };
            }
        }
        Some(SmallTable { entries, start: row(machine.start()), symbols })
    }

    #[inline]
    pub fn entry(&self, row: u8, symbol: u8) -> &Entry {
        &self.entries[usize::from(row.wrapping_add(symbol))]
    }

    /// The end of a run that stands in `row`, with `symbol` under the head.
    pub fn ending(&self, row: u8, symbol: u8, steps: UBig, nonblank: UBig) -> Ending {
        let state = StateId(u32::from(row / self.symbols));
        Ending { state, rule_applies: self.entry(row, symbol).movement != 0, steps, nonblank }
    }
}

pub fn count_nonblank(cells: &[u8]) -> usize {
    // Summing in bytes lets the compiler use vectors at their full width.
    let count = |chunk: &[u8]| chunk.iter().map(|&cell| u8::from(cell != 0)).sum::<u8>();
    cells.chunks(128).map(|chunk| usize::from(count(chunk))).sum()
}
