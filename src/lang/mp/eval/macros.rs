//! The call of a user's macro: matching its delimiters, entering its body, and returning.

use std::rc::Rc;

use super::output::Sink;
use super::processor::Processor;
use super::stack::{Stage, Task};
use super::transfers::{self, Slot};
use super::wording::{delimiter_name, shown};
use super::{access, assign, errors, operands, store, warnings};
use crate::engine::{
    Action, Context, Detail, Event, Flow, Halt, Limit, Produced, Resume, StepKind, TextSource,
};
use crate::lang::mp::environment::{Definition, Macro, Meaning};
use crate::lang::mp::scan::{Head, ParseError};
use crate::lang::mp::syntax::{Content, Segment};
use crate::lang::mp::text::Value;
use crate::source::clip;

/// The number of arguments that the description of a call names.
const DESCRIBED_ARGUMENTS: usize = 6;

/// Begins a call. If the macro has a pattern, the call's first segment is its name.
#[inline]
pub fn begin(
    p: &mut Processor,
    cx: &mut Context<'_>,
    definition: Rc<Macro>,
    head: Head<'_>,
) -> Resume {
    if cx.wants_reads() {
        access::note_definition(p, cx, head.word(), Flow::Control);
    }
    let task = Task::Macro(Rc::clone(&definition));
    p.push_frame(task, Stage::Matching, head.range.clone(), head.is_literal);
    let delimiters = &definition.pattern.delimiters;
    if delimiters.is_empty() {
        p.stack.top_mut().end_call_at(head.range.end);
        return enter(p, cx, definition);
    }
    let meta_length = p.scanner.lexer().metacharacter().len_utf8();
    let parsed = p.parse_call(cx, &head, |parser, segments| {
        let name_start = head.range.start + meta_length + usize::from(head.is_literal);
        segments.push(Segment::bare(name_start..head.range.end));
        parser.delimited(delimiters, head.range.end, segments)
    });
    if let Err(ParseError::TooDeep) = parsed {
        return Err(Halt::Limit(Limit::Nesting));
    }
    report_delimiters(p, cx)
}

/// Reports the name and the delimiters, which have all been searched for, as one step each.
#[inline]
pub fn report_delimiters(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    let count = p.stack.top_segments().len();
    if cx.skip_steps(StepKind::Match, count - p.stack.top().next) {
        p.stack.top_mut().next = count;
    }
    for index in p.stack.top().next..count {
        p.stack.top_mut().next = index + 1;
        let event = || Event {
            at: p.cursor().place(p.stack.top_segments()[index].delimiter()),
            ..p.event()
        };
        cx.step(p, StepKind::Match, event, || describe_match(p, index))?;
    }
    let expected = p
        .stack
        .top()
        .called_macro()
        .map_or(0, |it| it.pattern.delimiters.len());
    if count <= expected {
        return errors::missing_delimiter(p, cx);
    }
    let is_scanned = |segment: &Segment| segment.content == Content::Scanned;
    let needs_scan = p.stack.top_segments().iter().any(is_scanned);
    let frame = p.stack.top_mut();
    (frame.stage, frame.next) = (Stage::Operands, 1);
    if !needs_scan {
        if frame.extra.is_none() {
            operands::take_plain_arguments(p, cx);
        }
        return Ok(());
    }
    let since = std::mem::replace(&mut frame.since, frame.saved.cursor.progress);
    let describe = || format!("the arguments of {} are expanded", p.call_name());
    cx.step(p, StepKind::Begin, || p.event().since(since), describe)
}

fn describe_match(p: &Processor, segment: usize) -> String {
    let Some(definition) = p.stack.top().called_macro() else {
        return String::new();
    };
    let name = definition.name;
    match definition.pattern.elements().nth(segment.wrapping_sub(1)) {
        None => format!(
            "{name} is a macro of the form {}",
            clip(&definition.signature(), 60)
        ),
        Some((None, token)) => format!("{} of {name} is found", delimiter_name(token)),
        Some((Some(parameter), token)) => {
            let argument = p.cursor().span(p.stack.top_segments()[segment].part());
            let (token, argument) = (delimiter_name(token), shown(argument.as_str()));
            format!("{token} ends the argument {parameter} of {name}: {argument}")
        }
    }
}

/// Enters the body of the innermost call, whose arguments are expanded.
#[inline]
pub fn enter(p: &mut Processor, cx: &mut Context<'_>, definition: Rc<Macro>) -> Resume {
    cx.check_depth(p.env.calls() + 1)?;
    // Counts the body's memory, unless an outer call may have counted it.
    if definition.text_id > p.env.newest_text_id() || definition.text_id == 0 {
        p.stack.retain(definition.body.heap_size());
    }
    p.env
        .enter(Rc::clone(&definition), p.stack.top().saved.values);
    if !definition.locals.is_empty() {
        make_labels(p, cx, &definition);
    }
    if !p.dialect().is_mpl() {
        // The caller's metacharacter is to come back as the arguments have left it.
        p.stack.top_mut().saved.lexer = p.scanner.replace_lexer(definition.lexer);
    }
    if p.stack.top().is_literal {
        let text = store::delivered_body(p, cx, &definition.body)?;
        store::enter_literal(p, &text, Stage::Body);
    } else {
        p.enter_text(&definition.body, Stage::Body);
        p.cursor_mut().text_id = definition.text_id;
    }
    p.stack.top_mut().start = match p.output.sink() {
        Sink::Output => cx.written(),
        _ => p.output.collected().len(),
    };
    let event = || p.event().since(p.stack.top().since);
    cx.step(p, StepKind::Call, event, || describe_call(p, &definition))
}

fn describe_call(p: &Processor, definition: &Macro) -> String {
    let parameters = &definition.pattern.parameters;
    let bound = parameters.iter().zip(p.env.locals_in(p.env.scope()));
    let mut listed: Vec<String> = bound
        .take(DESCRIBED_ARGUMENTS)
        .map(|(name, value)| format!("{name} = {}", shown(value.as_str())))
        .collect();
    if parameters.len() > DESCRIBED_ARGUMENTS {
        listed.push("…".into());
    }
    match listed[..] {
        [] => format!("{} is called", definition.name),
        _ => format!("{} is called with {}", definition.name, listed.join(", ")),
    }
}

#[inline(never)]
fn make_labels(p: &mut Processor, cx: &mut Context<'_>, definition: &Macro) {
    for name in definition.local_names() {
        let counter = p.env.next_label();
        access::note_label(p, cx, name, counter);
        let label = Value::generated(&p.dialect().label(name, counter));
        if p.dialect().is_mpl() {
            let old = p.env.globals().get(name);
            let slots = (
                Slot::global(name, p.dialect()),
                Slot::Shadowed(p.env.shadowed_count()),
            );
            report_move(p, cx, old, slots);
            p.env.shadow(name);
            assign::symbol(p, cx, name, label, TextSource::Computed);
        } else {
            let (to, length) = (Slot::Value(p.env.value_count()).at(0), label.as_str().len());
            let call = p.stack.top().call_span();
            transfers::report(cx, TextSource::Computed, to, length, Action::Assign, call);
            p.stack.retain(label.heap_size());
            p.env.push_value(label);
        }
    }
}

/// Reports that a symbol's value is set aside for a local, or put back.
fn report_move(
    p: &Processor,
    cx: &mut Context<'_>,
    definition: Option<&Definition>,
    (from, to): (Slot, Slot),
) {
    if let Some(Meaning::Symbol(value)) = definition.map(|it| &it.meaning) {
        let (length, call) = (value.as_str().len(), p.stack.top().call_span());
        transfers::report(cx, from.source(0), to.at(0), length, Action::Internal, call);
    }
}

/// Returns from the innermost call, whose body has been scanned.
#[inline]
pub fn leave(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    if p.linter.is_some() {
        warnings::macro_returning(p);
    }
    let frame = p.stack.top();
    let Some(definition) = frame.called_macro().cloned() else {
        return Ok(());
    };
    let (call, start) = (frame.call.clone(), frame.start);
    if cx.wants_transfers() && p.output.collector().is_some() {
        // The result stays where it is, but the call is one of those that carried it.
        let (from, to) = (Slot::Collected.source(start), Slot::Collected.at(start));
        let length = p.output.collected().len() - start;
        transfers::report(cx, from, to, length, Action::Builtin, frame.call_span());
    }
    if !p.dialect().is_mpl() {
        p.scanner.replace_lexer(frame.saved.lexer);
        p.env.leave();
    } else if cx.wants_writes() || cx.wants_transfers() {
        leave_reporting_locals(p, cx, &definition);
    } else {
        p.env.leave();
    }
    p.pop_frame();
    let produced = || match p.output.sink() {
        Sink::Output => Produced::OutputFrom(start),
        Sink::Nowhere => Produced::Text(""),
        Sink::Operand(_) => Produced::Text(&p.output.collected()[start..]),
    };
    let event = || {
        Event::at(p.cursor().place(call))
            .named(&definition.name)
            .with(Detail::Returned(produced()))
    };
    cx.step(p, StepKind::Return, event, || match produced() {
        Produced::Text(text) => format!("{} returns {}", definition.name, shown(text)),
        Produced::OutputFrom(_) => format!("{} returns", definition.name),
    })
}

/// When MPL's locals go, the definitions that they shadowed come back.
#[cold]
fn leave_reporting_locals(p: &mut Processor, cx: &mut Context<'_>, definition: &Macro) {
    let last: Vec<Option<Definition>> = definition
        .local_names()
        .map(|name| p.env.globals().get(name).cloned())
        .collect();
    p.env.leave();
    for (number, (name, last)) in definition.local_names().zip(last).enumerate() {
        let shadowed = Slot::Shadowed(p.env.shadowed_count() + number);
        let slots = (shadowed, Slot::global(name, p.dialect()));
        report_move(p, cx, p.env.globals().get(name), slots);
        if cx.wants_writes() {
            access::note_change(p, cx, name, last.as_ref());
        }
    }
}
