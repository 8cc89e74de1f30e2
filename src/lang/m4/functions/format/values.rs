//! The arguments of `format` after the template, read as the type that each conversion needs.

use super::super::number::{Parsed, is_space, parse_integer};
use super::super::output::Message;
use super::float_parser::parse_float;

/// A missing value is empty or zero, without a message.
pub struct Values<I> {
    texts: I,
    /// The number of the argument that was read last.
    argument: usize,
}

impl<'a, I: Iterator<Item = &'a [u8]>> Values<I> {
    pub fn new(texts: I) -> Self {
        Self { texts, argument: 1 }
    }

    /// The next value, and its number among the arguments.
    pub fn text(&mut self) -> (usize, &'a [u8]) {
        let text = self.next().unwrap_or_default();
        (self.argument, text)
    }

    pub fn int(&mut self, messages: &mut Vec<Message>) -> i32 {
        self.number(messages, |text| {
            let long = parse_integer(text);
            Parsed {
                value: long.value as i32,
                is_complete: long.is_complete,
                is_out_of_range: i32::try_from(long.value).is_err(),
            }
        })
    }

    pub fn long(&mut self, messages: &mut Vec<Message>) -> i64 {
        self.number(messages, parse_integer)
    }

    pub fn double(&mut self, messages: &mut Vec<Message>) -> f64 {
        self.number(messages, parse_float)
    }

    fn next(&mut self) -> Option<&'a [u8]> {
        self.argument += 1;
        self.texts.next()
    }

    fn number<T: Default>(
        &mut self,
        messages: &mut Vec<Message>,
        parse: impl Fn(&[u8]) -> Parsed<T>,
    ) -> T {
        let Some(text) = self.next() else {
            return T::default();
        };
        let number = parse(text);
        let problem: &[&[u8]] = match text {
            [] => &[b"empty string treated as 0"],
            _ if !number.is_complete => &[b"non-numeric argument ", text],
            [first, ..] if is_space(*first) => &[b"leading whitespace ignored"],
            _ if number.is_out_of_range => &[b"numeric overflow detected"],
            _ => return number.value,
        };
        messages.push(Message::warning(problem));
        number.value
    }
}
