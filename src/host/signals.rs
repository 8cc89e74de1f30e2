//! Cleans up when a signal terminates the process, which runs no destructors.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

static CLEANUPS: Mutex<Vec<fn()>> = Mutex::new(Vec::new());
static IGNORES_INTERRUPTS: AtomicBool = AtomicBool::new(false);

/// Runs `cleanup` on another thread before SIGTERM, SIGHUP, SIGINT or SIGQUIT ends the process.
pub fn on_termination(cleanup: fn()) {
    if let Ok(mut cleanups) = CLEANUPS.lock() {
        cleanups.push(cleanup);
        #[cfg(unix)]
        if cleanups.len() == 1 {
            start_handler();
        }
    }
}

/// Runs a foreground child process, for which Ctrl-C and Ctrl-\ are then meant.
pub fn without_interrupts<T>(run: impl FnOnce() -> T) -> T {
    IGNORES_INTERRUPTS.store(true, Ordering::SeqCst);
    let result = run();
    IGNORES_INTERRUPTS.store(false, Ordering::SeqCst);
    result
}

#[cfg(unix)]
fn start_handler() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

    let handled = [SIGTERM, SIGHUP, SIGINT, SIGQUIT]
        .into_iter()
        .filter(|&signal| !is_ignored(signal));
    let Ok(mut signals) = signal_hook::iterator::Signals::new(handled) else {
        return;
    };
    std::thread::spawn(move || {
        let terminates = |signal: &i32| {
            matches!(*signal, SIGTERM | SIGHUP) || !IGNORES_INTERRUPTS.load(Ordering::SeqCst)
        };
        if let Some(signal) = signals.forever().find(terminates) {
            terminate(signal);
        }
    });
}

/// Runs the cleanups, and ends the process as the signal would.
#[cfg(unix)]
pub fn terminate(signal: i32) {
    let cleanups = CLEANUPS.lock().map(|cleanups| cleanups.clone());
    cleanups.into_iter().flatten().for_each(|cleanup| cleanup());
    let _ = signal_hook::low_level::emulate_default_handler(signal);
}

/// Whether the parent process left a signal ignored, as `nohup` does. Only Linux shows that
/// without unsafe code; elsewhere SIGHUP is assumed to be ignored, and so is left alone.
#[cfg(unix)]
pub fn is_ignored(signal: i32) -> bool {
    let mask = || {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let mask = status.lines().find_map(|it| it.strip_prefix("SigIgn:"))?;
        u128::from_str_radix(mask.trim(), 16).ok()
    };
    mask().map_or(signal == signal_hook::consts::SIGHUP, |mask| {
        mask >> (signal - 1) & 1 == 1
    })
}
