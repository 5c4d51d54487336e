//! Why a transition never fires.

use std::collections::{BTreeMap, BTreeSet};

use super::DeathCause;
use super::census::Census;
use super::timelock::Prospects;
use crate::classes::cursor::{self, Cursor};
use crate::classes::successors::Successors;
use crate::search::graph::explore::Explorer;
use crate::{ArcKind, Stop, TransitionId};

/// What happens while a dead transition is enabled.
#[derive(Default)]
struct Record {
    /// A set of it is enabled, and no member's deadline excludes another member.
    has_partner: bool,
    /// Transitions whose firing ends its wait.
    winners: BTreeSet<TransitionId>,
    /// Transitions whose deadline or priority keeps it waiting.
    blockers: BTreeSet<TransitionId>,
}

pub(super) fn explain(
    explorer: &mut Explorer,
    census: &Census,
) -> Result<Vec<(TransitionId, DeathCause)>, Stop> {
    let dead: Vec<_> =
        (0..census.fires.len()).filter(|&t| !census.fires[t]).map(TransitionId::new).collect();
    let mut records = BTreeMap::new();
    if dead.iter().any(|t| census.is_ever_enabled[t.index()]) {
        records = watch(explorer, census)?;
    }
    let cause = |t: TransitionId| match records.remove(&t) {
        Some(Record { has_partner: false, .. }) => DeathCause::NoPartner,
        Some(Record { winners, blockers, .. }) => DeathCause::Outrun(
            if winners.is_empty() { blockers } else { winners }.into_iter().collect(),
        ),
        None => (explorer.space.rules.tests[t.index()].iter())
            .find_map(|arc| match arc.kind {
                ArcKind::Inhibitor => (census.fewest_tokens[arc.place.index()] >= arc.weight)
                    .then_some(DeathCause::AlwaysInhibited(arc.place)),
                _ => (census.most_tokens[arc.place.index()] < arc.weight)
                    .then_some(DeathCause::NeverMarked { place: arc.place, needed: arc.weight }),
            })
            .unwrap_or(DeathCause::NeverEnabled),
    };
    Ok(dead.iter().copied().zip(dead.iter().copied().map(cause)).collect())
}

fn watch(explorer: &mut Explorer, census: &Census) -> Result<BTreeMap<TransitionId, Record>, Stop> {
    let Explorer { space, classes, .. } = explorer;
    let mut records: BTreeMap<TransitionId, Record> = BTreeMap::new();
    let (mut cursor, mut out, mut sets) =
        (Cursor::new(&space.rules), Successors::new(&space.meter), Vec::new());
    for id in 0..classes.len() {
        if id % 64 == 0 {
            space.meter.poll()?;
        }
        let class = classes.get(id);
        cursor.load(&space.rules, space.marking(class));
        let waiting = || cursor.enabled().iter().copied().filter(|t| !census.fires[t.index()]);
        if waiting().next().is_none() {
            continue;
        }
        space.successors(class, &mut out)?;
        cursor.enabled_sets(&space.rules, &mut sets);
        let (rules, prospects) = (&space.rules, Prospects::new(space, class, cursor.clocked()));
        for t in waiting() {
            space.meter.poll()?;
            let record = records.entry(t).or_default();
            for members in sets
                .iter()
                .map(|set| &rules.members[set.index()])
                .filter(|members| members.contains(&t))
            {
                if members.iter().all(|&a| members.iter().all(|&b| !prospects.excludes(a, b))) {
                    record.has_partner = true;
                    let is_too_soon = |&&other: &&TransitionId| {
                        members.iter().any(|&member| prospects.excludes(other, member))
                    };
                    record.blockers.extend(cursor.clocked().iter().filter(is_too_soon));
                    record.blockers.extend(
                        members
                            .iter()
                            .flat_map(|&m| rules.superiors(m))
                            .filter(|&high| cursor.is_enabled(high)),
                    );
                }
            }
            for step in &out.steps {
                let touches = |member: &&TransitionId| {
                    rules.members[step.set.index()].len() == 1
                        || (rules.tests[member.index()].iter())
                            .any(|a| rules.tests[t.index()].iter().any(|b| a.place == b.place))
                };
                let ends_wait = match cursor::variable(cursor.clocked(), t) {
                    Some(variable) => !space.moves.shape(*step).keeps(variable),
                    None => rules.effects[step.set.index()].iter().any(|effect| {
                        let after =
                            u64::from(cursor.tokens(effect.place)) - effect.take + effect.give;
                        rules.tests[t.index()]
                            .iter()
                            .any(|arc| arc.place == effect.place && !arc.allows(after as u32))
                    }),
                };
                if ends_wait {
                    record.winners.extend(rules.members[step.set.index()].iter().filter(touches));
                }
            }
        }
    }
    Ok(records)
}
