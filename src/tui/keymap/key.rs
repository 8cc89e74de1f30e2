//! A key as the configuration names it, such as `S`, `ctrl-z` or `shift-f11`.

use std::fmt;
use std::str::FromStr;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Key {
    pub code: KeyCode,
    pub modifiers: KeyModifiers,
}

#[derive(Debug, thiserror::Error)]
#[error(
    "`{0}` is not a key; keys are written like s, S, ctrl-r, alt-x, f5, shift-f11, enter or pageup"
)]
pub struct UnknownKey(String);

const MODIFIERS: [(&str, KeyModifiers); 3] = [
    ("Ctrl-", KeyModifiers::CONTROL),
    ("Alt-", KeyModifiers::ALT),
    ("Shift-", KeyModifiers::SHIFT),
];

const NAMES: [(&str, KeyCode); 15] = [
    ("Enter", KeyCode::Enter),
    ("Esc", KeyCode::Esc),
    ("Tab", KeyCode::Tab),
    ("Space", KeyCode::Char(' ')),
    ("Backspace", KeyCode::Backspace),
    ("Delete", KeyCode::Delete),
    ("Insert", KeyCode::Insert),
    ("Up", KeyCode::Up),
    ("Down", KeyCode::Down),
    ("Left", KeyCode::Left),
    ("Right", KeyCode::Right),
    ("Home", KeyCode::Home),
    ("End", KeyCode::End),
    ("PageUp", KeyCode::PageUp),
    ("PageDown", KeyCode::PageDown),
];

/// Terminals differ in how they report Shift, so it is normalised.
impl From<KeyEvent> for Key {
    fn from(
        KeyEvent {
            code, modifiers, ..
        }: KeyEvent,
    ) -> Self {
        match code {
            KeyCode::BackTab => Self {
                code: KeyCode::Tab,
                modifiers: modifiers | KeyModifiers::SHIFT,
            },
            KeyCode::Char(letter) if modifiers.contains(KeyModifiers::SHIFT) => Self {
                code: KeyCode::Char(letter.to_ascii_uppercase()),
                modifiers: modifiers - KeyModifiers::SHIFT,
            },
            _ => Self { code, modifiers },
        }
    }
}

/// Keys that a terminal reports in the same way as a character with Ctrl.
const CONTROL_ALIASES: [(&str, &str); 9] = [
    ("i", "tab"),
    ("m", "enter"),
    ("[3", "esc"),
    ("?8", "backspace"),
    ("@2", "ctrl-space"),
    ("\\", "ctrl-4"),
    ("]", "ctrl-5"),
    ("^", "ctrl-6"),
    ("_/", "ctrl-7"),
];

/// The characters of a US keyboard without and with Shift.
const UNSHIFTED: &str = "`1234567890-=[]\\;',./";
const SHIFTED: &str = "~!@#$%^&*()_+{}|:\"<>?";

impl FromStr for Key {
    type Err = UnknownKey;

    fn from_str(text: &str) -> Result<Self, UnknownKey> {
        let Self { code, modifiers } = Self::as_written(text)?;
        Ok(KeyEvent::new(code, modifiers).into())
    }
}

impl Key {
    /// For a key that a terminal cannot report, the name of what it reports instead.
    pub fn name_sent_for(text: &str) -> Option<String> {
        let Self { code, modifiers } = Self::as_written(text).ok()?;
        let has_control = modifiers.contains(KeyModifiers::CONTROL) && !cfg!(windows);
        let has_shift = modifiers.contains(KeyModifiers::SHIFT);
        let plain = || {
            let modifiers = KeyModifiers::NONE;
            Self { code, modifiers }.to_string().to_lowercase()
        };
        let name = match code {
            KeyCode::Char(own) if has_control => {
                match CONTROL_ALIASES.iter().find(|(keys, _)| keys.contains(own)) {
                    Some((_, name)) => (*name).into(),
                    None if !matches!(own, 'a'..='z' | '4'..='7' | ' ') => plain(),
                    None => has_shift.then(|| format!("ctrl-{}", plain()))?,
                }
            }
            KeyCode::Char(own) if has_shift && !own.is_alphabetic() => {
                let shifted = UNSHIFTED.find(own).map(|at| SHIFTED[at..=at].into());
                shifted.or((own == ' ').then(plain))?
            }
            KeyCode::Backspace if has_control => "ctrl-h".into(),
            KeyCode::Tab if has_control => plain(),
            KeyCode::Enter | KeyCode::Esc | KeyCode::Backspace
                if has_control || (has_shift && !cfg!(windows)) =>
            {
                plain()
            }
            _ => return None,
        };
        let has_alt = modifiers.contains(KeyModifiers::ALT);
        Some(if has_alt { format!("alt-{name}") } else { name })
    }

    /// Parses a key, and keeps Shift as a modifier.
    fn as_written(text: &str) -> Result<Self, UnknownKey> {
        let mut modifiers = KeyModifiers::NONE;
        let mut rest = text;
        let starts = |rest: &str, prefix: &str| {
            rest.get(..prefix.len())
                .is_some_and(|start| start.eq_ignore_ascii_case(prefix))
        };
        while let Some((prefix, modifier)) =
            MODIFIERS.iter().find(|(prefix, _)| starts(rest, prefix))
        {
            modifiers |= *modifier;
            rest = &rest[prefix.len()..];
        }
        let is_control = modifiers.contains(KeyModifiers::CONTROL);
        let letter = rest.parse().ok().map(|letter: char| {
            KeyCode::Char(if is_control {
                letter.to_ascii_lowercase()
            } else {
                letter
            })
        });
        let named = NAMES
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(rest))
            .map(|&(_, code)| code);
        let function = rest
            .strip_prefix(['f', 'F'])
            .and_then(|number| number.parse().ok())
            .filter(|number| (1..=24).contains(number));
        let code = letter
            .or(named)
            .or(function.map(KeyCode::F))
            .ok_or_else(|| UnknownKey(text.into()))?;
        Ok(Self { code, modifiers })
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (prefix, _) in MODIFIERS
            .iter()
            .filter(|(_, modifier)| self.modifiers.contains(*modifier))
        {
            f.write_str(prefix)?;
        }
        match NAMES.iter().find(|(_, code)| *code == self.code) {
            Some((name, _)) => f.write_str(name),
            None => self.code.fmt(f),
        }
    }
}
