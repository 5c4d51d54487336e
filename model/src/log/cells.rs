//! The cells of one row, as in RFC 4180, and with names in braces as in a net.

use std::borrow::Cow;

pub(super) struct Row<'a> {
    /// Without their quotes, and without spaces at their ends.
    pub cells: Vec<Cow<'a, str>>,
    /// Whether the last cell opens a quote that goes on in the next line.
    pub is_open: bool,
}

impl<'a> Row<'a> {
    /// The separator `' '` stands for any run of spaces.
    pub fn split(text: &'a str, separator: char) -> Self {
        let separates = |c: char| c == separator || separator == ' ' && c == '\t';
        let is_padding =
            |c: char| (c.is_whitespace() || c == '\u{1a}') && (separator == ' ' || c != separator);
        let mut row = Self { cells: Vec::with_capacity(4), is_open: false };
        let mut rest = Some(text.trim_end_matches(is_padding));
        while let Some(cell) = rest.map(|rest| rest.trim_start_matches(is_padding)) {
            let protected = match cell.chars().next() {
                Some('"') => closing_quote(cell).map(|end| end + 1),
                Some('{') => Some(cell.find('}').unwrap_or(0)),
                _ => Some(0),
            };
            row.is_open = protected.is_none();
            let protected = protected.unwrap_or(cell.len());
            let end = cell[protected..].find(separates).map(|end| protected + end);
            rest = end.map(|end| &cell[end + 1..]);
            row.cells
                .push(unquoted(cell[..end.unwrap_or(cell.len())].trim_end_matches(is_padding)));
        }
        row
    }

    /// Empty past the end of the row.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }
}

/// The position of the quote that closes the one at the start. Two in a row stand for one.
fn closing_quote(cell: &str) -> Option<usize> {
    let mut at = 1;
    loop {
        at += cell[at..].find('"')?;
        if !cell[at + 1..].starts_with('"') {
            return Some(at);
        }
        at += 2;
    }
}

fn unquoted(cell: &str) -> Cow<'_, str> {
    match cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).map(str::trim) {
        Some(inner) if inner.contains('"') => inner.replace("\"\"", "\"").into(),
        inner => inner.unwrap_or(cell).into(),
    }
}
