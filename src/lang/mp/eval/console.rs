//! The state of the console and of the dialogue with the outside world.

use super::transfers;
use crate::engine::{Action, Channel, Colour, Context, TextSource};
use crate::source::Span;

#[derive(Clone, Default)]
pub struct Console {
    colour: Option<Colour>,
    /// The number of lines read and commands run.
    requests: u64,
}

impl Console {
    pub fn set_colour(&mut self, colour: Colour) {
        self.colour = Some(colour);
    }

    /// Prints text on behalf of the call at `call`.
    pub fn print(&self, cx: &mut Context<'_>, text: &str, from: TextSource<'_>, call: Span<'_>) {
        let to = cx.end_of(Channel::Console);
        transfers::report(cx, from, to, text.len(), Action::Builtin, call);
        cx.print(text, self.colour);
    }

    /// Counts a request to the outside world, and returns the new total.
    pub fn count_request(&mut self) -> u64 {
        self.requests += 1;
        self.requests
    }
}
