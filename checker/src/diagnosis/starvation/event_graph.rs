//! What the arcs alone say of the dates of numbered firings.
//!
//! Where a place has one producer and `n` tokens, the `k`-th firing of a transition that takes from it
//! comes after firing `k - n` of that producer, as in the event graphs of Baccelli, Cohen, Olsder and
//! Quadrat (*Synchronization and Linearity*, 1992). Lower bounds hold in every run, and upper bounds in
//! runs without a fault.

use std::cmp::Reverse;

use hashbrown::HashMap;
use petgraph::graph::DiGraph;
use petgraph::visit::Topo;

use crate::budget::Meter;
use crate::diagnosis::plant::Plant;
use crate::{ArcKind, PlaceId, Stop, TransitionId};

pub(super) struct EventGraph<'a> {
    pub(super) plant: &'a Plant,
    /// For each place, its only producer, if it has just one and that gives one token.
    producers: Vec<Option<TransitionId>>,
    /// For each place, the transitions other than faults that take from it.
    consumers: Vec<usize>,
    /// The transitions, each after those that must fire as often first. Those that wait for themselves are
    /// left out.
    order: Vec<TransitionId>,
    /// For each transition, whether an observer can count its firings.
    is_counted: Vec<bool>,
}

/// Firing `k + tokens` of the path's last transition comes at least `lead` after firing `k` of its first.
#[derive(Clone, Copy)]
pub(super) struct Path {
    pub(super) tokens: i64,
    pub(super) lead: i64,
    /// The last transition but one.
    pub(super) previous: Option<TransitionId>,
}

/// For each transition, a path to it, if there is one.
pub(super) type Paths = Vec<Option<Path>>;

/// A time for each transition, if it has one.
type Times = Vec<Option<i64>>;

/// A bound on the date of each of the first few firings of each transition.
pub(super) struct FirstDates(Vec<Times>);

impl FirstDates {
    /// Firings are numbered from 1. Those before stand for the start of the run.
    pub(super) fn of(&self, t: TransitionId, firing: i64) -> Option<i64> {
        if firing < 1 { Some(0) } else { self.0[firing as usize - 1][t.index()] }
    }
}

impl<'a> EventGraph<'a> {
    pub(super) fn of(plant: &'a Plant) -> Self {
        let system = &plant.system;
        let (mut gifts, mut consumers) =
            (vec![Vec::new(); system.places.len()], vec![0; system.places.len()]);
        for t in system.transition_ids() {
            system[t]
                .arcs_of(ArcKind::Output)
                .for_each(|arc| gifts[arc.place.index()].push((t, arc.weight)));
            for arc in system[t].arcs_of(ArcKind::Input).filter(|_| !plant.is_fault[t.index()]) {
                consumers[arc.place.index()] += 1;
            }
        }
        let producers = gifts
            .iter()
            .map(|gifts| if let [(t, 1)] = gifts[..] { Some(t) } else { None })
            .collect();
        let mut graph =
            Self { plant, producers, consumers, order: Vec::new(), is_counted: counted(plant) };

        let mut supplies = DiGraph::<(), ()>::new();
        system.transition_ids().for_each(|_| _ = supplies.add_node(()));
        supplies.extend_with_edges(system.transition_ids().flat_map(|t| {
            graph.feeds(t).filter(|&(_, tokens)| tokens == 0).map(move |(from, _)| (from.0, t.0))
        }));
        let mut walk = Topo::new(&supplies);
        graph.order = std::iter::from_fn(|| walk.next(&supplies))
            .map(|node| TransitionId::new(node.index()))
            .collect();
        graph
    }

    pub(super) fn producer(&self, place: PlaceId) -> Option<TransitionId> {
        self.producers[place.index()]
    }

    pub(super) fn is_counted(&self, t: TransitionId) -> bool {
        self.is_counted[t.index()]
    }

    pub(super) fn lower(&self, t: TransitionId) -> i64 {
        self.plant.system[t].interval.lower.value.into()
    }

    /// The paths with the fewest tokens, and of those the slowest, that keep clear of `avoided`.
    pub(super) fn paths_from(
        &self,
        firsts: &[TransitionId],
        avoided: TransitionId,
        meter: &Meter,
    ) -> Result<Paths, Stop> {
        let mut paths: Paths = vec![None; self.plant.system.transitions.len()];
        let rank = |path: &Path| (path.tokens, Reverse(path.lead));
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            meter.charge(50 * self.order.len())?;
            for &t in self.order.iter().filter(|&&t| t != avoided) {
                let longer = |(from, tokens): (TransitionId, i64)| {
                    let path = paths[from.index()]?;
                    let (tokens, lead) = (path.tokens + tokens, path.lead + self.lower(t));
                    Some(Path { tokens, lead, previous: Some(from) })
                };
                let best = match firsts.contains(&t) {
                    true => Some(Path { tokens: 0, lead: 0, previous: None }),
                    false => self.feeds(t).filter_map(longer).min_by_key(rank),
                };
                if best.as_ref().map(rank) != paths[t.index()].as_ref().map(rank) {
                    (paths[t.index()], has_changed) = (best, true);
                }
            }
        }
        Ok(paths)
    }

    pub(super) fn earliest_dates(&self, firings: i64, meter: &Meter) -> Result<FirstDates, Stop> {
        self.first_dates(firings, |t| Some(self.lower(t)), meter)
    }

    pub(super) fn latest_dates(&self, firings: i64, meter: &Meter) -> Result<FirstDates, Stop> {
        self.first_dates(firings, |t| self.deadline(t), meter)
    }

    /// The most time from firing `k` of `entry` to firing `k + n` of each transition, where `n` is the
    /// tokens on its path from the entry, or `stock` if that is less. It is the least solution of a system of
    /// maxima, by Bellman and Ford's method. Entries are at least `gap` apart, and the first is at least that
    /// late.
    pub(super) fn transits(
        &self,
        entry: TransitionId,
        (paths, stock): (&Paths, i64),
        latest: &FirstDates,
        meter: &Meter,
    ) -> Result<Times, Stop> {
        let gap = self.lower(entry);
        let ahead = |t: TransitionId| paths[t.index()].map_or(stock, |path| path.tokens.min(stock));
        // How many entries earlier is the one that the producer's firing is timed from.
        let lag = |t, (from, tokens): (TransitionId, i64)| tokens + ahead(from) - ahead(t);
        // The firings that are timed from no entry are timed from the start.
        let least_start = |t: TransitionId| {
            let mut start = latest.of(t, ahead(t))? - gap;
            for (from, tokens) in self.feeds(t) {
                for firing in 1..=ahead(from) {
                    let entries = firing + tokens - ahead(t);
                    if entries >= 1 {
                        start = start.max(latest.of(from, firing)? - entries * gap);
                    }
                }
            }
            Some(start)
        };
        let mut transits = vec![None; self.plant.system.transitions.len()];
        for &t in &self.order {
            let is_timed = self.feeds(t).all(|feed| lag(t, feed) >= 0);
            transits[t.index()] =
                self.deadline(t).zip(least_start(t)).filter(|_| is_timed).map(|(a, b)| a + b);
        }
        transits[entry.index()] = Some(0);
        for pass in 0.. {
            meter.charge(50 * self.order.len())?;
            let mut has_changed = false;
            for &t in self.order.iter().filter(|&&t| t != entry) {
                let Some((known, deadline)) = transits[t.index()].zip(self.deadline(t)) else {
                    continue;
                };
                let start = self.feeds(t).try_fold(known - gap, |start, feed| {
                    Some(start.max(transits[feed.0.index()]? - gap * lag(t, feed)))
                });
                let transit = start.map(|start| known.max(start + deadline));
                if transit != Some(known) {
                    // What still grows after so many passes is slower than the entries, and falls behind.
                    transits[t.index()] = transit.filter(|_| pass <= self.order.len());
                    has_changed = true;
                }
            }
            if !has_changed {
                break;
            }
        }
        Ok(transits)
    }

    /// An age starts at the latest of the previous firing, the arrivals of the tokens and the start of the
    /// run. `age` is the one at which a transition is taken to fire.
    fn first_dates(
        &self,
        firings: i64,
        age: impl Fn(TransitionId) -> Option<i64>,
        meter: &Meter,
    ) -> Result<FirstDates, Stop> {
        let mut dates = FirstDates(Vec::new());
        for firing in 1..=firings {
            meter.charge(100 * self.order.len())?;
            dates.0.push(vec![None; self.plant.system.transitions.len()]);
            for &t in &self.order {
                let mut waits = self.feeds(t).chain([(t, 1)]);
                let start = waits.try_fold(0, |start: i64, (from, tokens)| {
                    Some(start.max(dates.of(from, firing - tokens)?))
                });
                dates.0[firing as usize - 1][t.index()] = start.zip(age(t)).map(|(a, b)| a + b);
            }
        }
        Ok(dates)
    }

    /// The producers that the transition waits for, each with the tokens between them.
    fn feeds(&self, t: TransitionId) -> impl Iterator<Item = (TransitionId, i64)> {
        let system = &self.plant.system;
        let inputs = system[t].arcs_of(ArcKind::Input).map(|arc| arc.place);
        inputs.filter_map(|place| Some((self.producer(place)?, system[place].tokens.into())))
    }

    /// The upper bound of a transition that waits for its feeds alone, and whose age nothing else can start
    /// again.
    fn deadline(&self, t: TransitionId) -> Option<i64> {
        let transition = &self.plant.system[t];
        let is_plain = transition.arcs.iter().filter(|arc| arc.kind.is_test()).all(|arc| {
            arc.kind == ArcKind::Input
                && arc.weight == 1
                && self.consumers[arc.place.index()] == 1
                && self.producer(arc.place).is_some()
        });
        let upper = transition.interval.upper?;
        (is_plain && !self.plant.is_fault[t.index()]).then_some(upper.value.into())
    }
}

/// A transition is counted if it fires exactly when one observation is made.
fn counted(plant: &Plant) -> Vec<bool> {
    let mut observations = vec![Vec::new(); plant.system.transitions.len()];
    let mut carriers = HashMap::<_, usize>::new();
    for (set, observation) in plant.system.sets.iter().zip(&plant.observations) {
        set.members.iter().for_each(|member| observations[member.index()].push(observation));
        *carriers.entry(observation).or_default() += 1;
    }
    let is_counted = |own: &Vec<&Option<_>>| {
        own.first().is_some_and(|&first| {
            first.is_some()
                && own.iter().all(|&other| other == first)
                && carriers[first] == own.len()
        })
    };
    observations.iter().map(is_counted).collect()
}
