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

pub mod ml1;
pub mod mp;
mod stdl;
mod u;

use std::path::Path;

use crate::engine::{Language, Sample};

/// Bytes at the start of a file by which its language is recognised.
const RECOGNISED_FROM: usize = 256 * 1024;

pub static LANGUAGES: &[&Language] = &[&mp::MP, &mp::MPL, &ml1::ML1, &stdl::STDL, &u::U];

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

/// The language of a file: by its extension where that decides, otherwise by a clear lead in its content.
pub fn detect(path: Option<&Path>, text: &str) -> Option<&'static Language> {
    let extension = path
        .and_then(Path::extension)
        .map(|extension| extension.to_string_lossy().to_lowercase());
    let claims = |language: &&Language| {
        extension
            .as_deref()
            .is_some_and(|own| language.extensions.contains(&own))
    };
    let claimants: Vec<&Language> = LANGUAGES.iter().copied().filter(claims).collect();
    let start = &text[..text.floor_char_boundary(RECOGNISED_FROM)];
    let ranked = |candidates: &[&'static Language]| {
        let mut ranked: Vec<_> = candidates
            .iter()
            .map(|&language| ((language.recognise)(start), language))
            .collect();
        ranked.sort_by_key(|&(signs, _)| std::cmp::Reverse(signs));
        ranked
    };
    match claimants[..] {
        [only] => Some(only),
        [] => match ranked(LANGUAGES)[..] {
            [(signs, best), (runner_up, _), ..] if signs > 2 * runner_up => Some(best),
            _ => None,
        },
        _ => ranked(&claimants).first().map(|&(_, language)| language),
    }
}
