//! Finds the partner of a bracket by counting, in any language.

/// The last pair is the default quotes of m4.
const PAIRS: [(u8, u8); 5] = [
    (b'(', b')'),
    (b'[', b']'),
    (b'{', b'}'),
    (b'<', b'>'),
    (b'`', b'\''),
];
/// Bytes that are searched, since this is done at each move of the cursor.
const MAX_DISTANCE: usize = 1 << 20;

pub fn is_bracket(byte: u8) -> bool {
    PAIRS
        .iter()
        .any(|&(open, close)| [open, close].contains(&byte))
}

/// The offset of the partner, if there is a bracket at `offset` and it has one.
pub fn partner(text: &str, offset: usize) -> Option<usize> {
    let (bytes, own) = (text.as_bytes(), *text.as_bytes().get(offset)?);
    let &(open, close) = PAIRS.iter().find(|pair| own == pair.0 || own == pair.1)?;
    let mut depth = 0;
    let is_partner = |&at: &usize| {
        depth += if bytes[at] == own { 1 } else { -1 };
        depth == 0
    };
    let brackets = |start: usize, end: usize| {
        memchr::memchr2_iter(open, close, &bytes[start..end]).map(move |at| start + at)
    };
    if own == open {
        brackets(offset, bytes.len().min(offset + MAX_DISTANCE)).find(is_partner)
    } else {
        brackets(offset.saturating_sub(MAX_DISTANCE), offset + 1).rfind(is_partner)
    }
}
