//! The open documents at one moment, laid over the disk.

use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashMap;
use tower_lsp::lsp_types::{self, Url};

use super::position::{Counting, Text};
use super::uri::{Key, is_formula_file, path_of};
use crate::model::{Disk, Encoding, Files, Location, ReadError, Source};

#[derive(Clone, Debug)]
pub struct Buffer {
    pub uri: Url,
    pub version: i32,
    pub text: Text,
    /// That of the file when it was last opened or saved. Clients send decoded text.
    pub encoding: Encoding,
}

pub struct Buffers {
    open: HashMap<Key, Buffer>,
    counting: Counting,
    located: Mutex<Vec<Located>>,
}

/// A text that positions were asked of, with its URI unless it has no path.
type Located = (Arc<Source>, Option<Url>, Text);

impl Buffer {
    /// Whether it holds formulas, and no net.
    pub fn is_formulas(&self) -> bool {
        is_formula_file(self.uri.path().as_ref())
    }

    pub fn source(&self) -> Source {
        let mut source = Source::new(path_of(&self.uri), self.text.contents());
        source.encoding = self.encoding;
        source
    }
}

impl Buffers {
    pub fn new(open: HashMap<Key, Buffer>, counting: Counting) -> Self {
        Self { open, counting, located: Mutex::default() }
    }

    pub fn open(&self) -> impl Iterator<Item = &Buffer> {
        self.open.values()
    }

    pub fn get(&self, path: &Path) -> Option<&Buffer> {
        self.open.get(&Key::of_path(path))
    }

    /// As the client spells it, if the file is open.
    pub fn uri(&self, path: &Path) -> Option<Url> {
        self.get(path).map(|buffer| buffer.uri.clone()).or_else(|| Url::from_file_path(path).ok())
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
        match self.get(path) {
            Some(buffer) => Ok(Source::new(Some(path.into()), buffer.text.contents())),
            // The folder that the server runs in is no concern of an untitled buffer.
            None if path.is_relative() => {
                Err(ReadError::Other("this buffer has no folder; save it first".into()))
            }
            None => Disk.read(path),
        }
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        if folder.is_relative() { Vec::new() } else { Disk.list(folder) }
    }

    fn list_formulas(&self, folder: &Path) -> Vec<String> {
        if folder.is_relative() { Vec::new() } else { Disk.list_formulas(folder) }
    }
}
