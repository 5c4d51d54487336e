//! Tells when two URIs or paths are one file.

use std::path::{Component, Path, PathBuf};

use tower_lsp::lsp_types::Url;

use crate::model::without_dots;

/// The same for every spelling of a file's name: `c%3A`, `c:` and `C:`, or `a/../b` and `b`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    File(PathBuf),
    /// An untitled buffer, or any other document that is not on the disk.
    Other(Url),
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
        Self::File(path.components().enumerate().map(fold).collect())
    }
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
    fn only_file_uris_have_a_path() {
        assert!(matches!(key("untitled:Untitled-1"), Key::Other(_)));
        assert!(matches!(key("git:/c:/a.net?ref=HEAD"), Key::Other(_)));
    }
}
