//! A place without arcs, and one that is needed but never marked.

use tinalens_checker::{ArcKind, Net};
use tinalens_grammar::quote;

use crate::finding::Findings;
use crate::words::code;
use crate::{Code, Finding, SourceMap, SymbolId};

#[derive(Clone, Copy, Default)]
struct Use {
    has_arc: bool,
    is_needed: bool,
    is_filled: bool,
}

/// `typos` have a better finding already. A labelled place is left alone: a script may chain it.
pub(super) fn check(net: &Net, map: &SourceMap, typos: &[SymbolId], findings: &mut Findings) {
    let mut uses = vec![Use::default(); net.places.len()];
    for arc in net.transitions.iter().flat_map(|transition| &transition.arcs) {
        let used = &mut uses[arc.place.index()];
        used.has_arc = true;
        used.is_needed |= matches!(arc.kind, ArcKind::Input | ArcKind::Read);
        used.is_filled |= arc.kind == ArcKind::Output;
    }
    for (place, used) in net.place_ids().zip(uses) {
        let code_for_it = match used {
            Use { has_arc: false, .. } => Code::UnusedPlace,
            Use { is_needed: true, is_filled: false, .. } if net[place].tokens == 0 => {
                Code::NeverMarked
            }
            _ => continue,
        };
        let (symbol, site) = (map.place_symbols(place)[0], map.place(place));
        let is_excused = net[place].label.is_some() || typos.contains(&symbol);
        if is_excused || !site.is_in(&map.files[0]) || findings.skips(code_for_it) {
            continue;
        }
        let written = map.symbol(symbol);
        let name = code(&written.name);
        let (message, title, edit) = match code_for_it {
            Code::UnusedPlace => (
                format!("{name} has no arc."),
                "Remove the place",
                (written.declared && map.uses(symbol) == 1)
                    .then(|| site.file.line_removal(site.span.start)),
            ),
            _ => (
                format!("{name} is needed, but it starts empty and no transition marks it."),
                "Give it a token",
                Some(
                    site.file
                        .line_after(site.span.start, &format!("pl {} (1)", quote(&written.name))),
                ),
            ),
        };
        let finding = Finding::new(code_for_it, site, message);
        findings.push(
            edit.into_iter().fold(finding, |finding, edit| finding.with_fix(title, vec![edit])),
        );
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::{check_findings, check_fix};

    #[test]
    fn unused_and_never_marked() {
        check_findings(expect![[r#"
            pl spare (2)
               ^^^^^ unused-place: `spare` has no arc.
            pl port : in
            tr t key port jam?-1 -> out
                 ^^^ never-marked: `key` is needed, but it starts empty and no transition marks it.
        "#]]);
        check_fix("pl spare\ntr t", "tr t");
        check_fix("tr t {a b} ->", "tr t {a b} ->\npl {a b} (1)");
    }

    #[test]
    fn a_broken_line_may_be_what_marks_it() {
        check_findings(expect![[r#"
            tr t p ->
            pl p (1
                  ^ syntax: The tokens need a closing `)`.
        "#]]);
    }
}
