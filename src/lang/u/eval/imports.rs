//! Finds the file that an `import` names.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use crate::engine::{Diagnostic, Host, SetupError};
use crate::source::{CaseRule, Search, Span, Text, quote};

const SEPARATORS: [char; 2] = ['/', '\\'];

/// One `-I DIR` or `-I DIR::PREFIX`. It serves `/PREFIX/name` from `DIR/name`.
#[derive(Debug)]
struct ImportFolder {
    path: PathBuf,
    prefix: Vec<String>,
}

/// The folders for imports that start with `/`, in order.
#[derive(Debug, Clone, Default)]
pub struct ImportPath(Rc<[ImportFolder]>);

impl ImportPath {
    pub fn parse(options: &[PathBuf]) -> Result<Self, SetupError> {
        let folder = |option: &PathBuf| {
            let parts = option.to_str().and_then(|text| text.split_once("::"));
            let (path, prefix) =
                parts.map_or((option.clone(), ""), |(path, own)| (path.into(), own));
            if prefix.contains("::") {
                let option = quote(&option.to_string_lossy());
                return Err(SetupError(format!(
                    "-I {option}: expected DIR or DIR::PREFIX"
                )));
            }
            let prefix = components(prefix).into_iter().map(String::from).collect();
            Ok(ImportFolder { path, prefix })
        };
        options
            .iter()
            .map(folder)
            .collect::<Result<_, _>>()
            .map(Self)
    }

    /// `at` is the import. A relative path is searched for beside its file, and only there.
    pub fn find(
        &self,
        host: &mut dyn Host,
        path: &str,
        at: Span<'_>,
    ) -> Result<Text, Box<Diagnostic>> {
        let is_rooted = path.starts_with(SEPARATORS);
        let (name, folders) = match path.rsplit_once(SEPARATORS).filter(|_| is_rooted) {
            Some((folder, name)) => (
                name,
                self.0.iter().filter_map(|it| it.serve(folder)).collect(),
            ),
            None => {
                let beside = at.buffer.path().and_then(Path::parent);
                (path, vec![beside.map(PathBuf::from).unwrap_or_default()])
            }
        };
        let search = Search {
            name,
            folders: &folders,
            case: CaseRule::AfterAllFolders,
        };
        host.find_file(search).map_err(|error| {
            let message = format!("cannot import {}", quote(path));
            let mut diagnostic = Diagnostic::new(message, at).because(&error);
            if !is_rooted {
                diagnostic.help =
                    vec!["the -I folders are searched only for a path that starts with /".into()];
            }
            diagnostic.into()
        })
    }
}

impl ImportFolder {
    /// The real folder for that of an import's path, unless it lies outside the prefix.
    fn serve(&self, folder: &str) -> Option<PathBuf> {
        let components = components(folder);
        let (prefix, rest) = components.split_at_checked(self.prefix.len())?;
        (prefix == self.prefix).then(|| self.path.join(rest.iter().collect::<PathBuf>()))
    }
}

/// The components of a path, with `.` and `..` folded.
fn components(path: &str) -> Vec<&str> {
    let mut components = Vec::new();
    for component in path.split(SEPARATORS) {
        match component {
            "" | "." => {}
            ".." if components.last().is_some_and(|&last| last != "..") => _ = components.pop(),
            _ => components.push(component),
        }
    }
    components
}
