//! The hot path: the successor of [`super::linear`] for one-byte bounds and up to 15 variables,
//! with one SSE4.1 vector for each row.

#![allow(unsafe_code)]

use super::moves::Move;
use super::plan::{LANES, Plan};
use super::successors::Successors;
use crate::Stop;

#[inline]
pub(super) fn suits(size: usize, moves: &[Move], plans: &[Plan]) -> bool {
    size <= LANES && moves.iter().all(|step| plans[step.shape as usize].size > 0)
}

#[cfg(not(target_arch = "x86_64"))]
pub(super) use portable::{expand, is_available};
#[cfg(target_arch = "x86_64")]
pub(super) use x86::{expand, is_available};

#[cfg(not(target_arch = "x86_64"))]
mod portable {
    use super::{Move, Plan, Stop, Successors};

    pub(crate) fn is_available() -> bool {
        false
    }

    pub(in crate::classes) fn expand(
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

    use super::{LANES, Move, Plan, Stop, Successors};
    use crate::classes::plan::{INFINITE, Rows, ZERO};
    use crate::classes::successors::begin_class;

    /// Infinite but for a zero in lane `i`.
    const DIAGONAL: [[u8; LANES]; LANES] = {
        let mut rows = [[INFINITE; LANES]; LANES];
        let mut i = 0;
        while i < LANES {
            rows[i][i] = ZERO;
            i += 1;
        }
        rows
    };

    #[inline]
    pub(crate) fn is_available() -> bool {
        is_x86_feature_detected!("sse4.1")
    }

    #[inline]
    pub(in crate::classes) fn expand(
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
        let Rows { padded, rows } = &mut out.scratch.vector;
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
