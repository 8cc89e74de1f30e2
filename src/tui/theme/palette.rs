//! How many colours the terminal has, and the nearest of them to any other.

use ratatui::style::Color;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Palette {
    None,
    Sixteen,
    Indexed,
    True,
}

/// The levels of each of red, green and blue in the cube of indexed colours.
const LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];

impl Palette {
    pub fn of_terminal() -> Self {
        let variable = |name: &str| std::env::var(name).unwrap_or_default().to_lowercase();
        let term = variable("TERM");
        let is_forced = !matches!(variable("CLICOLOR_FORCE").as_str(), "" | "0");
        let is_unsupported =
            term == "dumb" || term.starts_with("vt") || variable("CLICOLOR") == "0";
        if !variable("NO_COLOR").is_empty() || (is_unsupported && !is_forced) {
            Self::None
        } else if matches!(variable("COLORTERM").as_str(), "truecolor" | "24bit")
            || term.ends_with("-direct")
        {
            Self::True
        } else if term.contains("256") || cfg!(windows) {
            Self::Indexed
        } else {
            Self::Sixteen
        }
    }

    pub(super) fn fit(self, colour: Color) -> Color {
        match (self, colour) {
            (Self::Indexed, Color::Rgb(red, green, blue)) => {
                let distance = |index: &u8| {
                    let pairs = indexed(*index).into_iter().zip([red, green, blue]);
                    pairs
                        .map(|(level, wanted)| u32::from(level.abs_diff(wanted)).pow(2))
                        .sum::<u32>()
                };
                Color::Indexed((16..=255).min_by_key(distance).unwrap_or_default())
            }
            (Self::Sixteen, Color::Rgb(red, green, blue)) => basic([red, green, blue]),
            (Self::Sixteen, Color::Indexed(index @ 16..)) => basic(indexed(index)),
            _ => colour,
        }
    }
}

fn indexed(index: u8) -> [u8; 3] {
    match usize::from(index).saturating_sub(16) {
        cube @ ..216 => [LEVELS[cube / 36], LEVELS[cube / 6 % 6], LEVELS[cube % 6]],
        _ => [8 + (index - 232) * 10; 3],
    }
}

/// The nearest of the 16 basic colours by hue. By distance, every pastel would become grey.
fn basic(rgb: [u8; 3]) -> Color {
    use Color::*;
    let (minimum, maximum) = (
        rgb.into_iter().min().unwrap_or(0),
        rgb.into_iter().max().unwrap_or(0),
    );
    if maximum - minimum < 56 {
        return [Black, DarkGray, Gray, White][usize::from(maximum / 64)];
    }
    let hue = rgb.into_iter().rev().fold(0, |bits, level| {
        bits * 2 + usize::from(level > minimum.midpoint(maximum))
    });
    match maximum {
        ..216 => [Black, Red, Green, Yellow, Blue, Magenta, Cyan, Gray][hue],
        _ => [
            DarkGray,
            LightRed,
            LightGreen,
            LightYellow,
            LightBlue,
            LightMagenta,
            LightCyan,
            White,
        ][hue],
    }
}
