//! The dates on which a net is unrolled, and its intervals in steps of them.
//!
//! **Outwards.** Round every date of a run up to the grid. The order of its firings stays, and a time
//! between `a` and `b` becomes one between `a` rounded down and `b` rounded up. So the net with its
//! intervals closed and rounded outwards has an image of every run. With closed intervals and a step of 1,
//! no interval changes.
//!
//! **Inwards.** With its intervals rounded inwards, it has exactly the real runs that fire on the grid.

use num_integer::gcd;

use crate::classes::clock::Clock;
use crate::classes::concrete::Ticks;
use crate::classes::rules::Rules;
use crate::effort::{FIRST_WINDOW, STEPS_IN_A_USUAL_BOUND};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Grid {
    /// The ticks in one unit of the rules' scaled time.
    pub(crate) unit: Ticks,
    /// The ticks from one date to the next.
    pub(crate) step: Ticks,
}

/// An interval, in steps.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub(crate) lower: Ticks,
    pub(crate) upper: Option<Ticks>,
    /// From this age on, the transition is sure to be ready, and so to hold back those that it outranks.
    pub(crate) ready: Ticks,
}

impl Grid {
    /// Grids of whole units to round outwards to, from the coarsest that is likely to be of use.
    pub(crate) fn outer(rules: &Rules) -> Vec<Self> {
        let mut steps = vec![first_step(rules)];
        while let Some(&step) = steps.last().filter(|&&step| step > 1) {
            steps.push(keeping_points(rules, step / 2));
        }
        steps.into_iter().map(|step| Self { unit: 1, step }).collect()
    }

    /// Those of the grids, or of things made for each, that are tried with a window of this width. A finer
    /// grid gets as many layers, and so less time. So it joins in only as the window grows.
    pub(crate) fn for_window<T>(grids: &[T], width: usize) -> &[T] {
        &grids[..grids.len().min((width / FIRST_WINDOW).ilog2().div_ceil(2) as usize + 1)]
    }

    /// Grids on which every interval has a date, from the coarsest.
    pub(crate) fn inner(rules: &Rules) -> Vec<Self> {
        let has_open_bounds = clocks(rules).any(|it| it.down.is_strict() || it.up.is_strict());
        let fractions = [2, 4].into_iter().filter(|_| has_open_bounds);
        let mut grids = Self::outer(rules);
        grids.extend(fractions.map(|unit| Self { unit, step: 1 }));
        let has_date = |span: &Span| span.upper.is_none_or(|upper| span.lower <= upper);
        grids.retain(|grid| grid.inwards(rules).iter().all(has_date));
        grids
    }

    /// For a grid of whole units.
    pub(crate) fn outwards(self, rules: &Rules) -> Vec<Span> {
        debug_assert_eq!(self.unit, 1);
        let up = |time: Ticks| (time + self.step - 1) / self.step;
        let span = |clock: Clock| Span {
            lower: -clock.down.value() / self.step,
            upper: clock.has_deadline().then(|| up(clock.up.value())),
            // An age that is just too young can be rounded up to the bound.
            ready: if clock.is_ready_at_once() { 0 } else { up(-clock.down.value()) + 1 },
        };
        clocks(rules).map(span).collect()
    }

    pub(crate) fn inwards(self, rules: &Rules) -> Vec<Span> {
        let span = |clock: Clock| {
            let (first, last) = (clock.first_age(self.unit), clock.last_age(self.unit));
            let lower = (first + self.step - 1) / self.step;
            Span { lower, upper: last.map(|last| last / self.step), ready: lower }
        };
        clocks(rules).map(span).collect()
    }
}

fn clocks(rules: &Rules) -> impl Iterator<Item = Clock> {
    rules.system.transition_ids().map(|t| rules.clock(t))
}

/// 1 if most bounds are small. Otherwise a step that leaves the least of them positive, unless that would
/// make the usual ones too many steps long.
fn first_step(rules: &Rules) -> Ticks {
    let ends = |clock: Clock| {
        [-clock.down.value(), if clock.has_deadline() { clock.up.value() } else { 0 }]
    };
    let mut bounds: Vec<Ticks> = clocks(rules).flat_map(ends).filter(|&bound| bound > 0).collect();
    bounds.sort_unstable();
    match bounds.get(bounds.len() / 2) {
        Some(&usual) if usual > STEPS_IN_A_USUAL_BOUND => {
            keeping_points(rules, bounds[0].min(usual / 2).max(usual / STEPS_IN_A_USUAL_BOUND))
        }
        _ => 1,
    }
}

/// The largest step up to this one that divides every interval of one point, if that is not much smaller.
fn keeping_points(rules: &Rules, step: Ticks) -> Ticks {
    let points = clocks(rules)
        .filter(|clock| clock.has_deadline() && clock.up.value() == -clock.down.value());
    let common = points.fold(0, |common, clock| gcd(common, clock.up.value()));
    let parts = (common + step - 1) / step;
    (parts.max(1)..=(3 * parts).min(parts + 1000))
        .find(|parts| common % parts == 0)
        .map_or(step, |parts| common / parts)
}
