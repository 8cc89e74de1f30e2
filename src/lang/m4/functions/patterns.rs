//! `regexp` and `patsubst`, and the cache of compiled patterns.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use foldhash::HashMap;

use super::output::{Outcome, Output};
use super::regex::{Match, PatternError, Regex, Scratch, Searcher, compile};

/// The cache is emptied when its patterns are longer than this in total.
const MAX_CACHED_BYTES: usize = 32 << 10;

/// Working memory is freed after a search in a text that is longer than this.
const LARGE_TEXT: usize = 64 << 10;

/// The state of the regular-expression built-ins. Clones share the cache.
#[derive(Clone, Default)]
pub struct Patterns {
    cache: Rc<RefCell<Cache>>,
    /// GNU warns of `\0` once in a run.
    has_warned_of_zero: bool,
}

#[derive(Default)]
struct Cache {
    compiled: HashMap<Box<[u8]>, Rc<Regex>>,
    /// The total length of the keys.
    bytes: usize,
    scratch: Scratch,
}

impl Cache {
    fn get(&mut self, pattern: &[u8]) -> Result<Rc<Regex>, PatternError> {
        if let Some(regex) = self.compiled.get(pattern) {
            return Ok(Rc::clone(regex));
        }
        let regex = Rc::new(compile(pattern)?);
        if self.bytes > MAX_CACHED_BYTES {
            self.compiled.clear();
            self.bytes = 0;
        }
        self.bytes += pattern.len();
        self.compiled.insert(pattern.into(), Rc::clone(&regex));
        Ok(regex)
    }

    fn search<T>(
        &mut self,
        text: &[u8],
        pattern: &[u8],
        action: impl FnOnce(&Regex, Searcher<'_>) -> T,
    ) -> Result<T, PatternError> {
        let regex = self.get(pattern)?;
        let result = action(&regex, Searcher::new(&regex, text, &mut self.scratch));
        if text.len() > LARGE_TEXT {
            self.scratch = Scratch::default();
        }
        Ok(result)
    }
}

impl Patterns {
    /// Writes the replacement for the first match, if there is one. Without a replacement, writes
    /// the offset of the match, or -1.
    pub fn regexp(
        &mut self,
        text: &[u8],
        pattern: &[u8],
        replacement: Option<&[u8]>,
        out: &mut Output,
    ) -> Outcome {
        let has_warned_of_zero = &mut self.has_warned_of_zero;
        let mut cache = self.cache.borrow_mut();
        let result = cache.search(text, pattern, |regex, mut searcher| {
            match (searcher.next_match()?, replacement) {
                (Some(found), Some(template)) => {
                    Replacer::new(text, template, regex, has_warned_of_zero).write(&found, out)
                }
                (Some(found), None) => {
                    out.write(itoa::Buffer::new().format(found.range().start).as_bytes())
                }
                (None, Some(_)) => Ok(()),
                (None, None) => out.write(b"-1"),
            }
        });
        result.unwrap_or_else(|error| report(b"bad regular expression:", pattern, error, out))
    }

    /// Writes `text` with every match replaced.
    pub fn patsubst(
        &mut self,
        text: &[u8],
        pattern: &[u8],
        replacement: &[u8],
        out: &mut Output,
    ) -> Outcome {
        let has_warned_of_zero = &mut self.has_warned_of_zero;
        let mut cache = self.cache.borrow_mut();
        let result = cache.search(text, pattern, |regex, mut searcher| {
            let mut replacer = Replacer::new(text, replacement, regex, has_warned_of_zero);
            let mut unmatched_from = 0;
            while let Some(found) = searcher.next_match()? {
                out.copy(1, text, unmatched_from..found.range().start)?;
                replacer.write(&found, out)?;
                unmatched_from = found.range().end;
            }
            out.copy(1, text, unmatched_from..text.len())
        });
        result.unwrap_or_else(|error| report(b"bad regular expression", pattern, error, out))
    }

    /// The matches that are not empty. A search that needs too much backtracking ends the list.
    pub fn find_all(
        &mut self,
        text: &[u8],
        pattern: &[u8],
    ) -> Result<Vec<Range<usize>>, PatternError> {
        let mut cache = self.cache.borrow_mut();
        cache.search(text, pattern, |_, mut searcher| {
            std::iter::from_fn(|| searcher.next_match().ok().flatten())
                .map(|found| found.range())
                .filter(|range| !range.is_empty())
                .collect()
        })
    }
}

fn report(opening: &[u8], pattern: &[u8], error: PatternError, out: &mut Output) -> Outcome {
    let reason = error.to_string();
    out.warn(&[opening, b" `", pattern, b"': ", reason.as_bytes()])
}

/// Expands the replacement, which is the third argument, for matches in the first.
struct Replacer<'a> {
    text: &'a [u8],
    template: &'a [u8],
    groups: usize,
    has_warned_of_zero: &'a mut bool,
}

impl<'a> Replacer<'a> {
    fn new(
        text: &'a [u8],
        template: &'a [u8],
        regex: &Regex,
        has_warned_of_zero: &'a mut bool,
    ) -> Self {
        Self {
            text,
            template,
            groups: regex.groups(),
            has_warned_of_zero,
        }
    }

    fn write(&mut self, found: &Match, out: &mut Output) -> Outcome {
        let template = self.template;
        let mut offset = 0;
        while let Some(distance) = template[offset..].iter().position(|&byte| byte == b'\\') {
            let escaped = offset + distance + 1;
            out.copy(3, template, offset..escaped - 1)?;
            match template.get(escaped) {
                None => return out.warn(&[b"Warning: trailing \\ ignored in replacement"]),
                Some(b'&') => out.copy(1, self.text, found.range())?,
                Some(&digit @ b'0'..=b'9') => self.write_group(digit, found, out)?,
                Some(_) => out.copy(3, template, escaped..escaped + 1)?,
            }
            offset = escaped + 1;
        }
        out.copy(3, template, offset..template.len())
    }

    fn write_group(&mut self, digit: u8, found: &Match, out: &mut Output) -> Outcome {
        let group = usize::from(digit - b'0');
        if group > self.groups {
            return out.warn(&[b"Warning: sub-expression ", &[digit], b" not present"]);
        }
        if group == 0 && !std::mem::replace(self.has_warned_of_zero, true) {
            out.warn(&[b"Warning: \\0 will disappear, use \\& instead in replacements"])?;
        }
        out.copy(1, self.text, found.group(group).unwrap_or_default())
    }
}
