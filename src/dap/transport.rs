//! The protocol's framing: a `Content-Length` header, an empty line, and that many bytes of JSON.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::sync::mpsc::{Receiver, channel};

use serde_json::Value;

use super::error::RequestError;

const MAX_HEADER_LINE: u64 = 64 * 1024;
const MAX_MESSAGE: u64 = 256 * 1024 * 1024;

pub type Incoming = Result<Value, RequestError>;

/// The channel is closed when the input ends or cannot be read.
pub fn read_in_background(input: impl Read + Send + 'static) -> io::Result<Receiver<Incoming>> {
    let (sender, receiver) = channel();
    std::thread::Builder::new().spawn(move || {
        let mut input = BufReader::new(input);
        while let Some(message) = read(&mut input)
            && sender.send(message).is_ok()
        {}
    })?;
    Ok(receiver)
}

fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let malformed = |cause: String| Err(RequestError::Malformed(cause));
    let length = match read_header(input)? {
        Some(length) if length <= MAX_MESSAGE => length,
        Some(length) => return Some(malformed(format!("{length} bytes are too many"))),
        None => return Some(malformed("it has no valid Content-Length".into())),
    };
    let mut content = Vec::new();
    let received = input.take(length).read_to_end(&mut content).ok()?;
    (received as u64 == length)
        .then(|| serde_json::from_slice(&content).or_else(|error| malformed(error.to_string())))
}

/// Reads up to an empty line, and gives the length if the header states one.
fn read_header(input: &mut impl BufRead) -> Option<Option<u64>> {
    let (mut length, mut is_empty) = (None, true);
    loop {
        let mut line = Vec::new();
        let mut limited = input.take(MAX_HEADER_LINE);
        if limited.read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if !line.trim().is_empty() {
            is_empty = false;
        } else if !is_empty {
            return Some(length);
        }
        // What is left of a badly framed message may come before the field's name.
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        }
    }
}

pub fn write(output: &mut impl Write, messages: Vec<Value>) -> io::Result<()> {
    for message in messages {
        let content = message.to_string();
        let framed = format!("Content-Length: {}\r\n\r\n{content}", content.len());
        output.write_all(framed.as_bytes())?;
    }
    output.flush()
}
