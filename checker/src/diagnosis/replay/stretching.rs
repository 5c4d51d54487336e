//! Dates a pair anew, so that it lasts as long after the fault as the causes of its steps allow.
//!
//! Only steps that bear on each other keep their order. The dates then obey difference constraints. Put
//! the fault at 0 and every other step at a horizon, where a step counts as not having happened, and lower
//! dates until the constraints hold. Solutions are closed under maximum, so this finds one if there is any.
//! The result is played again, so none of this has to be trusted.

use super::{Pair, Replay};
use crate::classes::concrete::Ticks;
use crate::classes::cursor::{Cursor, Firing};
use crate::dbm::Bound;
use crate::diagnosis::bounds::Bounds;
use crate::effort::PASSES_TO_STRETCH;
use crate::{Stop, TransitionId};

/// The ticks in one unit of time. An open bound costs one of them.
const UNIT: Ticks = 1 << 12;
/// With no longer a horizon than this, no date overflows.
const LONGEST: Ticks = 1 << 40;

/// Event 0 is the start, event `i` is step `i - 1`, and the last event stands for all that never happens.
struct Causes {
    /// For each event, the earlier ones that it follows, each by at least some time.
    after: Vec<Vec<(usize, Ticks)>>,
    /// For each event, the earlier ones that it follows by at most some time.
    within: Vec<Vec<(usize, Ticks)>>,
}

impl Replay<'_> {
    /// Adds to `bounds` the longest that the pair can be made to last, if that is news.
    pub(in crate::diagnosis) fn stretch(
        &self,
        pair: &Pair<'_>,
        bounds: &mut Bounds,
    ) -> Result<(), Stop> {
        let is_wanted = bounds.lasting.is_none() && bounds.refuting.is_none();
        let Some(fault) = self.fault_step(pair).filter(|_| is_wanted) else { return Ok(()) };
        let (causes, scale) = (self.causes(pair)?, self.rules.scale as u64);
        let edges = causes.after.iter().chain(&causes.within).map(Vec::len).sum::<usize>();
        // Lasting for more than `known` would be news, and lasting for more than `beyond` cannot be.
        let mut known = (bounds.at_least().unwrap_or(0) / scale) as Ticks;
        let mut beyond =
            bounds.at_most.map_or(LONGEST, |most| (most / scale) as Ticks).min(LONGEST);
        let (mut stride, mut best) = (1, None);
        while known < beyond {
            let tried = (known + stride - 1).min((known + beyond) / 2);
            let (horizon, mut passes) = (tried * UNIT + 1, 0);
            match causes.latest_dates(fault + 1, horizon, &mut passes) {
                Some(dates) => {
                    (known, stride, best) =
                        (tried + 1, LONGEST.min(2 * stride), Some((dates, horizon)))
                }
                None => beyond = tried,
            }
            self.meter.charge(3 * passes * edges)?;
        }
        let Some((dates, horizon)) = best else { return Ok(()) };
        let mut steps: Vec<_> = dates[1..].iter().zip(&pair.steps).collect();
        steps.retain(|&(&date, _)| date < horizon);
        steps.sort_by_key(|&(&date, _)| date);
        self.meter.charge(steps.len() * (500 + 20 * self.rules.transitions()))?;
        let mut stretched = self.start(UNIT);
        let _ = (steps.into_iter()).all(|(date, &(_, sides))| {
            stretched.wait_until(date - dates[0]) && stretched.fire(sides)
        });
        self.note(&stretched, bounds)
    }

    fn causes(&self, pair: &Pair<'_>) -> Result<Causes, Stop> {
        let (rules, never) = (&self.rules, pair.steps.len() + 1);
        let mut causes =
            Causes { after: vec![Vec::new(); never + 1], within: vec![Vec::new(); never + 1] };
        let ticks = |bound: Bound| bound.value() * UNIT - Ticks::from(bound.is_strict());
        // The steps that change what one transition tests keep their order.
        let mut testers = vec![Vec::new(); rules.places];
        for t in rules.system.transition_ids() {
            rules.tests[t.index()].iter().for_each(|arc| testers[arc.place.index()].push(t));
        }
        for copy in 0..2 {
            let (mut cursor, mut firing) = (Cursor::new(rules), Firing::default());
            cursor.load(rules, &rules.initial);
            let mut births: Vec<(TransitionId, usize)> =
                cursor.clocked().iter().map(|&t| (t, 0)).collect();
            let mut last = vec![0; rules.transitions()];
            for (event, set) in
                (1..).zip(&pair.steps).filter_map(|(i, step)| Some((i, step.1[copy]?)))
            {
                self.meter.charge(500 + 20 * rules.transitions())?;
                let moved =
                    rules.effects[set.index()].iter().flat_map(|e| &testers[e.place.index()]);
                for t in moved.copied().chain(rules.bearing_on(set)) {
                    let earlier = std::mem::replace(&mut last[t.index()], event);
                    let is_new =
                        earlier != event && causes.after[event].last() != Some(&(earlier, 0));
                    causes.after[event].extend(is_new.then_some((earlier, 0)));
                }
                let members = rules.members[set.index()].iter().filter_map(|&t| cursor.variable(t));
                for variable in members.chain(cursor.permitters(rules, set)) {
                    let (t, birth) = births[variable as usize - 1];
                    causes.after[event].push((birth, -ticks(rules.clock(t).down)));
                }
                for variable in cursor.rivals(rules, set).unwrap_or_default() {
                    let (t, birth) = births[variable as usize - 1];
                    causes.within[event].push((birth, ticks(rules.clock(t).down.complement())));
                }
                cursor.fire(rules, set, &mut firing).map_err(Stop::TokenOverflow)?;
                for (variable, &(t, birth)) in (1..).zip(&births) {
                    let up = rules.clock(t).up;
                    if up.is_finite() && !firing.variables.iter().any(|&(_, from)| from == variable)
                    {
                        causes.within[event].push((birth, ticks(up)));
                    }
                }
                let birth =
                    |from: u32| from.checked_sub(1).map_or(event, |old| births[old as usize].1);
                births = firing.variables.iter().map(|&(t, from)| (t, birth(from))).collect();
                cursor.load(rules, &firing.marking);
            }
            let pending = births.into_iter().filter(|&(t, _)| rules.clock(t).has_deadline());
            causes.within[never]
                .extend(pending.map(|(t, birth)| (birth, ticks(rules.clock(t).up))));
        }
        for after in &mut causes.after {
            after.sort_unstable();
            after.dedup();
        }
        Ok(causes)
    }
}

impl Causes {
    /// The latest dates with the event `fault` at 0, if the pair can last until the horizon.
    fn latest_dates(&self, fault: usize, horizon: Ticks, passes: &mut usize) -> Option<Vec<Ticks>> {
        let mut dates = vec![horizon; self.after.len()];
        dates[fault] = 0;
        while *passes < PASSES_TO_STRETCH {
            *passes += 1;
            for event in (0..dates.len()).rev() {
                let date = dates[event];
                for &(earlier, gap) in self.after[event].iter().filter(|_| date < horizon) {
                    dates[earlier] = dates[earlier].min(date - gap);
                }
            }
            let mut has_changed = false;
            for event in 0..dates.len() {
                for &(earlier, gap) in &self.within[event] {
                    has_changed |= dates[earlier] + gap < dates[event];
                    dates[event] = dates[event].min(dates[earlier] + gap);
                }
            }
            if dates[fault] < 0 || dates[dates.len() - 1] < horizon {
                return None;
            }
            if !has_changed {
                return Some(dates);
            }
        }
        None
    }
}
