//! The classes of a net as a successor function.

use super::batch::Batch;
use super::bound::{Bound, Width, ZERO};
use super::meter::{Meter, Share};
use super::moves::{Draft, Facts, MarkingId, Move, Moves};
use super::rules::Rules;
use super::zone::Zone;
use super::{linear, marking, strong, vector};
use crate::{PlaceId, Stop};

/// The bytes of a packed class before its matrix.
pub(crate) const HEADER: usize = size_of::<MarkingId>();

/// The work, roughly in bytes written, between two looks at the clock and the cancel flag.
const POLL_EVERY: usize = 1 << 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Variables are times to fire.
    Linear,
    /// Variables are ages.
    Strong,
}

pub(crate) struct Space {
    pub(crate) rules: Rules,
    pub(crate) kind: Kind,
    pub(crate) width: Width,
    pub(crate) moves: Moves,
    pub(crate) meter: Meter,
    pub(crate) draft: Draft,
}

/// Successors, and the room to compute them in. `steps[i]` leads to `classes.get(i)`.
pub(crate) struct Successors {
    pub(crate) classes: Batch,
    pub(crate) steps: Vec<Move>,
    pub(super) scratch: Scratch,
    work: usize,
    share: Share,
}

#[derive(Default)]
pub(super) struct Scratch {
    pub(super) matrix: Vec<Bound>,
    pub(super) first: Vec<Bound>,
    pub(super) down: Vec<Bound>,
    pub(super) from: Vec<usize>,
    pub(super) row: Vec<Bound>,
    pub(super) zones: [Zone; 3],
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    pub(super) vector: vector::Scratch,
}

impl Kind {
    /// The cheapest kind that is exact for the net.
    pub(crate) fn needed_by(rules: &Rules) -> Self {
        if rules.has_timed_priorities { Self::Strong } else { Self::Linear }
    }
}

impl Space {
    pub(crate) fn new(rules: Rules, kind: Kind, meter: &Meter) -> Self {
        let width = Width::fitting(match kind {
            Kind::Linear => rules.largest_constant(),
            Kind::Strong => rules.oldest_age(),
        });
        let vector = kind == Kind::Linear && width == Width::One && vector::is_available();
        let (moves, draft) = (Moves::new(&rules, vector, meter), Draft::new(&rules, meter));
        Self { rules, kind, width, moves, meter: meter.clone(), draft }
    }

    pub(crate) fn initial(&mut self) -> Result<Vec<u8>, Stop> {
        let marking = self.moves.intern(&self.rules.initial)?;
        self.draft.cursor.load(&self.rules, &self.rules.initial);
        let clocked = self.draft.cursor.clocked();
        let mut share = self.meter.share();
        share.cover((clocked.len() + 1).pow(2) * (size_of::<Bound>() + self.width.bytes()))?;
        let matrix = match self.kind {
            Kind::Linear => linear::initial(&self.rules, clocked),
            Kind::Strong => vec![ZERO; (clocked.len() + 1).pow(2)],
        };
        Ok(self.pack(marking, &matrix))
    }

    pub(crate) fn pack(&self, marking: MarkingId, matrix: &[Bound]) -> Vec<u8> {
        let mut class = marking.to_le_bytes().to_vec();
        class.resize(HEADER + matrix.len() * self.width.bytes(), 0);
        self.width.pack(matrix, &mut class[HEADER..]);
        class
    }

    pub(crate) fn unpack(&self, class: &[u8]) -> Zone {
        let mut zone = Zone::default();
        zone.load(self.width, &class[HEADER..]);
        zone
    }

    /// The packed marking of a class.
    pub(crate) fn marking(&self, class: &[u8]) -> &[u8] {
        self.moves.marking(marking_of(class))
    }

    /// The place that has gained the most tokens in the latest of these markings, if it has gained
    /// more than a few firings would give it.
    pub(crate) fn growing_place(
        &self,
        markings: impl DoubleEndedIterator<Item = MarkingId>,
    ) -> Option<PlaceId> {
        let mut initial = vec![0; self.rules.places];
        marking::unpack(&self.rules.initial)
            .for_each(|(place, tokens)| initial[place.index()] = tokens);
        let mut largest_gift = vec![0; self.rules.places];
        for effect in (0..self.rules.effects.len()).flat_map(|set| &self.rules.effects[set]) {
            largest_gift[effect.place.index()] =
                effect.give.max(largest_gift[effect.place.index()]);
        }
        // Tokens that only move about never exceed the most that one place starts with by much.
        let moved = u64::from(initial.iter().copied().max().unwrap_or(0));
        let marked = markings
            .rev()
            .take(20_000)
            .flat_map(|id| marking::unpack(self.moves.marking(id)))
            .take(1 << 20);
        (marked
            .filter(|&(place, tokens)| u64::from(tokens) > moved + 3 * largest_gift[place.index()]))
        .max_by_key(|&(place, tokens)| (tokens - initial[place.index()], std::cmp::Reverse(place)))
        .map(|(place, _)| place)
    }

    /// Caches the moves of the class's marking, which may push others out of the cache.
    #[inline]
    pub(crate) fn prepare(&mut self, class: &[u8]) -> Result<Facts<'_>, Stop> {
        let marking = marking_of(class);
        if !self.moves.is_cached(marking) {
            self.moves.trim();
            self.moves.draft(&self.rules, &[marking], &mut self.draft)?;
            self.moves.adopt(&self.rules, &mut self.draft)?;
        }
        Ok(self.moves.facts(marking))
    }

    /// The class must have been prepared last.
    #[inline]
    pub(crate) fn facts(&self, class: &[u8]) -> Facts<'_> {
        self.moves.facts(marking_of(class))
    }

    /// Replaces the contents of `out` with the successors of the class, in the order of their sets.
    pub(crate) fn successors(&mut self, class: &[u8], out: &mut Successors) -> Result<(), Stop> {
        let moves = self.prepare(class)?.moves.len();
        self.successors_by(class, 0..moves, out)
    }

    /// As [`Self::successors`], for some of the moves of a prepared class.
    pub(crate) fn successors_by(
        &self,
        class: &[u8],
        moves: std::ops::Range<usize>,
        out: &mut Successors,
    ) -> Result<(), Stop> {
        out.clear();
        let facts = self.facts(class);
        self.expand(class, Facts { moves: &facts.moves[moves], ..facts }, out)
    }

    /// Adds the successors of the class to `out`.
    #[inline]
    pub(crate) fn expand(
        &self,
        class: &[u8],
        facts: Facts<'_>,
        out: &mut Successors,
    ) -> Result<(), Stop> {
        out.work += (facts.moves.len() + 1) * (class.len() + 32);
        if out.work > POLL_EVERY {
            out.work = 0;
            self.meter.poll()?;
        }
        let matrix = &class[HEADER..];
        let size = facts.clocked.len() + 1;
        match (self.kind, self.moves.plans()) {
            (Kind::Linear, Some(plans)) if vector::suits(size, facts.moves, plans) => {
                vector::expand(matrix, size, facts.moves, plans, out)
            }
            (Kind::Linear, _) => {
                out.share.cover(size * size * size_of::<Bound>())?;
                linear::expand(self, matrix, facts, out)
            }
            (Kind::Strong, _) => {
                out.share.cover(3 * size * size * size_of::<Bound>())?;
                strong::expand(self, matrix, facts, out)
            }
        }
    }
}

impl Successors {
    pub(crate) fn new(meter: &Meter) -> Self {
        Self {
            classes: Batch::new(meter),
            steps: Vec::new(),
            scratch: Scratch::default(),
            work: 0,
            share: meter.share(),
        }
    }

    pub(crate) fn clear(&mut self) {
        self.classes.clear();
        self.steps.clear();
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Move, &[u8])> {
        self.steps.iter().enumerate().map(|(index, &step)| (step, self.classes.get(index)))
    }
}

/// Adds the successor by a move, and returns the bytes of its matrix, with some slack after them.
#[inline(always)]
pub(super) fn begin_class<'a>(
    classes: &'a mut Batch,
    steps: &mut Vec<Move>,
    step: Move,
    matrix_bytes: usize,
) -> Result<&'a mut [u8], Stop> {
    if let Some(stop) = step.overflow() {
        return Err(stop);
    }
    let (header, matrix) = classes.append(HEADER + matrix_bytes)?.split_at_mut(HEADER);
    header.copy_from_slice(&step.target.to_le_bytes());
    steps.push(step);
    Ok(matrix)
}

#[inline]
pub(crate) fn marking_of(class: &[u8]) -> MarkingId {
    MarkingId::from_le_bytes(*class.first_chunk().expect("a class starts with its marking"))
}
