//! Symmetry reduction, after Ip and Dill (1996), for state classes as in Bourdil, Berthomieu, Dal Zilio and
//! Vernadat (Science of Computer Programming, 2016). The symmetries are found, not declared.
//!
//! ```text
//! tr load1 [1,3] idle1 robot -> busy1      # and the same for the machines 2 to n
//! tr done1 [2,5] busy1 -> idle1 robot
//! ```
//!
//! An *automorphism* permutes the places, transitions and sets, and keeps the arcs, the intervals, the
//! priorities, the relations and the initial marking. So it maps each run to a run with the same dates. A
//! *pool* is a list of parts of which any two are exchanged by one, such as these machines.
//!
//! A reachability search replaces each class by a *representative*, in which the parts of each pool are
//! sorted by their tokens and their times. Here `busy1` to `busy7` all become one marking. The
//! representative is the image of the class under an automorphism, so it has the same runs up to that, and
//! it is reachable too. How the parts are sorted can cost time but not truth. What is searched for must be
//! kept by each swap.
//!
//! A path of such a search is not a word of the net, until [`super::space::Space::unfold`] has undone the swaps.

mod graph;
mod pools;

use std::sync::Arc;

use smallvec::SmallVec;

use self::pools::Pool;
pub(crate) use self::pools::Swap;
use super::cursor::Cursor;
use super::rules::Rules;
use crate::Stop;
use crate::budget::Meter;
use crate::dbm::Dbm;

/// Why a method that rests on symmetry gives up.
pub(crate) const NO_LIKE_PARTS: &str = "too few parts are interchangeable";
/// When parts are sorted, all bounds beyond this count alike, so that sums of them do not overflow.
const FAR: i64 = 1 << 33;

/// The pools of one net. They hold for other clocks of a transition that no swap moves.
#[derive(Clone)]
pub(crate) struct Symmetry(Arc<[Pool]>);

/// Swaps in the order in which they apply.
pub(super) type Sorting<'a> = SmallVec<[&'a Swap; 32]>;

impl Symmetry {
    /// Has only swaps that are allowed, and their products. `None` if there are too few to pay.
    pub(crate) fn of(
        rules: &Rules,
        is_allowed: &dyn Fn(&Swap) -> bool,
        meter: &Meter,
    ) -> Result<Option<Self>, Stop> {
        let pools = pools::find(rules, is_allowed, meter)?;
        Ok((!pools.is_empty()).then(|| Self(pools.into())))
    }

    /// The swaps that sort the parts of a class, whose marking the cursor holds.
    pub(super) fn sorting(&self, cursor: &Cursor, zone: &Dbm) -> Sorting<'_> {
        // Of two like transitions, the one that was enabled first is ahead of every other variable by more.
        let lead = |x: usize| {
            let limited = |i, j| match zone.at(i, j) {
                bound if bound.is_finite() => {
                    (2 * bound.value() - i64::from(bound.is_strict())).clamp(-FAR, FAR)
                }
                _ => FAR,
            };
            let sum = (0..zone.size()).map(|other| limited(x, other) - limited(other, x)).sum();
            [sum, limited(x, 0)]
        };
        let (mut sorting, mut keys) = (Sorting::new(), Vec::new());
        for Pool { swaps, parts, .. } in self.0.iter() {
            keys.clear();
            for part in parts {
                keys.extend(part.places.iter().map(|&place| i64::from(cursor.tokens(place))));
                for &t in &part.transitions {
                    let variable = cursor.is_enabled(t).then(|| cursor.variable(t)).flatten();
                    keys.extend(variable.map_or([0; 2], |x| lead(x as usize)));
                }
            }
            let mut keys: SmallVec<[&[i64]; 32]> =
                keys.chunks((keys.len() / parts.len()).max(1)).collect();
            for mut position in 1..keys.len() {
                while position > 0 && keys[position - 1] > keys[position] {
                    position -= 1;
                    keys.swap(position, position + 1);
                    sorting.push(&swaps[position]);
                }
            }
        }
        sorting
    }

    /// About the work of sorting one class, beside that on its DBM.
    pub(super) fn weight(&self) -> usize {
        let parts = self.0.iter().flat_map(|pool| &pool.parts);
        parts.map(|part| 30 + 8 * (part.places.len() + part.transitions.len())).sum()
    }
}
