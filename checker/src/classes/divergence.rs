//! The non-Zeno test: whether time can diverge on a cycle of classes, read off its edges.
//!
//! Time *diverges* on an infinite run if its dates grow without bound. Otherwise the run is *Zeno*. In
//! the manner of Herbreteau, Srivathsan and Walukiewicz (CAV 2010), the test adds no clock.
//!
//! Time can diverge if the cycle fires a transition with a positive lower bound. Otherwise only upper bounds
//! matter, and it can exactly if
//! - no transition with an upper bound keeps its age all the way round, and
//! - some class on the cycle enables no `[0,0]` transition.
//!
//! Both are plainly necessary. They are enough because any lap can be run faster, as all lower
//! bounds are 0. After one fast lap every bounded age is tiny, so each further lap can take the same
//! small positive time. This needs no extra variable, and adding edges to a cycle never spoils it.
//!
//! Priorities and relations of timed transitions bound ages on single edges, which breaks the
//! argument. There only the first test counts, and callers add a transition that ticks.

use super::moves::{Facts, Move};
use super::space::Space;
use crate::TransitionId;

/// A summary of the edges of a closed walk.
#[derive(Clone, Default)]
pub(crate) struct Divergence {
    fires_late: bool,
    can_wait: bool,
    /// The transitions with an upper bound that every edge keeps. `None` before the first edge.
    ageing: Option<Vec<TransitionId>>,
}

impl Divergence {
    /// `facts` are those of the edge's source.
    pub(crate) fn add(&mut self, space: &Space, facts: Facts<'_>, step: Move) {
        let rules = &space.rules;
        let shape = space.moves.shape(step);
        self.fires_late |= shape
            .fired
            .iter()
            .any(|&fired| rules.clock(facts.clocked[fired as usize - 1]).down.value() < 0);
        self.can_wait |= !facts.traits.is_instant && !rules.has_timed_priorities;
        let bounded =
            || facts.clocked.iter().copied().filter(|&t| rules.clock(t).has_deadline()).collect();
        let is_kept = |&t: &TransitionId| {
            super::cursor::variable(facts.clocked, t).is_some_and(|v| shape.keeps(v))
        };
        self.ageing.get_or_insert_with(bounded).retain(is_kept);
    }

    pub(crate) fn merge(&mut self, other: Self) {
        self.fires_late |= other.fires_late;
        self.can_wait |= other.can_wait;
        match (&mut self.ageing, other.ageing) {
            (Some(ageing), Some(others)) => ageing.retain(|t| others.contains(t)),
            (ageing @ None, others) => *ageing = others,
            (Some(_), None) => {}
        }
    }

    /// How many conditions are still missing for time to diverge. Adding an edge never raises it.
    pub(crate) fn missing_conditions(&self) -> usize {
        match &self.ageing {
            _ if self.fires_late => 0,
            Some(ageing) => ageing.len() + usize::from(!self.can_wait),
            None => usize::MAX / 2,
        }
    }
}
