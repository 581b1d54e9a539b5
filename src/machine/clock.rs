//! The clock by which engines compare their own speeds.

use std::time::Duration;

/// The processor time that this thread has used. On a busy computer the wall clock would charge a
/// short trial with some other process's whole time slice.
pub fn thread_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: the call writes only through the pointer, which is to a live `timespec`.
    let status = unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    assert_eq!(status, 0, "the system has no clock of a thread's time");
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}
