//! The `within` of a directive.

use serde::Serialize;
use tinalens_checker::MAX_BOUND;
use tinalens_grammar::{Edit, Span};
use tinalens_model::{Directive, DirectiveKind, Fix, Located, Model};

#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct DeadlineJson {
    pub within: u64,
    /// Null if that is not known.
    pub deadline_missed: Option<bool>,
}

/// Gives a deadline to a directive that has none.
pub(crate) fn added(directive: &Directive, bound: u64, model: &Model) -> Option<Fix> {
    let is_editable = model.has_lines() && directive.location.is_in(&model.source);
    (is_editable && within(directive).is_none() && bound <= MAX_BOUND.into()).then(|| Fix {
        title: format!("Make it a requirement: add `within {bound}`"),
        edits: vec![Edit::new(Span::at(directive.location.span.end), format!(" within {bound}"))],
    })
}

/// Moves the deadline of a directive that has one.
pub(crate) fn extended(directive: &Directive, bound: u64) -> Option<Fix> {
    let written = within(directive).filter(|_| bound <= MAX_BOUND.into())?;
    let edits = vec![Edit::new(written.location.span, bound.to_string())];
    Some(Fix { title: format!("Extend the deadline to {bound}"), edits })
}

fn within(directive: &Directive) -> Option<&Located<u32>> {
    match &directive.kind {
        DirectiveKind::Fault { within, .. }
        | DirectiveKind::Pattern { within, .. }
        | DirectiveKind::Latency { within, .. } => within.as_ref(),
        _ => None,
    }
}
