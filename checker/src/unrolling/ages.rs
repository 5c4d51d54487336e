//! The age of a transition, told by the layers in which it has kept it.

use std::ops::RangeInclusive;

use hashbrown::HashMap;

use crate::classes::concrete::Ticks;
use crate::sat::{FALSE, Lit, Solver};

/// A run of this many layers or more gets a gate of its own, so that a large bound needs few literals.
const SHORTEST_BLOCK: usize = 8;

pub(super) struct History {
    /// Whether the transition is enabled before each layer, and after the last.
    pub(super) is_enabled: Vec<Lit>,
    /// For each layer, whether it is enabled all through it and does not fire.
    pub(super) keeps: Vec<Lit>,
    /// Its age before the first layer, if it is enabled there.
    first_age: RangeInclusive<Ticks>,
    /// By its start and its length, whether it keeps its age through an aligned block of layers.
    blocks: HashMap<(usize, usize), Lit>,
}

/// When an age is at least some positive number.
pub(super) struct OldEnough {
    /// Only if all of these hold.
    pub(super) lits: Vec<Lit>,
    /// Whether they are also enough, which they are not if it depends on an unknown first age.
    pub(super) suffice: bool,
}

impl History {
    pub(super) fn new(is_enabled: Lit, first_age: RangeInclusive<Ticks>) -> Self {
        Self { is_enabled: vec![is_enabled], keeps: Vec::new(), first_age, blocks: HashMap::new() }
    }

    /// Before the layer that comes next.
    pub(super) fn at_least(&mut self, solver: &mut Solver, age: Ticks) -> OldEnough {
        let now = self.keeps.len();
        let at_first = age - now as Ticks;
        if at_first > *self.first_age.end() {
            return OldEnough { lits: vec![FALSE], suffice: true };
        }
        let (mut from, mut lits) = ((1 - at_first).max(0) as usize, Vec::new());
        lits.extend((from == now).then_some(self.is_enabled[now]));
        while from < now {
            let longest = 1 << (now - from).ilog2().min(from.trailing_zeros());
            let length = if longest < SHORTEST_BLOCK { 1 } else { longest };
            lits.push(self.block(solver, from, length));
            from += length;
        }
        OldEnough { lits, suffice: at_first <= *self.first_age.start() }
    }

    /// The age before a layer in unary, up to `most`. The first age must be known.
    pub(super) fn ages(&self, solver: &mut Solver, layer: usize, most: Ticks) -> Vec<Lit> {
        let (mut lits, mut is_old) = (Vec::new(), self.is_enabled[layer]);
        for age in 1..=most.min(self.first_age.start().saturating_add(layer as Ticks)) as usize {
            if (2..=layer + 1).contains(&age) {
                is_old = solver.all([is_old, self.keeps[layer + 1 - age]]);
            }
            if is_old == FALSE || age > layer + crate::effort::OLDEST_COMPARED {
                break;
            }
            lits.push(is_old);
        }
        lits
    }

    fn block(&mut self, solver: &mut Solver, from: usize, length: usize) -> Lit {
        if length == 1 {
            return self.keeps[from];
        }
        if let Some(&known) = self.blocks.get(&(from, length)) {
            return known;
        }
        let gate = if length == SHORTEST_BLOCK {
            solver.all(self.keeps[from..from + length].iter().copied())
        } else {
            let halves = [from, from + length / 2].map(|from| self.block(solver, from, length / 2));
            solver.all(halves)
        };
        *self.blocks.entry((from, length)).or_insert(gate)
    }
}
