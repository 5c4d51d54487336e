//! What can be told of an observer from its markings alone.

use hashbrown::HashSet;

use crate::engine::cursor::{Cursor, Firing};
use crate::engine::rules::Rules;
use crate::{Name, Net, SetId, TransitionId};

/// The most markings that a look at the observer alone visits.
const MOST_MARKINGS: usize = 2000;

/// A quick proof for the usual observer: it has no upper bound, and follows every label at any time.
pub(super) fn is_always_willing(observer: &Net, labels: &[Name], never: &[TransitionId]) -> bool {
    let Ok(rules) = Rules::new(observer) else { return false };
    if rules.has_priorities() || rules.clocks.iter().any(|clock| clock.has_deadline()) {
        return false;
    }
    let is_allowed = |set: SetId| observer[set].members.iter().all(|t| !never.contains(t));
    holds_everywhere(&rules, &rules.initial, is_allowed, |_, sets| {
        let is_free = |set: SetId| observer[set].members.iter().all(|&t| !rules.is_clocked(t));
        labels.iter().all(|label| {
            sets.iter().any(|&set| {
                observer.label_of(set) == Some(label) && is_free(set) && is_allowed(set)
            })
        })
    })
}

/// Whether the test is known to hold in every marking that the allowed sets lead to, time aside.
/// The test is given every enabled set.
pub(super) fn holds_everywhere(
    rules: &Rules,
    start: &[u8],
    is_allowed: impl Fn(SetId) -> bool,
    test: impl Fn(&Cursor, &[SetId]) -> bool,
) -> bool {
    let (mut cursor, mut firing, mut sets) = (Cursor::new(rules), Firing::default(), Vec::new());
    let mut seen: HashSet<Vec<u8>> = HashSet::from([start.to_vec()]);
    let mut pending = vec![start.to_vec()];
    while let Some(marking) = pending.pop() {
        cursor.load(rules, &marking);
        cursor.enabled_sets(rules, &mut sets);
        sets.retain(|&set| cursor.rivals(rules, set).is_some());
        if seen.len() > MOST_MARKINGS || !test(&cursor, &sets) {
            return false;
        }
        for set in sets.iter().copied().filter(|&set| is_allowed(set)) {
            if cursor.fire(rules, set, &mut firing).is_err() {
                return false;
            }
            if seen.insert(firing.marking.clone()) {
                pending.push(firing.marking.clone());
            }
        }
    }
    true
}
