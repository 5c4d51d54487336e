//! The search for a forbidden firing.

use super::abstraction;
use super::interference::{self, Restriction};
use super::untimed::is_always_willing;
use crate::behaviour::without_sinks;
use crate::budget::{Finish, Meter, race};
use crate::classes::dating;
use crate::classes::rules::{self, Rules};
use crate::classes::space::{Kind, Space};
use crate::reduction::{Projection, Target, find_path};
use crate::search::Reach;
use crate::{
    Answer, Control, Ending, Error, Evidence, Name, SetId, Stop, System, TransitionId,
    common_labels,
};

/// What [`check`] finds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The product of plant and observer on their common labels. Runs and indices below are its
    /// own.
    pub product: System,
    /// Refuted by a short run whose last step fires a forbidden transition.
    pub never_fires: Answer<(), Evidence>,
    /// Proved if the observer leaves the plant all of its runs. It is asked only once `never_fires`
    /// is proved.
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
    let rules = Rules::new(&without_sinks(&product))?;
    let forbidden: Vec<_> =
        never.iter().map(|t| TransitionId::new(plant.transitions.len() + t.index())).collect();
    let never_fires = Answer::from(forbidden_firing(&rules, &forbidden, control));
    let follows = (never_fires == Answer::Proved(()))
        .then(|| restriction(plant, observer, &labels, never, control).into());
    Ok(Verdict { product, never_fires, follows })
}

fn forbidden_firing(
    rules: &Rules,
    forbidden: &[TransitionId],
    control: &Control,
) -> Result<Option<Evidence>, Stop> {
    let is_forbidden = rules.sets_with(forbidden);
    if !is_forbidden.contains(&true) {
        return Ok(None);
    }
    let search = |projection: &Projection, meter: &Meter| {
        let images: Vec<_> = forbidden.iter().filter_map(|&t| projection.transition(t)).collect();
        first_firing(&projection.system, &images, meter)
    };
    let firing = |word: &[SetId]| word.iter().position(|set| is_forbidden[set.index()]);
    let target = Target { transitions: forbidden, places: &[] };
    let word = find_path(rules, &target, control, search, |word| firing(word).is_some())?;
    Ok(word.map(|word| {
        let steps = firing(&word).map_or(word.len(), |position| position + 1);
        dating::of_path(rules, &word[..steps], Ending::Ends, &Meter::new(control))
    }))
}

/// A short word whose last set holds one of the transitions.
fn first_firing(
    system: &System,
    transitions: &[TransitionId],
    meter: &Meter,
) -> Result<Option<Vec<SetId>>, Stop> {
    let rules = Rules::new(system).expect("a projection has no more features than its net");
    let (is_wanted, kind) = (rules.sets_with(transitions), Kind::needed_by(&rules));
    let mut space = Space::new(rules, kind, meter);
    Reach::from_initial(&mut space)?.run(&mut space, |visit| {
        let step = visit.successors.steps.iter().find(|step| is_wanted[step.set.index()]);
        Ok(step.map(|step| [visit.tree.word(visit.id), vec![step.set]].concat()))
    })
}

/// Only the search of the whole product can find one. Abstractions can prove that there is none.
fn restriction(
    plant: &System,
    observer: &System,
    labels: &[Name],
    never: &[TransitionId],
    control: &Control,
) -> Result<Option<Restriction>, Stop> {
    if is_always_willing(observer, labels, never, &Meter::new(control))? {
        return Ok(None);
    }
    let whole = |meter: &Meter| interference::find(plant, observer, labels, meter);
    let reduced = |meter: &Meter| {
        abstraction::is_followed(plant, observer, labels, meter)?
            .then_some(None)
            .ok_or(Stop::Classes)
    };
    match race(control, whole, reduced, Result::is_ok, |_| true) {
        Finish::Decided(found) | Finish::Undecided(found, _) => found,
    }
}
