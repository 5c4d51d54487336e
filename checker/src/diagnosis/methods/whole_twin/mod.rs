//! The [exploration](crate::diagnosis::exploration) of the twin of the whole plant, as in Lubat, Dal
//! Zilio, Le Botlan, Pencolé and Subias (FORMATS 2019). Given the budget, it decides every bounded plant.

pub(super) mod symmetric;

use super::{Diagnosis, Turn};
use crate::diagnosis::bounds::{Aim, Bounds};
use crate::diagnosis::exploration::explore;
use crate::portfolio::GaveUp;
use crate::search::LOOK_WEIGHT;

pub(super) fn run<'a>(question: &Diagnosis<'a>, turn: &Turn<'_, 'a>) -> Result<(), GaveUp> {
    // A search for sensors asks many times, and shows few of its pairs.
    let look_weight = if question.aim == Aim::Verdict { LOOK_WEIGHT / 4 } else { LOOK_WEIGHT };
    with_look(question, turn, look_weight)
}

/// Without the breadth-first look, so that small nets test the main search.
pub(super) fn depth_first<'a>(question: &Diagnosis<'a>, turn: &Turn<'_, 'a>) -> Result<(), GaveUp> {
    with_look(question, turn, 0)
}

fn with_look<'a>(
    &Diagnosis { twin, aim }: &Diagnosis<'a>,
    turn: &Turn<'_, 'a>,
    look_weight: usize,
) -> Result<(), GaveUp> {
    let post = |bounds: &mut Bounds| turn.post(bounds.news());
    let (bounds, end) = explore(twin, aim, look_weight, turn.meter, &post);
    turn.post(bounds);
    Ok(end?)
}
