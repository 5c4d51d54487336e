//! Reads the main file, and the files that it runs, into a model.

mod directives;
mod neighbours;
mod requirements;
mod script;

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use hashbrown::HashMap;
use tinalens_grammar::syntax::Declaration;
use tinalens_grammar::{Dialect, Keyword, Span, quote, quote_path};

use self::directives::Written;
use self::script::Stack;
use crate::builder::{Builder, Word};
use crate::files::unknown_file;
use crate::finding::code_of;
use crate::keys::Keys;
use crate::limits::{MAX_FILE_BYTES, MAX_FILES, MAX_LINES, MAX_SCRIPT_STEPS};
use crate::recognise::{Recognised, Unreadable};
use crate::syntax::{Parsed, Syntax};
use crate::{Code, Files, Finding, Format, Located, Model, Note, Source, lints, pnml, split_pick};

struct Loader<'a> {
    files: &'a dyn Files,
    builder: Builder,
    stack: Stack,
    written: Written,
    links: Vec<Located<PathBuf>>,
    dependencies: Vec<PathBuf>,
    /// By path and picked net, the position in the source map of each file that a script has read.
    components: HashMap<(PathBuf, Option<String>), (u16, Arc<Recognised>)>,
    notes: Vec<Note>,
    header: Option<(Keyword, Span)>,
    named_bytes: usize,
}

/// Whether the files that directives name are read.
#[derive(Clone, Copy)]
pub(crate) enum Links<'a> {
    /// With the model whose links may be used again.
    Followed(Option<&'a Model>),
    Ignored,
}

/// What names a file. Only a directive may put the path in braces.
#[derive(Clone, Copy, PartialEq)]
enum Naming {
    Script,
    Directive,
}

pub(crate) fn load(source: Source, files: &dyn Files, links: Links<'_>) -> Model {
    let (old, mut keys) = match links {
        Links::Followed(Some(old)) => {
            old.take_keys().map(|keys| (Some(old), keys)).unwrap_or_default()
        }
        _ => Default::default(),
    };
    let recognised = Recognised::new(&source, |text| match old {
        Some(old) => old.recognised.syntax.reparse(&old.source.text, text, &mut keys),
        None => Syntax::parse(text, &mut keys),
    });
    let source = Arc::new(source);
    let mut loader = Loader {
        files,
        builder: Builder::new(keys, recognised.format),
        stack: Stack::default(),
        written: Written::default(),
        links: Vec::new(),
        dependencies: Vec::new(),
        components: HashMap::new(),
        notes: Vec::new(),
        header: None,
        named_bytes: 0,
    };
    loader.builder.map.files.push(Arc::clone(&source));
    old.into_iter().for_each(|old| loader.builder.reserve_as_for(old));
    loader.run(&recognised);
    if recognised.refusal.is_none() {
        lints::stray_bytes(&source, &mut loader.builder.findings);
        if recognised.format != Format::Pnml {
            lints::encoding(&source, &mut loader.builder.findings);
        }
    }

    let (net, relations) = loader.builder.finish();
    let net_error = loader.builder.findings.error(0).cloned();
    if net_error.is_none() {
        lints::whole_net(
            &net,
            &loader.builder.map,
            recognised.format,
            &mut loader.builder.findings,
        );
        if matches!(links, Links::Followed(_)) {
            loader.excuse_shared_places();
        }
    }
    let (directives, allowed) =
        loader.resolve_directives(&net, recognised.format, net_error.is_none(), links);
    loader.notes.sort_unstable();
    loader.notes.dedup();
    Model {
        format: recognised.format,
        net: Arc::new(net),
        map: loader.builder.map,
        directives,
        notes: loader.notes,
        findings: loader.builder.findings.finish(&allowed),
        net_error,
        header: source.at(loader.header.map_or_else(Span::default, |(_, span)| span)),
        links: loader.links,
        dependencies: loader.dependencies,
        relations,
        system: OnceLock::new(),
        allowed,
        recognised,
        keys: Some(loader.builder.keys).into(),
        script_steps: loader.stack.steps.min(MAX_SCRIPT_STEPS),
        source,
    }
}

impl Model {
    /// `None` if the parsed lines should not be used again: typing leaves keys that nothing has.
    fn take_keys(&self) -> Option<Keys> {
        let in_use = self.map.symbols.len()
            + self.net.places.len()
            + self.net.transitions.len()
            + 2 * self.notes.len();
        let keys = self.keys.lock().ok()?.take()?;
        (self.has_lines() && keys.len() <= 2 * in_use + 10_000).then_some(keys)
    }
}

impl Loader<'_> {
    /// Reads the builder's current file.
    fn run(&mut self, file: &Recognised) {
        let source = Arc::clone(self.builder.source());
        match file.refusal {
            Some(Unreadable::Foreign(what) | Unreadable::Misnamed(what)) => {
                self.builder.report(Code::NotANet, Span::at(0), format!("This looks like {what}."));
            }
            Some(Unreadable::TooLarge) => {
                let limit = format!("{} MB or {MAX_LINES} lines", MAX_FILE_BYTES >> 20);
                let message = format!("The file is past the limit of {limit}.");
                self.builder.report(Code::LimitExceeded, Span::at(0), message);
            }
            None if file.format == Format::Pnml => {
                let extras = pnml::read(&source.text, &mut self.builder);
                if self.builder.file == 0 {
                    self.header = Some((Keyword::Net, extras.header));
                }
                for span in extras.lines {
                    let text = &source.text[span];
                    for line in Syntax::parse(text, &mut self.builder.keys).lines(text) {
                        self.line(Parsed { offset: line.offset + span.start, ..line }, file.format);
                    }
                }
            }
            None => {
                for (keys, lines) in file.syntax.chunks(&source.text) {
                    self.builder.warm(keys);
                    for line in lines {
                        if self.stack.has_failed {
                            return;
                        }
                        self.line(line, file.format);
                    }
                }
            }
        }
    }

    /// Reads a file that the current one names. If it cannot be read, that is reported.
    fn read_named(&mut self, word: &Word<'_>, path: &PathBuf, naming: Naming) -> Option<Source> {
        if !self.dependencies.contains(path) {
            if self.dependencies.len() == MAX_FILES {
                let message = format!("The net names more than the limit of {MAX_FILES} files.");
                self.builder.report(Code::LimitExceeded, word.span, message);
                return None;
            }
            self.dependencies.push(path.clone());
        }
        if self.named_bytes <= MAX_FILE_BYTES {
            let (site, written, files) = (self.builder.at(word.span), word.name(), self.files);
            let (written, picked) = split_pick(&written);
            let spell = |meant: &str| {
                let meant = picked.map_or(meant.into(), |net| format!("{meant}#{net}"));
                let spelt = quote_path(&meant).into_owned();
                (naming == Naming::Directive || spelt == meant).then_some(spelt)
            };
            let report = |why| {
                let finding = || unknown_file(files, (written, site), &why, spell);
                self.builder.findings.push_with(Code::UnknownFile, finding);
            };
            let source = files.read(path).map_err(report).ok()?.picking(picked);
            self.named_bytes += source.text.len();
            if self.named_bytes <= MAX_FILE_BYTES {
                return Some(source);
            }
        }
        let limit = MAX_FILE_BYTES >> 20;
        let message =
            format!("The files that the net names hold more than the limit of {limit} MB.");
        self.builder.report(Code::LimitExceeded, word.span, message);
        None
    }

    fn depend_on(&mut self, path: &Path) {
        if !self.dependencies.iter().any(|known| known == path) {
            self.dependencies.push(path.into());
        }
    }

    /// Counts what a named script has read and made against the limit on named files.
    fn charge_for(&mut self, named: &Model) {
        if named.format == Format::Script {
            self.named_bytes += MAX_FILE_BYTES / MAX_SCRIPT_STEPS * named.script_steps;
        }
    }

    /// The file that the word names.
    fn link(&mut self, word: &Word<'_>) -> PathBuf {
        let path = self.builder.source().resolve(split_pick(&word.name()).0);
        if self.builder.file == 0 {
            self.links.push(Located { value: path.clone(), location: self.builder.at(word.span) });
        }
        path
    }

    fn line(&mut self, parsed: Parsed<'_>, format: Format) {
        let is_main = self.builder.file == 0;
        if let Some((keyword, span)) = parsed.line.keyword {
            let span = span.shifted(parsed.offset);
            // Tina runs whatever a script loads as a script.
            if (is_main || format == Format::Pnml) && !format.takes(keyword.dialect()) {
                return self.misplaced(keyword, span, format);
            }
            let names_net = |keyword| matches!(keyword, Keyword::Net | Keyword::DrawnHeader);
            let is_better = |(first, _)| keyword == Keyword::Net && !names_net(first);
            if is_main
                && keyword.dialect() != Dialect::Directive
                && self.header.is_none_or(is_better)
            {
                self.header = Some((keyword, span));
            }
        }
        for problem in parsed.line.problems.iter().filter(|p| is_main || p.is_error()) {
            let file = Arc::clone(self.builder.source());
            let finding = || Finding::of_problem(problem, &file, parsed.offset);
            self.builder.findings.push_with(code_of(problem), finding);
        }
        let Some(declaration) = &parsed.line.declaration else { return };
        if !is_main && !self.spend(1 + parsed.span.range().len() / 4, parsed.code()) {
            return;
        }
        match declaration {
            Declaration::Command(command) => self.command(command, parsed),
            Declaration::Directive(directive) if is_main => self.note_directive(directive, parsed),
            Declaration::Directive(_) => self.stack.saw_directive = true,
            Declaration::Note { name, shown, text } => self.notes.push(Note {
                name: parsed.word(*name).name().into(),
                shown: *shown,
                text: parsed.word(*text).name().into(),
            }),
            _ => _ = self.builder.declare(declaration, parsed),
        }
    }

    fn misplaced(&mut self, keyword: Keyword, span: Span, format: Format) {
        let word = quote(keyword.as_str());
        let (message, meant) = match (keyword.dialect(), keyword) {
            (Dialect::Script, _) => ("is a command, which needs a `.tpn` script", None),
            (Dialect::Net, _) => {
                ("cannot stand in a drawing; it needs a `.net` or `.tpn` file", None)
            }
            (_, Keyword::DrawnPlace) => ("starts a line of a drawing; a place is `pl`", Some("pl")),
            (_, Keyword::DrawnTransition) => {
                ("starts a line of a drawing; a transition is `tr`", Some("tr"))
            }
            _ => {
                ("starts no declaration here; it needs an `.ndr` drawing or a `.tpn` script", None)
            }
        };
        let finding =
            Finding::new(Code::Syntax, self.builder.at(span), format!("`{word}` {message}."));
        self.builder.findings.push(match meant.filter(|_| format == Format::Net) {
            Some(meant) => finding.with_replacement(meant),
            None => finding,
        });
    }
}
