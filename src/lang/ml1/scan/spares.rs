//! Constructions whose texts have ended, kept for their room, so that a call allocates nothing.

use std::rc::Rc;

use arrayvec::ArrayVec;

use super::Construction;

const MAX_CUTS: usize = 32;

#[derive(Default)]
pub struct Spares(ArrayVec<Rc<Construction>, 8>);

/// A checkpoint starts with none.
impl Clone for Spares {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Spares {
    /// No footprint counts them, so one that is large or holds built text is let go.
    pub fn keep(&mut self, ended: Rc<Construction>) {
        let built = ended.text.heap_size()
            + ended
                .definition
                .meaning
                .body()
                .map_or(0, |body| body.heap_size());
        if built == 0 && ended.cuts.capacity() <= MAX_CUTS && !self.0.is_full() {
            self.0.push(ended);
        }
    }

    #[inline]
    pub fn take(&mut self) -> Option<Rc<Construction>> {
        self.0.pop()
    }
}
