//! Decides flow lines by the latest dates of the `k`-th firings of both copies, without any state.
//!
//! Where each place has one producer and one consumer, the arcs alone tie the dates of numbered firings,
//! as in the event graphs of Baccelli, Cohen, Olsder and Quadrat (*Synchronization and Linearity*, 1992).
//! If a place starts with `n` tokens, firing `k` of its consumer needs firing `k - n` of its producer. No
//! other transition can disable the consumer, so its age starts at the latest of those firings and of its
//! own firing `k - 1`. With the interval `[low,high]`,
//!
//! ```text
//! max(what it waits for) + low  <=  date  <=  max(what it waits for) + high
//! ```
//!
//! A firing has one date in each copy, and the same in both if its label tells which firing it is. A pair
//! that lasts until some *horizon* gives a solution, in which all that has not fired by then is put at the
//! horizon. So if there is no solution with the fault more than `T` before the horizon, the delay is at
//! most `T`. The latest of two solutions is one too, so lowering dates from the horizon finds the greatest
//! or shows that there is none ([`descent`]).
//!
//! # A worked net
//!
//! ```text
//! pl order (1)
//! pl idle (1)
//! tr arrive : in  [4,5] order -> order part
//! tr take         [0,0] part idle -> work
//! tr make         [2,3] work -> made idle
//! tr ship   : out [0,1] made ->
//! tr jam    : f         work ->
//! ```
//!
//! Let part `k` jam at -5, with the horizon at 0. The faulty copy took it no later, so `arrive(k) <= -5`
//! and `arrive(k-1) <= -9`, in both copies. The healthy copy keeps up with the arrivals, so its deadlines
//! give `take(k) <= -5`, `make(k) <= -2` and `ship(k) <= -1`. Then the faulty copy has shown `out` a `k`-th
//! time too, which it never does. So no pair lasts for 5, and likewise none for more than 4. With the
//! fault at -4, the greatest solution is a pair that lasts that long.
//!
//! # Beyond event graphs
//!
//! | The net has | It is described by | No pair is lost, because |
//! |---|---|---|
//! | weights | a node for each firing in a round ([`event_graph`]) | each firing still waits for one firing of each producer |
//! | short branches that meet again, a fault among them | one step, with a choice in each round ([`choice`], [`search`]) | a cycle with one token keeps its executions apart, so each age starts when the token comes |
//! | a repair that fits no branch | the step without it | a bound is given only if the repair cannot fire so soon |
//! | a fault that stops its step, and gives to another's place | nothing of that place | it is as any other place below |
//! | a label on one branch only | a choice of the firing that it goes with ([`labels`]) | the copies cannot drift further apart than their buffers allow |
//! | any other place, a read or an inhibitor arc | nothing, and no deadline for what tests it | the lower bounds of the other inputs still hold |
//! | priorities, relations, firing sets, a label of several steps | nothing | they only forbid firings |
//!
//! # Windows
//!
//! A *window* has the rounds up to some width after the first fault. Those of the first few rounds start
//! from the initial state. One more stands for all later rounds: what comes before it is unknown, so a
//! firing that waits for that has no deadline, except by the [`transits`] that hold in every round. Leaving
//! constraints out only adds solutions, so the largest bound of these windows is a bound on the delay.
//!
//! A solution of a window that starts from the initial state, and that ties all labels, is replayed on the
//! real net. It gives a lower bound. If its copies end in the same state, it shows that the fault hides.
//! The width doubles until the bounds meet ([`widening`]).

mod choice;
mod constraints;
mod cover;
mod descent;
mod event_graph;
mod labels;
mod roles;
mod schedule;
mod search;
mod step;
#[cfg(test)]
mod tests;
mod trail;
mod transits;
mod unfolding;
mod widening;
mod windows;
mod worklist;

use self::event_graph::EventGraph;
use self::roles::Roles;
use self::widening::Widening;
use super::{Diagnosis, Turn};
use crate::diagnosis::bounds::Bounds;
use crate::effort::{FIRING_DATES, FIRING_DATES_FOR_EACH_TRANSITION};
use crate::portfolio::GaveUp;

pub(super) fn run<'a>(question: &Diagnosis<'a>, turn: &Turn<'_, 'a>) -> Result<(), GaveUp> {
    let roles = Roles::of(question.twin.plant());
    let effort = FIRING_DATES_FOR_EACH_TRANSITION * roles.system.transitions.len() as u64;
    let meter = &turn.meter.with_effort(effort.min(FIRING_DATES));
    let ended = EventGraph::of(&roles, meter).and_then(|graph| {
        if graph.sites().next().is_none() {
            // Another transition is always due before the fault is ready.
            turn.post(Bounds { never_fires: true, ..Bounds::default() });
            return Ok(());
        }
        Widening::new(question, turn, (&roles, &graph), meter)?.run()
    });
    match ended {
        Err(GaveUp::Stopped(_)) if meter.is_spent() && turn.meter.poll().is_ok() => {
            Err(GaveUp::Because("its bounds did not meet within its effort"))
        }
        ended => ended,
    }
}
