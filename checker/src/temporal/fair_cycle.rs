//! Looks for a cycle of the product that meets [fairness conditions](super::fairness).
//!
//! More edges can spoil such a cycle, so a component that fails is split: the edges that a condition
//! rules out are taken away, and the components of the rest are tried. This is the algorithm of Baier,
//! Blahoudek, Duret-Lutz, Klein, Müller and Strejček (*Generic Emptiness Check for Fun and Profit*,
//! ATVA 2019). For weak and strong fairness it never has to guess, and takes polynomial time.
//!
//! It needs the edges, so they are stored. The test is run each time that the graph has grown fourfold.

use hashbrown::{HashMap, HashSet};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::automaton::{Promises, StateId};
use super::fairness::{Fairness, Prospect, Seen};
use super::kripke::Kripke;
use super::normal_form::{LtlId, NormalForm};
use super::product::{End, Product, keep_common, pack, unpack};
use super::propositions::{Letter, Propositions};
use super::report::{Count, Halt, Obstacle};
use crate::ClassId;
use crate::budget::Share;
use crate::effort::{MOST_GUESSWORK, STATES_BEFORE_FAIRNESS_TEST};
use crate::search::TransitionSystem;

/// What a state or an edge costs, with the tables of the test.
const BYTES_PER_ITEM: usize = 80;

#[derive(Clone, Copy)]
struct Edge {
    source: u32,
    target: u32,
    letter: Letter,
    promises: Promises,
}

/// Edges among which a cycle is looked for.
struct Task {
    edges: Vec<Edge>,
    /// What the cycle is not to rely on, as another task does.
    given_up: Vec<LtlId>,
    is_guess: bool,
}

/// How a counter-example ends: with the letters that it repeats, unless they do not matter.
struct Found(Option<Seen>);

struct Search<'a> {
    product: Product<'a>,
    fairness: &'a Fairness,
    /// Each with whether it is expanded.
    states: Vec<((ClassId, StateId), bool)>,
    numbers: HashMap<(ClassId, StateId), u32>,
    edges: Vec<Edge>,
    /// The targets that a depth-first search would take next.
    stack: Vec<u32>,
    guesswork: usize,
    share: Share,
}

/// If there is a counter-example, a formula without conditions whose runs are some of them.
pub(super) fn search(
    kripke: &mut Kripke,
    fairness: &Fairness,
    propositions: &mut Propositions,
    count: &mut Count,
) -> Result<Option<NormalForm>, Halt> {
    let may_pause = propositions.reads_events() || fairness.form.counts_steps();
    let mut product = Product::new(kripke, fairness.form.clone(), propositions, count.most);
    product.may_pause = may_pause;
    let initial = unpack(&product.initial_state()?);
    let mut search = Search {
        share: product.meter().share(),
        product,
        fairness,
        states: vec![(initial, false)],
        numbers: HashMap::from([(initial, 0)]),
        edges: Vec::new(),
        stack: Vec::new(),
        guesswork: 0,
    };
    let found = search.run();
    count.needed = search.states.len() as u64;
    Ok(found?.map(|Found(seen)| fairness.narrowed(seen.as_ref())))
}

impl Search<'_> {
    /// After the first round, every other state is taken depth first, which closes long cycles sooner.
    fn run(&mut self) -> Result<Option<Found>, Halt> {
        let (mut oldest, mut goal) = (0, STATES_BEFORE_FAIRNESS_TEST);
        for expanded in 1.. {
            let is_open = |id: &u32| !self.states[*id as usize].1;
            let is_deep = expanded > STATES_BEFORE_FAIRNESS_TEST && expanded % 2 == 0;
            let deepest = std::iter::from_fn(|| self.stack.pop_if(|_| is_deep)).find(is_open);
            oldest = (oldest..self.states.len() as u32).find(is_open).unwrap_or(u32::MAX);
            if oldest == u32::MAX {
                break;
            }
            let is_pushed = deepest.is_some() || self.stack.is_empty();
            if let Some(found) = self.expand(deepest.unwrap_or(oldest), is_pushed)? {
                return Ok(Some(found));
            }
            self.share.meter().count(self.states.len() as u64, expanded as u64)?;
            if expanded == goal {
                goal *= 4;
                if let Some(found) = self.fair_component()? {
                    return Ok(Some(found));
                }
            }
        }
        self.fair_component()
    }

    fn expand(&mut self, source: u32, is_pushed: bool) -> Result<Option<Found>, Halt> {
        let ((class, state), is_expanded) = &mut self.states[source as usize];
        *is_expanded = true;
        self.product.cache(&pack(*class, *state)).map_err(|stop| self.product.explain(stop))?;
        match self.product.end() {
            Some(End::Settled) => return Ok(Some(Found(None))),
            Some(End::Rests) => {
                let idle = self.holds_in(self.product.idle_letter_of_cached());
                return Ok(Some(Found(Some(self.fairness.seen([idle].into_iter())))));
            }
            None => {}
        }
        for (letter, promises, target) in self.product.edges() {
            self.share.reserve((self.states.len() + self.edges.len()) * BYTES_PER_ITEM)?;
            let target = *self.numbers.entry(target).or_insert_with(|| {
                self.states.push((target, false));
                self.states.len() as u32 - 1
            });
            self.edges.push(Edge { source, target, letter, promises });
            self.stack.extend(is_pushed.then_some(target));
        }
        Ok(None)
    }

    /// For each node of the formula, whether it holds in the letter.
    fn holds_in(&self, letter: Letter) -> Vec<bool> {
        self.fairness
            .form
            .on_constant_word(|number| self.product.propositions.holds(letter, number))
    }

    fn fair_component(&mut self) -> Result<Option<Found>, Halt> {
        let (meter, nodes) = (self.share.meter().clone(), self.fairness.form.nodes.len());
        let whole = |edges| Task { edges, given_up: Vec::new(), is_guess: false };
        let mut tasks: Vec<Task> = components(&self.edges).into_iter().map(whole).collect();
        // The tasks have no edge in common, but for those that guesses have copied.
        let (mut copies, mut copied) = (meter.share(), 0);
        while let Some(Task { edges, mut given_up, is_guess }) = tasks.pop() {
            meter.poll()?;
            let mut promised = None;
            for edge in &edges {
                keep_common(&mut promised, self.product.automaton.untils(edge.promises));
            }
            if promised.is_none_or(|untils| !untils.is_empty()) {
                continue;
            }
            let letters: HashSet<Letter> = edges.iter().map(|edge| edge.letter).collect();
            self.guesswork += if is_guess { edges.len() + letters.len() * nodes } else { 0 };
            if self.guesswork > MOST_GUESSWORK {
                return Err(Halt::Obstacle(Obstacle::Automaton));
            }
            let in_time = || letters.iter().copied().take_while(|_| meter.poll().is_ok());
            let seen = self.fairness.seen(in_time().map(|letter| self.holds_in(letter)));
            meter.poll()?;

            let ((_, state), _) = self.states[edges[0].source as usize];
            let conditions: Vec<LtlId> = self.product.automaton.conditions(state).collect();
            let (lasting, guesses) = match self.fairness.prospect(&conditions, &seen, &given_up) {
                Prospect::Met => return Ok(Some(Found(Some(seen)))),
                Prospect::Hopeless => continue,
                Prospect::Needs(lasting) => (lasting, false),
                Prospect::Choice(lasting) => (vec![lasting], true),
            };
            let is_kept = |&letter: &Letter| {
                let holds = self.holds_in(letter);
                lasting.iter().all(|&id| holds[id as usize])
            };
            let kept: HashSet<Letter> = in_time().filter(is_kept).collect();
            meter.poll()?;
            let rest: Vec<Edge> =
                edges.iter().copied().filter(|e| kept.contains(&e.letter)).collect();
            let (inner, is_guess) = (given_up.clone(), is_guess || guesses);
            if guesses {
                copied = tasks.iter().map(|task| task.edges.len()).sum::<usize>().max(copied);
                copies.reserve(copied * size_of::<Edge>())?;
                given_up.extend(lasting);
                tasks.push(Task { edges, given_up, is_guess });
            }
            let task = |edges| Task { edges, given_up: inner.clone(), is_guess };
            tasks.extend(components(&rest).into_iter().map(task));
        }
        Ok(None)
    }
}

/// The edges within each strongly connected component that has some.
fn components(edges: &[Edge]) -> Vec<Vec<Edge>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(0, edges.len());
    let mut nodes = HashMap::new();
    for edge in edges {
        let [source, target] = [edge.source, edge.target]
            .map(|state| *nodes.entry(state).or_insert_with(|| graph.add_node(())));
        graph.add_edge(source, target, ());
    }
    let mut component_of = vec![0; graph.node_count()];
    for (component, members) in (0u32..).zip(kosaraju_scc(&graph)) {
        members.iter().for_each(|node| component_of[node.index()] = component);
    }
    let mut within = std::collections::BTreeMap::<u32, Vec<Edge>>::new();
    for (edge, ends) in edges.iter().zip(graph.raw_edges()) {
        let component = component_of[ends.source().index()];
        if component == component_of[ends.target().index()] {
            within.entry(component).or_default().push(*edge);
        }
    }
    within.into_values().collect()
}
