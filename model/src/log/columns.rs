//! Finds the separator of a log, and which columns hold the date and the label.

use super::cells::Row;
use crate::date;

/// A comma comes late, since it may be a decimal mark.
const SEPARATORS: [char; 5] = ['\t', ';', ',', '|', ' '];
/// What a header may call each column, from the surest.
const DATE_NAMES: &[&str] =
    &["date", "time", "timestamp", "instant", "temps", "zeit", "elapsed", "seconds", "t"];
const LABEL_NAMES: &[&str] = &[
    "label",
    "event",
    "observation",
    "étiquette",
    "événement",
    "ereignis",
    "action",
    "activity",
    "signal",
];

#[derive(Clone, Copy, Debug)]
pub(super) struct Columns {
    pub separator: char,
    pub date: usize,
    pub label: usize,
    /// Those of the header, or else of the first row.
    count: usize,
}

/// What a line before the first observation is.
pub(super) enum Guess {
    Row(Columns),
    /// It seems meant as an observation in these columns, but is none.
    BrokenRow(Columns),
    /// It has a label and several numbers.
    Ambiguous,
    Header,
    Title,
}

pub(super) fn guess(text: &str, header: Option<&str>, is_label: impl Fn(&str) -> bool) -> Guess {
    let rows = SEPARATORS.map(|separator| (separator, Row::split(text, separator)));
    let (mut is_ambiguous, mut broken) = (false, None);
    for (separator, row) in rows.iter().filter(|(_, row)| row.cells.len() > 1) {
        let those = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
            (0..row.cells.len()).filter(|&column| test(row.cell(column))).collect()
        };
        let (dates, labels) = (those(&|cell| date::parse(cell).is_ok()), those(&is_label));
        let header = header.map(|header| Row::split(header, *separator));
        let named = |names| header.as_ref().and_then(|header| column_named(header, names));
        let (named_date, named_label) = (named(DATE_NAMES), named(LABEL_NAMES));
        let count = header.as_ref().map_or(row.cells.len(), |header| header.cells.len());
        let columns = |date, label| Columns { separator: *separator, date, label, count };

        let date = named_date.or(match dates[..] {
            [only] => Some(only),
            [0, ..] if labels.contains(&1) => Some(0),
            _ => None,
        });
        let label =
            named_label.or_else(|| labels.iter().copied().find(|&label| Some(label) != date));
        match (date, label) {
            // Between spaces, a title could well have a number and a label among its words.
            (Some(date), Some(label))
                if dates.contains(&date)
                    && labels.contains(&label)
                    && (*separator != ' ' || date + label == 1 || named_date.is_some()) =>
            {
                return Guess::Row(columns(date, label));
            }
            (None, Some(_)) if dates.len() > 1 && *separator != ' ' => is_ambiguous = true,
            (_, Some(label))
                if *separator != ' ' && (labels.contains(&label) || !dates.is_empty()) =>
            {
                broken.get_or_insert(columns(date.unwrap_or(usize::from(label == 0)), label));
            }
            (Some(date), None)
                if *separator != ' ' && date + 1 < row.cells.len() && dates.contains(&date) =>
            {
                broken.get_or_insert(columns(date, date + 1));
            }
            _ => {}
        }
    }
    let names_columns = |(separator, row): &(char, Row<'_>)| {
        let found = [DATE_NAMES, LABEL_NAMES].map(|names| column_named(row, names).is_some());
        row.cells.len() > 1
            && if *separator == ' ' { found == [true; 2] } else { found.contains(&true) }
    };
    let opening = text.trim_start_matches([' ', '\t', '"', '-', '+', '.']);
    let opens_with_digit = opening.starts_with(|first: char| first.is_ascii_digit());
    if !opens_with_digit && rows.iter().any(names_columns) {
        Guess::Header
    } else if is_ambiguous {
        Guess::Ambiguous
    } else if let Some(columns) = broken {
        Guess::BrokenRow(columns)
    } else if opens_with_digit || is_label(text.trim()) {
        let separator = SEPARATORS.into_iter().find(|&separator| text.trim().contains(separator));
        let (date, label) = if opens_with_digit { (0, 1) } else { (1, 0) };
        Guess::BrokenRow(Columns { separator: separator.unwrap_or(','), date, label, count: 2 })
    } else {
        Guess::Title
    }
}

/// A name counts in any case, and with more after it, as in `Time (s)` or `event_name`.
fn column_named(header: &Row<'_>, names: &[&str]) -> Option<usize> {
    let cells: Vec<String> = header.cells.iter().map(|cell| cell.to_lowercase()).collect();
    let exactly = |name: &&str| cells.iter().position(|cell| cell == name);
    let loosely = |name: &&str| {
        let opens = |cell: &String| cell.split(|c: char| !c.is_alphabetic()).next() == Some(name);
        cells.iter().position(|cell| opens(cell) && !cell.contains(['\t', ';', ',']))
    };
    names.iter().find_map(exactly).or_else(|| names.iter().find_map(loosely))
}

impl Columns {
    /// Whether a decimal comma seems to have cut the date in two.
    pub fn is_split_number(&self, row: &Row<'_>) -> bool {
        let next = row.cell(self.date + 1);
        self.separator == ','
            && row.cells.len() > self.count
            && (self.label != self.date + 1 || row.cells.len() == 3)
            && !next.is_empty()
            && [row.cell(self.date), next]
                .iter()
                .all(|cell| cell.bytes().all(|byte| byte.is_ascii_digit()))
    }

    pub fn separator_name(&self) -> String {
        match self.separator {
            '\t' => "a tab".into(),
            ' ' => "a space".into(),
            other => format!("`{other}`"),
        }
    }
}
