//! The configuration file: the theme, the keys and the limits.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Error, Result, anyhow};
use etcetera::BaseStrategy;
use serde::Deserialize;
use toml::Spanned;

use super::console::Console;
use crate::debugger::Options;
use crate::engine::Limits;
use crate::source::{Loader, Text};
use crate::tui::{Key, Keymap, Palette, Settings, Theme};

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
struct File {
    theme: Option<Spanned<String>>,
    mouse: Option<bool>,
    keys: BTreeMap<String, Spanned<String>>,
    allow: Vec<String>,
    limits: LimitTable,
}

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default, rename_all = "kebab-case")]
struct LimitTable {
    max_depth: Option<usize>,
    max_memory: Option<Size>,
    max_nesting: Option<usize>,
    max_steps: Option<u64>,
    loop_rounds: Option<u64>,
    loop_depth: Option<u64>,
    loop_steps: Option<u64>,
    budget: Option<u64>,
}

#[derive(Debug, Clone, Copy, Deserialize)]
#[serde(try_from = "toml::Value")]
struct Size(usize);

impl TryFrom<toml::Value> for Size {
    type Error = String;

    fn try_from(value: toml::Value) -> Result<Self, String> {
        let text = value
            .as_str()
            .map_or_else(|| value.to_string(), String::from);
        Limits::parse_size(&text)
            .map(Self)
            .map_err(|error| error.to_string())
    }
}

pub struct Config {
    file: File,
    text: Text,
    folder: PathBuf,
}

impl Config {
    /// A missing file counts as an empty one, with a notice if the user named it.
    pub fn load() -> Result<Self> {
        let usual = || {
            Some(
                etcetera::choose_base_strategy()
                    .ok()?
                    .config_dir()
                    .join("macrodbg")
                    .join("config.toml"),
            )
        };
        let named = std::env::var_os("MACRODBG_CONFIG")
            .filter(|name| !name.is_empty())
            .map(PathBuf::from);
        if let Some(missing) = named.as_ref().filter(|path| !path.exists()) {
            Console::new().line(&format!(
                "macrodbg: MACRODBG_CONFIG names {}, which does not exist; using the defaults",
                missing.display()
            ));
        }
        let path = named.or_else(usual).unwrap_or_default();
        let text = if path.exists() {
            Loader::new(None).file(&path)?
        } else {
            Text::named("", "")
        };
        let folder = path.parent().map(Path::to_owned).unwrap_or_default();
        let mut config = Self {
            file: File::default(),
            text,
            folder,
        };
        if !config.text.is_empty() {
            let parsed = toml::from_str(config.text.as_str());
            config.file = parsed.map_err(|error| {
                config.error_at(error.span().unwrap_or_default(), error.message())
            })?;
            config.keymap()?;
        }
        Ok(config)
    }

    pub fn limits(&self) -> Limits {
        let (given, default) = (&self.file.limits, Limits::default());
        Limits {
            depth: given.max_depth.unwrap_or(default.depth),
            memory: given.max_memory.map_or(default.memory, |size| size.0),
            nesting: given.max_nesting.unwrap_or(default.nesting),
            steps: given.max_steps.filter(|&steps| steps > 0),
        }
    }

    pub fn debugger_options(&self) -> Options {
        let (given, mut options) = (&self.file.limits, Options::default());
        let thresholds = &mut options.thresholds;
        thresholds.rounds = given.loop_rounds.unwrap_or(thresholds.rounds);
        thresholds.calls = given.loop_depth.unwrap_or(thresholds.calls);
        thresholds.steps = given.loop_steps.unwrap_or(thresholds.steps);
        options.budget =
            given.budget.map_or(
                options.budget,
                |steps| if steps == 0 { u64::MAX } else { steps },
            );
        options.allowed.clone_from(&self.file.allow);
        options
    }

    /// `theme` is what the command line names, which overrides the file.
    pub fn screen(&self, theme: Option<&str>, is_mouse_allowed: bool) -> Result<Settings> {
        let (palette, themes) = (Palette::of_terminal(), self.folder.join("themes"));
        let theme = match (theme, &self.file.theme) {
            (Some(name), _) => Theme::load(name, Path::new(""), &themes, palette)?,
            (None, Some(name)) => Theme::load(name.get_ref(), &self.folder, &themes, palette)
                .map_err(|error| self.error_at(name.span(), error))?,
            (None, None) => Theme::default_for(palette),
        };
        Ok(Settings {
            theme,
            keymap: self.keymap()?,
            is_mouse_on: is_mouse_allowed && self.file.mouse != Some(false),
            notices: self.key_notices(),
        })
    }

    /// Binding a key that a terminal cannot send is not an error, so that stored files still load.
    fn key_notices(&self) -> Vec<String> {
        let mut keys: Vec<_> = self.file.keys.iter().collect();
        keys.sort_by_key(|(_, command)| command.span().start);
        let notice = |(key, command): (&String, &Spanned<String>)| {
            let (name, file) = (Key::name_sent_for(key)?, self.text.buffer());
            let place = format!(
                "{}:{}",
                file.short_name(),
                file.line_of(command.span().start)
            );
            Some(format!(
                "{place}: a terminal cannot send `{key}`; use `{name}`"
            ))
        };
        keys.into_iter().filter_map(notice).collect()
    }

    fn keymap(&self) -> Result<Keymap> {
        let mut keymap = Keymap::default();
        for (key, command) in &self.file.keys {
            keymap
                .bind(key, command.get_ref())
                .map_err(|error| self.error_at(command.span(), error))?;
        }
        Ok(keymap)
    }

    fn error_at(&self, at: Range<usize>, cause: impl Display) -> Error {
        anyhow!("{}: {cause}", self.text.buffer().place(at.start))
    }
}
