//! A shell command that runs on a thread of its own, so that the screen stays alive meanwhile.

use std::io;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use crate::host::shell::{self, ShellResult};

#[derive(Debug)]
pub struct RunningCommand {
    pub command: String,
    printed: Receiver<ShellResult>,
}

impl RunningCommand {
    pub fn start(command: String, max_output: usize) -> Self {
        let ((sender, printed), line) = (channel(), command.clone());
        // If no thread can be had, the sender is dropped, and `wait` reports that.
        let _ =
            std::thread::Builder::new().spawn(move || sender.send(shell::run(&line, max_output)));
        Self { command, printed }
    }

    /// What it printed, if it ends within this time.
    pub fn wait(&self, time: Duration) -> Option<ShellResult> {
        match self.printed.recv_timeout(time) {
            Ok(printed) => Some(printed),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => {
                Some(Err(io::Error::other("no thread could be started").into()))
            }
        }
    }
}
