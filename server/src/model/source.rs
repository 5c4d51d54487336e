//! A file's text, and places in it.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use tinalens_grammar::{Span, line_spans};

use super::Encoding;

/// The decoded text of a file or buffer.
pub struct Source {
    /// `None` for standard input and untitled buffers.
    pub path: Option<PathBuf>,
    /// Without the byte-order mark of the file.
    pub text: String,
    pub encoding: Encoding,
    line_starts: OnceLock<Vec<u32>>,
}

/// A span with the text that it indexes. Locations are equal if their paths and spans are.
#[derive(Clone)]
pub struct Location {
    pub file: Arc<Source>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Net,
    Script,
    Drawing,
    Pnml,
}

impl Source {
    /// Text that needs no decoding, such as an editor's buffer.
    pub fn new(path: Option<PathBuf>, text: String) -> Self {
        Self { path, text, encoding: Encoding::Utf8, line_starts: OnceLock::new() }
    }

    /// The last part of the path, for messages.
    pub fn name(&self) -> String {
        let name = self.path.as_deref().and_then(Path::file_name);
        name.map_or("this file".into(), |name| name.to_string_lossy().into_owned())
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// The line and the column in characters, both from 1.
    pub fn line_and_column(&self, offset: u32) -> (usize, usize) {
        let starts = self.line_starts.get_or_init(|| {
            let after_last = self.text.ends_with(['\n', '\r']).then_some(self.text.len() as u32);
            let later = line_spans(&self.text).skip(1).map(|line| line.start).chain(after_last);
            std::iter::once(0).chain(later).collect()
        });
        let line = starts.partition_point(|&start| start <= offset);
        let before = self.text.get(starts[line - 1] as usize..offset as usize).unwrap_or_default();
        (line, before.chars().count() + 1)
    }

    /// The line end that new lines should get: the first in the text, or else LF.
    pub fn line_end(&self) -> &'static str {
        match self.text.find(['\n', '\r']).map(|end| &self.text[end..]) {
            Some(rest) if rest.starts_with("\r\n") => "\r\n",
            Some(rest) if rest.starts_with('\r') => "\r",
            _ => "\n",
        }
    }

    /// The file that this one means by `written`. Either slash separates folders.
    pub fn resolve(&self, written: &str) -> PathBuf {
        let folder = self.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
        folder.join(written.replace('\\', "/")).components().collect()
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
        std::ptr::eq(&*self.file, file) || self.file.path == file.path
    }
}

impl Format {
    /// The format that the ending of the path names, in any case.
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "net" => Some(Self::Net),
            "tpn" => Some(Self::Script),
            "ndr" => Some(Self::Drawing),
            "pnml" => Some(Self::Pnml),
            _ => None,
        }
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
