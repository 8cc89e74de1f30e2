//! Lines that the source asks for, and text that is pasted.

use super::App;
use crate::source::{clip, decode_line};
use crate::tui::prompt::{Prompt, Purpose};

impl App {
    /// The prompt repeats a question that the source has left open on the console.
    pub(super) fn ask_for_line(&mut self) {
        let recording = self.debugger.view();
        let asked_from = recording
            .console_entries()
            .last()
            .map_or(0, |(printed, _)| *printed);
        let question = recording.output(crate::engine::Channel::Console).text[asked_from..]
            .rsplit('\n')
            .next()
            .unwrap_or_default()
            .trim();
        let mut prompt = Prompt::new(Purpose::Input, "");
        if !question.is_empty() {
            prompt.label = format!(
                " {} ",
                clip(question, usize::from(self.areas.footer.width / 2).max(20))
            );
        }
        self.prompt = Some(prompt);
        let pasted = std::mem::take(&mut self.pasted);
        self.paste_lines(&pasted);
    }

    pub(super) fn paste(&mut self, text: String) {
        self.paste_lines(&decode_line(text.into(), None));
    }

    /// A line end answers the source. Any other prompt takes the first line, and waits for Enter.
    fn paste_lines(&mut self, text: &str) {
        let Some(prompt) = &mut self.prompt else {
            return;
        };
        let split = text.split_once('\n');
        prompt.paste(split.map_or(text, |(line, _)| line));
        if let Some((_, rest)) = split.filter(|_| prompt.purpose == Purpose::Input) {
            self.debugger
                .answer_line(Some(format!("{}\n", prompt.input.value())));
            self.prompt = None;
            self.pasted = rest.into();
        }
    }
}
