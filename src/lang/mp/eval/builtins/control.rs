//! Branches and loops. Their text is expanded in the frame of the call, to the call's destination.

use std::ops::Range;

use super::functions::subject;
use crate::engine::{Context, Detail, Event, Flow, Resume, Round, StepKind, Unevaluated};
use crate::lang::mp::eval::processor::Processor;
use crate::lang::mp::eval::stack::{Frame, Stage};
use crate::lang::mp::eval::wording::count_of_rounds;
use crate::lang::mp::eval::{access, errors, operands, store, warnings};
use crate::lang::mp::fault::Fault;
use crate::lang::mp::scan::Cursor;
use crate::lang::mp::syntax::{Operation, Word, trim};
use crate::source::clip;

/// The maximum number of rounds of one WHILE.
const MAX_ROUNDS: u32 = 0xFFFF;
/// The segments of a conditional, and of a loop.
const THEN: usize = 1;
const ELSE: usize = 2;
const LOOP_TEXT: usize = 1;

/// The truth of the first operand; `None` if it is no expression, and the call has failed.
#[inline]
fn test(p: &mut Processor, cx: &mut Context<'_>) -> Resume<Option<bool>> {
    let Some(value) = operands::number(p, cx, 0)? else {
        return Ok(None);
    };
    if p.linter.is_some() {
        warnings::condition(p, cx, value);
    }
    Ok(Some(p.dialect().is_true(value)))
}

#[inline]
pub fn branch_on_value(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    test(p, cx)?.map_or(Ok(()), |is_true| branch(p, cx, is_true))
}

pub fn branch_on_name(p: &mut Processor, cx: &mut Context<'_>, is_wanted: bool) -> Resume {
    let Some(name) = Word::whole(p.operand(0)) else {
        return errors::bad_operand(p, cx, Fault::BadSymbol, 0);
    };
    if cx.wants_reads() {
        access::note_definition(p, cx, name, Flow::Test(p.stack.top().call_span().start));
    }
    branch(p, cx, p.env.globals().get(name).is_some() == is_wanted)
}

#[inline]
fn branch(p: &mut Processor, cx: &mut Context<'_>, is_true: bool) -> Resume {
    let (taken, other, keyword) = if is_true {
        (THEN, ELSE, "THEN")
    } else {
        (ELSE, THEN, "ELSE")
    };
    let frame = p.stack.top_mut();
    (frame.stage, frame.next) = (Stage::Done, taken);
    skip_segment(p, cx, other);
    let has_branch = taken < p.stack.top_segments().len();
    if has_branch {
        enter_segment(p, cx, taken, Stage::Done)?;
    }
    let describe = || {
        if has_branch {
            format!("{} is {is_true}: taking {keyword}", subject(p))
        } else {
            format!("{} is {is_true}: there is no ELSE", subject(p))
        }
    };
    cx.step(p, StepKind::Branch, || test_event(p), describe)
}

/// Reports that a segment of the innermost call, if it has that one, is not evaluated.
#[inline]
fn skip_segment(p: &Processor, cx: &mut Context<'_>, segment: usize) {
    if cx.wants_unevaluated()
        && let Some(segment) = p.stack.top_segments().get(segment)
    {
        skip_text(cx, &p.stack.top().saved.cursor, segment.part());
    }
}

#[cold]
fn skip_text(cx: &mut Context<'_>, cursor: &Cursor, range: Range<usize>) {
    if cx.wants_unevaluated() && !range.is_empty() {
        cx.note_unevaluated(Unevaluated::Branch(cursor.place(range)));
    }
}

/// The event of a step that has tested the first operand.
fn test_event(p: &Processor) -> Event<'_> {
    let frame = p.stack.top();
    let condition = p.stack.top_segments().first();
    let end = condition.map_or(frame.call.end, |condition| condition.after);
    Event {
        at: frame.saved.cursor.place(frame.call.start..end),
        ..p.event()
    }
}

/// Goes on to scan a branch or the text of a loop.
#[inline]
fn enter_segment(p: &mut Processor, cx: &mut Context<'_>, segment: usize, stage: Stage) -> Resume {
    let range = p.stack.top_segments()[segment].part();
    let frame = p.stack.top();
    if !p.dialect().is_mpl() {
        p.cursor_mut().move_to(range);
    } else if frame.is_literal && frame.operation() != Some(Operation::While) {
        let written = frame.saved.cursor.mapped(range);
        let text = store::stored_and_delivered(p, cx, written, store::LITERAL)?;
        store::enter_literal(p, &text, stage);
    } else {
        store::enter_stored(p, cx, segment)?;
    }
    p.stack.top_mut().stage = stage;
    Ok(())
}

#[inline]
pub fn test_while(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    let Some(is_true) = test(p, cx)? else {
        return Ok(());
    };
    let rounds = p.stack.top().rounds;
    if !is_true {
        return end_loop(p, cx, |p| {
            format!(
                "{} is false: the loop ends after {}",
                subject(p),
                count_of_rounds(rounds)
            )
        });
    }
    if rounds == MAX_ROUNDS {
        return report_endless(p, cx);
    }
    begin_round(p, cx, false, |p| {
        format!("{} is true: round {}", subject(p), rounds + 1)
    })
}

#[cold]
fn report_endless(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    p.stack.top_mut().stage = Stage::Done;
    let head = test_event(p).at;
    let error = errors::diagnostic(p, &Fault::EndlessWhile, head)
        .note(format!(
            "{} is still true after {MAX_ROUNDS} rounds",
            clip(head.as_str(), 60)
        ))
        .note(format!(
            "its condition last came to {}",
            clip(trim(p.operand(0)), 60)
        ));
    cx.error(p, error.suggest_debugger())
}

pub fn begin_repeat(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    let Some(count) = operands::number(p, cx, 0)? else {
        return Ok(());
    };
    p.stack.top_mut().count = count.try_into().unwrap_or_default();
    repeat(p, cx)
}

#[inline]
fn repeat(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    let Frame { rounds, count, .. } = *p.stack.top();
    if rounds < count {
        begin_round(p, cx, true, |_| {
            format!("REPEAT begins round {} of {count}", rounds + 1)
        })
    } else {
        end_loop(p, cx, |_| {
            format!("REPEAT ends after {}", count_of_rounds(rounds))
        })
    }
}

fn end_loop(
    p: &mut Processor,
    cx: &mut Context<'_>,
    describe: impl Fn(&Processor) -> String,
) -> Resume {
    p.stack.top_mut().stage = Stage::Done;
    if p.stack.top().rounds == 0 {
        skip_segment(p, cx, LOOP_TEXT);
    }
    cx.step(p, StepKind::Branch, || test_event(p), || describe(p))
}

#[inline]
fn begin_round(
    p: &mut Processor,
    cx: &mut Context<'_>,
    bounded: bool,
    describe: impl Fn(&Processor) -> String,
) -> Resume {
    enter_segment(p, cx, LOOP_TEXT, Stage::Round)?;
    p.stack.top_mut().rounds += 1;
    if p.cursor().text_id == 0 && !p.stack.top().is_literal {
        p.cursor_mut().text_id = p.scanner.new_text_id();
    }
    if !bounded {
        cx.note_round(p.stack.top().rounds.into());
    }
    let event = || {
        let (frame, test) = (p.stack.top(), p.stack.top_segments()[0]);
        let condition_end = if bounded { test.start } else { test.end };
        test_event(p).with(Detail::Round(Round {
            number: frame.rounds.into(),
            extent: frame.call_span(),
            condition: frame.saved.cursor.place(test.start..condition_end),
            bounded,
        }))
    };
    cx.step(p, StepKind::Round, event, || describe(p))
}

#[inline]
pub fn end_round(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    let progress = std::mem::take(&mut p.cursor_mut().progress);
    p.stack.release_round();
    let frame = p.stack.top_mut();
    if !frame.has_left_call {
        frame.saved.cursor.progress = frame.saved.cursor.progress.max(progress);
    }
    if frame.count > 0 {
        return repeat(p, cx);
    }
    (frame.stage, frame.next) = (Stage::Operands, 0);
    p.env.truncate_values(frame.saved.values);
    Ok(())
}

/// Pops the frames inside the innermost running loop or macro, and skips the rest of its text.
pub fn exit(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    let is_running = |frame: &Frame| matches!(frame.stage, Stage::Round | Stage::Body);
    let Some(target) = p.stack.frames().rposition(is_running) else {
        let note = "no WHILE, REPEAT or user macro is running";
        return errors::fail_with_note(p, cx, Fault::IllegalExit, note);
    };
    let call = p.stack.top().call_span().to_text();
    while p.stack.top_index() > target {
        if p.is_in_operand() {
            p.output.truncate_collected(p.stack.top().start);
        }
        p.pop_frame();
        skip_text(cx, p.cursor(), p.cursor().at..p.cursor().end);
    }
    if let Some(linter) = &mut p.linter {
        while linter.insertions.pop_from(target).is_some() {}
    }
    p.files.close_from(target);
    p.cursor_mut().at = p.cursor().end;
    if p.stack.top().stage == Stage::Round {
        p.stack.top_mut().stage = Stage::Done;
    }
    let event = || Event::at(call.span()).named("EXIT");
    cx.step(p, StepKind::Branch, event, || {
        format!("EXIT leaves {}", p.call_name())
    })
}
