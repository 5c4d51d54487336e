//! The outline of a file, and names by query.

use tinalens_checker::Name;
use tinalens_grammar::{Span, line_at};

use crate::model::{Model, SymbolKind};

/// A longer outline helps nobody, and clients ask for it after every edit.
const MAX_SYMBOLS: usize = 10_000;

#[derive(Clone, Debug)]
pub struct Outline {
    pub name: Name,
    pub kind: SymbolKind,
    /// The name where it is defined.
    pub span: Span,
    /// All that declares it.
    pub extent: Span,
}

pub fn document_symbols(model: &Model) -> Vec<Outline> {
    matching_symbols(model, "")
}

/// The symbols defined in the main file whose names hold the query, in any case.
pub fn matching_symbols(model: &Model, query: &str) -> Vec<Outline> {
    let query = query.to_lowercase();
    let mut line = Span::default();
    let mut found: Vec<Outline> = (model.map.symbols())
        .filter(|(_, symbol)| {
            !symbol.name.trim().is_empty() && symbol.name.to_lowercase().contains(&query)
        })
        .filter_map(|(id, symbol)| {
            let span =
                Some(model.map.definition(id)).filter(|site| site.is_in(&model.source))?.span;
            let has_line = symbol.declared && symbol.kind != SymbolKind::Label && model.has_lines();
            if has_line && (line.is_empty() || !line.touches(span.start)) {
                line = line_at(&model.source.text, span.start);
            }
            Some(Outline {
                name: symbol.name.clone(),
                kind: symbol.kind,
                span,
                extent: if has_line { line } else { span },
            })
        })
        .take(MAX_SYMBOLS)
        .collect();
    found.sort_by_key(|outline| outline.span);
    found
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::{check_marks, load};

    #[test]
    fn each_name_stands_once() {
        let marked = expect![[r#"
            tr start : go idle -> busy
            ^^^^^^^^^^^^^^^^^^^^^^^^^^ transition start
                       ^^ label go
                                  ^^^^ place busy
            pl idle (1)
            ^^^^^^^^^^^ place idle
        "#]];
        check_marks(marked, |text| {
            let symbols = super::document_symbols(&load(text)).into_iter();
            symbols
                .map(|symbol| (symbol.extent, format!("{} {}", symbol.kind.noun(), symbol.name)))
                .collect()
        });
        assert_eq!(super::matching_symbols(&load("tr t Idle -> busy"), "iD")[0].name, "Idle");
    }
}
