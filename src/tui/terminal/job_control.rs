//! Unix job control and hangups. Threads handle them, so they work however busy the screen is.

use std::io::{self, IsTerminal};
use std::os::fd::AsFd;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use rustix::event::{PollFd, PollFlags, poll};
use rustix::io::Errno;
use rustix::process::{Signal, getpgrp, getsid, kill_current_process_group};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGSTOP, SIGTSTP, SIGWINCH};
use signal_hook::iterator::Signals;
use signal_hook::low_level::raise;

use super::modes::Modes;
use crate::host::signals;

pub fn install() -> io::Result<()> {
    exit_on_hangup()?;
    if !has_job_control() {
        return Ok(());
    }
    // The thread may run late, even after `fg`, so it acts on whichever signal came last.
    let latest = Arc::new(AtomicUsize::new(0));
    for signal in [SIGTSTP, SIGCONT] {
        signal_hook::flag::register_usize(signal, Arc::clone(&latest), signal as usize)?;
    }
    let must_stop = move || latest.load(Ordering::SeqCst) == SIGTSTP as usize;
    let mut received = Signals::new([SIGTSTP, SIGCONT])?;
    std::thread::Builder::new().spawn(move || {
        for _ in received.forever() {
            let mut modes = Modes::lock();
            if must_stop() {
                // If the job is already in the background, this itself stops until `fg`.
                modes.pause();
                if must_stop() {
                    let _ = raise(SIGSTOP);
                }
            } else {
                let _ = modes.resume();
                // The resize event wakes the event loop, which then draws a frame.
                let _ = raise(SIGWINCH);
            }
        }
    })?;
    Ok(())
}

/// Stops the whole job, as Ctrl-Z does outside raw mode.
pub fn suspend() -> io::Result<()> {
    if has_job_control() {
        // The shell takes the terminal as soon as our parent stops, so restore it first.
        let mut modes = Modes::lock();
        modes.pause();
        kill_current_process_group(Signal::TSTP)?;
    }
    Ok(())
}

/// Whether a shell could resume this process. None can if it is in the session leader's group, as
/// under `ssh -t` or as a terminal's own command.
fn has_job_control() -> bool {
    !signals::is_ignored(SIGTSTP) && getsid(None).is_ok_and(|session| session != getpgrp())
}

/// SIGHUP does not come if it is ignored, or if this is not the controlling terminal.
fn exit_on_hangup() -> io::Result<()> {
    // Chosen before the thread starts: after a hangup, a descriptor is no longer a terminal.
    let terminals = [io::stdin().as_fd(), io::stdout().as_fd()]
        .into_iter()
        .filter(IsTerminal::is_terminal)
        .map(|terminal| terminal.try_clone_to_owned())
        .collect::<io::Result<Vec<_>>>()?;
    std::thread::Builder::new().spawn(move || {
        let mut polled: Vec<_> = terminals
            .iter()
            .map(|terminal| PollFd::new(terminal, PollFlags::empty()))
            .collect();
        while poll(&mut polled, None) == Err(Errno::INTR) {}
        let has_hung_up = |terminal: &PollFd<'_>| terminal.revents().contains(PollFlags::HUP);
        if polled.iter().any(has_hung_up) {
            signals::terminate(SIGHUP);
        }
    })?;
    Ok(())
}
