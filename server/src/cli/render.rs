//! Findings on the terminal, through codespan-reporting.

use std::io::{self, Write};
use std::ops::Range;
use std::sync::Arc;

use codespan_reporting::diagnostic::{self, Diagnostic, Label};
use codespan_reporting::files::{self, Files};
use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::term::{self, Config};
use tinalens_grammar::line_at;

use super::output::has_colour;
use crate::analysis::Report;
use crate::model::words::{is_unprintable, printable};
use crate::model::{Finding, Location, Severity, Source};

/// A longer line is pointed at, but not shown.
const MAX_SHOWN_BYTES: usize = 400;
const ESCAPE: char = '\u{1b}';

/// The run, if there is one, follows as a table, in place of the pointers to its transitions.
pub fn report(report: &Report, out: &mut impl Write) -> io::Result<()> {
    let mut finding = report.finding.clone();
    let steps = report.run.as_ref().map_or(0, |run| run.related().len());
    finding.related.truncate(finding.related.len() - steps);
    self::finding(&finding, out)?;
    report.run.iter().try_for_each(|run| out.write_all(run.table().as_bytes()))
}

pub fn finding(finding: &Finding, out: &mut impl Write) -> io::Result<()> {
    out.write_all(&rendered(finding, has_colour(&io::stdout())))
}

pub fn to_stderr(finding: &Finding) {
    _ = io::stderr().write_all(&rendered(finding, has_colour(&io::stderr())));
}

fn rendered(finding: &Finding, in_colour: bool) -> Vec<u8> {
    let severity = match finding.severity {
        Severity::Error => diagnostic::Severity::Error,
        Severity::Warning => diagnostic::Severity::Warning,
        Severity::Information => diagnostic::Severity::Note,
        Severity::Hint => diagnostic::Severity::Help,
    };
    let mut diagnostic = Diagnostic::new(severity)
        .with_code(finding.code.as_str())
        .with_message(printable(&finding.message));
    let mut sources = Sources::default();
    let related =
        finding.related.iter().map(|related| (&related.location, related.message.as_str()));
    for (index, (location, message)) in
        [(&finding.location, "")].into_iter().chain(related).enumerate()
    {
        if line_at(&location.file.text, location.span.start).range().len() > MAX_SHOWN_BYTES {
            let (line, column) = location.line_and_column();
            let note = format!("at {}:{line}:{column} {message}", location.file.shown_path());
            diagnostic.notes.push(printable(note.trim_end()).into());
            continue;
        }
        let label = if index == 0 { Label::primary } else { Label::secondary };
        diagnostic.labels.push(
            label(sources.add(location), location.span.range()).with_message(printable(message)),
        );
    }
    diagnostic
        .notes
        .extend(finding.fixes.iter().map(|fix| format!("fix: {}", printable(&fix.title))));

    // A quoted line must not drive the terminal, and its escapes could not be told from our colours.
    let in_colour = in_colour && !sources.0.iter().any(|source| source.text.contains(ESCAPE));
    let mut buffer = if in_colour { Buffer::ansi() } else { Buffer::no_color() };
    term::emit_to_write_style(&mut buffer, &Config::default(), &sources, &diagnostic)
        .expect("a finding lies within its text");
    let is_ours = |character| character == '\n' || character == ESCAPE && in_colour;
    String::from_utf8_lossy(buffer.as_slice())
        .replace(|c| is_unprintable(c) && !is_ours(c), "\u{fffd}")
        .into()
}

/// Counts lines as the language does, which ends them at CR in a text without LF.
#[derive(Default)]
struct Sources(Vec<Arc<Source>>);

impl Sources {
    fn add(&mut self, location: &Location) -> usize {
        self.0.iter().position(|known| Arc::ptr_eq(known, &location.file)).unwrap_or_else(|| {
            self.0.push(Arc::clone(&location.file));
            self.0.len() - 1
        })
    }
}

impl<'a> Files<'a> for Sources {
    type FileId = usize;
    type Name = String;
    type Source = &'a str;

    fn name(&'a self, file: usize) -> Result<String, files::Error> {
        Ok(printable(&self.0[file].shown_path()).into())
    }

    fn source(&'a self, file: usize) -> Result<&'a str, files::Error> {
        Ok(&self.0[file].text)
    }

    fn line_index(&'a self, file: usize, offset: usize) -> Result<usize, files::Error> {
        Ok(self.0[file].line_and_column(offset as u32).0 - 1)
    }

    fn line_range(&'a self, file: usize, line: usize) -> Result<Range<usize>, files::Error> {
        let source = &self.0[file];
        let start = |line| {
            source.line_starts().get(line).map_or(source.text.len(), |&at: &u32| at as usize)
        };
        Ok(start(line)..start(line + 1))
    }
}
