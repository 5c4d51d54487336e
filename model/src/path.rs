//! Paths without `.` and `..`, so that one file has one spelling.

use std::path::{Component, Path, PathBuf};

/// The path without `..`, through the same symbolic links where that leads to the same file.
pub(crate) fn tidy(path: &Path) -> PathBuf {
    if !path.components().any(|part| part == Component::ParentDir) {
        return path.into();
    }
    let plain = without_dots(path);
    match path.canonicalize() {
        Ok(real) if plain.canonicalize().ok().as_ref() != Some(&real) => real,
        _ => plain,
    }
}

pub fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => drop(plain.pop()),
            _ => plain.push(part),
        }
    }
    plain
}
