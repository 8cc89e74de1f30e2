//! Where a function puts its result, its messages and the origins of copied text.

use std::ops::Range;

/// The results of one or more calls.
#[derive(Debug, Clone)]
pub struct Output {
    pub text: Vec<u8>,
    /// The maximum length of `text`. It is checked before the text grows.
    pub limit: usize,
    /// If `Some`, the parts of `text` that are copies of arguments, in order.
    pub copies: Option<Vec<Copied>>,
    pub messages: Vec<Message>,
}

/// A range of an argument that appears unchanged in the result.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Copied {
    /// As m4 counts: 1 is `$1`.
    pub argument: usize,
    /// The offset in the argument.
    pub from: usize,
    /// The offset in [`Output::text`].
    pub to: usize,
    pub len: usize,
}

/// A message in GNU's words, without the program's name and the place.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Message {
    pub text: Vec<u8>,
    /// Whether it makes the exit status 1 even without `-E`.
    pub is_error: bool,
}

impl Message {
    pub(super) fn warning(parts: &[&[u8]]) -> Self {
        Self {
            text: parts.concat(),
            is_error: false,
        }
    }
}

/// Why a function was stopped.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Exceeded {
    #[error("the result needs at least {needed} bytes")]
    Size { needed: usize },
    #[error("the regular expression needs too much backtracking")]
    Backtracking,
}

pub type Outcome = Result<(), Exceeded>;

impl Default for Output {
    fn default() -> Self {
        Self {
            text: Vec::new(),
            limit: usize::MAX,
            copies: None,
            messages: Vec::new(),
        }
    }
}

impl Output {
    /// Fails unless `additional` more bytes fit within the limit.
    pub(super) fn check_size(&self, additional: usize) -> Outcome {
        let needed = self.text.len().saturating_add(additional);
        if needed > self.limit {
            return Err(Exceeded::Size { needed });
        }
        Ok(())
    }

    /// Appends computed text.
    pub fn write(&mut self, bytes: &[u8]) -> Outcome {
        self.check_size(bytes.len())?;
        self.text.extend_from_slice(bytes);
        Ok(())
    }

    pub(super) fn repeat(&mut self, byte: u8, count: usize) -> Outcome {
        self.check_size(count)?;
        self.text.resize(self.text.len() + count, byte);
        Ok(())
    }

    /// Appends a range of `source`, which is the argument with the given number.
    pub fn copy(&mut self, argument: usize, source: &[u8], range: Range<usize>) -> Outcome {
        let copied = Copied {
            argument,
            from: range.start,
            to: self.text.len(),
            len: range.len(),
        };
        self.write(&source[range])?;
        if let Some(copies) = &mut self.copies
            && copied.len > 0
        {
            copies.push(copied);
        }
        Ok(())
    }

    /// Adds a warning. One call can give a warning for each byte of an argument, so the memory
    /// that they take counts towards the limit.
    pub(super) fn warn(&mut self, parts: &[&[u8]]) -> Outcome {
        let message = Message::warning(parts);
        let size = size_of::<Message>() + message.text.len();
        self.check_size(size.saturating_mul(self.messages.len()))?;
        self.messages.push(message);
        Ok(())
    }
}
