//! Checks that a net is a pattern: untimed, and following each of its labels in exactly one way.
//!
//! Patterns are those of Jéron, Marchand, Pinchinat and Cordier (WODES 2006), written as nets.

use crate::budget::Meter;
use crate::classes::rules::Rules;
use crate::search::{MarkingGraph, Reach};
use crate::{Answer, Control, Error, Interval, Name, Net, PatternError, PlaceId, Stop, System};

const MAX_STATES: usize = 100_000;

/// Whether the net can serve as a [`super::Fault::Pattern`]. The proof is its place `found`.
pub fn check_pattern(pattern: &System, control: &Control) -> Answer<PlaceId, PatternError> {
    let checked =
        check_form(pattern).map(|found| (found, check_states(pattern, &Meter::new(control))));
    match checked {
        Ok((found, Ok(None))) => Answer::Proved(found),
        Err(error) | Ok((_, Ok(Some(error)))) => Answer::Refuted(error),
        Ok((_, Err(stop))) => Answer::Unknown(stop.into()),
    }
}

/// What can be told without a search. Returns the place `found`.
pub(super) fn check_form(pattern: &System) -> Result<PlaceId, PatternError> {
    let found = pattern
        .place_ids()
        .find(|&place| pattern[place].name == "found")
        .ok_or(PatternError::NoFoundPlace)?;
    if let Some(timed) = pattern.transition_ids().find(|&t| pattern[t].interval != Interval::ANY) {
        return Err(PatternError::Timed(timed));
    }
    if let Some(set) = pattern
        .set_ids()
        .find(|&set| pattern.label_of(set).is_none() && !pattern[set].members.is_empty())
    {
        return Err(PatternError::Unlabelled(pattern[set].members[0]));
    }
    let ranked = pattern.priorities.iter().map(|&(high, _)| high);
    if let Some(t) = ranked.chain(pattern.relations().iter().map(|relation| relation.from)).next() {
        return Err(PatternError::NotPlain(t));
    }
    match crate::classes::rules::check(pattern) {
        Err(Error::Unsupported { transition, .. }) => Err(PatternError::NotPlain(transition)),
        _ => Ok(found),
    }
}

/// Looks for a state from which a label is not followed in exactly one way. The form must be checked.
pub(super) fn check_states(pattern: &System, meter: &Meter) -> Result<Option<PatternError>, Stop> {
    let rules = Rules::new(pattern).expect("the form is checked");
    let (labels, mut graph) = (pattern.labels(), MarkingGraph::new(&rules, meter));
    let too_large = |growing| PatternError::TooLarge { limit: MAX_STATES, growing };
    let found = Reach::from_initial(&mut graph)?.run(&mut graph, |visit| {
        if visit.tree.len() as usize > MAX_STATES {
            let fullest = visit.system.cursor.marked().iter().max_by_key(|&&(_, tokens)| tokens);
            return Ok(Some(too_large(fullest.map_or(PlaceId(0), |&(place, _)| place))));
        }
        Ok(badly_followed(pattern, &labels, visit.system))
    });
    match found {
        Err(Stop::TokenOverflow(place)) => Ok(Some(too_large(place))),
        found => found,
    }
}

fn badly_followed(pattern: &Net, labels: &[Name], at: &MarkingGraph<'_>) -> Option<PatternError> {
    let mut sets = at.sets.clone();
    sets.sort_by_key(|&set| pattern.label_of(set));
    let mut groups = sets.chunk_by(|&a, &b| pattern.label_of(a) == pattern.label_of(b));
    let (label, ways) = labels.iter().find_map(|label| {
        let ways = groups.next().filter(|ways| pattern.label_of(ways[0]) == Some(label));
        let ways = ways.unwrap_or_default();
        (ways.len() != 1).then(|| (label.clone(), ways))
    })?;
    let state = pattern.place_ids().map(|place| at.cursor.tokens(place)).collect();
    let transitions: Vec<_> = ways.iter().map(|&set| pattern[set].members[0]).collect();
    Some(match ways {
        [] => PatternError::CannotFollow { state, label },
        _ => PatternError::Ambiguous { state, label, transitions },
    })
}
