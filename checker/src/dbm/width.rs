//! Packed DBMs, whose bounds take as few bytes as the net's constants allow.

use super::bound::Bound;

/// The size of a stored bound. No entry of a linear class exceeds the net's largest constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Width {
    One = 1,
    Two = 2,
    Four = 4,
    Eight = 8,
}

/// Runs `$body` with `$cell` naming the integer type of the width.
macro_rules! with_cell {
    ($width:expr, $cell:ident => $body:expr) => {
        match $width {
            Width::One => with_cell!(@as i8, $cell, $body),
            Width::Two => with_cell!(@as i16, $cell, $body),
            Width::Four => with_cell!(@as i32, $cell, $body),
            Width::Eight => with_cell!(@as i64, $cell, $body),
        }
    };
    (@as $type:ty, $cell:ident, $body:expr) => {{
        type $cell = $type;
        $body
    }};
}

impl Width {
    const ALL: [Self; 4] = [Self::One, Self::Two, Self::Four, Self::Eight];

    pub(crate) fn fitting(constant: i64) -> Self {
        Self::ALL
            .into_iter()
            .find(|width| constant <= width.largest_constant())
            .unwrap_or(Self::Eight)
    }

    /// This width and the larger ones.
    pub(crate) fn and_wider(self) -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(move |width| width.bytes() >= self.bytes())
    }

    pub(crate) const fn bytes(self) -> usize {
        self as usize
    }

    /// The largest number is kept for infinity. Eight bytes leave room for sums.
    pub(crate) const fn largest_constant(self) -> i64 {
        match self {
            Self::Eight => 1 << 58,
            _ => (1 << (8 * self.bytes() - 2)) - 2,
        }
    }

    pub(crate) fn unpack(self, bytes: &[u8], bounds: &mut Vec<Bound>) {
        bounds.clear();
        with_cell!(self, C => bounds.extend(cells::<C>(bytes).map(C::widen)));
    }

    /// One bound of a packed matrix.
    #[inline]
    pub(crate) fn entry(self, bytes: &[u8], index: usize) -> Bound {
        let bytes = &bytes[index * self.bytes()..][..self.bytes()];
        with_cell!(self, C => bytemuck::pod_read_unaligned::<C>(bytes).widen())
    }

    pub(crate) fn pack(self, bounds: &[Bound], bytes: &mut [u8]) {
        with_cell!(self, C => {
            for (bytes, &bound) in bytes.chunks_exact_mut(size_of::<C>()).zip(bounds) {
                bytes.copy_from_slice(bytemuck::bytes_of(&C::narrow(bound)));
            }
        });
    }

    /// Whether the zone `outer` contains `inner`: no entry of `inner` is looser.
    #[inline]
    pub(crate) fn includes(self, outer: &[u8], inner: &[u8]) -> bool {
        // Without an early exit the loop is vectorised.
        with_cell!(self, C => cells::<C>(outer).zip(cells::<C>(inner)).fold(true, |all, (a, b)| all & (a >= b)))
    }

    /// Sums of entries, scaled to a byte each. A matrix that includes another has no smaller sum.
    /// Entries beyond the constant `largest` count alike.
    #[inline]
    pub(crate) fn sketch(self, matrix: &[u8], largest: i64) -> Sketch {
        let mut sums = [0i64; size_of::<Sketch>()];
        let terms = matrix.len().div_ceil(sums.len() * self.bytes()) as i64;
        let reach = (2 * largest + 2).min(i32::MAX.into());
        with_cell!(self, C => {
            for group in matrix.chunks(sums.len() * size_of::<C>()) {
                for (sum, cell) in sums.iter_mut().zip(cells::<C>(group)) {
                    *sum += cell.widen().0.clamp(-reach, reach) + reach;
                }
            }
        });
        let shift = (2 * reach * terms).ilog2().saturating_sub(7);
        sums.map(|sum| (sum >> shift) as u8)
    }
}

pub(crate) type Sketch = [u8; 32];

trait Cell: bytemuck::Pod + Ord {
    fn widen(self) -> Bound;
    fn narrow(bound: Bound) -> Self;
}

macro_rules! cell {
    ($($type:ty),*) => {$(
        impl Cell for $type {
            #[inline]
            fn widen(self) -> Bound {
                if self == Self::MAX { Bound::INFINITE } else { Bound(self as i64) }
            }

            #[inline]
            fn narrow(bound: Bound) -> Self {
                debug_assert!(!bound.is_finite() || (Self::MIN as i64..Self::MAX as i64).contains(&bound.0));
                bound.0.min(Self::MAX as i64) as Self
            }
        }
    )*};
}

cell!(i8, i16, i32, i64);

#[inline]
fn cells<C: Cell>(bytes: &[u8]) -> impl Iterator<Item = C> {
    bytes.chunks_exact(size_of::<C>()).map(bytemuck::pod_read_unaligned)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_width_holds_its_extremes() {
        for width in Width::ALL {
            let most = width.largest_constant();
            let bounds =
                [Bound::at_most(most), Bound::new(-most, true), Bound::ZERO, Bound::INFINITE];
            let (mut bytes, mut read) = (vec![0; 4 * width.bytes()], Vec::new());
            width.pack(&bounds, &mut bytes);
            width.unpack(&bytes, &mut read);
            assert_eq!(read, bounds);
            assert_eq!(Width::fitting(most), width);
        }
        assert_eq!(Width::Four.largest_constant(), i64::from(crate::MAX_BOUND));
    }
}
