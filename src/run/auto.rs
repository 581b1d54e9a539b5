//! `--engine auto`: hands the run to whichever engine was last measured to be fastest.
//!
//! Time is cut into turns. Most go to the leader. Each other engine has an allowance, a few
//! milliseconds and then a small share of the run, and gets a turn whenever that covers one. So an
//! engine that needs time to get going gets it, a change in the machine's behaviour is noticed, and
//! the whole costs little more than the best engine alone. No turn is wasted: its steps count.

use std::sync::Arc;
use std::time::{Duration, Instant};

use dashu_int::UBig;
use dashu_int::ops::BitTest;

use crate::jit::Jit;
use crate::leap::Leap;
use crate::machine::{Budget, Configuration, Engine, Machine, Pause, Tape, Usage};
use crate::windows::Windows;

/// A turn lasts this part of the run so far, within the bounds. All times are in seconds.
const TURN_SHARE: f64 = 1.0 / 64.0;
const MIN_TURN: f64 = 250e-6;
const MAX_TURN: f64 = 0.25;

/// An engine's allowance: equal turns until it has had the first, then a share of the run. The share
/// is the smaller if it was last seen to be this many times slower than the leader.
const FIRST_ALLOWANCE: f64 = 2e-3;
const SHARE: f64 = 0.05;
const SHARE_FAR_BEHIND: f64 = 0.02;
const FAR_BEHIND: f64 = 4.0;

/// A generous guess at the time to turn a cell from a byte into runs and back.
const CONVERSION_PER_CELL: f64 = 1e-9;

pub struct Auto {
    contenders: Vec<Contender>,
    turn: Turn,
    /// The time spent in all turns.
    elapsed: f64,
}

struct Contender {
    engine: Box<dyn Engine>,
    needs_bytes: bool,
    /// The binary logarithm of its steps a second in its latest turn.
    speed: f64,
    /// The time of the turns that it had while another led.
    on_trial: f64,
    /// Whether it could not hold the tape, and no step has been taken since.
    is_stuck: bool,
}

struct Turn {
    contender: usize,
    is_trial: bool,
    length: f64,
    /// A turn may span many calls of `advance`.
    spent: f64,
    steps: UBig,
}

impl Auto {
    /// For a machine with one tape.
    pub fn new(machine: Arc<Machine>) -> Auto {
        Auto::among(vec![
            (Box::new(Jit::lazy(machine.clone())), true),
            (Box::new(Leap::new(machine.clone())), false),
            (Box::new(Windows::new(machine)), true),
        ])
    }

    /// Each engine comes with whether it needs a byte tape. The first begins.
    fn among(engines: Vec<(Box<dyn Engine>, bool)>) -> Auto {
        let contender = |(engine, needs_bytes)| Contender {
            engine,
            needs_bytes,
            speed: f64::NEG_INFINITY,
            on_trial: 0.0,
            is_stuck: false,
        };
        let contenders = engines.into_iter().map(contender).collect();
        Auto { contenders, turn: Turn::new(0, false, MIN_TURN), elapsed: 0.0 }
    }

    /// The next turn; `None` if no engine can hold the tape.
    fn choose(&self, tape: &Tape) -> Option<Turn> {
        let length = (self.elapsed * TURN_SHARE).clamp(MIN_TURN, MAX_TURN);
        let conversion = conversion_time(tape);
        let entry_cost = |contender: &Contender| {
            if contender.needs_bytes == matches!(tape, Tape::Bytes(_)) { 0.0 } else { conversion }
        };
        let able = || self.contenders.iter().enumerate().filter(|(_, it)| !it.is_stuck);
        // A speed measured on a far shorter tape is no reason to expand this one.
        let is_at_hand =
            |contender: &Contender| entry_cost(contender) <= self.elapsed.max(MIN_TURN);
        let (leader, best) = able().rev().max_by(|(_, a), (_, b)| {
            is_at_hand(a).cmp(&is_at_hand(b)).then(a.speed.total_cmp(&b.speed))
        })?;
        let trial =
            able().filter(|&(index, _)| index != leader).filter_map(|(index, contender)| {
                let is_far_behind = best.speed - contender.speed > FAR_BEHIND.log2();
                let share = if is_far_behind { SHARE_FAR_BEHIND } else { SHARE };
                let allowance = FIRST_ALLOWANCE.min(self.elapsed) + share * self.elapsed;
                // A turn must be long enough to show more than the cost of getting in.
                let length = length.max(4.0 * entry_cost(contender));
                let spare = allowance - contender.on_trial - length;
                (spare >= 0.0).then_some((spare, Turn::new(index, true, length)))
            });
        let trial = trial.max_by(|(a, _), (b, _)| a.total_cmp(b)).map(|(_, turn)| turn);
        // After a trial the leader always gets a turn, so that its own speed stays fresh.
        let trial = trial.filter(|_| !self.turn.is_trial || self.elapsed < FIRST_ALLOWANCE);
        trial.or(Some(Turn::new(leader, false, length.max(4.0 * entry_cost(best).min(MAX_TURN)))))
    }

    /// Runs the present turn until it or the budget ends.
    fn play(&mut self, config: &mut Configuration, budget: &Budget) -> Pause {
        let started = Instant::now();
        let end = started + Duration::from_secs_f64((self.turn.length - self.turn.spent).max(0.0));
        let deadline = Some(budget.deadline.map_or(end, |deadline| deadline.min(end)));
        let before = config.steps.clone();
        let contender = &mut self.contenders[self.turn.contender];
        let pause = contender.engine.advance(config, &Budget { deadline, ..budget.clone() });
        let spent = started.elapsed().as_secs_f64();
        self.elapsed += spent;
        self.turn.spent += spent;
        self.turn.steps += &config.steps - &before;
        if self.turn.is_trial {
            contender.on_trial += spent;
        }
        if pause == Pause::TapeFull {
            contender.speed = f64::NEG_INFINITY;
        } else if self.turn.spent >= self.turn.length {
            contender.speed = log2(&self.turn.steps) - self.turn.spent.log2();
        }
        if config.steps > before {
            self.contenders.iter_mut().for_each(|contender| contender.is_stuck = false);
        }
        self.contenders[self.turn.contender].is_stuck = pause == Pause::TapeFull;
        pause
    }
}

impl Engine for Auto {
    fn advance(&mut self, config: &mut Configuration, budget: &Budget) -> Pause {
        // The configuration need not be the one that the present turn was chosen for.
        self.contenders.iter_mut().for_each(|contender| contender.is_stuck = false);
        let must_expand = self.contenders[self.turn.contender].needs_bytes
            && matches!(config.tapes[0], Tape::Runs(_));
        let mut is_over = must_expand && conversion_time(&config.tapes[0]) > MIN_TURN;
        loop {
            if is_over || self.turn.spent >= self.turn.length {
                let Some(turn) = self.choose(&config.tapes[0]) else { return Pause::TapeFull };
                self.turn = turn;
            }
            match self.play(config, budget) {
                Pause::TapeFull => is_over = true,
                Pause::Overdue if !budget.is_overdue() => is_over = false,
                pause => return pause,
            }
        }
    }

    fn usage(&self) -> Vec<Usage> {
        self.contenders.iter().flat_map(|contender| contender.engine.usage()).collect()
    }
}

impl Turn {
    fn new(contender: usize, is_trial: bool, length: f64) -> Turn {
        Turn { contender, is_trial, length, spent: 0.0, steps: UBig::ZERO }
    }
}

/// The time to bring `tape` into its other form.
fn conversion_time(tape: &Tape) -> f64 {
    tape.extent().1.to_f64().value() * CONVERSION_PER_CELL
}

/// Step counts outgrow `f64`, but their logarithms do not.
fn log2(steps: &UBig) -> f64 {
    let dropped = steps.bit_len().saturating_sub(64);
    (steps >> dropped).to_f64().value().log2() + dropped as f64
}
