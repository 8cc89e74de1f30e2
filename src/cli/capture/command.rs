//! Runs the user's command so that every way to `m4` leads to this binary.

use std::env;
use std::ffi::OsString;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;
use std::time::Duration;

use anyhow::{Context, Result};
use tempfile::TempDir;

use crate::cli::console::Console;
use crate::cli::m4::record::FOLDER_VARIABLE;
use crate::host::signals;

/// How long the signal thread gets to see the Ctrl-C that ended the command.
const INTERRUPT_DELAY: Duration = Duration::from_millis(200);

/// The workspace, for the signal handler that removes it.
static FOLDER: OnceLock<PathBuf> = OnceLock::new();

/// A temporary folder that holds the records, and this binary under the name `m4`.
pub struct Workspace(TempDir);

impl Workspace {
    pub fn create() -> io::Result<Self> {
        // The command may change folder, so the paths that it is given must be absolute.
        let parent = std::path::absolute(env::temp_dir())?;
        let workspace = Self(TempDir::with_prefix_in("macrodbg-", parent)?);
        FOLDER.get_or_init(|| workspace.0.path().into());
        signals::on_termination(|| {
            let _ = FOLDER.get().map(fs::remove_dir_all);
        });
        fs::create_dir(workspace.records())?;
        fs::create_dir(workspace.programs())?;
        link(&env::current_exe()?, &workspace.m4())?;
        Ok(workspace)
    }

    pub fn records(&self) -> PathBuf {
        self.0.path().join("records")
    }

    fn programs(&self) -> PathBuf {
        self.0.path().join("bin")
    }

    fn m4(&self) -> PathBuf {
        let name = format!("m4{}", env::consts::EXE_SUFFIX);
        self.programs().join(name)
    }

    /// Ctrl-C stops only the command. Its failure is no error, since that is what gets debugged.
    pub fn run(&self, words: &[OsString]) -> Result<()> {
        let (program, arguments) = words.split_first().context("name a command after --")?;
        let inherited = env::var_os("PATH");
        let inherited = inherited.iter().flat_map(env::split_paths);
        let path = env::join_paths([self.programs()].into_iter().chain(inherited))?;
        let mut command = Command::new(program);
        command
            .args(arguments)
            .env("PATH", path)
            .env("M4", self.m4())
            .env(FOLDER_VARIABLE, self.records());

        let status = signals::without_interrupts(|| {
            command.status().inspect(|status| {
                if !status.success() {
                    std::thread::sleep(INTERRUPT_DELAY);
                }
            })
        });
        let name = program.display();
        let status = status.with_context(|| format!("cannot run {name}"))?;
        if !status.success() {
            Console::new().line(&format!("note: {name} failed ({status})"));
        }
        Ok(())
    }
}

fn link(binary: &Path, name: &Path) -> io::Result<()> {
    #[cfg(unix)]
    return std::os::unix::fs::symlink(binary, name);
    #[cfg(not(unix))]
    return fs::copy(binary, name).map(drop);
}
