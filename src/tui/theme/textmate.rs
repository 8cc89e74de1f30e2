//! TextMate themes. They colour the syntax and the background; the marks come from a built-in theme.

use std::io::Cursor;

use ratatui::style::{Color, Modifier, Style};
use syntect::LoadingError;
use syntect::highlighting::{self, FontStyle, ThemeItem, ThemeSet};

use super::{Role, Theme, native};

pub fn parse(text: &str) -> Result<Theme, LoadingError> {
    let loaded = ThemeSet::load_from_reader(&mut Cursor::new(text))?;
    let settings = loaded.settings;
    let is_light = |colour: highlighting::Color| {
        2 * u32::from(colour.r) + 5 * u32::from(colour.g) + u32::from(colour.b) > 1024
    };
    let mut theme = native::built_in(if settings.background.is_some_and(is_light) {
        "light"
    } else {
        "dark"
    })
    .unwrap_or_default();
    let text = Style {
        fg: settings.foreground.map(colour),
        bg: settings.background.map(colour),
        ..Style::new()
    };
    theme
        .roles
        .insert(Role::Text, theme.style(Role::Text).patch(text));
    theme.syntax = loaded.scopes.into_iter().map(rule).collect();
    Ok(theme)
}

fn rule(item: ThemeItem) -> (highlighting::ScopeSelectors, Style) {
    let effects = [
        (FontStyle::BOLD, Modifier::BOLD),
        (FontStyle::ITALIC, Modifier::ITALIC),
    ];
    let font = item.style.font_style.unwrap_or_default();
    let add_modifier = effects
        .into_iter()
        .filter(|(flag, _)| font.contains(*flag))
        .map(|(_, effect)| effect)
        .collect();
    (
        item.scope,
        Style {
            fg: item.style.foreground.map(colour),
            add_modifier,
            ..Style::new()
        },
    )
}

fn colour(colour: highlighting::Color) -> Color {
    Color::Rgb(colour.r, colour.g, colour.b)
}
