//! Finds the step that starts at a place with several consumers.
//!
//! The token goes through places that nothing else fills, and may take other inputs on its way. Each way
//! must end with the same inputs taken and the same outputs given, or stop for good. After a fault there
//! is a third ending: a transition that fits neither, such as a repair that loses the part. It is *cut*:
//! the step is described as if it never fired, which is true until its lower bounds have passed.

use std::collections::BTreeSet;

use super::roles::{Roles, Tokens};
use super::step::{Age, Branch, Move, Step};
use crate::budget::Meter;
use crate::classes::concrete::Ticks;
use crate::effort::{LONGEST_BRANCH, MOST_BRANCHES};
use crate::{PlaceId, Stop, TransitionId};

#[derive(Clone)]
pub(super) struct Choice {
    pub(super) step: Step,
    /// The places that the token can be in, after the first.
    pub(super) inner: BTreeSet<PlaceId>,
    /// All that compete for the token, whether they can win or not.
    pub(super) rivals: BTreeSet<TransitionId>,
    /// The places of other steps that a fault gives to, as it stops this one.
    pub(super) spills: BTreeSet<PlaceId>,
    /// The least time from a fault to a transition that is cut, or [`Ticks::MAX`].
    pub(super) holds_for: Ticks,
}

/// A branch so far.
#[derive(Clone, Default)]
struct Way {
    branch: Branch,
    /// Positions in the inputs of the step.
    taken: Vec<usize>,
    places: Vec<PlaceId>,
    /// The least time since its first fault.
    since_fault: Ticks,
}

struct Walk<'a> {
    roles: &'a Roles<'a>,
    choice: Choice,
    /// Branches with a fault are followed once the places of the others are known.
    follows_faults: bool,
    moves_left: usize,
}

impl Choice {
    /// Of the points at which the branches could meet, the nearest of those that leave least out.
    pub(super) fn at(
        place: PlaceId,
        roles: &Roles<'_>,
        meter: &Meter,
    ) -> Result<Option<Self>, Stop> {
        let mut best: Option<Self> = None;
        let mut ends = vec![(vec![(place, 1)], place)];
        for _ in 0..LONGEST_BRANCH {
            for (before, at) in std::mem::take(&mut ends).into_iter().take(MOST_BRANCHES) {
                for t in roles.rivals(at).filter(|&t| roles.is_healthy(t)).take(MOST_BRANCHES) {
                    meter.charge(5000)?;
                    let mut inputs = before.clone();
                    inputs.extend(roles.inputs(t).filter(|&(input, _)| input != at));
                    let outputs = roles.outputs(t);
                    if let [(next, 1)] = outputs[..]
                        && roles.system[next].tokens == 0
                    {
                        ends.push((inputs.clone(), next));
                    }
                    let found = Self::between(inputs, outputs, roles);
                    if found.as_ref().map(Self::rank) > best.as_ref().map(Self::rank) {
                        best = found;
                    }
                }
            }
            if best.as_ref().is_some_and(|best| best.rank() == (Ticks::MAX, true)) {
                break;
            }
        }
        Ok(best)
    }

    fn rank(&self) -> (Ticks, bool) {
        (self.holds_for, self.spills.is_empty())
    }

    fn between(inputs: Vec<Tokens>, outputs: Vec<Tokens>, roles: &Roles<'_>) -> Option<Self> {
        let first = inputs[0].0;
        let step = Step { inputs, outputs, branches: Vec::new(), has_choice: true };
        let (inner, rivals, spills) = Default::default();
        let choice = Self { step, inner, rivals, spills, holds_for: Ticks::MAX };
        let mut walk = Walk {
            roles,
            choice,
            follows_faults: false,
            moves_left: 2 * MOST_BRANCHES * LONGEST_BRANCH,
        };
        for follows_faults in [false, true] {
            (walk.follows_faults, walk.choice.step.branches) = (follows_faults, Vec::new());
            walk.on_from(first, Way::default())?;
        }
        let Self { step, inner, rivals, .. } = &walk.choice;
        let inputs: BTreeSet<PlaceId> = step.inputs.iter().map(|&(place, _)| place).collect();
        let is_own = |&place: &PlaceId| {
            let mut producers = roles.producers(place).filter(|&t| !roles.follows_fault(t));
            producers.all(|t| rivals.contains(&t)) && !inputs.contains(&place)
        };
        let is_regular = inputs.len() == step.inputs.len()
            && inner.iter().all(is_own)
            && step.outputs.iter().all(|(place, _)| !inner.contains(place));
        is_regular.then_some(walk.choice)
    }
}

impl Walk<'_> {
    /// Notes the branches that go on from a token in the place. `None` if a healthy one does not fit.
    fn on_from(&mut self, place: PlaceId, mut way: Way) -> Option<()> {
        let roles = self.roles;
        let rivals: Vec<_> = roles.rivals(place).map(|t| (t, self.takes(t, place, &way))).collect();
        self.choice.rivals.extend(rivals.iter().map(|&(t, _)| t));
        way.places.push(place);
        let deadline = |(t, inputs): &(TransitionId, Option<Vec<usize>>)| {
            Some(Age { inputs: inputs.clone()?, ticks: roles.upper(*t)? })
        };
        let deadlines: Vec<Age> = rivals.iter().filter_map(deadline).collect();
        let waits_for_no_more = |age: &&Age| age.inputs.iter().all(|&input| input == 0);
        let latest = deadlines.iter().filter(waits_for_no_more).map(|age| age.ticks).min();

        let mut can_leave = false;
        for (t, inputs) in rivals {
            if roles.is_alarm(t) || roles.is_fault(t) && !self.follows_faults {
                continue;
            }
            let mut way = way.clone();
            match way.branch.fault {
                Some(_) => way.since_fault += roles.lower(t),
                None => way.branch.fault = roles.is_fault(t).then_some(way.branch.moves.len()),
            }
            let (is_faulty, since_fault) = (way.branch.fault.is_some(), way.since_fault);
            let is_too_slow = latest.is_some_and(|latest| roles.lower(t) > latest);
            let before = is_too_slow.then(|| self.choice.clone());
            let fired = inputs.and_then(|inputs| {
                way.taken.extend(&inputs);
                let firing = Some((t, Age { inputs, ticks: roles.lower(t) }));
                way.branch.moves.push(Move { firing, deadlines: deadlines.clone() });
                self.after(t, way)
            });
            match (before, fired) {
                // It never fires. If the places after it are the step's own, they never get a token.
                (Some(before), Some(())) => {
                    self.choice.step = before.step;
                    self.choice.spills = before.spills;
                    self.choice.holds_for = before.holds_for;
                }
                (Some(before), None) => self.choice = before,
                (None, Some(())) => can_leave |= !roles.is_fault(t),
                (None, None) if is_faulty => {
                    self.choice.holds_for = self.choice.holds_for.min(since_fault);
                }
                (None, None) => return None,
            }
        }
        // A run that has yet to make a move follows any branch that has one, so others need this one.
        if !can_leave {
            way.branch.moves.push(Move { firing: None, deadlines });
            self.choice.step.branches.push(way.branch);
        }
        Some(())
    }

    /// Goes on from the last move of the way. `None` if that does not fit.
    fn after(&mut self, t: TransitionId, mut way: Way) -> Option<()> {
        let (step, outputs) = (&mut self.choice.step, self.roles.outputs(t));
        self.moves_left = self.moves_left.checked_sub(1)?;
        if step.branches.len() >= MOST_BRANCHES {
            return None;
        }
        way.branch.completes = outputs == step.outputs && way.taken.len() == step.inputs.len();
        let is_foreign = |&(place, _): &Tokens| {
            let is_own = place == step.inputs[0].0 || self.choice.inner.contains(&place);
            !is_own && !self.roles.is_aftermath(place)
        };
        let spills = self.roles.is_fault(t)
            && !self.roles.follows_fault(t)
            && !way.branch.completes
            && outputs.iter().all(is_foreign);
        if way.branch.completes || outputs.is_empty() || spills {
            self.choice.spills.extend(outputs.iter().filter(|_| spills).map(|&(place, _)| place));
            step.branches.push(way.branch);
            return Some(());
        }
        let [(next, 1)] = outputs[..] else { return None };
        let is_first = next == step.inputs[0].0;
        let visits = way.places.iter().filter(|&&place| place == next).count();
        let fits = match way.branch.fault {
            // A retry after a repair is followed once.
            Some(_) => {
                let is_own = is_first || self.choice.inner.contains(&next);
                visits < 2 && (is_own || self.roles.is_aftermath(next))
            }
            None => visits == 0 && self.roles.system[next].tokens == 0,
        };
        if !fits || way.branch.moves.len() >= LONGEST_BRANCH {
            return None;
        }
        self.choice.inner.extend((!is_first).then_some(next));
        self.on_from(next, way)
    }

    /// The inputs of the step that a transition takes with the token. `None` unless it takes the token,
    /// and no others but inputs that are left.
    fn takes(&self, t: TransitionId, place: PlaceId, way: &Way) -> Option<Vec<usize>> {
        self.roles.inputs(t).find(|&tokens| tokens == (place, 1))?;
        let is_first = way.places.is_empty();
        let position = |tokens| {
            let position = self.choice.step.inputs.iter().position(|&input| input == tokens);
            position.filter(|position| !way.taken.contains(position))
        };
        self.roles
            .inputs(t)
            .filter(|&(input, _)| is_first || input != place)
            .map(position)
            .collect()
    }
}
