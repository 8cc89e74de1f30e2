//! Reads what follows a command's name.

use std::path::PathBuf;
use std::str::FromStr;

use super::error::choose;
use super::{
    Change, Command, CommandError, Location, Number, ProfileOrder, SETTINGS, TOPICS, Topic,
    split_word,
};
use crate::debugger::motion::Channel;

type Parsed<T = Command> = Result<T, CommandError>;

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

pub fn count(text: &str) -> Parsed<u64> {
    Ok(optional(text)?.unwrap_or(1))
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

pub fn path(text: &str) -> Parsed<PathBuf> {
    let unquoted = text
        .strip_prefix('"')
        .and_then(|text| text.strip_suffix('"'))
        .unwrap_or(text);
    required("a file", unquoted).map(PathBuf::from)
}

pub fn location(text: &str) -> Parsed<Location> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    match text.rsplit_once(':') {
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

/// Splits at the first `if` after the first word, which may itself be `if`, or a file in quotes.
fn conditional(text: &str) -> Parsed<(&str, Option<String>)> {
    let quoted = text
        .strip_prefix('"')
        .and_then(|rest| rest.find("\":"))
        .unwrap_or(0);
    let is_keyword = |&at: &usize| {
        at > quoted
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

pub fn breakpoint(text: &str) -> Parsed {
    let (place, condition) = conditional(text)?;
    Ok(Command::Break(
        (!place.is_empty()).then(|| location(place)).transpose()?,
        condition,
    ))
}

pub fn watch(text: &str) -> Parsed {
    let (name, condition) = conditional(text)?;
    Ok(Command::Watch(required("a name", name)?, condition))
}

pub fn catch(text: &str) -> Parsed {
    match split_word(text) {
        ("error" | "errors", "" | "on") => Ok(Command::Catch(true)),
        ("error" | "errors", "off") => Ok(Command::Catch(false)),
        _ => Err(CommandError::expected("`error`", text)),
    }
}

pub fn change(change: Change, text: &str) -> Parsed {
    let one = |word: &str| {
        if word == "$bpnum" {
            Ok(Number::Newest)
        } else {
            number(word).map(Number::Given)
        }
    };
    let words = text
        .split([' ', '\t', ','])
        .filter(|word| !matches!(*word, "" | "breakpoints"));
    Ok(Command::Change(
        change,
        words.map(one).collect::<Parsed<_>>()?,
    ))
}

pub fn info(text: &str) -> Parsed {
    let (word, rest) = split_word(text);
    let topic = match word {
        "" => return Err(CommandError::expected("a topic", "")),
        "locals" | "args" => Topic::Variables,
        "watchpoints" | "skip" => Topic::Breakpoints,
        "macros" => Topic::Names,
        "stack" => return Ok(Command::Backtrace(None)),
        _ => choose(
            "topic",
            word,
            TOPICS.iter().map(|&(name, topic, _)| (name, topic)),
        )?,
    };
    match topic {
        Topic::Variables | Topic::Names => Ok(Command::Info(topic, rest.into())),
        Topic::Definition => Ok(Command::Info(topic, required("a name", rest)?)),
        _ => nothing(rest, Command::Info(topic, String::new())),
    }
}

pub fn why(text: &str) -> Parsed {
    let (channel, place) = match split_word(text) {
        ("console", rest) => (Channel::Console, rest),
        ("output", rest) => (Channel::Output, rest),
        _ => (Channel::Output, text),
    };
    let (row, column) = place
        .split_once(':')
        .map_or((place, None), |(row, column)| (row, Some(column)));
    Ok(Command::Why {
        channel,
        line: line(row)?,
        column: column.map(number).transpose()?,
    })
}

pub fn profile(text: &str) -> Parsed {
    let order = (!text.is_empty())
        .then(|| choose("order", text, ProfileOrder::ALL.into_iter()))
        .transpose()?;
    Ok(Command::Profile(order.unwrap_or_default()))
}

pub fn set(text: &str) -> Parsed {
    let (word, value) = split_word(text);
    let setting = choose(
        "setting",
        &required("a setting", word)?,
        SETTINGS.iter().map(|&(name, setting, _)| (name, setting)),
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
        _ => Err(CommandError::expected("`breakpoints`", text)),
    }
}

impl ProfileOrder {
    pub const ALL: [(&'static str, Self); 5] = [
        ("total", Self::Total),
        ("own", Self::Own),
        ("calls", Self::Calls),
        ("output", Self::Output),
        ("name", Self::Name),
    ];
}
