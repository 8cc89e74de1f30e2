//! Autoconf: m4 with the installed macro library, run as `autoconf` runs it.
//!
//! Invariant: the output is `configure`, byte for byte. The library is read from its sources and
//! not from its frozen file, which holds no places.
//!
//! `installation` finds the library, `project` the files beside `configure.ac`, and `quadrigraphs`
//! rewrites each line of output.

mod installation;
mod project;
mod quadrigraphs;

use std::path::{Path, PathBuf};

use self::installation::Installation;
use self::project::Project;
use super::{M4, Options, Processor, Task, options_of};
use crate::engine::{Input, Language, Setup, SetupError};

pub static AUTOCONF: Language = Language {
    id: "autoconf",
    title: "Autoconf",
    extensions: &["ac"],
    recognise,
    start: |setup| Ok(Box::new(Processor::new(options(setup)?, setup))),
    samples: &[],
    ..M4
};

/// A call of `AC_INIT` outweighs the signs of plain m4, which a `configure.in` has too.
fn recognise(text: &str) -> usize {
    let is_init = |line: &str| line.trim_start().starts_with("AC_INIT");
    usize::from(text.lines().any(is_init)) * text.len()
}

fn options(setup: &Setup) -> Result<Options, SetupError> {
    let installation = Installation::find()?;
    let project = Project::of(setup.inputs.last().and_then(Input::text))?;
    let site_file = [project.folder(), installation.folder()]
        .into_iter()
        .chain(setup.include_folders.iter().map(PathBuf::as_path))
        .any(|folder| folder.join("acsite.m4").is_file())
        .then(|| "acsite.m4".into());
    let later = site_file
        .into_iter()
        .chain(project.aclocal())
        .chain(installation.trailer());
    let open = |path: PathBuf| Task::Open(path.into_os_string().into_encoded_bytes());
    let sources = installation.read_sources()?.into_iter().map(Task::Read);

    let mut options = options_of(setup);
    options.tasks.splice(..0, sources.chain(later.map(open)));
    options.working_folder = project.folder().into();
    options
        .include_folders
        .insert(0, installation.folder().into());
    options.library.push(installation.folder().into());
    options.library.extend(project.copied_files(&installation));
    options.line_filter = Some(|line, number, out| {
        // The result is hardly longer than the line, and `out` has no limit.
        let _ = quadrigraphs::filter_line(line, number, out);
    });
    Ok(options)
}

/// The parts of Autoconf's library in an include folder, as `autom4te` and Bison pass it to m4.
pub fn library_in(folder: &Path) -> [PathBuf; 3] {
    ["m4sugar", "autoconf", "autotest"].map(|part| folder.join(part))
}
