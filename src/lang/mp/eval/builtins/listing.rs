//! GEN, which lists the lines that have calls before their expansion.

use crate::engine::{Action, Channel, Context, Event, Resume, StepKind, TextSource, Transfer};
use crate::lang::mp::eval::output::Sink;
use crate::lang::mp::eval::processor::Processor;
use crate::lang::mp::eval::stack::Stage;
use crate::source::Span;

/// GEN or GENONLY. The change applies from the next line of each open file.
#[inline(never)]
pub fn switch(p: &mut Processor, cx: &mut Context<'_>, is_on: bool) -> Resume {
    if is_on && !p.output.lines().is_listing() {
        for file in p.files.open_files().to_vec() {
            let outermost = p.stack.frame(file.frame + 1).call_span();
            if outermost.end > file.unlisted {
                let next = next_line(outermost.buffer.text(), outermost.end);
                p.files.mark_listed(file.frame, next);
            }
        }
    }
    p.output.lines_mut().set_listing(is_on);
    let description = if is_on {
        "GEN lists the lines with calls from here on"
    } else {
        "GENONLY ends the listing"
    };
    p.finish(cx, |_| description.into())
}

/// Lists the lines that the call at the cursor touches, if it is an outermost one.
#[cold]
pub fn list_lines(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    if p.stack.top().stage != Stage::File || p.output.sink() != Sink::Output {
        return Ok(());
    }
    let (at, unlisted) = (p.cursor().at, p.files.current().unlisted);
    let call_end = p.parser(cx).skip_call(at).ok();
    let Some(call_end) = call_end.filter(|&end| end > unlisted) else {
        return Ok(());
    };
    let text = &p.cursor().buffer().text()[..p.cursor().limit];
    let line_end = text.get(unlisted..at).and_then(|before| before.rfind('\n'));
    let lines = line_end.map_or(unlisted, |end| unlisted + end + 1)..next_line(text, call_end);
    p.files.mark_listed(p.stack.top_index(), lines.end);
    let listed = p.cursor().span(lines);
    write_listing(cx, listed, &p.settings.options.mark);
    let describe = || format!("GEN lists the call in line {}", listed.line());
    cx.step(p, StepKind::Effect, || Event::at(listed), describe)
}

fn write_listing(cx: &mut Context<'_>, listed: Span<'_>, mark: &str) {
    let (mut listing, mut start) = (String::new(), listed.start);
    for line in listed.as_str().split_terminator('\n') {
        let end = start + line.len();
        let parts = [
            (mark, TextSource::Computed),
            (
                line,
                TextSource::Span(Span {
                    start,
                    end,
                    ..listed
                }),
            ),
            ("\n", TextSource::Computed),
        ];
        for (text, from) in parts {
            if cx.wants_transfers() {
                let mut to = cx.end_of(Channel::Output);
                to.offset += listing.len();
                let transfer = Transfer::new(from, to, text.len(), Action::Write, listed);
                cx.note_transfer(transfer.literal(Some("in a line that GEN lists")));
            }
            listing.push_str(text);
        }
        start = end + 1;
    }
    cx.write(&listing);
}

/// The start of the line after the one in which a call ends.
fn next_line(text: &str, call_end: usize) -> usize {
    let last = call_end.saturating_sub(1);
    memchr::memchr(b'\n', &text.as_bytes()[last..]).map_or(text.len(), |length| last + length + 1)
}
