//! Decides formulas on a whole class graph, by the tableau of Lichtenstein and Pnueli (POPL 1985):
//! guess at each step which temporal subformulas hold at the next, and look for a fair component.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use tinalens_checker::temporal::{Atom, Binary, Unary};
use tinalens_checker::{Abstraction, Interval, SetId, Status, System, TransitionId};

use super::tree::Tree;
use crate::support::at_most;

pub const MOST_MODALITIES: usize = 5;
const MOST_CLASSES: u64 = 120;

/// A structure whose paths are runs. State 0 is initial.
#[derive(Clone)]
pub struct Kripke {
    pub states: Vec<State>,
    members: Vec<Vec<TransitionId>>,
}

#[derive(Clone)]
pub struct State {
    tokens: Vec<u32>,
    pub status: Status,
    pub is_divergent: bool,
    /// What fires, or `None` for a step at rest, and where it leads.
    pub steps: Vec<(Option<SetId>, usize)>,
}

/// A step, with a guess for each temporal subformula.
#[derive(Clone, Copy)]
struct Position<'a> {
    state: &'a State,
    fired: &'a [TransitionId],
    modalities: &'a [&'a Tree],
    guesses: usize,
}

pub fn modalities(tree: &Tree) -> Vec<&Tree> {
    let mut found = Vec::new();
    for tree in tree.subtrees() {
        let is_modality = matches!(
            tree,
            Tree::Unary(Unary::Next | Unary::Always | Unary::Eventually, _)
                | Tree::Binary(Binary::Until | Binary::Release, ..)
        );
        found.extend((is_modality && !found.contains(&tree)).then_some(tree));
    }
    found
}

impl Kripke {
    /// `None` if the graph is too large.
    pub fn of(system: &System) -> Option<Self> {
        let graph = system.class_graph(Abstraction::Automatic, &at_most(MOST_CLASSES)).unwrap();
        let is_timed = system.transitions.iter().any(|t| t.interval != Interval::ANY);
        let state = |id: u32| {
            let class = graph.class(id);
            let mut tokens = vec![0; system.places.len()];
            class.marking.iter().for_each(|&(place, count)| tokens[place.index()] = count);
            let edges = graph.successors(id).into_iter();
            let mut steps: Vec<_> = edges.map(|e| (Some(e.set), e.target as usize)).collect();
            let can_wait = class.enabled.iter().all(|&t| system[t].interval.upper.is_none());
            let is_divergent = is_timed && can_wait && !steps.is_empty();
            steps.extend((is_divergent || steps.is_empty()).then_some((None, id as usize)));
            State { tokens, status: class.status, is_divergent, steps }
        };
        graph.summary().stop.is_none().then(|| Self {
            states: (0..graph.summary().classes as u32).map(state).collect(),
            members: system.sets.iter().map(|set| set.members.to_vec()).collect(),
        })
    }

    /// The states that the steps lead through, from the initial one on.
    pub fn follow(&self, steps: &[Option<SetId>]) -> Vec<usize> {
        steps.iter().fold(vec![0], |mut path, &step| {
            let state = &self.states[*path.last().unwrap()];
            path.push(state.steps.iter().find(|edge| edge.0 == step).expect("the step exists").1);
            path
        })
    }

    /// The paths that start with these steps, and then repeat them from a position, or go on freely.
    pub fn starting_with(&self, steps: &[Option<SetId>], repeats: Option<usize>) -> Self {
        // These classes may be finer than the checker's, and take some laps to come back.
        let (mut steps, mut repeats) = (steps.to_vec(), repeats);
        if let Some(from) = repeats {
            let lap = steps[from..].to_vec();
            repeats = loop {
                let path = self.follow(&steps);
                let mut starts = (from..steps.len()).step_by(lap.len());
                match starts.find(|&start| path[start] == path[steps.len()]) {
                    None => steps.extend(&lap),
                    start => break start,
                }
            };
        }
        let (path, shift) = (self.follow(&steps), steps.len());
        let mut states: Vec<State> = (0..shift)
            .map(|at| State { steps: vec![(steps[at], at + 1)], ..self.states[path[at]].clone() })
            .collect();
        if let Some(last) = states.last_mut() {
            last.steps[0].1 = repeats.unwrap_or(shift + path[shift]);
        }
        states.extend(self.states.iter().filter(|_| repeats.is_none()).map(|state| State {
            steps: state.steps.iter().map(|&(step, to)| (step, to + shift)).collect(),
            ..state.clone()
        }));
        Self { states, members: self.members.clone() }
    }

    /// Whether the formula has this value on some path.
    pub fn has_path(&self, tree: &Tree, value: bool) -> bool {
        let modalities = &modalities(tree)[..];
        let choices = 1 << modalities.len();
        // A junction is a state with what its predecessor guessed. Edges are positions.
        let mut graph = DiGraph::<(), usize>::new();
        let junctions: Vec<_> =
            (0..self.states.len() * choices).map(|_| graph.add_node(())).collect();
        let mut starts = Vec::new();
        for (id, state) in self.states.iter().enumerate() {
            for (&(step, to), guesses) in
                state.steps.iter().flat_map(|step| (0..choices).map(move |guesses| (step, guesses)))
            {
                let fired = step.map_or(&[][..], |set| &self.members[set.index()]);
                let position = Position { state, fired, modalities, guesses };
                let bits = |test: &dyn Fn(&Tree) -> bool| {
                    modalities
                        .iter()
                        .rev()
                        .fold(0, |bits, tree| bits << 1 | usize::from(test(tree)))
                };
                let confirmed = bits(&|tree| match tree {
                    Tree::Unary(Unary::Next, a) => position.holds(a),
                    _ => position.holds(tree),
                });
                let target = junctions[to * choices + guesses];
                let settled = bits(&|tree| position.settles(tree));
                graph.add_edge(junctions[id * choices + confirmed], target, settled);
                starts.extend((id == 0 && position.holds(tree) == value).then_some(target));
            }
        }
        // Components come in reverse topological order.
        let mut is_good = vec![false; junctions.len()];
        for component in kosaraju_scc(&graph) {
            use petgraph::visit::EdgeRef;
            let edges = || component.iter().flat_map(|&node| graph.edges(node));
            let inner = edges().filter(|edge| component.contains(&edge.target()));
            let is_fair =
                inner.map(|edge| *edge.weight()).reduce(|a, b| a | b) == Some(choices - 1);
            let good = is_fair || edges().any(|edge| is_good[edge.target().index()]);
            component.iter().for_each(|node: &NodeIndex| is_good[node.index()] = good);
        }
        starts.iter().any(|start| is_good[start.index()])
    }
}

impl Position<'_> {
    fn holds(&self, tree: &Tree) -> bool {
        self.value(tree) != 0
    }

    /// Whether the subformula's value here needs no appeal to the far future.
    fn settles(&self, tree: &Tree) -> bool {
        match tree {
            Tree::Unary(Unary::Eventually, b) | Tree::Binary(Binary::Until, _, b) => {
                !self.holds(tree) || self.holds(b)
            }
            Tree::Unary(Unary::Always, b) | Tree::Binary(Binary::Release, _, b) => {
                self.holds(tree) || !self.holds(b)
            }
            _ => true,
        }
    }

    fn value(&self, tree: &Tree) -> i64 {
        let next =
            || self.guesses >> self.modalities.iter().position(|&m| m == tree).unwrap() & 1 == 1;
        i64::from(match tree {
            Tree::Atom(Atom::Integer(value)) => return *value,
            Tree::Atom(Atom::Tokens(place)) => return self.state.tokens[place.index()].into(),
            Tree::Atom(Atom::Fires(some)) => some.iter().any(|t| self.fired.contains(t)),
            Tree::Atom(Atom::Dead) => self.state.status != Status::Live,
            Tree::Atom(_) => self.state.is_divergent,
            Tree::Unary(Unary::Not, a) => !self.holds(a),
            Tree::Unary(Unary::Next, _) => next(),
            Tree::Unary(Unary::Always, a) => self.holds(a) && next(),
            Tree::Unary(Unary::Eventually, a) => self.holds(a) || next(),
            Tree::Unary(_, a) => return -self.value(a),
            Tree::Binary(operator, a, b) => {
                let (a, b) = (self.value(a), self.value(b));
                match operator {
                    Binary::And => a != 0 && b != 0,
                    Binary::Or => a != 0 || b != 0,
                    Binary::Implies => a == 0 || b != 0,
                    Binary::Equivalent => (a == 0) == (b == 0),
                    Binary::Until => b != 0 || a != 0 && next(),
                    Binary::Release => b != 0 && (a != 0 || next()),
                    Binary::Less => a < b,
                    Binary::AtMost => a <= b,
                    Binary::Equal => a == b,
                    Binary::Unequal => a != b,
                    Binary::AtLeast => a >= b,
                    Binary::Greater => a > b,
                    Binary::Add => return a + b,
                    Binary::Subtract => return a - b,
                    _ => return a * b,
                }
            }
        })
    }
}
