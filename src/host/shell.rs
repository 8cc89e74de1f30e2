//! Runs a shell command and captures a limited amount of its output. Any thread may do so.

use std::io::{self, Read};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

const CHUNK_SIZE: usize = 64 * 1024;

/// Bytes from standard output (0) or standard error (1).
type Chunk = (usize, Vec<u8>);

/// What a command printed, not yet decoded.
#[derive(Debug)]
pub struct Captured {
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    /// See [`CommandOutput::status`](crate::engine::CommandOutput::status).
    pub status: i32,
}

#[derive(Debug, thiserror::Error)]
pub enum ShellError {
    #[error("the command printed too much")]
    TooMuchOutput,
    #[error(transparent)]
    Io(#[from] io::Error),
}

pub type ShellResult = Result<Captured, ShellError>;

/// The platform's shell, set up to run a command line. Raw bytes in the line are passed as bytes.
pub fn command(line: &str) -> Command {
    let (shell, option) = if cfg!(windows) {
        ("cmd", "/C")
    } else {
        ("sh", "-c")
    };
    let mut command = Command::new(shell);
    command.arg(option).arg(crate::source::raw::to_os(line));
    command
}

/// Runs a command line with no input. If it prints more than `max_output` bytes on both streams
/// together, it is killed with its child processes.
pub fn run(line: &str, max_output: usize) -> ShellResult {
    capture(command(line).stdin(Stdio::null()), max_output)
}

/// As [`run`], for a command that the caller has set up.
pub fn capture(command: &mut Command, max_output: usize) -> ShellResult {
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()?;
    #[cfg(unix)]
    let tree = super::process_tree::ProcessTree::of(&child);
    // `chunks` keeps the pipes open, so that SIGPIPE makes no orphans before the kill.
    let (sender, chunks) = sync_channel(1);
    let output = forward_pipes(&mut child, sender)
        .map_err(ShellError::from)
        .and_then(|()| collect(&chunks, max_output));
    if output.is_err() {
        #[cfg(unix)]
        tree.kill();
        let _ = child.kill();
    }
    let status = status_code(child.wait()?);
    output.map(|[stdout, stderr]| Captured {
        stdout,
        stderr,
        status,
    })
}

/// Each pipe has its own thread, because a command blocks when either is full.
fn forward_pipes(child: &mut Child, sender: SyncSender<Chunk>) -> io::Result<()> {
    if let Some((stdout, stderr)) = child.stdout.take().zip(child.stderr.take()) {
        forward(stdout, 0, sender.clone())?;
        forward(stderr, 1, sender)?;
    }
    Ok(())
}

fn collect(chunks: &Receiver<Chunk>, max_output: usize) -> Result<[Vec<u8>; 2], ShellError> {
    let (mut output, mut size) = ([Vec::new(), Vec::new()], 0usize);
    for (stream, chunk) in chunks {
        // Once decoded, a byte that is not UTF-8 takes up to four.
        let parts = chunk.utf8_chunks();
        size = parts.fold(size, |size, part| {
            size.saturating_add(part.valid().len() + 4 * part.invalid().len())
        });
        if size > max_output {
            return Err(ShellError::TooMuchOutput);
        }
        output[stream].extend(chunk);
    }
    Ok(output)
}

fn forward(
    mut pipe: impl Read + Send + 'static,
    stream: usize,
    sender: SyncSender<Chunk>,
) -> io::Result<()> {
    let read = move || {
        let mut buffer = vec![0; CHUNK_SIZE];
        loop {
            match pipe.read(&mut buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Ok(length @ 1..) if sender.send((stream, buffer[..length].into())).is_ok() => {}
                _ => break,
            }
        }
    };
    std::thread::Builder::new().spawn(read).map(drop)
}

/// The exit code, or 256 times the number of the signal that ended the process.
pub fn status_code(status: ExitStatus) -> i32 {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return signal << 8;
    }
    status.code().unwrap_or(1)
}
