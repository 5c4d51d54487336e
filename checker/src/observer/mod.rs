//! Checks a plant against an observer.

mod guard;
mod interference;
mod untimed;

use crate::budget::Meter;
use crate::classes::rules::Rules;
use crate::classes::schedule::earliest_run;
use crate::classes::space::{Kind, Space};
use crate::search::Reach;
use crate::{Control, Error, Name, Net, Run, SetId, Stop, System, TransitionId, common_labels};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Observation {
    /// The product of plant and observer on their common labels. Runs and indices below, and the
    /// place of a token overflow, are its own.
    pub product: Net,
    /// A short run whose last step fires a forbidden transition, if there is one.
    pub fires: Result<Option<Run>, Stop>,
    /// A way in which the observer restricts the plant. Only looked for if nothing forbidden fires.
    pub interference: Result<Option<Interference>, Stop>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Interference {
    /// After the run, the plant can show `label` at a date when the observer cannot follow.
    Blocks { run: Run, label: Name },
    /// After the run, the upper bound of this observer transition keeps the plant from waiting.
    StopsTime { run: Run, transition: TransitionId },
}

/// Looks for a firing of one of `never`, which are indices of `observer`.
///
/// An error speaks of the product, whose first transitions are the plant's.
pub fn observe(
    plant: &Net,
    observer: &Net,
    never: &[TransitionId],
    control: &Control,
) -> Result<Observation, Error> {
    let (plant, observer) = (&System::checked(plant)?, &System::checked(observer)?);
    observer.has_all(never.iter().copied())?;
    let labels = common_labels(plant, observer);
    let product = plant.product(observer, &labels)?;
    let (rules, meter) = (Rules::new(&product)?, Meter::new(control));
    let forbidden: Vec<_> =
        never.iter().map(|t| TransitionId::new(plant.transitions.len() + t.index())).collect();
    let fires =
        first_firing(Space::new(rules.clone(), Kind::needed_by(&rules), &meter), &forbidden);
    let interference = match fires {
        Ok(Some(_)) => Ok(None),
        Ok(None) => interference::find(plant, observer, &labels, never, rules, &meter),
        Err(stop) => Err(stop),
    };
    Ok(Observation { product: product.into_net(), fires, interference })
}

fn first_firing(mut space: Space, forbidden: &[TransitionId]) -> Result<Option<Run>, Stop> {
    let is_forbidden = space.rules.sets_with(forbidden);
    if !is_forbidden.contains(&true) {
        return Ok(None);
    }
    let word = Reach::from_initial(&mut space)?.run(&mut space, |visit| {
        let step = visit.successors.steps.iter().find(|step| is_forbidden[step.set.index()]);
        Ok(step.map(|step| [visit.tree.word(visit.id), vec![step.set]].concat()))
    })?;
    word.map(|word| dated(&space, &word)).transpose()
}

fn dated(space: &Space, word: &[SetId]) -> Result<Run, Stop> {
    space.meter.can_date(word.len()).then(|| earliest_run(&space.rules, word)).ok_or(Stop::LongRun)
}
