//! Reports reads, writes and comparisons to the debugger.
//!
//! The proof that a loop is endless ignores reads that only reach the output, so each read must
//! name every way in which its value could steer the run, even with another value in a later round.

use super::processor::Processor;
use super::stack::{Frame, Stage, Task};
use crate::engine::{Comparison, Context, Flow, Read, Var, Write};
use crate::lang::mp::environment::Definition;
use crate::lang::mp::syntax::{Builtin, Operation, Pattern, Word, expression};
use crate::lang::mp::text::Value;

pub const LABEL_COUNTER: &str = "label counter";
const METACHARACTER: &str = "the metacharacter";
const REQUESTS: &str = "inputs and commands";

/// Reports that the value of a symbol, or of the parameter or label `local`, is being yielded.
#[cold]
pub fn note_insert(
    p: &Processor,
    cx: &mut Context<'_>,
    name: Word<'_>,
    local: Option<usize>,
    value: &Value,
) {
    let mut note = |flow: Flow<'_>| match local {
        Some(number) => note_local(p, cx, number, flow),
        None => note_global(p, cx, name, Some(value.as_str()), flow),
    };
    // In MPL any text may turn out to hold a call, a control line, or white space that moves the
    // end of an argument. Only numbers and labels that the machine made cannot.
    let mut steers = p.dialect().is_mpl() && !value.is_generated();
    for_each_flow(p, |flow| {
        steers &= matches!(flow, Flow::Output | Flow::Into(_));
        note(flow);
    });
    if steers {
        note(Flow::Control);
    }
}

/// Calls `note` for each place where text that is yielded now will end up.
fn for_each_flow(p: &Processor, mut note: impl FnMut(Flow<'_>)) {
    let consumer = p.output.destination().consumer as usize;
    if consumer == 0 {
        let is_control = p.output.lines().is_in_control_line();
        return note(if is_control {
            Flow::Control
        } else {
            Flow::Output
        });
    }
    let frame = p.stack.frame(consumer);
    let builtin = match &frame.task {
        _ if frame.stage == Stage::Spacer => return note(Flow::Control),
        Task::Builtin(builtin) => builtin,
        Task::Macro(definition) => {
            return note(Flow::Into(Var {
                name: definition.name_at(frame.operand - frame.saved.values),
                owner: frame.saved.calls + 1,
            }));
        }
        _ => return note(Flow::Control),
    };
    match (builtin.operation, frame.next) {
        (Operation::If | Operation::IfDefined(_) | Operation::While, _) => {
            note(Flow::Test(frame.call_span().start));
        }
        (Operation::Out, _) => note(Flow::Output),
        // A SET that fails yields text, so its expression matters wherever that text does.
        (Operation::Set, _) if frame.saved.destination.consumer != 0 => note(Flow::Control),
        (Operation::Set | Operation::DefineSymbol | Operation::Match, 1)
        | (Operation::DefineMacro, 2) => for_each_target(p, frame, note),
        _ => note(Flow::Control),
    }
}

/// Calls `note` for each symbol that the first operand of a frame names.
fn for_each_target(p: &Processor, frame: &Frame, mut note: impl FnMut(Flow<'_>)) {
    let written = p.env.value(frame.saved.values).map_or("", Value::as_str);
    let targets = match (Word::whole(written), frame.operation()) {
        // A SET that fails leaves the old text, which MPL will scan.
        (Some(name), Some(Operation::Set)) if p.dialect().is_mpl() => {
            let old = p.env.globals().get(name).and_then(Definition::as_symbol);
            if !old.is_some_and(Value::is_generated) {
                note(Flow::Control);
            }
            vec![name.to_name()]
        }
        (Some(name), _) => vec![name.to_name()],
        // A huge pattern is not parsed here, where the memory limit cannot stop the run.
        (None, Some(Operation::Match)) if written.len() <= 4096 => {
            let pattern = Pattern::of_match(written, p.scanner.lexer());
            pattern.unwrap_or_default().parameters
        }
        (None, _) => return note(Flow::Control),
    };
    for name in targets.iter().filter_map(|name| Word::whole(name)) {
        note(Flow::Into(Var::global(&p.dialect().canonical(name))));
    }
}

fn note_global(
    p: &Processor,
    cx: &mut Context<'_>,
    name: Word<'_>,
    value: Option<&str>,
    flow: Flow<'_>,
) {
    cx.note_read(&Read {
        var: Var::global(&p.dialect().canonical(name)),
        value,
        flow,
    });
}

/// Reports a read of a parameter or label of the visible call.
#[cold]
pub fn note_local(p: &Processor, cx: &mut Context<'_>, number: usize, flow: Flow<'_>) {
    let var = Var {
        name: p.env.visible_macro().map_or("", |it| it.name_at(number)),
        owner: p.env.scope().call(),
    };
    let value = Some(p.env.local(number).as_str());
    cx.note_read(&Read { var, value, flow });
}

/// Reports a read of the whole definition of a global name, or of its lack of one.
#[cold]
pub fn note_definition(p: &Processor, cx: &mut Context<'_>, name: Word<'_>, flow: Flow<'_>) {
    let text = p.env.globals().get(name).map(Definition::text);
    note_global(p, cx, name, text.as_deref(), flow);
}

/// Reports that a global name has just been given its current definition in place of `old`.
#[cold]
pub fn note_change(p: &Processor, cx: &mut Context<'_>, name: Word<'_>, old: Option<&Definition>) {
    let new = p.env.globals().get(name);
    cx.note_write(&Write {
        var: Var::global(&p.dialect().canonical(name)),
        old: old.map(Definition::text).as_deref(),
        new: new.map(Definition::text).as_deref(),
    });
}

pub fn note_purge_of_all(p: &Processor, cx: &mut Context<'_>) {
    if cx.wants_reads() || cx.wants_writes() {
        for (name, definition) in p.env.globals().sorted() {
            note_update(cx, &name, &definition.text(), None, Flow::Control);
        }
    }
}

/// Reports that the label counter was `counter`, and has made a label for the innermost call.
pub fn note_label(p: &Processor, cx: &mut Context<'_>, label: Word<'_>, counter: u16) {
    if cx.wants_reads() || cx.wants_writes() {
        let (old, new) = (counter.to_string(), p.env.label_counter().to_string());
        let var = Var {
            name: &p.dialect().canonical(label),
            owner: if p.dialect().is_mpl() {
                0
            } else {
                p.env.calls()
            },
        };
        note_update(cx, LABEL_COUNTER, &old, Some(&new), Flow::Into(var));
    }
}

/// Reports that the metacharacter is about to change. It steers every scan, but that matters only
/// if it changes, so this is where it counts as read.
pub fn note_metacharacter(p: &Processor, cx: &mut Context<'_>, new: char) {
    let old = p.scanner.lexer().metacharacter().to_string();
    note_update(
        cx,
        METACHARACTER,
        &old,
        Some(&new.to_string()),
        Flow::Control,
    );
}

/// Reports a request to the outside world, which may answer differently next time.
pub fn note_request(p: &mut Processor, cx: &mut Context<'_>) {
    let count = p.console.count_request();
    let (old, new) = ((count - 1).to_string(), count.to_string());
    note_update(cx, REQUESTS, &old, Some(&new), Flow::Control);
}

/// Reports a read of the old value of a global, and a write of the new one.
fn note_update(cx: &mut Context<'_>, name: &str, old: &str, new: Option<&str>, flow: Flow<'_>) {
    let (var, old) = (Var::global(name), Some(old));
    if cx.wants_reads() {
        cx.note_read(&Read {
            var,
            value: old,
            flow,
        });
    }
    if cx.wants_writes() {
        cx.note_write(&Write { var, old, new });
    }
}

/// Reports the numbers that an operand of the innermost call compares, if it is a condition or a
/// part of one. `value` is what the operand comes to.
#[cold]
pub fn note_relations(p: &Processor, cx: &mut Context<'_>, operand: usize, value: i32) {
    let own_test = test_of(p.stack.top());
    let Some(test) = own_test.or_else(|| enclosing_test(p)) else {
        return;
    };
    let (nesting, mut has_relation) = (cx.limits().nesting, false);
    let mut note = |left: i32, right: i32| {
        let (left, right) = (left.into(), right.into());
        cx.note_comparison(Comparison { test, left, right });
    };
    let _ =
        expression::evaluate_observing(p.operand(operand), p.dialect(), nesting, |left, right| {
            has_relation = true;
            note(left, right);
        });
    if own_test.is_some() && !has_relation && !has_string_comparison(p) {
        note(value, 0);
    }
}

/// Reports the two texts that the innermost call compares, if they are numbers in a condition.
#[cold]
pub fn note_string_comparison(p: &Processor, cx: &mut Context<'_>) {
    let number = |operand| expression::value_of(p.operand(operand), p.dialect()).map(i64::from);
    if let (Some(test), Some(left), Some(right)) = (enclosing_test(p), number(0), number(1)) {
        cx.note_comparison(Comparison { test, left, right });
    }
}

fn test_of(frame: &Frame) -> Option<usize> {
    let is_test = matches!(frame.operation()?, Operation::If | Operation::While);
    is_test.then(|| frame.call_span().start)
}

/// The condition that the result of the innermost call goes into.
fn enclosing_test(p: &Processor) -> Option<usize> {
    test_of(p.stack.frame(p.output.destination().consumer as usize))
}

/// Whether the condition of the innermost call names EQS or another string comparison.
fn has_string_comparison(p: &Processor) -> bool {
    let condition = p
        .stack
        .top()
        .saved
        .cursor
        .span(p.stack.top_segments()[0].part());
    Word::all_in(condition.as_str())
        .filter_map(|word| Builtin::named(word, p.dialect()))
        .any(|builtin| matches!(builtin.operation, Operation::Compare(..)))
}
