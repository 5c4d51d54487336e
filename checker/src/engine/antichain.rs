//! The largest classes of each marking, indexed for inclusion.
//!
//! A class has a short sketch that can rule inclusion out without a look at its matrix. Classes with
//! like sketches share a block, whose extremes rule out all of them at once.

use super::bound::{Sketch, Width};
use super::meter::Share;
use super::space::{HEADER, Space, marking_of};
use super::store::Store;
use crate::Stop;

/// A block that grows to this size is split.
const BLOCK: usize = 64;

/// For each marking, classes of a store none of which contains another.
pub(crate) struct Antichain {
    width: Width,
    largest_constant: i64,
    by_marking: Vec<Vec<Block>>,
    bytes: usize,
    share: Share,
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
    pub(crate) fn new(space: &Space) -> Self {
        Self {
            width: space.width,
            largest_constant: space.rules.largest_constant(),
            by_marking: Vec::new(),
            bytes: 0,
            share: space.meter.share(),
        }
    }

    pub(crate) fn covers(&self, store: &Store, class: &[u8]) -> bool {
        let Some(blocks) = self.by_marking.get(marking_of(class) as usize) else { return false };
        let matrix = &class[HEADER..];
        let sketch = self.width.sketch(matrix, self.largest_constant);
        blocks.iter().rev().filter(|block| at_least(&block.most, &sketch)).any(|block| {
            block.members.iter().rev().any(|member| {
                at_least(&member.sketch, &sketch)
                    && self.width.includes(&store.get(member.id)[HEADER..], matrix)
            })
        })
    }

    /// Adds a class that is not covered, and takes out those that it covers.
    pub(crate) fn insert(
        &mut self,
        store: &Store,
        id: u32,
        mut removed: impl FnMut(u32),
    ) -> Result<(), Stop> {
        let class = store.get(id);
        let (marking, matrix) = (marking_of(class) as usize, &class[HEADER..]);
        let lists = self.by_marking.len().max(marking + 1);
        self.share.cover(lists * size_of::<Vec<Block>>() + self.bytes)?;
        self.by_marking.resize_with(lists, Vec::new);

        let sketch = self.width.sketch(matrix, self.largest_constant);
        let blocks = &mut self.by_marking[marking];
        for block in blocks.iter_mut().filter(|block| at_least(&sketch, &block.least)) {
            block.members.retain(|member| {
                let covered = at_least(&sketch, &member.sketch)
                    && self.width.includes(matrix, &store.get(member.id)[HEADER..]);
                if covered {
                    removed(member.id);
                }
                !covered
            });
        }

        let Some(block) = blocks.iter_mut().min_by_key(|block| block.stretch(&sketch)) else {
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
    use crate::engine::bound::INFINITE;
    use crate::engine::meter::Meter;
    use crate::engine::rules::Rules;
    use crate::engine::space::Kind;
    use crate::{Control, Interval, Net, Transition};

    #[test]
    fn it_agrees_with_a_plain_list_in_several_widths() {
        let mut random = fastrand::Rng::with_seed(1);
        for largest in [3, 5_000, 1_000_000] {
            let (mut net, meter) = (Net::default(), Meter::new(&Control::default()));
            let interval = Interval::closed(1, largest);
            net.add_transition(Transition { interval, ..Transition::default() });
            let space = Space::new(Rules::new(&net).unwrap(), Kind::Linear, &meter);
            let (mut store, mut antichain) = (Store::new(&meter), Antichain::new(&space));
            let (mut list, mut covered, mut removals) = (Vec::<(u32, Vec<i64>)>::new(), 0, 0);
            let bounds = [-2 * i64::from(largest), 0, 1, 2 * i64::from(largest) + 1, INFINITE];
            let includes = |a: &[i64], b: &[i64]| a.iter().zip(b).all(|(a, b)| a >= b);
            for _ in 0..3000 {
                // Entries repeat, as few matrices would otherwise include another.
                let drawn: Vec<i64> = (0..12).map(|_| bounds[random.usize(..5)]).collect();
                let matrix: Vec<i64> = drawn.into_iter().cycle().take(49).collect();
                let class = space.pack(0, &matrix);
                let is_covered = list.iter().any(|(_, member)| includes(member, &matrix));
                assert_eq!(antichain.covers(&store, &class), is_covered);
                covered += usize::from(is_covered);
                if !is_covered {
                    let (id, mut removed) = (store.intern(&class).unwrap().0, Vec::new());
                    antichain.insert(&store, id, |id| removed.push(id)).unwrap();
                    removed.sort_unstable();
                    removals += removed.len();
                    let smaller = list.extract_if(.., |(_, member)| includes(&matrix, member));
                    assert_eq!(removed, smaller.map(|(id, _)| id).collect::<Vec<_>>());
                    list.push((id, matrix));
                }
            }
            assert!(antichain.by_marking[0].len() > 8 && covered > 100 && removals > 100);
        }
    }
}
