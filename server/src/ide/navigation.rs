//! Definitions, references and highlights.

use tinalens_grammar::Span;

use crate::model::{DirectiveKind, Location, Model, Role, SymbolId, SymbolKind};

#[derive(Clone, Debug)]
pub struct Reference {
    pub location: Location,
    pub is_declaration: bool,
}

/// A name under the cursor, in the model that has its symbol.
#[derive(Clone, Copy)]
pub(super) struct Target<'a> {
    pub model: &'a Model,
    pub symbol: SymbolId,
    /// In the file of the cursor.
    pub span: Span,
}

pub fn definition(model: &Model, offset: u32) -> Option<Location> {
    if let Some(target) = target(model, offset) {
        return Some(target.model.map.definition(target.symbol));
    }
    let path = &model.links.iter().find(|link| link.location.span.touches(offset))?.value;
    let mut files = model.map.files().iter().chain(model.linked().map(|other| &other.source));
    Some(files.find(|file| file.path.as_ref() == Some(path))?.at(Span::at(0)))
}

/// A label is also looked for in the nets that the directives name.
pub fn references(model: &Model, offset: u32) -> Vec<Reference> {
    target(model, offset).map_or(Vec::new(), |target| references_of(model, target))
}

pub(super) fn references_of(model: &Model, target: Target<'_>) -> Vec<Reference> {
    let Target { model: owner, symbol, .. } = target;
    let mut found = occurrences(owner, symbol);
    let written = owner.map.symbol(symbol);
    if written.kind == SymbolKind::Label {
        for other in model.linked().filter(|other| other.source.path != model.source.path) {
            found.extend(
                other.map.label_symbol(&written.name).map_or(Vec::new(), |s| occurrences(other, s)),
            );
        }
    }
    let named =
        never_names(model).filter(|name| std::ptr::eq(name.model, owner) && name.symbol == symbol);
    found.extend(
        named.map(|name| Reference { location: model.source.at(name.span), is_declaration: false }),
    );
    found
}

pub(super) fn target(model: &Model, offset: u32) -> Option<Target<'_>> {
    match model.map.occurrence_at(offset).filter(|_| model.has_lines()) {
        Some(occurrence) => {
            Some(Target { model, symbol: occurrence.symbol, span: occurrence.span })
        }
        None => never_names(model).find(|name| name.span.touches(offset)),
    }
}

/// The names after `never`, which are the observer's.
pub(super) fn never_names(model: &Model) -> impl Iterator<Item = Target<'_>> {
    let observers = model.directives.iter().filter_map(|directive| match &directive.kind {
        DirectiveKind::Product { other, never } => Some((other.model.as_deref()?, never)),
        _ => None,
    });
    observers.flat_map(|(model, never)| {
        never.iter().map(move |name| Target {
            model,
            symbol: model.map.transition_symbols(name.value)[0],
            span: name.location.span,
        })
    })
}

fn occurrences(model: &Model, symbol: SymbolId) -> Vec<Reference> {
    let reference = |occurrence: &crate::model::Occurrence| Reference {
        location: model.map.location(occurrence),
        is_declaration: occurrence.role == Role::Declaration,
    };
    model.map.occurrences_of(symbol).into_iter().map(reference).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{cursor, load_files};

    /// The definition, then the references.
    fn check(path: &str, marked: &str, expected: &str) {
        let (text, offset) = cursor(marked);
        let model = load_files([(path, &text), ("o.net", "pl p (1)\ntr alarm : a p ->")]);
        let references: Vec<_> =
            references(&model, offset).into_iter().map(|r| r.location).collect();
        assert_eq!(format!("{:?} {references:?}", definition(&model, offset).unwrap()), expected);
    }

    #[test]
    fn a_declaration_wins_over_an_earlier_use() {
        check("a.net", "tr t {p$0} -> p\npl p (1)", "a.net:2:4 [a.net:1:6, a.net:1:13, a.net:2:4]");
    }

    #[test]
    fn a_label_is_not_the_place_of_the_same_name() {
        check("a.net", "#@ product o.net\ntr t : a$0 -> a", "a.net:2:8 [a.net:2:8, o.net:2:12]");
    }

    #[test]
    fn other_files_are_reached() {
        check("a.net", "#@ product o.$0net", "o.net:1:1 []");
        check("a.net", "#@ product o.net never $0alarm", "o.net:2:4 [o.net:2:4, a.net:1:24]");
        check("a.tpn", "load o.net\npl p$0 (1)", "o.net:1:4 [a.tpn:2:4, o.net:1:4, o.net:2:14]");
    }
}
