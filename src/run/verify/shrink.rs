//! Makes a failing machine as small as it can be while it still fails.

use dashu_int::{IBig, UBig};

use crate::machine::{Machine, Run, RunTape, Table};

/// Each run of the input can be dropped, halved, or shortened by one.
const WAYS_TO_SHORTEN: usize = 3;

/// Drops rules and shortens the machine's own input, for as long as `fails` still holds.
pub fn shrink(machine: &Machine, fails: impl Fn(&Machine) -> bool) -> Machine {
    let mut smallest = machine.clone();
    // After a success the search goes on from the same place, and round, until a whole lap fails.
    let (mut place, mut misses) = (0, 0);
    loop {
        let choices = choices(smallest.table());
        if misses >= choices {
            return smallest;
        }
        let machine = Machine::new(smaller(smallest.table(), place % choices));
        if fails(&machine) {
            (smallest, misses) = (machine, 0);
        } else {
            (place, misses) = (place + 1, misses + 1);
        }
    }
}

fn choices(table: &Table) -> usize {
    let runs: usize = table.input.defaults.iter().map(|tape| tape.runs().len()).sum();
    table.rules.len() + WAYS_TO_SHORTEN * runs
}

/// The table after one of its [`choices`].
fn smaller(table: &Table, choice: usize) -> Table {
    let mut table = table.clone();
    let Some(mut choice) = choice.checked_sub(table.rules.len()) else {
        table.rules.remove(choice);
        return table;
    };
    for tape in &mut table.input.defaults {
        let Some(later) = choice.checked_sub(WAYS_TO_SHORTEN * tape.runs().len()) else {
            *tape = shortened(tape, choice / WAYS_TO_SHORTEN, choice % WAYS_TO_SHORTEN);
            break;
        };
        choice = later;
    }
    table
}

/// A head beyond the run stays on its cell.
fn shortened(tape: &RunTape, place: usize, way: usize) -> RunTape {
    let mut runs = tape.runs().to_vec();
    let end: IBig = tape.start() + runs[..=place].iter().map(Run::len).sum::<UBig>();
    let Run { repeats, word } = &mut runs[place];
    let dropped = [repeats.clone(), (&*repeats + 1_u8) / 2_u8, UBig::ONE][way].clone();
    *repeats -= &dropped;
    let gone = if *tape.head() >= end { dropped * word.len() } else { UBig::ZERO };
    RunTape::new(tape.start().clone(), runs, tape.head() - gone)
}
