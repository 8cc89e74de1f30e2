//! The built-ins that only yield a text.

use std::cmp::Ordering;

use crate::engine::{Action, Clock, Context, Resume};
use crate::lang::mp::eval::emit::{self, Source};
use crate::lang::mp::eval::processor::Processor;
use crate::lang::mp::eval::stack::Stage;
use crate::lang::mp::eval::transfers::Slot;
use crate::lang::mp::eval::wording::shown;
use crate::lang::mp::eval::{access, operands, store, warnings};
use crate::lang::mp::syntax::{TimeSource, trim};
use crate::lang::mp::text::Value;
use crate::source::{clip, quote};

/// Ends the innermost call with the text that it computed. `subject` says what that is.
#[inline]
pub(super) fn give(
    p: &mut Processor,
    cx: &mut Context<'_>,
    result: &str,
    subject: impl Fn(&Processor) -> String,
) -> Resume {
    emit::text(p, cx, result, p.stack.top().call.clone(), Source::Computed)?;
    p.finish(cx, |p| format!("{} gives {}", subject(p), shown(result)))
}

/// The built-in that is running, with its first operand.
pub(super) fn subject(p: &Processor) -> String {
    format!("{} {}", p.call_name(), clip(trim(p.operand(0)), 48))
}

#[inline]
pub fn eval(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    let Some(value) = operands::number(p, cx, 0)? else {
        return Ok(());
    };
    give(p, cx, &p.dialect().numeral(value.into()), subject)
}

pub fn len(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    let length = p.operand_value(0).encoded_len(p.files.charset());
    let numeral = p.dialect().numeral(length.try_into().unwrap_or(i64::MAX));
    give(p, cx, &numeral, |p| {
        format!("LEN of {}", quote(p.operand(0)))
    })
}

pub fn substr(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    let Some(start) = operands::number(p, cx, 1)? else {
        return Ok(());
    };
    let Some(length) = operands::number(p, cx, 2)? else {
        return Ok(());
    };
    let text = p.operand_value(0);
    let range = text.substring(start, length, p.files.charset());
    let (part, call) = (&text.as_str()[range.clone()], p.stack.top().call.clone());
    let describe = |_: &Processor| {
        let text = quote(text.as_str());
        format!(
            "SUBSTR of {text} from {start} for {length} gives {}",
            shown(part)
        )
    };
    if p.scanner.lexer().needs_rescan(part) {
        rescan(p, cx, &text.part(range.clone()), range.start)?;
    } else {
        emit::text(p, cx, part, call, Source::Operand(range.start))?;
    }
    p.finish(cx, describe)
}

/// In MPL, what SUBSTR yields is scanned again, unless the call is literal.
#[cold]
fn rescan(p: &mut Processor, cx: &mut Context<'_>, part: &Value, offset: usize) -> Resume {
    let from = (
        Slot::Value(p.operand_index(0)).source(offset),
        Action::Builtin,
    );
    let text = store::scannable(
        p,
        cx,
        part,
        from,
        p.stack.top().call.clone(),
        "text of SUBSTR",
    )?;
    if p.stack.top().is_literal {
        let text = store::delivered(p, cx, text, store::LITERAL)?;
        store::enter_literal(p, &text, Stage::Done);
    } else {
        p.enter_text(&text, Stage::Done);
        p.stack.retain(text.heap_size());
        p.env.set_substituted(true);
    }
    Ok(())
}

#[inline]
pub fn compare(
    p: &mut Processor,
    cx: &mut Context<'_>,
    order: Ordering,
    is_wanted: bool,
) -> Resume {
    if cx.wants_reads() {
        access::note_string_comparison(p, cx);
    }
    if p.linter.is_some() && order == Ordering::Equal {
        warnings::equality(p, cx);
    }
    let is_true = (p.operand(0).cmp(p.operand(1)) == order) == is_wanted;
    give(p, cx, p.dialect().truth(is_true), |p| {
        let (first, second) = (quote(p.operand(0)), quote(p.operand(1)));
        format!(
            "{} of {first} and {second} is {is_true}, and",
            p.call_name()
        )
    })
}

pub fn source_name(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    let source = p.files.source().clone();
    give(p, cx, &source.buffer().short_name(), |p| {
        p.call_name().into()
    })
}

pub fn time(p: &mut Processor, cx: &mut Context<'_>, source: TimeSource, format: &str) -> Resume {
    let path = p.files.source().buffer().path();
    let file = path.filter(|_| source == TimeSource::SourceModified);
    let time = cx.host().time(file.map_or(Clock::Now, Clock::Modified));
    give(p, cx, &time.strftime(format).to_string(), |p| {
        p.call_name().into()
    })
}
