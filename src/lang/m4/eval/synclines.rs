//! The `#line` directives of `-s`.

use std::rc::Rc;

use crate::lang::m4::sources::{Place, Sources};
use crate::source::raw;

/// A token that is about to be written.
#[derive(Clone, Copy)]
pub struct Written {
    pub place: Place,
    /// Its line endings, without one that is its last byte.
    pub inner_lines: usize,
    pub ends_line: bool,
}

#[derive(Clone)]
pub struct Synclines {
    is_inside_line: bool,
    /// The source line that a reader would assign to the last output line. As in GNU m4, it is
    /// forgotten by setting it to -1, and a directive names its file unless it has reached 1 again.
    line: i64,
    /// The last directive without a file, and its line. Each line of an expansion repeats it.
    repeated: Option<(u32, Rc<[u8]>)>,
}

impl Default for Synclines {
    fn default() -> Self {
        Self {
            is_inside_line: false,
            line: -1,
            repeated: None,
        }
    }
}

impl Synclines {
    /// Makes the next directive name its file.
    pub fn forget_line(&mut self) {
        self.line = -1;
    }

    /// Accounts for a token, and returns the directive that must come before it, if any.
    #[inline]
    pub fn directive(&mut self, token: Written, sources: &Sources) -> Option<Rc<[u8]>> {
        let (line, due) = (token.place.line, self.line + 1);
        let begins_line = !std::mem::replace(&mut self.is_inside_line, !token.ends_line);
        if begins_line {
            self.line = line.into();
        }
        self.line += token.inner_lines as i64;
        if !begins_line || due == i64::from(line) {
            return None;
        }
        if due < 1
            && let file @ [_, ..] = &*raw::encode(sources.name(token.place.source))
        {
            return Some(
                [format!("#line {line} \"").as_bytes(), file, b"\"\n"]
                    .concat()
                    .into(),
            );
        }
        self.repeated.take_if(|repeated| repeated.0 != line);
        let format = || (line, format!("#line {line}\n").as_bytes().into());
        Some(Rc::clone(&self.repeated.get_or_insert_with(format).1))
    }
}
