//! The hot path: the successor of [`super::linear`] for one-byte bounds and up to 15 variables,
//! with one SSE4.1 vector for each row. All `unsafe` code of the project is in this file.

#![allow(unsafe_code)]

use super::bound::{Width, ZERO};
use super::moves::Move;
use super::rules::Clock;
use super::shape::{Shape, Source};
use super::space::Successors;
use crate::Stop;

const LANES: usize = 16;
const INFINITE: u8 = i8::MAX as u8;
/// A shuffle index that yields 0.
const NO_LANE: u8 = 0x80;

/// A shape as vectors. Lane `j` describes variable `j` of the successor.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(super) struct Plan {
    /// The variable that a kept one was.
    from: [u8; LANES],
    /// The bounds of a fresh one; neutral for a kept one.
    down: [u8; LANES],
    up: [u8; LANES],
    fired: [u8; 2],
    /// The rows of the successor, or 0 if the shape is too large for this kernel.
    size: u8,
}

/// A matrix with room to read a whole vector from its last row, and those vectors.
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(super) struct Scratch {
    padded: [u8; LANES * LANES + LANES],
    rows: [[u8; LANES]; LANES],
}

impl Default for Scratch {
    fn default() -> Self {
        Self { padded: [0; _], rows: [[INFINITE; LANES]; LANES] }
    }
}

impl Plan {
    pub(super) fn new(shape: Shape<'_>, clocks: &[Clock]) -> Self {
        let mut plan = Self {
            from: [NO_LANE; LANES],
            down: [0; LANES],
            up: [INFINITE; LANES],
            fired: [0; 2],
            size: 0,
        };
        if shape.sources().len() >= LANES || shape.fired.len() > 2 {
            return plan;
        }
        plan.size = shape.sources().len() as u8 + 1;
        plan.fired.iter_mut().zip(shape.fired).for_each(|(lane, &fired)| *lane = fired as u8);
        plan.down[0] = ZERO as u8;
        for (j, source) in (1..).zip(shape.sources()) {
            match source {
                Source::Kept(variable) => plan.from[j] = variable as u8,
                Source::Fresh(clock) => {
                    Width::One.pack(&[clocks[clock].down], &mut plan.down[j..]);
                    Width::One.pack(&[clocks[clock].up], &mut plan.up[j..]);
                }
            }
        }
        plan
    }
}

#[inline]
pub(super) fn suits(size: usize, moves: &[Move], plans: &[Plan]) -> bool {
    size <= LANES && moves.iter().all(|step| plans[step.shape as usize].size > 0)
}

#[cfg(not(target_arch = "x86_64"))]
pub(super) use portable::{expand, is_available, prefetch};
#[cfg(target_arch = "x86_64")]
pub(super) use x86::{expand, is_available, prefetch};

#[cfg(not(target_arch = "x86_64"))]
mod portable {
    use super::{Move, Plan, Stop, Successors};

    pub(crate) fn is_available() -> bool {
        false
    }

    pub(crate) fn prefetch<T>(_: &T) {}

    pub(in crate::engine) fn expand(
        _: &[u8],
        _: usize,
        _: &[Move],
        _: &[Plan],
        _: &mut Successors,
    ) -> Result<(), Stop> {
        unreachable!("plans are made only where the vector kernel is available")
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::{INFINITE, LANES, Move, Plan, Scratch, Stop, Successors, ZERO};
    use crate::engine::space::begin_class;

    /// Infinite but for a zero in lane `i`.
    const DIAGONAL: [[u8; LANES]; LANES] = {
        let mut rows = [[INFINITE; LANES]; LANES];
        let mut i = 0;
        while i < LANES {
            rows[i][i] = ZERO as u8;
            i += 1;
        }
        rows
    };

    #[inline]
    pub(crate) fn is_available() -> bool {
        is_x86_feature_detected!("sse4.1")
    }

    #[inline]
    pub(crate) fn prefetch<T>(place: &T) {
        // SAFETY: SSE is part of x86-64, and a prefetch neither faults nor changes any value.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(place).cast()) }
    }

    #[inline]
    pub(in crate::engine) fn expand(
        matrix: &[u8],
        size: usize,
        moves: &[Move],
        plans: &[Plan],
        out: &mut Successors,
    ) -> Result<(), Stop> {
        assert!(is_available());
        // SAFETY: the processor has SSE4.1, as just checked. The kernel itself is safe code.
        unsafe { kernel(matrix, size, moves, plans, out) }
    }

    #[target_feature(enable = "sse4.1")]
    fn kernel(
        matrix: &[u8],
        size: usize,
        moves: &[Move],
        plans: &[Plan],
        out: &mut Successors,
    ) -> Result<(), Stop> {
        let infinite = _mm_set1_epi8(INFINITE as i8);
        let but_last_bit = _mm_set1_epi8(!1);
        // Lanes from `size` on hold rubbish that no shuffle selects. Row 0 is not needed, so it
        // stays infinite and stands for the old row of a fresh variable.
        let Scratch { padded, rows } = &mut out.scratch.vector;
        padded[..matrix.len()].copy_from_slice(matrix);
        let mut first = infinite;
        for i in 1..size.min(LANES) {
            rows[i].copy_from_slice(&padded[i * size..][..LANES]);
            first = _mm_min_epi8(first, cast(rows[i]));
        }
        let can_be_first = _mm_movemask_epi8(_mm_cmpgt_epi8(first, _mm_setzero_si128()));

        for &step in moves {
            let plan = &plans[step.shape as usize];
            if (can_be_first >> plan.fired[0]) & (can_be_first >> plan.fired[1]) & 1 == 0 {
                continue;
            }
            let size = usize::from(plan.size);
            let bytes = begin_class(&mut out.classes, &mut out.steps, step, size * size)?;
            let from: __m128i = cast(plan.from);
            let fresh = _mm_and_si128(_mm_cmplt_epi8(from, _mm_setzero_si128()), infinite);
            let down = _mm_or_si128(_mm_shuffle_epi8(first, from), cast(plan.down));
            let fired = plan.fired.map(|variable| _mm_set1_epi8(variable as i8));
            bytes[..LANES].copy_from_slice(&cast::<_, [u8; LANES]>(down));
            for i in 1..size.min(LANES) {
                let old = cast(rows[usize::from(plan.from[i]) % LANES]);
                let up =
                    _mm_min_epi8(_mm_shuffle_epi8(old, fired[0]), _mm_shuffle_epi8(old, fired[1]));
                let up = _mm_min_epi8(up, _mm_set1_epi8(plan.up[i] as i8));
                // `up >= 0 >= down`, so the sum cannot overflow. It is closed only if both are.
                let sum = _mm_add_epi8(
                    _mm_and_si128(up, but_last_bit),
                    _mm_and_si128(down, _mm_or_si128(up, but_last_bit)),
                );
                let sum = _mm_blendv_epi8(sum, infinite, _mm_cmpeq_epi8(up, infinite));
                let kept = _mm_or_si128(_mm_shuffle_epi8(old, from), fresh);
                let row = _mm_min_epi8(_mm_min_epi8(sum, kept), cast(DIAGONAL[i]));
                bytes[i * size..][..LANES].copy_from_slice(&cast::<_, [u8; LANES]>(row));
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use crate::engine::meter::Meter;
    use crate::engine::rules::Rules;
    use crate::engine::space::{HEADER, Kind, Space, Successors};
    use crate::{Arc, ArcKind, Control, Endpoint, Interval, Net, Place, Transition};

    /// Rings of two transitions, so that as many are enabled as there are rings. Some fire in pairs.
    fn rings(intervals: &[(u32, Option<u32>, bool, bool)]) -> Net {
        let mut net = Net::default();
        for index in 0..intervals.len() {
            net.add_place(Place { tokens: (index % 2 == 0).into(), ..Place::default() });
        }
        for (index, &(lower, span, open_lower, open_upper)) in intervals.iter().enumerate() {
            let wide = span != Some(0);
            let upper = span.map(|span| Endpoint { value: lower + span, open: open_upper && wide });
            let interval =
                Interval { lower: Endpoint { value: lower, open: open_lower && wide }, upper };
            let arc =
                |place: usize, kind| Arc { place: crate::PlaceId::new(place), kind, weight: 1 };
            let arcs = vec![arc(index, ArcKind::Input), arc(index ^ 1, ArcKind::Output)];
            let id = net.add_transition(Transition { interval, arcs, ..Transition::default() });
            if index % 6 == 2 {
                net.sets.push(crate::FiringSet::of([crate::TransitionId(id.0 - 2), id]));
            }
        }
        net
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn the_vector_kernel_agrees_with_the_portable_one(
            intervals in (1..19usize).prop_flat_map(|rings| prop::collection::vec(
                (prop_oneof![0..3u32, 0..32u32], prop::option::of(0..32u32), any::<bool>(), any::<bool>()),
                2 * rings,
            )),
            choices in prop::collection::vec(any::<usize>(), 100),
        ) {
            if !super::is_available() {
                eprintln!("skipped: this processor has no vector kernel");
                return Ok(());
            }
            let meter = Meter::new(&Control::default());
            let mut space = Space::new(Rules::new(&rings(&intervals)).unwrap(), Kind::Linear, &meter);
            prop_assert!(space.moves.plans().is_some());
            let (mut fast, mut plain) = (Successors::new(&meter), Successors::new(&meter));
            let mut class = space.initial().unwrap();
            for choice in choices {
                space.successors(&class, &mut fast).unwrap();
                plain.clear();
                crate::engine::linear::expand(&space, &class[HEADER..], space.facts(&class), &mut plain).unwrap();
                prop_assert!(fast.iter().map(|(step, class)| (step.set, class)).eq(plain.iter().map(|(step, class)| (step.set, class))));
                class = fast.classes.get(choice % fast.steps.len()).to_vec();
            }
        }
    }
}
