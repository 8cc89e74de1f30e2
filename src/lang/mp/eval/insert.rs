//! Inserts the values of symbols, parameters and labels. MPL scans them again.

use std::rc::Rc;

use super::emit::{self, Source};
use super::processor::Processor;
use super::stack::{Stage, Task};
use super::transfers::{self, Slot};
use super::wording::shown;
use super::{access, macros, store, warnings};
use crate::engine::{Action, Context, Event, Flow, Resume, StepKind};
use crate::lang::mp::environment::{Macro, Scope};
use crate::lang::mp::scan::Head;
use crate::lang::mp::syntax::{Operation, Word};
use crate::lang::mp::text::Value;

/// Inserts the value of a symbol, or of the parameter or label `local`.
#[inline(always)]
pub fn value(
    p: &mut Processor,
    cx: &mut Context<'_>,
    head: Head<'_>,
    local: Option<usize>,
    value: Value,
) -> Resume {
    if value.needs_rescan(p.scanner.lexer()) {
        return match local {
            Some(number) => rescan_argument(p, cx, &head, number, &value),
            None if head.is_literal => deliver_symbol(p, cx, &head, &value),
            None => call_symbol(p, cx, head, &value),
        };
    }
    if cx.wants_reads() {
        access::note_insert(p, cx, head.word(), local, &value);
    }
    if p.linter.is_some() {
        warnings::insertion(p, cx, &head, local, &value);
    }
    let (text, source) = (
        value.as_str(),
        local.map_or(Source::Symbol(&head), Source::Local),
    );
    if emit::is_whole_operand(p, text, head.range.end) {
        // A parameter outlives the operand, but a symbol may be redefined in the meantime.
        if local.is_none() {
            p.stack.retain(value.heap_size().min(text.len()));
        }
        emit::operand(p, cx, value.clone(), head.range.clone(), source);
    } else if !(value.is_long() && local.is_none() && splice(p, cx, &head, &value)?) {
        emit::text(p, cx, text, head.range.clone(), source)?;
    }
    report(p, cx, &head, &value)
}

#[inline]
fn report(p: &mut Processor, cx: &mut Context<'_>, head: &Head<'_>, value: &Value) -> Resume {
    p.cursor_mut().at = head.range.end;
    let since = p.cursor_mut().note_call(head.range.start);
    let event = || {
        let event = Event::at(p.cursor().place(head.range.clone()));
        event.named(head.name()).since(since).from(value.span())
    };
    cx.step(p, StepKind::Insert, event, || {
        format!("{} gives {}", head.name(), shown(value.as_str()))
    })
}

/// Sets a symbol's long value aside if it is going into a DEFINE of the same symbol, so that a loop
/// which appends to it takes linear time. Returns whether it did.
#[cold]
fn splice(p: &mut Processor, cx: &mut Context<'_>, head: &Head<'_>, value: &Value) -> Resume<bool> {
    let Some(index) = p.output.collector() else {
        return Ok(false);
    };
    let (frame, dialect) = (p.stack.frame(index), p.dialect());
    let is_text_of_define = matches!(
        (frame.operation(), frame.next),
        (Some(Operation::DefineSymbol), 1) | (Some(Operation::DefineMacro), 2)
    );
    let target = p
        .env
        .value(frame.saved.values)
        .and_then(|name| Word::whole(name.as_str()));
    // The result of a macro that is called within the text must be in the collected text.
    let can_splice = is_text_of_define
        && frame.stage == Stage::Operands
        && frame.saved.calls == p.env.calls()
        && target.is_some_and(|name| dialect.canonical(name) == dialect.canonical(head.word()))
        && frame
            .extra
            .as_ref()
            .is_none_or(|extra| extra.spliced.is_none());
    if !can_splice {
        return Ok(false);
    }
    let (from, length) = (emit::symbol_source(p, head, 0), value.as_str().len());
    cx.check_growth(p, length)?;
    let at = p.cursor().place(head.range.clone());
    transfers::report(
        cx,
        from,
        Slot::Spliced(index).at(0),
        length,
        Action::Insert,
        at,
    );
    p.stack.retain(length);
    if let Some(frame) = p.stack.get_mut(index) {
        frame.extra_mut().spliced = Some((p.output.collected().len(), value.clone()));
    }
    Ok(true)
}

/// A symbol with calls in it is a macro like any other.
#[cold]
fn call_symbol(p: &mut Processor, cx: &mut Context<'_>, head: Head<'_>, value: &Value) -> Resume {
    let from = (emit::symbol_source(p, &head, 0), Action::Rescan);
    let body = store::scannable(p, cx, value, from, head.range.clone(), "text of a symbol")?;
    let definition = Macro::bare(head.word().to_name(), body, p.scanner.lexer());
    macros::begin(p, cx, Rc::new(definition), head)
}

/// The literal call of a symbol with a metacharacter in it.
#[cold]
fn deliver_symbol(
    p: &mut Processor,
    cx: &mut Context<'_>,
    head: &Head<'_>,
    value: &Value,
) -> Resume {
    if cx.wants_reads() {
        access::note_insert(p, cx, head.word(), None, value);
    }
    let from = (emit::symbol_source(p, head, 0), Action::Insert);
    let text = store::scannable(p, cx, value, from, head.range.clone(), store::LITERAL)?;
    let text = store::delivered(p, cx, text, store::LITERAL)?;
    let source = Source::Literal(text.text.span(), "the result of a literal call");
    emit::text(p, cx, text.text.as_str(), head.range.clone(), source)?;
    let is_unchanged = text.text.as_str() == value.as_str();
    let result = Value::built(text.text.as_str());
    report(p, cx, head, if is_unchanged { value } else { &result })
}

/// An argument that is scanned again sees no parameters.
#[cold]
fn rescan_argument(
    p: &mut Processor,
    cx: &mut Context<'_>,
    head: &Head<'_>,
    number: usize,
    value: &Value,
) -> Resume {
    if cx.wants_reads() {
        access::note_local(p, cx, number, Flow::Control);
    }
    let from = (
        Slot::Value(p.env.local_index(number)).source(0),
        Action::Rescan,
    );
    let text = store::scannable(p, cx, value, from, head.range.clone(), "argument")?;
    p.push_frame(Task::Rescan, Stage::Done, head.range.clone(), false);
    p.stack.top_mut().end_call_at(head.range.end);
    p.enter_text(&text, Stage::Done);
    p.stack.retain(text.heap_size());
    p.env.set_scope(Scope::default());
    let (name, frame) = (head.name(), p.stack.top());
    let event = || Event::at(frame.call_span()).named(name).since(frame.since);
    cx.step(p, StepKind::Insert, event, || {
        format!(
            "{name} gives {}, which is scanned again",
            shown(value.as_str())
        )
    })
}
