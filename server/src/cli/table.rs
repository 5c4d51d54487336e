//! A dated run as a table.

use std::io::{self, Write};

use tinalens_grammar::quote;
use unicode_width::UnicodeWidthStr;

use crate::analysis::{RunKind, Trace};
use crate::model::words::{count, printable};

/// Of a longer run, the table shows this many steps at each end, and round the fault and the cycle.
const STEPS_SHOWN: usize = 40;

enum Row {
    Cells(Vec<String>),
    Remark(String),
}

pub fn write(run: &Trace, out: &mut impl Write) -> io::Result<()> {
    let rows = rows(run);
    let mut widths = [0; 5];
    for row in &rows {
        if let Row::Cells(cells) = row {
            widths
                .iter_mut()
                .zip(cells)
                .for_each(|(width, cell)| *width = cell.width().max(*width));
        }
    }
    for row in &rows {
        let line = match row {
            Row::Remark(remark) => format!("{}  ({remark})", " ".repeat(widths[0])),
            Row::Cells(cells) => (cells.iter().zip(widths).enumerate())
                .map(|(column, (cell, width))| match (column, " ".repeat(width - cell.width())) {
                    (0, padding) => format!("{padding}{cell}  "),
                    (_, padding) => format!("{cell}{padding}  "),
                })
                .collect(),
        };
        writeln!(out, "  {}", line.trim_end())?;
    }
    writeln!(out)
}

fn rows(run: &Trace) -> Vec<Row> {
    let header: &[&str] = match run.kind {
        RunKind::Pair => &["date", "observed", "faulty run", "healthy run"],
        RunKind::Single if run.steps.is_empty() => return Vec::new(),
        RunKind::Single => &["date", "label", "fires"],
    };
    let spell = |names: &[String]| match names {
        [] => "-".into(),
        _ => printable(&names.iter().map(|name| quote(name)).collect::<Vec<_>>().join(" ")).into(),
    };
    let mut rows = vec![Row::Cells(header.iter().map(ToString::to_string).collect())];
    let landmarks = [Some(0), run.fault_step, run.cycle_start, Some(run.steps.len())];
    let mut skipped = 0;
    for (index, step) in run.steps.iter().enumerate() {
        if landmarks.iter().flatten().all(|landmark| landmark.abs_diff(index) > STEPS_SHOWN) {
            skipped += 1;
            continue;
        } else if skipped > 0 {
            let steps = count(std::mem::take(&mut skipped), "more step");
            rows.push(Row::Remark(format!("{steps}, which `--format json` lists")));
        }
        if run.cycle_start == Some(index) {
            rows.push(Row::Remark("what follows repeats for ever".into()));
        }
        let [faulty, healthy] = run.names(step);
        let label = step.label.as_ref().map(ToString::to_string);
        let mut cells =
            vec![step.date.to_string(), spell(label.as_slice()), spell(&faulty), spell(&healthy)];
        cells.truncate(header.len());
        cells.extend((run.fault_step == Some(index)).then(|| "<- the fault".into()));
        rows.push(Row::Cells(cells));
    }
    if run.cycle_start == Some(run.steps.len()) {
        rows.push(Row::Remark("both runs then wait for ever".into()));
    }
    rows.extend(run.until.map(|date| Row::Remark(format!("both runs can last until {date}"))));
    rows
}
