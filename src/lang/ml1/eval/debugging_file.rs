//! ML/I's debugging file. In the classic style it wraps its lines, and S12 limits their number.

const WIDTH: usize = 72;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MessageStyle {
    Modern,
    /// Each error also has the original's print-out, wrapped at column 72 and counted against S12.
    Classic,
}

#[derive(Debug, Clone)]
pub struct DebuggingFile {
    style: MessageStyle,
    column: usize,
}

/// Text as the file takes it.
pub struct Printed {
    pub text: String,
    /// Whether the quota ran out, so that `text` was truncated.
    pub is_over_quota: bool,
}

impl DebuggingFile {
    pub fn new(style: MessageStyle) -> Self {
        Self { style, column: 0 }
    }

    pub fn is_classic(&self) -> bool {
        self.style == MessageStyle::Classic
    }

    pub fn print(&mut self, text: String, quota: &mut i64) -> Printed {
        if !self.is_classic() {
            return Printed {
                text,
                is_over_quota: false,
            };
        }
        let mut printed = String::new();
        for character in text.chars() {
            if character == '\n' || self.column == WIDTH {
                printed.push('\n');
                self.column = 0;
                *quota = quota.saturating_sub(1);
                if *quota < 0 {
                    return Printed {
                        text: printed,
                        is_over_quota: true,
                    };
                }
            }
            if character != '\n' {
                printed.push(character);
                self.column += 1;
            }
        }
        Printed {
            text: printed,
            is_over_quota: false,
        }
    }
}
