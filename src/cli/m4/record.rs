//! The file in which a run is recorded for `macrodbg capture`: a JSON value on each line.
//!
//! Entries are written as things happen, so a run that is killed leaves a usable record.

use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

/// Names the folder of records. The stand-in records its run if this variable is set.
pub const FOLDER_VARIABLE: &str = "MACRODBG_CAPTURE";

/// Names and contents hold any bytes, as [`crate::source::raw`] stores them.
#[derive(Debug, Serialize, Deserialize)]
pub enum Entry<'a> {
    Start(Invocation),
    /// A piece of standard input.
    Input(Cow<'a, str>),
    File {
        name: Cow<'a, str>,
        path: String,
        text: Cow<'a, str>,
    },
    MissingFile {
        name: Cow<'a, str>,
    },
    Command {
        line: Cow<'a, str>,
        stdout: Cow<'a, str>,
        status: i32,
    },
    /// The number of bytes written so far.
    Output(usize),
    End,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Invocation {
    pub arguments: Vec<String>,
    pub folder: String,
    /// The value of `M4PATH`.
    pub search_path: Option<String>,
}

pub struct Writer(File);

impl Writer {
    /// The names of the records sort in the order in which the runs began.
    pub fn create(folder: &Path) -> io::Result<Self> {
        let time = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let name = format!("{:024}-{}", time.as_nanos(), std::process::id());
        File::create_new(folder.join(name)).map(Self)
    }

    pub fn write(&mut self, entry: &Entry<'_>) -> io::Result<()> {
        let mut line = serde_json::to_vec(entry)?;
        line.push(b'\n');
        self.0.write_all(&line)
    }
}

/// The records in a folder, oldest first.
pub fn list(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

/// The entries of a record, without a last one that was cut short.
pub fn read(path: &Path) -> io::Result<impl Iterator<Item = Entry<'static>> + use<>> {
    let lines = BufReader::new(File::open(path)?).lines();
    Ok(lines.map_while(|line| serde_json::from_str(&line.ok()?).ok()))
}
