//! The machines, and the one table that lists them.

/// A file under `samples`, built into the binary.
macro_rules! sample {
    ($folder:literal, $name:literal, $about:literal) => {
        crate::engine::Sample {
            name: $name,
            about: $about,
            text: include_str!(concat!(
                env!("CARGO_MANIFEST_DIR"),
                "/samples/",
                $folder,
                "/",
                $name
            )),
        }
    };
}

mod common;
mod detect;
pub mod m4;
pub mod ml1;
pub mod mp;
mod stdl;
mod u;

pub use detect::detect;

use crate::engine::{Language, Sample};

pub static LANGUAGES: &[&Language] = &[
    &mp::MP,
    &mp::MPL,
    &ml1::ML1,
    &stdl::STDL,
    &u::U,
    &m4::M4,
    &m4::autoconf::AUTOCONF,
];

pub fn by_id(id: &str) -> Option<&'static Language> {
    LANGUAGES
        .iter()
        .copied()
        .find(|language| language.id.eq_ignore_ascii_case(id))
}

pub fn samples() -> impl Iterator<Item = (&'static Language, &'static Sample)> {
    LANGUAGES.iter().flat_map(|&language| {
        language
            .samples
            .iter()
            .map(move |sample| (language, sample))
    })
}

pub fn sample(name: &str) -> Option<(&'static Language, &'static Sample)> {
    samples().find(|(_, sample)| sample.name == name)
}
