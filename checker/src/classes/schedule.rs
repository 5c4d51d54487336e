//! Gives dates to a sequence of firings.
//!
//! The dates satisfy a system of difference constraints, whose least solution is the earliest run.
//! Strict constraints have no least solution, so they are solved on the coarsest grid that has one.

use super::cursor::{Cursor, Firing};
use super::rules::Rules;
use crate::dbm::Bound;
use crate::{Date, Run, SetId, Step, TransitionId};

/// Beyond this many events, fractions are not rounded up one by one.
const MOST_EVENTS_TO_ROUND: usize = 400;

/// Event 0 is the start, event `i` is the `i`-th firing, and the last event is some later moment
/// that the run can wait for.
#[derive(Clone)]
pub(crate) struct Schedule {
    events: usize,
    gaps: Vec<Gap>,
}

/// `date[to] >= date[from] + least`, or `>` if strict.
#[derive(Clone, Copy)]
struct Gap {
    from: usize,
    to: usize,
    least: i128,
    strict: bool,
}

/// The earliest run that fires a path of the class graph.
pub(crate) fn earliest_run(rules: &Rules, word: &[SetId]) -> Run {
    let dates = Schedule::new(rules, word).solve().expect("every path of a class graph has a run");
    word.iter().zip(&dates[1..]).map(|(&set, &date)| Step { date, set }).collect()
}

impl Schedule {
    /// Each set must be enabled in its turn.
    pub(crate) fn new(rules: &Rules, word: &[SetId]) -> Self {
        let mut schedule = Self { events: word.len() + 2, gaps: Vec::new() };
        let (mut cursor, mut firing) = (Cursor::new(rules), Firing::default());
        cursor.load(rules, &rules.initial);
        // For each variable, its transition and the event at which its age was 0.
        let mut births: Vec<(TransitionId, usize)> =
            cursor.clocked().iter().map(|&t| (t, 0)).collect();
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
        let end = word.len() + 1;
        bound(end - 1, end, Bound::ZERO);
        births.iter().for_each(|&(t, birth)| bound(end, birth, rules.clock(t).up));
        schedule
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
        self.gaps.sort_by_key(|gap| {
            if gap.from < gap.to { (false, gap.to) } else { (true, usize::MAX - gap.to) }
        });
        // A cycle has fewer strict constraints than the finest grid has points in one unit of time.
        let grids =
            (0..).map(|power| 1i128 << power).take_while(|&grid| grid <= 2 * self.events as i128);
        let (grid, mut dates) = grids
            .into_iter()
            .find_map(|grid| Some((grid, self.raise(vec![0; self.events], grid)?)))?;
        if self.events <= MOST_EVENTS_TO_ROUND {
            let mut whole = vec![0];
            for event in 1..self.events {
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
        Some(dates.into_iter().map(|date| Date::new(date, grid)).collect())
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
