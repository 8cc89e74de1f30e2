//! Kills a command together with the processes that it has started.
//!
//! A process group would be simpler, but a command in its own group would not get Ctrl-C and could
//! not prompt on the terminal. So the processes are looked up in `/proc`. Without that, only the
//! command is killed, and the others end at their next write to its closed pipes.

use std::fs;
use std::os::fd::AsRawFd;
use std::path::PathBuf;
use std::process::Child;

use rustix::process::{Pid, Signal, kill_process};

pub struct ProcessTree {
    root: u32,
    /// The command's output pipes, as `/proc` names them. An orphan still writes to these.
    pipes: Vec<PathBuf>,
}

impl ProcessTree {
    pub fn of(child: &Child) -> Self {
        let stdout = child.stdout.as_ref().map(AsRawFd::as_raw_fd);
        let stderr = child.stderr.as_ref().map(AsRawFd::as_raw_fd);
        let name = |descriptor| fs::read_link(format!("/proc/self/fd/{descriptor}")).ok();
        Self {
            root: child.id(),
            pipes: stdout.into_iter().chain(stderr).filter_map(name).collect(),
        }
    }

    pub fn kill(&self) {
        let (mut members, mut found) = (Vec::new(), vec![self.root]);
        while !found.is_empty() {
            // A stopped process cannot start children that the search would miss.
            found.iter().for_each(|&it| send(it, Signal::STOP));
            members.append(&mut found);
            found = processes()
                .filter(|it| !members.contains(it) && *it != std::process::id())
                .filter(|&it| {
                    parent(it).is_some_and(|parent| members.contains(&parent)) || self.is_writer(it)
                })
                .collect();
        }
        members.into_iter().for_each(|it| send(it, Signal::KILL));
    }

    fn is_writer(&self, process: u32) -> bool {
        [1, 2].into_iter().any(|descriptor| {
            fs::read_link(format!("/proc/{process}/fd/{descriptor}"))
                .is_ok_and(|file| self.pipes.contains(&file))
        })
    }
}

fn processes() -> impl Iterator<Item = u32> {
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().to_str()?.parse().ok())
}

fn parent(process: u32) -> Option<u32> {
    let status = fs::read(format!("/proc/{process}/status")).ok()?;
    let status = String::from_utf8_lossy(&status);
    let parent = status.lines().find_map(|line| line.strip_prefix("PPid:"))?;
    parent.trim().parse().ok()
}

fn send(process: u32, signal: Signal) {
    if let Some(pid) = i32::try_from(process).ok().and_then(Pid::from_raw) {
        let _ = kill_process(pid, signal);
    }
}
