//! A name that is used once and is one slip away from another. Using a name declares it, so Tina
//! takes a typo for a new node.

use hashbrown::HashMap;
use tinalens_grammar::quote;

use crate::finding::Findings;
use crate::words::code;
use crate::{Code, Finding, SourceMap, Symbol, SymbolId, SymbolKind};

/// Shorter names are all close to each other, and longer ones are not typed by hand.
const LENGTHS: std::ops::RangeInclusive<usize> = 4..=64;
/// The pairs of names that are compared: a millisecond or two.
const MAX_COMPARISONS: usize = 20_000;

/// Returns the symbols that it reports, each followed by the one that was meant.
pub(super) fn check(map: &SourceMap, findings: &mut Findings) -> Vec<SymbolId> {
    let is_suspect = |&(id, symbol): &(SymbolId, &Symbol)| {
        map.uses(id) == 1
            && symbol.kind != SymbolKind::Label
            && (!symbol.declared || symbol.kind == SymbolKind::Place)
            && LENGTHS.contains(&symbol.name.len())
    };
    // Names that differ in their numbers are a series, so only those with the same digits are compared.
    let family = |symbol: &Symbol| {
        let digits = symbol.name.bytes().filter(u8::is_ascii_digit);
        (
            symbol.kind,
            digits.fold(0u64, |hash, digit| hash.wrapping_mul(257).wrapping_add(digit.into())),
        )
    };
    let mut suspects: HashMap<_, Vec<SymbolId>> = HashMap::new();
    for (id, symbol) in map.symbols().filter(is_suspect) {
        suspects.entry(family(symbol)).or_default().push(id);
    }
    let mut typos = Vec::new();
    if suspects.is_empty() {
        return typos;
    }
    let pairs = map.symbols().flat_map(|(id, symbol)| {
        let suspects = suspects.get(&family(symbol)).into_iter().flatten();
        // Of two names that are each used once, the one with a declaration is taken to be right.
        let is_weaker = move |&&other: &&SymbolId| {
            map.uses(id) > 1 || symbol.declared && !map.symbol(other).declared
        };
        suspects.map(move |suspect| is_weaker(&suspect).then_some((*suspect, id)))
    });
    for (typo, meant) in pairs.take(MAX_COMPARISONS).flatten() {
        let (written, known) = (&map.symbol(typo).name, &map.symbol(meant).name);
        if !is_slip(written, known) || typos.contains(&typo) || findings.skips(Code::SimilarName) {
            continue;
        }
        let site = map.definition(typo);
        if site.is_in(&map.files[0]) {
            let message =
                format!("{} is used only here. Did you mean {}?", code(written), code(known));
            let finding = Finding::new(Code::SimilarName, site, message);
            let finding = finding.with_related(map.definition(meant), "the similar name");
            findings.push(finding.with_replacement(&quote(known)));
            typos.extend([typo, meant]);
        }
    }
    typos
}

/// Whether the names differ in case alone, or by one letter that is no suffix as in `busyA`, `busy_b`.
fn is_slip(written: &str, known: &str) -> bool {
    let has_suffix = |name: &str| match name.as_bytes() {
        [.., b'\''] | [.., b'_' | b'0'..=b'9', _] => true,
        [.., before, last] => before.is_ascii_lowercase() && last.is_ascii_uppercase(),
        _ => false,
    };
    let stem = |name: &'_ str| name.len() - usize::from(has_suffix(name));
    let is_series = (has_suffix(written) || has_suffix(known))
        && written.as_bytes()[..stem(written)] == known.as_bytes()[..stem(known)];
    written.len().abs_diff(known.len()) <= 1
        && written != known
        && (written.eq_ignore_ascii_case(known)
            || !is_series && strsim::osa_distance(written, known) == 1)
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::{check_findings, check_fix};

    #[test]
    fn a_slip_is_reported_once() {
        check_findings(expect![[r#"
            pl ready (1)
            tr start raedy -> busy
                     ^^^^^ similar-name: `raedy` is used only here. Did you mean `ready`?
            tr stop busy -> ready Busy
                                  ^^^^ similar-name: `Busy` is used only here. Did you mean `busy`?
            pr strat > stop
               ^^^^^ similar-name: `strat` is used only here. Did you mean `start`?
        "#]]);
        check_fix("pl ready (1)\ntr t redy ->", "pl ready (1)\ntr t ready ->");
    }

    #[test]
    fn a_series_of_names_is_no_slip() {
        check_findings(expect![[r#"
            tr t slot1 slotA slot_a -> slot1 slotA slot_a slot2 slotB slot_b slot1' p q
        "#]]);
    }
}
