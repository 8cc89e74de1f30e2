//! The files beside a `configure.ac`, and which of them its author did not write.

use std::fs;
use std::path::{Path, PathBuf};

use super::installation::Installation;
use crate::engine::SetupError;
use crate::source::{Text, raw};

const ACLOCAL: &str = "aclocal.m4";
/// How `aclocal` begins the file. One without this was written by hand.
const GENERATED: &str = "generated automatically by aclocal";

/// Macros that only `aclocal.m4` can supply, each with its package.
const INITIALISERS: [(&str, &str); 4] = [
    ("AM_INIT_AUTOMAKE", "automake"),
    ("LT_INIT", "libtool"),
    ("AC_PROG_LIBTOOL", "libtool"),
    ("AM_PROG_LIBTOOL", "libtool"),
];

/// What `libtoolize` copies into a project. A release has them even where libtool is missing.
const LIBTOOL_FILES: [&str; 6] = [
    "libtool.m4",
    "ltdl.m4",
    "ltoptions.m4",
    "ltsugar.m4",
    "ltversion.m4",
    "lt~obsolete.m4",
];

pub struct Project {
    /// Empty for the current folder.
    folder: PathBuf,
    /// The text of `aclocal.m4`.
    aclocal: Option<String>,
}

impl Project {
    /// Fails if the source needs an `aclocal.m4` and has none.
    pub fn of(source: Option<&Text>) -> Result<Self, SetupError> {
        let folder = source.and_then(|text| text.buffer().path()?.parent());
        let folder = folder.filter(|path| *path != Path::new("."));
        let folder = folder.map(PathBuf::from).unwrap_or_default();
        let path = folder.join(ACLOCAL);
        // If it cannot be read, the run says so.
        let read = || raw::decode(fs::read(&path).unwrap_or_default());
        let aclocal = path.is_file().then(read);
        if aclocal.is_none()
            && let Some(source) = source
            && let Some((name, package)) = needed_initialiser(source.as_str())
        {
            return Err(SetupError(format!(
                "{} calls {name}, but there is no {}; run `aclocal` or `autoreconf --install` in \
                 its folder, with {package} installed",
                source.buffer().name(),
                path.display()
            )));
        }
        Ok(Self { folder, aclocal })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Relative to the project's folder.
    pub fn aclocal(&self) -> Option<PathBuf> {
        self.aclocal.is_some().then(|| ACLOCAL.into())
    }

    /// The files that a tool generated or copied from another package. They count as library.
    pub fn copied_files(&self, installation: &Installation) -> Vec<PathBuf> {
        let text = self.aclocal.as_deref().unwrap_or_default();
        let is_generated = text.lines().take(2).any(|line| line.contains(GENERATED));
        let installed = installation.third_party_folder();
        let is_copy = |path: &&str| {
            let name = path.rsplit('/').next().unwrap_or_default();
            LIBTOOL_FILES.contains(&name) || installed.join(name).is_file()
        };
        text.lines()
            .filter_map(|line| line.strip_prefix("m4_include([")?.strip_suffix("])"))
            .filter(is_copy)
            .chain(is_generated.then_some(ACLOCAL))
            .map(|path| self.folder.join(raw::to_os(path)))
            .collect()
    }
}

/// A macro of [`INITIALISERS`] that begins a line of the source, unless the source may provide it
/// by other means: by including a file, or by naming it in a definition or a test.
fn needed_initialiser(source: &str) -> Option<(&'static str, &'static str)> {
    if source.contains("include(") || source.contains("[include]") {
        return None;
    }
    INITIALISERS.into_iter().find(|(name, _)| {
        let is_call = |line: &str| {
            let rest = line.trim_start().strip_prefix(name);
            rest.is_some_and(|rest| !rest.starts_with(|c: char| c.is_alphanumeric() || c == '_'))
        };
        source.lines().any(is_call) && !source.contains(&format!("([{name}]"))
    })
}
