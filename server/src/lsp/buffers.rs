//! The open documents at one moment, laid over the disk.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashMap;
use tower_lsp::lsp_types::{self, Url};

use super::disk::Stamp;
use super::position::{Counting, Text};
use super::uri::{Key, is_formula_file, path_of};
use crate::model::{Disk, Encoding, Files, Location, ReadError, Source, leaves_machine};

#[derive(Clone, Debug)]
pub struct Buffer {
    pub uri: Url,
    /// Its file, without symbolic links, when it was last opened or saved.
    pub real: Option<PathBuf>,
    pub version: i32,
    pub text: Text,
    /// That of the file when it was last opened or saved. Clients send decoded text.
    pub encoding: Encoding,
}

pub struct Buffers {
    open: HashMap<Key, Buffer>,
    counting: Counting,
    located: Mutex<Vec<Located>>,
    /// Each from before its file was first read, so that no later change goes unseen.
    stamps: Mutex<HashMap<PathBuf, Stamp>>,
}

/// A text that positions were asked of, with its URI unless it has no path.
type Located = (Arc<Source>, Option<Url>, Text);

impl Buffer {
    /// Whether it holds formulas, and no net.
    pub fn is_formulas(&self) -> bool {
        is_formula_file(self.uri.path().as_ref())
    }
}

impl Buffers {
    pub fn new(open: HashMap<Key, Buffer>, counting: Counting) -> Self {
        Self { open, counting, located: Mutex::default(), stamps: Mutex::default() }
    }

    pub fn open(&self) -> impl Iterator<Item = &Buffer> {
        self.open.values()
    }

    /// The buffer of the file, under this name or one that a symbolic link gives it.
    pub fn get(&self, path: &Path) -> Option<&Buffer> {
        self.open
            .get(&Key::of_path(path))
            .or_else(|| self.of_file(&self.stamp(path)?.real).min_by_key(|it| &it.uri))
    }

    /// Some editors open a file once for each of its names.
    pub fn of_file<'a>(&'a self, real: &Path) -> impl Iterator<Item = &'a Buffer> + use<'a> {
        let real = real.to_owned();
        self.open().filter(move |buffer| buffer.real.as_ref() == Some(&real))
    }

    /// That of its buffer, if the file is open.
    pub fn key(&self, path: &Path) -> Key {
        self.get(path).map_or_else(|| Key::of_path(path), |buffer| Key::of_uri(&buffer.uri))
    }

    /// As the client spells it, if the file is open.
    pub fn uri(&self, path: &Path) -> Option<Url> {
        let closed = || Url::from_file_path(path).ok().filter(|_| self.reach(path).is_ok());
        self.get(path).map(|buffer| buffer.uri.clone()).or_else(closed)
    }

    pub fn source(&self, buffer: &Buffer) -> Source {
        let mut source = self.named(buffer, path_of(&buffer.uri));
        source.encoding = buffer.encoding;
        source
    }

    /// `None` for a path that must not be looked at.
    pub fn stamp(&self, path: &Path) -> Option<Stamp> {
        self.reach(path).ok()?;
        let mut stamps = self.stamps.lock().unwrap_or_else(PoisonError::into_inner);
        Some(stamps.entry(path.into()).or_insert_with(|| Stamp::of(path)).clone())
    }

    /// Of several buffers of one file, whose texts may differ, only the first counts as that file.
    fn named(&self, buffer: &Buffer, path: Option<PathBuf>) -> Source {
        let is_first = |real: &PathBuf| self.of_file(real).all(|other| buffer.uri <= other.uri);
        Source::new(path, buffer.text.contents()).known_as(buffer.real.clone().filter(is_first))
    }

    /// Every path that a file names passes here before the disk is asked about it.
    fn reach(&self, path: &Path) -> Result<(), ReadError> {
        let homes = self.open().filter_map(|buffer| path_of(&buffer.uri));
        if cfg!(windows) && leaves_machine(path, homes) {
            let why = "it is a device, or on a network share where no open file lies";
            Err(ReadError::Other(why.into()))
        } else if path.is_relative() {
            // The folder that the server runs in is no concern of an untitled buffer.
            Err(ReadError::Other("this buffer has no folder; save it first".into()))
        } else {
            Ok(())
        }
    }

    /// A location without a path is in the document `home`.
    pub fn locate(&self, location: &Location, home: &Buffer) -> lsp_types::Location {
        let (uri, text) = self.text_of(&location.file, home);
        lsp_types::Location::new(uri, text.range(location.span))
    }

    /// The URI of the file, and its text for converting positions.
    pub fn text_of(&self, file: &Arc<Source>, home: &Buffer) -> (Url, Text) {
        let mut located = self.located.lock().unwrap_or_else(PoisonError::into_inner);
        let index =
            located.iter().position(|(known, ..)| Arc::ptr_eq(known, file)).unwrap_or_else(|| {
                let buffer = file.path.as_deref().map_or(Some(home), |path| self.get(path));
                let text = buffer
                    .map(|buffer| buffer.text.clone())
                    .filter(|text| text.bytes() == file.text.len());
                let text = text.unwrap_or_else(|| Text::new(&file.text, self.counting));
                let uri = file.path.as_deref().and_then(|path| self.uri(path));
                located.push((Arc::clone(file), uri, text));
                located.len() - 1
            });
        let (_, uri, text) = &located[index];
        (uri.as_ref().unwrap_or(&home.uri).clone(), text.clone())
    }
}

impl Files for Buffers {
    fn read(&self, path: &Path) -> Result<Source, ReadError> {
        self.reach(path)?;
        let real = self.stamp(path).map(|stamp| stamp.real);
        match self.get(path) {
            Some(buffer) => Ok(self.named(buffer, Some(path.into()))),
            None => Ok(Disk.read(path)?.known_as(real)),
        }
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        self.reach(folder).map_or(Vec::new(), |()| Disk.list(folder))
    }

    fn list_formulas(&self, folder: &Path) -> Vec<String> {
        self.reach(folder).map_or(Vec::new(), |()| Disk.list_formulas(folder))
    }
}
