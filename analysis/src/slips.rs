//! Slips of the pen that keep a question from being asked as it was meant.
//!
//! Each is only a warning, as the net itself is whole. But it fails the check of its file.

use hashbrown::HashSet;
use tinalens_grammar::{Problem, ProblemKind, Span, closest, parse_line};
use tinalens_model::{Code, DirectiveKind, Location, Model};

/// The most unknown labels that are compared with all the known ones. Any more count as slips.
const MOST_COMPARED: usize = 200;

pub(crate) struct Slip {
    /// Where its warning stands.
    pub location: Location,
    /// What is lost by it, in a few words: "leek: not checked".
    pub loss: String,
}

pub(crate) fn slips(model: &Model) -> Vec<Slip> {
    let mut slips = unread_directives(model);
    if model.net_error.is_none() {
        slips.extend(unknown_labels(model));
    }
    slips
}

/// Comments that were meant as directives. The text is read again, since only so many warnings of
/// one code are listed.
fn unread_directives(model: &Model) -> Vec<Slip> {
    let is_warned = |code| model.findings.iter().any(|finding| finding.code == code);
    let (misspelt, trailing) = (is_warned(Code::UnknownDirective), is_warned(Code::NotTina));
    if !(model.has_lines() && (misspelt || trailing)) {
        return Vec::new();
    }
    let text = &*model.source.text;
    let is_near = |p: &Problem| p.kind == ProblemKind::UnknownDirective && p.repair.is_some();
    let is_directive = |comment: Span| {
        let alone = parse_line(text, comment);
        alone.keyword.is_some() || alone.problems.iter().any(is_near)
    };
    let is_slip = |problem: &Problem| match problem.kind {
        ProblemKind::NotTina => {
            trailing && text[problem.span].starts_with("#@") && is_directive(problem.span)
        }
        _ => misspelt && is_near(problem),
    };

    let (mut slips, mut start) = (Vec::new(), 0);
    for (number, line) in (1..).zip(text.split('\n')) {
        if line.contains('@') {
            let span = Span::new(start, start + line.trim_end_matches('\r').len());
            let problem = parse_line(text, span).problems.into_iter().find(is_slip);
            slips.extend(problem.map(|problem| Slip {
                location: model.source.at(problem.span),
                loss: format!("line {number}: not checked"),
            }));
        }
        start += line.len() + 1;
    }
    slips
}

/// A fault that no transition carries is never meant. A label that is hidden, or that a pattern
/// follows, may be left over from another net, unless this one has a name much like it.
fn unknown_labels(model: &Model) -> Vec<Slip> {
    let is_pattern = |kind: &DirectiveKind| matches!(kind, DirectiveKind::Pattern { .. });
    if !model.directives.iter().any(|line| !line.faults().is_empty() || is_pattern(&line.kind)) {
        return Vec::new();
    }
    let transitions = &model.net.transitions;
    let known: HashSet<&str> = transitions.iter().filter_map(|t| t.label.as_deref()).collect();
    let mut compared = 0;
    let mut is_misspelt = |label: &str| {
        compared += usize::from(!known.contains(label));
        !known.contains(label)
            && (compared > MOST_COMPARED
                || closest(label, known.iter().copied()).is_some()
                || transitions.iter().any(|t| t.name == label))
    };

    let mut slips = Vec::new();
    let mut note = |location: &Location, name: &str, loss: &str| {
        slips.push(Slip { location: location.clone(), loss: format!("{name}: {loss}") });
    };
    for fault in model.faults().filter(|fault| !known.contains(fault.value.as_str())) {
        note(&fault.location, &fault.value, "not checked");
    }
    for hidden in model.hidden().filter(|hidden| is_misspelt(&hidden.value)) {
        note(&hidden.location, &hidden.value, "not hidden");
    }
    let patterns = model.directives.iter().filter(|line| is_pattern(&line.kind));
    for link in patterns.filter_map(|line| line.link()) {
        let labels = link.model.iter().flat_map(|pattern| pattern.net.labels());
        for label in labels.filter(|label| is_misspelt(label)) {
            note(&link.location, &label, "not followed");
        }
    }
    slips
}
