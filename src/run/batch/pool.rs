//! The threads of a batch: a reader, the workers, and the caller, who takes the records in order.
//!
//! Invariant: only so many chunks are between being read and being taken. Each thread ends when the
//! channels that feed it close, so none needs to be told.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::Batch;
use super::lines::{Chunk, Chunks};
use super::record::Records;
use super::worker::{SlowLine, Worker};

/// How far the other threads may get ahead of a slow line.
const CHUNKS_A_THREAD: usize = 8;

/// The longest that [`Results::next`] blocks.
const PATIENCE: Duration = Duration::from_millis(50);

/// A pause before blocking, in which records gather: being woken for each costs more than most do.
const NAP: Duration = Duration::from_micros(1500);

enum Task {
    /// With the sender for its slow lines, which any worker may then take.
    Sift(Chunk, Sender<Task>),
    Run(SlowLine),
}

pub enum Next {
    Records(Records),
    /// Nothing is ready. This is said once before any wait, so that the caller can flush.
    Waiting,
    End,
}

pub struct Results {
    batch: Arc<Batch>,
    reader: Option<JoinHandle<io::Result<()>>>,
    finished: Receiver<thread::Result<Vec<Records>>>,
    /// Records that came before their turn, by their first line.
    early: BTreeMap<u64, Records>,
    next_line: u64,
    /// Where each chunk under way ends. Taking one lets the reader go on.
    chunk_ends: Receiver<u64>,
    chunk_end: u64,
    said_waiting: bool,
}

impl Batch {
    /// Starts the threads. They are not joined, since one may be blocked on `source` for good.
    pub fn start(self, source: impl Read + Send + 'static) -> io::Result<Results> {
        let batch = Arc::new(self);
        let (task_sender, tasks) = mpsc::channel();
        let (finished_sender, finished) = mpsc::channel();
        let (end_sender, chunk_ends) = mpsc::sync_channel(batch.threads.get() * CHUNKS_A_THREAD);
        let tasks = Arc::new(Mutex::new(tasks));
        for _ in 0..batch.threads.get() {
            let (batch, tasks, finished) = (batch.clone(), tasks.clone(), finished_sender.clone());
            thread::Builder::new().spawn(move || {
                let work = AssertUnwindSafe(|| work(&batch, &tasks, &finished));
                panic::catch_unwind(work).map_err(|panic| finished.send(Err(panic))).ok();
            })?;
        }
        let shared = batch.clone();
        let reader = thread::Builder::new()
            .spawn(move || read(&shared, source, &task_sender, &end_sender))?;
        Ok(Results {
            batch,
            reader: Some(reader),
            finished,
            early: BTreeMap::new(),
            next_line: 1,
            chunk_ends,
            chunk_end: 1,
            said_waiting: false,
        })
    }
}

impl Results {
    /// The records of the next lines. An error in reading comes after all that was read before it.
    pub fn next(&mut self) -> io::Result<Next> {
        if self.said_waiting {
            thread::sleep(NAP);
        }
        loop {
            let under_way = self.next_line < self.chunk_end
                || self.chunk_ends.try_recv().map(|end| self.chunk_end = end).is_ok();
            if under_way && let Some(records) = self.early.remove(&self.next_line) {
                (self.next_line, self.said_waiting) = (records.lines.end, false);
                return Ok(Next::Records(records));
            }
            if !under_way && self.batch.is_interrupted() {
                return Ok(Next::End);
            }
            let patience = if self.said_waiting { PATIENCE } else { Duration::ZERO };
            match self.finished.recv_timeout(patience) {
                Ok(finished) => {
                    let finished = finished.unwrap_or_else(|panic| panic::resume_unwind(panic));
                    self.early.extend(finished.into_iter().map(|it| (it.lines.start, it)));
                }
                Err(RecvTimeoutError::Timeout) => {
                    self.said_waiting = true;
                    return Ok(Next::Waiting);
                }
                Err(RecvTimeoutError::Disconnected) => {
                    let read = self.reader.take().map_or(Ok(Ok(())), JoinHandle::join);
                    read.unwrap_or_else(|panic| panic::resume_unwind(panic))?;
                    return Ok(Next::End);
                }
            }
        }
    }
}

fn read(
    batch: &Batch,
    source: impl Read,
    tasks: &Sender<Task>,
    chunk_ends: &SyncSender<u64>,
) -> io::Result<()> {
    for chunk in Chunks::new(source, batch.work.chunk_bytes(), batch.work.longest_line()) {
        let chunk = chunk?;
        if batch.is_interrupted()
            || chunk_ends.send(chunk.numbers.end).is_err()
            || tasks.send(Task::Sift(chunk, tasks.clone())).is_err()
        {
            break;
        }
    }
    Ok(())
}

fn work(
    batch: &Batch,
    tasks: &Mutex<Receiver<Task>>,
    finished: &Sender<thread::Result<Vec<Records>>>,
) {
    let mut worker = Worker::new(batch);
    let next_task = || tasks.lock().ok()?.recv().ok();
    while let Some(task) = next_task() {
        let records = match task {
            Task::Run(line) => vec![worker.run(&line)],
            Task::Sift(chunk, sender) => {
                let (records, slow) = worker.sift(&chunk);
                // This cannot fail while `tasks` is alive.
                slow.into_iter().try_for_each(|line| sender.send(Task::Run(line))).ok();
                records
            }
        };
        if finished.send(Ok(records)).is_err() {
            return;
        }
    }
}
