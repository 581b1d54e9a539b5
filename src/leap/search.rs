//! Chooses the word length, by trial, on the side of the real run.
//!
//! In a *heat*, each candidate length runs from the same snapshot for the same work, and the one
//! that gets furthest wins. Heats get longer, so that a length that pays off late is found in the
//! end, and rarer while the winner stays the same. Nothing that a trial computes reaches the real
//! run, but for transitions and loops, which are true anywhere.

use dashu_int::UBig;
use dashu_int::ops::BitTest;

use super::lengths::candidates;
use super::runner::{Learnt, Runner, Stop};
use super::snapshot::Snapshot;
use super::walk::{Ending, MAX_WALK};

/// The work of each trial in the first heat.
const FIRST_TRIAL: u64 = 400;

/// The most work that the real run does for each unit that trials do.
const MAX_PATIENCE: u64 = 16;

/// The same while the real run *thrives*: while its steps grow exponentially with its work.
const THRIVING_PATIENCE: u64 = 64;

pub struct Search {
    heat: Option<Heat>,
    heats: usize,
    trial_work: u64,
    patience: u64,
    /// What the real run has done and trials have not yet answered, in the real run's work.
    credit: i64,
    /// The real run's work since its step count last grew by [`THRIVING_BITS`], and the bits then.
    stalled: u64,
    bits: usize,
    /// The work that such growth took the last time.
    stride: u64,
}

const THRIVING_BITS: usize = 16;

struct Heat {
    start: Snapshot,
    /// The lengths yet to try, the next one last.
    waiting: Vec<usize>,
    trial: Option<(Runner, u64)>,
    /// The steps that the length in use gained, and the most that any has.
    incumbent: Option<UBig>,
    best: UBig,
}

impl Search {
    pub fn new() -> Search {
        let credit = -(FIRST_TRIAL as i64);
        let (trial_work, patience) = (FIRST_TRIAL, 1);
        Search {
            heat: None,
            heats: 0,
            trial_work,
            patience,
            credit,
            stalled: 0,
            bits: 0,
            stride: 0,
        }
    }

    /// Takes note that the real run has done `work` and reached `steps`.
    pub fn observe(&mut self, work: u64, steps: &UBig) {
        self.credit += work as i64;
        self.stalled += work;
        if steps.bit_len() >= self.bits + THRIVING_BITS {
            let first = self.bits == 0;
            self.stride = if first { 0 } else { self.stalled };
            (self.bits, self.stalled) = (steps.bit_len(), 0);
        }
        self.bits = self.bits.min(steps.bit_len());
    }

    pub fn is_due(&self) -> bool {
        self.credit > 0
    }

    pub fn needs_start(&self) -> bool {
        self.heat.is_none()
    }

    /// Begins a heat, whose snapshot took `work` to make.
    pub fn begin(&mut self, start: Snapshot, word_len: usize, work: u64) {
        let mut waiting = candidates(&start, word_len, self.heats, self.trial_work);
        waiting.reverse();
        self.heat = Some(Heat { start, waiting, trial: None, incumbent: None, best: UBig::ZERO });
        self.heats += 1;
        self.charge(work);
    }

    /// Drops the trial under way, whose words are about to be forgotten. It counts as lost.
    pub fn abandon_trial(&mut self) {
        if let Some(heat) = &mut self.heat
            && heat.trial.take().is_some()
        {
            heat.incumbent.get_or_insert_default();
        }
    }

    /// Goes on with the heat for up to `work`. Returns a length that has just taken the lead.
    pub fn run(&mut self, learnt: &mut Learnt, work: u64) -> Option<usize> {
        let before = learnt.table.work;
        let leader = self.run_trial(learnt, work);
        self.charge(learnt.table.work - before);
        if self.heat.as_ref().is_some_and(|heat| heat.trial.is_none() && heat.waiting.is_empty()) {
            self.end_heat();
        }
        leader
    }

    fn run_trial(&mut self, learnt: &mut Learnt, work: u64) -> Option<usize> {
        let heat = self.heat.as_mut()?;
        let before = learnt.table.work;
        let (mut runner, left) = heat.trial.take().or_else(|| {
            let runner = Runner::new(&heat.start, heat.waiting.pop()?, &mut learnt.table);
            Some((runner, self.trial_work))
        })?;
        let outcome = runner.run(learnt, None, work.min(left));
        let left = left.saturating_sub(learnt.table.work - before);
        if outcome.is_ok() && left > 0 && runner.bytes() < super::MAX_RUNNER_BYTES {
            heat.trial = Some((runner, left));
            return None;
        }
        let gained = &runner.steps - &heat.start.steps;
        let is_incumbent = heat.incumbent.is_none();
        heat.incumbent.get_or_insert_with(|| gained.clone());
        let has_ended = outcome.is_err_and(|stop| is_final(stop, &mut runner, learnt));
        if has_ended {
            heat.waiting.clear();
        }
        // A change of length costs a little, so a near tie goes to the earlier candidate.
        let leads = has_ended || gained > &heat.best + (&heat.best >> 3);
        if leads {
            heat.best = gained;
        }
        (leads && !is_incumbent).then_some(runner.word_len)
    }

    fn end_heat(&mut self) {
        let Some(heat) = self.heat.take() else { return };
        let improved = heat.best > heat.incumbent.unwrap_or_default() << 1;
        self.patience = if improved { 1 } else { (self.patience * 2).min(MAX_PATIENCE) };
        self.trial_work = self.trial_work.saturating_mul(2);
    }

    fn charge(&mut self, work: u64) {
        let thrives = self.stalled < 4 * self.stride;
        let patience =
            if thrives { self.patience * THRIVING_PATIENCE / MAX_PATIENCE } else { self.patience };
        self.credit -= (work * patience) as i64;
    }
}

/// Whether a trial that stopped has seen the machine halt or run for ever.
fn is_final(stop: Stop, runner: &mut Runner, Learnt { table, .. }: &mut Learnt) -> bool {
    let mut window = runner.window(table);
    stop != Stop::Inside || table.walker.walk(&mut window, MAX_WALK).1 != Ending::Spent
}
