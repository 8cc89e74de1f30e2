//! The operation macros that change the names.

use super::effect::Effect;
use super::operands::{Operands, OperationResult};
use crate::engine::{Action, Context, Store, Unevaluated, Var, Write};
use crate::lang::ml1::environment::{Builtin, Definition, Kinds, Macro, Meaning, Scope, Skip};
use crate::lang::ml1::eval::access::{self, Use};
use crate::lang::ml1::eval::operations::OperationError;
use crate::lang::ml1::eval::state::State;
use crate::lang::ml1::eval::transfers;
use crate::lang::ml1::syntax::{AlterError, Structure};
use crate::source::{Text, clip};

/// Bytes that parsing a structure representation can take, for each of its own.
const STRUCTURE_COST: usize = 64;
const CHANGE_OF_NAMES: &str = "change of names";

const NO_PROTECTION: &str = "the option of an insert is P for protected or U for unprotected";
const NO_INSERT: &str = "the structure of an insert is a name and a closing delimiter, and no more";
const NO_OPTIONS: &str =
    "the options of a skip are any of M (matched), T (keep text) and D (keep delimiters)";
const NO_MARKER: &str = "the structure of a marker is one name, and no more";
const NO_ATOM: &str = "each argument of MCALTER is a single atom";
const UNKNOWN_WORD: &str = "it is not a keyword or a delimiter of an operation macro";
const TOO_LONG: &str = "a new spelling cannot be longer than the original one";
const NO_FLAG: &str = "the node flag must be a letter or a digit";

pub fn define_macro(op: &mut Operands<'_, '_>, is_global: bool) -> OperationResult<Effect> {
    let last = op.call.arguments();
    let capacity = if last == 3 { op.number(1)? } else { 0 };
    op.state.operations.current_mut().wants_body = true;
    op.require(last)?;
    op.state.operations.current_mut().wants_body = false;
    let structure = structure(op, last - 1)?;
    let is_straight = op.call.tokens[last - 1].delimiter == Builtin::SSAS;
    let called = Macro::new(body(op, &structure)?, capacity, is_straight);
    Ok(define(op, Meaning::Macro(called), structure, is_global))
}

/// A slice of a file stays one. Other text is copied, so that a body keeps nothing else alive.
fn body(op: &mut Operands<'_, '_>, structure: &Structure) -> OperationResult<Text> {
    let number = op.call.arguments();
    let text = op.state.operations.argument(op.call, number);
    let collected = || {
        op.state
            .operations
            .body_slice()
            .filter(|slice| slice.as_str() == text)
    };
    let slice = op.slice(number).or_else(collected);
    if let Some(slice) = slice.filter(|slice| !slice.buffer.is_built()) {
        return Ok(slice.to_text());
    }
    op.reserve(text.len())?;
    let name = clip(structure.delimiters()[0].title(), 40);
    let body = op.cx.build_text(
        format!("body of {name}, built by {}", op.call.title()),
        text,
    );
    if let Some(id) = body.buffer().id().filter(|_| op.cx.wants_transfers()) {
        transfers::store_argument(
            op.state,
            op.call,
            number,
            Action::Assign,
            Store::Buffer(id).at(0),
            op.cx,
        );
    }
    Ok(body)
}

pub fn define_insert(op: &mut Operands<'_, '_>, is_global: bool) -> OperationResult<Effect> {
    let is_protected = match options(op)?.as_deref() {
        None | Some("P") => true,
        Some("U") => false,
        Some(_) => return Err(OperationError::illegal(1, NO_PROTECTION).into()),
    };
    let structure = structure(op, op.call.arguments())?;
    if !structure.is_sequence_of(2) {
        return Err(OperationError::illegal(op.call.arguments(), NO_INSERT).into());
    }
    Ok(define(
        op,
        Meaning::Insert { is_protected },
        structure,
        is_global,
    ))
}

pub fn define_skip(op: &mut Operands<'_, '_>, is_global: bool) -> OperationResult<Effect> {
    let mut skip = Skip::default();
    for option in options(op)?.unwrap_or_default().chars() {
        match option {
            'M' => skip.is_matched = true,
            'T' => skip.keeps_text = true,
            'D' => skip.keeps_delimiters = true,
            _ => return Err(OperationError::illegal(1, NO_OPTIONS).into()),
        }
    }
    let structure = structure(op, op.call.arguments())?;
    Ok(define(op, Meaning::Skip(skip), structure, is_global))
}

pub fn define_marker(
    op: &mut Operands<'_, '_>,
    meaning: Meaning,
    is_global: bool,
) -> OperationResult<Effect> {
    let structure = structure(op, 1)?;
    if !structure.is_sequence_of(1) {
        return Err(OperationError::illegal(1, NO_MARKER).into());
    }
    Ok(define(op, meaning, structure, is_global))
}

/// The argument before the comma, if there is one, without its spaces.
fn options(op: &mut Operands<'_, '_>) -> OperationResult<Option<String>> {
    if op.call.arguments() == 1 {
        return Ok(None);
    }
    op.require(1)?;
    Ok(Some(op.text(1).replace(' ', "")))
}

fn structure(op: &mut Operands<'_, '_>, number: usize) -> OperationResult<Structure> {
    op.require(number)?;
    let (text, names) = (op.text(number), &op.state.names);
    op.reserve(text.len().saturating_mul(STRUCTURE_COST))?;
    let structure = Structure::parse(text, names.vocabulary(), names.letters());
    Ok(structure.map_err(|reason| OperationError::illegal(number, reason))?)
}

fn define(
    op: &mut Operands<'_, '_>,
    meaning: Meaning,
    structure: Structure,
    is_global: bool,
) -> Effect {
    let Operands { call, state, cx } = op;
    let scope = match is_global {
        true => Scope::Global,
        false if state.stack.top().is_source() => Scope::Source,
        false => Scope::Local(state.stack.top_index() as u32),
    };
    let place = (state.keeps_places && !call.text.buffer().is_built()).then(|| call.span());
    let definition = Definition::new(meaning, structure, scope, place);
    if cx.wants_writes() || cx.wants_reads() || cx.wants_unevaluated() {
        report_definition(state, &definition, cx);
    }
    let (definition, growth) = state
        .names
        .define(&mut state.stack.top_mut().locals, definition);
    state.stack.charge(growth);
    Effect::Defined(definition)
}

/// Reports a definition that is about to be made. For `watch`, a name is a variable.
#[cold]
fn report_definition(state: &State, new: &Definition, cx: &mut Context<'_>) {
    let summary = |definition: &Definition| {
        let (attributes, structure) = (definition.attributes(), definition.structure.to_display());
        format!(
            "{} {structure} {}\n",
            attributes.join(" "),
            definition.value()
        )
    };
    let mut change = String::new();
    for index in new.structure.names() {
        let (name, pattern) = (new.title(index), &new.structure.delimiters()[index].pattern);
        let old = state
            .names
            .definitions_of(&state.stack.top().locals, pattern);
        if cx.wants_writes() {
            let (old, new) = (old.first().map(|old| old.value()), Some(new.value()));
            cx.note_write(&Write {
                var: Var::global(name),
                old,
                new,
            });
        }
        if cx.wants_reads() {
            // A structure with very many names would be described once for each of them.
            change.extend(old.iter().map(|old| {
                if index == 0 {
                    summary(old)
                } else {
                    old.value().into()
                }
            }));
        }
        if let Some(body) = new.meaning.body().filter(|_| cx.wants_unevaluated()) {
            cx.note_unevaluated(Unevaluated::Body {
                name,
                text: state.locate(body.span()),
            });
        }
    }
    if cx.wants_reads() {
        access::hidden_change(CHANGE_OF_NAMES, &(change + &summary(new)), cx);
    }
}

/// MCNODEF and its relatives.
pub fn delete_local(op: &mut Operands<'_, '_>, kind: Kinds) -> Effect {
    let Operands { call, state, cx } = op;
    if cx.wants_writes() || cx.wants_reads() {
        let entries = state.names.entries(&state.stack.top().locals);
        let mut deleted: Vec<_> = entries
            .filter(|entry| entry.is_local && entry.definition.kind == kind)
            .collect();
        deleted.sort_by_key(|entry| (entry.definition.serial, entry.name()));
        let mut change = call.title().to_owned();
        for entry in deleted {
            let (name, old) = (
                entry.definition.title(entry.name()),
                entry.definition.value(),
            );
            change.extend([" ", name]);
            if cx.wants_writes() {
                cx.note_write(&Write {
                    var: Var::global(name),
                    old: Some(old),
                    new: None,
                });
            }
        }
        if cx.wants_reads() {
            access::hidden_change(CHANGE_OF_NAMES, &change, cx);
        }
    }
    state
        .names
        .delete_local(&mut state.stack.top_mut().locals, kind);
    Effect::Deleted(kind)
}

pub fn alter(op: &mut Operands<'_, '_>) -> OperationResult<Effect> {
    let (new, old) = (atom(op, 2)?, atom(op, 1)?);
    op.state
        .names
        .alter(&old, &new)
        .map_err(|error| match error {
            AlterError::UnknownWord => OperationError::illegal(1, UNKNOWN_WORD),
            AlterError::TooLong => OperationError::illegal(2, TOO_LONG),
            AlterError::FlagIsNotLetter => OperationError::illegal(2, NO_FLAG),
        })?;
    // Unlike a definition, an alteration that is made again can have another effect.
    if op.cx.wants_reads() {
        access::unrepeatable_read(op.state, Use::Control, op.cx);
    }
    Ok(Effect::Altered)
}

fn atom(op: &mut Operands<'_, '_>, number: usize) -> OperationResult<String> {
    op.require(number)?;
    let text = op.text(number);
    let atom = op
        .state
        .names
        .letters()
        .atoms(text)
        .next()
        .filter(|&atom| atom == text);
    Ok(atom.ok_or(OperationError::illegal(number, NO_ATOM))?.into())
}
