//! The loop that grows the visible part of each approximation in turn, until a question is decided.
//!
//! Each abstraction that has not decided is tried again with its [counters](super::counters). Those rounds
//! wait until the others have done twice their work, so they cost little where they do not help.

use std::collections::VecDeque;

use super::components::{Components, Visible};
use super::counters::Counter;
use super::projection::{Focus, Projection, Rest};
use crate::budget::Meter;
use crate::effort::{COUNTER_TRIES, FIRST_APPROXIMATION, HEAD_START};
use crate::{PlaceId, Stop, System};

/// What has come of asking the question of a projection.
pub(crate) enum Round {
    Decided,
    /// These places of the net may be what the projection lacks, the likeliest first.
    Refine(Vec<PlaceId>),
}

/// What all approximations of one refinement share.
pub(crate) struct Context<'a> {
    pub(super) system: &'a System,
    pub(super) focus: &'a Focus<'a>,
    pub(super) components: Components<'a>,
    pub(super) meter: &'a Meter,
    /// The latest refinement candidates that any round has named.
    pub(super) candidates: Vec<PlaceId>,
}

/// One way to make a small net of the visible places, and to choose the next ones.
pub(crate) trait Approximation {
    /// `None` if a sum has too many tokens.
    fn project(&self, context: &Context<'_>, visible: &Visible) -> Option<Projection>;

    /// Makes more places visible after a round that has not decided: one that named these candidates,
    /// or else one that was stopped. Returns whether it has.
    fn grow(
        &mut self,
        context: &Context<'_>,
        visible: &mut Visible,
        projection: &Projection,
        candidates: Option<&[PlaceId]>,
    ) -> bool;

    /// Whether a round that ran out of effort is worth repeating with more.
    fn is_worth_more_effort(&self) -> bool {
        true
    }
}

/// Makes an approximation, if the net lends itself to it.
pub(crate) type Recipe = fn(&Context<'_>) -> Option<Box<dyn Approximation>>;

struct Track {
    approximation: Box<dyn Approximation>,
    visible: Visible,
    /// The effort that was not enough for these places.
    outgrown: u64,
}

/// The rounds with counters.
#[derive(Default)]
struct Counting {
    waiting: VecDeque<Visible>,
    work: u64,
    /// How many have been stopped.
    stops: usize,
}

/// Ends when a round decides, or when no approximation can grow or be explored within the budget. Only a
/// stop of `meter` itself is an error.
pub(crate) fn refine(
    system: &System,
    focus: &Focus<'_>,
    recipes: &[Recipe],
    meter: &Meter,
    mut ask: impl FnMut(&Projection, &Meter) -> Result<Round, Stop>,
) -> Result<(), Stop> {
    let components = Components::of(system, focus.irregular, focus.places, meter);
    let visible = first_visible(system, focus, &components);
    let mut context = Context { system, focus, components, meter, candidates: Vec::new() };
    let track = |approximation| Track { approximation, visible: visible.clone(), outgrown: 0 };
    let mut tracks: Vec<Track> =
        recipes.iter().filter_map(|make| make(&context)).map(track).collect();
    let (mut effort, mut turn) = (FIRST_APPROXIMATION, 0);
    let (mut counting, start) = (Counting::default(), meter.work() + HEAD_START);
    loop {
        while !counting.waiting.is_empty()
            && (tracks.is_empty() || start + 3 * counting.work <= meter.work())
        {
            if counting.decides(&context, effort, &mut ask)? {
                return Ok(());
            }
        }
        if tracks.is_empty() {
            return Ok(());
        }
        if tracks.iter().all(|track| track.outgrown == effort) {
            effort = effort.saturating_mul(4);
        }
        turn %= tracks.len();
        let Track { approximation, visible, outgrown } = &mut tracks[turn];
        let goes_on = *outgrown == effort || {
            meter.charge(1000 * (system.transitions.len() + system.sets.len()))?;
            let Some(projection) = approximation.project(&context, visible) else { return Ok(()) };
            // Nothing follows the whole net, so there is nothing to save effort for.
            let limited =
                meter.with_effort(if projection.is_whole(system) { u64::MAX } else { effort });
            let candidates = match ask(&projection, &limited) {
                Ok(Round::Decided) => return Ok(()),
                Ok(Round::Refine(candidates)) => Some(candidates),
                Err(_) => meter.poll().map(|()| None)?,
            };
            if projection.has_every_run() && !projection.is_whole(system) && *outgrown == 0 {
                counting.waiting.extend((counting.stops < COUNTER_TRIES).then(|| visible.clone()));
            }
            let has_grown =
                approximation.grow(&context, visible, &projection, candidates.as_deref());
            let is_outgrown = !has_grown && candidates.is_none() && limited.is_spent();
            *outgrown = if is_outgrown { effort } else { 0 };
            if let Some(candidates) = candidates.filter(|some| !some.is_empty()) {
                context.candidates = candidates;
            }
            has_grown || is_outgrown && approximation.is_worth_more_effort()
        };
        if goes_on {
            turn += 1;
        } else {
            tracks.remove(turn);
        }
    }
}

impl Counting {
    /// Asks the question of the abstraction that has waited longest, if it has counters.
    fn decides(
        &mut self,
        context: &Context<'_>,
        effort: u64,
        ask: &mut impl FnMut(&Projection, &Meter) -> Result<Round, Stop>,
    ) -> Result<bool, Stop> {
        let &Context { system, focus, meter, .. } = context;
        let (Some(mut visible), before) = (self.waiting.pop_front(), meter.work()) else {
            return Ok(false);
        };
        let (net, irregular) = (context.system, &context.focus.irregular);
        visible.counters =
            Counter::all(net, irregular, &visible.is_kept, &visible.shared, context.meter);
        let projection = (!visible.counters.is_empty())
            .then(|| Projection::new(system, &visible, focus, Rest::Arbitrary));
        let round = projection.flatten().map(|it| ask(&it, &meter.with_effort(effort)));
        if matches!(round, Some(Ok(Round::Decided))) {
            return Ok(true);
        }
        meter.charge(1000 * (system.transitions.len() + system.sets.len()))?;
        self.work += meter.work() - before;
        self.stops += usize::from(matches!(round, Some(Err(_))));
        if self.stops >= COUNTER_TRIES {
            self.waiting.clear();
        }
        Ok(false)
    }
}

/// The places that are asked about, and those whose tokens move when a transition that is asked about
/// fires.
fn first_visible(system: &System, focus: &Focus<'_>, components: &Components<'_>) -> Visible {
    let sets =
        system.sets.iter().filter(|set| set.members.iter().any(|t| focus.transitions.contains(t)));
    let arcs = sets.flat_map(|set| &set.members).flat_map(|&t| &system[t].arcs);
    let moved = arcs.filter(|arc| arc.kind.moves_tokens()).map(|arc| arc.place);
    let mut visible = Visible::empty(system);
    for place in focus.places.iter().copied().chain(moved) {
        components.add(&mut visible, place);
    }
    visible
}
