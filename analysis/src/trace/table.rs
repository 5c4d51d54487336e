//! A run as a table of text.

use tinalens_grammar::quote;
use tinalens_model::words::{count, printable};
use unicode_width::UnicodeWidthStr;

use super::{RunKind, Trace};

/// Of a longer run, the table shows this many steps at each end, and round the fault and the cycle.
const STEPS_SHOWN: usize = 40;

enum Row {
    Cells(Vec<String>),
    Remark(String),
}

impl Trace {
    /// The run with a row for each step, and an empty line after it. Of a long run, the middle is
    /// left out.
    pub fn table(&self) -> String {
        layout(&self.merged().rows(STEPS_SHOWN))
    }

    /// As [`Trace::table`], with every step.
    pub fn whole_table(&self) -> String {
        layout(&self.merged().rows(usize::MAX))
    }

    fn rows(&self, shown: usize) -> Vec<Row> {
        let in_short = printable(&self.outline.join(", then ")).into_owned();
        let header: &[&str] = match self.kind {
            _ if !self.is_dated => return vec![Row::Remark(format!("in short: {in_short}"))],
            RunKind::Pair => &["date", "observed", "faulty run", "healthy run"],
            RunKind::Single if self.steps.is_empty() => return Vec::new(),
            RunKind::Single => &["date", "label", "fires"],
        };
        let mut rows = vec![Row::Cells(header.iter().map(ToString::to_string).collect())];
        if self.resumes_from.is_some() {
            rows.push(Row::Remark("the start of the run is not kept".into()));
        }
        let landmarks = [
            Some(0),
            self.fault_step,
            self.measured_from,
            self.cycle_start,
            Some(self.steps.len()),
        ];
        let (mut skipped, mut is_abridged) = (0, false);
        for (index, step) in self.steps.iter().enumerate() {
            if landmarks.iter().flatten().all(|landmark| landmark.abs_diff(index) > shown) {
                (skipped, is_abridged) = (skipped + 1, true);
                continue;
            } else if skipped > 0 {
                let steps = count(std::mem::take(&mut skipped), "more step");
                rows.push(Row::Remark(format!("{steps}, which `--format json` lists")));
            }
            if self.cycle_start == Some(index) {
                rows.push(Row::Remark("what follows repeats for ever".into()));
            }
            let label = step.label.as_ref().map(ToString::to_string);
            let mut cells = vec![step.date.to_string(), spelt(label.as_slice())];
            cells.extend(self.names(step).iter().take(step.fired.len()).map(|names| spelt(names)));
            cells.extend((self.fault_step == Some(index)).then(|| "<- the fault".into()));
            cells.extend((self.measured_from == Some(index)).then(|| "<- from here".into()));
            rows.push(Row::Cells(cells));
        }
        rows.extend(self.end_clause().map(Row::Remark));
        if is_abridged && !in_short.is_empty() {
            rows.push(Row::Remark(format!("in short: {in_short}")));
        }
        rows
    }
}

fn spelt(names: &[String]) -> String {
    match names {
        [] => "-".into(),
        _ => printable(&names.iter().map(|name| quote(name)).collect::<Vec<_>>().join(" ")).into(),
    }
}

/// Rows of at most five cells, laid out as the table of a run is.
pub(crate) fn columns(rows: Vec<Vec<String>>) -> String {
    let shown = |cells: Vec<String>| cells.iter().map(|cell| printable(cell).into()).collect();
    layout(&rows.into_iter().map(shown).map(Row::Cells).collect::<Vec<_>>())
}

/// Dates are aligned to the right, and the other columns to the left.
fn layout(rows: &[Row]) -> String {
    let mut widths = [0; 5];
    for row in rows {
        if let Row::Cells(cells) = row {
            for (width, cell) in widths.iter_mut().zip(cells) {
                *width = cell.width().max(*width);
            }
        }
    }
    let line = |row: &Row| match row {
        Row::Remark(remark) if widths[0] == 0 => format!("({remark})"),
        Row::Remark(remark) => format!("{}  ({remark})", " ".repeat(widths[0])),
        Row::Cells(cells) => (cells.iter().zip(widths).enumerate())
            .map(|(column, (cell, width))| match (column, " ".repeat(width - cell.width())) {
                (0, padding) => format!("{padding}{cell}  "),
                (_, padding) => format!("{cell}{padding}  "),
            })
            .collect(),
    };
    rows.iter().map(|row| format!("  {}\n", line(row).trim_end())).collect::<String>() + "\n"
}
