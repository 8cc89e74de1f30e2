//! Sets m4 up as `autoconf` does: `installation` finds the library, and `project` the files beside
//! `configure.ac`.
//!
//! The library is read from its sources and not from its frozen file, which holds no places.

mod installation;
mod project;

use std::path::PathBuf;

use self::installation::Installation;
use self::project::Project;
use crate::engine::{Input, Setup, SetupError};
use crate::lang::m4::autoconf::LINE_FILTER;
use crate::lang::m4::{Options, Task, options_of};

pub fn options(setup: &Setup) -> Result<Options, SetupError> {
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
    options.line_filter = Some(LINE_FILTER);
    Ok(options)
}
