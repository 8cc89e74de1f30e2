//! Gives the linter the facts that its rules need. Callers test that there is a linter first.

use std::ops::Range;

use super::output::Sink;
use super::processor::Processor;
use super::stack::{Frame, Stage};
use crate::engine::Context;
use crate::lang::mp::environment::{Macro, Scope};
use crate::lang::mp::lint::precedence::{self, Insertion};
use crate::lang::mp::lint::{Linter, bare_names, comparisons, escapes};
use crate::lang::mp::scan::{Cursor, Head};
use crate::lang::mp::syntax::{Builtin, Content, Operation, Segment, Shape, Word, expression};
use crate::lang::mp::text::{MappedText, PieceKind, Rewrite, Value};
use crate::source::{Span, Text};

fn with_linter(p: &mut Processor, check: impl FnOnce(&mut Linter, &Processor)) {
    if let Some(mut linter) = p.linter.take() {
        check(&mut linter, p);
        p.linter = Some(linter);
    }
}

/// The call of a built-in has been parsed.
#[cold]
pub fn builtin_call(p: &mut Processor, cx: &mut Context<'_>, builtin: &Builtin) {
    let is_outermost = p.files.current().frame + 1 == p.stack.top_index();
    if is_outermost && matches!(builtin.shape, Shape::Definition | Shape::Pair) {
        with_linter(p, |linter, p| {
            let (call, lexer) = (p.stack.top().call_span(), p.scanner.lexer());
            let warning = linter.surplus.check(call, p.cursor().limit, lexer);
            linter.report(cx, warning);
        });
    }
}

/// The innermost call has parsed the definition of a macro whose body is not expanded.
#[cold]
pub fn definition(p: &mut Processor, cx: &mut Context<'_>, definition: &Macro) {
    with_linter(p, |linter, p| {
        if linter.checked_bodies.is_new(definition.body.whole_place()) {
            linter.report(
                cx,
                bare_names::in_body(definition, p.stack.top().call_span()),
            );
        }
    });
}

/// The escapes in a text are about to act.
#[cold]
pub fn escapes_in(p: &mut Processor, cx: &mut Context<'_>, written: &MappedText) {
    with_linter(p, |linter, p| {
        let (text, base, lexer) = (
            written.text.as_str(),
            written.text.range().start,
            p.scanner.lexer(),
        );
        let mut start = 0;
        for piece in Rewrite::Full.pieces(text, lexer, |_| None) {
            let range = std::mem::replace(&mut start, piece.range.end)..piece.range.end;
            if piece.kind == PieceKind::Escaped {
                let place = written.place(base + range.start..base + range.end);
                if place.as_str() == &text[range] && !linter.is_settled(escapes::NAME, place) {
                    linter.report(cx, escapes::check(place, lexer));
                }
            }
        }
    });
}

/// A run of plain text at the cursor is about to be copied.
#[cold]
pub fn plain_text(p: &mut Processor, cx: &mut Context<'_>, range: Range<usize>) {
    with_linter(p, |linter, p| {
        let (cursor, run) = (p.cursor(), p.cursor().span(range.clone()));
        if range.start < cursor.literal_until {
            return;
        }
        if let Some((_, parameter)) = substituted_arguments(cursor, range.clone()).next() {
            let local = substituted_local(linter, p, cx, parameter);
            return inserted(linter, p, cx, run.as_str(), parameter, || {
                argument(p, local)
            });
        }
        if p.output.sink() == Sink::Output {
            for (name, meta) in bare_names::in_text(run, &p.env) {
                linter.report(cx, [bare_names::call_warning(cursor.place(name), meta)]);
            }
        }
    });
}

/// The arguments that storing has put into a range, each with the place of its parameter.
fn substituted_arguments(
    cursor: &Cursor,
    range: Range<usize>,
) -> impl Iterator<Item = (Range<usize>, Span<'_>)> {
    let pieces = cursor
        .map()
        .map(|map| map.split(range))
        .into_iter()
        .flatten();
    pieces
        .filter(|(_, is_argument)| *is_argument)
        .map(|(piece, _)| (piece.clone(), cursor.place(piece)))
}

/// Counts a substituted argument as a read of its parameter, and returns that parameter's number.
fn substituted_local(
    linter: &mut Linter,
    p: &Processor,
    cx: &mut Context<'_>,
    parameter: Span<'_>,
) -> Option<usize> {
    let name = Word::all_in(parameter.as_str())
        .next()
        .filter(|_| p.env.scope().is_substituted)?;
    let running = p.env.visible_macro()?;
    let number = running
        .number_of(name)
        .filter(|&it| it < running.pattern.parameters.len())?;
    local_read(linter, p, cx, name, number, parameter);
    Some(number)
}

/// The value of a symbol, or of the parameter or label `local`, is about to be inserted.
#[cold]
pub fn insertion(
    p: &mut Processor,
    cx: &mut Context<'_>,
    head: &Head<'_>,
    local: Option<usize>,
    value: &Value,
) {
    with_linter(p, |linter, p| {
        let place = p.cursor().place(head.range.clone());
        match local {
            _ if linter.hidden_names.is_empty() => {}
            Some(number) => local_read(linter, p, cx, head.word(), number, place),
            None => linter
                .hidden_names
                .global_read(p.dialect().canonical(head.word())),
        }
        if !value.is_generated() {
            inserted(linter, p, cx, value.as_str(), place, || match local {
                Some(_) => argument(p, local),
                None => ("value", value.span().map(Span::to_text)),
            });
        }
    });
}

fn local_read(
    linter: &mut Linter,
    p: &Processor,
    cx: &mut Context<'_>,
    name: Word<'_>,
    number: usize,
    place: Span<'_>,
) {
    if let Some(running) = p.env.visible_macro() {
        let (call, name) = (p.env.scope().call(), p.dialect().canonical(name));
        let warning = linter
            .hidden_names
            .local_read(call, (running, number), name, place);
        linter.report(cx, warning);
    }
}

/// The kind and the origin of the argument of a parameter of the visible call.
fn argument(p: &Processor, local: Option<usize>) -> (&'static str, Option<Text>) {
    /// The number of innermost frames that are searched for the call.
    const MAX_FRAMES: usize = 32;
    let is_call = |frame: &&Frame, scope: Scope| {
        frame.stage == Stage::Body && frame.saved.calls + 1 == scope.call()
    };
    let origin = local.and_then(|number| {
        p.env.local(number).span().or_else(|| {
            let mut frames = p.stack.frames().rev().take(MAX_FRAMES);
            frames
                .find(|frame| is_call(frame, p.env.scope()))
                .map(Frame::call_span)
        })
    });
    ("argument", origin.map(Span::to_text))
}

/// `text` is about to be yielded by the call at `place`.
fn inserted(
    linter: &mut Linter,
    p: &Processor,
    cx: &mut Context<'_>,
    text: &str,
    place: Span<'_>,
    describe: impl Fn() -> (&'static str, Option<Text>),
) {
    let insertion = || {
        let (kind, origin) = describe();
        Insertion {
            kind,
            at: place.to_text(),
            origin,
        }
    };
    if !precedence::may_be_compound(text) {
        return;
    }
    if let Some(frame) = collecting_expression(p) {
        let start = p.output.collected().len();
        linter
            .insertions
            .push(frame, start..start + text.len(), insertion());
    } else if p.output.sink() == Sink::Output
        && text.contains(['+', '-'])
        && let Some(operator) = precedence::tearing_operator(text, place, p.scanner.lexer())
        && !linter.is_settled(precedence::NAME, insertion().place())
    {
        linter.report(cx, [precedence::warning(text, operator, &insertion())]);
    }
}

/// The index of the frame that is collecting an expression from the text being scanned.
fn collecting_expression(p: &Processor) -> Option<usize> {
    let index = p.output.collector()?;
    let frame = p.stack.frame(index);
    (frame.stage == Stage::Operands && is_expression(frame, frame.next)).then_some(index)
}

fn is_expression(frame: &Frame, operand: usize) -> bool {
    match frame.operation() {
        Some(Operation::Eval | Operation::If | Operation::While | Operation::Repeat) => true,
        Some(Operation::Set | Operation::Substr) => operand > 0,
        _ => false,
    }
}

/// The innermost call, of a user's macro, is about to return.
#[cold]
pub fn macro_returning(p: &mut Processor) {
    with_linter(p, |linter, p| {
        linter.hidden_names.call_left(p.env.calls());
        let (frame, collected) = (p.stack.top(), p.output.collected());
        if let Some(collector) = collecting_expression(p)
            && precedence::may_be_compound(&collected[frame.start..])
        {
            let insertion = Insertion {
                kind: "result",
                at: frame.call_span().to_text(),
                origin: frame
                    .called_macro()
                    .map(|it| it.body.whole_place().to_text()),
            };
            linter
                .insertions
                .push(collector, frame.start..collected.len(), insertion);
        }
    });
}

/// The innermost frame has collected an operand.
#[cold]
pub fn collected_operand(p: &mut Processor, cx: &mut Context<'_>) {
    with_linter(p, |linter, p| {
        let start = p.stack.top().start;
        while let Some((range, insertion)) = linter.insertions.pop_from(p.stack.top_index()) {
            if !linter.is_settled(precedence::NAME, insertion.place()) {
                let (whole, range) = (
                    &p.output.collected()[start..],
                    range.start - start..range.end - start,
                );
                linter.report(
                    cx,
                    precedence::in_expression(whole, range, &insertion, p.dialect()),
                );
            }
        }
    });
}

/// The innermost frame takes an operand that has no calls. In stored text it may have arguments.
#[cold]
pub fn plain_operand(p: &mut Processor, cx: &mut Context<'_>, number: usize, segment: Segment) {
    with_linter(p, |linter, p| {
        let (frame, cursor) = (p.stack.top(), &p.stack.top().saved.cursor);
        let whole = cursor.span(segment.part()).as_str();
        for (piece, parameter) in substituted_arguments(cursor, segment.part()) {
            let local = substituted_local(linter, p, cx, parameter);
            let range = piece.start - segment.start..piece.end - segment.start;
            if is_expression(frame, number) && precedence::may_be_compound(&whole[range.clone()]) {
                let (kind, origin) = argument(p, local);
                let insertion = Insertion {
                    kind,
                    at: parameter.to_text(),
                    origin,
                };
                linter.report(
                    cx,
                    precedence::in_expression(whole, range, &insertion, p.dialect()),
                );
            }
        }
    });
}

/// The innermost call is about to give a symbol a value.
#[cold]
pub fn assignment(p: &mut Processor, name: Word<'_>, value: &Value) {
    with_linter(p, |linter, p| {
        let (frame, scope, dialect) = (p.stack.top(), p.env.scope(), p.dialect());
        let number = p
            .env
            .visible_macro()
            .and_then(|running| running.number_of(name));
        let hiding = number.and_then(|number| p.env.locals_in(scope).nth(number));
        let (Some(builtin), Some(hiding)) = (frame.builtin(), hiding) else {
            return;
        };
        // A copy of the argument, for the macros that this one calls, is no mistake.
        let (new, old) = (value.as_str(), hiding.as_str());
        let as_number = |text| expression::value_of(text, dialect);
        if new != old && as_number(new).is_none_or(|it| as_number(old) != Some(it)) {
            let name = dialect.canonical(name);
            linter
                .hidden_names
                .assigned(scope.call(), name, builtin.name, frame.call_span());
        }
    });
}

/// The condition of the innermost call has this value.
#[cold]
pub fn condition(p: &mut Processor, cx: &mut Context<'_>, value: i32) {
    if p.dialect().is_mpl() && value != 0 && value & 1 == 0 {
        with_linter(p, |linter, p| {
            let place = p
                .stack
                .top()
                .saved
                .cursor
                .place(p.stack.top_segments()[0].part());
            if !linter.is_settled(comparisons::EVEN_CONDITION, place) {
                linter.report(cx, comparisons::even_condition(p.operand(0), value, place));
            }
        });
    }
}

/// The innermost call tests its two operands for equality.
#[cold]
pub fn equality(p: &mut Processor, cx: &mut Context<'_>) {
    if !comparisons::may_be_meant_equal(p.operand(0), p.operand(1)) {
        return;
    }
    with_linter(p, |linter, p| {
        let operands = [0, 1].map(|number| {
            let segment = p.stack.top_segments()[number];
            let typed = p.env.value(p.operand_index(number)).and_then(Value::span);
            let written = p.cursor().place(segment.part());
            comparisons::Operand {
                text: p.operand(number),
                place: typed.filter(|it| !it.buffer.is_built()).unwrap_or(written),
                is_constant: segment.content == Content::Plain
                    && !p.scanner.lexer().has_meta(written.as_str()),
            }
        });
        linter.report(
            cx,
            comparisons::unequal(operands, p.stack.top().call_span(), p.dialect()),
        );
    });
}
