//! A file's text, and places in it.

use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use encoding_rs::WINDOWS_1252;
use tinalens_grammar::{Edit, LineEnds, Span, line_at};

use crate::encoding::{Decoded, decode};
use crate::limits::MAX_FILE_BYTES;
use crate::path::tidy;
use crate::{Encoding, ReadError, leaves_machine};

/// The decoded text of a file or buffer.
pub struct Source {
    /// `None` for standard input and untitled buffers.
    pub path: Option<PathBuf>,
    /// Without the byte-order mark of the file.
    pub text: String,
    pub encoding: Encoding,
    /// See [`Decoded::strays`].
    pub(crate) strays: Vec<u32>,
    /// Which net of a PNML file is meant.
    pub(crate) picked: Option<String>,
    real_path: Option<PathBuf>,
    line_starts: OnceLock<Vec<u32>>,
}

/// A span with the text that it indexes. Locations are equal if their paths and spans are.
#[derive(Clone)]
pub struct Location {
    pub file: Arc<Source>,
    pub span: Span,
}

impl Source {
    /// Text that needs no decoding, such as an editor's buffer.
    pub fn new(path: Option<PathBuf>, text: String) -> Self {
        Self {
            path,
            text,
            encoding: Encoding::Utf8,
            strays: Vec::new(),
            picked: None,
            real_path: None,
            line_starts: OnceLock::new(),
        }
    }

    /// Decodes the bytes of a file. What is neither UTF-8 nor UTF-16 is read as Windows-1252.
    pub fn decode(path: Option<PathBuf>, bytes: &[u8]) -> Result<Self, ReadError> {
        let Decoded { text, encoding, strays } = decode(bytes)?;
        Ok(Self { encoding, strays, ..Self::new(path, text) })
    }

    /// Reads and decodes a stream, such as standard input, up to the limit on size.
    pub fn read(path: Option<PathBuf>, stream: impl Read) -> Result<Self, ReadError> {
        let mut bytes = Vec::new();
        stream.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
        Self::decode(path, &bytes)
    }

    /// The same PNML file, of which the net with this id, name or number is to be read.
    pub fn picking(self, net: Option<&str>) -> Self {
        Self { picked: net.map(Into::into), ..self }
    }

    pub fn picked(&self) -> Option<&str> {
        self.picked.as_deref()
    }

    /// Gives the path without symbolic links. Sources that share it must have the same text.
    pub fn known_as(self, real_path: Option<PathBuf>) -> Self {
        Self { real_path, ..self }
    }

    /// What [`Source::known_as`] gave.
    pub fn real_path(&self) -> Option<&Path> {
        self.real_path.as_deref()
    }

    /// Whether both have one path, or are known as one.
    pub fn is_same_file(&self, other: &Self) -> bool {
        self.path == other.path || self.real_path.is_some() && self.real_path == other.real_path
    }

    /// The bytes of a text that differs from this one in its spaces alone, saved as this one was.
    pub(crate) fn encode_respaced(&self, respaced: &str) -> Vec<u8> {
        if self.strays.is_empty() {
            return self.encoding.encode(respaced);
        }
        let mut old = self.text.char_indices();
        let mut bytes = self.encoding.encode("");
        for character in respaced.chars() {
            let is_stray = !character.is_ascii()
                && (old.find(|&(_, same)| same == character))
                    .is_some_and(|(at, _)| self.strays.binary_search(&(at as u32)).is_ok());
            let encoding = if is_stray { Encoding::Legacy(WINDOWS_1252) } else { Encoding::Utf8 };
            bytes.extend(encoding.encode(character.encode_utf8(&mut [0; 4])));
        }
        bytes
    }

    /// The last part of the path, for messages.
    pub fn name(&self) -> String {
        let name = self.path.as_deref().and_then(Path::file_name);
        name.map_or("this file".into(), |name| name.to_string_lossy().into_owned())
    }

    /// The whole path, or `-` if there is none.
    pub fn shown_path(&self) -> String {
        self.path.as_ref().map_or("-".into(), |path| path.display().to_string())
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// The offset of each line, the empty one after a final line end included.
    pub fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let ends = memchr::memchr_iter(LineEnds::of(&self.text).byte(), self.text.as_bytes());
            std::iter::once(0).chain(ends.map(|end| end as u32 + 1)).collect()
        })
    }

    /// The line and the column in characters, both from 1.
    pub fn line_and_column(&self, offset: u32) -> (usize, usize) {
        let starts = self.line_starts();
        let line = starts.partition_point(|&start| start <= offset);
        let before = self.text.get(starts[line - 1] as usize..offset as usize).unwrap_or_default();
        (line, before.chars().count() + 1)
    }

    /// The line end that new lines should get: the first in the text, or else LF.
    pub fn line_end(&self) -> &'static str {
        tinalens_grammar::line_end(&self.text)
    }

    /// The file that this one means by `written`. Either slash separates folders.
    pub fn resolve(&self, written: &str) -> PathBuf {
        let folder = self.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        let path: PathBuf = folder.join(written.replace('\\', "/")).components().collect();
        // Tidying may ask the disk.
        if cfg!(windows) && leaves_machine(&path, [folder]) { path } else { tidy(&path) }
    }

    /// The edit that removes the line at `offset`, with its end.
    pub fn line_removal(&self, offset: u32) -> Edit {
        let line = line_at(&self.text, offset);
        let rest = &self.text[line.end as usize..];
        let end = if rest.starts_with("\r\n") { 2 } else { u32::from(!rest.is_empty()) };
        Edit::new(Span { end: line.end + end, ..line }, "")
    }

    /// The edit that removes a word, with the spaces before it.
    pub fn word_removal(&self, word: Span) -> Edit {
        let start = self.text[..word.start as usize].trim_end_matches([' ', '\t']).len();
        Edit::new(Span { start: start as u32, ..word }, "")
    }

    /// The edit that adds a line after the one at `offset`.
    pub fn line_after(&self, offset: u32, line: &str) -> Edit {
        Edit::new(Span::at(line_at(&self.text, offset).end), format!("{}{line}", self.line_end()))
    }

    pub fn at(self: &Arc<Self>, span: Span) -> Location {
        Location { file: Arc::clone(self), span }
    }
}

impl Location {
    pub fn text(&self) -> &str {
        self.file.slice(self.span)
    }

    /// Of the start, both from 1.
    pub fn line_and_column(&self) -> (usize, usize) {
        self.file.line_and_column(self.span.start)
    }

    pub fn is_in(&self, file: &Source) -> bool {
        std::ptr::eq(&*self.file, file) || self.file.is_same_file(file)
    }
}

impl PartialEq for Location {
    fn eq(&self, other: &Self) -> bool {
        self.span == other.span && self.is_in(&other.file)
    }
}

impl Eq for Location {}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({} bytes)", self.name(), self.text.len())
    }
}

impl fmt::Debug for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (line, column) = self.line_and_column();
        write!(f, "{}:{line}:{column}", self.file.name())
    }
}
