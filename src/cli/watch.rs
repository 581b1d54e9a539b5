//! What every command does between the slices of a run: heed signals and show progress.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::flag;

use super::progress::Progress;
use super::{Error, Result};
use crate::machine::{Budget, Configuration};

/// While this lives, SIGINT and SIGTERM ask the run to stop instead of ending the process.
pub struct Watch {
    interrupted: Arc<AtomicBool>,
    /// Gives the signals their usual effect again.
    released: Arc<AtomicBool>,
    progress: Option<Progress>,
}

impl Watch {
    pub fn start(config: &Configuration, limits: &Budget) -> Result<Watch> {
        let progress = Progress::start(config, limits);
        let watch = Watch { interrupted: Arc::default(), released: Arc::default(), progress };
        let register = |signal| {
            flag::register_conditional_default(signal, watch.released.clone())?;
            flag::register(signal, watch.interrupted.clone())
        };
        register(SIGINT)
            .and_then(|_| register(SIGTERM))
            // A file that outgrows `ulimit -f` then fails as on a full disk, and the run survives.
            .and_then(|_| flag::register(SIGXFSZ, Arc::default()))
            .map_err(|cause| Error::new(format_args!("cannot handle signals: {cause}")))?;
        Ok(watch)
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
        self.interrupted.load(Ordering::Relaxed)
    }

    /// Takes the progress line off the screen, until it is next due.
    pub fn clear(&mut self) {
        if let Some(progress) = &mut self.progress {
            progress.clear();
        }
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        // `timeout` and job schedulers send a signal twice, which must not cost the report.
        self.released.store(!self.is_interrupted(), Ordering::Relaxed);
    }
}
