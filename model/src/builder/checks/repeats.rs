//! Declarations that add up, which is easy to do by accident.

use tinalens_checker::{Arc, ArcKind, Interval, TransitionId};
use tinalens_grammar::{Edit, Span, line_at, parse_line, syntax};

use crate::builder::Builder;
use crate::words::code;
use crate::{Code, Finding, Location, Role, SymbolId};

pub fn repeated_interval(
    builder: &mut Builder,
    symbol: SymbolId,
    (old, new): (Interval, Interval),
    span: Span,
) {
    let (name, merged) = (code(&builder.map.symbol(symbol).name), old.intersect(new));
    let (code, message) = match merged.is_empty() {
        true => (
            Code::EmptyInterval,
            format!("{name} already has {old}, which shares no date with {new}."),
        ),
        false => (
            Code::RepeatedDeclaration,
            format!("{name} already has {old}, so its interval is {merged}."),
        ),
    };
    let site = builder.at(span);
    let removal = site.text().starts_with(['[', ']']).then(|| site.file.word_removal(span));
    report(builder, Finding::new(code, site, message), (symbol, Role::Interval), removal);
}

pub fn repeated_tokens(builder: &mut Builder, symbol: SymbolId, sum: u32, span: Span) {
    let name = code(&builder.map.symbol(symbol).name);
    let message = format!("{name} already has tokens, so it starts with {sum}.");
    let site = builder.at(span);
    let text = &site.file.text;
    let before = text[..span.start as usize].trim_end().strip_suffix('(');
    let after = text[span.end as usize..].trim_start().strip_prefix(')');
    let removal = (before.zip(after)).map(|(before, after)| {
        site.file.word_removal(Span::new(before.len(), text.len() - after.len()))
    });
    report(
        builder,
        Finding::new(Code::RepeatedDeclaration, site, message),
        (symbol, Role::Tokens),
        removal,
    );
}

/// A second `p` or `t` line for a node of a drawing.
pub fn repeated_drawing(builder: &mut Builder, symbol: SymbolId, name: Span) {
    let drawn = code(&builder.map.symbol(symbol).name);
    let message = format!("{drawn} is already drawn, so this line is left out, as in Tina.");
    let removal = builder.source().line_removal(name.start);
    builder.findings.push(
        Finding::new(Code::RepeatedDeclaration, builder.at(name), message)
            .with_related(builder.map.definition(symbol), "first drawn here")
            .with_fix("Remove this line", vec![removal]),
    );
}

pub fn repeated_arc(builder: &mut Builder, transition: TransitionId, arc: &Arc) {
    if builder.findings.skips(Code::RepeatedDeclaration) {
        return;
    }
    let mut sites = builder.map.arcs(transition, arc.place, arc.kind);
    sites.retain(|site| site.is_in(&builder.map.files[0]));
    sites.sort_by_key(|site| site.span);
    let [first, .., last] = &sites[..] else { return };
    let net = &builder.top.net;
    let (place, transition) = (code(&net[arc.place].name), code(&net[transition].name));
    let (from, to) =
        if arc.kind == ArcKind::Output { (transition, place) } else { (place, transition) };
    let message =
        format!("The arc from {from} to {to} is repeated, so its weight is {}.", arc.weight);
    let mut finding = Finding::new(Code::RepeatedDeclaration, last.clone(), message)
        .with_related(first.clone(), "first written here");
    if let Some(span) = whole_arc(last) {
        finding = finding.with_fix("Remove this repeat", vec![last.file.word_removal(span)]);
    }
    builder.findings.push(finding);
}

/// A script may add to a component on purpose, so a repeat counts within the main file only.
fn report(
    builder: &mut Builder,
    finding: Finding,
    (symbol, role): (SymbolId, Role),
    removal: Option<Edit>,
) {
    if builder.findings.skips(finding.code) {
        return;
    }
    let earlier = builder.map.latest_first(symbol).take(1000).find(|o| o.role == role);
    if !finding.is_error() && (builder.file != 0 || earlier.is_none_or(|earlier| earlier.file != 0))
    {
        return;
    }
    let mut finding = earlier.into_iter().fold(finding, |finding, earlier| {
        finding.with_related(builder.map.location(earlier), "written here before")
    });
    if let Some(removal) = removal {
        finding = finding.with_fix("Remove this repeat", vec![removal]);
    }
    builder.findings.push(finding);
}

/// The name with its weight, unless the line is too long to read again for every finding.
fn whole_arc(name: &Location) -> Option<Span> {
    let text = &name.file.text;
    let line = Some(line_at(text, name.span.start)).filter(|line| line.range().len() < 4096)?;
    match parse_line(text, line).declaration? {
        syntax::Declaration::Transition { arcs, .. } | syntax::Declaration::Place { arcs, .. } => {
            arcs.iter().find(|arc| arc.node.span == name.span).map(|arc| arc.span)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use expect_test::expect;

    use crate::testing::{check_findings, check_fix};

    #[test]
    fn the_message_gives_the_sum() {
        check_findings(expect![[r#"
            tr t [1,5] p q?2 r?-3 -> p
            tr t ]2,9] q?1 r?-2 ->
                 ^^^^^ repeated-declaration: `t` already has [1,5], so its interval is ]2,5].
                       ^ repeated-declaration: The arc from `q` to `t` is repeated, so its weight is 2.
                           ^ repeated-declaration: The arc from `r` to `t` is repeated, so its weight is 2.
            pl p (1) -> t*2
                        ^ repeated-declaration: The arc from `p` to `t` is repeated, so its weight is 3.
            pl p (2)
                  ^ repeated-declaration: `p` already has tokens, so it starts with 3.
            pl q (2)
        "#]]);
        check_findings(expect![[r#"
            tr t [1,2]
            tr t [3,4]
                 ^^^^^ empty-interval: `t` already has [1,2], which shares no date with [3,4].
            pl p (2G)
            pl p (2G)
                  ^^ limit-exceeded: The tokens of this place add up to more than 2147483647.
            tr u -> p*2G p*2G
                         ^ limit-exceeded: The weights of this arc add up to more than 2147483647.
        "#]]);
    }

    #[test]
    fn the_fix_removes_the_later_one() {
        check_fix("tr t [1,5]\ntr t [2,3] -> p", "tr t [1,5]\ntr t -> p");
        check_fix("pl p (1) -> t\npl p ( 1 )", "pl p (1) -> t\npl p");
        check_fix("tr t -> p\npl p t * 2 ->", "tr t -> p\npl p ->");
    }
}
