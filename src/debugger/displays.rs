//! The expressions that are shown at each stop.

use super::error::DebugError;

#[derive(Debug, Clone)]
pub struct Display {
    pub number: usize,
    pub expression: String,
}

#[derive(Debug, Default)]
pub struct Displays {
    list: Vec<Display>,
    newest: usize,
}

impl Displays {
    pub fn list(&self) -> &[Display] {
        &self.list
    }

    pub fn add(&mut self, expression: String) -> Display {
        self.newest += 1;
        let display = Display {
            number: self.newest,
            expression,
        };
        self.list.push(display.clone());
        display
    }

    /// No numbers means all. If one of them does not exist, none is removed.
    pub fn remove(&mut self, numbers: &[usize]) -> Result<(), DebugError> {
        if let Some(&missing) = numbers
            .iter()
            .find(|&&number| self.list.iter().all(|it| it.number != number))
        {
            return Err(DebugError::NoSuchDisplay(missing));
        }
        self.list
            .retain(|it| !numbers.is_empty() && !numbers.contains(&it.number));
        Ok(())
    }
}
