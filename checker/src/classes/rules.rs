//! A net, checked and indexed for firing.

use hashbrown::HashMap;
use num_integer::gcd;

use super::clock::Clock;
use super::lists::Lists;
use super::marking;
use crate::net::effect::Effect;
use crate::net::priority;
use crate::{
    Arc, ArcKind, Error, Feature, MAX_BOUND, Net, PlaceId, RelationKind, SetId, System,
    TransitionId,
};

#[derive(Clone)]
pub(crate) struct Rules {
    pub(crate) system: System,
    /// The common factor that every bound was divided by.
    pub(crate) scale: i64,
    pub(crate) places: usize,
    pub(crate) initial: Vec<u8>,
    /// A place that never holds more than one token, however many it is given.
    pub(crate) latch: Option<PlaceId>,
    /// The distinct clocks. The first is [`Clock::NONE`].
    pub(crate) clocks: Vec<Clock>,
    /// For each transition, a position in `clocks`.
    pub(super) clock_ids: Vec<u32>,
    /// For each transition, its input, read and inhibitor arcs.
    pub(crate) tests: Lists<Arc>,
    pub(crate) members: Lists<TransitionId>,
    /// For each set, by place.
    pub(crate) effects: Lists<Effect>,
    /// For each transition, the sets whose first member it is.
    pub(super) led_sets: Lists<SetId>,
    pub(super) all: Watch,
    pub(super) clocked: Watch,
    /// Empty if the net has no priorities.
    superiors: Vec<Vec<TransitionId>>,
    /// For each transition, those that forbid it and those that permit it.
    pub(crate) forbidders: Lists<TransitionId>,
    pub(crate) permitters: Lists<TransitionId>,
    /// Whether some priority or relation depends on an age, which linear classes cannot tell.
    pub(crate) has_timed_priorities: bool,
}

/// Finds enabled transitions from the marked places: each is filed under one place that it needs.
#[derive(Clone, Default)]
pub(super) struct Watch {
    pub(super) transitions: Vec<TransitionId>,
    pub(super) by_place: Lists<TransitionId>,
    pub(super) needing_nothing: Vec<TransitionId>,
}

impl Rules {
    pub(crate) fn new(net: &System) -> Result<Self, Error> {
        check(net)?;
        let related = |kind: RelationKind| {
            let relations = net.relations().iter().filter(|relation| relation.kind == kind);
            Lists::grouped(
                net.transitions.len(),
                relations.map(|r| (r.to.index(), r.from)).collect(),
            )
        };
        let ends = net
            .transitions
            .iter()
            .flat_map(|t| t.interval.upper.into_iter().chain([t.interval.lower]));
        let scale = i64::from(ends.fold(0, |factor, end| gcd(factor, end.value)).max(1));
        let mut clocks = vec![Clock::NONE];
        let mut known: HashMap<Clock, u32> = HashMap::from([(Clock::NONE, 0)]);
        let clock_ids = (net.transitions.iter().map(|t| Clock::new(t.interval, scale)))
            .map(|clock| {
                *known.entry(clock).or_insert_with(|| {
                    clocks.push(clock);
                    clocks.len() as u32 - 1
                })
            })
            .collect();
        let leaders =
            net.set_ids().filter_map(|set| Some((net[set].members.first()?.index(), set)));
        let mut rules = Self {
            system: net.clone(),
            scale,
            places: net.places.len(),
            initial: marking::pack(net.place_ids().map(|place| (place, net[place].tokens))),
            latch: None,
            clocks,
            clock_ids,
            tests: (net.transitions.iter())
                .map(|t| t.arcs.iter().copied().filter(|arc| arc.kind.is_test()))
                .collect(),
            members: net.sets.iter().map(|set| set.members.iter().copied()).collect(),
            effects: net.set_ids().map(|set| net.effects(&net[set].members)).collect(),
            led_sets: Lists::grouped(net.transitions.len(), leaders.collect()),
            all: Watch::default(),
            clocked: Watch::default(),
            superiors: if net.priorities.is_empty() {
                Vec::new()
            } else {
                priority::direct_superiors(net)
            },
            forbidders: related(RelationKind::Forbids),
            permitters: related(RelationKind::Permits),
            has_timed_priorities: false,
        };
        let is_timed = rules.influential().any(|t| !rules.clock(t).is_ready_at_once());
        rules.has_timed_priorities = is_timed;
        rules.all = rules.watch(|_| true);
        rules.clocked = rules.watch(|t| rules.is_clocked(t));
        Ok(rules)
    }

    /// The same rules with another clock for one transition. If it has a say over another, its
    /// lower bound must stay.
    pub(crate) fn with_clock(&self, transition: TransitionId, clock: Clock) -> Self {
        let mut rules = self.clone();
        rules.clock_ids[transition.index()] = rules.clocks.len() as u32;
        rules.clocks.push(clock);
        rules.clocked = rules.watch(|t| rules.is_clocked(t));
        rules
    }

    /// The same rules, in which a `[0,w[` transition has a variable too.
    pub(crate) fn with_every_age(mut self) -> Self {
        let unlimited = self.clocks.len() as u32;
        self.clocks.push(Clock::NONE);
        self.clock_ids.iter_mut().filter(|id| **id == 0).for_each(|id| *id = unlimited);
        self.clocked = self.all.clone();
        self
    }

    pub(crate) fn transitions(&self) -> usize {
        self.clock_ids.len()
    }

    #[inline]
    pub(crate) fn clock(&self, transition: TransitionId) -> Clock {
        self.clocks[self.clock_ids[transition.index()] as usize]
    }

    #[inline]
    pub(crate) fn is_clocked(&self, transition: TransitionId) -> bool {
        self.clock_ids[transition.index()] != 0
    }

    pub(crate) fn is_timed(&self) -> bool {
        self.clocks.len() > 1
    }

    pub(crate) fn largest_constant(&self) -> i64 {
        let bounds = self.clocks.iter().flat_map(|clock| [clock.up, clock.down, clock.horizon]);
        bounds.filter(|bound| bound.is_finite()).map(|bound| bound.value().abs()).max().unwrap_or(0)
    }

    /// No finite entry of a strong class is larger. One age may be known to be at most a horizon
    /// more than another, and so on.
    pub(crate) fn oldest_age(&self) -> i64 {
        let clocks = (0..self.transitions()).map(|t| self.clock(TransitionId::new(t)));
        let horizons =
            clocks.filter(|clock| !clock.has_deadline()).map(|clock| -clock.horizon.value());
        horizons.fold(self.largest_constant(), i64::saturating_add)
    }

    /// For each set, whether it holds one of the transitions.
    pub(crate) fn sets_with(&self, transitions: &[TransitionId]) -> Vec<bool> {
        let named: hashbrown::HashSet<_> = transitions.iter().collect();
        let holds_one = |set: usize| self.members[set].iter().any(|t| named.contains(t));
        (0..self.members.len()).map(holds_one).collect()
    }

    /// Whether the net has priorities or relations.
    pub(crate) fn has_priorities(&self) -> bool {
        !(self.superiors.is_empty()
            && self.forbidders.all().is_empty()
            && self.permitters.all().is_empty())
    }

    /// The transitions that have priority over this one.
    pub(crate) fn superiors(&self, transition: TransitionId) -> Vec<TransitionId> {
        if self.superiors.is_empty() {
            Vec::new()
        } else {
            priority::above(&self.superiors, transition, |_| true)
        }
    }

    /// The members of a set, and the transitions that outrank, forbid or permit one of them.
    pub(crate) fn bearing_on(&self, set: SetId) -> Vec<TransitionId> {
        let mut all = self.members[set.index()].to_vec();
        for &member in &self.members[set.index()] {
            all.extend(self.superiors(member));
            all.extend(
                self.forbidders[member.index()].iter().chain(&self.permitters[member.index()]),
            );
        }
        all
    }

    /// A round number of scaled time units that is small beside most bounds: 1, 2 or 5 times a power of ten.
    pub(crate) fn round_time(&self) -> i64 {
        let ups = self.clock_ids.iter().map(|&id| self.clocks[id as usize].up);
        let mut ups: Vec<i64> = ups.filter(|up| up.is_finite()).map(|up| up.value()).collect();
        ups.retain(|&up| up > 0);
        ups.sort_unstable();
        let small = ups.get(ups.len() / 2).map_or(1, |median| median / 4);
        let round = (0..10).flat_map(|power| [1, 2, 5].map(|digit| digit * 10i64.pow(power)));
        round.take_while(|&time| time <= small).last().unwrap_or(1)
    }

    /// For each transition, whether it outranks, forbids or permits another.
    pub(crate) fn outranking(&self) -> Vec<bool> {
        let mut outranking = vec![false; self.transitions()];
        self.influential().for_each(|t| outranking[t.index()] = true);
        outranking
    }

    /// The transitions whose readiness matters to another, with repeats.
    fn influential(&self) -> impl Iterator<Item = TransitionId> {
        let related = self.forbidders.all().iter().chain(self.permitters.all());
        self.superiors.iter().flatten().chain(related).copied()
    }

    fn watch(&self, wanted: impl Fn(TransitionId) -> bool) -> Watch {
        let transitions: Vec<_> =
            (0..self.transitions()).map(TransitionId::new).filter(|&t| wanted(t)).collect();
        let needs = |t: TransitionId| self.tests[t.index()].iter().filter(|arc| !arc.allows(0));
        let mut readers = vec![0u32; self.places];
        transitions.iter().flat_map(|&t| needs(t)).for_each(|arc| readers[arc.place.index()] += 1);
        let (mut filed, mut needing_nothing) = (Vec::new(), Vec::new());
        for &t in &transitions {
            match needs(t).min_by_key(|arc| readers[arc.place.index()]) {
                Some(arc) => filed.push((arc.place.index(), t)),
                None => needing_nothing.push(t),
            }
        }
        Watch { transitions, by_place: Lists::grouped(self.places, filed), needing_nothing }
    }
}

/// Refuses what no analysis can handle.
pub(crate) fn check(net: &Net) -> Result<(), Error> {
    for transition in net.transition_ids() {
        let interval = net[transition].interval;
        if interval.is_empty() || interval.upper.unwrap_or(interval.lower).value > MAX_BOUND {
            return Err(Error::BadInterval(transition));
        }
        for arc in &net[transition].arcs {
            let feature = match arc.kind {
                ArcKind::Stopwatch | ArcKind::StopwatchInhibitor => Feature::Stopwatch,
                ArcKind::Reset => Feature::Reset,
                ArcKind::Input | ArcKind::Output | ArcKind::Read | ArcKind::Inhibitor => continue,
            };
            return Err(Error::Unsupported { feature, transition });
        }
    }
    priority::priority_cycle(net)
        .map_or(Ok(()), |(transition, _)| Err(Error::PriorityCycle(transition)))
}
