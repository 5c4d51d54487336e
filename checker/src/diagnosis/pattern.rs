//! Checks that a net is a pattern: untimed, and following each of its labels in exactly one way.

use std::collections::VecDeque;

use hashbrown::HashSet;

use crate::engine::cursor::{Cursor, Firing};
use crate::engine::rules::Rules;
use crate::{Error, Interval, Net, PatternError, PlaceId};

const MAX_STATES: usize = 100_000;

/// Returns the place `found`.
pub(super) fn check(pattern: &Net) -> Result<PlaceId, PatternError> {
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
    if let Some(&(high, _)) = pattern.priorities.first() {
        return Err(PatternError::NotPlain(high));
    }
    match Rules::new(pattern) {
        Ok(rules) => check_states(pattern, &rules).map(|()| found),
        Err(Error::Unsupported { transition, .. }) => Err(PatternError::NotPlain(transition)),
        Err(other) => unreachable!("an untimed net without priorities cannot fail so: {other}"),
    }
}

fn check_states(pattern: &Net, rules: &Rules) -> Result<(), PatternError> {
    let labels = pattern.labels();
    let (mut cursor, mut firing, mut sets) = (Cursor::new(rules), Firing::default(), Vec::new());
    let mut seen: HashSet<Vec<u8>> = HashSet::from([rules.initial.clone()]);
    let mut queue = VecDeque::from([rules.initial.clone()]);
    let too_large = |growing| PatternError::TooLarge { limit: MAX_STATES, growing };
    while let Some(marking) = queue.pop_front() {
        cursor.load(rules, &marking);
        if seen.len() > MAX_STATES {
            let fullest = cursor.marked().iter().max_by_key(|&&(_, tokens)| tokens);
            return Err(too_large(fullest.map_or(PlaceId(0), |&(place, _)| place)));
        }
        cursor.enabled_sets(rules, &mut sets);
        sets.sort_by_key(|&set| pattern.label_of(set));
        let mut groups = sets.chunk_by(|&a, &b| pattern.label_of(a) == pattern.label_of(b));
        for label in &labels {
            let ways = groups
                .next()
                .filter(|ways| pattern.label_of(ways[0]) == Some(label))
                .unwrap_or_default();
            let &[set] = ways else {
                let (state, label) = (
                    pattern.place_ids().map(|place| cursor.tokens(place)).collect(),
                    label.clone(),
                );
                let transitions: Vec<_> = ways.iter().map(|&set| pattern[set].members[0]).collect();
                return Err(match ways {
                    [] => PatternError::CannotFollow { state, label },
                    _ => PatternError::Ambiguous { state, label, transitions },
                });
            };
            cursor.fire(rules, set, &mut firing).map_err(too_large)?;
            if seen.insert(firing.marking.clone()) {
                queue.push_back(firing.marking.clone());
            }
        }
    }
    Ok(())
}
