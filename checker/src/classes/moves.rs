//! Interned markings, and for each a cache of all that does not depend on time.

use super::cursor::{Cursor, Firing};
use super::plan::Plan;
use super::rules::Rules;
use super::shape::Shape;
use crate::budget::{Meter, Share};
use crate::dbm::Bound;
use crate::storage::{Batch, Store};
use crate::{PlaceId, SetId, Stop, TransitionId};

pub(crate) type MarkingId = u32;

/// Set in the target of a move that overflows a place, which the other bits then name. Only firing
/// such a move is a failure.
const OVERFLOW: u32 = 1 << 31;

pub(crate) struct Moves {
    markings: Store,
    shapes: Store,
    /// For each shape, if the vector kernel is in use.
    plans: Option<Vec<Plan>>,
    /// For each marking, its position in `entries` plus one, or 0.
    positions: Vec<u32>,
    entries: Vec<Entry>,
    moves: Vec<Move>,
    clocked: Vec<TransitionId>,
    /// The size at which the cache is emptied.
    capacity: usize,
    share: Share,
}

/// A set that a marking enables. Whether it can fire depends on the class.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    pub(crate) set: SetId,
    pub(super) target: MarkingId,
    pub(super) shape: u32,
}

/// What is known of a marking.
#[derive(Clone, Copy)]
pub(crate) struct Facts<'a> {
    pub(crate) moves: &'a [Move],
    /// `clocked[i]` is variable `i + 1`.
    pub(crate) clocked: &'a [TransitionId],
    pub(crate) traits: Traits,
}

#[derive(Clone, Copy)]
pub(crate) struct Traits {
    first_enabled: u32,
    /// Some enabled transition has an upper bound.
    pub(crate) has_deadline: bool,
    /// Some enabled transition is `[0,0]`, so that no time passes here.
    pub(crate) is_instant: bool,
    pub(crate) is_latched: bool,
}

/// Its lists end where these counts say, and start where those of the entry before end.
#[derive(Clone, Copy)]
struct Entry {
    marking: MarkingId,
    moves: u32,
    clocked: u32,
    traits: Traits,
}

/// The moves of some markings, computed without changing the cache.
pub(crate) struct Draft {
    pub(crate) cursor: Cursor,
    firing: Firing,
    sets: Vec<SetId>,
    words: Vec<u32>,
    entries: Vec<Entry>,
    moves: Vec<(SetId, Option<PlaceId>)>,
    clocked: Vec<TransitionId>,
    targets: Batch,
    shapes: Batch,
}

impl Move {
    /// The marking that it leads to. `None` if a place would overflow.
    #[inline]
    pub(crate) fn target(self) -> Option<MarkingId> {
        (self.target & OVERFLOW == 0).then_some(self.target)
    }

    #[inline]
    pub(crate) fn overflow(self) -> Option<Stop> {
        (self.target & OVERFLOW != 0)
            .then_some(Stop::TokenOverflow(PlaceId(self.target & !OVERFLOW)))
    }
}

impl Traits {
    /// Whether one of the first `count` transitions of the net is enabled.
    pub(crate) fn enables_one_of_first(self, count: usize) -> bool {
        (self.first_enabled as usize) < count
    }
}

impl Moves {
    pub(super) fn new(rules: &Rules, vector: bool, meter: &Meter) -> Self {
        // An untimed net has one class for each marking, so it would never read the cache again.
        let capacity =
            if rules.is_timed() { (meter.max_memory() / 4).min(1 << 30) as usize } else { 0 };
        Self {
            markings: Store::new(meter),
            shapes: Store::new(meter),
            plans: vector.then(Vec::new),
            positions: Vec::new(),
            entries: Vec::new(),
            moves: Vec::new(),
            clocked: Vec::new(),
            capacity: capacity.max(1 << 16),
            share: meter.share(),
        }
    }

    pub(crate) fn intern(&mut self, marking: &[u8]) -> Result<MarkingId, Stop> {
        Ok(self.markings.intern(marking)?.0)
    }

    pub(crate) fn marking(&self, id: MarkingId) -> &[u8] {
        self.markings.get(id)
    }

    /// The markings met so far. Some may be the targets of moves that never fire.
    pub(crate) fn markings(&self) -> u32 {
        self.markings.len()
    }

    #[inline]
    pub(crate) fn is_cached(&self, marking: MarkingId) -> bool {
        self.positions.get(marking as usize).is_some_and(|&position| position > 0)
    }

    /// The marking must be cached.
    #[inline(always)]
    pub(crate) fn facts(&self, marking: MarkingId) -> Facts<'_> {
        let position = self.positions[marking as usize] as usize - 1;
        let entry = &self.entries[position];
        let (moves, clocked) = position
            .checked_sub(1)
            .map_or((0, 0), |i| (self.entries[i].moves, self.entries[i].clocked));
        Facts {
            moves: &self.moves[moves as usize..entry.moves as usize],
            clocked: &self.clocked[clocked as usize..entry.clocked as usize],
            traits: entry.traits,
        }
    }

    #[inline]
    pub(crate) fn shape(&self, step: Move) -> Shape<'_> {
        Shape::read(bytemuck::cast_slice(self.shapes.get(step.shape)))
    }

    pub(super) fn plans(&self) -> Option<&[Plan]> {
        self.plans.as_deref()
    }

    /// Empties the cache if it is full. Markings and shapes keep their numbers.
    pub(crate) fn trim(&mut self) {
        if self.cache_bytes() > self.capacity {
            self.entries.drain(..).for_each(|entry| self.positions[entry.marking as usize] = 0);
            self.moves.clear();
            self.clocked.clear();
        }
    }

    pub(crate) fn draft(
        &self,
        rules: &Rules,
        markings: &[MarkingId],
        draft: &mut Draft,
    ) -> Result<(), Stop> {
        draft.clear();
        for &marking in markings {
            draft.add(rules, marking, self.markings.get(marking), self.share.meter())?;
        }
        draft.targets.sift();
        draft.shapes.sift();
        self.markings.look_up(&mut draft.targets);
        self.shapes.look_up(&mut draft.shapes);
        Ok(())
    }

    pub(crate) fn adopt(&mut self, rules: &Rules, draft: &mut Draft) -> Result<(), Stop> {
        let (moves, clocked) = (self.moves.len(), self.clocked.len());
        let plans = self.plans.as_ref().map_or(0, |plans| size_of_val(&plans[..]));
        let more = draft.moves.len() * size_of::<Move>() + size_of_val(&draft.clocked[..]);
        self.share.reserve(self.cache_bytes() + more + plans + size_of_val(&self.positions[..]))?;
        let plan = |_, _, shape: &[u8]| {
            if let Some(plans) = &mut self.plans {
                plans.push(Plan::new(Shape::read(&words(shape)), &rules.clocks));
            }
        };
        self.shapes.settle(&mut draft.shapes, u64::MAX, plan).map_err(|(_, stop)| stop)?;
        self.markings
            .settle(&mut draft.targets, u64::MAX, |_, _, _| {})
            .map_err(|(_, stop)| stop)?;
        self.moves.extend(draft.moves.iter().enumerate().map(|(index, &(set, overflow))| Move {
            set,
            target: overflow.map_or(draft.targets.id(index), |place| OVERFLOW | place.0),
            shape: draft.shapes.id(index),
        }));
        self.clocked.extend(&draft.clocked);
        self.positions.resize(self.markings.len() as usize, 0);
        for entry in &draft.entries {
            self.entries.push(Entry {
                moves: moves as u32 + entry.moves,
                clocked: clocked as u32 + entry.clocked,
                ..*entry
            });
            self.positions[entry.marking as usize] = self.entries.len() as u32;
        }
        Ok(())
    }

    fn cache_bytes(&self) -> usize {
        size_of_val(&self.entries[..])
            + size_of_val(&self.moves[..])
            + size_of_val(&self.clocked[..])
    }
}

impl Draft {
    pub(crate) fn new(rules: &Rules, meter: &Meter) -> Self {
        Self {
            cursor: Cursor::new(rules),
            firing: Firing::default(),
            sets: Vec::new(),
            words: Vec::new(),
            entries: Vec::new(),
            moves: Vec::new(),
            clocked: Vec::new(),
            targets: Batch::new(meter),
            shapes: Batch::new(meter),
        }
    }

    pub(crate) fn weight(&self) -> usize {
        self.targets.weight() + self.shapes.weight()
    }

    fn clear(&mut self) {
        self.entries.clear();
        self.moves.clear();
        self.clocked.clear();
        self.targets.clear();
        self.shapes.clear();
    }

    fn add(
        &mut self,
        rules: &Rules,
        marking: MarkingId,
        packed: &[u8],
        meter: &Meter,
    ) -> Result<(), Stop> {
        let cursor = &mut self.cursor;
        cursor.load(rules, packed);
        cursor.enabled_sets(rules, &mut self.sets);
        for (count, &set) in self.sets.iter().enumerate() {
            if count % 128 == 127 {
                meter.poll()?;
            }
            let Some(rivals) = cursor.rivals(rules, set) else { continue };
            let overflow = cursor.fire(rules, set, &mut self.firing).err();
            if overflow.is_some() {
                self.firing = Firing { marking: packed.to_vec(), variables: Vec::new() };
            }
            Shape::write(rules, cursor, set, &rivals, &self.firing, &mut self.words);
            self.targets.push(&self.firing.marking)?;
            self.shapes.push(bytemuck::cast_slice(&self.words))?;
            self.moves.push((set, overflow));
        }
        self.clocked.extend(cursor.clocked());
        let mut clocks = cursor.clocked().iter().map(|&t| rules.clock(t));
        let traits = Traits {
            first_enabled: cursor.enabled().first().map_or(u32::MAX, |t| t.0),
            has_deadline: clocks.clone().any(|clock| clock.has_deadline()),
            is_instant: clocks.any(|clock| clock.up == Bound::ZERO),
            is_latched: rules.latch.is_some_and(|latch| cursor.tokens(latch) > 0),
        };
        self.entries.push(Entry {
            marking,
            moves: self.moves.len() as u32,
            clocked: self.clocked.len() as u32,
            traits,
        });
        Ok(())
    }
}

/// The bytes of a batch are not aligned.
fn words(bytes: &[u8]) -> Vec<u32> {
    bytes.chunks_exact(4).map(bytemuck::pod_read_unaligned).collect()
}
