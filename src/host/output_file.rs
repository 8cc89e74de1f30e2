//! A file that replaces an earlier one only when it is complete.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, IsTerminal, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use tempfile::TempPath;

use super::signals;

/// The maximum length of a chain of symbolic links, as in Linux.
const MAX_LINKS: usize = 40;

/// The temporary files to remove if a signal ends the process.
static TEMPORARY_FILES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

#[derive(Debug)]
pub struct OutputFile {
    file: File,
    /// Set if `file` is a temporary file. Dropping it removes that file.
    pending: Option<(TempPath, Commit)>,
}

#[derive(Debug)]
enum Commit {
    RenameTo(PathBuf),
    /// A rename would lose the earlier file's other hard links or its owner.
    CopyInto(File),
}

impl OutputFile {
    /// Empties the file now, and writes directly to it.
    pub fn create(path: &Path) -> io::Result<Self> {
        let file = match descriptor_number(path) {
            Some(number) => open_descriptor(number, path)?,
            None => refuse_read_only(path).and_then(|()| File::create(path))?,
        };
        Ok(Self {
            file,
            pending: None,
        })
    }

    /// Leaves an earlier file intact until [`OutputFile::commit`]. Anything but a regular file is
    /// written directly.
    pub fn replace(path: &Path) -> io::Result<Self> {
        let earlier = fs::metadata(path).ok();
        if descriptor_number(path).is_some() || earlier.as_ref().is_some_and(|it| !it.is_file()) {
            return Self::create(path);
        }
        refuse_read_only(path)?;
        let target = final_target(path)?;
        let open_target = || OpenOptions::new().write(true).open(&target);
        let (file, temporary, can_rename) = match (create_temporary(folder_of(&target)), earlier) {
            (Ok((file, temporary)), earlier) => {
                let can_rename = earlier.is_none_or(|earlier| take_identity(&file, &earlier));
                (file, temporary, can_rename)
            }
            // The file may be writable even though its folder is not.
            (Err(error), Some(_)) if error.kind() == ErrorKind::PermissionDenied => {
                let (file, temporary) = create_temporary(&std::env::temp_dir())?;
                (file, temporary, false)
            }
            (Err(error), _) => return Err(error),
        };
        let commit = if can_rename {
            Commit::RenameTo(target)
        } else {
            Commit::CopyInto(open_target()?)
        };
        Ok(Self {
            file,
            pending: Some((temporary, commit)),
        })
    }

    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// Makes what was written final.
    pub fn commit(mut self) -> io::Result<()> {
        match self.pending {
            None => Ok(()),
            Some((temporary, Commit::RenameTo(target))) => {
                // Otherwise a power failure could leave an empty file in place of the earlier one.
                sync(&self.file)?;
                drop(self.file);
                temporary.persist(target).map_err(|error| error.error)
            }
            Some((_temporary, Commit::CopyInto(mut target))) => {
                // A signal waits for this lock, so it cannot leave the target half written.
                let _lock = temporary_files();
                overwrite(&mut target, &mut self.file)
            }
        }
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// The superuser could write such a file, but its mode says that nobody should.
fn refuse_read_only(path: &Path) -> io::Result<()> {
    if fs::metadata(path).is_ok_and(|it| it.is_file() && it.permissions().readonly()) {
        let cause = "the file is read-only";
        return Err(io::Error::new(ErrorKind::PermissionDenied, cause));
    }
    Ok(())
}

fn folder_of(path: &Path) -> &Path {
    let parent = path.parent().filter(|it| !it.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}

/// A path, and each path that it leads to as a symbolic link.
fn link_chain(path: &Path) -> impl Iterator<Item = PathBuf> {
    let follow = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MAX_LINKS)
}

/// The file that writing to a path would write, which need not exist.
fn final_target(path: &Path) -> io::Result<PathBuf> {
    let target = link_chain(path).find(|it| !it.is_symlink());
    target.ok_or_else(|| io::Error::other("too many levels of symbolic links"))
}

/// Whether two paths lead to one regular file, which need not exist yet.
pub fn is_same_output(one: &Path, other: &Path) -> bool {
    let is_same = |one: &Path, other: &Path| same_file::is_same_file(one, other).unwrap_or(false);
    if one.exists() || other.exists() {
        return one.is_file() && other.is_file() && is_same(one, other);
    }
    let targets = final_target(one).ok().zip(final_target(other).ok());
    targets.is_some_and(|(one, other)| {
        one.file_name() == other.file_name() && is_same(folder_of(&one), folder_of(&other))
    })
}

/// The open file descriptor that a path such as `/dev/stdout` or `/dev/fd/3` stands for.
fn descriptor_number(path: &Path) -> Option<u32> {
    link_chain(path).find_map(|path| {
        let name = path.file_name()?.to_str()?;
        match (path.parent()?.to_str()?, name) {
            ("/dev", "stdout") => Some(1),
            ("/dev", "stderr") => Some(2),
            (folder, _) if folder.ends_with("/fd") => {
                let is_system = folder.starts_with("/dev/") || folder.starts_with("/proc/");
                name.parse().ok().filter(|_| is_system)
            }
            _ => None,
        }
    })
}

/// Opening such a path in the usual way would empty a file that the shell opened for appending.
fn open_descriptor(number: u32, path: &Path) -> io::Result<File> {
    #[cfg(unix)]
    use std::os::fd::AsFd;

    match number {
        #[cfg(unix)]
        1 => io::stdout().as_fd().try_clone_to_owned().map(File::from),
        #[cfg(unix)]
        2 => io::stderr().as_fd().try_clone_to_owned().map(File::from),
        _ => OpenOptions::new().append(true).open(path),
    }
}

fn temporary_files() -> MutexGuard<'static, Vec<PathBuf>> {
    TEMPORARY_FILES
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
}

fn create_temporary(folder: &Path) -> io::Result<(File, TempPath)> {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        signals::on_termination(|| {
            let paths = temporary_files();
            for path in paths.iter() {
                let _ = fs::remove_file(path);
            }
            // Keeping the lock stops the main thread from starting another file or a copy.
            std::mem::forget(paths);
        });
    });
    let mut paths = temporary_files();
    let (file, path) = tempfile::Builder::new()
        .prefix(".macrodbg-")
        .make_in(folder, |path| File::create_new(path))?
        .into_parts();
    paths.push(path.to_path_buf());
    Ok((file, path))
}

/// Gives a new file the owner, group and mode of an earlier one. Returns whether it can then take
/// that file's place.
fn take_identity(file: &File, earlier: &Metadata) -> bool {
    #[cfg(unix)]
    let is_complete = {
        use std::os::unix::fs::{MetadataExt, fchown};

        earlier.nlink() == 1 && fchown(file, Some(earlier.uid()), Some(earlier.gid())).is_ok()
    };
    #[cfg(not(unix))]
    let is_complete = true;
    file.set_permissions(earlier.permissions()).is_ok() && is_complete
}

/// Copies the part beyond the target's length first, so that a full disk leaves the target intact.
fn overwrite(target: &mut File, source: &mut File) -> io::Result<()> {
    let (old_length, new_length) = (target.metadata()?.len(), source.metadata()?.len());
    let mut copy = |target: &mut File, start: u64, length: u64| {
        source.seek(SeekFrom::Start(start))?;
        target.seek(SeekFrom::Start(start))?;
        io::copy(&mut Read::by_ref(source).take(length), target)
    };
    if let Err(error) = copy(target, old_length, u64::MAX) {
        let _ = target.set_len(old_length);
        return Err(error);
    }
    copy(target, 0, old_length)?;
    target.set_len(new_length)?;
    sync(target)
}

/// Some file systems cannot sync, which is no reason to fail.
fn sync(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| match error.kind() {
        ErrorKind::Unsupported | ErrorKind::InvalidInput => Ok(()),
        _ => Err(error),
    })
}
