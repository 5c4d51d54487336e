//! The encoding with forbid and permit relations.
//!
//! `tr t : a [2,3] p -> q` becomes:
//!
//! ```text
//! pl t_age (1)
//! tr t : a p t_age -> q t_age
//! tr t_clock [2,3] p?1 t_age?1 ->
//! pr t_clock -o t_clock
//! pr t_clock -* t
//! ```
//!
//! `t_clock` never fires, but its upper bound still stops time, and `t` can fire only while it is
//! ready. Two things are added to the encoding of Peres, Berthomieu and Vernadat (2011).
//!
//! - If `p` holds two tokens, `t` is still enabled after it fires, and its age must start again.
//!   Taking and returning `t_age` restarts the age of `t_clock` in that case too.
//! - A priority `t > u` becomes `t_clock -o u`. Left as it is, it would hold `u` back as soon as
//!   `t` is enabled, since `t` no longer has a lower bound. Priorities are transitive and relations
//!   are not, so every pair that follows from others is written out.
//!
//! A silent transition that fires alone keeps its interval and needs no clock.

use super::draft::Draft;
use super::{Encoded, Refusal};
use crate::RelationKind::{Forbids, Permits};
use crate::net::priority;
use crate::{ArcKind, Control, Interval, Net, Relation, System, TransitionId};

/// Encodes a net as a time Petri net with inhibitions and permissions (IPTPN), after Peres,
/// Berthomieu and Vernadat, *On the Composition of Time Petri Nets* (Discrete Event Dynamic Systems,
/// 2011).
///
/// The interval of a transition `t` that is labelled or fires in a set moves to a new transition
/// `t_clock`. That one is enabled when `t` is, forbids itself so that it never fires, and permits
/// whatever fires `t`. It also reads a marked place `t_age`, which `t` takes and returns, so that its
/// age starts again even if `t` stays enabled. Priorities become forbid relations.
///
/// Any net is taken, safe or not and with any bounds, unless it has stopwatch or reset arcs.
pub fn iptpn(system: &System) -> Result<Encoded, Refusal> {
    iptpn_within(system, &Control::default())
}

/// [`iptpn`] under a budget. A chain of `n` priorities becomes `n²/2` relations.
pub fn iptpn_within(system: &System, control: &Control) -> Result<Encoded, Refusal> {
    let net: &Net = system;
    let mut draft = Draft::new(net, control)?;

    let mut holds_back = vec![false; net.transitions.len()];
    let highs = net.priorities.iter().map(|&(high, _)| high);
    for t in highs.chain(system.relations().iter().map(|relation| relation.from)) {
        holds_back[t.index()] = true;
    }
    let stand_ins: Vec<Option<TransitionId>> = (net.transition_ids())
        .map(|t| stand_in(&mut draft, net, t, holds_back[t.index()]))
        .collect::<Result<_, _>>()?;

    let mut carry = |kind, from: TransitionId, to: TransitionId| {
        let from = stand_ins[from.index()].expect("what holds another back has a stand-in");
        draft.firing(to).into_iter().try_for_each(|to| draft.relate(Relation::new(kind, from, to)))
    };
    for relation in system.relations() {
        carry(relation.kind, relation.from, relation.to)?;
    }
    let superiors = priority::direct_superiors(net);
    for low in net.transition_ids() {
        for high in priority::above(&superiors, low, |_| true) {
            carry(Forbids, high, low)?;
        }
    }
    Ok(draft.finish())
}

/// Gives `t` its timing in the draft. Returns a transition that is enabled and ready exactly when
/// `t` is, unless `t` is untimed and holds no other back.
fn stand_in(
    draft: &mut Draft<'_>,
    net: &Net,
    t: TransitionId,
    holds_back: bool,
) -> Result<Option<TransitionId>, Refusal> {
    let (interval, firing) = (net[t].interval, draft.firing(t));
    if let Some(copy) = draft.timed_copy_of(t) {
        draft.set_interval(copy, interval);
        return Ok(Some(copy));
    }
    if firing.is_empty() {
        let blocked = draft.add_blocked(t);
        draft.relate(Relation::new(Forbids, blocked, blocked))?;
    }
    if interval == Interval::ANY && !holds_back {
        return Ok(None);
    }
    let clock = draft.add_watcher(t, "clock", interval)?;
    draft.relate(Relation::new(Forbids, clock, clock))?;
    if interval != Interval::ANY && !firing.is_empty() {
        let age = draft.add_place(t, "age", 1);
        draft.connect(clock, [(ArcKind::Read, age)])?;
        for fused in firing {
            draft.connect(fused, [(ArcKind::Input, age), (ArcKind::Output, age)])?;
            draft.relate(Relation::new(Permits, clock, fused))?;
        }
    }
    Ok(Some(clock))
}
