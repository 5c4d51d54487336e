//! Partial-order reduction within one instant, after Bønneland, Jensen, Larsen, Muñiz and Srba, *Start
//! Pruning When Time Gets Urgent* (CAV 2018), for linear classes.
//!
//! ```text
//! tr renew1 [50,50] asleep1 -> awake1
//! tr renew2 [50,50] asleep2 -> awake2
//! ```
//!
//! If `n` such transitions fall due together, their orders make `2^n` classes, which all lead to the same
//! one. A search that does not look at the markings in between needs only one order.
//!
//! A transition is *independent* if it has a deadline, fires alone, and
//!
//! - no other firing can disable it, restart its age or outrank it, and
//! - by firing sooner within an instant, it disables nothing, changes no age, and enables nothing that has
//!   a say over another transition.
//!
//! Take any run, and an independent `t` that is due at the date of its next firing. Then `t` fires at that
//! date, or the run ends there and can go on with `t`. Moving `t` to the front gives a run with the same
//! firings at the same dates. So it is enough to follow the runs in which the first independent transition
//! that is due always goes first. A move is left out only if no state of the class has it in such a run, so
//! a class still has every move of the classes that it subsumes.
//!
//! No cycle of independent transitions takes no time, so they cannot keep another firing waiting for ever.

use smallvec::SmallVec;

use super::moves::Move;
use super::rules::Rules;
use super::space::{Kind, Space};
use super::successors::{HEADER, Successors};
use crate::dbm::Bound;
use crate::{Arc, ArcKind, SetId, Stop, TransitionId};

impl Space {
    /// From now on, searches follow only some orders of the firings of one instant. They still meet every
    /// firing at every date, but not every marking.
    pub(crate) fn reduce_orders(&mut self) {
        let sets = if self.kind == Kind::Linear { independent(&self.rules) } else { Vec::new() };
        self.is_independent
            .resize(if sets.is_empty() { 0 } else { self.rules.members.len() }, false);
        sets.into_iter().for_each(|set| self.is_independent[set.index()] = true);
    }

    /// Adds the successors of a prepared class that a search has to follow.
    #[inline]
    pub(crate) fn expand_ample(&self, class: &[u8], out: &mut Successors) -> Result<(), Stop> {
        let mut facts = self.facts(class);
        if self.is_independent.is_empty() {
            return self.expand_moves(class, facts, out);
        }
        let is_independent = |step: &Move| self.is_independent[step.set.index()];
        let leaders: SmallVec<[(SetId, usize); 16]> =
            (facts.moves.iter().filter(|step| is_independent(step)))
                .map(|&step| (step.set, self.moves.shape(step).fired[0] as usize))
                .collect();
        if leaders.is_empty() {
            return self.expand_moves(class, facts, out);
        }
        let size = facts.clocked.len() + 1;
        let is_due_by = |leader: usize, other: u32| {
            self.width.entry(&class[HEADER..], leader * size + other as usize) <= Bound::ZERO
        };
        let is_needed = |step: &Move| {
            let fired = self.moves.shape(*step).fired;
            !(leaders.iter().take_while(|(set, _)| !is_independent(step) || *set < step.set))
                .any(|&(_, leader)| fired.iter().chain(&[0]).any(|&x| is_due_by(leader, x)))
        };
        let ample: SmallVec<[Move; 32]> = facts.moves.iter().copied().filter(is_needed).collect();
        out.work += facts.moves.len() * (10 + 4 * leaders.len());
        facts.moves = &ample;
        self.expand_moves(class, facts, out)
    }
}

/// Blocked transitions count like all others, so a net may unblock them and keep the same answer.
fn independent(rules: &Rules) -> Vec<SetId> {
    let (system, outranks) = (&rules.system, rules.outranking());
    let mut users: Vec<Vec<(TransitionId, ArcKind)>> = vec![Vec::new(); rules.places];
    for t in system.transition_ids() {
        system[t].arcs.iter().for_each(|arc| users[arc.place.index()].push((t, arc.kind)));
    }
    let welcomes: Vec<bool> = (system.place_ids().zip(&users))
        .map(|(place, users)| {
            Some(place) != rules.latch && welcomes_tokens(rules, users, &outranks)
        })
        .collect();
    let is_harmless = |t: TransitionId, arc: &Arc| {
        let mut others =
            users[arc.place.index()].iter().filter(|user| user.0 != t).map(|user| user.1);
        match arc.kind {
            ArcKind::Output => welcomes[arc.place.index()],
            ArcKind::Read => others.all(|kind| kind != ArcKind::Input),
            ArcKind::Inhibitor => others.all(|kind| kind != ArcKind::Output),
            _ => others.all(|kind| !kind.is_test()),
        }
    };
    let mut sets_of = vec![0u32; rules.transitions()];
    rules.members.all().iter().for_each(|t| sets_of[t.index()] += 1);
    let mut is_ruled = outranks.clone();
    system.priorities.iter().for_each(|(_, low)| is_ruled[low.index()] = true);
    system.relations().iter().for_each(|relation| is_ruled[relation.to.index()] = true);
    let candidates = system.set_ids().filter_map(|set| match rules.members[set.index()] {
        [t] if sets_of[t.index()] == 1 && rules.clock(t).has_deadline() && !is_ruled[t.index()] => {
            system[t].arcs.iter().all(|arc| is_harmless(t, arc)).then_some((set, t))
        }
        _ => None,
    });
    without_instant_cycles(rules, candidates.collect())
}

/// Whether a token that comes sooner within an instant makes no difference to those who use its place. It
/// could save the age of one transition from another that takes from the place.
fn welcomes_tokens(rules: &Rules, users: &[(TransitionId, ArcKind)], outranks: &[bool]) -> bool {
    let takers: Vec<_> = users.iter().filter(|user| user.1 == ArcKind::Input).take(2).collect();
    users.iter().filter(|user| user.1.is_test()).all(|&(t, kind)| {
        kind != ArcKind::Inhibitor
            && !outranks[t.index()]
            && (!rules.is_clocked(t) || takers.iter().all(|taker| taker.0 == t))
    })
}

/// Keeps the transitions that take time, and those that use up a place which only kept ones or others fill.
fn without_instant_cycles(rules: &Rules, candidates: Vec<(SetId, TransitionId)>) -> Vec<SetId> {
    let (instant, slow): (Vec<_>, Vec<_>) =
        candidates.into_iter().partition(|&(_, t)| rules.clock(t).is_ready_at_once());
    let places = |t: TransitionId, kind| rules.system[t].arcs_of(kind).map(|arc| arc.place.index());
    let (mut givers, mut taker) = (vec![0u32; rules.places], vec![None; rules.places]);
    for (index, &(_, t)) in instant.iter().enumerate() {
        places(t, ArcKind::Output).for_each(|place| givers[place] += 1);
        places(t, ArcKind::Input).for_each(|place| taker[place] = Some(index));
    }
    let mut finite: Vec<usize> = (0..rules.places).filter(|&place| givers[place] == 0).collect();
    let mut kept: Vec<SetId> = slow.into_iter().map(|(set, _)| set).collect();
    let mut waiting: Vec<_> = instant.into_iter().map(Some).collect();
    while let Some(place) = finite.pop() {
        let Some((set, t)) = taker[place].and_then(|index| waiting[index].take()) else { continue };
        kept.push(set);
        for place in places(t, ArcKind::Output) {
            givers[place] -= 1;
            finite.extend((givers[place] == 0).then_some(place));
        }
    }
    kept
}
