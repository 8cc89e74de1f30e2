//! Sends what the run writes as `output` events: each character once, even after going back.

use std::time::{Duration, Instant};

use super::client::Client;
use crate::debugger::{ConsoleEntry, Debugger};
use crate::engine::Channel;

/// During a move, output is collected for this long, so that it takes few events.
const INTERVAL: Duration = Duration::from_millis(50);
/// In bytes.
const MAX_EVENT: usize = 256 * 1024;

/// How much of one run has been sent.
#[derive(Debug, Default)]
pub struct OutputCursor {
    generation: usize,
    output: usize,
    console: usize,
    entries: usize,
    has_sent_fatal_error: bool,
    due: Option<Instant>,
}

impl OutputCursor {
    pub fn send_if_due(&mut self, debugger: &Debugger, client: &mut Client) {
        let now = Instant::now();
        if now >= *self.due.get_or_insert(now + INTERVAL) {
            self.send(debugger, client);
        }
    }

    pub fn send(&mut self, debugger: &Debugger, client: &mut Client) {
        if self.generation != debugger.generation() {
            *self = Self {
                generation: debugger.generation(),
                ..Self::default()
            };
        }
        self.due = None;
        let view = debugger.view();
        let output = view.output(Channel::Output).text;
        send_rest(output, &mut self.output, "stdout", client);

        let console = view.output(Channel::Console).text;
        for (offset, entry) in view.console_entries().iter().skip(self.entries) {
            let before = console.get(..*offset).unwrap_or(console);
            send_rest(before, &mut self.console, "console", client);
            match entry {
                ConsoleEntry::Error(error) => {
                    client.output("stderr", &(error.render(false) + "\n"))
                }
                ConsoleEntry::Input(line) => client.console_line(line),
            }
            self.entries += 1;
        }
        send_rest(console, &mut self.console, "console", client);

        if let Some(error) = &view.step_info().error
            && view.is_over()
            && !std::mem::replace(&mut self.has_sent_fatal_error, true)
        {
            client.output("stderr", &(error.render(false) + "\n"));
        }
    }
}

/// Sends what `text` has beyond its first `sent` bytes.
fn send_rest(text: &str, sent: &mut usize, category: &str, client: &mut Client) {
    while let Some(rest) = text.get(*sent..).filter(|rest| !rest.is_empty()) {
        let piece = &rest[..rest.floor_char_boundary(MAX_EVENT)];
        client.output(category, piece);
        *sent += piece.len();
    }
}
