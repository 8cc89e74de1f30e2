//! Numbers the expansions that use `??name`.

use std::rc::Rc;

use foldhash::HashSet;
use memchr::memmem;

use crate::lang::u::syntax::definition::MacroContext;
use crate::lang::u::syntax::unique::PREFIX;
use crate::source::Text;

/// Bytes at the start of a source that, with its name, distinguish it from others.
const FINGERPRINT_BYTES: usize = 4096;
const UPPER_HALF: u32 = 1 << 31;

#[derive(Debug, Clone, Default)]
pub struct Serials {
    count: u32,
    fingerprint: u32,
    /// Those that the inputs already use, if they are the output of an earlier run.
    taken: Rc<HashSet<u32>>,
}

impl Serials {
    pub fn for_inputs(inputs: &[Text]) -> Self {
        let mut fingerprint = 0_u32;
        for text in inputs {
            for byte in text
                .buffer()
                .short_name()
                .bytes()
                .chain(text.as_str().bytes().take(FINGERPRINT_BYTES))
            {
                fingerprint = (fingerprint ^ u32::from(byte)).wrapping_mul(0x0100_0193);
            }
        }
        let taken = inputs
            .iter()
            .flat_map(|text| serials_in(text.as_str()))
            .collect();
        Self {
            count: 0,
            fingerprint,
            taken: Rc::new(taken),
        }
    }

    /// Names in a namespace must differ from those of other files, which other runs expand, so
    /// their numbers start at a value that depends on the source.
    pub fn next(&mut self, context: MacroContext) -> u32 {
        loop {
            self.count = (self.count + 1) % UPPER_HALF;
            let serial = match context {
                MacroContext::Namespace => UPPER_HALF | self.fingerprint.wrapping_add(self.count),
                _ => self.count,
            };
            if !self.taken.contains(&serial) {
                return serial;
            }
        }
    }
}

fn serials_in(text: &str) -> impl Iterator<Item = u32> {
    let mut name_end = 0;
    memmem::find_iter(text.as_bytes(), PREFIX).filter_map(move |start| {
        let rest = text.get(start..).filter(|_| start >= name_end)?;
        let name = rest
            .split(|character: char| !character.is_alphanumeric() && character != '_')
            .next()?;
        name_end = start + name.len();
        name.rsplit('_').next()?.parse().ok()
    })
}
