//! Reads the formulas and events of the directives, and notes their names in the source map.

use std::sync::Arc;

use tinalens_checker::Net;

use super::Loader;
use crate::formula::{Mention, Reader, Subject};
use crate::source_map::Site;
use crate::{Directive, DirectiveKind, Role, SourceMap, SymbolId, SymbolKind};

impl Loader<'_> {
    /// An unknown name is reported only in a whole net, since a broken line may be what declares it.
    pub(super) fn resolve_requirements(
        &mut self,
        directives: &mut [Directive],
        net: &Net,
        is_whole: bool,
    ) {
        let mut made = None;
        for directive in directives {
            let start = || Reader::of_model(net, self.files, is_whole);
            match &mut directive.kind {
                DirectiveKind::Assert { requirement } => {
                    let reader = made.get_or_insert_with(start);
                    reader.read_assertion(&requirement.location);
                    *requirement = reader.take_requirements().remove(0);
                }
                DirectiveKind::Verify { file, requirements, is_whole } => {
                    let reader = made.get_or_insert_with(start);
                    *is_whole = reader.read_apart(&file.written, &file.location);
                    *requirements = reader.take_requirements();
                }
                DirectiveKind::Latency { from, to, .. } => {
                    let reader = made.get_or_insert_with(start);
                    for event in [from, to] {
                        event.transitions = reader.read_event(&event.name, &event.location);
                    }
                }
                _ => {}
            }
        }
        let Some(mut reader) = made else { return };
        note_mentions(&mut self.builder.map, reader.take_mentions());
        let formulas = reader.finish();
        formulas.findings.into_iter().for_each(|finding| self.builder.findings.push(finding));
        formulas.dependencies.iter().for_each(|path| self.depend_on(path));
    }
}

fn note_mentions(map: &mut SourceMap, mentions: Vec<Mention>) {
    let mut noted = Vec::with_capacity(mentions.len());
    let mut file = 0;
    for mention in mentions {
        if !mention.location.is_in(&map.files[file]) {
            file = map.files.iter().position(|f| mention.location.is_in(f)).unwrap_or_else(|| {
                map.files.push(Arc::clone(&mention.location.file));
                map.files.len() - 1
            });
        }
        noted.push((Site { file: file as u16, span: mention.location.span }, mention));
    }
    noted.sort_by_key(|(site, _)| (site.file, site.span));
    noted.dedup_by_key(|(site, _)| (site.file, site.span));
    for (site, mention) in noted {
        if let Some(symbol) = symbol_of(map, mention) {
            map.note(symbol, site, Role::Directive);
        }
    }
}

/// A node that a script has made gets a symbol when its new name is first written.
fn symbol_of(map: &mut SourceMap, Mention { name, subject, .. }: Mention) -> Option<SymbolId> {
    let (kind, origin) = match subject {
        Subject::Place(place) => (SymbolKind::Place, map.place_symbols(place)),
        Subject::Transition(t) => (SymbolKind::Transition, map.transition_symbols(t)),
        Subject::Label => return map.label_symbol(&name),
    };
    origin.iter().copied().find(|&symbol| map.symbol(symbol).name == name).or_else(|| {
        let symbol = map.add_symbol(kind, name);
        match subject {
            Subject::Place(place) => map.places[place.index()].push(symbol),
            Subject::Transition(t) => map.transitions[t.index()].push(symbol),
            Subject::Label => {}
        }
        Some(symbol)
    })
}
