//! Gives dates to a sequence of firings.
//!
//! The dates satisfy a system of difference constraints, whose least solution is the earliest run.
//! Strict constraints have no least solution, so they are solved on the coarsest grid that has one.

use super::cursor::{Cursor, Firing};
use super::rules::Rules;
use crate::dbm::{Bound, Dbm};
use crate::effort::MOST_EVENTS_TO_ROUND;
use crate::{Date, Run, SetId, Step, TransitionId};

/// Event 0 is the start, event `i` is the `i`-th firing, and the last event is some later moment
/// that the run can wait for.
#[derive(Clone)]
pub(crate) struct Schedule {
    events: usize,
    gaps: Vec<Gap>,
    /// The last event.
    end: usize,
    /// The events after `end` are hidden. They are the births of the variables of a class that the
    /// run starts from, and are no earlier than this date.
    dawn: i128,
    /// For each variable after the last firing, its transition and the event at which its age was
    /// 0.
    births: Vec<(TransitionId, usize)>,
}

/// `date[to] >= date[from] + least`, or `>` if strict.
#[derive(Clone, Copy)]
struct Gap {
    from: usize,
    to: usize,
    least: i128,
    strict: bool,
}

/// One end of a range of dates, and whether it is left out.
type End = (i128, bool);

/// The earliest run that fires a path of the class graph.
pub(crate) fn earliest_run(rules: &Rules, word: &[SetId]) -> Run {
    let dates = Schedule::new(rules, word).solve().expect("every path of a class graph has a run");
    word.iter().zip(&dates[1..]).map(|(&set, &date)| Step { date, set }).collect()
}

impl Schedule {
    /// Each set must be enabled in its turn.
    pub(crate) fn new(rules: &Rules, word: &[SetId]) -> Self {
        Self::of_firings(rules, &rules.initial, word, |_| 0).within_deadlines(rules)
    }

    /// As [`Self::new`], for a run that has these ages at the last event.
    pub(crate) fn ending_in(rules: &Rules, word: &[SetId], ages: &Dbm) -> Self {
        let mut schedule = Self::new(rules, word);
        schedule.bound_ages(schedule.end, &schedule.final_births(), ages, rules.scale);
        schedule
    }

    /// As [`Self::new`], for a run that starts from a packed marking with some of these ages. The
    /// zone must be extrapolated.
    pub(crate) fn from_class(rules: &Rules, marking: &[u8], ages: &Dbm, word: &[SetId]) -> Self {
        let end = word.len() + 1;
        let mut schedule = Self::of_firings(rules, marking, word, |variable| end + variable);
        schedule.events = end + ages.size();
        schedule.dawn = -2 * (i128::from(rules.oldest_age()) + 1) * i128::from(rules.scale);
        schedule.bound_ages(0, &(end + 1..schedule.events).collect::<Vec<_>>(), ages, rules.scale);
        schedule.within_deadlines(rules)
    }

    /// `birth` gives the event at which a variable of the first marking had the age 0.
    fn of_firings(
        rules: &Rules,
        marking: &[u8],
        word: &[SetId],
        birth: impl Fn(usize) -> usize,
    ) -> Self {
        let end = word.len() + 1;
        let mut schedule =
            Self { events: end + 1, gaps: Vec::new(), end, dawn: 0, births: Vec::new() };
        let (mut cursor, mut firing) = (Cursor::new(rules), Firing::default());
        cursor.load(rules, marking);
        let mut births: Vec<(TransitionId, usize)> =
            (1..).zip(cursor.clocked()).map(|(variable, &t)| (t, birth(variable))).collect();
        let mut bound = |later, earlier, bound| schedule.bound(later, earlier, bound, rules.scale);
        for (now, &set) in (1..).zip(word) {
            bound(now - 1, now, Bound::ZERO);
            let members = rules.members[set.index()].iter().filter_map(|&t| cursor.variable(t));
            for variable in members.chain(cursor.permitters(rules, set)) {
                let (member, birth) = births[variable as usize - 1];
                bound(birth, now, rules.clock(member).down);
            }
            for variable in cursor.rivals(rules, set).unwrap_or_default() {
                let (rival, birth) = births[variable as usize - 1];
                bound(now, birth, rules.clock(rival).down.complement());
            }
            if cursor.fire(rules, set, &mut firing).is_err() {
                firing.variables.clear();
            }
            // Dates only grow, so an upper bound need only hold when the age ends.
            let mut kept = firing
                .variables
                .iter()
                .map(|&(_, from)| from as usize)
                .filter(|&from| from > 0)
                .peekable();
            for (variable, &(t, birth)) in (1..).zip(&births) {
                if kept.next_if_eq(&variable).is_none() {
                    bound(now, birth, rules.clock(t).up);
                }
            }
            let birth = |from: u32| from.checked_sub(1).map_or(now, |old| births[old as usize].1);
            births = firing.variables.iter().map(|&(t, from)| (t, birth(from))).collect();
            cursor.load(rules, &firing.marking);
        }
        bound(end - 1, end, Bound::ZERO);
        Self { births, ..schedule }
    }

    fn within_deadlines(mut self, rules: &Rules) -> Self {
        for (t, birth) in self.births.clone() {
            self.bound(self.end, birth, rules.clock(t).up, rules.scale);
        }
        self
    }

    /// For each variable after the last firing, the event at which its age was 0.
    pub(crate) fn final_births(&self) -> Vec<usize> {
        self.births.iter().map(|&(_, birth)| birth).collect()
    }

    /// Asks that the event happen at this date.
    pub(crate) fn pin(self, event: usize, date: i128) -> Self {
        self.at_least(0, event, date, false).at_least(event, 0, -date, false)
    }

    /// Asks that more than `time` pass between two events.
    pub(crate) fn separate(self, earlier: usize, later: usize, time: u64) -> Self {
        self.at_least(earlier, later, time.into(), true)
    }

    /// Asks that `date[to] - date[from]` be at least `time`. With a negative time and the events
    /// swapped, that is an upper bound.
    pub(crate) fn at_least(mut self, from: usize, to: usize, time: i128, strict: bool) -> Self {
        self.gaps.push(Gap { from, to, least: time, strict });
        self
    }

    /// The date of each event, if there is a solution.
    pub(crate) fn solve(mut self) -> Option<Vec<Date>> {
        self.sort();
        // A cycle has fewer strict constraints than the finest grid has points in one unit of time.
        let grids =
            (0..).map(|power| 1i128 << power).take_while(|&grid| grid <= 2 * self.events as i128);
        let (grid, mut dates) =
            grids.into_iter().find_map(|grid| Some((grid, self.raise(self.floor(grid), grid)?)))?;
        if self.events <= MOST_EVENTS_TO_ROUND {
            let mut whole = vec![0];
            for event in 1..=self.end {
                if dates[event] % grid != 0 {
                    let mut rounded = dates.clone();
                    rounded[event] += grid - dates[event] % grid;
                    let fits = |new: &Vec<i128>| {
                        new[event] % grid == 0 && whole.iter().all(|&e| new[e] % grid == 0)
                    };
                    dates = self.raise(rounded, grid).filter(fits).unwrap_or(dates);
                }
                if dates[event] % grid == 0 {
                    whole.push(event);
                }
            }
        }
        Some(dates[..=self.end].iter().map(|&date| Date::new(date, grid)).collect())
    }

    /// The earliest and the latest date that the event has in any solution, if there is a solution.
    pub(crate) fn range(mut self, event: usize) -> Option<(End, Option<End>)> {
        const FAR: i128 = 1 << 110;
        self.sort();
        // On a grid this fine, the strict gaps of a path add up to less than one unit of time.
        let grid = self.events as i128 + 1;
        let end = |date: i128| (date.div_euclid(grid), date.rem_euclid(grid) != 0);
        let earliest = end(self.raise(self.floor(grid), grid)?[event]);
        // With the event at 0, the earliest start tells how long before it the start can be.
        let mut dates = vec![-FAR; self.events];
        dates[event] = 0;
        let start = self.raise(dates, grid)?[0];
        let (before, is_open) = end(start);
        Some((earliest, (start > -FAR / 2).then_some((-before, is_open))))
    }

    /// Forward gaps in order, then backward ones in reverse, so that few passes are needed.
    fn sort(&mut self) {
        self.gaps.sort_by_key(|gap| {
            if gap.from < gap.to { (false, gap.to) } else { (true, usize::MAX - gap.to) }
        });
    }

    /// Dates that no solution is below.
    fn floor(&self, grid: i128) -> Vec<i128> {
        (0..self.events).map(|event| if event > self.end { self.dawn * grid } else { 0 }).collect()
    }

    /// At the event `now`, the variables that were born at these events have some of the ages.
    fn bound_ages(&mut self, now: usize, births: &[usize], ages: &Dbm, scale: i64) {
        let birth = |variable: usize| variable.checked_sub(1).map_or(now, |index| births[index]);
        ages.constraints().for_each(|(i, j, bound)| self.bound(birth(j), birth(i), bound, scale));
    }

    /// `date[left] - date[right]` is within `bound`.
    fn bound(&mut self, left: usize, right: usize, bound: Bound, scale: i64) {
        if bound.is_finite() {
            let least = -i128::from(bound.value()) * i128::from(scale);
            self.gaps.push(Gap { from: left, to: right, least, strict: bound.is_strict() });
        }
    }

    /// The least solution above `dates` in multiples of `1 / grid`, by Bellman and Ford's method.
    fn raise(&self, mut dates: Vec<i128>, grid: i128) -> Option<Vec<i128>> {
        let mut causes = vec![None; self.events];
        loop {
            let mut changed = false;
            for gap in &self.gaps {
                let least = dates[gap.from] + gap.least * grid + i128::from(gap.strict);
                if dates[gap.to] < least {
                    (dates[gap.to], causes[gap.to], changed) = (least, Some(gap.from), true);
                }
            }
            if dates[0] > 0 || has_cycle(&causes) {
                return None;
            }
            if !changed {
                return Some(dates);
            }
        }
    }
}

/// Events that delay each other in a circle never settle.
fn has_cycle(causes: &[Option<usize>]) -> bool {
    let mut walks = vec![usize::MAX; causes.len()];
    (0..causes.len()).any(|start| {
        let mut next = Some(start);
        while let Some(event) = next.filter(|&event| walks[event] == usize::MAX) {
            walks[event] = start;
            next = causes[event];
        }
        next.is_some_and(|event| walks[event] == start)
    })
}
