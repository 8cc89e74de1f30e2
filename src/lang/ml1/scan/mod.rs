//! Reads the source text, and finds the constructions in it.
//!
//! Scanning evaluates nothing, so it is a pure function of the text and the names. Its results can
//! be cached, and a search can be run again to show how it went.
//!
//! A [`Matcher`] finds one name or delimiter. A [`DelimiterSearch`] uses it to find a whole
//! [`Construction`]. The [`Scanner`] runs those searches for the machine and caches their results,
//! and the [`Reader`] supplies the source text.

mod candidate;
mod construction;
mod delimiter_search;
mod extent_cache;
mod matcher;
mod prefetch;
mod reader;
mod scan_cache;
mod scanner;
mod stream;
mod token;

pub use construction::{Construction, Literal};
pub use delimiter_search::{DelimiterSearch, SearchEnd, StrayMarker};
pub use matcher::Matcher;
pub use reader::{Fetched, Reader};
pub use scan_cache::Piece;
pub use scanner::Scanner;
pub use token::Token;
