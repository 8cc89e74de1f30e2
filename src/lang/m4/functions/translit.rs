//! `translit`: replacing and deleting single bytes.

use std::iter;

use super::output::{Outcome, Output};

#[derive(Clone, Copy, PartialEq)]
enum Mapping {
    Keep,
    Delete,
    Replace(u8),
}

/// Replaces each byte of `text` that is in `from` by the byte at the same position in `to`, or
/// deletes it if `to` is too short.
pub fn translit(text: &[u8], from: &[u8], to: &[u8], out: &mut Output) -> Outcome {
    let mut table = [Mapping::Keep; 256];
    let mut replacements = expand_ranges(to);
    for byte in expand_ranges(from) {
        let mapping = replacements
            .next()
            .map_or(Mapping::Delete, Mapping::Replace);
        let entry = &mut table[usize::from(byte)];
        if *entry == Mapping::Keep {
            *entry = mapping;
        }
    }

    let mut kept_from = 0;
    for (offset, &byte) in text.iter().enumerate() {
        let mapping = table[usize::from(byte)];
        if mapping == Mapping::Keep {
            continue;
        }
        if kept_from < offset {
            out.copy(1, text, kept_from..offset)?;
        }
        kept_from = offset + 1;
        if let Mapping::Replace(replacement) = mapping {
            out.write(&[replacement])?;
        }
    }
    out.copy(1, text, kept_from..text.len())
}

/// The bytes that a list stands for. A range may run backwards, and begin where another ends.
fn expand_ranges(mut list: &[u8]) -> impl Iterator<Item = u8> {
    // The last byte produced, and the end of the range that it is in.
    let mut range: Option<(u8, u8)> = None;
    iter::from_fn(move || {
        loop {
            match (range, list) {
                (Some((byte, end)), _) if byte != end => {
                    let next = if byte < end { byte + 1 } else { byte - 1 };
                    range = Some((next, end));
                    return Some(next);
                }
                (Some((byte, _)), [b'-', end, rest @ ..]) => {
                    range = Some((byte, *end));
                    list = rest;
                }
                (_, [byte, rest @ ..]) => {
                    range = Some((*byte, *byte));
                    list = rest;
                    return Some(*byte);
                }
                (_, []) => return None,
            }
        }
    })
}
