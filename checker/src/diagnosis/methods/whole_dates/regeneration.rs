//! Plants that are driven by periodic clocks, and whose work is all done before the next tick.
//!
//! A *metronome* is a transition that is always enabled and has an interval of one point. Suppose that
//! nothing else is enabled at first. Until the next tick, the arcs bound how often each other transition
//! can fire. The time between two firings is at most the upper bound of the second, so the sum of those
//! bounds is a date by which all work has ended. If only the initial marking can stay for that long, then
//! every run without a fault is in it before every tick: it *regenerates*. So each pair can be taken to
//! start at the tick before its fault.
//!
//! Three tasks with the period 30, each of which runs for at most 5 and sends for at most 2, are all asleep
//! again at 21. A solver would need every order of the tasks to see that.

use num_integer::{gcd, lcm};

use super::unrolled_twin::{Faults, Rounded, UnrolledTwin};
use crate::budget::Meter;
use crate::classes::concrete::Ticks;
use crate::effort::{FIRST_QUERY, MOST_PHASES};
use crate::sat::{Count, Lit, Solver, TRUE};
use crate::unrolling::{Span, Unrolling, tests};
use crate::{Stop, TransitionId};

pub(super) struct Regeneration {
    /// The steps from one tick to the next, and the ticks after which all metronomes tick together.
    period: Ticks,
    phases: Ticks,
    /// So many steps after a tick, a run without a fault is in the initial marking. It is at most the period.
    pub(super) settled: Ticks,
}

impl Regeneration {
    pub(super) fn of(plant: &Rounded<'_>, meter: &Meter) -> Result<Option<Self>, Stop> {
        let (rules, structure) = (&plant.replay.rules, &plant.laws.structures[1]);
        let (system, initial) = (&rules.system, rules.system.initial_marking());
        let is_metronome = |t: TransitionId| plant.metronomes.iter().any(|it| it.transition == t);
        let can_fail = |set: &crate::SetId| plant.replay.is_fault_set[set.index()];
        let period = plant.metronomes.iter().fold(0, |period, it| gcd(period, it.period));
        let phases = plant.metronomes.iter().try_fold(1, |phases, it| {
            Some(lcm(phases, it.period / period)).filter(|&phases| phases <= MOST_PHASES)
        });
        let is_idle =
            system.transition_ids().all(|t| is_metronome(t) || !system[t].is_enabled(&initial));
        let is_driven =
            period > 0 && is_idle && !plant.metronomes.iter().flat_map(|it| &it.sets).any(can_fail);
        let Some(phases) = phases.filter(|_| is_driven) else { return Ok(None) };

        let firings = structure.most_firings_from_start(rules, is_metronome, meter)?;
        let workers = || {
            system.transition_ids().filter(|&t| !is_metronome(t) && firings[t.index()] != Some(0))
        };
        let upper = |t: TransitionId| plant.spans[t.index()].upper;
        let work = workers().try_fold(0, |sum: Ticks, t| {
            sum.checked_add(upper(t)?.checked_mul(firings[t.index()]?.try_into().ok()?)?)
        });
        let Some(work) = work.filter(|&work| work < period) else { return Ok(None) };

        // None of these is enabled once the work has ended and its upper bound has passed.
        let urgent = || workers().filter(|&t| upper(t) < Some(period - work));
        let mut solver = Solver::new(meter);
        let any = Unrolling::from_any(&mut solver, rules, &plant.spans, &plant.caps[1], TRUE);
        urgent().for_each(|t| solver.add(tests(rules, t, &any.markings[0]).map(|holds| !holds)));
        let differences = initial_tokens(plant, &any.markings[0]).flat_map(|(count, tokens)| {
            [!count.surely_at_least(tokens), count.at_least(tokens + 1)]
        });
        solver.add(differences);
        let settled = work + urgent().filter_map(upper).max().unwrap_or(0) + 1;
        Ok((solver.solve(&[], FIRST_QUERY)? == Some(false)).then_some(Self {
            period,
            phases,
            settled,
        }))
    }

    /// One twin for each tick until the metronomes repeat, which starts just before that tick.
    pub(super) fn twins<'a>(&self, plant: &'a Rounded<'a>, meter: &Meter) -> Vec<UnrolledTwin<'a>> {
        (1..=self.phases)
            .map(|phase| UnrolledTwin::from_tick(plant, phase * self.period, meter))
            .collect()
    }

    /// Whether every pair has ended once the healthy copy has settled, as the numbers of firings alone show.
    /// All that fires until then is taken for one instant, in which only the metronomes have intervals.
    pub(super) fn ends_every_pair(&self, plant: &Rounded<'_>, meter: &Meter) -> Result<bool, Stop> {
        let mut spans: Vec<Span> =
            plant.spans.iter().map(|&span| Span { lower: 0, upper: None, ..span }).collect();
        for t in plant.metronomes.iter().map(|it| it.transition.index()) {
            spans[t] = plant.spans[t];
        }
        let untimed = plant.with_spans(spans, meter)?;
        for mut twin in self.twins(&untimed, meter) {
            twin.extend(Faults::Must)?;
            let tokens = initial_tokens(plant, &twin.copies[1].markings[1]);
            let mut assumptions: Vec<Lit> = vec![twin.goes_on[0]];
            assumptions.extend(tokens.flat_map(|(count, tokens)| count.is(tokens)));
            if twin.solver.solve(&assumptions, FIRST_QUERY)? != Some(false) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// For each place that is tested, its count in the marking and its initial tokens.
fn initial_tokens<'m>(
    plant: &'m Rounded<'_>,
    marking: &'m [Count],
) -> impl Iterator<Item = (&'m Count, usize)> {
    let places = marking.iter().zip(&plant.replay.rules.system.places).zip(&plant.replay.is_tested);
    places
        .filter(|&(_, &is_tested)| is_tested)
        .map(|((count, place), _)| (count, place.tokens as usize))
}
