//! The depth of the stack over the whole run, in a bounded number of samples.

const MAX_SAMPLES: usize = 256;

#[derive(Debug)]
pub struct Timeline {
    /// Steps between two samples.
    interval: u64,
    depths: Vec<usize>,
}

impl Default for Timeline {
    fn default() -> Self {
        Self {
            interval: 1,
            depths: vec![0],
        }
    }
}

impl Timeline {
    pub(super) fn next_sample(&self) -> u64 {
        self.depths.len() as u64 * self.interval
    }

    pub(super) fn note(&mut self, step: u64, depth: usize) {
        if step < self.next_sample() {
            return;
        }
        self.depths.push(depth);
        if self.depths.len() == MAX_SAMPLES {
            self.depths = self
                .depths
                .chunks(2)
                .map(|pair| pair[0].max(pair[1]))
                .collect();
            self.interval *= 2;
        }
    }

    /// The greatest depth that was sampled from step `first` to step `last`.
    pub fn deepest(&self, first: u64, last: u64) -> usize {
        let sample = |step: u64| {
            usize::try_from(step / self.interval)
                .unwrap_or(usize::MAX)
                .min(self.depths.len() - 1)
        };
        self.depths[sample(first)..=sample(last.max(first))]
            .iter()
            .copied()
            .max()
            .unwrap_or_default()
    }
}
