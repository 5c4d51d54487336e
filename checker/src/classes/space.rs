//! The classes of a net as a successor function.

use super::moves::{Draft, Facts, MarkingId, Moves};
use super::rules::Rules;
use super::successors::{Context, HEADER, Successors, marking_of};
use super::symmetry::Symmetry;
use super::{linear, marking, strong, vector};
use crate::budget::Meter;
use crate::dbm::{Bound, Dbm, Width};
use crate::invariants::place_bounds;
use crate::{Control, PlaceId, Stop};

/// The work between two looks at the clock and the cancel flag.
const POLL_EVERY: usize = 1 << 16;
/// The work of one move besides that on its DBM, and of each byte that caching a marking writes.
const WORK_OF_A_MOVE: usize = 100;
const WORK_OF_A_CACHED_BYTE: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Variables are times to fire.
    Linear,
    /// Variables are ages.
    Strong,
}

/// Aligned so that threads which read it share no cache line with what another one writes.
#[repr(align(128))]
pub(crate) struct Space {
    pub(crate) rules: Rules,
    pub(crate) kind: Kind,
    pub(crate) width: Width,
    pub(crate) moves: Moves,
    pub(crate) meter: Meter,
    pub(crate) draft: Draft,
    /// For each set. It is empty unless orders are [reduced](Self::reduce_orders).
    pub(super) is_independent: Vec<bool>,
    pub(super) symmetry: Option<Symmetry>,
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
        Self {
            rules,
            kind,
            width,
            moves,
            meter: meter.clone(),
            draft,
            is_independent: Vec::new(),
            symmetry: None,
        }
    }

    pub(crate) fn initial(&mut self) -> Result<Vec<u8>, Stop> {
        let marking = self.moves.intern(&self.rules.initial)?;
        self.draft.cursor.load(&self.rules, &self.rules.initial);
        let clocked = self.draft.cursor.clocked();
        let mut share = self.meter.share();
        share.reserve((clocked.len() + 1).pow(2) * (size_of::<Bound>() + self.width.bytes()))?;
        let matrix = match self.kind {
            Kind::Linear => linear::initial(&self.rules, clocked),
            Kind::Strong => vec![Bound::ZERO; (clocked.len() + 1).pow(2)],
        };
        Ok(self.pack(marking, &matrix))
    }

    pub(super) fn context(&self) -> Context<'_> {
        Context { rules: &self.rules, moves: &self.moves, width: self.width, meter: &self.meter }
    }

    pub(crate) fn pack(&self, marking: MarkingId, matrix: &[Bound]) -> Vec<u8> {
        let mut class = marking.to_le_bytes().to_vec();
        class.resize(HEADER + matrix.len() * self.width.bytes(), 0);
        self.width.pack(matrix, &mut class[HEADER..]);
        class
    }

    pub(crate) fn unpack(&self, class: &[u8]) -> Dbm {
        let mut zone = Dbm::default();
        zone.load(self.width, &class[HEADER..]);
        zone
    }

    /// The packed marking of a class.
    pub(crate) fn marking(&self, class: &[u8]) -> &[u8] {
        self.moves.marking(marking_of(class))
    }

    /// The place that has gained the most tokens in the latest of these markings, if it has gained
    /// more than a few firings would give it and no invariant bounds it.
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
        // The budget may be spent by now, and finding the bounds limits its own effort.
        let control = Control { cancel: self.meter.cancel_flag(), ..Control::default() };
        let bounds = std::cell::LazyCell::new(|| place_bounds(&self.rules.system, &control));
        let marked = markings
            .rev()
            .take(20_000)
            .flat_map(|id| marking::unpack(self.moves.marking(id)))
            .take(1 << 20);
        (marked
            .filter(|&(place, tokens)| u64::from(tokens) > moved + 3 * largest_gift[place.index()])
            .filter(|(place, _)| bounds[place.index()].is_none()))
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
            self.meter.charge(WORK_OF_A_CACHED_BYTE * self.draft.weight())?;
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
        self.expand_moves(class, Facts { moves: &facts.moves[moves], ..facts }, out)
    }

    /// Adds the successors of the class by the moves of `facts` to `out`.
    #[inline]
    pub(crate) fn expand_moves(
        &self,
        class: &[u8],
        facts: Facts<'_>,
        out: &mut Successors,
    ) -> Result<(), Stop> {
        out.work += (facts.moves.len() + 1) * (class.len() + WORK_OF_A_MOVE);
        if out.work > POLL_EVERY {
            self.meter.charge(std::mem::take(&mut out.work))?;
        }
        let matrix = &class[HEADER..];
        let size = facts.clocked.len() + 1;
        match (self.kind, self.moves.plans()) {
            (Kind::Linear, Some(plans)) if vector::suits(size, facts.moves, plans) => {
                vector::expand(matrix, size, facts.moves, plans, out)
            }
            (Kind::Linear, _) => {
                out.share.reserve(size * size * size_of::<Bound>())?;
                linear::expand(self.context(), matrix, facts, out)
            }
            (Kind::Strong, _) => {
                out.share.reserve(3 * size * size * size_of::<Bound>())?;
                strong::expand(self.context(), matrix, facts, out)
            }
        }
    }
}
