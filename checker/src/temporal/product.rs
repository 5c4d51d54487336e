//! The product of the class graph and the automaton, whose accepting runs are the counter-examples
//! (Vardi and Wolper, LICS 1986).

use std::ops::Range;

use smallvec::SmallVec;

use super::automaton::{Automaton, Promises, SATISFIED, StateId};
use super::kripke::{INITIAL, Kripke, Rest, StepId};
use super::normal_form::{LtlId, NormalForm};
use super::propositions::{Letter, Propositions};
use super::report::Halt;
use crate::budget::{Meter, Share};
use crate::classes::divergence::Divergence;
use crate::classes::successors::Successors;
use crate::search::{Acceptance, TransitionSystem};
use crate::{ClassId, Stop};

/// A state is the number of a class, then that of a state of the automaton.
pub(super) struct Product<'a> {
    pub(super) kripke: &'a mut Kripke,
    /// Whether a divergent class may idle and then go on. It may always idle for ever.
    pub(super) may_pause: bool,
    /// Whether [`Space::facts`](crate::classes::space::Space::facts) are needed of cached states.
    pub(super) needs_facts: bool,
    /// What the last [`Stop`] stands for, as the searches know no other kind of failure.
    halt: Option<Halt>,
    pub(super) propositions: &'a mut Propositions,
    pub(super) automaton: Automaton,
    initial: StateId,
    /// For each class, the letter of a step in which nothing fires.
    letters: Vec<Option<Letter>>,
    cached: Option<(ClassId, StateId)>,
    /// Steps of the cached class, with their letter and the edges of the automaton that read it.
    choices: Vec<(Range<StepId>, Letter, Range<u32>)>,
    /// The letter of a step from the cached class in which nothing fires.
    idle: Letter,
    end: Option<End>,
    /// A search loads each state about twice.
    loads_left: u64,
    share: Share,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) step: StepId,
    /// Where the automaton goes.
    state: StateId,
    promises: Promises,
}

/// Why a path that leads to a state is a counter-example with no more steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum End {
    /// The formula is false whatever follows.
    Settled,
    /// It is false if the run stays in this class for ever.
    Rests,
}

/// Accepts a cycle on which no promise is put off for ever.
pub(super) struct KeepsPromises;

/// As [`KeepsPromises`], if time can also diverge. The product must have `needs_facts`.
pub(super) struct KeepsPromisesInTime;

impl<'a> Product<'a> {
    pub(super) fn new(
        kripke: &'a mut Kripke,
        form: NormalForm,
        propositions: &'a mut Propositions,
        most_states: u64,
    ) -> Self {
        let share = kripke.space.meter.share();
        let (automaton, initial) = Automaton::new(form, share.meter());
        Self {
            kripke,
            may_pause: false,
            needs_facts: false,
            halt: None,
            propositions,
            automaton,
            initial,
            letters: Vec::new(),
            cached: None,
            choices: Vec::new(),
            idle: 0,
            end: None,
            loads_left: most_states.saturating_mul(2),
            share,
        }
    }

    /// The true cause of a stop that a search of this product has returned.
    pub(super) fn explain(&self, stop: Stop) -> Halt {
        self.halt.unwrap_or(Halt::Stopped(stop))
    }

    /// Whether a counter-example can end in the cached state.
    pub(super) fn end(&self) -> Option<End> {
        self.end
    }

    /// The letter that the cached state repeats if it rests.
    pub(super) fn idle_letter_of_cached(&self) -> Letter {
        self.idle
    }

    /// The edges of the cached state, each with its letter and its target.
    #[inline]
    pub(super) fn edges(&self) -> impl Iterator<Item = (Letter, Promises, (ClassId, StateId))> {
        self.choices.iter().flat_map(move |(steps, letter, edges)| {
            self.automaton.edges(edges).iter().flat_map(move |edge| {
                let targets = steps.clone().map(|step| self.kripke.step(step).target);
                targets.map(move |class| (*letter, edge.promises, (class, edge.target)))
            })
        })
    }

    /// How a counter-example ends whose last edge is this one, or that has no edge.
    pub(super) fn end_after(&mut self, last: Option<Edge>) -> Result<Option<End>, Stop> {
        let target = |edge: Edge| pack(self.kripke.step(edge.step).target, edge.state);
        self.cache(&last.map_or(pack(INITIAL, self.initial), target))?;
        Ok(self.end)
    }

    fn load(&mut self, class: ClassId, state: StateId) -> Result<(), Halt> {
        self.loads_left = self.loads_left.checked_sub(1).ok_or(Stop::Classes)?;
        self.choices.clear();
        self.end = (state == SATISFIED).then_some(End::Settled);
        if state == SATISFIED {
            return Ok(());
        }
        let node = self.kripke.expand(class)?;
        let mut steps = node.steps;
        steps.end -= u32::from(node.rest == Rest::Divergent && !self.may_pause);
        if self.needs_facts {
            self.kripke.prepare(class)?;
        }

        let idle = self.idle_letter(class, node.rest)?;
        self.idle = idle;
        if node.rest != Rest::Never
            && self.automaton.accepts_for_ever(state, idle, self.propositions)?
        {
            self.end = Some(End::Rests);
        }
        if self.propositions.reads_events() {
            for step in steps {
                let letter = self.propositions.letter(self.kripke.fired(step))?;
                let edges = self.automaton.expand(state, letter, self.propositions)?;
                self.choices.push((step..step + 1, letter, edges));
            }
            return Ok(());
        }
        let edges = self.automaton.expand(state, idle, self.propositions)?;
        let is_settled = self.automaton.edges(&edges).iter().any(|edge| edge.target == SATISFIED);
        // A formula that speaks of `dead` is best refuted by saying how the run stops.
        if is_settled && !(node.rest == Rest::Dead && self.propositions.reads_more_than_tokens()) {
            self.end = Some(End::Settled);
        }
        self.choices.push((steps, idle, edges));
        Ok(())
    }

    /// Leaves the class loaded if the propositions read events.
    fn idle_letter(&mut self, class: ClassId, rest: Rest) -> Result<Letter, Halt> {
        if let Some(&Some(letter)) = self.letters.get(class as usize) {
            return Ok(letter);
        }
        self.propositions.load(self.kripke.marked(class), rest)?;
        let letter = self.propositions.letter(&[])?;
        if !self.propositions.reads_events() {
            let classes = self.letters.len().max(class as usize + 1);
            self.share.reserve(classes * size_of::<Option<Letter>>())?;
            self.letters.resize(classes, None);
            self.letters[class as usize] = Some(letter);
        }
        Ok(letter)
    }
}

impl TransitionSystem for Product<'_> {
    type Edge = Edge;
    type Workspace = ();

    fn meter(&self) -> &Meter {
        self.share.meter()
    }

    fn workspace(&self) {}

    fn initial_state(&mut self) -> Result<Vec<u8>, Stop> {
        self.cached = None;
        Ok(pack(INITIAL, self.initial).to_vec())
    }

    #[inline]
    fn cell(&self, state: &[u8]) -> Option<(u32, u32)> {
        let (class, state) = unpack(state);
        Some((state, class))
    }

    #[inline]
    fn cache(&mut self, state: &[u8]) -> Result<(), Stop> {
        let (class, state) = unpack(state);
        if self.cached != Some((class, state)) {
            self.cached = None;
            self.load(class, state).map_err(|halt| match halt {
                Halt::Stopped(stop) => stop,
                Halt::Obstacle(_) => {
                    self.halt = Some(halt);
                    Stop::Cancelled
                }
            })?;
            self.cached = Some((class, state));
        }
        Ok(())
    }

    #[inline]
    fn expand(&self, _: &[u8], (): &mut (), out: &mut Successors<Edge>) -> Result<(), Stop> {
        for (steps, _, edges) in &self.choices {
            for edge in self.automaton.edges(edges) {
                for step in steps.clone() {
                    let target = pack(self.kripke.step(step).target, edge.target);
                    out.push(Edge { step, state: edge.target, promises: edge.promises }, &target)?;
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn rank(&self, edge: Edge, _: &[u8]) -> [usize; 3] {
        let promises = self.automaton.untils(edge.promises).len();
        [usize::from(edge.state != SATISFIED), promises, edge.step as usize]
    }
}

impl Acceptance<Product<'_>> for KeepsPromises {
    /// The promises that are on every edge. `None` before the first edge.
    type Summary = Option<SmallVec<[LtlId; 2]>>;

    #[inline]
    fn add(&self, product: &Product<'_>, summary: &mut Self::Summary, _: &[u8], edge: Edge) {
        keep_common(summary, product.automaton.untils(edge.promises));
    }

    fn merge(&self, summary: &mut Self::Summary, other: Self::Summary) {
        other.into_iter().for_each(|promises| keep_common(summary, &promises));
    }

    fn distance(&self, summary: &Self::Summary) -> usize {
        summary.as_ref().map_or(usize::MAX / 2, SmallVec::len)
    }

    fn accepts_rest(&self, product: &Product<'_>, _: &[u8]) -> bool {
        product.end.is_some()
    }
}

impl<'a> Acceptance<Product<'a>> for KeepsPromisesInTime {
    type Summary = (<KeepsPromises as Acceptance<Product<'a>>>::Summary, Divergence);

    fn add(&self, product: &Product<'a>, summary: &mut Self::Summary, source: &[u8], edge: Edge) {
        KeepsPromises.add(product, &mut summary.0, source, edge);
        let (space, set) = (&product.kripke.space, product.kripke.step(edge.step).set());
        let facts = space.facts(product.kripke.class(unpack(source).0));
        if let Some(&step) = facts.moves.iter().find(|step| Some(step.set) == set) {
            summary.1.add(space, facts, step);
        }
    }

    fn merge(&self, summary: &mut Self::Summary, (promises, time): Self::Summary) {
        KeepsPromises.merge(&mut summary.0, promises);
        summary.1.merge(time);
    }

    fn distance(&self, (promises, time): &Self::Summary) -> usize {
        KeepsPromises.distance(promises) + time.missing_conditions()
    }

    fn accepts_rest(&self, product: &Product<'a>, state: &[u8]) -> bool {
        KeepsPromises.accepts_rest(product, state)
    }
}

#[inline]
pub(super) fn keep_common(summary: &mut Option<SmallVec<[LtlId; 2]>>, promises: &[LtlId]) {
    match summary {
        Some(common) => common.retain(|until| promises.binary_search(until).is_ok()),
        None => *summary = Some(promises.into()),
    }
}

#[inline]
pub(super) fn pack(class: ClassId, state: StateId) -> [u8; 8] {
    bytemuck::cast([class, state])
}

#[inline]
pub(super) fn unpack(state: &[u8]) -> (ClassId, StateId) {
    let [class, state]: [u32; 2] = bytemuck::pod_read_unaligned(state);
    (class, state)
}
