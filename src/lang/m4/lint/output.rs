//! Rules about text that the user typed and that reaches the output.

use super::finding::{
    BLANK_BEFORE_ARGUMENTS, BRACKETS_LOST, CALL_QUOTED, Finding, UNDEFINED_MACRO,
};
use crate::lang::m4::eval::State;
use crate::lang::m4::sources::Location;
use crate::source::{closest_name, raw};

/// How the macros of Autoconf and its usual companions begin.
const PREFIXES: &[&str] = &[
    "AC_", "AH_", "AM_", "AS_", "AU_", "AX_", "LT_", "PKG_", "m4_",
];

fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// The source before a location, at it, and after it.
fn surroundings(state: &State, at: Location) -> (&str, &str, &str) {
    let span = state.sources.span(at);
    let text = span.buffer.text();
    (&text[..span.start], span.as_str(), &text[span.end..])
}

/// The text typed at `at` was in brackets that belong to a pattern, a subscript or a shell test.
/// `written` is what the same token writes before it.
pub fn lost_brackets(state: &State, at: Location, written: &[u8]) -> Option<Finding> {
    let (before, text, after) = surroundings(state, at);
    let (before, after) = (before.strip_suffix('[')?, after.strip_prefix(']')?);
    if written.ends_with(b"[") || *state.delimiters.quotes().open != *b"[" {
        return None;
    }
    let is_doubled = before.ends_with('[') && after.starts_with(']');
    let (before, after) = (before.trim_end_matches('['), after.trim_start_matches(']'));
    let is_whole_argument =
        before.trim_end().ends_with(['(', ',']) && after.trim_start().starts_with([')', ',']);
    let what = match text {
        _ if is_whole_argument => return None,
        _ if is_character_class(text) => "pattern",
        _ if is_subscript(before, text) => "subscript",
        _ if is_shell_test(before, text) => "shell test",
        _ => return None,
    };
    (!is_in_comment(before)).then(|| Finding {
        name: BRACKETS_LOST,
        at: Location::new(at.source, at.start() - 1, at.end() + 1),
        message: format!("m4 removes these brackets as quotes, so the {what} loses them"),
        related: None,
        help: match what {
            "shell test" => format!("use test instead: test{}", text.trim_end()),
            _ if is_doubled => format!("add another pair, or write @<:@{text}@:>@"),
            _ => format!("double them: [[{text}]]"),
        },
    })
}

fn is_character_class(text: &str) -> bool {
    if text.contains('\n') || text.replace("[:", "").contains('[') || text.starts_with('[') {
        return false;
    }
    let is_range = |window: &[u8]| match *window {
        [low, b'-', high] => {
            let kinds = [
                u8::is_ascii_digit,
                u8::is_ascii_lowercase,
                u8::is_ascii_uppercase,
            ];
            low < high && kinds.iter().any(|is_kind| is_kind(&low) && is_kind(&high))
        }
        _ => false,
    };
    // In a word such as `non-zero`, the letters beside the range belong to no range.
    let ranges = text
        .as_bytes()
        .windows(3)
        .filter(|window| is_range(window))
        .count();
    let letters = text.bytes().filter(u8::is_ascii_alphanumeric).count();
    let is_both_cases =
        matches!(text.as_bytes(), [one, other] if one != other && one.eq_ignore_ascii_case(other));
    let is_negated = text.len() > 1 && text.starts_with('^') && letters <= 2 * ranges + 2;
    (ranges > 0 && letters == 2 * ranges) || is_negated || is_both_cases
}

fn is_subscript(before: &str, text: &str) -> bool {
    let array = &before[before.trim_end_matches(is_word).len()..];
    let is_index =
        text.bytes().all(|byte| byte.is_ascii_digit()) || matches!(text, "i" | "j" | "@" | "*");
    array.starts_with(|c: char| c.is_ascii_alphabetic()) && is_index
}

fn is_shell_test(before: &str, text: &str) -> bool {
    let keyword = || before.split_ascii_whitespace().next_back();
    text.starts_with(' ')
        && text.ends_with(' ')
        && matches!(keyword(), Some("if" | "elif" | "while" | "until"))
}

/// Whether the text ends in a shell comment. Quotes hide those from m4.
fn is_in_comment(before: &str) -> bool {
    const MAX_LINE: usize = 1024;
    let before = &before[before.ceil_char_boundary(before.len().saturating_sub(MAX_LINE))..];
    let line = before.rsplit('\n').next().unwrap_or_default();
    line.trim_start().starts_with('#') || line.contains(" # ")
}

/// The whole words in the text typed at `at` that are written like calls.
pub fn uncalled_names(state: &State, at: Location, is_quoted: bool) -> Vec<Location> {
    let span = state.sources.span(at);
    let (source, quote) = (span.buffer.text(), &state.delimiters.quotes().open);
    let is_autoconf = state.environment.get(b"AC_INIT").is_some();
    let words = span
        .as_str()
        .split(|c| !is_word(c))
        .filter(|word| word.len() > 2);
    let located = words.filter_map(|word| {
        let start = word.as_ptr().addr() - source.as_ptr().addr();
        let (before, after) = (&source[..start], &source[start + word.len()..]);
        let list = after.trim_start_matches([' ', '\t']).strip_prefix('(');
        let is_call = match is_autoconf && has_autoconf_prefix(word) {
            true => list.is_some() || stands_alone(before, after),
            false => {
                let is_string =
                    |list: &str| !quote.is_empty() && list.as_bytes().starts_with(quote);
                !is_quoted && list.is_some_and(is_string)
            }
        };
        let is_whole = !before.ends_with(|c| is_word(c) || c == '$');
        (is_call && is_whole && !is_in_comment(before))
            .then(|| Location::new(at.source, start, start + word.len()))
    });
    located.collect()
}

fn has_autoconf_prefix(word: &str) -> bool {
    let word = word.strip_prefix('_').unwrap_or(word);
    PREFIXES.iter().any(|prefix| word.starts_with(prefix))
}

fn stands_alone(before: &str, after: &str) -> bool {
    let blanks = [' ', '\t'];
    let before = before.trim_end_matches(blanks);
    (before.is_empty() || before.ends_with('\n') && !before.ends_with("\\\n"))
        && after.trim_start_matches(blanks).starts_with('\n')
}

/// Why one of [`uncalled_names`] is a mistake, if it is one.
pub fn uncalled_name(state: &State, at: Location, is_quoted: bool) -> Option<Finding> {
    let (_, word, after) = surroundings(state, at);
    let blanks = after.len() - after.trim_start_matches([' ', '\t']).len();
    let is_autoconf = state.environment.get(b"AC_INIT").is_some() && has_autoconf_prefix(word);
    if let Some(definition) = state.environment.get(&raw::encode(word)) {
        if is_quoted {
            return is_autoconf.then(|| Finding {
                name: CALL_QUOTED,
                at,
                message: format!(
                    "{word} is defined, but is still quoted when it reaches the output"
                ),
                related: None,
                help: "remove a level of quotes, or check that the macro around it is defined"
                    .into(),
            });
        }
        return (definition.builtin().is_some() && blanks > 0).then(|| Finding {
            name: BLANK_BEFORE_ARGUMENTS,
            at: Location::new(at.source, at.end(), at.end() + blanks),
            message: format!("the blank keeps {word} from being called"),
            related: None,
            help: format!("write the parenthesis directly after the name: {word}("),
        });
    }
    let names = state.environment.definitions().map(|it| &**it.name());
    let help = match closest_name(word, names) {
        Some(close) if is_autoconf || blanks == 0 => format!("did you mean {close}?"),
        None if is_autoconf => "install the package that provides it, and run aclocal".into(),
        _ => return None,
    };
    Some(Finding {
        name: UNDEFINED_MACRO,
        at,
        message: format!("there is no macro {word} here, so its name is copied to the output"),
        related: None,
        help,
    })
}
