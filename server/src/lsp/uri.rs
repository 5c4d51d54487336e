//! Tells when two URIs or paths are one file.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::path::{Component, Path, PathBuf};

use tower_lsp::lsp_types::Url;

use crate::model::without_dots;

/// The same for every spelling of a file's name: `c%3A`, `c:` and `C:`, or `a/../b` and `b`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    File(FilePath),
    /// An untitled buffer, or any other document that is not on the disk.
    Other(Url),
}

/// A path that keeps its spelling, and is compared without the case that Windows ignores.
#[derive(Clone, Debug)]
pub struct FilePath {
    pub spelt: PathBuf,
    folded: PathBuf,
}

impl Key {
    pub fn of_uri(uri: &Url) -> Self {
        path_of(uri).map_or_else(|| Self::Other(uri.clone()), |path| Self::of_path(&path))
    }

    pub fn of_path(path: &Path) -> Self {
        let path = without_dots(path);
        let fold = |(index, part): (usize, Component<'_>)| {
            let name = part.as_os_str();
            let is_drive = index <= 1 && matches!(name.as_encoded_bytes(), [_, b':']);
            if is_drive || cfg!(windows) { name.to_ascii_lowercase() } else { name.into() }
        };
        let folded = path.components().enumerate().map(fold).collect();
        Self::File(FilePath { spelt: path, folded })
    }

    /// Whether it is that file, or lies in that folder.
    pub fn is_within(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::File(path), Self::File(folder)) => path.folded.starts_with(&folder.folded),
            _ => self == other,
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path) => path.spelt.display().fmt(f),
            Self::Other(uri) => uri.fmt(f),
        }
    }
}

impl PartialEq for FilePath {
    fn eq(&self, other: &Self) -> bool {
        self.folded == other.folded
    }
}

impl Eq for FilePath {}

impl Ord for FilePath {
    fn cmp(&self, other: &Self) -> Ordering {
        self.folded.cmp(&other.folded)
    }
}

impl PartialOrd for FilePath {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for FilePath {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.folded.hash(hasher);
    }
}

pub fn is_formula_file(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("ltl"))
}

pub fn path_of(uri: &Url) -> Option<PathBuf> {
    (uri.scheme() == "file").then(|| uri.to_file_path().ok())?
}

#[cfg(test)]
mod tests {
    use super::*;

    fn key(uri: &str) -> Key {
        Key::of_uri(&Url::parse(uri).unwrap())
    }

    #[test]
    fn spellings_of_one_file_have_one_key() {
        let plain = key("file:///c:/my nets/é.net");
        assert_eq!(key("file:///c%3A/my%20nets/%C3%A9.net"), plain);
        assert_eq!(key("file:///C:/my%20nets/%c3%a9.net"), plain);
        assert_ne!(key("file:///d:/my nets/é.net"), plain);
        assert_eq!(Key::of_path(Path::new("a/b/../c.net")), Key::of_path(Path::new("a/c.net")));
    }

    #[test]
    fn a_key_keeps_the_case_that_it_was_given() {
        assert_eq!(Key::of_path(Path::new("C:/Nets/Pump.net")).to_string(), "C:/Nets/Pump.net");
    }

    #[test]
    fn only_file_uris_have_a_path() {
        assert!(matches!(key("untitled:Untitled-1"), Key::Other(_)));
        assert!(matches!(key("git:/c:/a.net?ref=HEAD"), Key::Other(_)));
    }
}
