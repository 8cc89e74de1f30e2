//! Evaluates the debugger's expressions and breakpoint conditions.

use crate::engine::{Diagnostic, Limits};
use crate::lang::common::{ConditionBuffer, clip_name};
use crate::lang::stdl::environment::Macros;
use crate::lang::stdl::eval::{FileStack, ReplacedOperand};
use crate::lang::stdl::scan::{Cursor, Piece};
use crate::lang::stdl::syntax::condition::{self, ErrorKind};
use crate::lang::stdl::syntax::{Directive, Keyword, Purpose, Tokens, is_name, names_after};
use crate::source::Text;

/// The value of a query whose macros have been replaced, or `None` if its answer is its expansion.
pub fn value(
    query: &Directive,
    replaced: &ReplacedOperand,
    macros: &Macros,
    nesting_limit: usize,
) -> Result<Option<i64>, Box<Diagnostic>> {
    query.check_strings()?;
    let wants_truth = query.purpose() == Purpose::Truth;
    let text = query.operand().as_str();
    if !wants_truth && is_name(text) {
        let undefined =
            || Diagnostic::new(format!("{} is not defined", clip_name(text)), query.span());
        return macros
            .id(text)
            .map(|_| None)
            .ok_or_else(|| undefined().into());
    }
    match condition::evaluate(replaced.as_str(), nesting_limit) {
        Ok(value) if wants_truth => Ok(Some((value != 0).into())),
        Ok(value) => Ok(Some(value)),
        Err(error)
            if wants_truth
                || matches!(error.kind, ErrorKind::Overflow | ErrorKind::DivisionByZero) =>
        {
            Err(replaced.diagnose(&error, query))
        }
        Err(_) => Ok(None),
    }
}

/// Names the first word of a breakpoint's condition that is not known to be a macro, now or later.
pub fn condition_warning(condition: &str, macros: &Macros, files: &FileStack) -> Option<String> {
    let includes = |text| {
        names_after(Keyword::Include, text)
            .chain(names_after(Keyword::Cinclude, text))
            .next()
    };
    // A file that has not been read yet may define any name.
    if files.unread().find_map(includes).is_some() {
        return None;
    }
    let unknown = Tokens::new(condition, 0).names().find(|name| {
        !condition::is_reserved(name.text)
            && macros.id(name.text).is_none()
            && !is_defined_later(name.text, files)
    })?;
    let name = clip_name(unknown.text);
    Some(format!(
        "{name} is not defined from here on, so it counts as 0"
    ))
}

fn is_defined_later(name: &str, files: &FileStack) -> bool {
    files
        .unread()
        .flat_map(|text| names_after(Keyword::Define, text))
        .any(|defined| defined.as_str().eq_ignore_ascii_case(name))
}

/// Tests a condition in place, if it needs nothing but its macros replaced.
pub fn test_condition(condition: &Text, macros: &Macros) -> Option<bool> {
    let buffer = &mut ConditionBuffer::default();
    push_replaced(condition, macros, buffer)?;
    Some(condition::evaluate(buffer.text(), Limits::default().nesting).ok()? != 0)
}

/// The buffer's limit on calls bounds the recursion, also for a macro that names itself.
fn push_replaced(text: &Text, macros: &Macros, buffer: &mut ConditionBuffer) -> Option<()> {
    let mut cursor = Cursor::new(text.clone());
    loop {
        match cursor.next(macros, true) {
            Piece::Run(run) => {
                buffer.put(text.span_at(run).as_str())?;
                buffer.put(" ")?;
            }
            Piece::Macro(id, end) => {
                buffer.count_call()?;
                push_replaced(&macros.get(id)?.body, macros, buffer)?;
                cursor.advance_to(end);
            }
            Piece::End => return Some(()),
            _ => return None,
        }
    }
}
