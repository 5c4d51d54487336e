//! Says why a net is no pattern.

use tinalens_checker::{MAX_TOKENS, Net, PatternError, TransitionId};
use tinalens_grammar::in_backticks;
use tinalens_model::words::{code, list};
use tinalens_model::{Code, Finding, Model};

use crate::question::FaultQuestion;

/// The finding stands on the directive and points into the pattern, or else stands in the pattern.
pub(crate) fn pattern_finding(
    error: &PatternError,
    question: &FaultQuestion,
    model: &Model,
) -> Finding {
    let pattern = question.pattern_in(model).expect("only a pattern can be an invalid one");
    let net = &pattern.net;
    let blame = |&t: &TransitionId, what: &str| {
        (format!("{} {what}", code(&net[t].name)), vec![pattern.map.transition(t)])
    };
    let (reason, sites) = match error {
        PatternError::NoFoundPlace => {
            ("it needs a place named `found`".into(), vec![pattern.header.clone()])
        }
        PatternError::Timed(t) => blame(t, "has an interval, and a pattern must be untimed"),
        PatternError::Unlabelled(t) => blame(t, "has no label"),
        PatternError::NotPlain(t) => {
            blame(t, "has a priority, a relation, a stopwatch arc or a reset arc")
        }
        PatternError::CannotFollow { state, label } => (
            format!("{}, no transition can follow {}", in_state(state, net), code(label)),
            pattern.map.label(label).into_iter().collect(),
        ),
        PatternError::Ambiguous { state, label, transitions } => (
            format!(
                "{}, {} can each follow {}, and only one may",
                in_state(state, net),
                list(transitions.iter().map(|&t| code(&net[t].name)), "and"),
                code(label)
            ),
            transitions.iter().map(|&t| pattern.map.transition(t)).collect(),
        ),
        PatternError::TooLarge { limit, growing } => (
            format!(
                "it is past the limit of {limit} states or of {MAX_TOKENS} tokens in a place, \
                 with most tokens in {}",
                code(&net[*growing].name)
            ),
            vec![pattern.map.place(*growing)],
        ),
    };
    let mut sites = sites.into_iter();
    let site = match question.directive {
        Some(_) => question.site(model),
        None => sites.next().unwrap_or_else(|| pattern.header.clone()),
    };
    let message = format!("{} is not a pattern: {reason}.", in_backticks(&question.name));
    sites.fold(Finding::new(Code::InvalidPattern, site, message), |finding, site| {
        finding.with_related(site, "in the pattern")
    })
}

fn in_state(marking: &[u32], net: &Net) -> String {
    let marked = net.places.iter().zip(marking).filter(|&(_, &tokens)| tokens > 0);
    let places = marked.map(|(place, &tokens)| match tokens {
        1 => code(&place.name),
        _ => format!("{} ({tokens} tokens)", code(&place.name)),
    });
    match list(places, "and") {
        none if none.is_empty() => "with no place marked".into(),
        places => format!("with {places} marked"),
    }
}
