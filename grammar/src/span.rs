//! Byte ranges of a text, its lines, and edits to it.

use std::ops::{Index, Range};

/// A range of bytes, with the end left out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

/// Replaces the text at `span`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

/// What ends the lines of a text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LineEnds {
    /// LF or CRLF. As in Tina, any other CR is a space.
    #[default]
    Lf,
    /// CR, in a text that has no LF.
    Cr,
}

/// The lines of a whole text, without their ends. A final line end starts no line.
pub fn line_spans(text: &str) -> impl Iterator<Item = Span> {
    LineEnds::of(text).spans(text)
}

/// The line that holds `offset`, without its end.
pub fn line_at(text: &str, offset: u32) -> Span {
    let (bytes, ends) = (text.as_bytes(), LineEnds::of(text));
    let offset = bytes.len().min(offset as usize);
    let start = memchr::memrchr(ends.byte(), &bytes[..offset]).map_or(0, |end| end + 1);
    ends.spans(&text[start..]).next().unwrap_or_default().shifted(start as u32)
}

/// The line end that new lines should get: the first in the text, or else LF.
pub fn line_end(text: &str) -> &'static str {
    match text.find('\n') {
        Some(end) if text[..end].ends_with('\r') => "\r\n",
        None if text.contains('\r') => "\r",
        _ => "\n",
    }
}

/// Applies edits that do not overlap, given in any order.
pub fn apply_edits(text: &str, edits: &[Edit]) -> String {
    let mut edits: Vec<&Edit> = edits.iter().collect();
    edits.sort_by_key(|edit| edit.span);
    let mut result = String::with_capacity(text.len());
    let mut done = 0;
    for edit in edits {
        result.push_str(&text[done..edit.span.start as usize]);
        result.push_str(&edit.text);
        done = edit.span.end as usize;
    }
    result + &text[done..]
}

impl LineEnds {
    /// What ends the lines of this whole text.
    pub fn of(text: &str) -> Self {
        let has = |byte| memchr::memchr(byte, text.as_bytes()).is_some();
        if !has(b'\n') && has(b'\r') { Self::Cr } else { Self::Lf }
    }

    /// The last byte of each line end.
    pub const fn byte(self) -> u8 {
        match self {
            Self::Lf => b'\n',
            Self::Cr => b'\r',
        }
    }

    /// The lines of a part of a text that has these line ends.
    pub fn spans(self, part: &str) -> impl Iterator<Item = Span> {
        let bytes = part.as_bytes();
        let mut start = 0;
        std::iter::from_fn(move || {
            let rest = bytes.get(start..).filter(|rest| !rest.is_empty())?;
            let end = memchr::memchr(self.byte(), rest);
            let length =
                end.map_or(rest.len(), |end| end - usize::from(rest[..end].ends_with(b"\r")));
            let line = Span::new(start, start + length);
            start += end.unwrap_or(rest.len()) + 1;
            Some(line)
        })
    }
}

impl Span {
    pub const fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    /// The empty span at `offset`.
    pub const fn at(offset: u32) -> Self {
        Self { start: offset, end: offset }
    }

    pub const fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub const fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// Whether a cursor at `offset` is inside the span or at either end of it.
    pub const fn touches(self, offset: u32) -> bool {
        self.start <= offset && offset <= self.end
    }

    /// From the start of this span to the end of `last`.
    pub const fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    pub const fn shifted(self, offset: u32) -> Self {
        Self { start: self.start + offset, end: self.end + offset }
    }
}

impl Index<Span> for str {
    type Output = str;

    fn index(&self, span: Span) -> &str {
        &self[span.range()]
    }
}

impl Index<Span> for String {
    type Output = str;

    fn index(&self, span: Span) -> &str {
        &self[span.range()]
    }
}

impl Edit {
    pub fn new(span: Span, text: impl Into<String>) -> Self {
        Self { span, text: text.into() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn lines(text: &str) -> Vec<&str> {
        line_spans(text).map(|line| &text[line]).collect()
    }

    #[test]
    fn cr_ends_lines_only_in_a_text_without_lf() {
        let text = "a\r\nb\rc\u{2028}\n\r\r\nd\r";
        assert_eq!(lines(text), ["a", "b\rc\u{2028}", "\r", "d\r"]);
        assert_eq!(&text[line_at(text, 2)], "a");
        assert_eq!(&text[line_at(text, 5)], "b\rc\u{2028}");
        assert_eq!(&text[line_at(text, 99)], "d\r");
        assert_eq!(lines("a\r\rb\r"), ["a", "", "b"]);
        assert_eq!(line_at("a\rb\r", 2), Span::new(2, 3));
        assert_eq!(["a\rb\n", "a\r\n", "a\r", ""].map(line_end), ["\n", "\r\n", "\r", "\n"]);
    }
}
