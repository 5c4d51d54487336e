//! The search for a forbidden firing.

use super::interference::{self, Restriction};
use crate::behaviour::without_sinks;
use crate::budget::Meter;
use crate::classes::dating;
use crate::classes::rules::{self, Rules};
use crate::classes::space::{Kind, Space};
use crate::search::Reach;
use crate::{Answer, Control, Ending, Error, Evidence, Stop, System, TransitionId, common_labels};

/// What [`check`] finds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The product of plant and observer on their common labels. Runs and indices below are its own.
    pub product: System,
    /// Refuted by a short run whose last step fires a forbidden transition.
    pub never_fires: Answer<(), Evidence>,
    /// Proved if the observer leaves the plant all of its runs. It is asked only once `never_fires` is
    /// proved.
    pub follows: Option<Answer<(), Restriction>>,
}

/// Looks for a firing of one of `never`, which are indices of `observer`.
///
/// An error speaks of the product, whose first transitions are the plant's.
pub fn check(
    plant: &System,
    observer: &System,
    never: &[TransitionId],
    control: &Control,
) -> Result<Verdict, Error> {
    observer.has_all(never.iter().copied())?;
    let labels = common_labels(plant, observer);
    let product = plant.product(observer, &labels)?;
    rules::check(&product)?;
    let (rules, meter) = (Rules::new(&without_sinks(&product))?, Meter::new(control));
    let forbidden: Vec<_> =
        never.iter().map(|t| TransitionId::new(plant.transitions.len() + t.index())).collect();
    let never_fires = Answer::from(first_firing(&rules, &forbidden, &meter));
    let follows = (never_fires == Answer::Proved(()))
        .then(|| interference::find(plant, observer, &labels, never, rules, &meter).into());
    Ok(Verdict { product, never_fires, follows })
}

fn first_firing(
    rules: &Rules,
    forbidden: &[TransitionId],
    meter: &Meter,
) -> Result<Option<Evidence>, Stop> {
    let is_forbidden = rules.sets_with(forbidden);
    if !is_forbidden.contains(&true) {
        return Ok(None);
    }
    let mut space = Space::new(rules.clone(), Kind::needed_by(rules), meter);
    let word = Reach::from_initial(&mut space)?.run(&mut space, |visit| {
        let step = visit.successors.steps.iter().find(|step| is_forbidden[step.set.index()]);
        Ok(step.map(|step| [visit.tree.word(visit.id), vec![step.set]].concat()))
    })?;
    Ok(word.map(|word| dating::of_path(rules, &word, Ending::Ends, meter)))
}
