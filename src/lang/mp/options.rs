//! The command line of OKI's MP: a file name, then options such as `EXT(OUT\)` and `DL`.

use std::path::{Path, PathBuf};

use super::environment::definable_name;
use super::fault::Fault;
use super::syntax::{Builtin, Dialect, Word, balanced, trim};

const DEFAULT_MARK: &str = ";++";

/// The options that affect the machine.
#[derive(Debug, Clone)]
pub struct Options {
    /// Replaces the folders that an INCLUDE names.
    pub(super) include_folder: Option<String>,
    /// Likewise for MACROLIB.
    pub(super) library_folder: Option<String>,
    pub(super) is_listing: bool,
    /// The prefix of each listed line.
    pub(super) mark: String,
    pub(super) drops_blank_lines: bool,
    /// Whether each error is also given in the original's wording.
    pub(super) is_classic: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            include_folder: None,
            library_folder: None,
            is_listing: false,
            mark: DEFAULT_MARK.into(),
            drops_blank_lines: false,
            is_classic: false,
        }
    }
}

/// What the symbol file shows of a macro.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Listing {
    Whole,
    NameOnly,
}

/// A parsed command line.
#[derive(Debug, Clone)]
pub struct Invocation {
    pub source: PathBuf,
    pub expanded_file: PathBuf,
    pub error_file: Option<PathBuf>,
    pub symbol_file: Option<(PathBuf, Listing)>,
    pub defines: Vec<(String, String)>,
    pub options: Options,
}

#[derive(Debug, thiserror::Error)]
#[error("command {}", .0.classic())]
pub struct CommandError(Fault);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Kind {
    ErrorFile,
    ExpandedFile,
    SymbolFile(Listing),
    IncludeFolder,
    LibraryFolder,
    Listing,
    NoListing,
    Define,
    DropBlankLines,
}

fn kind_of(name: Word<'_>) -> Option<Kind> {
    Some(match name.as_str().to_ascii_uppercase().as_str() {
        "ERRORPRINT" | "EP" => Kind::ErrorFile,
        "EXT" => Kind::ExpandedFile,
        "SPA" => Kind::SymbolFile(Listing::Whole),
        "SPB" => Kind::SymbolFile(Listing::NameOnly),
        "INCLUDE" | "IC" => Kind::IncludeFolder,
        "MACROLIB" | "ML" => Kind::LibraryFolder,
        "GEN" | "GE" => Kind::Listing,
        "GENONLY" | "GO" => Kind::NoListing,
        "DEFINE" | "DEF" => Kind::Define,
        "DL" => Kind::DropBlankLines,
        _ => return None,
    })
}

pub(super) fn is_option(name: Word<'_>) -> bool {
    kind_of(name).is_some()
}

/// Whether a trimmed text could name a file.
pub(super) fn is_file_name(name: &str) -> bool {
    !name.is_empty() && !name.contains(char::is_control) && !is_folder_name(name)
}

fn is_folder_name(name: &str) -> bool {
    name.ends_with(['/', '\\']) || (!name.is_empty() && without_drive(name).is_empty())
}

/// A DOS drive, with or without its backslash, stands for the current folder.
fn without_drive(name: &str) -> &str {
    match name.as_bytes() {
        [letter, b':', ..] if letter.is_ascii_alphabetic() && !cfg!(windows) => {
            name[2..].trim_start_matches(['/', '\\'])
        }
        _ => name,
    }
}

/// The options that are still to be read.
struct Rest<'a>(&'a str);

impl<'a> Rest<'a> {
    fn option(&mut self) -> Result<Kind, Fault> {
        let (name, end) = Word::read(self.0, 0).ok_or(Fault::BadSpecification)?;
        self.0 = trim(&self.0[end..]);
        kind_of(name).ok_or_else(|| match Builtin::named(name, Dialect::Mp) {
            Some(_) => Fault::BadPosition(name.as_str().into()),
            None => Fault::UndefinedName(name.as_str().into()),
        })
    }

    /// The text in the parentheses that come next, if any do.
    fn argument(&mut self) -> Result<Option<&'a str>, Fault> {
        let Some(inside) = self.0.strip_prefix('(') else {
            return Ok(None);
        };
        let argument = balanced(inside).ok_or(Fault::MissingText)?;
        self.0 = trim(&inside[argument.len() + 1..]);
        Ok(Some(argument))
    }

    fn folder(&mut self) -> Result<String, Fault> {
        self.argument()?
            .map(trim)
            .filter(|name| is_folder_name(name))
            .map(String::from)
            .ok_or(Fault::BadFileName)
    }

    fn file(&mut self, default_name: PathBuf) -> Result<PathBuf, Fault> {
        match self.argument()?.map(trim) {
            None => Ok(default_name),
            Some(folder) if is_folder_name(folder) => {
                Ok(path(without_drive(folder)).join(default_name))
            }
            Some(file) if is_file_name(file) => Ok(path(without_drive(file))),
            Some(_) => Err(Fault::BadFileName),
        }
    }
}

fn path(name: &str) -> PathBuf {
    name.replace('\\', "/").into()
}

fn set_once<T>(
    slot: &mut Option<T>,
    value: Result<T, Fault>,
    if_again: Fault,
) -> Result<(), Fault> {
    if slot.is_some() {
        return Err(if_again);
    }
    *slot = Some(value?);
    Ok(())
}

impl Invocation {
    pub fn parse(file: &str, options: &str) -> Result<Self, CommandError> {
        Self::read(source_path(file), Rest(trim(options))).map_err(CommandError)
    }

    fn read(source: PathBuf, mut rest: Rest<'_>) -> Result<Self, Fault> {
        let beside = |extension| output_name(&source, extension);
        let (mut expanded_file, mut error_file, mut symbol_file) = (None, None, None);
        let mut defines = Vec::new();
        let mut options = Options {
            is_classic: true,
            ..Options::default()
        };
        while !rest.0.is_empty() {
            match rest.option()? {
                Kind::ErrorFile => set_once(
                    &mut error_file,
                    rest.file(beside("E")),
                    Fault::SecondErrorFile,
                )?,
                Kind::ExpandedFile => set_once(
                    &mut expanded_file,
                    rest.file(beside("Q")),
                    Fault::SecondExpandedFile,
                )?,
                Kind::SymbolFile(listing) => {
                    let file = rest.file(beside("S")).map(|file| (file, listing));
                    set_once(&mut symbol_file, file, Fault::SecondSymbolFile)?;
                }
                Kind::IncludeFolder => set_once(
                    &mut options.include_folder,
                    rest.folder(),
                    Fault::SecondFolder,
                )?,
                Kind::LibraryFolder => set_once(
                    &mut options.library_folder,
                    rest.folder(),
                    Fault::SecondFolder,
                )?,
                Kind::Listing => {
                    options.is_listing = true;
                    options.mark = rest.argument()?.unwrap_or(DEFAULT_MARK).into();
                }
                Kind::NoListing => options.is_listing = false,
                Kind::DropBlankLines => options.drops_blank_lines = true,
                Kind::Define => {
                    let name = rest.argument()?.ok_or(Fault::MissingText)?;
                    let text = rest.argument()?.ok_or(Fault::MissingText)?;
                    defines.push((
                        definable_name(name, Dialect::Mp)?.as_str().into(),
                        text.into(),
                    ));
                }
            }
        }
        let expanded_file = expanded_file.unwrap_or_else(|| beside("Q"));
        Ok(Self {
            source,
            expanded_file,
            error_file,
            symbol_file,
            defines,
            options,
        })
    }
}

/// A name without an extension gets the usual one, unless it ends in a period.
fn source_path(file: &str) -> PathBuf {
    match (file.strip_suffix('.'), path(file)) {
        (Some(bare), _) => path(bare),
        (None, path) if path.extension().is_some() => path,
        (None, path) => path.with_extension(in_case_of(&path, "ASM")),
    }
}

fn output_name(source: &Path, extension: &str) -> PathBuf {
    Path::new(&file_name(source)).with_extension(in_case_of(source, extension))
}

fn file_name(file: &Path) -> String {
    without_drive(&file.file_name().unwrap_or_default().to_string_lossy()).into()
}

/// An extension in the letter case of a file's own, or of its name if it has none.
fn in_case_of(file: &Path, extension: &str) -> String {
    let model = file
        .extension()
        .map_or_else(|| file_name(file), |it| it.to_string_lossy().into());
    if model.contains(char::is_lowercase) {
        extension.to_lowercase()
    } else {
        extension.into()
    }
}
