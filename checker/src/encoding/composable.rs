//! The encoding as a plain time Petri net.
//!
//! In a safe net, whether a firing restarts the age of a transition does not depend on the marking:
//! it does if it takes a token that the transition needs, or gives one that inhibits it. So the age
//! can be kept by a timer beside the transition, which exactly those firings reset.
//!
//! The construction is this crate's own. `tr t : a [2,3] p -> q` becomes:
//!
//! ```text
//! tr t : a p t_ready?1 t_reset?-1 -> q t_reset
//! tr t_early [2,w[ p?1 t_ready?-1 t_reset?-1 -> t_ready
//! tr t_late [3,3] p?1 t_due?-1 t_reset?-1 -> t_due
//! tr t_lock [0,0] t_due?1 ->
//! tr t_clear_ready [0,0] t_reset?1 t_ready ->
//! tr t_clear_due [0,0] t_reset?1 t_due ->
//! tr t_restart [0,0] t_reset t_ready?-1 t_due?-1 ->
//! ```
//!
//! `t_early` lets `t` fire from the age 2 on. At the age 3, `t_late` marks `t_due`. From then on
//! `t_lock` must fire again and again at the same instant, so time cannot pass until `t` fires or
//! is disabled. A timelock of the source thus becomes a silent loop that takes no time.
//!
//! A timer leaves out what its interval does not need: `[2,w[` has no `t_late`, and `[0,0]` has
//! only `t_lock`. Places and transitions grow linearly with each side, apart from one transition
//! for each firing set. Arcs can grow with the square of the number of transitions that share a
//! place.

use super::draft::Draft;
use super::{Cause, Encoded, Refusal, safety};
use crate::ArcKind::{Inhibitor, Input, Output, Read};
use crate::{Control, Interval, Net, PlaceId, RelationKind, SetId, System, TransitionId};

const AT_ONCE: Interval = Interval::closed(0, 0);

/// Encodes a safe net that is closed on the right as a plain time Petri net, as Theorem 2 of Lubat
/// et al. (FORMATS 2019) says that one can.
///
/// The interval of a transition `t` that is labelled or fires in a set moves to a timer of at most
/// three places and six silent transitions:
///
/// | Transition | What it does |
/// |---|---|
/// | `t_early` | marks `t_ready`, which `t` reads, once the lower bound is reached |
/// | `t_late` | marks `t_due` at the upper bound |
/// | `t_lock` | fires again and again while `t_due` is marked, so that time cannot pass |
/// | `t_clear_ready`, `t_clear_due` | empty those places while `t_reset` is marked |
/// | `t_restart` | then empties `t_reset`, which every firing that restarts the age of `t` marks |
///
/// Read and inhibitor arcs are carried; priorities and relations are refused. Unless its place
/// invariants show that the net is safe, it is explored within the budget of `control`.
pub fn composable(system: &System, control: &Control) -> Result<Encoded, Refusal> {
    let net: &Net = system;
    let mut draft = Draft::new(net, control)?;
    refuse_features(system)?;
    safety::require(system, control)?;

    let timers = timers(&draft, net);
    for (t, resets) in net.transition_ids().zip(timers) {
        if draft.sets_of(t).is_empty() {
            let blocked = draft.add_blocked(t);
            draft.disable(blocked)?;
        }
        if let Some(resets) = resets {
            add_timer(&mut draft, t, net[t].interval, &resets)?;
        } else if let Some(copy) = draft.copy_of(t) {
            draft.set_interval(copy, net[t].interval);
        }
    }
    Ok(draft.finish())
}

fn refuse_features(system: &System) -> Result<(), Refusal> {
    let net: &Net = system;
    let name = |t: TransitionId| &net[t].name;
    let refuse = |cause, t, message| Err(Refusal::new(cause, message).at_transition(t));
    if let Some(t) = net.transition_ids().find(|&t| net[t].interval.upper.is_some_and(|b| b.open)) {
        let (name, interval) = (name(t), net[t].interval);
        let message = format!("`{name}` has the interval {interval}, which is open on the right");
        return refuse(Cause::OpenOnTheRight, t, message);
    }
    let cannot = "which a plain net cannot express";
    if let Some(&(high, low)) = net.priorities.first() {
        let message = format!("`{}` has priority over `{}`, {cannot}", name(high), name(low));
        return refuse(Cause::Priority, high, message);
    }
    if let Some(relation) = system.relations().first() {
        let verb = match relation.kind {
            RelationKind::Forbids => "forbids",
            RelationKind::Permits => "permits",
        };
        let message = format!("`{}` {verb} `{}`, {cannot}", name(relation.from), name(relation.to));
        return refuse(Cause::Relation, relation.from, message);
    }
    Ok(())
}

/// For each transition that needs a timer, the sets that restart its age.
///
/// Those sets must wait for the last reset to be done, which would restart their own ages. So a
/// timed transition among them needs a timer too, even if it is silent.
fn timers(draft: &Draft<'_>, net: &Net) -> Vec<Option<Vec<SetId>>> {
    let mut takers = vec![Vec::new(); net.places.len()];
    let mut givers = takers.clone();
    for t in net.transition_ids() {
        net[t].arcs_of(Input).for_each(|arc| takers[arc.place.index()].push(t));
        net[t].arcs_of(Output).for_each(|arc| givers[arc.place.index()].push(t));
    }
    let restarting = |t: TransitionId| {
        let needs = net[t].arcs_of(Input).chain(net[t].arcs_of(Read));
        let inhibitors = net[t].arcs_of(Inhibitor).filter(|arc| arc.weight == 1);
        let others = (needs.flat_map(|arc| &takers[arc.place.index()]))
            .chain(inhibitors.flat_map(|arc| &givers[arc.place.index()]));
        let mut sets: Vec<SetId> =
            others.chain([&t]).flat_map(|&other| draft.sets_of(other)).copied().collect();
        sets.sort_unstable();
        sets.dedup();
        sets
    };

    let mut timers = vec![None; net.transitions.len()];
    let mut pending: Vec<_> =
        net.transition_ids().filter(|&t| draft.timed_copy_of(t).is_none()).collect();
    while let Some(t) = pending.pop() {
        let interval = net[t].interval;
        if interval == Interval::ANY || timers[t.index()].is_some() {
            continue;
        }
        let resets = if interval == AT_ONCE { Vec::new() } else { restarting(t) };
        let members = resets.iter().flat_map(|&set| &net[set].members);
        pending.extend(members.filter(|other| timers[other.index()].is_none()));
        timers[t.index()] = Some(resets);
    }
    timers
}

fn add_timer(
    draft: &mut Draft<'_>,
    t: TransitionId,
    interval: Interval,
    resets: &[SetId],
) -> Result<(), Refusal> {
    if interval == AT_ONCE {
        // Such an age is always 0, so there is nothing to remember.
        return draft.add_watcher(t, "lock", AT_ONCE).map(drop);
    }
    let reset = draft.add_place(t, "reset", 0);
    for set in resets {
        draft.connect(TransitionId(set.0), [(Inhibitor, reset), (Output, reset)])?;
    }
    let restart = draft.add_transition(t, "restart", AT_ONCE);
    draft.connect(restart, [(Input, reset)])?;

    // A place that is marked once the age is in an interval, until the next reset.
    let flag =
        |draft: &mut Draft<'_>, role: &str, setter: &str, ages| -> Result<PlaceId, Refusal> {
            let (flag, set) = (draft.add_place(t, role, 0), draft.add_watcher(t, setter, ages)?);
            let clear = draft.add_transition(t, &format!("clear_{role}"), AT_ONCE);
            draft.connect(set, [(Inhibitor, flag), (Inhibitor, reset), (Output, flag)])?;
            draft.connect(clear, [(Read, reset), (Input, flag)])?;
            draft.connect(restart, [(Inhibitor, flag)])?;
            Ok(flag)
        };
    let mut ready = None;
    if let Some(upper) = interval.upper {
        let due = flag(draft, "due", "late", Interval::closed(upper.value, upper.value))?;
        let lock = draft.add_transition(t, "lock", AT_ONCE);
        draft.connect(lock, [(Read, due)])?;
        ready = (interval.lower == upper).then_some(due);
    }
    let old_enough = Interval { upper: None, ..interval };
    if ready.is_none() && old_enough != Interval::ANY {
        ready = Some(flag(draft, "ready", "early", old_enough)?);
    }
    for fused in draft.firing(t) {
        draft.connect(fused, ready.map(|ready| (Read, ready)))?;
    }
    Ok(())
}
