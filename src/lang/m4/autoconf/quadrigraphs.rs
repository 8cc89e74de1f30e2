//! What `autom4te` does to each line of m4's output to make it a line of `configure`.
//!
//! Invariant: no line is added or removed, so line numbers are the same before and after.

use std::ops::Range;

use memchr::memmem;

use crate::lang::m4::functions::{Outcome, Output};

const LINE_NUMBER: &[u8] = b"__oline__";

/// In the order in which they are replaced, which decides between two that share an `@`.
const QUADRIGRAPHS: [(&[u8], &[u8]); 7] = [
    (b"@<:@", b"["),
    (b"@:>@", b"]"),
    (b"@{:@", b"("),
    (b"@:}@", b")"),
    (b"@S|@", b"$"),
    (b"@%:@", b"#"),
    (b"@&t@", b""),
];

/// Writes line `number` without trailing white space, and with its placeholders replaced.
pub fn filter_line(line: &[u8], number: usize, out: &mut Output) -> Outcome {
    let is_space = |byte: &&u8| matches!(byte, b' ' | b'\t'..=b'\r');
    let end = line.len() - line.iter().rev().take_while(is_space).count();
    let mut digits = itoa::Buffer::new();
    let mut copied_to = 0;
    for (range, text) in replacements(&line[..end], digits.format(number).as_bytes()) {
        out.copy(1, line, copied_to..range.start)?;
        out.write(text)?;
        copied_to = range.end;
    }
    out.copy(1, line, copied_to..end)?;
    match line {
        [.., b'\n'] => out.copy(1, line, line.len() - 1..line.len()),
        _ => out.write(b"\n"),
    }
}

/// The ranges to replace, in order. No replacement can become part of a later placeholder, so
/// each kind is searched for in the gaps that the earlier kinds leave.
fn replacements<'a>(line: &[u8], number: &'a [u8]) -> Vec<(Range<usize>, &'a [u8])> {
    let mut found: Vec<(Range<usize>, &[u8])> = Vec::new();
    let has_at_sign = memchr::memchr(b'@', line).is_some();
    let quadrigraphs = QUADRIGRAPHS.into_iter().filter(|_| has_at_sign);
    for (placeholder, text) in quadrigraphs.chain([(LINE_NUMBER, number)]) {
        let starts = [0].into_iter().chain(found.iter().map(|(r, _)| r.end));
        let ends = found.iter().map(|(r, _)| r.start).chain([line.len()]);
        let new: Vec<_> = starts
            .zip(ends)
            .flat_map(|(start, end)| {
                memmem::find_iter(&line[start..end], placeholder).map(move |at| start + at)
            })
            .map(|at| (at..at + placeholder.len(), text))
            .collect();
        found.extend(new);
        found.sort_by_key(|(range, _)| range.start);
    }
    found
}
