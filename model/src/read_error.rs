//! Why a file cannot be read.

use std::io;

use crate::limits::MAX_FILE_BYTES;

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
