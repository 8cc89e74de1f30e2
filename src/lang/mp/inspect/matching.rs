//! The view of a call, or a MATCH, whose delimiters are being found.

use std::ops::Range;

use crate::engine::{OpenMatch, Part, Progress};
use crate::lang::mp::eval::{MATCH_SEGMENTS, Processor, Stage, Task};
use crate::lang::mp::syntax::{Pattern, Segment, Token};
use crate::source::Text;

pub fn open_match(p: &Processor) -> Option<OpenMatch> {
    let (frame, segments) = (p.stack.top(), p.stack.top_segments());
    let written = |range| frame.saved.cursor.place(range).to_text();
    match (&frame.task, frame.stage) {
        (Task::Macro(definition), Stage::Matching | Stage::Unmatched) => {
            let (name, found) = segments.get(..frame.next.max(1))?.split_first()?;
            let name_text = written(name.delimiter());
            let mut view = view(
                &definition.name,
                name_text,
                &definition.pattern,
                found,
                written,
            );
            if frame.stage == Stage::Unmatched {
                view.note =
                    "the search has come to an unmatched ) or to the end of the enclosing text"
                        .into();
            }
            Some(view)
        }
        (_, Stage::Splitting) => {
            let text = p.operand_value(1).to_text("text of MATCH");
            let start = text.range().start;
            let part = |range: Range<usize>| text.text_at(start + range.start..start + range.end);
            let name_start = frame.call.start + frame.saved.lexer.metacharacter().len_utf8();
            let name_text = written(name_start..segments[0].start - 1);
            let found = &segments[MATCH_SEGMENTS..][..frame.next];
            Some(view(
                "MATCH",
                name_text,
                &p.last_match.as_ref()?.pattern,
                found,
                part,
            ))
        }
        _ => None,
    }
}

/// A pattern of which the delimiters in `found` have been found.
fn view(
    name: &str,
    name_text: Text,
    pattern: &Pattern,
    found: &[Segment],
    text_at: impl Fn(Range<usize>) -> Text,
) -> OpenMatch {
    let label = |token: &Token| match token {
        Token::Blank => "blank".into(),
        Token::LastBlank => "end".into(),
        _ => token.to_string(),
    };
    // The name is at position 0, and the delimiters follow.
    let progress = |position: usize| match position.checked_sub(found.len()) {
        None => Progress::Passed,
        Some(0) => Progress::Current,
        Some(1) => Progress::Expected,
        Some(_) => Progress::Ahead,
    };
    let mut diagram = vec![Part::Delimiter(name.into(), progress(0))];
    for (index, (parameter, token)) in pattern.elements().enumerate() {
        let slot = if index < found.len() {
            Progress::Passed
        } else {
            Progress::Ahead
        };
        diagram.extend(parameter.map(|parameter| Part::Slot(parameter.into(), slot)));
        diagram.push(Part::Delimiter(label(token), progress(index + 1)));
    }
    let delimiters = found.iter().map(|segment| text_at(segment.delimiter()));
    let arguments = found
        .iter()
        .zip(&pattern.delimiters)
        .filter(|(_, own)| own.ends_argument);
    let next = pattern.delimiters.get(found.len());
    OpenMatch {
        name: name.into(),
        found: [name_text].into_iter().chain(delimiters).collect(),
        arguments: arguments
            .map(|(segment, _)| text_at(segment.part()))
            .collect(),
        expected: next.map(|next| label(&next.token)).into_iter().collect(),
        diagram,
        note: String::new(),
    }
}
