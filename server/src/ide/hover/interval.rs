//! What an interval means, in plain words.

use tinalens_checker::{ArcKind, Endpoint, Interval, Net, TransitionId};
use tinalens_grammar::Span;

use super::Hover;
use crate::analysis::Facts;
use crate::model::Model;
use crate::model::words::{code, count, list, names};
use crate::model::write::transition_line;

const MAX_CODE_CHARACTERS: usize = 200;

pub(super) fn hover(
    span: Span,
    written: Interval,
    transition: Option<TransitionId>,
    model: &Model,
    facts: Facts<'_>,
) -> Hover {
    let Some(transition) = transition else {
        return Hover { span, code: None, paragraphs: meaning(written, "The transition") };
    };
    let mut paragraphs = timing(transition, model, facts);
    let (merged, times) = (model.net[transition].interval, model.map.intervals(transition).len());
    if times > 1 {
        let merge = format!(
            "It is given {times} intervals, which are intersected: `{written}` merges into `{merged}`."
        );
        paragraphs.insert(0, merge);
    }
    Hover { span, code: Some(declaration(transition, &model.net)), paragraphs }
}

/// All that is declared of the transition, merged into one line.
pub(super) fn declaration(transition: TransitionId, net: &Net) -> String {
    let line = transition_line(&net[transition], net);
    match line.char_indices().nth(MAX_CODE_CHARACTERS) {
        Some((cut, _)) => format!("{}…", &line[..cut]),
        None => line,
    }
}

/// When the transition may fire, when its clock runs, and when it really fires.
pub(super) fn timing(transition: TransitionId, model: &Model, facts: Facts<'_>) -> Vec<String> {
    let net = &model.net;
    let interval = net[transition].interval;
    let mut paragraphs = meaning(interval, &code(&net[transition].name));
    if model.map.intervals(transition).is_empty() {
        paragraphs[0].insert_str(0, "It has no interval, so it has the default, `[0,w[`. ");
    }
    if interval != Interval::ANY {
        paragraphs.push(clock(transition, net));
    }
    paragraphs
        .extend(facts.why_it_never_fires(transition).or_else(|| facts.window_sentence(transition)));
    paragraphs
}

fn meaning(interval: Interval, subject: &str) -> Vec<String> {
    let Interval { lower, upper } = interval;
    let units = |end: Endpoint| count(end.value.into(), "time unit");
    let summary = match upper {
        _ if interval.is_empty() => {
            return vec![format!("`{interval}` holds no date, so nothing can fire in it.")];
        }
        None if interval == Interval::ANY => {
            "is unconstrained: once enabled, it may fire at any time, or never".into()
        }
        None => "has no deadline: it may wait for ever".into(),
        Some(upper) if upper.value == 0 => {
            "is urgent: it fires at once, as no time can pass while it is enabled".into()
        }
        Some(upper) if upper == lower => format!(
            "fires exactly {} after it is enabled, unless it is disabled first",
            units(upper)
        ),
        Some(_) => {
            "has a deadline: time cannot pass its upper bound, so by then it fires or is disabled"
                .into()
        }
    };
    let earliest = match lower {
        Endpoint { value: 0, open: false } => {
            "as soon as it is enabled (closed: 0 is included)".into()
        }
        Endpoint { value, open: false } => {
            format!("{} after it is enabled (closed: {value} is included)", units(lower))
        }
        Endpoint { value, open: true } => {
            format!("more than {} after it is enabled (open: {value} is excluded)", units(lower))
        }
    };
    let latest = match upper {
        None => "no upper bound (`w` is infinity)".into(),
        Some(end @ Endpoint { value, open: false }) => {
            format!("{} after it is enabled (closed: {value} is included)", units(end))
        }
        Some(end @ Endpoint { value, open: true }) => {
            format!("less than {} after it is enabled (open: {value} is excluded)", units(end))
        }
    };
    vec![format!("{subject} {summary}."), format!("- Earliest: {earliest}\n- Latest: {latest}")]
}

fn clock(transition: TransitionId, net: &Net) -> String {
    let arcs = &net[transition].arcs;
    let conditions = arcs.iter().filter_map(|arc| {
        let place = code(&net[arc.place].name);
        Some(match (arc.kind, arc.weight) {
            (ArcKind::Input | ArcKind::Read, 1) => format!("{place} is marked"),
            (ArcKind::Input | ArcKind::Read, weight) => format!("{place} has {weight} tokens"),
            (ArcKind::Inhibitor, 1) => format!("{place} is empty"),
            (ArcKind::Inhibitor, weight) => format!("{place} has fewer than {weight} tokens"),
            _ => return None,
        })
    });
    let start = match list(conditions, "and") {
        none if none.is_empty() => "at date 0, as it is always enabled".into(),
        conditions => format!("when {conditions}"),
    };

    // For each place, whether taking from it and whether adding to it can disable the transition.
    let mut threats = vec![(false, false); net.places.len()];
    for arc in arcs {
        threats[arc.place.index()].0 |= matches!(arc.kind, ArcKind::Input | ArcKind::Read);
        threats[arc.place.index()].1 |= arc.kind == ArcKind::Inhibitor;
    }
    let rivals = net.transition_ids().filter(|&other| {
        other != transition
            && net[other].arcs.iter().any(|arc| match arc.kind {
                ArcKind::Input | ArcKind::Reset => threats[arc.place.index()].0,
                ArcKind::Output => threats[arc.place.index()].1,
                _ => false,
            })
    });
    let resets = match names(rivals.map(|rival| &net[rival].name), "or") {
        none if none.is_empty() => "No other transition can reset it.".into(),
        rivals => format!("Firing {rivals} can reset it, by disabling it even for an instant."),
    };
    format!("Its clock starts {start}, and starts again each time it fires. {resets}")
}
