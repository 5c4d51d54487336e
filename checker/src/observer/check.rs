//! The search for a forbidden firing.

use super::following::restriction;
use super::interference::Restriction;
use crate::behaviour::without_sinks;
use crate::budget::Meter;
use crate::classes::dating;
use crate::classes::rules::{self, Rules};
use crate::classes::space::Space;
use crate::classes::symmetry::Swap;
use crate::linear::Condition;
use crate::portfolio::Settings;
use crate::reachability::{Goal, Path, find_path};
use crate::reduction::Projection;
use crate::search::Reach;
use crate::state_equation::StateEquation;
use crate::{
    Answer, Control, Ending, Error, Evidence, PlaceId, SetId, Stop, System, TransitionId,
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
    /// The methods that these answers rest on. There are none if the form of the nets decides.
    pub decided_by: Vec<&'static str>,
}

/// The firing of one of some transitions.
struct Firing<'a> {
    transitions: &'a [TransitionId],
    /// For each set, whether it has one of them.
    is_wanted: Vec<bool>,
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
    decide(plant, observer, never, &control.into())
}

/// [`check`], with settings that can gain fields.
pub fn decide(
    plant: &System,
    observer: &System,
    never: &[TransitionId],
    settings: &Settings,
) -> Result<Verdict, Error> {
    observer.has_all(never.iter().copied())?;
    let labels = common_labels(plant, observer);
    let product = plant.product(observer, &labels)?;
    rules::check(&product)?;
    let rules = Rules::new(&without_sinks(&product))?;
    let forbidden: Vec<_> =
        never.iter().map(|t| TransitionId::new(plant.transitions.len() + t.index())).collect();
    let mut decided_by = Vec::new();
    let never_fires = Answer::from(forbidden_firing(&rules, &forbidden, settings, &mut decided_by));
    let follows = (never_fires == Answer::Proved(()))
        .then(|| restriction(plant, observer, &labels, never, settings, &mut decided_by).into());
    decided_by.dedup();
    Ok(Verdict { product, never_fires, follows, decided_by })
}

fn forbidden_firing(
    rules: &Rules,
    forbidden: &[TransitionId],
    settings: &Settings,
    decided_by: &mut Vec<&'static str>,
) -> Result<Option<Evidence>, Stop> {
    let goal = Firing { transitions: forbidden, is_wanted: rules.sets_with(forbidden) };
    if !goal.is_wanted.contains(&true) {
        return Ok(None);
    }
    let word;
    (word, *decided_by) = find_path(rules, &goal, settings).found()?;
    Ok(word.map(|word| {
        let steps = goal.position(&word).map_or(word.len(), |position| position + 1);
        dating::of_path(rules, &word[..steps], Ending::Ends, &Meter::new(&settings.control))
    }))
}

impl Firing<'_> {
    fn position(&self, word: &[SetId]) -> Option<usize> {
        word.iter().position(|set| self.is_wanted[set.index()])
    }
}

impl Goal for Firing<'_> {
    fn support(&self) -> (&[TransitionId], &[PlaceId]) {
        (self.transitions, &[])
    }

    fn is_kept_by(&self, swap: &Swap) -> bool {
        swap.keeps_sets(|set| self.is_wanted[set.index()])
    }

    /// A short word whose last set holds one of the transitions.
    fn search_in(&self, projection: &Projection, space: &mut Space) -> Result<Path, Stop> {
        let images: Vec<_> =
            self.transitions.iter().filter_map(|&t| projection.transition(t)).collect();
        let is_wanted = space.rules.sets_with(&images);
        Reach::from_initial(space)?.run(space, |visit| {
            let step = visit.successors.steps.iter().find(|step| is_wanted[step.set.index()]);
            Ok(step.map(|step| [visit.tree.word(visit.id), vec![step.set]].concat()))
        })
    }

    fn firings(&self) -> Option<&[bool]> {
        Some(&self.is_wanted)
    }

    fn is_reached_by(&self, word: &[SetId]) -> bool {
        self.position(word).is_some()
    }

    fn condition(&self, equation: &StateEquation<'_>) -> Condition {
        equation.lets_fire_one_of(self.transitions)
    }
}
