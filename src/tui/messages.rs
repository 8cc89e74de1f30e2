//! The short replies since the last key, which are drawn over the bottom of the panes.

use super::theme::Role;

const MAX_ROWS: usize = 3;
const MIN_WIDTH: usize = 60;

#[derive(Default)]
pub struct Messages(Vec<(String, Role)>);

impl Messages {
    /// The oldest make room for the new one. A text that is too long by itself is given back.
    pub fn push(&mut self, text: String, role: Role, width: usize) -> Result<(), String> {
        let rows = |text: &str| -> usize {
            let lines = text.lines().take(MAX_ROWS + 1);
            lines
                .map(|line| line.len() / (width.max(MIN_WIDTH) - 2) + 1)
                .sum()
        };
        if rows(&text) > MAX_ROWS {
            return Err(text);
        }
        self.0.push((text, role));
        while self.0.iter().map(|(text, _)| rows(text)).sum::<usize>() > MAX_ROWS {
            self.0.remove(0);
        }
        Ok(())
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn list(&self) -> &[(String, Role)] {
        &self.0
    }
}
