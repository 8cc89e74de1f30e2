//! Parses what follows a command's name.

use std::path::PathBuf;
use std::str::FromStr;

use super::choice::choose;
use super::syntax::{
    BreakpointNumber, Catchable, Command, InfoWord, Location, PROFILE_ORDERS, SETTINGS, TOPICS,
    Topic, Update,
};
use crate::debugger::analysis::OutputPosition;
use crate::debugger::{HitAction, LogPart};
use crate::engine::{Channel, Query};
use crate::repl::error::CommandError;

pub type Parsed<T = Command> = Result<T, CommandError>;

/// The first word of a line, and the rest without the blanks around it.
pub fn split_word(line: &str) -> (&str, &str) {
    let line = line.trim();
    line.split_once(char::is_whitespace)
        .map_or((line, ""), |(word, rest)| (word, rest.trim_start()))
}

pub fn number<T: FromStr>(text: &str) -> Parsed<T> {
    let digits = text.replace(['_', ','], "");
    let parsed = digits
        .bytes()
        .all(|byte| byte.is_ascii_digit())
        .then(|| digits.parse().ok());
    parsed
        .flatten()
        .ok_or_else(|| CommandError::expected("a number", text))
}

pub fn optional<T: FromStr>(text: &str) -> Parsed<Option<T>> {
    (!text.is_empty()).then(|| number(text)).transpose()
}

pub fn nothing(text: &str, command: Command) -> Parsed {
    if text.is_empty() {
        Ok(command)
    } else {
        Err(CommandError::expected("nothing more", text))
    }
}

pub fn required(expected: &'static str, text: &str) -> Parsed<String> {
    if text.is_empty() {
        Err(CommandError::expected(expected, ""))
    } else {
        Ok(text.into())
    }
}

/// What stands between double quotes, if that is all of the text.
fn unquoted(text: &str) -> Option<&str> {
    text.strip_prefix('"')?.strip_suffix('"')
}

pub fn name(text: &str) -> Parsed<String> {
    required(
        "a name",
        unquoted(text)
            .filter(|name| !name.is_empty())
            .unwrap_or(text),
    )
}

pub fn path(text: &str) -> Parsed<PathBuf> {
    required("a file", unquoted(text).unwrap_or(text)).map(PathBuf::from)
}

/// A name in double quotes is a name, whatever it looks like.
pub fn location(text: &str) -> Parsed<Location> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    match text.rsplit_once(':') {
        _ if unquoted(text).is_some() => name(text).map(Location::Name),
        _ if is_digits(text) => Ok(Location::Line(None, line(text)?)),
        Some((file, digits)) if is_digits(digits) => Ok(Location::Line(
            (!file.is_empty()).then(|| file.trim_matches('"').into()),
            line(digits)?,
        )),
        Some((file, rest)) if file.contains('.') => {
            Err(CommandError::expected("a line number", rest))
        }
        _ => required("a name or FILE:LINE", text).map(Location::Name),
    }
}

fn line(text: &str) -> Parsed<usize> {
    number(text)
        .ok()
        .filter(|&line| line > 0)
        .ok_or_else(|| CommandError::expected("a line number, from 1", text))
}

/// The length of a name or a file in double quotes at the start of a text, or 0.
fn quoted_length(text: &str) -> usize {
    let is_closing = |&at: &usize| {
        text[at + 1..]
            .chars()
            .next()
            .is_none_or(|next| next == ':' || next.is_whitespace())
    };
    let closing = text
        .match_indices('"')
        .map(|(at, _)| at)
        .filter(|&at| at > 1)
        .find(is_closing);
    closing
        .filter(|_| text.starts_with('"'))
        .map_or(0, |at| at + 1)
}

/// Splits at the first `if` after the first word, which may itself be `if`, or be in quotes.
fn conditional(text: &str) -> Parsed<(&str, Option<String>)> {
    let is_keyword = |&at: &usize| {
        at > quoted_length(text)
            && text[..at].ends_with(char::is_whitespace)
            && text[at + 2..]
                .chars()
                .next()
                .is_none_or(char::is_whitespace)
    };
    match text.match_indices("if").map(|(at, _)| at).find(is_keyword) {
        Some(at) => Ok((
            text[..at].trim_end(),
            Some(required("a condition", text[at + 2..].trim())?),
        )),
        None => Ok((text, None)),
    }
}

pub fn breakpoint(text: &str, action: HitAction) -> Parsed {
    let (place, condition) = conditional(text)?;
    Ok(Command::Break {
        location: (!place.is_empty()).then(|| location(place)).transpose()?,
        condition,
        action,
    })
}

pub fn log(text: &str) -> Parsed {
    let quoted = quoted_length(text);
    let (place, message) = text.split_at(
        text[quoted..]
            .find(char::is_whitespace)
            .map_or(text.len(), |at| quoted + at),
    );
    let location = Some(location(place)?);
    let message = LogPart::Evaluate(
        Query::Expansion,
        required("a text to log", message.trim_start())?,
    );
    Ok(Command::Break {
        location,
        condition: None,
        action: HitAction::Log(vec![message]),
    })
}

pub fn watch(text: &str) -> Parsed {
    let (watched, condition) = conditional(text)?;
    Ok(Command::Watch(name(watched)?, condition))
}

pub fn catch(text: &str) -> Parsed {
    let unknown = || CommandError::expected("`error` or `warning`", text);
    let (word, switch) = split_word(text);
    let what = match word {
        "error" | "errors" => Catchable::Errors,
        "warning" | "warnings" => Catchable::Warnings,
        _ => return Err(unknown()),
    };
    match switch {
        "" | "on" | "off" => Ok(Command::Catch(what, switch != "off")),
        _ => Err(CommandError::expected("`on` or `off`", switch)),
    }
}

fn list(text: &str) -> impl Iterator<Item = &str> {
    text.split([' ', '\t', ',']).filter(|word| !word.is_empty())
}

pub fn update(update: Update, text: &str) -> Parsed {
    let one = |word: &str| {
        if word == "$bpnum" {
            Ok(BreakpointNumber::Newest)
        } else {
            number(word).map(BreakpointNumber::Given)
        }
    };
    Ok(Command::Update(
        update,
        list(text)
            .filter(|word| *word != "breakpoints")
            .map(one)
            .collect::<Parsed<_>>()?,
    ))
}

pub fn undisplay(text: &str) -> Parsed {
    list(text)
        .map(number)
        .collect::<Parsed<_>>()
        .map(Command::Undisplay)
}

pub fn info(text: &str) -> Parsed {
    let (word, rest) = split_word(text);
    let topic = match word {
        "" => return Err(CommandError::expected("a topic", "")),
        "locals" | "args" => Topic::Variables,
        "watchpoints" | "skip" => Topic::Breakpoints,
        "macros" => Topic::Names,
        "stack" => return Ok(Command::Backtrace(None)),
        _ => match choose("topic", word, TOPICS.iter().copied())? {
            InfoWord::Topic(topic) => topic,
            InfoWord::Warnings => return nothing(rest, Command::Warnings),
            InfoWord::Coverage => return nothing(rest, Command::Coverage),
            InfoWord::Display => return nothing(rest, Command::Display(None)),
        },
    };
    match topic {
        Topic::Variables | Topic::Names => Ok(Command::Info(topic, rest.into())),
        Topic::Definition => Ok(Command::Info(topic, name(rest)?)),
        Topic::Text(Channel::Stream(_) | Channel::Output) if !rest.is_empty() => {
            Ok(Command::Info(Topic::Text(stream(rest)?), String::new()))
        }
        _ => nothing(rest, Command::Info(topic, String::new())),
    }
}

fn stream(text: &str) -> Parsed<Channel> {
    match number(text) {
        Ok(1) => Ok(Channel::Output),
        Ok(number) if Channel::STREAMS.contains(&Channel::Stream(number)) => {
            Ok(Channel::Stream(number))
        }
        _ => Err(CommandError::expected("a stream from 1 to 4", text)),
    }
}

/// `[console|stream N] LINE[:COLUMN]`.
pub fn position(text: &str) -> Parsed<OutputPosition> {
    let (channel, place) = match split_word(text) {
        ("console", rest) => (Channel::Console, rest),
        ("output", rest) => (Channel::Output, rest),
        ("stream", rest) => (stream(split_word(rest).0)?, split_word(rest).1),
        _ => (Channel::Output, text),
    };
    let (row, column) = place
        .split_once(':')
        .map_or((place, None), |(row, column)| (row, Some(column)));
    Ok(OutputPosition {
        channel,
        line: line(row)?,
        column: column.map(number).transpose()?,
    })
}

pub fn outputs(text: &str) -> Parsed {
    match location(text) {
        Ok(Location::Line(file, line)) => Ok(Command::Outputs(file, line)),
        _ => Err(CommandError::expected("FILE:LINE", text)),
    }
}

pub fn profile(text: &str) -> Parsed {
    let order = (!text.is_empty())
        .then(|| choose("order", text, PROFILE_ORDERS.iter().copied()))
        .transpose()?;
    Ok(Command::Profile(order.unwrap_or_default()))
}

pub fn set(text: &str) -> Parsed {
    let (word, value) = split_word(text);
    let setting = choose(
        "setting",
        &required("a setting", word)?,
        SETTINGS.iter().copied(),
    )?;
    Ok(Command::Set(
        setting,
        required("a value", value.trim_start_matches(['=', ' ']))?,
    ))
}

pub fn save(text: &str) -> Parsed {
    match split_word(text) {
        (word, file) if !word.is_empty() && "breakpoints".starts_with(word) => {
            path(file).map(Command::SaveBreakpoints)
        }
        (word, file) if !word.is_empty() && "output".starts_with(word) => {
            path(file).map(Command::SaveOutput)
        }
        _ => Err(CommandError::expected("`breakpoints` or `output`", text)),
    }
}
