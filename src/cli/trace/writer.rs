//! Buffers the lines of a trace. A timer thread writes them, so that they appear even while the
//! run waits for input or for a shell command.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Result;

use crate::cli::batch::MAX_WAIT;
use crate::cli::print;

/// More buffered bytes than this are written without waiting for the timer.
const MAX_BUFFERED: usize = 32 * 1024;
/// The number of timer ticks after which an open line is written without its insertion.
const MAX_OPEN_TICKS: u32 = 10;

/// The lines that have not been written yet.
#[derive(Default)]
pub struct Lines {
    complete: String,
    open: Option<OpenLine>,
    /// A write error of the timer thread, for the main thread to report.
    failure: Option<anyhow::Error>,
}

/// The last line, which may still get text between its two parts.
struct OpenLine {
    start: String,
    end: String,
    ticks: u32,
}

impl Lines {
    pub fn push(&mut self, line: &str) {
        self.close("");
        self.complete.extend([line, "\n"]);
    }

    /// Adds a line into which [`Lines::close`] can insert text, if it is called soon.
    pub fn push_open(&mut self, start: String, end: String) {
        self.close("");
        let ticks = 0;
        self.open = Some(OpenLine { start, end, ticks });
    }

    /// Completes the open line, and returns whether there was one.
    pub fn close(&mut self, insertion: &str) -> bool {
        let Some(line) = self.open.take() else {
            return false;
        };
        self.complete
            .extend([line.start.as_str(), insertion, &line.end, "\n"]);
        true
    }

    fn flush(&mut self) -> Result<()> {
        let complete = std::mem::take(&mut self.complete);
        self.failure.take().map_or_else(|| print(complete), Err)
    }

    fn tick(&mut self) {
        if let Some(line) = &mut self.open {
            line.ticks += 1;
            if line.ticks >= MAX_OPEN_TICKS {
                self.close("");
            }
        }
        self.failure = self.flush().err();
    }
}

#[derive(Clone)]
pub struct Writer(Arc<Mutex<Lines>>);

impl Writer {
    /// The timer thread ends when the last clone is dropped.
    pub fn start() -> Self {
        let writer = Self(Arc::default());
        let lines = Arc::downgrade(&writer.0);
        // Without the thread, lines are still written when the buffer is full and at the end.
        let _ = std::thread::Builder::new().spawn(move || {
            loop {
                std::thread::sleep(MAX_WAIT);
                let Some(lines) = lines.upgrade() else { break };
                Self(lines).lines().tick();
            }
        });
        writer
    }

    pub fn lines(&self) -> MutexGuard<'_, Lines> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Writes a full buffer, and reports an earlier failure to write.
    pub fn poll(&self) -> Result<()> {
        let mut lines = self.lines();
        if lines.complete.len() > MAX_BUFFERED || lines.failure.is_some() {
            lines.flush()?;
        }
        Ok(())
    }

    pub fn finish(&self) -> Result<()> {
        let mut lines = self.lines();
        lines.close("");
        lines.flush()
    }
}
