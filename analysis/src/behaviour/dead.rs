//! Transitions that never fire, and why.

use std::sync::Arc;

use hashbrown::HashSet;
use tinalens_checker::behaviour::{Death, Exploration};
use tinalens_checker::stepper::Hindrance;
use tinalens_checker::{Answer, Net, TransitionId};
use tinalens_model::words::{code, count, list, names};
use tinalens_model::{Code, Finding, Location, Model};

use crate::report::Report;

/// The most that are listed. The last of them says how many are left.
const MAX_LISTED: usize = 200;
/// The most other transitions that one finding points at.
const MAX_RELATED: usize = 8;

pub(super) fn reports(found: &Exploration, model: &Model) -> Vec<Report> {
    let deaths = found.dead.as_deref().unwrap_or_default();
    let dead: HashSet<TransitionId> = deaths.iter().map(|&(t, _)| t).collect();
    // A script makes several transitions of one line, which is of use if any of them fires.
    let live = model.net.transition_ids().filter(|t| !dead.contains(t));
    let key = |site: Location| (Arc::as_ptr(&site.file), site.span);
    let symbols = live.filter(|_| !dead.is_empty()).flat_map(|t| model.map.transition_symbols(t));
    let in_use: HashSet<_> = symbols.map(|&symbol| key(model.map.definition(symbol))).collect();

    let mut findings = Vec::new();
    for (transition, cause) in deaths.iter().take(MAX_LISTED) {
        let message = why_it_never_fires(*transition, cause, found, &model.net);
        let mut finding =
            Finding::new(Code::DeadTransition, model.map.transition(*transition), message);
        finding.unnecessary = !in_use.contains(&key(finding.location.clone()));
        let causes = culprits(cause, model).into_iter().take(MAX_RELATED);
        findings
            .push(causes.fold(finding, |finding, (site, role)| finding.with_related(site, role)));
    }
    let left_out = (deaths.len() - findings.len()) as u64;
    if let Some(last) = findings.last_mut().filter(|_| left_out > 0) {
        last.message += &format!(" The same goes for {}.", count(left_out, "more transition"));
    }
    findings.into_iter().map(Report::remark).collect()
}

/// The other nodes that the cause names, each with its part in it.
fn culprits(cause: &Death, model: &Model) -> Vec<(Location, &'static str)> {
    let all = |transitions: &[TransitionId], role| {
        transitions.iter().map(|&t| (model.map.transition(t), role)).collect()
    };
    let role = |hindrance: &Hindrance| match hindrance {
        Hindrance::Outranked { .. } => "this has priority",
        Hindrance::Forbidden { .. } => "this forbids it",
        _ => "this must permit it",
    };
    match cause {
        Death::NeverMarked { place, .. } | Death::AlwaysInhibited(place) => {
            vec![(model.map.place(*place), "the place that holds it back")]
        }
        Death::Outrun(winners) => all(winners, "this fires first"),
        Death::TimeStops(stoppers) => all(stoppers, "this stops time"),
        Death::HeldBack(hindrances) => {
            hindrances.iter().map(|h| (model.map.transition(h.cause()), role(h))).collect()
        }
        _ => Vec::new(),
    }
}

pub(crate) fn why_it_never_fires(
    transition: TransitionId,
    cause: &Death,
    found: &Exploration,
    net: &Net,
) -> String {
    let any_of =
        |transitions: &[TransitionId]| names(transitions.iter().map(|&t| &net[t].name), "or");
    let why = match cause {
        Death::NeverMarked { place, needed: 1 } => {
            format!("{} is never marked", code(&net[*place].name))
        }
        Death::NeverMarked { place, needed } => {
            format!("{} never holds {needed} tokens", code(&net[*place].name))
        }
        Death::AlwaysInhibited(place) => {
            format!("{} always holds enough tokens to inhibit it", code(&net[*place].name))
        }
        Death::NeverEnabled => "its places never have the right tokens all at once".into(),
        Death::Outrun(winners) if found.timelock == Answer::Proved(()) => {
            format!("{} always fires first", any_of(winners))
        }
        Death::Outrun(winners) => format!("{} fires first, unless time stops", any_of(winners)),
        Death::TimeStops(stoppers) => {
            format!("time stops at the upper bound of {} before it is ready", any_of(stoppers))
        }
        Death::HeldBack(hindrances) => held_back(transition, hindrances, net),
        Death::NoPartner => "no partner is ever ready at the same time".into(),
        _ => "no run lets it".into(),
    };
    format!("{} never fires: {why}.", code(&net[transition].name))
}

fn held_back(own: TransitionId, hindrances: &[Hindrance], net: &Net) -> String {
    let clause = |&hindrance: &Hindrance| {
        let by = code(&net[hindrance.cause()].name);
        let whom = match hindrance.member() {
            member if member == own => "it".into(),
            partner => format!("its partner {}", code(&net[partner].name)),
        };
        match hindrance {
            Hindrance::Outranked { .. } => format!("{by} has priority over {whom}"),
            _ if hindrance.cause() == own && hindrance.member() == own => {
                "it forbids itself".into()
            }
            Hindrance::Forbidden { .. } => format!("{by} forbids {whom}"),
            _ => format!("{by}, which must permit {whom}, is not ready"),
        }
    };
    let is_alone = net.sets.iter().all(|set| set.members.len() == 1 || !set.members.contains(&own));
    let ready = if is_alone { "it is ready" } else { "it and its partners are ready" };
    format!("whenever {ready}, {}", list(hindrances.iter().map(clause), "or"))
}
