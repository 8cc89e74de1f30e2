//! The texts that a run has read, and whether their files have changed since.

use std::path::Path;
use std::rc::Rc;
use std::time::SystemTime;

use crate::source::Text;

#[derive(Debug, Default)]
pub struct Files(Vec<(Text, Option<Stamp>)>);

type Stamp = (SystemTime, u64);

impl Files {
    pub fn note(&mut self, text: &Text) {
        if !self
            .texts()
            .any(|known| Rc::ptr_eq(known.buffer(), text.buffer()))
        {
            text.buffer().lines().prepare();
            self.0
                .push((text.clone(), text.buffer().path().and_then(stamp)));
        }
    }

    pub fn texts(&self) -> impl Iterator<Item = &Text> {
        self.0.iter().map(|(text, _)| text)
    }

    /// The first file that is no longer as it was read.
    pub fn changed(&self) -> Option<&Text> {
        let is_changed =
            |(text, then): &&(Text, Option<Stamp>)| text.buffer().path().and_then(stamp) != *then;
        self.0.iter().find(is_changed).map(|(text, _)| text)
    }
}

fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok().filter(std::fs::Metadata::is_file)?;
    Some((metadata.modified().ok()?, metadata.len()))
}
