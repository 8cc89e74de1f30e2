//! What a run may use. docs/limits.md gives the reasons for the defaults.

/// The most that a run may use before it is stopped with a message.
///
/// ```
/// use macrodbg::{Limits, Program};
///
/// let mut limits = Limits::default();
/// limits.depth = 100;
/// let expansion = Program::from_text("mp", "@MACRO(AGAIN)(@AGAIN)@AGAIN").limits(limits).expand()?;
/// assert!(expansion.problems[0].message.contains("depth limit of 100"));
/// # Ok::<(), macrodbg::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Macro calls in progress at one time.
    pub depth: usize,
    /// Bytes of definitions, arguments and collected text, and in the debugger of output too.
    pub memory: usize,
    /// Brackets, constructions and operators that are open at one time in one text.
    pub nesting: usize,
    /// Steps of the whole run, or `None` for any number.
    pub steps: Option<u64>,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            depth: 250_000,
            memory: 512 << 20,
            nesting: 10_000,
            steps: None,
        }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("expected a size such as 800K, 64M or 2G")]
pub struct BadSize;

impl Limits {
    /// Reads a size in bytes. A bare number is MiB, unless it is so large that it can only be
    /// bytes.
    pub(crate) fn parse_size(text: &str) -> Result<usize, BadSize> {
        let text = text.trim().to_ascii_uppercase();
        let (digits, unit) = text.split_at(
            text.find(|c: char| !c.is_ascii_digit())
                .unwrap_or(text.len()),
        );
        let number: usize = digits.parse().map_err(|_| BadSize)?;
        let shift = match unit.trim() {
            "" if number > 65_536 => 0,
            "B" => 0,
            "K" | "KB" | "KIB" => 10,
            "" | "M" | "MB" | "MIB" => 20,
            "G" | "GB" | "GIB" => 30,
            _ => return Err(BadSize),
        };
        number.checked_mul(1 << shift).ok_or(BadSize)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Limit {
    Depth,
    Memory,
    Nesting,
    Steps,
}

impl Limit {
    pub fn flag(self) -> &'static str {
        match self {
            Self::Depth => "--max-depth",
            Self::Memory => "--max-memory",
            Self::Nesting => "--max-nesting",
            Self::Steps => "--max-steps",
        }
    }

    pub(super) fn describe(self, limits: &Limits) -> String {
        match self {
            Self::Depth => format!("the depth limit of {} nested calls", limits.depth),
            Self::Memory if limits.memory >= 1 << 20 => {
                format!("the memory limit of {} MiB", limits.memory >> 20)
            }
            Self::Memory => format!("the memory limit of {} bytes", limits.memory),
            Self::Nesting => format!("the nesting limit of {} levels", limits.nesting),
            Self::Steps => format!("the limit of {} steps", limits.steps.unwrap_or_default()),
        }
    }
}
