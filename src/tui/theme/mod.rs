//! Styles by role and by syntax scope, fitted to the colours that the terminal has.

mod native;
mod palette;
mod role;
mod textmate;

pub use palette::Palette;
pub use role::Role;

use std::path::Path;

use foldhash::HashMap;
use ratatui::style::Style;
use syntect::highlighting::ScopeSelectors;
use syntect::parsing::Scope;

use crate::source::{FileError, Loader, Text};

#[derive(Debug, thiserror::Error)]
pub enum ThemeError {
    #[error(
        "there is no theme {0}; give dark, light, ansi, or the path of a .toml or .tmTheme file"
    )]
    Unknown(String),
    #[error(transparent)]
    File(#[from] FileError),
    #[error("{place}: {cause}")]
    Malformed { place: String, cause: String },
}

#[derive(Debug, Clone, Default)]
pub struct Theme {
    roles: HashMap<Role, Style>,
    /// Of two rules that match equally well, the later wins.
    syntax: Vec<(ScopeSelectors, Style)>,
    is_colourless: bool,
}

impl Theme {
    /// The built-in theme that suits the terminal.
    pub fn default_for(palette: Palette) -> Self {
        let colours = std::env::var("COLORFGBG").unwrap_or_default();
        let name = match colours.rsplit(';').next() {
            _ if palette == Palette::Sixteen => "ansi",
            Some("7" | "15") => "light",
            _ => "dark",
        };
        native::built_in(name).unwrap_or_default().fitted(palette)
    }

    /// A built-in theme, or a file: by its path from `folder`, or by its bare name in `themes`.
    pub fn load(
        name: &str,
        folder: &Path,
        themes: &Path,
        palette: Palette,
    ) -> Result<Self, ThemeError> {
        if let Some(theme) = native::built_in(name) {
            return Ok(theme.fitted(palette));
        }
        let places = [
            folder.join(name),
            themes.join(format!("{name}.toml")),
            themes.join(format!("{name}.tmTheme")),
        ];
        let path = places
            .iter()
            .find(|path| path.exists())
            .ok_or_else(|| ThemeError::Unknown(name.into()))?;
        Ok(Self::parse(&Loader::new(None).file(path)?)?.fitted(palette))
    }

    fn parse(file: &Text) -> Result<Self, ThemeError> {
        if file.as_str().trim_start().starts_with('<') {
            let malformed = |cause: String| ThemeError::Malformed {
                place: file.buffer().name().into(),
                cause,
            };
            return textmate::parse(file.as_str()).map_err(|error| malformed(error.to_string()));
        }
        native::parse(file.as_str()).map_err(|error| ThemeError::Malformed {
            place: file
                .buffer()
                .place(error.span().map_or(0, |span| span.start))
                .to_string(),
            cause: error.message().into(),
        })
    }

    fn fitted(mut self, palette: Palette) -> Self {
        self.is_colourless = palette == Palette::None;
        if self.is_colourless {
            self.syntax.clear();
        }
        for style in self
            .roles
            .values_mut()
            .chain(self.syntax.iter_mut().map(|(_, style)| style))
        {
            style.fg = style.fg.map(|colour| palette.fit(colour));
            style.bg = style.bg.map(|colour| palette.fit(colour));
        }
        self
    }

    pub fn style(&self, role: Role) -> Style {
        match self.is_colourless {
            true => Style::new().add_modifier(role.without_colour()),
            false => {
                let own = self.roles.get(&role);
                let style = own.or_else(|| self.roles.get(&role.fallback()));
                style.copied().unwrap_or_default()
            }
        }
    }

    pub fn syntax_style(&self, scopes: &[Scope]) -> Style {
        let matching = self
            .syntax
            .iter()
            .filter_map(|(selectors, style)| Some((selectors.does_match(scopes)?, *style)));
        matching
            .max_by_key(|&(power, _)| power)
            .map(|(_, style)| style)
            .unwrap_or_default()
    }
}
