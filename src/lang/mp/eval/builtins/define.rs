//! The built-ins that change what names mean.

use std::rc::Rc;

use crate::engine::{Action, Context, Flow, Resume, TextSource, Unevaluated};
use crate::lang::mp::environment::{Macro, Meaning, definable_name};
use crate::lang::mp::eval::processor::Processor;
use crate::lang::mp::eval::transfers::Slot;
use crate::lang::mp::eval::wording::shown;
use crate::lang::mp::eval::{access, assign, errors, operands, store, warnings};
use crate::lang::mp::fault::Fault;
use crate::lang::mp::syntax::{Lexer, Pattern, Word, is_blank, is_symbol, trim};
use crate::lang::mp::text::Value;
use crate::source::clip;

/// The operands of a macro's definition.
const HEAD: usize = 0;
const LOCALS: usize = 1;
const BODY: usize = 2;

/// Checks that there is memory for parsing an operand as a pattern or a list of names.
pub(super) fn check_pattern_size(p: &Processor, cx: &Context<'_>, operand: usize) -> Resume {
    const SURELY_SMALL: usize = 256;
    let text = p.operand(operand);
    if text.len() <= SURELY_SMALL {
        return Ok(());
    }
    cx.check_growth(p, Pattern::memory_needed(text, p.dialect()))
}

/// MP's MACRO and MPL's DEFINE.
#[inline(never)]
pub fn define_macro(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    let is_expanded = p.dialect().is_mpl() && !p.stack.top().is_literal;
    if is_expanded && Word::whole(p.operand(HEAD)).is_some() && p.operand(LOCALS).is_empty() {
        return store_symbol(p, cx, BODY);
    }
    check_pattern_size(p, cx, HEAD)?;
    check_pattern_size(p, cx, LOCALS)?;
    let written = p.cursor().mapped(p.stack.top_segments()[BODY].part());
    let body_source = Slot::Value(p.operand_index(BODY)).source(0);
    let body = if is_expanded {
        let (from, call) = ((body_source, Action::Assign), p.stack.top().call.clone());
        store::scannable(
            p,
            cx,
            &p.operand_value(BODY),
            from,
            call,
            "body built by DEFINE",
        )?
    } else if p.dialect().is_mpl() {
        store::stored(p, cx, &written, "body stored by DEFINE")?.unwrap_or_else(|| written.clone())
    } else {
        written.clone()
    };
    let (text_id, lexer) = (p.scanner.new_text_id(), p.scanner.lexer());
    let definition = match Macro::parse(p.operand(HEAD), p.operand(LOCALS), body, lexer, text_id) {
        Ok(definition) => Rc::new(definition),
        Err(fault) => return errors::bad_head(p, cx, fault),
    };
    if cx.wants_unevaluated() && !is_expanded {
        let (name, text) = (&*definition.name, written.whole_place());
        cx.note_unevaluated(Unevaluated::Body { name, text });
    }
    if p.linter.is_some() && !is_expanded {
        warnings::definition(p, cx, &definition);
    }
    match Word::whole(&definition.name) {
        Some(name) if is_expanded && definition.is_bare() => {
            assign::symbol(p, cx, name, p.operand_value(BODY), body_source);
        }
        Some(name) => assign::global(p, cx, name, Some(Meaning::Macro(Rc::clone(&definition)))),
        None => {}
    }
    p.finish(cx, |p| {
        format!(
            "{} defines {}",
            p.call_name(),
            clip(&definition.signature(), 60)
        )
    })
}

/// MP's DEFINE.
pub fn define_symbol(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    store_symbol(p, cx, 1)
}

/// Gives the text of an operand to the symbol that the first operand names.
fn store_symbol(p: &mut Processor, cx: &mut Context<'_>, operand: usize) -> Resume {
    let (written, value) = (p.operand_value(0), p.operand_value(operand));
    let name = match definable_name(written.as_str(), p.dialect()) {
        Ok(name) => name,
        Err(fault) => return errors::bad_operand(p, cx, fault, 0),
    };
    // A short copy is read without a cache miss, which gains over 10% with a large table. Only the
    // debugger, the linter and errors in rescanned text need to know where a value was written.
    let is_copied = matches!(&value, Value::Slice(text) if text.len() <= Value::MAX_SHORT)
        && !p.settings.is_debugging
        && p.linter.is_none()
        && !value.needs_rescan(p.scanner.lexer());
    let stored = if is_copied {
        Value::built(value.as_str())
    } else {
        value.clone()
    };
    assign::symbol(
        p,
        cx,
        name,
        stored,
        Slot::Value(p.operand_index(operand)).source(0),
    );
    p.finish(cx, |p| {
        format!(
            "{} makes {} = {}",
            p.call_name(),
            name.as_str(),
            shown(value.as_str())
        )
    })
}

#[inline]
pub fn set(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    let written = p.operand_value(0);
    let name = match definable_name(written.as_str(), p.dialect()) {
        Ok(name) => name,
        Err(fault) => return errors::bad_operand(p, cx, fault, 0),
    };
    let Some(value) = operands::number(p, cx, 1)? else {
        return Ok(());
    };
    let numeral = p.dialect().numeral(value.into());
    assign::symbol(p, cx, name, Value::Generated(numeral), TextSource::Computed);
    p.finish(cx, |p| {
        let (name, expression) = (name.as_str(), trim(p.operand(1)));
        if expression.bytes().all(is_symbol) {
            format!("SET makes {name} = {numeral}")
        } else {
            format!("SET makes {name} = {numeral}, from {}", shown(expression))
        }
    })
}

#[inline(never)]
pub fn purge(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    let list = p.operand_value(0);
    let names = || list.as_str().split(',').map(Word::whole);
    if names().any(|name| name.is_none()) {
        return errors::bad_operand(p, cx, Fault::BadSymbol, 0);
    }
    let mut undefined = None;
    for name in names().flatten() {
        if cx.wants_reads() {
            access::note_definition(p, cx, name, Flow::Control);
        }
        match p.env.globals().get(name) {
            Some(_) => {
                p.env.note_purged(name, p.stack.top().call_span());
                assign::global(p, cx, name, None);
            }
            None => undefined = undefined.or(Some(name)),
        }
    }
    match undefined {
        Some(name) => {
            errors::fail_call(p, cx, Fault::UndefinedName(name.as_str().into()), |error| {
                error
            })
        }
        None => p.finish(cx, |_| format!("PURGE removes {}", shown(list.as_str()))),
    }
}

#[inline(never)]
pub fn purge_all(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    access::note_purge_of_all(p, cx);
    p.env.globals_mut().clear();
    p.finish(cx, |_| {
        "ALLPURGE removes every symbol and user macro".into()
    })
}

#[inline(never)]
pub fn set_metacharacter(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    let Some(character) = p.operand(0).chars().next() else {
        return errors::fail_with_note(p, cx, Fault::MissingText, "METACHAR needs a character");
    };
    let is_reserved = |byte| {
        is_symbol(byte)
            || is_blank(byte)
            || matches!(byte, b'(' | b')' | b'\'')
            || (p.dialect().is_mpl() && byte == b'*')
    };
    if u8::try_from(character).is_ok_and(is_reserved) {
        let note = "the character has a meaning of its own in calls";
        return errors::fail_with_note(p, cx, Fault::BadMetacharacter(character.into()), note);
    }
    access::note_metacharacter(p, cx, character);
    p.scanner.replace_lexer(Lexer::new(p.dialect(), character));
    p.finish(cx, |_| {
        format!(
            "METACHAR makes {} the metacharacter",
            shown(&character.to_string())
        )
    })
}
