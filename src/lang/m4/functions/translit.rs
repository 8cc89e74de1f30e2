//! `translit`: replacing and deleting single bytes.

use std::borrow::Cow;

use super::output::{Copied, Exceeded, Outcome, Output};

/// What becomes of a byte. The default keeps it.
#[derive(Clone, Copy, Default)]
struct Mapping {
    is_listed: bool,
    is_deleted: bool,
    /// The bits in which its replacement differs.
    difference: u8,
}

/// Replaces each byte of `text` that is in `from` by the byte at the same position in `to`, or
/// deletes it if `to` is too short.
pub fn translit(text: &[u8], from: &[u8], to: &[u8], out: &mut Output) -> Outcome {
    let mut table = [Mapping::default(); 256];
    let (from, to) = (expand_ranges(from, out)?, expand_ranges(to, out)?);
    // Backwards, since the first mention of a byte counts.
    for (index, &byte) in from.iter().enumerate().rev() {
        table[usize::from(byte)] = Mapping {
            is_listed: true,
            is_deleted: index >= to.len(),
            difference: to.get(index).map_or(0, |new| new ^ byte),
        };
    }

    let start = out.text.len();
    out.write(text)?;
    let (result, mut length) = (&mut out.text[start..], 0);
    for &byte in text {
        let mapping = table[usize::from(byte)];
        result[length] = byte ^ mapping.difference;
        length += usize::from(!mapping.is_deleted);
    }
    out.text.truncate(start + length);

    if let Some(copies) = &mut out.copies {
        let (mut from, mut to) = (0, start);
        let is_listed = |byte: &u8| table[usize::from(*byte)].is_listed;
        for kept in text.split(is_listed) {
            if !kept.is_empty() {
                copies.push(Copied {
                    argument: 1,
                    from,
                    to,
                    len: kept.len(),
                });
            }
            let is_replaced = text
                .get(from + kept.len())
                .is_some_and(|&byte| !table[usize::from(byte)].is_deleted);
            (from, to) = (
                from + kept.len() + 1,
                to + kept.len() + usize::from(is_replaced),
            );
        }
    }
    Ok(())
}

/// The bytes that a list stands for. A range may run backwards, and begin where another ends.
fn expand_ranges<'a>(mut list: &'a [u8], out: &Output) -> Result<Cow<'a, [u8]>, Exceeded> {
    if memchr::memchr(b'-', list).is_none() {
        return Ok(list.into());
    }
    let mut bytes = Vec::with_capacity(256);
    loop {
        out.check_size(bytes.len())?;
        match (bytes.last(), list) {
            (Some(&first), &[b'-', last, ref rest @ ..]) => {
                match first < last {
                    true => bytes.extend(first + 1..=last),
                    false => bytes.extend((last..first).rev()),
                }
                list = rest;
            }
            (_, [_, rest @ ..]) => {
                let plain;
                (plain, list) = list.split_at(1 + memchr::memchr(b'-', rest).unwrap_or(rest.len()));
                bytes.extend_from_slice(plain);
            }
            (_, []) => return Ok(bytes.into()),
        }
    }
}
