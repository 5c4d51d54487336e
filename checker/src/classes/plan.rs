//! The tables that the vector kernel computes with.

use super::clock::Clock;
use super::shape::{Shape, Source};
use crate::dbm::Width;

pub(super) const LANES: usize = 16;
/// [`crate::dbm::Bound::INFINITE`] and [`crate::dbm::Bound::ZERO`], packed in one byte.
pub(super) const INFINITE: u8 = i8::MAX as u8;
pub(super) const ZERO: u8 = 1;
/// A shuffle index that yields 0.
const NO_LANE: u8 = 0x80;

/// A shape as vectors. Lane `j` describes variable `j` of the successor.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(super) struct Plan {
    /// The variable that a kept one was.
    pub(super) from: [u8; LANES],
    /// The bounds of a fresh one; neutral for a kept one.
    pub(super) down: [u8; LANES],
    pub(super) up: [u8; LANES],
    pub(super) fired: [u8; 2],
    /// The rows of the successor, or 0 if the shape is too large for this kernel.
    pub(super) size: u8,
}

/// A DBM with room to read a whole vector from its last row, and those vectors.
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub(super) struct Rows {
    pub(super) padded: [u8; LANES * LANES + LANES],
    pub(super) rows: [[u8; LANES]; LANES],
}

impl Default for Rows {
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
        plan.down[0] = ZERO;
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
