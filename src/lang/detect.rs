//! Detects the language of a file.

use std::path::Path;

use super::{LANGUAGES, mp};
use crate::engine::Language;

/// Bytes at the start of a file by which its language is recognised.
const RECOGNISED_FROM: usize = 256 * 1024;

/// The language of a file: by its extension if that decides, else by a clear lead in its content.
pub fn detect(path: Option<&Path>, text: &str) -> Option<&'static Language> {
    let extension = path
        .and_then(Path::extension)
        .map(|extension| extension.to_string_lossy().to_lowercase());
    let claims = |language: &&Language| {
        extension
            .as_deref()
            .is_some_and(|it| language.extensions.contains(&it))
    };
    let claimants: Vec<&Language> = LANGUAGES.iter().copied().filter(claims).collect();
    let start = &text[..text.floor_char_boundary(RECOGNISED_FROM)];
    // A Ctrl-Z ends a DOS file.
    let start = start.split('\x1A').next().unwrap_or(start);
    if extension
        .as_deref()
        .is_some_and(|it| mp::MPL_ASSEMBLER_EXTENSIONS.contains(&it))
    {
        return Some(if mp::calls_mp_builtins(start) {
            &mp::MP
        } else {
            &mp::MPL
        });
    }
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
