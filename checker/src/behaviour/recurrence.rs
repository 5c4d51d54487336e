//! Which firing sets might fire endlessly within a bounded time, as far as the arcs tell.
//!
//! A set with a positive lower bound restarts that age whenever it fires, so it cannot. Of the
//! others, one that drains a place cannot either, unless another such set refills it. If none is
//! left, the net is *strongly non-Zeno* (Tripakis, *Verifying Progress in Timed Systems*, ARTS
//! 1999).

use crate::TransitionId;
use crate::classes::rules::Rules;

/// For each set, whether it might fire for ever in a bounded time among the sets that `is_used`.
pub(super) fn zeno_candidates(
    rules: &Rules,
    is_used: impl Fn(&[TransitionId]) -> bool,
) -> Vec<bool> {
    let needs_no_time = |&t: &TransitionId| rules.clock(t).down.value() == 0;
    let mut is_candidate: Vec<bool> = (0..rules.members.len())
        .map(|set| rules.members[set].iter().all(needs_no_time) && is_used(&rules.members[set]))
        .collect();

    let (mut fillers, mut drainers) = (vec![0usize; rules.places], vec![Vec::new(); rules.places]);
    for set in (0..rules.members.len()).filter(|&set| is_candidate[set]) {
        for effect in &rules.effects[set] {
            fillers[effect.place.index()] += usize::from(effect.give > effect.take);
            drainers[effect.place.index()].extend((effect.give < effect.take).then_some(set));
        }
    }
    let mut unfilled: Vec<usize> = (0..rules.places).filter(|&place| fillers[place] == 0).collect();
    while let Some(place) = unfilled.pop() {
        for &set in &drainers[place] {
            if std::mem::take(&mut is_candidate[set]) {
                for effect in rules.effects[set].iter().filter(|effect| effect.give > effect.take) {
                    let place = effect.place.index();
                    fillers[place] -= 1;
                    unfilled.extend((fillers[place] == 0).then_some(place));
                }
            }
        }
    }
    is_candidate
}
