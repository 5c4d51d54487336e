//! The linear class graph as textbooks give it: a variable for every enabled transition, and
//! Floyd-Warshall after every step. Also the benchmark's baseline.

use std::collections::HashMap;

use tinalens_checker::{ArcKind, Marking, Net, TransitionId};

/// A value, and whether it is included. `None` is infinity.
pub type Bound = Option<(i64, bool)>;

const ZERO: Bound = Some((0, true));

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Class {
    pub marking: Marking,
    pub domain: Vec<Vec<Bound>>,
}

pub struct Graph {
    pub classes: Vec<Class>,
    /// For each class, its sets and their targets.
    pub edges: Vec<Vec<(u32, u32)>>,
}

/// Classes are numbered breadth first. `None` if there are more than `limit`.
pub fn graph(net: &Net, limit: usize) -> Option<Graph> {
    let initial = enter(net, net.initial_marking(), &[vec![ZERO]], 0, |_| None);
    let mut numbers = HashMap::from([(initial.clone(), 0)]);
    let mut graph = Graph { classes: vec![initial], edges: Vec::new() };
    while let Some(class) = graph.classes.get(graph.edges.len()).cloned() {
        let mut edges = Vec::new();
        for (set, next) in
            net.set_ids().filter_map(|set| Some((set, fire(net, &class, &net[set].members)?)))
        {
            let target = *numbers.entry(next.clone()).or_insert_with(|| {
                graph.classes.push(next);
                graph.classes.len() as u32 - 1
            });
            edges.push((set.0, target));
        }
        graph.edges.push(edges);
        if graph.classes.len() > limit {
            return None;
        }
    }
    Some(graph)
}

fn fire(net: &Net, class: &Class, members: &[TransitionId]) -> Option<Class> {
    if !members.iter().all(|&member| net[member].is_enabled(&class.marking)) {
        return None;
    }
    let enabled = enabled(net, &class.marking);
    let variable =
        |t: TransitionId| enabled.iter().position(|&other| other == t).map(|position| position + 1);
    let mut domain = class.domain.clone();
    for &member in members {
        for bound in &mut domain[variable(member)?][1..] {
            *bound = tighter(*bound, ZERO);
        }
    }
    close(&mut domain);
    if (0..domain.len()).any(|i| domain[i][i] != ZERO) {
        return None;
    }
    let (mut between, mut after) = (class.marking.clone(), class.marking.clone());
    for arc in members.iter().flat_map(|&member| net[member].arcs_of(ArcKind::Input)) {
        between[arc.place.index()] -= arc.weight;
    }
    net.fire(&mut after, members);
    let kept = |t: TransitionId| {
        variable(t).filter(|_| !members.contains(&t) && net[t].is_enabled(&between))
    };
    Some(enter(net, after, &domain, variable(members[0])?, kept))
}

/// The class of a marking, with time counted from variable `now` of the old domain.
fn enter(
    net: &Net,
    marking: Marking,
    old: &[Vec<Bound>],
    now: usize,
    kept: impl Fn(TransitionId) -> Option<usize>,
) -> Class {
    let enabled = enabled(net, &marking);
    let origins: Vec<_> =
        std::iter::once(Some(now)).chain(enabled.iter().map(|&t| kept(t))).collect();
    let mut domain: Vec<Vec<Bound>> =
        origins.iter().map(|&i| origins.iter().map(|&j| old[i?][j?]).collect()).collect();
    for (i, &t) in (1..).zip(&enabled).filter(|&(i, _)| origins[i].is_none()) {
        let interval = net[t].interval;
        domain[i][i] = ZERO;
        domain[i][0] = interval.upper.map(|upper| (upper.value.into(), !upper.open));
        domain[0][i] = Some((-i64::from(interval.lower.value), !interval.lower.open));
    }
    close(&mut domain);
    Class { marking, domain }
}

fn close(domain: &mut [Vec<Bound>]) {
    for k in 0..domain.len() {
        for i in 0..domain.len() {
            for j in 0..domain.len() {
                let through = domain[i][k].zip(domain[k][j]).map(|(a, b)| (a.0 + b.0, a.1 && b.1));
                domain[i][j] = tighter(domain[i][j], through);
            }
        }
    }
}

fn tighter(a: Bound, b: Bound) -> Bound {
    a.into_iter().chain(b).min()
}

fn enabled(net: &Net, marking: &[u32]) -> Vec<TransitionId> {
    net.transition_ids().filter(|&t| net[t].is_enabled(marking)).collect()
}
