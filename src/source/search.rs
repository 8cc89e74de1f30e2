//! Finds an included file, also by a name that was written for DOS.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use foldhash::HashMap;

use super::{FileError, legacy, raw};

/// When a name that differs only in letter case is accepted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CaseRule {
    /// Never, and backslashes and drive letters have no special meaning either.
    Exact,
    /// In each folder, before going on to the next.
    InEachFolder,
    /// Only when no folder has the exact spelling.
    AfterAllFolders,
}

/// A request for a file, in the order of search that a language gives.
#[derive(Debug, Clone, Copy)]
pub struct Search<'a> {
    /// The name as the source wrote it. It may have backslashes and a drive letter.
    pub name: &'a str,
    /// The folders to search for a relative name, in order. The empty path is the current folder.
    pub folders: &'a [PathBuf],
    pub case: CaseRule,
}

impl Search<'_> {
    /// The path of the file, or the list of places that were tried.
    pub fn find(&self) -> Result<PathBuf, FileError> {
        self.find_with(&mut FolderCache::default())
    }

    /// As [`Search::find`], with the folder listings of earlier searches.
    pub fn find_with(&self, cache: &mut FolderCache) -> Result<PathBuf, FileError> {
        let tried = self.places();
        let exact = |path: &PathBuf| is_file(path).then(|| path.clone());
        let mut any_case = |path: &PathBuf| cache.in_any_case(path).filter(|found| is_file(found));
        let found = match self.case {
            CaseRule::Exact => tried.iter().find_map(exact),
            CaseRule::InEachFolder => tried
                .iter()
                .find_map(|path| exact(path).or_else(|| any_case(path))),
            CaseRule::AfterAllFolders => tried
                .iter()
                .find_map(exact)
                .or_else(|| tried.iter().find_map(any_case)),
        };
        found.ok_or_else(|| match tried.iter().find(|path| path.is_dir()) {
            Some(folder) => FileError::Folder(folder.clone()),
            None => FileError::NotFound {
                name: self.name.into(),
                tried,
            },
        })
    }

    /// The paths to try, in order. A DOS path from a drive or its root cannot exist here, so each
    /// of its suffixes is tried below each folder.
    fn places(&self) -> Vec<PathBuf> {
        if self.case == CaseRule::Exact {
            let name = raw::to_os(self.name);
            return self.folders.iter().map(|it| it.join(&name)).collect();
        }
        let name: String = self.name.chars().map(legacy::resolve).collect();
        let name = name.replace('\\', "/");
        let has_drive =
            matches!(name.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic());
        let mut names = vec![name.as_str()];
        if has_drive || self.name.starts_with('\\') {
            let path = &name[if has_drive { 2 } else { 0 }..];
            names = if Path::new(&name).is_absolute() {
                vec![&name]
            } else {
                Vec::new()
            };
            names.push(path);
            names.extend(
                path.match_indices('/')
                    .take(64)
                    .map(|(at, _)| &path[at + 1..]),
            );
        }
        let mut places = Vec::new();
        for name in names.into_iter().map(raw::to_os) {
            for path in self.folders.iter().map(|folder| folder.join(&name)) {
                if !places.contains(&path) {
                    places.push(path);
                }
            }
        }
        places
    }
}

fn is_file(path: &Path) -> bool {
    path.metadata().is_ok_and(|metadata| !metadata.is_dir())
}

/// The names in each folder, so that a search in any letter case lists a folder only once.
#[derive(Debug, Clone, Default)]
pub struct FolderCache {
    /// For each folder, its entries by their names in lower case.
    listings: HashMap<PathBuf, Rc<HashMap<String, OsString>>>,
}

impl FolderCache {
    /// The path on disk that differs from this one at most in letter case.
    pub fn in_any_case(&mut self, path: &Path) -> Option<PathBuf> {
        let mut found = PathBuf::new();
        for component in path.components() {
            let exact = found.join(component);
            found = match component {
                Component::Normal(name) if !exact.exists() => {
                    let listing = self.listings.entry(found.clone());
                    let listing = listing.or_insert_with(|| Rc::new(list(&found)));
                    found.join(listing.get(&lower_case(name))?)
                }
                _ => exact,
            };
        }
        Some(found)
    }
}

fn lower_case(name: &OsStr) -> String {
    raw::from_os(name).to_lowercase()
}

fn list(folder: &Path) -> HashMap<String, OsString> {
    let entries = fs::read_dir(Path::new(".").join(folder));
    let entries = entries.into_iter().flatten().flatten();
    let mut names: Vec<_> = entries.map(|entry| entry.file_name()).collect();
    // Of names that differ only in case, the first in sorted order is inserted last, and wins.
    names.sort_unstable();
    let names = names.into_iter().rev();
    names.map(|name| (lower_case(&name), name)).collect()
}
