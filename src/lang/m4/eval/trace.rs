//! GNU's tracing and debug output. autom4te parses it, so it must be right to the byte.

use std::io;
use std::num::NonZeroU64;
use std::rc::Rc;

use super::calls::Calls;
use crate::engine::Context;
use crate::lang::m4::environment::{Builtin, Definition};
use crate::lang::m4::options::{DebugFlags, Options};
use crate::lang::m4::scan::Pair;
use crate::lang::m4::sources::{Place, Sources};
use crate::source::raw;

#[derive(Clone)]
enum Destination {
    Console,
    Nowhere,
    File(Rc<str>),
}

#[derive(Clone)]
pub struct Tracer {
    pub flags: DebugFlags,
    argument_length: usize,
    destination: Destination,
    /// The trace of the call that is being made.
    line: Vec<u8>,
    calls: u64,
}

impl Tracer {
    pub fn new(options: &Options) -> Self {
        Self {
            flags: options.debug_flags,
            argument_length: options.argument_length,
            destination: Destination::Console,
            line: Vec::new(),
            calls: 0,
        }
    }

    /// Counts a call, and returns its number if it is traced.
    #[inline]
    pub fn number_call(&mut self, is_traced: bool) -> Option<NonZeroU64> {
        self.calls += 1;
        if is_traced || self.flags.has(DebugFlags::TRACE_ALL) {
            std::hint::cold_path();
            return NonZeroU64::new(self.calls);
        }
        None
    }

    /// GNU m4 loses the start of a call's trace when that call sets the flags.
    pub fn drop_line(&mut self) {
        self.line.clear();
    }

    /// As `debugfile` with this argument.
    pub fn set_file(&mut self, cx: &mut Context<'_>, name: Option<&[u8]>) -> io::Result<()> {
        self.destination = match name.map(raw::to_text) {
            None => Destination::Console,
            Some(name) if name.is_empty() => Destination::Nowhere,
            Some(name) => match cx.host().append_to_file(&name, "").transpose()? {
                Some(()) => Destination::File(name.into()),
                None => Destination::Console,
            },
        };
        Ok(())
    }

    /// The name of the innermost call has been read.
    #[cold]
    pub fn name_read(&mut self, cx: &mut Context<'_>, sources: &Sources, calls: &Calls) {
        if self.flags.has(DebugFlags::CALL) {
            self.begin_line(sources, calls);
            self.line.extend(b" ...");
            self.end_line(cx);
        }
    }

    /// The arguments of the innermost call have been collected.
    #[cold]
    pub fn before_call(
        &mut self,
        cx: &mut Context<'_>,
        sources: &Sources,
        calls: &Calls,
        quotes: &Pair,
    ) {
        self.begin_line(sources, calls);
        let arguments = calls.arguments();
        if self.flags.has(DebugFlags::ARGUMENTS) && arguments.count() > 0 {
            let builtin = calls.top().definition.builtin();
            let shows_tokens = builtin.is_some_and(Builtin::accepts_tokens);
            for (number, text) in (1..).zip(arguments.iter()) {
                self.line
                    .extend(if number == 1 { "(" } else { ", " }.bytes());
                match calls.token(number).filter(|_| shows_tokens) {
                    Some(token) => self.line.extend(format!("<{}>", token.name()).bytes()),
                    None => self.add_text(text, quotes),
                }
            }
            self.line.push(b')');
        }
        if self.flags.has(DebugFlags::CALL) {
            self.line.extend(b" -> ???");
            self.end_line(cx);
        }
    }

    #[cold]
    pub fn after_call(
        &mut self,
        cx: &mut Context<'_>,
        sources: &Sources,
        calls: &Calls,
        expansion: &[u8],
        quotes: &Pair,
    ) {
        if self.flags.has(DebugFlags::CALL) {
            self.begin_line(sources, calls);
            if calls.as_written().1 {
                self.line.extend(b"(...)");
            }
        }
        if self.flags.has(DebugFlags::EXPANSION) && !expansion.is_empty() {
            self.line.extend(b" -> ");
            self.add_text(expansion, quotes);
        }
        self.end_line(cx);
    }

    /// A line of `dumpdef`.
    pub fn dump(&self, cx: &mut Context<'_>, definition: &Definition, quotes: &Pair) {
        let value = match definition.builtin() {
            None if self.flags.has(DebugFlags::QUOTE) => {
                raw::decode(quotes.surround(definition.text()))
            }
            _ => definition.value().into_owned(),
        };
        self.write(cx, &format!("{}:\t{value}\n", definition.name()));
    }

    /// A line about the input or a search, if `flag` asks for it.
    pub fn debug(
        &self,
        cx: &mut Context<'_>,
        (sources, place): (&Sources, Place),
        flag: DebugFlags,
        text: impl FnOnce() -> String,
    ) {
        if self.flags.has(flag) {
            let place = self.place(sources, place);
            self.write(cx, &format!("m4debug:{place} {}\n", text()));
        }
    }

    fn place(&self, sources: &Sources, place: Place) -> String {
        let mut text = String::new();
        if place.line > 0 && self.flags.has(DebugFlags::FILE) {
            text.extend([sources.name(place.source), ":"]);
        }
        if place.line > 0 && self.flags.has(DebugFlags::LINE) {
            text.extend([itoa::Buffer::new().format(place.line), ":"]);
        }
        text
    }

    fn begin_line(&mut self, sources: &Sources, calls: &Calls) {
        let call = calls.top();
        let place = self.place(sources, call.place);
        let mut header = format!("m4trace:{place} -{}- ", calls.len());
        if let Some(id) = call
            .trace_id
            .filter(|_| self.flags.has(DebugFlags::CALL_ID))
        {
            header += &format!("id {id}: ");
        }
        self.line.extend_from_slice(&raw::encode(&header));
        self.line.extend_from_slice(calls.as_written().0);
    }

    fn add_text(&mut self, text: &[u8], quotes: &Pair) {
        let is_quoted = self.flags.has(DebugFlags::QUOTE);
        if is_quoted {
            self.line.extend_from_slice(&quotes.open);
        }
        match text.get(..self.argument_length) {
            Some(start) if !start.is_empty() => self.line.extend([start, b"..."].concat()),
            _ => self.line.extend_from_slice(text),
        }
        if is_quoted {
            self.line.extend_from_slice(&quotes.close);
        }
    }

    fn end_line(&mut self, cx: &mut Context<'_>) {
        self.line.push(b'\n');
        self.write(cx, &raw::to_text(&self.line));
        self.line.clear();
    }

    fn write(&self, cx: &mut Context<'_>, text: &str) {
        match &self.destination {
            Destination::Console => cx.print(text, None),
            Destination::Nowhere => {}
            // The host keeps a failure to write, and reports it when the run ends.
            Destination::File(path) => drop(cx.host().append_to_file(path, text)),
        }
    }
}
