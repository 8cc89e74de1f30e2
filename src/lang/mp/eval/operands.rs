//! Expands the arguments of a macro, or the operands of a built-in, from left to right.
//!
//! The parser finds all parts of a call before any is expanded. In MPL that is provisional, since
//! where an argument ends can depend on its expansion: with the pattern `J w`, the argument of
//! `%J %P x` is `x` if P is empty. In such a case the rest of the call is parsed again.

use super::processor::Processor;
use super::stack::{Stage, Task};
use super::transfers::{self, Slot};
use super::{access, errors, store, warnings};
use crate::engine::{Action, Context, Halt, Limit, Resume, TextSource};
use crate::lang::mp::environment::Definition;
use crate::lang::mp::fault::Fault;
use crate::lang::mp::scan::ParseError;
use crate::lang::mp::syntax::expression::{self, Error};
use crate::lang::mp::syntax::{Content, Operation, Segment, Shape, Token, Word, is_symbol};
use crate::lang::mp::text::Value;
use crate::source::quote;

/// Goes on with the operands of the innermost call. Returns whether they are all expanded; if not,
/// the next one is ready to be scanned.
#[inline]
pub fn expand(p: &mut Processor, cx: &mut Context<'_>) -> Resume<bool> {
    let frame = p.stack.top();
    let mut next = frame.next;
    let (count, is_macro) = match &frame.task {
        Task::Macro(_) => (p.stack.top_segments().len(), true),
        // `%*DEFINE` does not expand its body.
        Task::Builtin(own) if frame.is_literal && own.operation == Operation::DefineMacro => {
            (2, false)
        }
        Task::Builtin(builtin) => (builtin.operands.len(), false),
        _ => (1, false),
    };
    if p.is_in_operand() {
        if is_macro && p.dialect().is_mpl() && extend_argument(p, cx)? {
            return Ok(false);
        }
        next += 1;
        close(p, cx, next == count && !is_macro);
    }
    for next in next..count {
        if p.stack.top().extra.is_some() && open_spacer(p, next, false) {
            return Ok(false);
        }
        let segment = p.stack.top_segments()[next];
        match segment.content {
            Content::Nothing => {}
            Content::Plain => take_plain(p, cx, next, segment),
            Content::Scanned => return open(p, cx, next, segment).map(|()| false),
        }
    }
    if p.stack.top().extra.is_some() && open_spacer(p, count, true) {
        return Ok(false);
    }
    p.stack.top_mut().stage = Stage::Ready;
    Ok(true)
}

/// Takes all the arguments of the innermost call, none of which needs scanning.
#[inline]
pub fn take_plain_arguments(p: &mut Processor, cx: &mut Context<'_>) {
    for number in 1..p.stack.top_segments().len() {
        let segment = p.stack.top_segments()[number];
        if segment.content == Content::Plain {
            take_plain(p, cx, number, segment);
        }
    }
    p.stack.top_mut().stage = Stage::Ready;
}

#[inline]
fn take_plain(p: &mut Processor, cx: &mut Context<'_>, number: usize, segment: Segment) {
    if cx.wants_transfers() | p.linter.is_some() {
        observe_plain(p, cx, number, segment);
    }
    let value = p.stack.top().saved.cursor.value(segment.part());
    p.env.push_value(value);
}

#[cold]
fn observe_plain(p: &mut Processor, cx: &mut Context<'_>, number: usize, segment: Segment) {
    let from = TextSource::Span(p.stack.top().saved.cursor.span(segment.part()));
    report_operand(p, cx, from, p.env.value_count(), segment.part().len());
    if p.linter.is_some() {
        warnings::plain_operand(p, cx, number, segment);
    }
}

/// Reports the transfer of an operand to its index in the value stack.
#[cold]
fn report_operand(
    p: &Processor,
    cx: &mut Context<'_>,
    from: TextSource<'_>,
    index: usize,
    length: usize,
) {
    let frame = p.stack.top();
    let action = match frame.task {
        Task::Macro(_) => Action::Argument,
        _ => Action::Internal,
    };
    transfers::report(
        cx,
        from,
        Slot::Value(index).at(0),
        length,
        action,
        frame.call_span(),
    );
}

#[inline]
fn open(p: &mut Processor, cx: &mut Context<'_>, number: usize, segment: Segment) -> Resume {
    p.stack.top_mut().next = number;
    if p.dialect().is_mpl() {
        return open_in_mpl(p, cx, segment);
    }
    p.cursor_mut().move_to(segment.part());
    let is_pure = p.stack.top().builtin().is_some_and(|it| it.is_pure());
    begin_collecting(p, is_pure, false);
    Ok(())
}

#[inline(never)]
fn open_in_mpl(p: &mut Processor, cx: &mut Context<'_>, segment: Segment) -> Resume {
    let frame = p.stack.top();
    // What SUBSTR yields is scanned again, so its operands decide which calls are made.
    let is_pure = frame.builtin().is_some_and(|it| it.is_pure())
        && frame.operation() != Some(Operation::Substr);
    let is_selective = frame
        .current_delimiter()
        .is_some_and(|it| it.trims_argument || matches!(it.token, Token::Word(_)));
    let (is_macro, limit) = (frame.called_macro().is_some(), frame.saved.cursor.limit);
    if frame.operation() == Some(Operation::While) {
        store::enter_stored(p, cx, 0)?;
    } else {
        p.cursor_mut().move_to(segment.part());
    }
    if is_macro {
        // A nested call may turn out to be longer than it was parsed.
        p.cursor_mut().limit = limit;
    }
    begin_collecting(p, is_pure, is_selective);
    Ok(())
}

/// Directs what is scanned next into an operand of the innermost frame.
#[inline]
pub fn begin_collecting(p: &mut Processor, is_pure: bool, is_selective: bool) {
    let start = p
        .output
        .collect_for(p.stack.top_index(), is_pure, is_selective);
    let frame = p.stack.top_mut();
    (frame.start, frame.operand) = (start, p.env.value_count());
}

/// Takes what has been collected as the next operand of the innermost frame.
#[inline(always)]
pub fn close(p: &mut Processor, cx: &mut Context<'_>, is_last_of_builtin: bool) {
    let frame = p.stack.top();
    let (start, index) = (frame.start, frame.operand);
    p.output.redirect(frame.saved.destination);
    if frame.extra.is_some() | cx.wants_transfers() | p.linter.is_some() {
        close_specially(p, cx);
    }
    if p.env.value_count() > index {
        return;
    }
    if is_last_of_builtin {
        p.output.take_as_last_operand(start);
    } else {
        let value = Value::built(&p.output.collected()[start..]);
        p.stack.retain(value.heap_size());
        p.env.push_value(value);
        p.output.truncate_collected(start);
    }
}

#[cold]
fn close_specially(p: &mut Processor, cx: &mut Context<'_>) {
    if p.linter.is_some() {
        warnings::collected_operand(p, cx);
    }
    let spliced = p.stack.top_mut().extra.as_mut().and_then(|extra| {
        extra.literal_end = None;
        extra.spliced.take()
    });
    if let Some((offset, value)) = spliced {
        return close_around(p, cx, offset, value);
    }
    if cx.wants_transfers() {
        let frame = p.stack.top();
        let whole = p.env.value(frame.operand).map(|value| value.as_str().len());
        let length = whole.unwrap_or(p.output.collected().len() - frame.start);
        report_operand(
            p,
            cx,
            Slot::Collected.source(frame.start),
            frame.operand,
            length,
        );
    }
}

/// Closes the text of a DEFINE that has a long value at `offset`. In `@DEFINE(S)(@S more)` that
/// value is S's own, which is about to be replaced, so it is extended in place.
fn close_around(p: &mut Processor, cx: &mut Context<'_>, offset: usize, value: Value) {
    let (frame, length) = (p.stack.top(), value.as_str().len());
    let (start, end) = (frame.start, p.output.collected().len());
    let parts = [
        (Slot::Collected.source(start), 0, offset - start),
        (
            Slot::Spliced(p.stack.top_index()).source(0),
            offset - start,
            length,
        ),
        (
            Slot::Collected.source(offset),
            offset - start + length,
            end - offset,
        ),
    ];
    for (from, to, length) in parts {
        let to = Slot::Value(frame.operand).at(to);
        transfers::report(cx, from, to, length, Action::Internal, frame.call_span());
    }
    let has_locals = p.dialect().is_mpl() && !p.operand(1).is_empty();
    let target = Word::whole(p.operand(0)).filter(|name| {
        let is_symbol = p
            .env
            .globals()
            .get(*name)
            .and_then(Definition::as_symbol)
            .is_some();
        is_symbol && !has_locals && !cx.wants_writes_of(name.as_str())
    });
    if let Some(id) = target.map(|name| p.env.globals().id(name)) {
        // No step comes between this and the assignment, so nobody sees the symbol undefined.
        p.env.globals_mut().set(id, None);
    }
    let collected = p.output.collected();
    let value = value.surrounded(&collected[start..offset], &collected[offset..]);
    p.env.push_value(value);
    p.output.truncate_collected(start);
}

/// In MPL, goes on with an argument that has not ended where it was parsed to. Returns whether it
/// does so, or has failed the call.
#[inline(never)]
fn extend_argument(p: &mut Processor, cx: &mut Context<'_>) -> Resume<bool> {
    let frame = p.stack.top();
    let (Some(definition), Some(delimiter)) = (frame.called_macro(), frame.current_delimiter())
    else {
        return Ok(false);
    };
    let (number, at, limit) = (frame.next, p.cursor().at, frame.saved.cursor.limit);
    let segment = p.stack.top_segments()[number];
    let collected = &p.output.collected()[frame.start..];
    let is_empty = collected.is_empty() && p.env.value_count() == frame.operand;
    let ends_in_name = collected.bytes().next_back().is_some_and(is_symbol)
        && frame.extra.as_ref().and_then(|it| it.literal_end) != Some(p.output.collected().len());
    let (resume, search_from) = match delimiter.token {
        Token::Blank | Token::LastBlank if is_empty => {
            let text = &p.cursor().buffer().text()[..limit];
            let start = p.scanner.lexer().skip_layout(text, at.max(segment.end));
            (start, start)
        }
        _ if at > segment.end => (at, at),
        // The word continues a name or a number.
        Token::Word(_) if ends_in_name => (segment.end, segment.after),
        _ => return Ok(false),
    };
    if search_from == segment.end {
        return Ok(false);
    }

    let parser = p.scanner.parser(&p.env, limit, cx.limits().nesting);
    let (later, mut segments) = (&definition.pattern.delimiters[number..], Vec::new());
    let result = parser
        .argument(&delimiter.token, search_from)
        .and_then(|rest| {
            segments.push(Segment::new(segment.start..rest.end, rest.after));
            parser.delimited(later, rest.after, &mut segments)
        });
    parser.mark_plain(segment.start, segments.get_mut(1..).unwrap_or_default());
    p.stack.truncate_segments(number);
    p.stack.segments_mut().extend_from_slice(&segments);
    match p.record_parse(result, search_from) {
        Ok(()) => {
            p.cursor_mut().move_to(resume..segments[0].end);
            p.cursor_mut().limit = limit;
        }
        Err(ParseError::TooDeep) => return Err(Halt::Limit(Limit::Nesting)),
        Err(ParseError::Missing(..)) => {
            abandon(p);
            let count = p.stack.top_segments().len();
            let frame = p.stack.top_mut();
            (frame.stage, frame.next) = (Stage::Matching, count);
            errors::missing_delimiter(p, cx)?;
        }
    }
    Ok(true)
}

/// Drops the operand that the innermost frame is collecting.
fn abandon(p: &mut Processor) {
    let frame = p.stack.top();
    p.output.truncate_collected(frame.start);
    p.output.redirect(frame.saved.destination);
}

/// Starts the next spacer call that comes before the segment `next`, or with `is_last` before the
/// end of the call. Returns whether there is one.
#[cold]
fn open_spacer(p: &mut Processor, next: usize, is_last: bool) -> bool {
    let (frame, segments) = (p.stack.top(), p.stack.top_segments());
    let Some(from) = frame.extra.as_ref().and_then(|extra| extra.spacers_from) else {
        return false;
    };
    // WHILE stores its condition, and evaluates it only when the whole call has been read.
    let is_last = is_last || frame.operation() == Some(Operation::While);
    let last_gap = if is_last { segments.len() } else { next };
    let (text, lexer) = (frame.saved.cursor.buffer().text(), p.scanner.lexer());
    let first_gap = segments.partition_point(|segment| segment.start < from);
    let found = (first_gap..=last_gap).find_map(|gap| {
        let after_previous = gap.checked_sub(1).map_or(0, |it| segments[it].after);
        let end = segments.get(gap).map_or(frame.call.end, |it| it.start);
        let mut at = from.max(after_previous);
        while at < end {
            at = lexer.find_meta(text, at..end);
            match lexer.after_comment(&text[..end], at) {
                Some(after) => at = after,
                None => break,
            }
        }
        (at < end).then_some((at, end))
    });
    let Some((at, limit)) = found else {
        if is_last {
            p.stack.top_mut().extra_mut().spacers_from = None;
        }
        return false;
    };
    let frame = p.stack.top_mut();
    (frame.stage, frame.next) = (Stage::Spacer, next);
    p.cursor_mut().move_to_call(at, limit);
    begin_collecting(p, false, true);
    true
}

/// Ends a spacer call. If it gave more than white space, what had to come next is missing.
#[cold]
pub fn close_spacer(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    let (at, frame) = (p.cursor().at, p.stack.top());
    let result = p.output.collected()[frame.start..].to_owned();
    let parts_before = p.stack.top_segments().partition_point(|it| it.start < at);
    let fault = match (&frame.task, parts_before) {
        (Task::Macro(definition), _) => {
            let delimiter = definition
                .pattern
                .delimiters
                .get(parts_before.saturating_sub(1));
            Fault::MissingDelimiter(delimiter.map_or_else(String::new, |it| it.token.to_string()))
        }
        (Task::Builtin(own), 1) if own.shape == Shape::Conditional => Fault::MissingThen,
        (Task::Builtin(own), 2..) if own.shape == Shape::Conditional => Fault::MissingFi,
        _ => Fault::MissingText,
    };
    abandon(p);
    let frame = p.stack.top_mut();
    frame.stage = Stage::Operands;
    frame.extra_mut().spacers_from = Some(at);
    if result.is_empty() {
        return Ok(());
    }
    let note = format!(
        "a call between its parts gives {}, not white space",
        quote(&result)
    );
    errors::fail_with_note(p, cx, fault, &note)
}

/// The value of an operand as an expression; `None` if it has none, and the call has failed.
#[inline]
pub fn number(p: &mut Processor, cx: &mut Context<'_>, operand: usize) -> Resume<Option<i32>> {
    let value = match expression::evaluate(p.operand(operand), p.dialect(), cx.limits().nesting) {
        Ok(value) => value,
        Err(error) => return bad_expression(p, cx, operand, error).map(|()| None),
    };
    if cx.wants_reads() {
        access::note_relations(p, cx, operand, value);
    }
    match expression::overflowed(value) {
        None => Ok(Some(value)),
        Some(kept) => overflow(p, cx, operand, value, kept).map(|()| Some(kept)),
    }
}

/// The operand is replaced by the truncated value, so that the call can go on after a pause.
#[cold]
fn overflow(
    p: &mut Processor,
    cx: &mut Context<'_>,
    operand: usize,
    value: i32,
    kept: i32,
) -> Resume {
    let [value, kept] = [value, kept].map(|number| p.dialect().numeral(number.into()));
    let expression = quote(p.operand(operand));
    let note = format!("{expression} comes to {value}; the call goes on with {kept}");
    p.env
        .set_value(p.operand_index(operand), Value::built(&kept));
    let error = errors::diagnostic(p, &Fault::Overflow, p.stack.top().call_span());
    cx.error(p, error.note(note))
}

#[cold]
fn bad_expression(p: &mut Processor, cx: &mut Context<'_>, operand: usize, error: Error) -> Resume {
    let fault = match error {
        Error::Illegal => Fault::IllegalExpression,
        Error::DivisionByZero => Fault::DivisionByZero,
        Error::TooDeep => return Err(Halt::Limit(Limit::Nesting)),
    };
    let note = format!("the expression is {}", quote(p.operand(operand)));
    errors::fail_with_note(p, cx, fault, &note)
}
