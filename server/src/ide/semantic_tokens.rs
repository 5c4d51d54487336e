//! What each name stands for, which no client can tell from the line alone.

use tinalens_grammar::Span;

use super::navigation::never_names;
use crate::analysis::{LabelRole, LabelRoles};
use crate::model::{Model, Symbol, SymbolKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Highlight {
    Place,
    Transition,
    Label(LabelRole),
}

/// The names that start in `range`, in order.
pub fn semantic_tokens(model: &Model, range: Span) -> Vec<(Span, Highlight)> {
    let roles = LabelRoles::of(model);
    let is_wanted = |span: &Span| range.touches(span.start) && model.has_lines();
    let names = (model.map.occurrences().filter(|occurrence| is_wanted(&occurrence.span))).map(
        |occurrence| (occurrence.span, highlight(model.map.symbol(occurrence.symbol), &roles)),
    );
    let observed = never_names(model).map(|name| name.span).filter(is_wanted);
    let mut tokens: Vec<_> =
        names.chain(observed.map(|span| (span, Highlight::Transition))).collect();
    tokens.sort_by_key(|&(span, _)| span);
    tokens
}

pub(super) fn highlight(symbol: &Symbol, roles: &LabelRoles<'_>) -> Highlight {
    match symbol.kind {
        SymbolKind::Place => Highlight::Place,
        SymbolKind::Transition => Highlight::Transition,
        SymbolKind::Label => Highlight::Label(roles.role(&symbol.name)),
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::testing::{check_marks, load};

    #[test]
    fn relations_and_formulas_have_names_too() {
        let marked = expect![[r#"
            pl p -> t u
               ^ Place
                    ^ Transition
                      ^ Transition
            pr t -o u
               ^ Transition
                    ^ Transition
            #@ assert [] (p => <> t) \/ dead
                          ^ Place
                                  ^ Transition
        "#]];
        check_marks(marked, |text| {
            let tokens = semantic_tokens(&load(text), Span::new(0, text.len()));
            tokens.into_iter().map(|(span, highlight)| (span, format!("{highlight:?}"))).collect()
        });
    }

    #[test]
    fn labels_show_their_part_in_diagnosis() {
        let marked = expect![[r#"
            #@ fault f
                     ^ Label(Fault)
            #@ hide h
                    ^ Label(Hidden)
            tr t : f p ->
               ^ Transition
                   ^ Label(Fault)
                     ^ Place
            tr u : h
               ^ Transition
                   ^ Label(Hidden)
            pl p : a -> v
               ^ Place
                   ^ Label(Observed)
                        ^ Transition
        "#]];
        check_marks(marked, |text| {
            let tokens = semantic_tokens(&load(text), Span::new(0, text.len()));
            tokens.into_iter().map(|(span, highlight)| (span, format!("{highlight:?}"))).collect()
        });
    }
}
