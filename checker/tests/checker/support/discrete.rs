//! Enumerates concrete states: at integer times, which is exact for closed intervals without
//! priorities or relations, or by regions, which is exact for all nets.

use std::collections::HashMap;
use std::hash::Hash;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use petgraph::visit::EdgeRef;
use tinalens_checker::{Marking, Name, Net, Relation, SetId, TransitionId};

use super::simulator::{Subject, may_fire, restarted};

const MOST_STATES: usize = 6000;

#[derive(Clone, Copy, PartialEq)]
pub enum Time {
    Integers,
    Regions,
}

/// An integer part, and the rank of the fractional part among all ages; 0 if there is none.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Age(u32, u32);

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State {
    pub marking: Marking,
    /// `None` if the transition is disabled, or so old that its age no longer matters.
    ages: Vec<Option<Age>>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Move {
    Fire(SetId),
    /// To the next region. It `ticks` if the date becomes a whole number.
    Wait {
        ticks: bool,
    },
}

#[derive(Clone, Copy)]
pub struct Machine<'a> {
    pub net: &'a Net,
    pub relations: &'a [Relation],
    pub time: Time,
    /// Ages are told apart up to here, or up to the transition's own bounds if they are larger.
    pub horizon: u32,
}

impl Time {
    pub fn exact_for(subject: &impl Subject) -> Self {
        let (net, relations) = subject.parts();
        let is_open = net
            .transitions
            .iter()
            .any(|t| t.interval.lower.open || t.interval.upper.is_some_and(|end| end.open));
        let is_plain = net.priorities.is_empty() && relations.is_empty();
        if is_open || !is_plain { Self::Regions } else { Self::Integers }
    }
}

impl State {
    /// Twice the age, rounded to an odd number between integers. `u32::MAX` past the horizon.
    pub fn half_steps(&self, t: TransitionId) -> u32 {
        self.ages[t.index()].map_or(u32::MAX, |Age(whole, rank)| 2 * whole + u32::from(rank > 0))
    }
}

impl Machine<'_> {
    pub fn new(subject: &impl Subject) -> Machine<'_> {
        let (net, relations) = subject.parts();
        Machine { net, relations, time: Time::exact_for(subject), horizon: 0 }
    }

    /// Every reachable state with the sets that can fire from it. `None` if there are too many.
    pub fn states(self) -> Option<Vec<(State, Vec<SetId>)>> {
        let graph = explore(self.initial(), |state| {
            let mut later = [state.clone()];
            let waits = self.wait(&mut later, &mut None).then(|| later[0].clone());
            let firings = self.ready_sets(state).into_iter().map(|set| self.fire(state, set));
            (firings.chain(waits).map(|mut state| {
                rank(state.ages.iter_mut().flatten().collect());
                (state, ())
            }))
            .collect()
        })?;
        Some(graph.node_weights().map(|state| (state.clone(), self.ready_sets(state))).collect())
    }

    /// Every reachable state, with the steps between them. Node 0 is the initial state. A state
    /// comes up once for each fractional part that the date can have in it.
    pub fn graph(self) -> Option<DiGraph<State, Move>> {
        let graph = explore((self.initial(), Some(Age::default())), |(state, watch)| {
            let fire = |set| ((self.fire(state, set), *watch), Move::Fire(set));
            let mut edges: Vec<_> = self.ready_sets(state).into_iter().map(fire).collect();
            let (mut later, mut watch) = ([state.clone()], *watch);
            if self.wait(&mut later, &mut watch) {
                let ticks = watch.as_mut().is_some_and(|watch| std::mem::take(&mut watch.0) > 0);
                edges.push(((later[0].clone(), watch), Move::Wait { ticks }));
            }
            for ((state, watch), _) in &mut edges {
                rank(state.ages.iter_mut().flatten().chain(watch).collect());
            }
            edges
        })?;
        Some(graph.map(|_, (state, _)| state.clone(), |_, &step| step))
    }

    fn initial(self) -> State {
        let marking = self.net.initial_marking();
        State {
            ages: self
                .net
                .transitions
                .iter()
                .map(|t| t.is_enabled(&marking).then(Age::default))
                .collect(),
            marking,
        }
    }

    pub fn is_ready(self, state: &State, t: TransitionId) -> bool {
        let lower = self.net[t].interval.lower;
        self.net[t].is_enabled(&state.marking)
            && state.half_steps(t) >= 2 * lower.value + u32::from(lower.open)
    }

    pub fn ready_sets(self, state: &State) -> Vec<SetId> {
        let can_fire = |&t: &TransitionId| {
            may_fire((self.net, self.relations), &state.marking, t, |t| self.is_ready(state, t))
        };
        self.net.set_ids().filter(|&set| self.net[set].members.iter().all(can_fire)).collect()
    }

    fn fire(self, state: &State, set: SetId) -> State {
        let mut next = state.clone();
        self.net.fire(&mut next.marking, &self.net[set].members);
        for t in restarted(self.net, &state.marking, &self.net[set].members) {
            next.ages[t.index()] = self.net[t].is_enabled(&next.marking).then(Age::default);
        }
        next
    }

    /// One step of time for several copies and a watch. Returns whether the upper bounds allow it.
    fn wait(self, copies: &mut [State], watch: &mut Option<Age>) -> bool {
        let mut ages: Vec<&mut Age> = copies
            .iter_mut()
            .flat_map(|copy| copy.ages.iter_mut().flatten())
            .chain(watch)
            .collect();
        let (lowest, highest) =
            (ages.iter().map(|age| age.1).min(), ages.iter().map(|age| age.1).max());
        for age in &mut ages {
            if self.time == Time::Regions && lowest == Some(0) {
                age.1 += 1;
            } else if Some(age.1) == highest {
                **age = Age(age.0 + 1, 0);
            }
        }
        for (copy, t) in
            (0..copies.len()).flat_map(|copy| self.net.transition_ids().map(move |t| (copy, t)))
        {
            let (age, interval) = (copies[copy].half_steps(t), self.net[t].interval);
            match interval.upper {
                Some(end) if age != u32::MAX && age + u32::from(end.open) > 2 * end.value => {
                    return false;
                }
                None if age > 2 * interval.lower.value.max(self.horizon) => {
                    copies[copy].ages[t.index()] = None
                }
                _ => {}
            }
        }
        true
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    NeverFires,
    Bounded(u64),
    Unbounded,
    NotDiagnosable,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Pair {
    copies: [State; 2],
    /// For each copy, the state of the monitor.
    progress: [u8; 2],
    /// The fractional part of the time since the fault.
    watch: Option<Age>,
}

#[derive(Clone, Copy, Default)]
struct Edge {
    ticks: bool,
    faulty_fires: bool,
}

/// The state that a monitor gives for a run that has the fault.
pub const FOUND: u8 = u8::MAX;

/// The verdict by its definition. `monitor` follows the labels of a run from state 0.
pub fn diagnose(
    machine: Machine<'_>,
    unseen: &[Name],
    monitor: impl Fn(u8, &str) -> u8,
) -> Option<Answer> {
    let net = machine.net;
    let seen = |set| net.label_of(set).filter(|label| !unseen.contains(label));
    let initial =
        Pair { copies: [machine.initial(), machine.initial()], progress: [0; 2], watch: None };
    let graph = explore(initial, |pair| {
        let [faulty, healthy] = pair.copies.each_ref().map(|copy| machine.ready_sets(copy));
        let mut steps: Vec<[Option<SetId>; 2]> = Vec::new();
        for &a in &faulty {
            steps.extend(
                healthy
                    .iter()
                    .filter(|&&b| seen(a).is_some() && seen(a) == seen(b))
                    .map(|&b| [Some(a), Some(b)]),
            );
            steps.extend(seen(a).is_none().then_some([Some(a), None]));
        }
        steps.extend(healthy.iter().filter(|&&b| seen(b).is_none()).map(|&b| [None, Some(b)]));

        let mut edges = Vec::new();
        for step in steps {
            let mut next = pair.clone();
            for (side, set) in (0..2).filter_map(|side| Some((side, step[side]?))) {
                next.copies[side] = machine.fire(&pair.copies[side], set);
                if let Some(label) = net.label_of(set).filter(|_| next.progress[side] != FOUND) {
                    next.progress[side] = monitor(next.progress[side], label);
                }
            }
            next.watch = next.watch.or((next.progress[0] == FOUND).then(Age::default));
            if next.progress[1] != FOUND {
                edges.push((next, Edge { ticks: false, faulty_fires: step[0].is_some() }));
            }
        }
        let mut later = pair.clone();
        if machine.wait(&mut later.copies, &mut later.watch) {
            let ticks = later.watch.as_mut().is_some_and(|watch| std::mem::take(&mut watch.0) > 0);
            edges.push((later, Edge { ticks, faulty_fires: false }));
        }
        for (next, _) in &mut edges {
            rank(
                next.copies
                    .iter_mut()
                    .flat_map(|copy| copy.ages.iter_mut().flatten())
                    .chain(&mut next.watch)
                    .collect(),
            );
        }
        edges
    })?;

    let mut answer = Answer::NeverFires;
    // For each state, the most time that can still pass, rounded up. Components come last to first.
    let mut remaining: Vec<Option<u64>> = vec![None; graph.node_count()];
    for nodes in kosaraju_scc(&graph).into_iter().filter(|nodes| graph[nodes[0]].watch.is_some()) {
        let (inside, leaving): (Vec<_>, Vec<_>) = nodes
            .iter()
            .flat_map(|&node| graph.edges(node))
            .partition(|edge| remaining[edge.target().index()].is_none());
        let has_stopped =
            net.transitions.iter().all(|t| !t.is_enabled(&graph[nodes[0]].copies[0].marking));
        if inside.iter().any(|edge| edge.weight().ticks) {
            if has_stopped || inside.iter().any(|edge| edge.weight().faulty_fires) {
                return Some(Answer::NotDiagnosable);
            }
            answer = Answer::Unbounded;
        }
        let onward = leaving
            .iter()
            .map(|edge| remaining[edge.target().index()].unwrap() + u64::from(edge.weight().ticks));
        let most = onward.max().unwrap_or(0).max((graph[nodes[0]].watch != Some(Age(0, 0))).into());
        nodes.iter().for_each(|node| remaining[node.index()] = Some(most));
    }
    Some(match remaining.into_iter().flatten().max() {
        Some(delay) if answer != Answer::Unbounded => Answer::Bounded(delay),
        _ => answer,
    })
}

/// Renumbers the ranks without gaps.
fn rank(ages: Vec<&mut Age>) {
    let mut ranks: Vec<u32> = ages.iter().map(|age| age.1).chain([0]).collect();
    ranks.sort_unstable();
    ranks.dedup();
    ages.into_iter().for_each(|age| age.1 = ranks.binary_search(&age.1).unwrap() as u32);
}

fn explore<S: Clone + Eq + Hash, E>(
    initial: S,
    successors: impl Fn(&S) -> Vec<(S, E)>,
) -> Option<DiGraph<S, E>> {
    let mut graph = DiGraph::new();
    let mut nodes = HashMap::from([(initial.clone(), graph.add_node(initial))]);
    for source in (0..MOST_STATES as u32).map(Into::into) {
        let Some(state) = graph.node_weight(source) else { return Some(graph) };
        for (next, edge) in successors(state) {
            let target = *nodes.entry(next.clone()).or_insert_with(|| graph.add_node(next));
            graph.add_edge(source, target, edge);
        }
    }
    None
}
