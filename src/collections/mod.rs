//! Copy-on-write containers and caches. They make a clone of a machine cheap enough to serve as a
//! checkpoint.

mod byte_buffer;
mod cache;
mod footprint;
mod interner;
mod shared_vec;
mod stack;
mod table;
#[cfg(test)]
pub mod testing;

pub use byte_buffer::{BLOCK, ByteBuffer, WINDOW, Window};
pub use cache::Cache;
pub use footprint::Footprint;
pub use shared_vec::SharedVec;
pub use stack::Stack;
pub use table::{HeapSize, NameId, Table};
