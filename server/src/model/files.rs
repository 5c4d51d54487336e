//! Where the files that a net names come from.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::Source;
use super::limits::MAX_FILE_BYTES;

pub trait Files {
    fn read(&self, path: &Path) -> Result<Source, ReadError>;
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
}

/// Files in memory, as pairs of a path and a text.
impl<const N: usize> Files for [(&str, &str); N] {
    fn read(&self, path: &Path) -> Result<Source, ReadError> {
        let (_, text) =
            self.iter().find(|(name, _)| Path::new(name) == path).ok_or(ReadError::NotFound)?;
        Ok(Source::new(Some(path.into()), text.to_string()))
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
