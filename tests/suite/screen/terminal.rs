//! The real binary, in a pty.

use std::io::{Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, SlavePty, native_pty_system};

use crate::files::{send_signal, wait_until};
use crate::support::Folder;

/// Only a test that is failing waits this long.
const TIMEOUT: Duration = Duration::from_secs(120);
/// Written to the terminal after the program has ended, to mark the end of its output.
const END_MARK: &str = "<end of output>";

struct Terminal {
    pty: Box<dyn MasterPty + Send>,
    /// While this is open, no output is lost when the program ends.
    slave: Box<dyn SlavePty + Send>,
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
        command.env("XDG_CONFIG_HOME", folder.path(""));
        command.env_remove("MACRODBG_CONFIG");
        if folder.path("config.toml").exists() {
            command.env("MACRODBG_CONFIG", folder.path("config.toml"));
        }
        command.env("TERM", "xterm-256color");
        [
            "NO_COLOR",
            "COLORTERM",
            "COLORFGBG",
            "CLICOLOR",
            "CLICOLOR_FORCE",
            "VISUAL",
        ]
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
            slave: pair.slave,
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
        let chunk = self.output.recv_timeout(TIMEOUT).unwrap_or_default();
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

    #[track_caller]
    fn expect_alternate_screen(&mut self, is_on: bool) -> &mut Self {
        while self.parser.screen().alternate_screen() != is_on {
            assert!(self.read(), "the screen was not switched");
        }
        self
    }

    /// Waits for the end, checks that the terminal is as it was, and returns all its output.
    #[track_caller]
    fn finish(&mut self) -> String {
        wait_until(|| self.child.try_wait().unwrap().is_some());
        let mut mark = CommandBuilder::new("printf");
        mark.arg(END_MARK);
        mark.cwd("/");
        self.slave.spawn_command(mark).unwrap().wait().unwrap();
        while !self.bytes.ends_with(END_MARK.as_bytes()) {
            assert!(self.read(), "the output has no end");
        }
        self.bytes.truncate(self.bytes.len() - END_MARK.len());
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
    let folder = Folder::with(&[]);
    let mut terminal = Terminal::start(&folder, &[], &[]);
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
    send_signal(
        "TERM",
        terminal.expect("· start").child.process_id().unwrap(),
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

#[test]
fn run_uses_no_colour_where_the_environment_says_so() {
    let folder = Folder::with(&[("a.mp", "@NOBODY")]);
    for (variable, is_coloured) in [
        (("TERM", "xterm"), true),
        (("TERM", "dumb"), false),
        (("CLICOLOR", "0"), false),
    ] {
        let written = Terminal::start(&folder, &["run", "a.mp"], &[variable]).finish();
        assert_eq!(written.contains('\x1B'), is_coloured, "with {variable:?}");
    }
}

#[test]
fn a_long_burst_of_keys_is_handled_to_its_end() {
    let folder = Folder::with(&[("a.mp", "one\ntwo\n")]);
    Terminal::start(&folder, &["a.mp"], &[])
        .expect("· start")
        .send(&("k".repeat(2500) + "q"))
        .finish();
}

#[test]
fn the_editor_reads_the_terminal_when_the_source_is_piped() {
    let folder = Folder::with(&[
        ("a.mp", "@INCLUDE(b.inc)"),
        ("b.inc", "inner\n"),
        ("editor", "[ -t 0 ] && echo keyboard > log"),
    ]);
    let script = [
        "-c",
        r#"cat a.mp | "$0" --lang mp - -x 'break b.inc:1' -x continue"#,
        env!("CARGO_BIN_EXE_macrodbg"),
    ];
    Terminal::start_program("sh", &folder, &script, &[("EDITOR", "sh ./editor")])
        .expect("· breakpoint")
        .send("eq")
        .finish();
    assert_eq!(folder.read("log"), "keyboard\n");
}

#[test]
fn a_stopped_job_gives_the_terminal_back_until_it_is_resumed() {
    // The debugger is the child of a script, which a shell with job control runs.
    let folder = Folder::with(&[
        ("a.mp", "text"),
        ("job", "sh -c 'echo $$ > id; exec \"$0\" a.mp' \"$1\"; exit"),
    ]);
    let direct = r#"sh -c 'echo $$ > id; exec "$0" a.mp' "$0""#;
    for (job, uses_key) in [(r#"sh job "$0""#, true), (direct, false)] {
        let script = format!("set -m; {job}; echo stopped; read line; fg");
        let arguments = ["-c", &script, env!("CARGO_BIN_EXE_macrodbg")];
        let mut terminal = Terminal::start_program("sh", &folder, &arguments, &[]);
        terminal.expect("· start");
        if uses_key {
            terminal.send("\x1A");
        } else {
            send_signal("TSTP", folder.read("id").trim().parse().unwrap());
        }
        terminal.expect_alternate_screen(false).expect("stopped");
        terminal.send("\n").expect("· start").send("q").finish();
    }
}

#[test]
fn ctrl_z_does_nothing_where_no_shell_could_resume_the_job() {
    let folder = Folder::with(&[("a.mp", "text")]);
    Terminal::start(&folder, &["a.mp"], &[])
        .expect("· start")
        .send("\x1Aq")
        .finish();
}

#[test]
#[cfg(target_os = "linux")]
fn the_debugger_ends_when_its_terminal_is_closed_without_sighup() {
    let folder = Folder::with(&[("a.mp", "text")]);
    for source in [&["a.mp"][..], &[]] {
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut command = CommandBuilder::new(env!("CARGO_BIN_EXE_macrodbg"));
        command.args(source);
        command.cwd(folder.path(""));
        command.set_controlling_tty(false);
        let mut child = pair.slave.spawn_command(command).unwrap();
        let mut reader = pair.master.try_clone_reader().unwrap();
        // That is more than the sequences that set the modes, so a frame has been drawn.
        reader.read_exact(&mut [0; 200]).unwrap();
        drop((reader, pair));
        wait_until(|| child.try_wait().unwrap().is_some());
    }
}

#[test]
fn a_textmate_theme_may_use_alpha_and_leave_out_its_background() {
    let theme = |text: &str, comment: &str| {
        let colour = |key, value| format!("<key>{key}</key><string>{value}</string>");
        let global = text.split(' ').zip(["foreground", "background"]);
        format!(
            "<plist version=\"1.0\"><dict><key>settings</key><array>\
             <dict><key>settings</key><dict>{}</dict></dict>\
             <dict>{}<key>settings</key><dict>{}</dict></dict></array></dict></plist>",
            global
                .map(|(value, key)| colour(key, value))
                .collect::<String>(),
            colour("scope", "comment"),
            colour("foreground", comment),
        )
    };
    let (rgb, black) = (vt100::Color::Rgb, vt100::Color::Rgb(0, 0, 0));
    let cases = [
        ("#EEEEEE #000000", "#05000000", vt100::Color::Idx(5), black),
        ("#EEEEEE #000000", "#00000001", vt100::Color::Default, black),
        ("#EEEEEE #000000", "#FF640033", rgb(51, 20, 0), black),
        ("#202020", "#303030", rgb(48, 48, 48), rgb(0xFB, 0xFA, 0xF7)),
    ];
    for (text, comment, foreground, background) in cases {
        let folder = Folder::with(&[
            ("a.mp", "first\n@'Zebra'\n"),
            ("mine.tmTheme", &theme(text, comment)),
        ]);
        let arguments = ["a.mp", "--theme", "mine.tmTheme"];
        let mut terminal = Terminal::start(&folder, &arguments, &[("COLORTERM", "truecolor")]);
        let screen = terminal.expect("Zebra").parser.screen();
        let mut cells = (0..24 * 80).filter_map(|at| screen.cell(at / 80, at % 80));
        let cell = cells.find(|cell| cell.contents() == "Z").unwrap();
        assert_eq!((cell.fgcolor(), cell.bgcolor()), (foreground, background));
        terminal.send("q").finish();
    }
}

#[test]
fn keys_that_a_terminal_cannot_send_get_a_notice() {
    let config = r##"[keys]
        ctrl-m = "step"
        ctrl-n = "step"
        shift-3 = "step"
        "alt-ctrl-[" = "step"
        ctrl-shift-x = "step""##;
    let folder = Folder::with(&[("config.toml", config), ("a.mp", "text")]);
    let mut terminal = Terminal::start(&folder, &["a.mp"], &[]);
    terminal
        .expect("config.toml:2: a terminal cannot send `ctrl-m`; use `enter`")
        .expect("config.toml:4: a terminal cannot send `shift-3`; use `#`")
        .expect("config.toml:5: a terminal cannot send `alt-ctrl-[`; use `alt-esc`")
        .expect("config.toml:6: a terminal cannot send `ctrl-shift-x`; use `ctrl-x`");
    assert!(!terminal.parser.screen().contents().contains("ctrl-n"));
}
