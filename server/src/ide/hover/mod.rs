//! Hovers, in Markdown. A user's text stands only in code spans and code blocks.

mod interval;
mod keywords;
mod nodes;
#[cfg(test)]
mod tests;

use tinalens_checker::PlaceId;
use tinalens_grammar::syntax::{self, Declaration, RelationKind};
use tinalens_grammar::{
    Keyword, Span, Token, TokenKind, formula, in_backticks, parse_line, unquote,
};

pub(super) use self::keywords::keyword_manual;
use super::line::CursorLine;
use super::navigation::{Target, target};
use crate::analysis::{Facts, Invariants, Outcome};
use crate::model::formula::Requirement;
use crate::model::words::{code, count, list, names};
use crate::model::{Code, Directive, DirectiveKind, Model, SymbolKind, to_interval};

/// The most conservation laws in one hover.
const MAX_LAWS: usize = 5;

#[derive(Clone, Debug)]
pub struct Hover {
    pub span: Span,
    /// One line of the language, which heads the hover.
    pub code: Option<String>,
    pub paragraphs: Vec<String>,
}

pub fn hover(model: &Model, outcomes: &[Outcome], offset: u32) -> Option<Hover> {
    let line = CursorLine::at(model, offset)?;
    let facts = Facts::of(outcomes, model);
    let mut requirements = model.directives.iter().flat_map(Directive::requirements);
    if let Some(requirement) =
        requirements.find(|it| it.location.is_in(&model.source) && it.location.span.touches(offset))
    {
        let named = target(model, offset).map(|name| symbol(name, facts));
        let token = line
            .token_at(offset)
            .unwrap_or(Token { kind: TokenKind::Unknown, span: Span::at(offset) });
        return in_formula(&model.source.text, token, named, Some(requirement));
    }
    let (subject, written, arcs) = match parse_line(&model.source.text, line.span).declaration {
        Some(Declaration::Transition { name, interval, arcs, .. }) => (Some(name), interval, arcs),
        Some(Declaration::Place { name, arcs, .. }) => (Some(name), None, arcs),
        _ => (None, None, Vec::new()),
    };
    let is_under = |span: Span| span.start <= offset && offset < span.end;
    let name = target(model, offset);
    if let Some(written) =
        written.filter(|i| is_under(i.span) || i.span.end == offset && name.is_none())
    {
        let symbol = model.map.occurrence_at(subject?.span.start).map(|subject| subject.symbol);
        let transition = symbol.and_then(|symbol| model.map.transitions_of(symbol).next());
        return Some(interval::hover(
            written.span,
            to_interval(&written),
            transition,
            model,
            facts,
        ));
    }
    if let Some(arc) = arcs.iter().rfind(|arc| arc.span.touches(offset)) {
        let text = &model.source.text;
        let mut ends = [subject?.text(text), arc.node.text(text)];
        ends.rotate_left(usize::from(line.keyword() == Some(Keyword::Pl)));
        let mut hover = symbol(target(model, arc.node.span.start)?, facts);
        hover.paragraphs.insert(0, nodes::arc(&ends[0], &ends[1], arc));
        return Some(Hover { span: arc.span, ..hover });
    }
    if let Some(name) = name {
        let is_own = std::ptr::eq(name.model, model);
        return Some(symbol(name, if is_own { facts } else { Facts::of([], name.model) }));
    }
    word(model, outcomes, &line, offset)
}

/// The place whose hover is shown at the offset, if one is.
pub fn hovered_place(model: &Model, offset: u32) -> Option<PlaceId> {
    let name = target(model, offset).filter(|name| std::ptr::eq(name.model, model))?;
    model.map.places_of(name.symbol).next()
}

/// A paragraph for the hover of a place, if it is part of a conservation law.
pub fn conservation_laws(place: PlaceId, invariants: &Invariants) -> Option<String> {
    let laws = invariants.laws_of(place);
    let mut lines: Vec<String> =
        laws.iter().take(MAX_LAWS).map(|law| format!("- {}", in_backticks(law))).collect();
    let more = laws.len().saturating_sub(MAX_LAWS);
    let at_least = if invariants.has_all_laws_of(place) { "" } else { "at least " };
    lines.extend((more > 0).then(|| format!("- and {at_least}{more} more")));
    (!laws.is_empty())
        .then(|| format!("In every marking that can be reached:\n{}", lines.join("\n")))
}

/// The formula in words, before what the token means or the name stands for.
pub(super) fn in_formula(
    text: &str,
    token: Token,
    named: Option<Hover>,
    requirement: Option<&Requirement>,
) -> Option<Hover> {
    let mut hover = named.unwrap_or_else(|| {
        let manual = formula::manual(&text[token.span]);
        let manual = manual.map(|manual| format!("{}: {manual}", in_backticks(&text[token.span])));
        Hover { span: token.span, code: None, paragraphs: manual.into_iter().collect() }
    });
    hover.paragraphs.splice(..0, requirement.and_then(reading));
    Some(hover).filter(|hover| !hover.paragraphs.is_empty())
}

fn reading(requirement: &Requirement) -> Option<String> {
    Some(requirement.reading.clone()).filter(|reading| !reading.is_empty())
}

pub(super) fn symbol(Target { model, symbol, span }: Target<'_>, facts: Facts<'_>) -> Hover {
    let (map, written) = (&model.map, model.map.symbol(symbol));
    let (described, copies) = match written.kind {
        SymbolKind::Label => (Some((None, nodes::label(&written.name, model))), 1),
        SymbolKind::Place => {
            let first = map.places_of(symbol).next();
            (first.map(|place| nodes::place(place, model, facts)), map.places_of(symbol).count())
        }
        SymbolKind::Transition => {
            let first = map.transitions_of(symbol).next();
            (first.map(|t| nodes::transition(t, model, facts)), map.transitions_of(symbol).count())
        }
    };
    let (name, noun) = (code(&written.name), written.kind.noun());
    let (code, mut paragraphs) = described.unwrap_or_else(|| {
        (None, vec![format!("The {noun} {name} is not in the net that the script ends with.")])
    });
    paragraphs.extend(
        (copies > 1)
            .then(|| format!("The script makes {copies} {noun}s of {name}; this is the first.")),
    );
    Hover { span, code, paragraphs }
}

/// A keyword, a diagnostic code, or an argument of a directive that is no name.
fn word(model: &Model, outcomes: &[Outcome], line: &CursorLine, offset: u32) -> Option<Hover> {
    let token = line.token_at(offset)?;
    let keyword = match token.kind {
        TokenKind::Comment => return None,
        TokenKind::Keyword(keyword) => keyword,
        TokenKind::Relation => {
            let paragraphs =
                relation(&parse_line(&model.source.text, line.span).declaration?, model);
            return Some(Hover { span: token.span, code: None, paragraphs });
        }
        _ => line.keyword()?,
    };
    let allowed =
        Code::parse(&unquote(&model.source.text[token.span])).filter(|_| keyword == Keyword::Allow);
    if let Some(code) = allowed {
        return Some(Hover {
            span: token.span,
            code: None,
            paragraphs: vec![format!("`{code}`: {}", code.summary())],
        });
    }
    let index =
        model.directives.iter().position(|directive| directive.location.span.touches(offset));
    if index.is_none() && !matches!(token.kind, TokenKind::Keyword(_) | TokenKind::DirectiveMark) {
        return None;
    }
    let mut paragraphs = vec![keyword_manual(keyword).to_string()];
    if let Some(DirectiveKind::Assert { requirement }) = index.map(|i| &model.directives[i].kind) {
        paragraphs.extend(reading(requirement));
    }
    paragraphs.extend(index.and_then(|index| linked(&model.directives[index], model)));
    let answers = outcomes.iter().filter(|outcome| index.is_some() && outcome.directive() == index);
    paragraphs.extend(answers.filter_map(|outcome| {
        let result = || outcome.answer().map(|_| format!("Result: {}.", outcome.headline()));
        Some(outcome.explanation(model).or_else(result)? + &outcome.credit())
    }));
    Some(Hover { span: token.span, code: Some(keyword.usage().into()), paragraphs })
}

fn relation(declaration: &Declaration, model: &Model) -> Vec<String> {
    let Declaration::Relation { kind, from, to } = declaration else { return Vec::new() };
    let spelt = |names: &[syntax::Name], conjunction| {
        list(names.iter().map(|name| code(&name.text(&model.source.text))), conjunction)
    };
    let (targets, sources) = (spelt(to, "and"), spelt(from, "or"));
    let rule = match kind {
        RelationKind::Forbids => {
            format!("Forbids: {targets} cannot fire while {sources} is ready.")
        }
        RelationKind::Permits => {
            format!("Permits: {targets} cannot fire while {sources} is enabled but not ready.")
        }
    };
    let ready = "A transition is ready if it is enabled and its age is in its interval, whether or not \
                 it could fire. The relation is not transitive.";
    vec![rule, ready.into()]
}

fn linked(directive: &Directive, model: &Model) -> Option<String> {
    let link = directive.link()?;
    let other = &link.model.as_ref()?.net;
    let (verb, labels) = match directive.kind {
        DirectiveKind::Product { .. } => {
            ("shares", tinalens_checker::common_labels(&model.net, other))
        }
        _ => ("follows", other.labels()),
    };
    let labels = if labels.is_empty() { "no label".into() } else { names(&labels, "and") };
    Some(format!(
        "{} has {} and {}, and {verb} {labels}.",
        in_backticks(&link.written),
        count(other.places.len() as u64, "place"),
        count(other.transitions.len() as u64, "transition")
    ))
}
