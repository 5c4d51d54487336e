//! The files of formulas that `source` and `#@ verify` name.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tinalens_grammar::{in_backticks, quote_path};

use super::Reader;
use crate::files::unknown_file;
use crate::format::holds_formulas;
use crate::limits::{MAX_DEFINITION_DEPTH, MAX_FILE_BYTES, MAX_FILES};
use crate::path::tidy;
use crate::{Code, Finding, Location, ReadError, Source};

#[derive(Default)]
pub(super) struct Sourcing {
    /// The files being read, outermost first.
    running: Vec<PathBuf>,
    /// Both count a file each time that it is read.
    bytes: usize,
    files: usize,
    pub has_quit: bool,
}

impl Reader<'_> {
    /// Reads the file of a `#@ verify`, whose definitions do not outlast it. Tells whether it is
    /// without an error.
    pub(crate) fn read_apart(&mut self, written: &str, site: &Location) -> bool {
        let (errors, requirements) = (self.errors, self.read.requirements.len());
        let findings = self.read.findings.len();
        self.source(written, site);
        self.definitions.clear();
        self.sourcing.has_quit = false;

        let name = in_backticks(written);
        let broken = |message| Finding::new(Code::BrokenFile, site.clone(), message);
        match self.read.findings[findings..].iter().find(|finding| finding.is_error()) {
            Some(error) if error.location == *site => {}
            Some(error) => {
                let finding = broken(format!("{name} has errors."));
                self.report(finding.with_related(error.location.clone(), &error.message));
            }
            None if self.errors == errors && self.read.requirements.len() == requirements => {
                self.report(broken(format!("{name} holds no formula to check.")));
            }
            None => {}
        }
        self.errors == errors && !self.expander.is_spent()
    }

    pub(super) fn run(&mut self, file: &Arc<Source>) {
        self.sourcing.running.push(file.path.clone().unwrap_or_default());
        self.commands(file);
        self.sourcing.running.pop();
    }

    pub(super) fn source(&mut self, written: &str, site: &Location) {
        let file = match self.open(written, site) {
            Ok(file) => Arc::new(file),
            Err(finding) => return self.report(*finding),
        };
        let (errors, findings) = (self.errors, self.read.findings.len());
        let requirements = self.read.requirements.len();
        self.run(&file);
        // Any file can be named, and its content may be private.
        if self.errors > errors && !file.path.as_deref().is_some_and(holds_formulas) {
            self.read.findings.truncate(findings);
            self.read.requirements.truncate(requirements);
            self.errors = errors;
            let message = format!(
                "{} has errors, or holds no formulas. To see them, give it the ending `.ltl`.",
                in_backticks(written)
            );
            self.report(Finding::new(Code::BrokenFile, site.clone(), message));
        }
    }

    fn open(&mut self, written: &str, site: &Location) -> Result<Source, Box<Finding>> {
        let beside = site.file.resolve(written);
        let why = match self.open_at(beside.clone(), written, site) {
            Ok(file) => return Ok(file),
            Err(why) => why,
        };
        // A file that is there and cannot be read must not be passed over for another.
        let running = &self.sourcing.running;
        let is_absent = || matches!(self.files.read(&beside), Err(ReadError::NotFound));
        if running.is_empty()
            || why.code == Code::LimitExceeded
            || !running.contains(&beside) && !is_absent()
        {
            return Err(why);
        }
        // `selt` looks for a `source` in the working folder.
        let from_here = Source::new(None, String::new()).resolve(written);
        let from_here = match site.file.path.as_deref().is_some_and(Path::is_absolute) {
            true => std::path::absolute(&from_here).map_or(from_here, |path| tidy(&path)),
            false => from_here,
        };
        self.open_at(from_here, written, site)
            .map_err(|second| if second.code == Code::LimitExceeded { second } else { why })
    }

    fn open_at(
        &mut self,
        path: PathBuf,
        written: &str,
        site: &Location,
    ) -> Result<Source, Box<Finding>> {
        let refuse = |code, message: String| Err(Finding::new(code, site.clone(), message).into());
        let Sourcing { running, bytes, files, .. } = &mut self.sourcing;
        if running.contains(&path) {
            let name = in_backticks(written);
            let message = format!("{name} is already being read, so this would never end.");
            return refuse(Code::BrokenFile, message);
        }
        if running.len() >= MAX_DEFINITION_DEPTH {
            let message = format!("Files nest deeper than the limit of {MAX_DEFINITION_DEPTH}.");
            return refuse(Code::LimitExceeded, message);
        }
        *files += 1;
        if *files > MAX_FILES || *bytes > MAX_FILE_BYTES {
            let limit = format!("{MAX_FILES} files or {} MB", MAX_FILE_BYTES >> 20);
            self.sourcing.has_quit = true;
            return refuse(
                Code::LimitExceeded,
                format!("The formulas are past the limit of {limit}."),
            );
        }
        if !self.read.dependencies.contains(&path) {
            self.read.dependencies.push(path.clone());
        }
        let is_directive = running.is_empty();
        let spell = |meant: &str| match is_directive {
            true => Some(quote_path(meant).into()),
            false => (!meant.contains(' ')).then(|| meant.into()),
        };
        let read = self.files.read(&path);
        let file =
            read.map_err(|why| unknown_file(self.files, (written, site.clone()), &why, spell))?;
        *bytes += file.text.len();
        Ok(file)
    }
}
