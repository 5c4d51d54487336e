//! Renames a place, a transition or a label, in every file that must change with it.

mod joined;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use tinalens_checker::temporal::Formula;
use tinalens_checker::{Name, Net, TransitionId};
use tinalens_grammar::formula::quote_name;
use tinalens_grammar::{Edit, MAX_NAME_BYTES, Span, apply_edits, line_at, quote, unquote};

use super::navigation::{Target, never_names, target};
use crate::model::words::code;
use crate::model::{
    Code, Directive, DirectiveKind, Files, Format, Location, Model, ReadError, Source, Symbol,
    SymbolId, SymbolKind,
};

#[derive(Clone, Debug)]
pub struct FileEdits {
    pub file: Arc<Source>,
    pub edits: Vec<Edit>,
}

/// The files as the edits would leave them.
struct Edited<'a> {
    edits: &'a [FileEdits],
    others: &'a dyn Files,
}

/// What would be replaced, and the name that it spells.
pub fn prepare_rename(model: &Model, offset: u32) -> Option<(Span, Name)> {
    target(model, offset)
        .map(|target| (target.span, target.model.map.symbol(target.symbol).name.clone()))
}

/// `nearby` lists the files that may name this one. An error says why the name is refused.
pub fn rename(
    model: &Arc<Model>,
    offset: u32,
    new: &str,
    files: &dyn Files,
    nearby: &[PathBuf],
) -> Result<Vec<FileEdits>, String> {
    rename_target(model, target(model, offset), new, files, nearby)
}

pub(super) fn rename_target(
    model: &Arc<Model>,
    target: Option<Target<'_>>,
    new: &str,
    files: &dyn Files,
    nearby: &[PathBuf],
) -> Result<Vec<FileEdits>, String> {
    let Target { model: owner, symbol, .. } =
        target.ok_or("Only a place, a transition or a label can be renamed.")?;
    let (old, definition) = (owner.map.symbol(symbol), owner.map.definition(symbol));
    let new =
        if new.starts_with('{') && new.ends_with('}') { unquote(new) } else { new.trim().into() };
    if new.is_empty() || new.contains(['\n', '\r', '\0']) || quote(&new).len() > MAX_NAME_BYTES {
        return Err("A name is one line of text, and cannot be empty.".into());
    } else if *new == old.name {
        return Ok(Vec::new());
    }

    let is_involved = |other: &Model| !sites(other, old, &definition).is_empty();
    let group = joined::joined(model, files, nearby, is_involved);
    let mut changes: Vec<FileEdits> = Vec::new();
    for member in &group {
        check_clash(member, old, &definition, &new)?;
        let is_in_formula = in_formula(member);
        for site in sites(member, old, &definition) {
            let index =
                changes.iter().position(|change| site.is_in(&change.file)).unwrap_or_else(|| {
                    changes.push(FileEdits { file: Arc::clone(&site.file), edits: Vec::new() });
                    changes.len() - 1
                });
            let spelt = if is_in_formula(&site) { quote_name(&new) } else { quote(&new) };
            changes[index].edits.push(Edit::new(site.span, spelt));
        }
    }
    for FileEdits { file, edits } in &mut changes {
        if file.path.as_deref().and_then(Format::of_path) == Some(Format::Pnml) {
            return Err(format!(
                "{} is also used in {}, which is PNML.",
                code(&old.name),
                file.name()
            ));
        }
        edits.sort_by_key(|edit| edit.span);
        edits.dedup();
    }

    let edited = Edited { edits: &changes, others: files };
    for member in group.iter().filter(|member| is_involved(member)) {
        check_meaning(member, &edited, old, &new)?;
    }
    Ok(changes)
}

/// Where the model writes the symbol that is defined at `definition`.
fn sites(model: &Model, old: &Symbol, definition: &Location) -> Vec<Location> {
    let symbols: Vec<SymbolId> = match old.kind {
        SymbolKind::Label => model.map.label_symbol(&old.name).into_iter().collect(),
        _ => model
            .map
            .symbols()
            .map(|(id, _)| id)
            .filter(|&id| is_same(model, id, old, definition))
            .collect(),
    };
    let occurrences = symbols.into_iter().flat_map(|symbol| model.map.occurrences_of(symbol));
    let named = never_names(model).filter(|name| is_same(name.model, name.symbol, old, definition));
    let named = named
        .map(|name| model.source.at(name.span))
        .filter(|site| *unquote(site.text()) == *old.name);
    occurrences.map(|occurrence| model.map.location(occurrence)).chain(named).collect()
}

/// Tells whether a site of the model lies in a formula.
fn in_formula(model: &Model) -> impl Fn(&Location) -> bool {
    let kinds = || model.directives.iter().map(|directive| &directive.kind);
    let verifies = kinds().any(|kind| matches!(kind, DirectiveKind::Verify { .. }));
    let asserted = kinds().filter_map(|kind| match kind {
        DirectiveKind::Assert { requirement } => Some(requirement.location.span),
        _ => None,
    });
    // In the order of the file.
    let asserted: Vec<Span> = asserted.collect();
    move |site| {
        if !site.is_in(&model.source) {
            // Only formulas are read from a file that has none of the endings of a net.
            return verifies
                && site.file.path.as_deref().is_some_and(|it| Format::of_path(it).is_none());
        }
        let next = asserted.partition_point(|span| span.end < site.span.start);
        asserted.get(next).is_some_and(|span| span.touches(site.span.start))
    }
}

fn is_same(model: &Model, id: SymbolId, old: &Symbol, definition: &Location) -> bool {
    let symbol = model.map.symbol(id);
    (symbol.kind, &symbol.name) == (old.kind, &old.name)
        && model.map.occurrences_of(id).iter().any(|o| model.map.location(o) == *definition)
}

fn check_clash(
    model: &Model,
    old: &Symbol,
    definition: &Location,
    new: &str,
) -> Result<(), String> {
    let is_label = |symbol: &Symbol| symbol.kind == SymbolKind::Label;
    let holder = model.map.symbols().find(|&(id, symbol)| {
        symbol.name == new
            && is_label(symbol) == is_label(old)
            && (is_label(old) || model.map.definition(id).is_in(&definition.file))
    });
    match holder {
        Some((id, symbol)) => {
            let file = model.map.definition(id).file.name();
            Err(format!("{} is already a {} in {file}.", code(new), symbol.kind.noun()))
        }
        None => Ok(()),
    }
}

/// A broken line hides its names, and a script may rely on a name that a command has derived.
fn check_meaning(
    model: &Model,
    edited: &Edited<'_>,
    old: &Symbol,
    new: &str,
) -> Result<(), String> {
    let mut broken = model.findings.iter().filter(|f| f.code == Code::Syntax).map(|f| &f.location);
    let holds_it = |site: &&Location| {
        site.file.text[line_at(&site.file.text, site.span.start)].contains(&*old.name)
    };
    if let Some(site) = broken.find(holds_it) {
        return Err(format!(
            "Line {} of {} has an error; mend it first.",
            site.line_and_column().0,
            site.file.name()
        ));
    }
    let after = Model::load(edited.of(&model.source), edited);
    let shape = |model: &Model, renamed: &str| {
        let mut net = Net::clone(&model.net);
        let places = net.places.iter_mut().map(|place| (&mut place.name, &mut place.label));
        for (name, label) in
            places.chain(net.transitions.iter_mut().map(|t| (&mut t.name, &mut t.label)))
        {
            *name = Name::default();
            if old.kind == SymbolKind::Label && label.as_deref() == Some(renamed) {
                *label = Some(Name::default());
            }
        }
        (net, model.findings.iter().filter(|finding| finding.is_error()).count())
    };
    if shape(model, &old.name) != shape(&after, new) {
        return Err(format!(
            "Renaming {} would change the net of {}.",
            code(&old.name),
            model.source.name()
        ));
    }
    if requirements(model) != requirements(&after) {
        return Err(format!(
            "In a requirement of {}, {} would stand for something else.",
            model.source.name(),
            code(new)
        ));
    }
    Ok(())
}

/// What the formulas and latencies mean, whatever their names.
fn requirements(model: &Model) -> (Vec<&Option<Formula>>, Vec<[&Vec<TransitionId>; 2]>) {
    let formulas = model.directives.iter().flat_map(Directive::requirements);
    let events = model.directives.iter().filter_map(|directive| match &directive.kind {
        DirectiveKind::Latency { from, to, .. } => Some([&from.transitions, &to.transitions]),
        _ => None,
    });
    (formulas.map(|requirement| &requirement.formula).collect(), events.collect())
}

impl Edited<'_> {
    fn of(&self, source: &Source) -> Source {
        let change = self.edits.iter().find(|change| change.file.is_same_file(source));
        Source::new(
            source.path.clone(),
            apply_edits(&source.text, change.map_or(&[], |change| &change.edits)),
        )
        .known_as(source.real_path().map(Into::into))
    }
}

impl Files for Edited<'_> {
    fn read(&self, path: &Path) -> Result<Source, ReadError> {
        if let Some(change) = self.edits.iter().find(|it| it.file.path.as_deref() == Some(path)) {
            return Ok(self.of(&change.file));
        }
        let source = self.others.read(path)?;
        let is_edited = self.edits.iter().any(|change| change.file.is_same_file(&source));
        Ok(if is_edited { self.of(&source) } else { source })
    }

    fn list(&self, folder: &Path) -> Vec<String> {
        self.others.list(folder)
    }
}
