//! TextMate themes. They colour the syntax and the background; other styles come from a built-in
//! theme.

use std::io::Cursor;

use ratatui::style::{Color, Modifier, Style};
use syntect::LoadingError;
use syntect::highlighting::{Color as Rgba, FontStyle, ScopeSelectors, ThemeItem, ThemeSet};

use super::{Role, Theme, native};

/// As in bat's themes, this alpha means that the red byte is a number in the terminal's palette.
const PALETTE_ALPHA: u8 = 0;
/// Likewise, this alpha means the terminal's default colour.
const DEFAULT_ALPHA: u8 = 1;

pub fn parse(text: &str) -> Result<Theme, LoadingError> {
    let loaded = ThemeSet::load_from_reader(&mut Cursor::new(text))?;
    let (foreground, background) = (loaded.settings.foreground, loaded.settings.background);
    let mut theme = native::built_in(base_for(foreground, background)).unwrap_or_default();
    let base = theme.style(Role::Text);
    let bg = background.map(|it| convert(it, base.bg)).or(base.bg);
    let fg = foreground.map(|it| convert(it, bg)).or(base.fg);
    theme.roles.insert(Role::Text, Style { fg, bg, ..base });
    theme.syntax = loaded.scopes.into_iter().map(|it| rule(it, bg)).collect();
    Ok(theme)
}

/// The built-in theme that suits the background, or else the foreground.
fn base_for(foreground: Option<Rgba>, background: Option<Rgba>) -> &'static str {
    let is_light = |it: Rgba| 2 * u32::from(it.r) + 5 * u32::from(it.g) + u32::from(it.b) > 1024;
    match (background, foreground) {
        (Some(own), _) | (None, Some(own)) if matches!(own.a, PALETTE_ALPHA | DEFAULT_ALPHA) => {
            "ansi"
        }
        (Some(background), _) if is_light(background) => "light",
        (None, Some(foreground)) if !is_light(foreground) => "light",
        _ => "dark",
    }
}

fn rule(item: ThemeItem, background: Option<Color>) -> (ScopeSelectors, Style) {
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
    let style = Style {
        fg: item.style.foreground.map(|it| convert(it, background)),
        add_modifier,
        ..Style::new()
    };
    (item.scope, style)
}

/// Blends a translucent colour with the background, if that is known.
fn convert(colour: Rgba, background: Option<Color>) -> Color {
    let blend = |over: u8, under: u8| {
        let alpha = u32::from(colour.a);
        ((u32::from(over) * alpha + u32::from(under) * (255 - alpha) + 127) / 255) as u8
    };
    match (colour.a, background) {
        (PALETTE_ALPHA, _) => Color::Indexed(colour.r),
        (DEFAULT_ALPHA, _) => Color::Reset,
        (_, Some(Color::Rgb(r, g, b))) => {
            Color::Rgb(blend(colour.r, r), blend(colour.g, g), blend(colour.b, b))
        }
        _ => Color::Rgb(colour.r, colour.g, colour.b),
    }
}
