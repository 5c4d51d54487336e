//! Whether an observer leaves a plant all of its runs.

use super::abstraction::is_followed;
use super::interference::{self, Restriction};
use super::untimed::is_always_willing;
use crate::budget::Meter;
use crate::portfolio::{self, Feature, GaveUp, Method, Settings, Turn, WHOLE_GRAPH};
use crate::{Name, Stop, System, TransitionId};

struct Following<'a> {
    plant: &'a System,
    observer: &'a System,
    labels: &'a [Name],
}

/// A way in which the observer holds the plant back, if there is one. The methods that tell are added to
/// `decided_by`.
pub(super) fn restriction(
    plant: &System,
    observer: &System,
    labels: &[Name],
    never: &[TransitionId],
    settings: &Settings,
    decided_by: &mut Vec<&'static str>,
) -> Result<Option<Restriction>, Stop> {
    if is_always_willing(observer, labels, never, &Meter::new(&settings.control))? {
        return Ok(None);
    }
    let methods = [
        Method::new(WHOLE_GRAPH, Feature::ALL, whole_graph),
        Method::new("abstraction", Feature::ALL, abstraction),
    ];
    let question = Following { plant, observer, labels };
    let (found, by) = portfolio::decide(&question, &methods, settings).found()?;
    decided_by.extend(by);
    Ok(found)
}

fn whole_graph<'a>(it: &Following<'a>, turn: &Turn<'_, Following<'a>>) -> Result<(), GaveUp> {
    turn.post(Some(interference::find(it.plant, it.observer, it.labels, turn.meter)?));
    Ok(())
}

/// Only the search of the whole product can find a restriction. This can prove that there is none.
fn abstraction<'a>(it: &Following<'a>, turn: &Turn<'_, Following<'a>>) -> Result<(), GaveUp> {
    let is_followed = is_followed(it.plant, it.observer, it.labels, turn.meter)?;
    is_followed.then(|| turn.post(Some(None))).ok_or(GaveUp::NO_PART_DECIDES)
}

impl portfolio::Question for Following<'_> {
    type Knowledge = Option<Option<Restriction>>;

    fn system(&self) -> &System {
        self.plant
    }

    fn is_decided(&self, known: &Self::Knowledge) -> bool {
        known.is_some()
    }
}
