//! Where the files that a net names come from.

use std::fs::{self, File};
use std::path::Path;

use tinalens_grammar::in_backticks;

use crate::format::holds_formulas;
use crate::limits::MAX_FILE_BYTES;
use crate::{Code, Finding, Format, Location, ReadError, Source};

/// The most entries of a folder that are looked at.
const MAX_LISTED: usize = 10_000;

pub trait Files {
    fn read(&self, path: &Path) -> Result<Source, ReadError>;

    /// The names of the nets and folders in a folder, sorted. A folder's ends with `/`.
    fn list(&self, folder: &Path) -> Vec<String>;

    /// As [`Files::list`], with the `.ltl` files in place of the nets.
    fn list_formulas(&self, _folder: &Path) -> Vec<String> {
        Vec::new()
    }
}

/// Reads ordinary files only, since a pipe or a device may never end.
pub struct Disk;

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
        list_on_disk(folder, |name| Format::of_path(name).is_some())
    }

    fn list_formulas(&self, folder: &Path) -> Vec<String> {
        list_on_disk(folder, holds_formulas)
    }
}

fn list_on_disk(folder: &Path, is_wanted: fn(&Path) -> bool) -> Vec<String> {
    let entries = fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let mut names: Vec<String> = (entries.take(MAX_LISTED))
        .filter_map(|entry| {
            let name = entry.file_name().into_string().ok().filter(|n| !n.starts_with('.'))?;
            match is_wanted(name.as_ref()) {
                true => Some(name),
                false if entry.file_type().is_ok_and(|kind| kind.is_file()) => None,
                false => entry.path().is_dir().then(|| name + "/"),
            }
        })
        .collect();
    names.sort_unstable();
    names
}

/// Files in memory, as pairs of a path and a text.
impl<const N: usize> Files for [(&str, &str); N] {
    fn read(&self, path: &Path) -> Result<Source, ReadError> {
        let (_, text) =
            self.iter().find(|(name, _)| Path::new(name) == path).ok_or(ReadError::NotFound)?;
        Ok(Source::new(Some(path.into()), text.to_string()))
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        list_in_memory(self, folder, |name| !holds_formulas(name.as_ref()))
    }

    fn list_formulas(&self, folder: &Path) -> Vec<String> {
        list_in_memory(self, folder, |name| name.ends_with('/') || holds_formulas(name.as_ref()))
    }
}

fn list_in_memory(
    files: &[(&str, &str)],
    folder: &Path,
    is_wanted: fn(&str) -> bool,
) -> Vec<String> {
    let inside = files.iter().filter_map(|(name, _)| Path::new(name).strip_prefix(folder).ok());
    let names = inside.filter_map(|rest| rest.to_str()?.split_inclusive('/').next());
    let mut names: Vec<String> = names.filter(|name| is_wanted(name)).map(Into::into).collect();
    names.sort_unstable();
    names.dedup();
    names
}

/// The error on a path that cannot be read. It offers a file of the same kind with a close name, if
/// `spell` can write that.
pub(crate) fn unknown_file(
    files: &dyn Files,
    (written, site): (&str, Location),
    why: &ReadError,
    spell: impl Fn(&str) -> Option<String>,
) -> Finding {
    let path = site.file.resolve(written);
    let (folder, name) = written.split_at(written.rfind(['/', '\\']).map_or(0, |at| at + 1));
    let mut neighbours = match path.parent().filter(|_| *why == ReadError::NotFound) {
        Some(parent) if holds_formulas(&path) => files.list_formulas(parent),
        Some(parent) => files.list(parent),
        None => Vec::new(),
    };
    let spelt = |meant: &str| spell(&format!("{folder}{meant}"));
    neighbours.retain(|meant| spelt(meant).is_some());
    let message = format!("Cannot read {}: {why}.", in_backticks(written));
    Finding::new(Code::UnknownFile, site, message).suggesting(
        name,
        neighbours.iter().map(String::as_str),
        |meant| spelt(meant).unwrap_or_default().into(),
    )
}
