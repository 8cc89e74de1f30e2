//! The project's own theme files.

use std::collections::{BTreeMap, HashMap};

use ratatui::style::{Color, Modifier, Style};
use serde::Deserialize;
use syntect::highlighting::ScopeSelectors;

use super::{Role, Theme};

const BUILT_IN: [(&str, &str); 3] = [
    ("dark", include_str!("../../../themes/dark.toml")),
    ("light", include_str!("../../../themes/light.toml")),
    ("ansi", include_str!("../../../themes/ansi.toml")),
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    base: Option<Base>,
    #[serde(default)]
    ui: HashMap<Role, StyleText>,
    #[serde(default)]
    syntax: BTreeMap<Selector, StyleText>,
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
struct Base(Theme);

#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
#[serde(try_from = "String")]
struct Selector(String);

#[derive(Deserialize)]
#[serde(try_from = "String")]
struct StyleText(Style);

pub fn built_in(name: &str) -> Option<Theme> {
    let (_, text) = BUILT_IN.iter().find(|(known, _)| *known == name)?;
    toml::from_str(text)
        .ok()
        .map(|file| Theme::default().with(file))
}

/// What the file leaves out comes from its base, or from the dark theme.
pub fn parse(text: &str) -> Result<Theme, toml::de::Error> {
    let mut file: File = toml::from_str(text)?;
    let base = file
        .base
        .take()
        .map(|base| base.0)
        .or_else(|| built_in("dark"));
    Ok(base.unwrap_or_default().with(file))
}

impl Theme {
    fn with(mut self, file: File) -> Self {
        self.roles
            .extend(file.ui.into_iter().map(|(role, style)| (role, style.0)));
        self.syntax.extend(
            file.syntax
                .into_iter()
                .filter_map(|(selector, style)| Some((selector.0.parse().ok()?, style.0))),
        );
        self
    }
}

impl TryFrom<String> for Base {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        built_in(&name).map(Self).ok_or_else(|| {
            format!("there is no built-in theme {name}; they are dark, light and ansi")
        })
    }
}

impl TryFrom<String> for Selector {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse::<ScopeSelectors>()
            .map_err(|error| error.to_string())?;
        Ok(Self(text))
    }
}

/// Parses a style such as `bold #1b1e27 on yellow`.
impl TryFrom<String> for StyleText {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let colour = |word: &str| match word {
            "default" => Ok(Color::Reset),
            _ => word
                .parse()
                .map_err(|_| format!("`{word}` is not a colour or an effect")),
        };
        let mut style = Style::new();
        let mut words = text.split_whitespace();
        while let Some(word) = words.next() {
            style = match Modifier::from_name(&word.to_uppercase()) {
                Some(modifier) => style.add_modifier(modifier),
                None if word == "on" => {
                    style.bg(colour(words.next().ok_or("expected a colour after `on`")?)?)
                }
                None => style.fg(colour(word)?),
            };
        }
        Ok(Self(style))
    }
}
