//! Finds an included file, also by a name that was written for DOS.

use std::fs;
use std::path::{Component, Path, PathBuf};

use super::FileError;

/// When a name that differs only in letter case is accepted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum CaseRule {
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
    /// Where a relative name is sought, in order. The empty path is the current folder.
    pub folders: &'a [PathBuf],
    pub case: CaseRule,
}

impl Search<'_> {
    /// The path of the file, or the list of places that were tried.
    pub fn find(&self) -> Result<PathBuf, FileError> {
        let tried = self.places();
        let exact = |path: &PathBuf| is_file(path).then(|| path.clone());
        let any_case = |path: &PathBuf| in_any_case(path).filter(|found| is_file(found));
        let found = match self.case {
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

    /// A DOS path from a drive or its root means nothing here, so it is also tried below each folder,
    /// and with ever fewer of its own folders.
    fn places(&self) -> Vec<PathBuf> {
        let name = self.name.replace('\\', "/");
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
        for name in names {
            for path in self.folders.iter().map(|folder| folder.join(name)) {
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

/// The path on disk that differs from this one in letter case at most.
fn in_any_case(path: &Path) -> Option<PathBuf> {
    let mut found = PathBuf::new();
    for component in path.components() {
        let exact = found.join(component);
        found = match component {
            Component::Normal(name) if !exact.exists() => {
                let wanted = name.to_string_lossy().to_lowercase();
                let folder = if found.as_os_str().is_empty() {
                    Path::new(".")
                } else {
                    &found
                };
                let names = fs::read_dir(folder)
                    .ok()?
                    .flatten()
                    .map(|entry| entry.file_name());
                found.join(
                    names
                        .filter(|name| name.to_string_lossy().to_lowercase() == wanted)
                        .min()?,
                )
            }
            _ => exact,
        };
    }
    Some(found)
}
