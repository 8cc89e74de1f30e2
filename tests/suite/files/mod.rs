//! Files as people really have them, and outputs that are never lost.

mod encodings;
mod inputs;
mod mp_command;
mod outputs;
mod round_trip;

use std::time::{Duration, Instant};

/// Waits for something that another process does. Only a failing test waits for long.
#[track_caller]
pub fn wait_until(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(120), "timed out");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Sends a signal, given by its name without `SIG`.
#[cfg(unix)]
pub fn send_signal(signal: &str, process: u32) {
    let mut kill = std::process::Command::new("sh");
    kill.args(["-c", &format!("kill -s {signal} {process}")]);
    assert!(kill.status().unwrap().success());
}
