//! Looks for a run in which time diverges after the first event, and the second never fires.

use super::elapsed_time::ElapsedTime;
use super::question::Measured;
use crate::classes::dating;
use crate::classes::divergence::Divergence;
use crate::classes::moves::Move;
use crate::classes::space::Space;
use crate::search::{Acceptance, Fragment, LOOK_WEIGHT, Lasso, Reach, SccSearch};
use crate::{SetId, Stop};

pub(super) enum Outcome {
    Found(Measured),
    /// The first event fires, and the time after it is bounded.
    Bounded,
    NeverStarts,
}

/// Accepts the paths on which time diverges while the measure runs.
struct KeepsWaiting;

pub(super) fn search(timed: &mut ElapsedTime) -> Result<Outcome, Stop> {
    let mut space = timed.waiting_space();
    let initial = space.initial()?;
    if let Some(look) = Fragment::look(&mut space, &initial, LOOK_WEIGHT)?
        && let Some(lasso) = look.lasso(&mut space, &KeepsWaiting, sets)?
    {
        timed.classes += u64::from(look.len());
        return Ok(Outcome::Found(dated(timed, &lasso)));
    }

    // Before the start only reachability matters, so subsumption applies there.
    let mut before = Reach::from_initial(&mut space)?;
    let mut after = SccSearch::new(&space, KeepsWaiting);
    let found = before.run(&mut space, |visit| {
        visit.skip(|step| timed.starts(step.set));
        after.held_elsewhere = visit.tree.len().into();
        for (step, class) in visit.successors.iter().filter(|(step, _)| timed.starts(step.set)) {
            if after.start_from(visit.system, class)? {
                let fragment = after.fragment(visit.system, class, LOOK_WEIGHT)?;
                let lasso = fragment.lasso(visit.system, &KeepsWaiting, sets)?;
                let Lasso { prefix, cycle } =
                    lasso.expect("the open classes hold an accepting lasso");
                let prefix = [visit.tree.word(visit.id), vec![step.set], prefix].concat();
                return Ok(Some(Lasso { prefix, cycle }));
            }
        }
        Ok(None)
    });
    timed.classes += u64::from(before.tree().len()) + u64::from(after.len());
    Ok(match found? {
        Some(lasso) => Outcome::Found(dated(timed, &lasso)),
        None if after.len() == 0 => Outcome::NeverStarts,
        None => Outcome::Bounded,
    })
}

fn sets(lasso: Lasso<Move>) -> Lasso<SetId> {
    lasso.map(|step| step.set)
}

fn dated(timed: &ElapsedTime, lasso: &Lasso<SetId>) -> Measured {
    let (prefix, cycle) = (timed.own_sets(&lasso.prefix), timed.own_sets(&lasso.cycle));
    Measured {
        evidence: dating::of_lasso(&timed.rules, &prefix, &cycle, &timed.meter),
        from_step: timed.start_in(&lasso.prefix),
    }
}

impl Acceptance<Space> for KeepsWaiting {
    type Summary = Divergence;

    fn add(&self, space: &Space, summary: &mut Divergence, source: &[u8], step: Move) {
        let facts = space.facts(source);
        if facts.traits.is_latched {
            summary.add(space, facts, step);
        }
    }

    fn merge(&self, summary: &mut Divergence, other: Divergence) {
        summary.merge(other);
    }

    fn distance(&self, summary: &Divergence) -> usize {
        summary.missing_conditions()
    }

    fn accepts_rest(&self, space: &Space, class: &[u8]) -> bool {
        let traits = space.facts(class).traits;
        traits.is_latched && !traits.has_deadline
    }
}
