//! Keeps just enough of the output to show the start of each open call's result.

pub struct Results {
    /// The number of bytes that are kept for each call.
    length: usize,
    kept: String,
    /// Where each open call's result starts in `kept`.
    starts: Vec<usize>,
}

impl Results {
    pub fn new(length: usize) -> Self {
        Self {
            length,
            kept: String::new(),
            starts: Vec::new(),
        }
    }

    pub fn open(&mut self) {
        self.starts.push(self.kept.len());
    }

    /// Keeps what the innermost call needs. Outer calls started earlier, so they need no more.
    pub fn write(&mut self, output: &str) {
        self.kept
            .push_str(&output[..output.ceil_char_boundary(self.capacity_left())]);
    }

    pub fn capacity_left(&self) -> usize {
        self.end_of_needed().saturating_sub(self.kept.len())
    }

    /// At most `length` bytes of the innermost call's result.
    pub fn innermost(&self, length: usize) -> &str {
        let result = self.starts.last().map_or("", |&start| &self.kept[start..]);
        &result[..result.floor_char_boundary(length.min(self.length))]
    }

    pub fn close(&mut self) {
        self.starts.pop();
        self.kept
            .truncate(self.kept.ceil_char_boundary(self.end_of_needed()));
    }

    fn end_of_needed(&self) -> usize {
        self.starts
            .last()
            .map_or(0, |start| start.saturating_add(self.length))
    }
}
