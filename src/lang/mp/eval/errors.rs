//! Errors, and recovery from them: a call that fails yields its own text, as far as it was parsed.

use std::ops::Range;

use super::access;
use super::lines::MAX_LINE;
use super::processor::Processor;
use super::stack::Stage;
use super::wording::delimiter_name;
use crate::engine::{Context, Diagnostic, Flow, Halt, Limit, Resume};
use crate::lang::mp::fault::Fault;
use crate::lang::mp::lint::{self, parentheses};
use crate::lang::mp::options::is_option;
use crate::lang::mp::scan::{Head, Missing, ParseError};
use crate::lang::mp::syntax::{Builtin, Shape, Token, Word};
use crate::source::{Span, clip, quote};

pub fn diagnostic(p: &Processor, fault: &Fault, at: Span<'_>) -> Diagnostic {
    let classic = p.settings.options.is_classic.then(|| {
        let file = p.files.current();
        let outermost = p.stack.get(file.frame + 1);
        let line = outermost.map_or(at, |frame| frame.call_span()).line();
        format!("{}({line}) : {}", file.name, fault.classic())
    });
    Diagnostic {
        code: fault.code(),
        classic,
        ..Diagnostic::new(fault.to_string(), at)
    }
}

/// Fails the innermost call. Its frame stays for the error's step.
#[cold]
pub fn fail_call(
    p: &mut Processor,
    cx: &mut Context<'_>,
    fault: Fault,
    explain: impl FnOnce(Diagnostic) -> Diagnostic,
) -> Resume {
    let frame = p.stack.top_mut();
    if frame.stage == Stage::Matching {
        frame.stage = Stage::Unmatched;
    } else {
        (frame.stage, frame.next) = (Stage::Done, 0);
    }
    frame.saved.cursor.copy_instead(frame.call.clone());
    p.cursor_mut().end = 0;
    cx.error(p, explain(diagnostic(p, &fault, p.stack.top().call_span())))
}

/// Fails the innermost call, with a note.
#[cold]
pub fn fail_with_note(p: &mut Processor, cx: &mut Context<'_>, fault: Fault, note: &str) -> Resume {
    fail_call(p, cx, fault, |error| error.note(note))
}

/// Fails a call that never got a frame.
fn fail_unopened(
    p: &mut Processor,
    cx: &mut Context<'_>,
    fault: Fault,
    call: Range<usize>,
    explain: impl FnOnce(&Processor, Diagnostic) -> Diagnostic,
) -> Resume {
    p.cursor_mut().copy_instead(call.clone());
    let error = diagnostic(p, &fault, p.cursor().place(call));
    cx.error(p, explain(p, error))
}

/// Undoes the line progress of the innermost call, so that a line breakpoint fires on its copy.
fn rewind_progress(p: &mut Processor) {
    let frame = p.stack.top_mut();
    frame.saved.cursor.progress = frame.since;
    p.scanner.cursor_mut().progress = frame.since;
}

#[cold]
pub fn undefined_name(p: &mut Processor, cx: &mut Context<'_>, head: Head<'_>) -> Resume {
    if cx.wants_reads() {
        access::note_definition(p, cx, head.word(), Flow::Control);
    }
    let (name, call) = (head.name(), head.range.clone());
    if !p.dialect().is_mpl() && is_option(head.word()) {
        let help = format!("{name} is an option of the command macrodbg mp");
        let fault = Fault::BadPosition(name.into());
        return fail_unopened(p, cx, fault, call, |_, error| error.help(help));
    }
    let may_search = p.env.count_undefined() <= lint::MAX_NAME_SEARCHES;
    fail_unopened(
        p,
        cx,
        Fault::UndefinedName(name.into()),
        call,
        |p, error| explain_undefined(p, error, head.word(), may_search),
    )
}

fn explain_undefined(
    p: &Processor,
    error: Diagnostic,
    name: Word<'_>,
    may_search: bool,
) -> Diagnostic {
    let written = name.as_str();
    if let Some(caller) = p.env.caller().filter(|it| it.number_of(name).is_some()) {
        let owner = caller.name;
        return error.help(format!(
            "{written} belongs to {owner}, and is seen in its own body only"
        ));
    }
    if let Some(purge) = p.env.purged_at(name) {
        let help = format!(
            "{written} is no longer defined: it was purged at {}",
            purge.place()
        );
        return error.related(purge, "it is removed here").help(help);
    }
    let error = if lint::is_in_comment(error.at.span()) {
        suggest_plain_text(p, error)
    } else {
        error
    };
    if !may_search {
        return error;
    }
    // What is left of each open file, from the outermost call in it on.
    let unread = p.files.open_files().iter().rev().filter_map(|file| {
        let call = p.stack.get(file.frame + 1).map(|frame| frame.call_span());
        let call =
            Some(call.unwrap_or(error.at.span())).filter(|it| it.is_beside(file.text.span()))?;
        Some(file.text.text_at(call.start..file.text.range().end))
    });
    let unread: Vec<_> = unread.collect();
    lint::explain_undefined(error, name, &p.env, &unread, p.scanner.lexer())
}

/// For a metacharacter that was probably not meant as one.
fn suggest_plain_text(p: &Processor, error: Diagnostic) -> Diagnostic {
    let meta = p.scanner.lexer().metacharacter();
    let error = error.help(format!(
        "to have a plain {meta} in the text, write {meta}1{meta}"
    ));
    if p.dialect().is_mpl() && lint::is_in_comment(error.at.span()) {
        return error.help("if the source uses no MPL, put the control $NOMPL on its first line");
    }
    error
}

/// A metacharacter with no call after it.
#[cold]
pub fn stray_metacharacter(p: &mut Processor, cx: &mut Context<'_>, range: Range<usize>) -> Resume {
    fail_unopened(p, cx, Fault::BadSpecification, range, suggest_plain_text)
}

#[cold]
pub fn unclosed_bracket(p: &mut Processor, cx: &mut Context<'_>, error: ParseError) -> Resume {
    let ParseError::Missing(_, end) = error else {
        return Err(Halt::Limit(Limit::Nesting));
    };
    let call = p.cursor().at..end;
    let culprit = parentheses::unclosed(&p.cursor().mapped(call.clone()), p.scanner.lexer());
    fail_unopened(p, cx, Fault::OpenBracket, call, |_, error| {
        parentheses::blame(error, culprit)
    })
}

/// Fails the call of a built-in that is not written as it must be.
#[cold]
pub fn malformed_builtin(
    p: &mut Processor,
    cx: &mut Context<'_>,
    builtin: &Builtin,
    error: ParseError,
) -> Resume {
    let ParseError::Missing(missing, _) = error else {
        return Err(Halt::Limit(Limit::Nesting));
    };
    let fault = match missing {
        Missing::Then => Fault::MissingThen,
        Missing::Fi => Fault::MissingFi,
        _ => Fault::MissingText,
    };
    let (call, lexer) = (
        p.cursor().mapped(p.stack.top().call.clone()),
        p.scanner.lexer(),
    );
    let (note, culprit) = match missing {
        Missing::Close => (
            "a parenthesis is still open where the enclosing text ends".into(),
            parentheses::unclosed(&call, lexer),
        ),
        _ => (
            format!(
                "the form is {}{}{}",
                lexer.metacharacter(),
                builtin.name,
                usage(builtin)
            ),
            (missing == Missing::Fi)
                .then(|| parentheses::closed_early(&call, lexer))
                .flatten(),
        ),
    };
    rewind_progress(p);
    fail_call(p, cx, fault, |error| {
        parentheses::blame(error, culprit).note(note)
    })
}

/// Fails a call for an operand that should have been a name, or a list of names.
#[cold]
pub fn bad_operand(p: &mut Processor, cx: &mut Context<'_>, fault: Fault, number: usize) -> Resume {
    let role = p.stack.top().builtin().map_or("", |it| it.operands[number]);
    let note = format!("its {role} came to {}", quote(p.operand(number)));
    fail_with_note(p, cx, fault, &note)
}

/// Fails a definition for its name, pattern or local list.
#[cold]
pub fn bad_head(p: &mut Processor, cx: &mut Context<'_>, fault: Fault) -> Resume {
    let head = format!("({}){}", clip(p.operand(0), 60), clip(p.operand(1), 60));
    let note = format!("the head of the definition came to {}", head.trim_end());
    fail_with_note(p, cx, fault, &note)
}

/// Fails the call of a user's macro that lacks the delimiter after those in its segments.
#[cold]
pub fn missing_delimiter(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    let (frame, segments) = (p.stack.top(), p.stack.top_segments());
    let Some(definition) = frame.called_macro() else {
        return Ok(());
    };
    let missing = &definition.pattern.delimiters[segments.len() - 1];
    let note = format!(
        "the form is {}, and {} is not found",
        clip(&definition.signature(), 80),
        delimiter_name(&missing.token)
    );
    let searched_from = segments.last().map_or(0, |segment| segment.after);
    let nested = missing
        .ends_argument
        .then(|| p.parser(cx).call_containing(&missing.token, searched_from))
        .flatten()
        .map(|call| p.cursor().place(call).to_text());
    let culprit = (missing.token == Token::Character(b')'))
        .then(|| parentheses::unclosed(&p.cursor().mapped(frame.call.clone()), p.scanner.lexer()))
        .flatten();
    let fault = Fault::MissingDelimiter(missing.token.to_string());
    rewind_progress(p);
    fail_call(p, cx, fault, |error| {
        let error = parentheses::blame(error, culprit).note(note);
        match nested {
            Some(call) => error.related(call.span(), "the one in here belongs to this nested call"),
            None => error,
        }
    })
}

#[cold]
pub fn truncated_line(p: &mut Processor, cx: &mut Context<'_>, range: Range<usize>) -> Resume {
    let error = diagnostic(p, &Fault::LongLine, p.cursor().place(range));
    cx.error(
        p,
        error.note(format!("an output line is cut after {MAX_LINE} characters")),
    )
}

/// How a call goes on after its name, such as `(symbol,expression)`.
fn usage(builtin: &Builtin) -> String {
    let first = builtin.operands.first().unwrap_or(&"");
    match builtin.shape {
        Shape::Bare => String::new(),
        Shape::List => format!("({})", builtin.operands.join(",")),
        Shape::Pair => format!("({first})(text)"),
        Shape::Conditional => format!("({first}) THEN (text) ELSE (text) FI, with or without ELSE"),
        Shape::Definition => {
            "(name and parameters) LOCAL names (body), with or without LOCAL".into()
        }
    }
}
