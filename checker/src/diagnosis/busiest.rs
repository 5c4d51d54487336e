//! Which places made the markings of a twin multiply, for a search that was stopped.
//!
//! In markings taken evenly from all that were found, a place scores each time that it differs between
//! the copies, or from the marking before. One that keeps still and in step costs nothing.

use std::cmp::Reverse;

use super::twin_rules::TwinRules;
use crate::PlaceId;
use crate::classes::marking;
use crate::classes::space::Space;

/// The most markings that are compared, and the most places in all of them: a millisecond of work.
const MARKINGS_SAMPLED: usize = 1000;
const PLACES_SAMPLED: usize = 1 << 20;
/// More would not point at one part of the plant.
const MOST_BLAMED: usize = 4;

/// Places of the plant, the worst first.
pub(super) fn busiest(twin: &TwinRules, space: &Space) -> Vec<PlaceId> {
    let places = twin.plant().system.places.len();
    let samples = (PLACES_SAMPLED / places.max(1)).clamp(2, MARKINGS_SAMPLED);
    let stride = (space.moves.markings() as usize).div_ceil(samples).max(1);
    let (mut scores, mut before) = (vec![0; places], None::<Vec<[u32; 2]>>);
    for id in (0..space.moves.markings()).step_by(stride) {
        let mut tokens = vec![[0; 2]; places];
        let marked = marking::unpack(space.moves.marking(id));
        for (place, count) in marked.filter(|&(place, _)| Some(place) != twin.rules.latch) {
            let copy = usize::from(place.index() >= places);
            tokens[twin.twin.plant_place(place).index()][copy] = count;
        }
        let earlier = before.as_ref().unwrap_or(&tokens);
        for ((score, now), earlier) in scores.iter_mut().zip(&tokens).zip(earlier) {
            *score += u32::from(now[0] != now[1]) + u32::from(now != earlier);
        }
        before = Some(tokens);
    }
    let worst = scores.iter().copied().max().unwrap_or(0);
    let mut blamed: Vec<usize> = (0..places).filter(|&place| 2 * scores[place] > worst).collect();
    blamed.sort_by_key(|&place| Reverse(scores[place]));
    blamed.into_iter().take(MOST_BLAMED).map(PlaceId::new).collect()
}
