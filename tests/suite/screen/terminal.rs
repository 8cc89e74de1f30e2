//! The real binary, in a pty.

use std::io::{Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use crate::support::Folder;

/// Only a test that is failing waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

struct Terminal {
    pty: Box<dyn MasterPty + Send>,
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    parser: vt100::Parser,
    bytes: Vec<u8>,
}

impl Terminal {
    fn start(folder: &Folder, arguments: &[&str], variables: &[(&str, &str)]) -> Self {
        Self::start_program(env!("CARGO_BIN_EXE_macrodbg"), folder, arguments, variables)
    }

    fn start_program(
        program: &str,
        folder: &Folder,
        arguments: &[&str],
        variables: &[(&str, &str)],
    ) -> Self {
        let pair = native_pty_system()
            .openpty(PtySize {
                rows: 24,
                cols: 80,
                ..PtySize::default()
            })
            .unwrap();
        let mut command = CommandBuilder::new(program);
        command.args(arguments);
        command.cwd(folder.path(""));
        command.env("MACRODBG_CONFIG", folder.path("config.toml"));
        command.env("TERM", "xterm-256color");
        ["NO_COLOR", "COLORTERM", "COLORFGBG", "VISUAL"]
            .iter()
            .for_each(|name| command.env_remove(name));
        variables
            .iter()
            .for_each(|(name, value)| command.env(name, value));
        let child = pair.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, output)) = (pair.master.try_clone_reader().unwrap(), channel());
        std::thread::spawn(move || {
            let mut chunk = [0; 4096];
            while let Ok(length @ 1..) = reader.read(&mut chunk) {
                let _ = sender.send(chunk[..length].to_vec());
            }
        });
        let keyboard = pair.master.take_writer().unwrap();
        Self {
            pty: pair.master,
            child,
            keyboard,
            output,
            parser: vt100::Parser::default(),
            bytes: Vec::new(),
        }
    }

    fn send(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    fn read(&mut self) -> bool {
        let chunk = self.output.recv_timeout(PATIENCE).unwrap_or_default();
        self.parser.process(&chunk);
        self.bytes.extend(&chunk);
        !chunk.is_empty()
    }

    #[track_caller]
    fn expect(&mut self, wanted: &str) -> &mut Self {
        while !self.parser.screen().contents().contains(wanted) {
            assert!(
                self.read(),
                "{wanted:?} is not in\n{}",
                self.parser.screen().contents()
            );
        }
        self
    }

    /// Waits for the end, checks that the terminal is as it was, and gives all that was written to it.
    #[track_caller]
    fn finish(&mut self) -> String {
        while self.read() {}
        self.child.wait().unwrap();
        let screen = self.parser.screen();
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        assert!(format!("{:?}", self.pty.get_termios().unwrap().local_flags).contains("ICANON"));
        String::from_utf8_lossy(&self.bytes).into()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if self.child.try_wait().is_ok_and(|status| status.is_none()) {
            let _ = self.child.kill();
        }
    }
}

#[test]
fn a_sample_is_picked_followed_and_left() {
    let mut terminal = Terminal::start(&Folder::with(&[]), &[], &[]);
    terminal
        .expect("choose a sample")
        .send("\r")
        .expect("recton.asm · MP · start");
    terminal
        .send(":break RECTON if @CNT == 1\rc")
        .expect("CNT = 4-1-1-1")
        .send("C")
        .expect("· start");
    terminal
        .pty
        .resize(PtySize {
            rows: 10,
            cols: 30,
            ..PtySize::default()
        })
        .unwrap();
    terminal.send("q").finish();
    assert!(terminal.child.wait().unwrap().success());
}

#[test]
fn an_endless_run_is_paused_by_esc_and_by_ctrl_c() {
    let folder = Folder::with(&[(
        "a.ml1",
        "MCSKIP MT,<>\nMCINS %.\nMCDEF GO AS <%L1.MCSET P1=P1+1\nMCGO L1 IF P1 GR 0\n>\nGO",
    )]);
    let mut terminal = Terminal::start(&folder, &["a.ml1", "-x", "set loop-rounds 0"], &[]);
    for key in ["\x1B", "\x03"] {
        terminal
            .expect("ML/I")
            .send("c")
            .expect("running…")
            .send(key)
            .expect("· paused");
    }
    terminal.send("c").expect("running…").send("q").finish();
}

#[test]
fn the_terminal_is_restored_after_sigterm() {
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::start(&folder, &["--sample", "recton.asm"], &[]);
    let id = terminal.expect("· start").child.process_id().unwrap();
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -TERM {id}")])
            .status()
            .unwrap()
            .success()
    );
    terminal.finish();
}

#[test]
fn a_piped_source_is_decoded_like_a_file() {
    let folder = Folder::with(&[("a.txt", "\u{FEFF}MCDEF A AS b\r\n[MCLENG(A\r\n)]")]);
    let script = [
        "-c",
        r#"cat a.txt | "$0" --lang ml1 - -x continue"#,
        env!("CARGO_BIN_EXE_macrodbg"),
    ];
    Terminal::start_program("sh", &folder, &script, &[])
        .expect("· end")
        .expect("1 [2]")
        .send("q")
        .finish();
}

#[test]
fn a_command_runs_only_after_a_yes() {
    let folder = Folder::with(&[("a.mp", "@SYSTEM(echo ran > log)")]);
    let mut terminal = Terminal::start(&folder, &["a.mp", "-x", "continue"], &[]);
    terminal.expect("asks to run: echo ran > log");
    assert!(!folder.path("log").exists());
    terminal.send("y").expect("· end").send("q").finish();
    assert_eq!(folder.read("log"), "ran\n");
}

#[test]
fn a_slow_command_can_be_paused_and_still_runs_once() {
    let folder = Folder::with(&[(
        "a.mp",
        "@SYSTEM(echo ran >> log; until [ -e go -o ! -e a.mp ]; do sleep 0.05; done)",
    )]);
    let mut terminal = Terminal::start(&folder, &["a.mp", "--allow-system", "-x", "continue"], &[]);
    terminal
        .expect("The shell runs: echo")
        .send("\x03")
        .expect("· paused")
        .send("R")
        .expect("· start");
    folder.write("go", "");
    terminal.send("c").expect("· end").send("q").finish();
    assert_eq!(folder.read("log"), "ran\n");
}

#[test]
fn pasted_lines_answer_one_request_each() {
    let folder = Folder::with(&[("a.mp", "@REPEAT(3)(@OUT(Next?)<@IN)")]);
    let mut terminal = Terminal::start(&folder, &["a.mp", "-x", "continue"], &[]);
    terminal
        .expect(" Next?>")
        .send("\x1B[200~one\rtwo\rthr\x1B[201~")
        .expect("Next?> thr")
        .send("ee\r")
        .expect("3 <three");
    terminal.expect("2 <two").send("q").finish();
}

#[test]
fn the_editor_opens_at_the_line_and_the_file_is_reloaded() {
    let folder = Folder::with(&[
        ("a.mp", "one\ntwo\n"),
        ("editor", "echo \"opened at $1\" >> \"$2\"\n"),
    ]);
    let mut terminal = Terminal::start(&folder, &["a.mp"], &[("EDITOR", "sh ./editor")]);
    terminal
        .expect("· start")
        .send("je")
        .expect("3 opened at +2")
        .send("q")
        .finish();
}

#[test]
fn keys_and_the_mouse_follow_the_configuration() {
    let folder = Folder::with(&[(
        "config.toml",
        "mouse = false\n[keys]\ns = \"\"\nctrl-n = \"step\"\nx = \"goto 9\"\n",
    )]);
    let mut terminal = Terminal::start(&folder, &["--sample", "recton.asm"], &[]);
    let written = terminal
        .expect("Ctrl-n step")
        .send("x")
        .expect("step 9")
        .send("q")
        .finish();
    assert!(!written.contains("\x1B[?1000h"));
}

#[test]
fn colours_are_those_that_the_terminal_has() {
    let cases = [
        (("COLORTERM", "truecolor"), [true, false]),
        (("COLORTERM", ""), [false, true]),
        (("NO_COLOR", "1"), [false, false]),
    ];
    for (variable, expected) in cases {
        let folder = Folder::with(&[]);
        let written = Terminal::start(&folder, &["--sample", "recton.asm"], &[variable])
            .expect("· start")
            .send("q")
            .finish();
        assert_eq!(
            ["38;2;", "38;5;"].map(|code| written.contains(code)),
            expected,
            "with {variable:?}"
        );
    }
}

#[test]
fn run_colours_the_console_and_shows_control_characters_as_symbols() {
    let folder = Folder::with(&[("a.mp", "\x1B[2J@COLOR(2)@OUT(red)")]);
    assert_eq!(
        Terminal::start(&folder, &["run", "a.mp"], &[]).finish(),
        "␛[2J\x1B[31mred\x1B[0m"
    );
    assert_eq!(
        Terminal::start(&folder, &["run", "a.mp"], &[("NO_COLOR", "1")]).finish(),
        "␛[2Jred"
    );
}
