//! GEN, which lists the lines with calls before their expansion.

use super::Processor;
use super::frame::Stage;
use super::pass::Sink;
use crate::engine::{Context, Event, Resume, StepKind};

impl Processor {
    /// The change holds from the next line of each open file.
    pub(super) fn set_listing(&mut self, cx: &mut Context<'_>, is_on: bool) -> Resume {
        if is_on && !self.lines.is_listing() {
            for file in &mut self.files {
                let outermost = self.frames[file.frame + 1].call_span();
                if outermost.end > file.unlisted {
                    file.unlisted = next_line(outermost.buffer.text(), outermost.end);
                }
            }
        }
        self.lines.set_listing(is_on);
        let told = if is_on {
            "GEN lists the lines with calls from here on"
        } else {
            "GENONLY ends the listing"
        };
        self.finish(cx, |_| told.into())
    }

    /// Lists the lines that the next call touches, if it is an outermost one.
    #[cold]
    pub(super) fn list_lines(&mut self, cx: &mut Context<'_>) -> Resume {
        if self.top().stage != Stage::File || self.pass.sink != Sink::Output {
            return Ok(());
        }
        let (at, unlisted) = (self.pass.at, self.file().unlisted);
        let Some(call_end) = self
            .reader(cx)
            .skip_call(at)
            .ok()
            .filter(|&end| end > unlisted)
        else {
            return Ok(());
        };
        let text = self.pass.buffer.text();
        let line_start = text.get(unlisted..at).and_then(|before| before.rfind('\n'));
        let lines =
            line_start.map_or(unlisted, |end| unlisted + end + 1)..next_line(text, call_end);
        let mark = &self.settings.options.mark;
        cx.write(
            &text[lines.clone()]
                .lines()
                .flat_map(|line| [mark, line, "\n"])
                .collect::<String>(),
        );
        if let Some(file) = self.files.last_mut() {
            file.unlisted = lines.end;
        }
        let listed = self.pass.span(lines);
        cx.step(
            self,
            StepKind::Effect,
            || Event::at(listed),
            || format!("GEN lists the call in line {}", listed.line()),
        )
    }
}

/// The start of the line after the one in which a call ends.
fn next_line(text: &str, call_end: usize) -> usize {
    let last = call_end.saturating_sub(1);
    memchr::memchr(b'\n', &text.as_bytes()[last..]).map_or(text.len(), |length| last + length + 1)
}
