//! MATCH, which splits a text and assigns the parts to symbols.

use std::rc::Rc;

use super::define::check_pattern_size;
use crate::engine::{Context, Event, Resume, StepKind};
use crate::lang::mp::environment::definable_name;
use crate::lang::mp::eval::processor::{MatchPattern, Processor};
use crate::lang::mp::eval::stack::Stage;
use crate::lang::mp::eval::transfers::Slot;
use crate::lang::mp::eval::wording::{delimiter_name, shown};
use crate::lang::mp::eval::{assign, errors};
use crate::lang::mp::fault::Fault;
use crate::lang::mp::syntax::{Pattern, Word};

/// The segments of the call itself. Those that MATCH finds in its text follow them.
pub const MATCH_SEGMENTS: usize = 2;
/// The number of symbols that the description of a MATCH names.
const DESCRIBED_SYMBOLS: usize = 4;

#[inline(never)]
pub fn begin(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    check_pattern_size(p, cx, 0)?;
    let pattern = match parse_pattern(p) {
        Ok(pattern) => pattern,
        Err(fault) => return errors::bad_operand(p, cx, fault, 0),
    };
    let text = p.operand_value(1);
    let found = pattern.split(text.as_str(), p.dialect(), p.stack.segments_mut());
    p.env.set_value(p.operand_index(1), text);
    let frame = p.stack.top_mut();
    (frame.stage, frame.next) = (Stage::Splitting, 0);
    frame.count = found.try_into().unwrap_or(u32::MAX);
    resume(p, cx)
}

fn parse_pattern(p: &mut Processor) -> Result<Rc<Pattern>, Fault> {
    let lexer = p.scanner.lexer();
    if let Some(last) = &p.last_match
        && (last.text.as_str(), last.lexer) == (p.operand(0), lexer)
    {
        return Ok(Rc::clone(&last.pattern));
    }
    p.last_match = None;
    let pattern = Rc::new(Pattern::of_match(p.operand(0), lexer).ok_or(Fault::BadSymbol)?);
    for name in &pattern.parameters {
        definable_name(name, lexer.dialect)?;
    }
    p.last_match = Some(MatchPattern {
        text: p.operand_value(0),
        lexer,
        pattern: Rc::clone(&pattern),
    });
    Ok(pattern)
}

/// Reports the delimiters that were found, as one step each, and then assigns the parts.
#[inline(never)]
pub fn resume(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    let Some(pattern) = p.last_match.as_ref().map(|last| Rc::clone(&last.pattern)) else {
        return Ok(());
    };
    let text = p.operand_value(1);
    let part = |p: &Processor, index: usize| {
        let segment = p.stack.top_segments().get(MATCH_SEGMENTS + index);
        segment.map_or(0..0, |segment| segment.part())
    };
    for index in p.stack.top().next..p.stack.top().count as usize {
        p.stack.top_mut().next += 1;
        let event = || Event {
            at: p.cursor().place(p.stack.top_segments()[0].part()),
            ..p.event()
        };
        cx.step(p, StepKind::Match, event, || {
            let token = delimiter_name(&pattern.delimiters[index].token);
            format!(
                "MATCH finds {token} after {}",
                shown(&text.as_str()[part(p, index)])
            )
        })?;
    }
    for (index, (parameter, _)) in pattern.elements().enumerate() {
        if let Some(name) = parameter.and_then(Word::whole) {
            let range = part(p, index);
            let from = Slot::Value(p.operand_index(1)).source(range.start);
            assign::symbol(p, cx, name, text.part(range), from);
        }
    }
    p.finish(cx, |p| describe(p, &pattern))
}

fn describe(p: &Processor, pattern: &Pattern) -> String {
    let assignment = |name: &str| {
        let value = p.env.globals().get(Word::whole(name)?)?.text();
        Some(format!("{name} = {}", shown(&value)))
    };
    let names = pattern.parameters.iter().take(DESCRIBED_SYMBOLS);
    let mut listed: Vec<String> = names.filter_map(|name| assignment(name)).collect();
    if pattern.parameters.len() > DESCRIBED_SYMBOLS {
        listed.push("…".into());
    }
    format!("MATCH makes {}", listed.join(", "))
}
