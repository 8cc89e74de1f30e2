//! Ways to run the product that the tests share.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use macrodbg::{Expansion, Program, Session};
use serde_json::Value;
use tempfile::TempDir;

pub fn expand(language: &str, source: &str) -> Expansion {
    Program::from_text(language, source).expand().unwrap()
}

/// Each source must give its output, with no error.
#[track_caller]
pub fn check_outputs(language: &str, cases: &[(&str, &str)]) {
    for (source, output) in cases {
        let expansion = expand(language, source);
        assert_eq!(
            expansion.problems.first().map(ToString::to_string),
            None,
            "in {source:?}"
        );
        assert_eq!(expansion.output, *output, "of {source:?}");
    }
}

/// An empty folder in which the real binary runs.
pub struct Folder(TempDir);

pub struct Finished {
    pub status: Option<i32>,
    pub bytes: Vec<u8>,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap_or(Path::new("."))).unwrap();
        std::fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_macrodbg"));
        command
            .args(arguments)
            .current_dir(self.0.path())
            .env("XDG_CONFIG_HOME", self.0.path())
            .env_remove("CLICOLOR_FORCE")
            .env_remove("MACRODBG_CONFIG");
        if self.path("config.toml").exists() {
            command.env("MACRODBG_CONFIG", self.path("config.toml"));
        }
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Finished {
        self.run_with_input(arguments, "")
    }

    /// Runs the debugger's commands on a file, with no screen.
    pub fn debug<'a>(
        &self,
        file: &'a str,
        commands: impl IntoIterator<Item = &'a str>,
    ) -> Finished {
        let commands = commands.into_iter().flat_map(|command| ["-x", command]);
        self.run(
            &["debug", file, "--batch"]
                .into_iter()
                .chain(commands)
                .collect::<Vec<_>>(),
        )
    }

    pub fn run_with_input(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Finished {
        let mut command = self.command(arguments);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        // The child need not read its input.
        let _ = child.stdin.take().unwrap().write_all(input.as_ref());
        let output = child.wait_with_output().unwrap();
        Finished {
            status: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into(),
            stderr: String::from_utf8_lossy(&output.stderr).into(),
            bytes: output.stdout,
        }
    }
}

/// The library's debugging session, with its state parsed.
pub struct Debugging(pub Session);

impl Debugging {
    pub fn of(language: &str, source: &str) -> Self {
        Self::start(Program::from_text(language, source))
    }

    pub fn start(program: Program) -> Self {
        Self(Session::start(program).unwrap())
    }

    /// Runs commands with `; ` between them, and gives the last reply.
    #[track_caller]
    pub fn reply(&mut self, script: &str) -> String {
        let execute = |command| {
            self.0
                .execute(command)
                .unwrap_or_else(|error| panic!("`{command}` was refused: {error}"))
        };
        script
            .split("; ")
            .map(execute)
            .reduce(|_, last| last)
            .unwrap()
    }

    #[track_caller]
    pub fn state_after(&mut self, script: &str) -> Value {
        self.reply(script);
        serde_json::from_str(&self.0.state()).unwrap()
    }
}

/// The user's macros on the stack, outermost first, as `OUTER(1) > INNER(2)`.
pub fn calls(state: &Value) -> String {
    let call = |frame: &Value| {
        let arguments = frame["arguments"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["value"].as_str().unwrap());
        format!(
            "{}({})",
            frame["name"].as_str().unwrap(),
            arguments.collect::<Vec<_>>().join(",")
        )
    };
    let macros = state["stack"]
        .as_array()
        .unwrap()
        .iter()
        .rev()
        .filter(|frame| frame["kind"] == "macro");
    macros.map(call).collect::<Vec<_>>().join(" > ")
}

/// The path of each sample that is built into the binary. One with an included file cannot be.
pub fn samples() -> Vec<PathBuf> {
    let files = |folder: PathBuf| {
        std::fs::read_dir(folder)
            .unwrap()
            .map(|entry| entry.unwrap().path())
    };
    let mut samples: Vec<_> = files(Path::new(env!("CARGO_MANIFEST_DIR")).join("samples"))
        .flat_map(files)
        .filter(|path| !path.with_extension("inc").exists())
        .collect();
    samples.sort();
    samples
}
