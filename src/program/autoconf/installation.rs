//! Finds the installed Autoconf library.

use std::env;
use std::path::{Path, PathBuf};

use crate::engine::SetupError;
use crate::source::{Charset, Loader, Text};

/// Autoconf's own variable for the folder of its library.
const FOLDER_VARIABLE: &str = "AC_MACRODIR";

/// The files from which `autoconf.m4f` is frozen, in order.
const SOURCES: [&str; 3] = [
    "m4sugar/m4sugar.m4",
    "m4sugar/m4sh.m4",
    "autoconf/autoconf.m4",
];

pub struct Installation {
    folder: PathBuf,
}

impl Installation {
    /// The library that the environment names, or else that of the first `autoconf` on `PATH`.
    pub fn find() -> Result<Self, SetupError> {
        if let Some(folder) = env::var_os(FOLDER_VARIABLE).filter(|name| !name.is_empty()) {
            return Self::at(Path::new(&folder)).ok_or_else(|| {
                SetupError(format!(
                    "{FOLDER_VARIABLE} is {}, which does not hold Autoconf's library; install \
                     autoconf and unset it, or set it to the folder that has {}",
                    folder.display(),
                    SOURCES[0]
                ))
            });
        }
        let path = env::var_os("PATH").unwrap_or_default();
        env::split_paths(&path)
            .find_map(|folder| Self::of_program(&folder.join("autoconf")))
            .ok_or_else(|| {
                SetupError(format!(
                    "cannot find Autoconf's library; install autoconf (on Debian: apt install \
                     autoconf), or set {FOLDER_VARIABLE} to the folder that has {}",
                    SOURCES[0]
                ))
            })
    }

    /// The program may be a link into its real installation, as in Homebrew and Nix.
    fn of_program(program: &Path) -> Option<Self> {
        let real = program.canonicalize().ok()?;
        [&real, program]
            .into_iter()
            .find_map(|path| Self::at(&path.parent()?.parent()?.join("share/autoconf")))
    }

    fn at(folder: &Path) -> Option<Self> {
        let folder = std::path::absolute(folder).ok()?;
        let is_complete = SOURCES.iter().all(|name| folder.join(name).is_file());
        is_complete.then_some(Self { folder })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn read_sources(&self) -> Result<Vec<Text>, SetupError> {
        let mut loader = Loader::new(Some(Charset::Bytes));
        let texts = SOURCES.map(|name| loader.file(&self.folder.join(name)));
        let texts: Result<_, _> = texts.into_iter().collect();
        texts.map_err(|error| SetupError(error.to_string()))
    }

    /// The file that is read just before `configure.ac`, from Autoconf 2.70 on.
    pub fn trailer(&self) -> Option<PathBuf> {
        Some(self.folder.join("autoconf/trailer.m4")).filter(|path| path.is_file())
    }

    /// Where other packages install their macros.
    pub fn third_party_folder(&self) -> PathBuf {
        self.folder.with_file_name("aclocal")
    }
}
