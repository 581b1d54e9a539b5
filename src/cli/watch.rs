//! What every command does between the slices of a run: heed signals and show progress.

use std::ops::ControlFlow;

use super::Result;
use super::progress::Progress;
use super::signals::Signals;
use crate::machine::{Budget, Configuration};

pub struct Watch {
    signals: Signals,
    progress: Option<Progress>,
}

impl Watch {
    pub fn start(config: &Configuration, limits: &Budget) -> Result<Watch> {
        Ok(Watch { signals: Signals::catch()?, progress: Progress::start(config, limits) })
    }

    /// The `watch` of [`drive`](crate::run::drive).
    pub fn look(&mut self, config: &Configuration) -> ControlFlow<()> {
        if self.is_interrupted() {
            return ControlFlow::Break(());
        }
        if let Some(progress) = &mut self.progress {
            progress.update(config);
        }
        ControlFlow::Continue(())
    }

    pub fn is_interrupted(&self) -> bool {
        self.signals.is_interrupted()
    }

    /// Takes the progress line off the screen, until it is next due.
    pub fn clear(&mut self) {
        if let Some(progress) = &mut self.progress {
            progress.clear();
        }
    }
}
