//! Estimates of memory use, for the memory limit and for spacing checkpoints.

use std::ops::Add;

/// An estimate of a machine's memory, in bytes.
#[derive(Debug, Clone, Copy, Default)]
pub struct Footprint {
    /// Frames, arguments and collected text: what a checkpoint must copy.
    pub stack: usize,
    /// Definitions, which checkpoints share.
    pub shared: usize,
    /// The total ever written to the shared part. Its growth between two checkpoints bounds the
    /// memory that they do not share.
    pub churn: usize,
}

impl Footprint {
    pub fn of_stack(stack: usize) -> Self {
        Self {
            stack,
            ..Self::default()
        }
    }

    pub fn total(self) -> usize {
        self.stack + self.shared
    }
}

impl Add for Footprint {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            stack: self.stack + other.stack,
            shared: self.shared + other.shared,
            churn: self.churn + other.churn,
        }
    }
}
