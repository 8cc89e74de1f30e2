//! The first few characters of the values of arguments, which the debugger shows beside their text.

use arrayvec::ArrayString;

use crate::collections::{Footprint, Stack};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Preview {
    text: ArrayString<56>,
    is_clipped: bool,
}

impl Preview {
    pub fn of(value: &str) -> Self {
        let mut preview = Self::default();
        preview.push(value);
        preview
    }

    fn push(&mut self, text: &str) {
        if !self.is_clipped {
            let length = text.floor_char_boundary(self.text.remaining_capacity());
            self.text.push_str(&text[..length]);
            self.is_clipped = length < text.len();
        }
    }

    pub fn to_display(self) -> String {
        format!("{}{}", self.text, if self.is_clipped { "…" } else { "" })
    }
}

/// The previews of the arguments that are being evaluated straight into the output, which the
/// machine cannot read back. The innermost is on top.
#[derive(Clone, Default)]
pub struct Previews(Stack<Preview>);

impl Previews {
    pub fn begin(&mut self) {
        self.0.push(Preview::default());
    }

    #[inline]
    pub fn record(&mut self, output: &str) {
        if let Some(innermost) = self.0.near_mut().last_mut() {
            innermost.push(output);
        }
    }

    /// Ends the innermost argument. Its value is part of that of the next one.
    pub fn end(&mut self) -> Preview {
        let ended = self.0.pop().unwrap_or_default();
        if let Some(outer) = self.0.near_mut().last_mut() {
            outer.push(&ended.text);
            outer.is_clipped |= ended.is_clipped;
        }
        ended
    }

    pub fn freeze(&mut self) {
        self.0.freeze();
    }

    /// Only what a checkpoint copies, so that a debugged run meets the memory limit no sooner.
    pub fn footprint(&self) -> Footprint {
        Footprint {
            shared: 0,
            ..self.0.footprint()
        }
    }
}
