//! Reads a log of dated observations, `date,label` on each line, as people and spreadsheets save it.
//!
//! The reader holds one line at a time and never waits for more than that line, so a log may be
//! endless.
//!
//! ```
//! use tinalens_model::log::Reader;
//!
//! let log = "Night shift\n\nTime;Event;Operator\n1,5;ask;A\n";
//! let first = Reader::new(log.as_bytes(), ["ask".into()]).next().unwrap().unwrap();
//! assert_eq!((first.line, first.date.to_string(), first.label.as_str()), (4, "3/2".into(), "ask"));
//! ```

mod cells;
mod columns;
mod lines;
#[cfg(test)]
mod tests;

use std::io::Read;

use hashbrown::HashMap;
use tinalens_checker::{Date, Name};
use tinalens_grammar::{closest, in_backticks, unquote};
use unicode_normalization::UnicodeNormalization;

use self::cells::Row;
use self::columns::{Columns, Guess};
use self::lines::Lines;
use crate::date;
use crate::words::code;

/// The most lines of text before the first observation.
const MAX_PREAMBLE: usize = 50;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Observation {
    /// Counted from 1.
    pub line: u64,
    pub date: Date,
    pub label: Name,
}

/// Why the log cannot be read further.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {message}")]
#[non_exhaustive]
pub struct Error {
    pub line: u64,
    /// A sentence.
    pub message: String,
}

/// Gives the observations in order, and ends after an error.
pub struct Reader<R> {
    lines: Lines<R>,
    /// By their spelling, and by that with its accents composed.
    labels: HashMap<String, Name>,
    /// Known from the first observation on.
    columns: Option<Columns>,
    /// The line that names the columns.
    header: Option<String>,
    /// The decimal mark of the dates so far.
    mark: Option<char>,
    /// The first date that was taken for a decimal though it could be a whole number, and its mark.
    doubtful: Option<(String, char)>,
    last: Option<(u64, Date)>,
    has_ended: bool,
}

impl<R: Read> Reader<R> {
    /// `labels` are those of the net. Another label is an error.
    pub fn new(input: R, labels: impl IntoIterator<Item = Name>) -> Self {
        let labels: Vec<Name> = labels.into_iter().collect();
        let composed = labels.iter().map(|label| (label.nfc().collect(), label.clone()));
        Self {
            lines: Lines::new(input),
            labels: composed.chain(labels.iter().map(|l| (l.to_string(), l.clone()))).collect(),
            columns: None,
            header: None,
            mark: None,
            doubtful: None,
            last: None,
            has_ended: false,
        }
    }

    fn read(&mut self) -> Result<Option<Observation>, Error> {
        let (text, columns) = match self.columns {
            None => match self.first_row()? {
                Some(first) => first,
                None => return Ok(None),
            },
            Some(columns) => loop {
                match self.next_text()? {
                    // Logs that were joined repeat their header.
                    Some(text) if self.header.as_ref() == Some(&text) => {}
                    Some(text) => break (text, columns),
                    None => return Ok(None),
                }
            },
        };
        self.columns = Some(columns);
        let line = self.lines.number();
        let text = self.whole_row(text, columns)?;
        let row = Row::split(&text, columns.separator);
        let (date, label) =
            self.observe(&row, columns).map_err(|message| Error { line, message })?;
        self.last = Some((line, date));
        Ok(Some(Observation { line, date, label }))
    }

    /// The next line that is neither empty nor a comment.
    fn next_text(&mut self) -> Result<Option<String>, Error> {
        let is_filler = |c: char| c.is_whitespace() || ",;|\"\u{feff}\u{1a}".contains(c);
        while let Some(mut text) = self.next_line()? {
            if text.starts_with('\u{feff}') {
                text.remove(0);
            }
            if !text.chars().all(is_filler) && !is_comment(&text) {
                return Ok(Some(text));
            }
        }
        Ok(None)
    }

    fn next_line(&mut self) -> Result<Option<String>, Error> {
        self.lines.read().map_err(|message| Error { line: self.lines.number(), message })
    }

    /// Skips the title and the header. A line that is nearly an observation is a title only if a
    /// header follows it.
    fn first_row(&mut self) -> Result<Option<(String, Columns)>, Error> {
        let (mut suspect, mut title) = (None, None);
        for _ in 0..=MAX_PREAMBLE {
            let Some(text) = self.next_text()? else {
                return suspect.or(title).map_or(Ok(None), Err);
            };
            let line = self.lines.number();
            let is_label = |cell: &str| self.label(cell).is_some();
            match columns::guess(&text, self.header.as_deref(), is_label) {
                Guess::Row(columns) => return suspect.map_or(Ok(Some((text, columns))), Err),
                Guess::Header => (self.header, suspect, title) = (Some(text), None, None),
                // One line after the header may give the units.
                Guess::Title if self.header.is_some() && title.is_some() => break,
                Guess::Title => _ = title.get_or_insert_with(|| no_observation(line, &text)),
                Guess::Ambiguous => {
                    let message = "Several columns could be the date. Add a header that names \
                        `date` and `label`; with decimal commas, separate the columns by `;`.";
                    suspect.get_or_insert(Error { line, message: message.into() });
                }
                Guess::BrokenRow(columns) => {
                    let message =
                        self.observe(&Row::split(&text, columns.separator), columns).err();
                    let error = message.map_or_else(
                        || no_observation(line, &text),
                        |message| Error { line, message },
                    );
                    if self.header.is_some() {
                        return Err(error);
                    }
                    suspect.get_or_insert(error);
                }
            }
        }
        Err(suspect.or(title).unwrap_or_else(|| no_observation(self.lines.number(), "")))
    }

    /// With the further lines of a cell in quotes.
    fn whole_row(&mut self, mut text: String, columns: Columns) -> Result<String, Error> {
        const MAX_LINES: usize = 100;
        let line = self.lines.number();
        for _ in 0..MAX_LINES {
            if !text.contains('"') || !Row::split(&text, columns.separator).is_open {
                return Ok(text);
            }
            let Some(more) = self.next_line()? else { break };
            let row = Row::split(&more, columns.separator);
            if date::parse(row.cell(columns.date)).is_ok()
                && self.label(row.cell(columns.label)).is_some()
            {
                break;
            }
            text = text + "\n" + &more;
        }
        Err(Error { line, message: "A cell opens with `\"` and is not closed.".into() })
    }

    fn observe(&mut self, row: &Row<'_>, columns: Columns) -> Result<(Date, Name), String> {
        let (written, label) = (row.cell(columns.date), row.cell(columns.label));
        if written.is_empty() || label.is_empty() {
            let (missing, separator) =
                (if written.is_empty() { "date" } else { "label" }, columns.separator_name());
            return Err(format!(
                "This line has no {missing}; it needs a date and a label with {separator} between them."
            ));
        }
        let date = date::parse(written)?;
        self.check_mark(written, columns)?;
        if columns.is_split_number(row) {
            return Err("The date seems to have a decimal comma, which also separates the columns; write a point, or separate them by `;`.".into());
        }
        let Some(label) = self.label(label).cloned() else { return Err(self.unknown(label)) };
        match self.last {
            Some((line, last)) if date < last => Err(format!(
                "The date {written} is before {}, that of line {line}; dates cannot go backwards.",
                date::decimal(last).unwrap_or_else(|| last.to_string())
            )),
            _ => Ok((date, label)),
        }
    }

    /// `1,234` could be a thousand and more. It is a decimal unless the file says otherwise.
    fn check_mark(&mut self, written: &str, columns: Columns) -> Result<(), String> {
        let Some(at) = written.rfind(['.', ',']) else { return Ok(()) };
        let mark = char::from(written.as_bytes()[at]);
        let (before, after) = (&written[..at], &written[at + 1..]);
        let could_group = after.len() == 3
            && (1..=3).contains(&before.len())
            && !before.starts_with('0')
            && before.bytes().chain(after.bytes()).all(|byte| byte.is_ascii_digit());
        if could_group && self.mark.map_or(mark != columns.separator, |usual| usual == mark) {
            self.doubtful.get_or_insert_with(|| (written.into(), mark));
        } else if could_group {
            return Err(doubt(written, self.mark.unwrap_or('.')));
        } else {
            // A mark that is there twice separates thousands, so the other one is the decimal mark.
            let other = if mark == '.' { ',' } else { '.' };
            self.mark = Some(if before.contains(mark) { other } else { mark });
        }
        match (&self.doubtful, self.mark) {
            (Some((earlier, its_mark)), Some(mark)) if *its_mark != mark => Err(format!(
                "This date has another decimal mark than an earlier one. {}",
                doubt(earlier, mark)
            )),
            _ => Ok(()),
        }
    }

    fn label(&self, cell: &str) -> Option<&Name> {
        self.labels.get(cell).or_else(|| self.labels.get(&unquote(cell).nfc().collect::<String>()))
    }

    fn unknown(&self, cell: &str) -> String {
        let mut known: Vec<&str> = self.labels.values().map(Name::as_str).collect();
        known.sort_unstable();
        let meant = closest(cell, known).map(|meant| format!(" Did you mean {}?", code(meant)));
        format!("No transition has the label {}.{}", in_backticks(cell), meant.unwrap_or_default())
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<Observation, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = if self.has_ended { None } else { self.read().transpose() };
        self.has_ended = !matches!(next, Some(Ok(_)));
        next
    }
}

fn doubt(written: &str, decimal_mark: char) -> String {
    let [decimal, whole] =
        [decimal_mark.to_string(), String::new()].map(|mark| written.replace(['.', ','], &mark));
    format!(
        "`{written}` could be a decimal or have a separator of thousands; write `{decimal}` or `{whole}`."
    )
}

/// A line that opens with a spreadsheet's error, such as `#N/A` or `#REF!`, is none.
fn is_comment(text: &str) -> bool {
    let Some(rest) = text.trim_start().strip_prefix('#') else { return false };
    let Some((cell, _)) = rest.split_once([',', ';', '\t', '|']) else { return true };
    let is_shouted = !cell.contains(|c: char| c.is_lowercase() || c == ' ');
    let is_too_wide = cell.len() > 1 && cell.bytes().all(|byte| byte == b'#');
    !(is_too_wide || is_shouted && (cell.ends_with(['!', '?']) || matches!(cell, "N/A" | "NV")))
}

fn no_observation(line: u64, text: &str) -> Error {
    let message = format!(
        "{} is no observation. A line of a log is written `3.5,label`.",
        in_backticks(text)
    );
    Error { line, message }
}
