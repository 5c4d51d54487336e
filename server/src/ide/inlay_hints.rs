//! What analysis knows, beside the text that it is about.

use tinalens_checker::Interval;
use tinalens_grammar::Span;

use crate::analysis::{Bound, Facts, LabelRole, LabelRoles, Outcome};
use crate::model::{Format, Model, Role, SymbolKind};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InlayHint {
    /// The hint follows it.
    pub span: Span,
    pub text: String,
    pub explanation: Option<String>,
}

pub fn inlay_hints(model: &Model, outcomes: &[Outcome], range: Span) -> Vec<InlayHint> {
    let (map, net, facts) = (&model.map, &model.net, Facts::of(outcomes, model));
    let mut hints = Vec::new();
    let mut add =
        |span: Span, text: String, explanation| hints.push(InlayHint { span, text, explanation });
    // In a script one line may stand for many nodes, which behave differently.
    if matches!(model.format, Format::Net | Format::Drawing) {
        for transition in net.transition_ids() {
            let declared = net[transition].interval;
            let Some(window) = facts.window(transition).filter(|window| window.ages != declared)
            else {
                continue;
            };
            let written = map.intervals(transition).pop().filter(|_| declared != Interval::ANY);
            if let Some(site) = written.filter(|site| range.touches(site.span.end)) {
                add(
                    site.span,
                    format!("fires in {}", window.ages),
                    facts.window_sentence(transition),
                );
            }
        }
        for place in net.place_ids() {
            let Some(bound) = facts.bound(place) else { continue };
            let is_declared = map.symbol(map.place_symbols(place)[0]).declared;
            let span = map.place(place).span;
            // Most places hold one token at most, which is not worth a mark amid the arcs.
            if range.touches(span.end) && (is_declared || !matches!(bound, Bound::AtMost(0 | 1))) {
                let text = match bound {
                    Bound::AtMost(tokens) if is_declared => format!("≤ {tokens}"),
                    // Amid the arcs, `p ≤ 2` would read like a guard.
                    Bound::AtMost(tokens) => format!("(holds up to {tokens})"),
                    Bound::Unbounded => "unbounded".into(),
                };
                add(span, text, Some(bound.sentence()));
            }
        }
    }
    let roles = LabelRoles::of(model);
    for occurrence in
        map.occurrences().filter(|o| o.role == Role::Declaration && range.touches(o.span.end))
    {
        let symbol = map.symbol(occurrence.symbol);
        if symbol.kind == SymbolKind::Label && model.has_lines() {
            let role = match roles.role(&symbol.name) {
                LabelRole::Fault => Some("fault"),
                LabelRole::Hidden => Some("hidden"),
                LabelRole::Observed => None,
            };
            let words: Vec<_> = role
                .into_iter()
                .chain(roles.is_synchronised(&symbol.name).then_some("synchronised"))
                .collect();
            if !words.is_empty() {
                add(occurrence.span, words.join(", "), None);
            }
        }
    }
    hints.sort_by_key(|hint| hint.span);
    hints
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use super::*;
    use crate::testing::{check_marks, checked, load_files};

    #[test]
    fn windows_bounds_and_roles() {
        let marked = expect![[r#"
            #@ fault f
            #@ product o.net
            pl idle (1)
               ^^^^ ≤ 1
            tr reply : a [1,9] idle -> done*2
                       ^ synchronised
                         ^^^^^ fires in [1,3]
                                       ^^^^ (holds up to 2)
            tr timeout : f [3,3] idle ->
                         ^ fault
        "#]];
        check_marks(marked, |text| {
            let model = load_files([("a.net", text), ("o.net", "tr t : a")]);
            let hints = inlay_hints(&model, &checked(&model), Span::new(0, text.len()));
            hints.into_iter().map(|hint| (hint.span, hint.text)).collect()
        });
    }
}
