//! Converts a machine to every target, and compares what is read back with it.

use dashu_int::IBig;

use crate::formats::{self, Format, ReadOptions, Target};
use crate::machine::{Configuration, Machine, Move};

const STEPS: usize = 40;
const MAX_TAPE: usize = 1 << 20;

pub fn check(machine: &Machine) {
    let Some(moves) = moves(machine) else { return };
    for target in Target::ALL {
        let Ok(text) = formats::write(machine, target) else {
            assert!(!matches!(target, Target::Tm | Target::Dot), "{target:?} was refused");
            continue;
        };
        let Some(format) = Format::from_name(target.name()) else { continue };
        let copy = formats::read("copy", text.as_bytes(), &ReadOptions::default())
            .unwrap_or_else(|errors| panic!("{errors}\nin:\n{text}"));
        assert_eq!(copy.format, format, "in:\n{text}");
        assert_eq!(self::moves(&copy.machine).as_ref(), Some(&moves), "in:\n{text}");
    }
}

/// The heads' first moves, and whether the last state halts. Targets may rename all else.
fn moves(machine: &Machine) -> Option<(Vec<Move>, bool)> {
    let mut config = Configuration::start(machine);
    // A long input would spend the time of the fuzzer on spelling it out.
    let is_near = |position: IBig| i16::try_from(position).is_ok();
    for tape in &config.tapes {
        let (start, cells) = tape.extent();
        if !(is_near(tape.head()) && is_near(start) && is_near(cells.into())) {
            return None;
        }
    }
    let mut moves = Vec::new();
    for _ in 0..STEPS {
        let Some(rule) = config.next_rule(machine) else { break };
        for (tape, action) in config.tapes.iter_mut().zip(&rule.actions) {
            let tape = tape.bytes(MAX_TAPE).unwrap();
            assert!(tape.reserve(action.movement, MAX_TAPE));
            tape.write_and_move(action.write.over(tape.read()), action.movement);
            moves.push(action.movement);
        }
        config.state = rule.next;
    }
    Some((moves, machine.state(config.state).halts))
}
