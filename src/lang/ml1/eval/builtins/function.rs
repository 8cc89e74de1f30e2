//! MCLENG and MCSUB, the operation macros that have a value.

use std::ops::Range;

use super::operands::{Operands, OperationResult};
use crate::engine::TextSource;
use crate::lang::ml1::eval::transfers;
use crate::lang::ml1::scan::Construction;
use crate::source::Value;

pub fn length(op: &mut Operands<'_, '_>) -> OperationResult<usize> {
    op.require(1)?;
    Ok(op.text(1).chars().count())
}

/// The substring, and where it is taken from.
/// `call` is that of `op`.
pub fn substring<'a>(
    op: &mut Operands<'_, '_>,
    call: &'a Construction,
) -> OperationResult<(Value, TextSource<'a>)> {
    let length = length(op)?;
    // A position that is not positive counts from the end.
    let position = |result: i64| {
        let position = if result > 0 {
            result
        } else {
            result + length as i64
        };
        usize::try_from(position)
            .ok()
            .filter(|position| (1..=length).contains(position))
    };
    let mut range = 0..0;
    if let Some(first) = position(op.number(2)?)
        && let Some(last) = position(op.number(3)?).filter(|&last| last >= first)
    {
        range = byte_range(op.text(1), length, first, last);
    }
    let source = transfers::argument_source(op.state, call, 1, range.start);
    let value = match op.slice(1) {
        Some(slice) => Value::Shared(
            call.text
                .text_at(slice.start + range.start..slice.start + range.end),
        ),
        None => Value::built("value of MCSUB", &op.text(1)[range]),
    };
    Ok((value, source))
}

/// The bytes of the characters `first` to `last`, from 1, of a text with `length` characters.
fn byte_range(text: &str, length: usize, first: usize, last: usize) -> Range<usize> {
    if text.len() == length {
        return first - 1..last;
    }
    let offset = |characters: usize| {
        text.char_indices()
            .nth(characters)
            .map_or(text.len(), |(offset, _)| offset)
    };
    offset(first - 1)..offset(last)
}
