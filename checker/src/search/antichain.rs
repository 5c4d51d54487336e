//! The maximal classes of each marking, indexed for subsumption.
//!
//! A class has a short sketch that can rule inclusion out without a look at its DBM. Classes with
//! like sketches share a block, whose extremes rule out all of them at once.
//!
//! Where a long timer runs beside a short one, a marking has a great many classes and none subsumes
//! another. Comparing them all would take quadratic time, so after many misses in a row only the newest
//! are looked at. A subsumption that is missed costs a search time, but never its answer.

use std::cell::Cell;

use super::system::Inclusion;
use crate::Stop;
use crate::budget::{Meter, Share};
use crate::classes::successors::{marking_of, matrix_of};
use crate::dbm::{Sketch, Width};
use crate::storage::Store;

/// A block that grows to this size is split.
const BLOCK: usize = 64;
/// After this many classes in a row that neither subsume nor are subsumed, a marking is skimmed.
const MISSES_BEFORE_SKIMMING: u32 = 1024;

/// For each marking, classes of a store none of which is known to subsume another.
pub(crate) struct Antichain {
    width: Width,
    largest_constant: i64,
    by_marking: Vec<Bucket>,
    bytes: usize,
    share: Share,
}

#[derive(Default)]
struct Bucket {
    blocks: Vec<Block>,
    misses: Cell<u32>,
}

/// Every member's sketch lies between `least` and `most`.
struct Block {
    least: Sketch,
    most: Sketch,
    members: Vec<Member>,
}

#[derive(Clone, Copy)]
struct Member {
    sketch: Sketch,
    id: u32,
}

impl Antichain {
    pub(crate) fn new(Inclusion { width, largest_constant }: Inclusion, meter: &Meter) -> Self {
        Self { width, largest_constant, by_marking: Vec::new(), bytes: 0, share: meter.share() }
    }

    /// Whether a member is found that subsumes the class.
    pub(crate) fn subsumes(&self, store: &Store, class: &[u8]) -> bool {
        let Some(bucket) = self.by_marking.get(marking_of(class) as usize) else { return false };
        let found = self.find(store, &bucket.blocks[bucket.first_to_look_at()..], class).is_some();
        if found {
            bucket.misses.set(0);
        }
        found
    }

    /// A member that subsumes the class, if there is any.
    pub(crate) fn subsumer(&self, store: &Store, class: &[u8]) -> Option<u32> {
        self.find(store, &self.by_marking.get(marking_of(class) as usize)?.blocks, class)
    }

    #[inline]
    fn find(&self, store: &Store, blocks: &[Block], class: &[u8]) -> Option<u32> {
        let matrix = matrix_of(class);
        let sketch = self.width.sketch(matrix, self.largest_constant);
        let subsumes = |member: &&Member| {
            at_least(&member.sketch, &sketch)
                && self.width.includes(matrix_of(store.get(member.id)), matrix)
        };
        let mut candidates = blocks.iter().rev().filter(|block| at_least(&block.most, &sketch));
        candidates
            .find_map(|block| block.members.iter().rev().find(subsumes))
            .map(|member| member.id)
    }

    /// Adds a class that is not subsumed, and takes out those that it subsumes.
    pub(crate) fn insert(
        &mut self,
        store: &Store,
        id: u32,
        mut removed: impl FnMut(u32),
    ) -> Result<(), Stop> {
        let class = store.get(id);
        let (marking, matrix) = (marking_of(class) as usize, matrix_of(class));
        let lists = self.by_marking.len().max(marking + 1);
        self.share.reserve(lists * size_of::<Bucket>() + self.bytes)?;
        self.by_marking.resize_with(lists, Bucket::default);

        let sketch = self.width.sketch(matrix, self.largest_constant);
        let first = self.by_marking[marking].first_to_look_at();
        let Bucket { blocks, misses } = &mut self.by_marking[marking];
        *misses.get_mut() += 1;
        for block in blocks[first..].iter_mut().filter(|block| at_least(&sketch, &block.least)) {
            block.members.retain(|member| {
                let is_subsumed = at_least(&sketch, &member.sketch)
                    && self.width.includes(matrix, matrix_of(store.get(member.id)));
                if is_subsumed {
                    misses.set(0);
                    removed(member.id);
                }
                !is_subsumed
            });
        }

        let Some(block) = blocks[first..].iter_mut().min_by_key(|block| block.stretch(&sketch))
        else {
            push(blocks, Block::of(vec![Member { sketch, id }]), &mut self.bytes);
            self.bytes += size_of::<Member>() + 2 * ALLOCATION;
            return Ok(());
        };
        block.take_in(&sketch);
        push(&mut block.members, Member { sketch, id }, &mut self.bytes);
        if block.members.len() == BLOCK {
            let half = block.split();
            self.bytes += size_of_val(&half.members[..]) + ALLOCATION;
            push(blocks, half, &mut self.bytes);
        }
        Ok(())
    }
}

impl Bucket {
    /// The oldest block to compare a class with. Now and then, even a skimmed marking gets a full look.
    fn first_to_look_at(&self) -> usize {
        let misses = self.misses.get();
        let is_skimmed =
            misses > MISSES_BEFORE_SKIMMING && !misses.is_multiple_of(MISSES_BEFORE_SKIMMING);
        if is_skimmed { self.blocks.len().saturating_sub(2) } else { 0 }
    }
}

impl Block {
    fn of(members: Vec<Member>) -> Self {
        let mut block = Self { least: [u8::MAX; _], most: [0; _], members: Vec::new() };
        members.iter().for_each(|member| block.take_in(&member.sketch));
        Self { members, ..block }
    }

    fn take_in(&mut self, sketch: &Sketch) {
        for (lane, &sum) in sketch.iter().enumerate() {
            self.least[lane] = self.least[lane].min(sum);
            self.most[lane] = self.most[lane].max(sum);
        }
    }

    /// How far the extremes would move to take the sketch in.
    fn stretch(&self, sketch: &Sketch) -> u32 {
        let lanes = sketch.iter().zip(self.least.iter().zip(&self.most));
        lanes.map(|(&sum, (&least, &most))| u32::from(sum.abs_diff(sum.max(least).min(most)))).sum()
    }

    /// Gives up the upper half of its members, by the lane in which they differ most.
    fn split(&mut self) -> Self {
        let widest = (0..self.most.len()).max_by_key(|&lane| self.most[lane] - self.least[lane]);
        let mut members = std::mem::take(&mut self.members);
        members.sort_by_key(|member| widest.map(|lane| member.sketch[lane]));
        let upper = members.split_off(members.len() / 2);
        *self = Self::of(members);
        Self::of(upper)
    }
}

/// What the allocator adds to a list.
const ALLOCATION: usize = 16;

/// Grows the list in small steps, and counts them.
fn push<T>(list: &mut Vec<T>, item: T, bytes: &mut usize) {
    if list.len() == list.capacity() {
        let more = list.len() / 2 + 1;
        list.reserve_exact(more);
        *bytes += more * size_of::<T>();
    }
    list.push(item);
}

#[inline]
fn at_least(a: &Sketch, b: &Sketch) -> bool {
    a.iter().zip(b).fold(true, |all, (a, b)| all & (a >= b))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::classes::rules::Rules;
    use crate::classes::space::{Kind, Space};
    use crate::dbm::Bound;
    use crate::search::TransitionSystem;
    use crate::{Control, Interval, Net, System, Transition};

    #[test]
    fn it_agrees_with_a_plain_list_in_several_widths() {
        let mut random = fastrand::Rng::with_seed(1);
        for largest in [3, 5_000, 1_000_000] {
            let (mut net, meter) = (Net::default(), Meter::new(&Control::default()));
            let interval = Interval::closed(1, largest);
            net.add_transition(Transition { interval, ..Transition::default() });
            let space =
                Space::new(Rules::new(&System::new(net).unwrap()).unwrap(), Kind::Linear, &meter);
            let (mut store, mut antichain) =
                (Store::new(&meter), Antichain::new(space.inclusion().unwrap(), &meter));
            let (mut list, mut subsumed, mut removals) = (Vec::<(u32, Vec<Bound>)>::new(), 0, 0);
            let bounds = [
                Bound::new(-i64::from(largest), true),
                Bound::new(0, true),
                Bound::ZERO,
                Bound::at_most(largest.into()),
                Bound::INFINITE,
            ];
            let includes = |a: &[Bound], b: &[Bound]| a.iter().zip(b).all(|(a, b)| a >= b);
            for _ in 0..3000 {
                // Entries repeat, as few matrices would otherwise include another.
                let drawn: Vec<Bound> = (0..12).map(|_| bounds[random.usize(..5)]).collect();
                let matrix: Vec<Bound> = drawn.into_iter().cycle().take(49).collect();
                let class = space.pack(0, &matrix);
                let is_subsumed = list.iter().any(|(_, member)| includes(member, &matrix));
                assert_eq!(antichain.subsumes(&store, &class), is_subsumed);
                subsumed += usize::from(is_subsumed);
                if !is_subsumed {
                    let (id, mut removed) = (store.intern(&class).unwrap().0, Vec::new());
                    antichain.insert(&store, id, |id| removed.push(id)).unwrap();
                    removed.sort_unstable();
                    removals += removed.len();
                    let smaller = list.extract_if(.., |(_, member)| includes(&matrix, member));
                    assert_eq!(removed, smaller.map(|(id, _)| id).collect::<Vec<_>>());
                    list.push((id, matrix));
                }
            }
            assert!(antichain.by_marking[0].blocks.len() > 8 && subsumed > 100 && removals > 100);
        }
    }
}
