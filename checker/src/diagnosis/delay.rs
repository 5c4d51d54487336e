//! The longest time that a pair lasts after the fault, once it is known to be bounded.
//!
//! The timer gets the interval `[H,w[`, so its variable measures the time since the fault and
//! constrains nothing. `H` is the most that a bound can hold: if a pair lasts that long, the search
//! starts again with wider bounds.
//!
//! A class after a fault joins the search when the runs of earlier faults have fired as many sets. Those
//! have lasted longer, so they often subsume it before it is explored.

use super::bounds::Bounds;
use super::mirror::MirroredSpace;
use super::pre_fault::{FaultSource, PreFault, fault_successors};
use super::twin_rules::TwinRules;
use crate::classes::clock::Clock;
use crate::classes::space::{Kind, Space};
use crate::classes::successors::Successors;
use crate::classes::{cursor, strong};
use crate::dbm::Bound;
use crate::search::Reach;
use crate::{SetId, Stop, TransitionId};

/// One search, with bounds of one width.
struct TimedSearch {
    space: Space,
    horizon: i64,
    search: Reach<Space>,
    /// The classes that the search starts from, in order, each with its source and the fault that leads to it.
    starts: Vec<(u32, FaultSource, SetId)>,
    /// The longest time so far, and the class that lasts until then.
    longest: Option<(u64, u32)>,
    /// The first class that lasts longer than the deadline.
    too_long: Option<u32>,
}

/// Notes in `bounds` the longest pair and one that misses the deadline, even if it is stopped.
pub(super) fn measure<'a>(
    system: &mut MirroredSpace<'a>,
    before: &mut PreFault<'a>,
    within: Option<u64>,
    bounds: &mut Bounds,
) -> Result<u64, Stop> {
    let twin = system.twin;
    for width in system.space.width.and_wider() {
        let horizon = width.largest_constant();
        let rules = twin.rules.with_clock(twin.timer, Clock::at_least(horizon));
        let mut space = Space::new(rules, system.space.kind, &system.space.meter);
        space.reduce_orders();
        let search = Reach::new(&space);
        let mut timed = TimedSearch {
            space,
            horizon,
            search,
            starts: Vec::new(),
            longest: None,
            too_long: None,
        };
        let is_too_narrow = timed.run(system, before, within);

        let tree = timed.search.tree();
        let word = |id: u32| {
            let first = tree.path(id)[0];
            let (_, source, fault) = timed.starts[timed.starts.partition_point(|it| it.0 < first)];
            [before.word(system, source), vec![fault], tree.word(id)].concat()
        };
        bounds.classes += u64::from(tree.len());
        bounds.too_long = bounds.too_long.take().or_else(|| timed.too_long.map(word));
        if let Some((time, id)) = timed.longest
            && bounds.longest.as_ref().is_none_or(|&(known, _)| known < time)
        {
            bounds.longest = Some((time, word(id)));
        }
        if !is_too_narrow? {
            return Ok(timed.longest.map_or(0, |(time, _)| time));
        }
    }
    Err(Stop::DateOverflow)
}

impl TimedSearch {
    /// Returns whether a pair reaches the horizon.
    fn run<'a>(
        &mut self,
        narrow: &mut MirroredSpace<'a>,
        before: &mut PreFault<'a>,
        within: Option<u64>,
    ) -> Result<bool, Stop> {
        let (mut out, mut reached) = (Successors::new(&narrow.space.meter), 0);
        for (depth, source) in before.sources_by_depth() {
            for _ in std::mem::replace(&mut reached, depth)..depth {
                if self.run_until(self.search.tree().len(), narrow.twin, within)? {
                    return Ok(true);
                }
            }
            let (space, class) = (&mut self.space, before.class(narrow, source)?);
            let marking = space.moves.intern(narrow.space.marking(class))?;
            let class = space.pack(marking, narrow.space.unpack(class).bounds());
            fault_successors(narrow.twin, space, &class, &mut out)?;
            for (fault, class) in out.iter() {
                self.starts
                    .extend(self.search.start_from(class)?.map(|id| (id, source, fault.set)));
            }
            space.meter.poll()?;
        }
        self.run_until(u32::MAX, narrow.twin, within)
    }

    /// Visits the classes that were found before this one. Returns whether a pair reaches the horizon.
    fn run_until(&mut self, end: u32, twin: &TwinRules, within: Option<u64>) -> Result<bool, Stop> {
        let at_horizon = self.search.run(&mut self.space, |visit| {
            visit.skip(|step| twin.is_tick(step.set));
            let lasts = lasts(visit.system, visit.state, twin.timer, self.horizon);
            let time =
                (lasts as u64).checked_mul(twin.rules.scale as u64).ok_or(Stop::DateOverflow)?;
            if within.is_some_and(|within| time > within) {
                self.too_long.get_or_insert(visit.id);
            }
            if self.longest.is_none_or(|(longest, _)| time > longest) {
                self.longest = Some((time, visit.id));
            }
            let is_at_horizon = lasts == self.horizon;
            Ok((is_at_horizon || visit.id + 1 >= end).then_some(is_at_horizon))
        });
        Ok(at_horizon? == Some(true))
    }
}

/// The most time since the fault before something must fire, up to the horizon.
pub(super) fn lasts(space: &Space, class: &[u8], timer: TransitionId, horizon: i64) -> i64 {
    let clocked = space.facts(class).clocked;
    let timer = cursor::variable(clocked, timer).expect("the timer runs after the fault");
    let mut dbm = space.unpack(class);
    let most = match space.kind {
        Kind::Linear => {
            let others = (1..dbm.size()).filter(|&other| other != timer);
            horizon
                + others.map(|other| dbm.at(other, timer)).min().unwrap_or(Bound::INFINITE).value()
        }
        Kind::Strong => {
            strong::elapse(&mut dbm, &space.rules, clocked);
            dbm.at(timer, 0).value()
        }
    };
    most.min(horizon)
}
