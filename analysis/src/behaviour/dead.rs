//! Transitions that never fire, and why.

use std::sync::Arc;

use hashbrown::HashSet;
use tinalens_checker::{DeathCause, Net, TransitionId, WholeGraphFacts};
use tinalens_model::words::{code, count, list};
use tinalens_model::{Code, Finding, Location, Model};

use crate::report::Report;

/// The most that are listed. The last of them says how many are left.
const MAX_LISTED: usize = 200;

pub(super) fn reports(whole: &WholeGraphFacts, model: &Model) -> Vec<Report> {
    let dead: HashSet<TransitionId> = whole.dead.iter().map(|&(t, _)| t).collect();
    // A script makes several transitions of one line, which is of use if any of them fires.
    let live = model.net.transition_ids().filter(|t| !dead.contains(t));
    let key = |site: Location| (Arc::as_ptr(&site.file), site.span);
    let symbols = live.filter(|_| !dead.is_empty()).flat_map(|t| model.map.transition_symbols(t));
    let in_use: HashSet<_> = symbols.map(|&symbol| key(model.map.definition(symbol))).collect();

    let mut findings = Vec::new();
    for (transition, cause) in whole.dead.iter().take(MAX_LISTED) {
        let message = death_sentence(*transition, cause, &model.net);
        let mut finding =
            Finding::new(Code::DeadTransition, model.map.transition(*transition), message);
        finding.unnecessary = !in_use.contains(&key(finding.location.clone()));
        findings.push(match cause {
            DeathCause::NeverMarked { place, .. } | DeathCause::AlwaysInhibited(place) => {
                finding.with_related(model.map.place(*place), "the place that holds it back")
            }
            DeathCause::Outrun(winners) => winners.iter().take(8).fold(finding, |finding, &t| {
                finding.with_related(model.map.transition(t), "this fires first")
            }),
            DeathCause::NeverEnabled | DeathCause::NoPartner => finding,
        });
    }
    let left_out = (whole.dead.len() - findings.len()) as u64;
    if let Some(last) = findings.last_mut().filter(|_| left_out > 0) {
        last.message += &format!(" The same goes for {}.", count(left_out, "more transition"));
    }
    findings.into_iter().map(Report::remark).collect()
}

pub(crate) fn death_sentence(transition: TransitionId, cause: &DeathCause, net: &Net) -> String {
    let why = match cause {
        DeathCause::NeverMarked { place, needed: 1 } => {
            format!("{} is never marked", code(&net[*place].name))
        }
        DeathCause::NeverMarked { place, needed } => {
            format!("{} never holds {needed} tokens", code(&net[*place].name))
        }
        DeathCause::AlwaysInhibited(place) => {
            format!("{} always holds enough tokens to inhibit it", code(&net[*place].name))
        }
        DeathCause::NeverEnabled => "its places never have the right tokens all at once".into(),
        DeathCause::Outrun(winners) if winners.is_empty() => "it is never ready in time".into(),
        DeathCause::Outrun(winners) => {
            format!(
                "{} always fires first",
                list(winners.iter().map(|&t| code(&net[t].name)), "or")
            )
        }
        DeathCause::NoPartner => "no partner is ever ready at the same time".into(),
    };
    format!("{} never fires: {why}.", code(&net[transition].name))
}
