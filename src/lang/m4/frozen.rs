//! The format of frozen files, which is GNU's version 1.

use std::ops::Range;

use super::environment::Environment;
use super::eval::Output;
use super::scan::{Delimiters, Pair};
use crate::source::raw;

/// GNU's exit status for a file of a later version.
const VERSION_MISMATCH: u8 = 63;

/// An entry of a frozen file. The ranges are offsets in its text, for [`raw::encode_part`].
pub enum Directive {
    Quotes(Range<usize>, Range<usize>),
    Comments(Range<usize>, Range<usize>),
    /// A `pushdef` of a name and its text.
    Text(Range<usize>, Range<usize>),
    /// A `pushdef` of a name and the original name of a built-in.
    Builtin(Range<usize>, Range<usize>),
    Divert(i32, Range<usize>),
}

pub struct Damage {
    pub message: String,
    pub offset: usize,
    pub status: u8,
}

pub struct Parser<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl<'a> Parser<'a> {
    /// Reads the version.
    pub fn new(text: &'a str) -> Result<Self, Damage> {
        let mut parser = Self {
            bytes: text.as_bytes(),
            at: 0,
        };
        parser.skip_comments()?;
        parser.expect(b'V')?;
        match parser.number()? {
            0 => return Err(parser.damage("ill-formed frozen file, version directive expected")),
            1 => parser.expect(b'\n')?,
            version => {
                let message =
                    format!("frozen file version {version} greater than max supported of 1");
                return Err(Damage {
                    status: VERSION_MISMATCH,
                    ..parser.damage(&message)
                });
            }
        }
        Ok(parser)
    }

    pub fn next_directive(&mut self) -> Result<Option<Directive>, Damage> {
        self.skip_comments()?;
        let directive = match self.bytes.get(self.at) {
            None => return Ok(None),
            Some(b'Q') => Directive::Quotes,
            Some(b'C') => Directive::Comments,
            Some(b'T') => Directive::Text,
            Some(b'F') => Directive::Builtin,
            Some(b'D') => return self.diversion().map(Some),
            Some(_) => return Err(self.damage("ill-formed frozen file")),
        };
        self.at += 1;
        let (first, second) = self.two_numbers()?;
        let both = self.string(first as usize + second as usize)?;
        let middle = both.start
            + raw::part_len(&self.bytes[both.clone()], first as usize).unwrap_or_default();
        let directive = directive(both.start..middle, middle..both.end);
        self.expect(b'\n')?;
        Ok(Some(directive))
    }

    fn diversion(&mut self) -> Result<Directive, Damage> {
        self.at += 1;
        let sign = if self.accept(b'-') { -1 } else { 1 };
        let (number, length) = self.two_numbers()?;
        let text = self.string(length as usize)?;
        self.expect(b'\n')?;
        Ok(Directive::Divert(sign * number, text))
    }

    fn skip_comments(&mut self) -> Result<(), Damage> {
        while let Some(b'#' | b'\n') = self.bytes.get(self.at) {
            let rest = &self.bytes[self.at..];
            self.at += memchr::memchr(b'\n', rest).unwrap_or(rest.len());
            self.expect(b'\n')?;
        }
        Ok(())
    }

    fn two_numbers(&mut self) -> Result<(i32, i32), Damage> {
        let first = self.number()?;
        self.expect(b',')?;
        let second = self.number()?;
        self.expect(b'\n')?;
        Ok((first, second))
    }

    fn number(&mut self) -> Result<i32, Damage> {
        let mut number = 0_i32;
        while let Some(digit @ b'0'..=b'9') = self.bytes.get(self.at) {
            number = number
                .checked_mul(10)
                .and_then(|number| number.checked_add((digit - b'0').into()))
                .ok_or_else(|| self.damage("integer overflow in frozen file"))?;
            self.at += 1;
        }
        Ok(number)
    }

    fn string(&mut self, length: usize) -> Result<Range<usize>, Damage> {
        let Some(length) = raw::part_len(&self.bytes[self.at..], length) else {
            // As in GNU's message, the place is the line that gave the length.
            self.at -= 1;
            return Err(self.damage("premature end of frozen file"));
        };
        self.at += length;
        Ok(self.at - length..self.at)
    }

    fn accept(&mut self, byte: u8) -> bool {
        let is_next = self.bytes.get(self.at) == Some(&byte);
        self.at += usize::from(is_next);
        is_next
    }

    fn expect(&mut self, byte: u8) -> Result<(), Damage> {
        match byte {
            _ if self.accept(byte) => Ok(()),
            b'\n' => Err(self.damage("expecting line feed in frozen file")),
            _ => Err(self.damage(&format!(
                "expecting character `{}' in frozen file",
                char::from(byte)
            ))),
        }
    }

    fn damage(&self, message: &str) -> Damage {
        Damage {
            message: message.into(),
            offset: self.at,
            status: 1,
        }
    }
}

/// The frozen file that restores this state.
pub fn write(environment: &Environment, delimiters: &Delimiters, output: &Output) -> Vec<u8> {
    let mut file = b"# This is a frozen state file generated by macrodbg\nV1\n".to_vec();
    let mut add_pair = |letter: char, first: &[u8], second: &[u8]| {
        file.extend(format!("{letter}{},{}\n", first.len(), second.len()).bytes());
        file.extend([first, second, b"\n"].concat());
    };
    for (letter, pair, default) in [
        ('Q', delimiters.quotes(), Pair::default_quotes()),
        ('C', delimiters.comments(), Pair::default_comments()),
    ] {
        if *pair != default {
            add_pair(letter, &pair.open, &pair.close);
        }
    }
    for newest in environment.definitions() {
        let name = raw::encode(newest.name());
        for definition in newest.stack().collect::<Vec<_>>().iter().rev() {
            match definition.builtin() {
                Some(builtin) => add_pair('F', &name, builtin.name().as_bytes()),
                None => add_pair('T', &name, definition.text()),
            }
        }
    }
    let mut last = 0;
    for (number, diversion) in output.diversions() {
        file.extend(format!("D{number},{}\n", diversion.len()).bytes());
        diversion.chunks().for_each(|chunk| file.extend(chunk));
        file.push(b'\n');
        last = number;
    }
    if output.number() != last {
        file.extend(format!("D{},0\n\n", output.number()).bytes());
    }
    file.extend(b"# End of frozen state file\n");
    file
}
