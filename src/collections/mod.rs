//! Copy-on-write containers and caches. They make a clone of a machine cheap enough to serve as a
//! checkpoint.

mod cache;
mod footprint;
mod interner;
mod numbering;
mod push_with;
#[allow(dead_code)]
mod scout;
mod shared_vec;
mod stack;
mod table;
#[cfg(test)]
pub mod testing;

pub use cache::Cache;
pub use footprint::Footprint;
pub use interner::NameKey;
pub use numbering::{Numbering, SmallKey};
pub use push_with::PushWith;
pub use scout::{Batch, MANY_NAMES};
pub use shared_vec::SharedVec;
pub use stack::Stack;
pub use table::{HeapSize, NameId, Table};
