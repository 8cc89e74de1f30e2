//! The main loop.
//!
//! While the cursor has text left, its next piece is scanned. When it has none, the stage of the
//! innermost frame says what happens next. A step is always the last thing that either does, so a
//! machine that was paused resumes just as one that was not.

use std::convert::Infallible;
use std::rc::Rc;

use super::builtins::{self, control, files, listing, split};
use super::lines::LineEvent;
use super::processor::Processor;
use super::stack::{Stage, Task};
use super::{copy, errors, insert, macros, operands, query};
use crate::engine::{Context, Resume};
use crate::lang::mp::environment::Meaning;
use crate::lang::mp::fault::Fault;
use crate::lang::mp::scan::{Head, Target};
use crate::lang::mp::syntax::Word;
use crate::source::quote;

pub fn run(p: &mut Processor, cx: &mut Context<'_>) -> Resume<Infallible> {
    loop {
        if p.output.lines().has_event() {
            handle_line_event(p, cx)?;
        } else if !p.cursor().is_at_end() {
            scan(p, cx)?;
        } else {
            resume_frame(p, cx)?;
        }
    }
}

#[cold]
fn handle_line_event(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    match p.output.lines_mut().take_event() {
        Some(LineEvent::Truncated(range)) => errors::truncated_line(p, cx, range),
        Some(LineEvent::Include(line, name)) => files::begin_include_control(p, cx, line, &name),
        Some(LineEvent::IncludeFolder(folder)) => {
            p.files.add_folder(folder);
            Ok(())
        }
        None => Ok(()),
    }
}

#[inline]
fn resume_frame(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    let is_ready = match p.stack.top().stage {
        Stage::Operands => operands::expand(p, cx)?,
        Stage::Ready | Stage::Reading => true,
        Stage::Matching => return macros::report_delimiters(p, cx),
        Stage::Spacer => return operands::close_spacer(p, cx),
        Stage::Splitting => return split::resume(p, cx),
        Stage::Body => return macros::leave(p, cx),
        Stage::Round => return control::end_round(p, cx),
        Stage::File => return files::end_file(p, cx),
        Stage::Unmatched | Stage::Done => {
            p.pop_frame();
            false
        }
    };
    if !is_ready {
        return Ok(());
    }
    match p.stack.top().task {
        Task::Builtin(builtin) => builtins::run(p, cx, builtin),
        Task::Macro(ref definition) => macros::enter(p, cx, Rc::clone(definition)),
        Task::Indirect { .. } => call_by_name(p, cx),
        Task::Query {
            query,
            is_bare_name,
        } => query::answer(p, cx, query, is_bare_name),
        Task::File | Task::Rescan => {
            p.stack.top_mut().stage = Stage::Done;
            Ok(())
        }
    }
}

/// Scans pieces until the text is used up or a call interrupts it.
#[inline]
fn scan(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    let (buffer, depth) = (Rc::clone(p.cursor().buffer()), p.stack.depth());
    let text = &buffer.text()[..p.cursor().limit];
    loop {
        let at = p.cursor().at;
        let after_meta = p.scanner.lexer().after_meta(text, at);
        match after_meta.filter(|_| at >= p.cursor().literal_until) {
            None => copy::run(p, cx, buffer.text())?,
            Some(after) => scan_call(p, cx, text, after)?,
        }
        if p.cursor().is_at_end() || p.stack.depth() != depth || p.output.lines().has_event() {
            return Ok(());
        }
    }
}

/// Scans what follows a metacharacter that ends at `after`.
#[inline]
fn scan_call(p: &mut Processor, cx: &mut Context<'_>, text: &str, after: usize) -> Resume {
    if p.output.lines().is_listing() {
        listing::list_lines(p, cx)?;
    }
    let (generation, env) = (p.env.globals().generation(), &p.env);
    match p
        .scanner
        .read_head(text, after, generation, |name| env.resolve(name, true))
    {
        Some((target, head)) => call(p, cx, target, head),
        None => scan_nameless(p, cx, text, after),
    }
}

/// Scans a metacharacter that has no name directly after it.
#[inline(never)]
fn scan_nameless(p: &mut Processor, cx: &mut Context<'_>, text: &str, after: usize) -> Resume {
    let (start, lexer) = (p.cursor().at, p.scanner.lexer());
    if let Some(quoted) = lexer.quoted(text, after) {
        return copy::escape(p, cx, quoted);
    }
    if lexer.after_meta(text, after).is_some() {
        return begin_indirect(p, cx, after);
    }
    match (text.as_bytes().get(after), Word::read(text, after + 1)) {
        (Some(b'('), _) => copy::bracket(p, cx, after + 1),
        (Some(b'*'), Some((_, end))) if p.dialect().is_mpl() => {
            let head = Head {
                source: text,
                name: after + 1..end,
                range: start..end,
                is_literal: true,
                slot: None,
            };
            call_uncached(p, cx, head)
        }
        _ => errors::stray_metacharacter(p, cx, start..after),
    }
}

/// Begins `@@`, a call whose name is the result of the call at `inner`.
fn begin_indirect(p: &mut Processor, cx: &mut Context<'_>, inner: usize) -> Resume {
    let level = match p.stack.top().task {
        Task::Indirect { level } => level + 1,
        _ => 1,
    };
    let (at, limit, progress) = (p.cursor().at, p.cursor().limit, p.cursor().progress);
    p.push_frame(Task::Indirect { level }, Stage::Ready, at..inner, false);
    cx.check_nesting(level)?;
    p.cursor_mut().move_to_call(inner, limit);
    p.cursor_mut().progress = progress;
    operands::begin_collecting(p, false, false);
    Ok(())
}

/// Calls the name that the inner call of `@@` has yielded.
#[inline(never)]
fn call_by_name(p: &mut Processor, cx: &mut Context<'_>) -> Resume {
    p.stack.top_mut().end_call_at(p.scanner.cursor().at);
    operands::close(p, cx, true);
    let Some(name) = Word::whole(p.operand(0)).map(Word::to_name) else {
        let note = format!(
            "the inner call gives {}, which is not a name",
            quote(p.operand(0))
        );
        return errors::fail_with_note(p, cx, Fault::BadSpecification, &note);
    };
    let range = p.stack.top().call.clone();
    p.pop_frame();
    p.cursor_mut().at = range.start;
    let head = Head {
        source: &name,
        name: 0..name.len(),
        range,
        is_literal: false,
        slot: None,
    };
    call_uncached(p, cx, head)
}

/// Makes a literal or an indirect call. In MPL neither can name a parameter.
#[inline(never)]
fn call_uncached(p: &mut Processor, cx: &mut Context<'_>, head: Head<'_>) -> Resume {
    let target = p.env.resolve(head.word(), !p.dialect().is_mpl());
    call(p, cx, target, head)
}

#[inline(always)]
fn call(p: &mut Processor, cx: &mut Context<'_>, target: Target, head: Head<'_>) -> Resume {
    let (local, value) = match target {
        Target::Builtin(builtin) => return builtins::begin(p, cx, builtin, head),
        Target::Local(number) => (Some(number), p.env.local(number)),
        Target::Global(id) => match p.env.globals().by_id(id).map(|it| &it.meaning) {
            Some(Meaning::Symbol(value)) => (None, value),
            Some(Meaning::Macro(own)) => return macros::begin(p, cx, Rc::clone(own), head),
            None => return errors::undefined_name(p, cx, head),
        },
    };
    insert::value(p, cx, head, local, value.clone())
}
