//! The buffer that successors are written to, and what the three kernels that write them share.

use super::moves::{MarkingId, Move, Moves};
use super::plan::Rows;
use super::rules::Rules;
use crate::Stop;
use crate::budget::{Meter, Share};
use crate::dbm::{Bound, Dbm, Width};
use crate::storage::Batch;

/// The bytes of a packed class before its DBM.
pub(super) const HEADER: usize = size_of::<MarkingId>();

/// Successors, and the room to compute them in. `steps[i]` leads to `classes.get(i)`.
pub(crate) struct Successors<Edge = Move> {
    pub(crate) classes: Batch,
    pub(crate) steps: Vec<Edge>,
    pub(super) scratch: Scratch,
    /// What was done since the meter was last charged.
    pub(super) work: usize,
    pub(super) share: Share,
}

#[derive(Default)]
pub(super) struct Scratch {
    pub(super) matrix: Vec<Bound>,
    pub(super) first: Vec<Bound>,
    pub(super) down: Vec<Bound>,
    pub(super) from: Vec<usize>,
    pub(super) row: Vec<Bound>,
    pub(super) zones: [Dbm; 3],
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    pub(super) vector: Rows,
}

/// What a portable kernel reads.
#[derive(Clone, Copy)]
pub(super) struct Context<'a> {
    pub(super) rules: &'a Rules,
    pub(super) moves: &'a Moves,
    pub(super) width: Width,
    pub(super) meter: &'a Meter,
}

impl<Edge: Copy> Successors<Edge> {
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

    pub(crate) fn push(&mut self, edge: Edge, target: &[u8]) -> Result<(), Stop> {
        self.classes.push(target)?;
        self.steps.push(edge);
        Ok(())
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Edge, &[u8])> {
        self.steps.iter().enumerate().map(|(index, &step)| (step, self.classes.get(index)))
    }
}

/// Adds the successor by a move, and returns the bytes of its DBM, with some slack after them.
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

/// The packed DBM of a class.
#[inline]
pub(crate) fn matrix_of(class: &[u8]) -> &[u8] {
    &class[HEADER..]
}

/// Gives the class another marking, or any number that stands for one.
pub(crate) fn set_marking(class: &mut [u8], marking: MarkingId) {
    class[..HEADER].copy_from_slice(&marking.to_le_bytes());
}

/// Makes `class` one of this marking, and returns the room for its DBM.
#[inline]
pub(crate) fn new_class(class: &mut Vec<u8>, marking: MarkingId, matrix_bytes: usize) -> &mut [u8] {
    class.resize(HEADER + matrix_bytes, 0);
    set_marking(class, marking);
    &mut class[HEADER..]
}
