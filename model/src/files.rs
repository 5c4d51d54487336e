//! Where the files that a net names come from.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::limits::MAX_FILE_BYTES;
use crate::{Format, Source};

/// The most entries of a folder that are looked at.
const MAX_LISTED: usize = 10_000;

pub trait Files {
    fn read(&self, path: &Path) -> Result<Source, ReadError>;

    /// The names of the nets and folders in a folder, sorted. A folder's ends with `/`.
    fn list(&self, folder: &Path) -> Vec<String>;
}

/// Reads ordinary files only, since a pipe or a device may never end.
pub struct Disk;

/// Why a file cannot be read. The text completes "cannot read FILE: ".
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ReadError {
    #[error("there is no such file")]
    NotFound,
    #[error("it is a folder")]
    Folder,
    #[error("it is a pipe or a device, not an ordinary file")]
    NotOrdinary,
    #[error("it is larger than the limit of {} MB", MAX_FILE_BYTES >> 20)]
    TooLarge,
    #[error("it is a binary file, not text")]
    Binary,
    #[error("it is saved as UTF-32; save it as UTF-8")]
    Utf32,
    #[error("it starts as {0} but holds bytes that are not; save it as UTF-8")]
    Malformed(&'static str),
    #[error("{0}")]
    Other(String),
}

impl Source {
    /// Reads and decodes a stream, such as standard input, up to the limit on size.
    pub fn read(path: Option<PathBuf>, stream: impl Read) -> Result<Self, ReadError> {
        let mut bytes = Vec::new();
        stream.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Self::decode(path, &bytes)
    }
}

impl Files for Disk {
    fn read(&self, path: &Path) -> Result<Source, ReadError> {
        // Opening a pipe waits for its writer, so look before opening.
        match fs::metadata(path)? {
            found if found.is_dir() => Err(ReadError::Folder),
            found if !found.is_file() => Err(ReadError::NotOrdinary),
            found if found.len() > MAX_FILE_BYTES as u64 => Err(ReadError::TooLarge),
            // The files of /proc claim to be empty, and reading some of them waits for ever.
            found if found.len() == 0 => Ok(Source::new(Some(path.into()), String::new())),
            _ => Source::read(Some(path.into()), File::open(path)?),
        }
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
        let mut names: Vec<String> = (entries.take(MAX_LISTED))
            .filter_map(|entry| {
                let name = entry.file_name().into_string().ok().filter(|n| !n.starts_with('.'))?;
                match Format::of_path(name.as_ref()) {
                    Some(_) => Some(name),
                    None => entry.path().is_dir().then(|| name + "/"),
                }
            })
            .collect();
        names.sort_unstable();
        names
    }
}

/// Files in memory, as pairs of a path and a text.
impl<const N: usize> Files for [(&str, &str); N] {
    fn read(&self, path: &Path) -> Result<Source, ReadError> {
        let (_, text) =
            self.iter().find(|(name, _)| Path::new(name) == path).ok_or(ReadError::NotFound)?;
        Ok(Source::new(Some(path.into()), text.to_string()))
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        let inside = self.iter().filter_map(|(name, _)| Path::new(name).strip_prefix(folder).ok());
        let mut names: Vec<String> = inside
            .filter_map(|rest| Some(rest.to_str()?.split_inclusive('/').next()?.into()))
            .collect();
        names.sort_unstable();
        names.dedup();
        names
    }
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::NotFound => Self::NotFound,
            io::ErrorKind::IsADirectory => Self::Folder,
            io::ErrorKind::PermissionDenied => Self::Other("permission is denied".into()),
            _ => Self::Other(error.to_string()),
        }
    }
}

/// Puts what `write` produces in place of the file, so that a failure leaves the old content whole.
pub fn write_atomically(
    path: &Path,
    write: impl FnOnce(&mut io::BufWriter<&File>) -> io::Result<()>,
) -> io::Result<()> {
    // Through a symbolic link, it is the target that changes.
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let old = fs::metadata(&path).ok();
    if old.as_ref().is_some_and(|old| old.permissions().readonly() || !old.is_file()) {
        return Err(io::Error::other("it is read-only, or no ordinary file"));
    }
    let create = |path: &Path| File::create_new(path);
    let temporary = tempfile::Builder::new().make_in(path.parent().unwrap_or(&path), create)?;
    if let Some(old) = old {
        temporary.as_file().set_permissions(old.permissions())?;
    }
    let mut out = io::BufWriter::new(temporary.as_file());
    write(&mut out)?;
    out.into_inner()?.sync_all()?;
    temporary.persist(&path)?;
    Ok(())
}
