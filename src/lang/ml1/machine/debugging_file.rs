//! ML/I's debugging file: in the classic manner it wraps its lines, and takes only as many as S12 allows.

use super::Manner;

const WIDTH: usize = 72;

#[derive(Debug, Clone)]
pub struct DebuggingFile {
    manner: Manner,
    column: usize,
}

/// Text as the file takes it.
pub struct Printed {
    pub text: String,
    /// Whether the quota ran out, so that `text` was cut short.
    pub is_over_quota: bool,
}

impl DebuggingFile {
    pub fn new(manner: Manner) -> Self {
        Self { manner, column: 0 }
    }

    pub fn is_classic(&self) -> bool {
        self.manner == Manner::Classic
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
