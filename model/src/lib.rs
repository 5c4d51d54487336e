//! From text to a net with a source map: merging, scripts, imports and lints.
//!
//! Loading never fails. It gives a [`Model`] of all that could be read, and findings on the rest.

mod builder;
mod code;
pub mod date;
mod directive;
mod encoding;
mod files;
mod finding;
mod format;
pub mod formula;
mod keys;
mod limits;
mod lints;
mod load;
pub mod log;
mod network;
mod path;
mod picture;
mod pnml;
mod read_error;
mod recognise;
mod save;
pub mod scenario;
mod source;
mod source_map;
mod syntax;
#[cfg(any(test, feature = "testing"))]
#[doc(hidden)]
pub mod testing;
pub mod words;
pub mod write;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock};

use tinalens_checker::{Name, Net, Relation, System};
use tinalens_grammar::{Edit, Span};

pub use builder::to_interval;
pub use code::{Code, Severity};
pub use directive::{Directive, DirectiveKind, Event, Link, Located};
pub use encoding::Encoding;
pub use files::{Disk, Files};
pub use finding::{Finding, Fix, Related};
pub use format::{Format, split_pick};
pub use formula::Requirement;
pub use limits::MAX_FILE_BYTES;
pub use network::leaves_machine;
pub use path::without_dots;
pub use picture::{Components, Layout, Position};
pub use read_error::ReadError;
pub use save::{Output, rewrite, write_atomically, write_output};
pub use source::{Location, Source};
pub use source_map::{Occurrence, Role, SourceMap, Symbol, SymbolId, SymbolKind};

use self::load::Links;
use self::recognise::{Recognised, Unreadable};

#[derive(Debug)]
pub struct Model {
    /// The main file.
    pub source: Arc<Source>,
    pub format: Format,
    /// All that could be read, without the relations. Analyses take [`Model::system`].
    pub net: Arc<Net>,
    pub map: SourceMap,
    pub directives: Vec<Directive>,
    pub notes: Vec<Note>,
    /// Errors and lints, sorted by place, without those that `#@ allow` silences.
    /// Some may lie in the components of a script, or in a file of formulas.
    pub findings: Vec<Finding>,
    /// The first error that makes the net differ from what its author meant, even if silenced.
    pub net_error: Option<Finding>,
    /// The keyword of the `net` line of the main file, or else of its first declaration.
    pub header: Location,
    /// Each path written in the main file, after `load`, `source` or in a directive.
    pub links: Vec<Located<PathBuf>>,
    /// Every other file that was read or tried. A change to one calls for a new load.
    pub dependencies: Vec<PathBuf>,
    relations: Vec<Relation>,
    system: OnceLock<Option<System>>,
    allowed: Vec<Code>,
    recognised: Recognised,
    script_steps: usize,
    /// Those of the parsed lines, until a reload takes them.
    keys: Mutex<Option<keys::Keys>>,
}

/// An `nt` line, which means nothing to the net.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Note {
    pub name: Name,
    pub shown: bool,
    pub text: Name,
}

impl Model {
    /// Reads a net in any format, with the files that it names.
    pub fn load(source: Source, files: &dyn Files) -> Self {
        load::load(source, files, Links::Followed(None))
    }

    /// As [`Model::load`], but parses only the lines that differ from this model's.
    pub fn reload(&self, source: Source, files: &dyn Files) -> Self {
        load::load(source, files, Links::Followed(Some(self)))
    }

    /// The net with its relations. `None` if there is a [`Model::net_error`].
    pub fn system(&self) -> Option<&System> {
        let build = || System::new(Arc::clone(&self.net))?.with_relations(self.relations.clone());
        self.system.get_or_init(|| self.net_error.is_none().then(|| build().ok())?).as_ref()
    }

    /// The forbid and permit relations, sorted, each once.
    pub fn relations(&self) -> &[Relation] {
        &self.relations
    }

    /// Whether the file is no net of ours, though it may have the ending of one.
    pub fn is_foreign(&self) -> bool {
        matches!(self.recognised.refusal, Some(Unreadable::Foreign(_)))
            || self.format == Format::Pnml && !self.source.text.contains("pnml")
    }

    /// Whether every analysis gives the same result on both, index for index.
    pub fn same_meaning(&self, other: &Self) -> bool {
        self.net_error.is_some() == other.net_error.is_some()
            && self.directives == other.directives
            && self.net == other.net
            && self.relations == other.relations
    }

    /// Whether `#@ allow` silences the code.
    pub fn allows(&self, code: Code) -> bool {
        self.allowed.contains(&code)
    }

    /// The labels that `#@ fault` names, in order.
    pub fn faults(&self) -> impl Iterator<Item = &Located<Name>> {
        self.directives.iter().flat_map(Directive::faults)
    }

    /// The labels that `#@ hide` names, in order.
    pub fn hidden(&self) -> impl Iterator<Item = &Located<Name>> {
        self.directives.iter().flat_map(Directive::hidden)
    }

    /// The edits that tidy the lines of the main file which `range` touches.
    /// PNML and files that are no net get none.
    pub fn format_lines(&self, range: Span) -> Vec<Edit> {
        match self.has_lines() {
            true => tinalens_grammar::format_lines(&self.source.text, range),
            false => Vec::new(),
        }
    }

    /// Whether the main file is written in Tina's line-based language.
    pub fn has_lines(&self) -> bool {
        self.format != Format::Pnml && self.recognised.refusal.is_none()
    }

    /// The nets that the directives name.
    pub fn linked(&self) -> impl Iterator<Item = &Arc<Model>> {
        self.directives.iter().filter_map(|directive| directive.link()?.model.as_ref())
    }

    /// The bytes of the main file once tidied, in its own encoding, or `None` if it is tidy.
    pub fn formatted(&self) -> Option<Vec<u8>> {
        let edits = self.format_lines(Span::new(0, self.source.text.len()));
        let text = tinalens_grammar::apply_edits(&self.source.text, &edits);
        let bytes = (!edits.is_empty()).then(|| self.source.encode_respaced(&text))?;
        // Without its odd spaces, Windows-1252 may pass for UTF-8, which would change the names.
        Source::decode(None, &bytes).is_ok_and(|read| read.text == text).then_some(bytes)
    }
}
