//! What can be told of an observer from its markings alone.

use crate::budget::Meter;
use crate::classes::cursor::Cursor;
use crate::classes::rules::Rules;
use crate::effort::MARKINGS_OF_OBSERVER;
use crate::search::{MarkingGraph, Reach};
use crate::{Name, SetId, Stop, System, TransitionId};

/// A quick proof for the usual observer: it has no upper bound, and follows every label at any
/// time.
pub(super) fn is_always_willing(
    observer: &System,
    labels: &[Name],
    never: &[TransitionId],
    meter: &Meter,
) -> Result<bool, Stop> {
    let Ok(rules) = Rules::new(observer) else { return Ok(false) };
    if rules.has_priorities() || rules.clocks.iter().any(|clock| clock.has_deadline()) {
        return Ok(false);
    }
    let is_allowed = |set: SetId| observer[set].members.iter().all(|t| !never.contains(t));
    holds_everywhere(
        &rules,
        &rules.initial,
        is_allowed,
        |_, sets| {
            let is_free = |set: SetId| observer[set].members.iter().all(|&t| !rules.is_clocked(t));
            labels.iter().all(|label| {
                sets.iter().any(|&set| {
                    observer.label_of(set) == Some(label) && is_free(set) && is_allowed(set)
                })
            })
        },
        meter,
    )
}

/// Whether the test is known to hold in every marking that the allowed sets lead to, time aside.
/// The test is given every enabled set.
pub(super) fn holds_everywhere(
    rules: &Rules,
    start: &[u8],
    is_allowed: impl Fn(SetId) -> bool,
    test: impl Fn(&Cursor, &[SetId]) -> bool,
    meter: &Meter,
) -> Result<bool, Stop> {
    let mut graph = MarkingGraph::new(rules, meter);
    let mut search = Reach::new(&graph);
    search.start_from(start)?;
    let failure = search.run(&mut graph, |visit| {
        visit.skip(|set| !is_allowed(set));
        let is_fine = visit.tree.len() <= MARKINGS_OF_OBSERVER
            && test(&visit.system.cursor, &visit.system.sets);
        Ok((!is_fine).then_some(()))
    });
    match failure {
        Err(Stop::TokenOverflow(_) | Stop::Classes) => Ok(false),
        failure => failure.map(|failure| failure.is_none()),
    }
}
