//! SIGINT and SIGTERM as a request to stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::flag;

use super::{Error, Result};

/// While this lives, the signals are noted instead of ending the process.
pub struct Signals {
    interrupted: Arc<AtomicBool>,
    /// Gives the signals their usual effect again.
    released: Arc<AtomicBool>,
}

impl Signals {
    pub fn catch() -> Result<Signals> {
        let signals = Signals { interrupted: Arc::default(), released: Arc::default() };
        let register = |signal| {
            flag::register_conditional_default(signal, signals.released.clone())?;
            flag::register(signal, signals.interrupted.clone())
        };
        register(SIGINT)
            .and_then(|_| register(SIGTERM))
            // A file that outgrows `ulimit -f` then fails as on a full disk, and the run survives.
            .and_then(|_| flag::register(SIGXFSZ, Arc::default()))
            .map_err(|cause| Error::new(format_args!("cannot handle signals: {cause}")))?;
        Ok(signals)
    }

    /// What the signals set, for other threads to look at.
    pub fn flag(&self) -> Arc<AtomicBool> {
        self.interrupted.clone()
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }
}

impl Drop for Signals {
    fn drop(&mut self) {
        // `timeout` and job schedulers send a signal twice, which must not cost the report.
        self.released.store(!self.is_interrupted(), Ordering::Relaxed);
    }
}
