//! The longest time that a pair lasts after the fault, once it is known to be bounded.
//!
//! The timer gets the interval `[H,w[`, so its variable measures the time since the fault and
//! constrains nothing. `H` is the most that a bound can hold: if a pair lasts that long, the search
//! starts again with wider bounds.

use super::before::{BeforeFault, Brink, fault_successors};
use super::search::Search;
use crate::engine::bound::{INFINITE, value};
use crate::engine::cover::CoverSearch;
use crate::engine::cursor;
use crate::engine::rules::Clock;
use crate::engine::space::{Kind, Space, Successors};
use crate::{SetId, Stop, TransitionId};

pub(super) struct Measure {
    pub(super) delay: Result<u64, Stop>,
    /// A sequence after which the pair can have lasted longer than allowed.
    pub(super) too_long: Option<Vec<SetId>>,
}

pub(super) fn measure(
    search: &mut Search<'_>,
    before: &mut BeforeFault,
    within: Option<u64>,
) -> Measure {
    let mut too_long = None;
    for width in search.space.width.and_wider() {
        let mut attempt = Attempt {
            search,
            before,
            horizon: width.largest_constant(),
            within,
            too_long: &mut too_long,
        };
        if let Some(delay) = attempt.run().transpose() {
            return Measure { delay, too_long };
        }
    }
    Measure { delay: Err(Stop::DateOverflow), too_long }
}

struct Attempt<'a, 'b> {
    search: &'a mut Search<'b>,
    before: &'a mut BeforeFault,
    horizon: i64,
    within: Option<u64>,
    too_long: &'a mut Option<Vec<SetId>>,
}

impl Attempt<'_, '_> {
    /// `None` if a pair reaches the horizon.
    fn run(&mut self) -> Result<Option<u64>, Stop> {
        let Search { pair, space: narrow, .. } = &self.search;
        let mut space = Space::new(
            pair.rules.with_clock(pair.timer, Clock::at_least(self.horizon)),
            narrow.kind,
            &narrow.meter,
        );
        let mut after = CoverSearch::new(&space);
        let longest =
            self.seed(&mut space, &mut after).and_then(|()| self.explore(&mut space, &mut after));
        self.search.classes += u64::from(after.classes.len());
        longest
    }

    fn seed(
        &mut self,
        space: &mut Space,
        after: &mut CoverSearch<(Brink, SetId)>,
    ) -> Result<(), Stop> {
        let (pair, narrow) = (self.search.pair, &mut self.search.space);
        let mut out = Successors::new(&space.meter);
        for brink in self.before.brinks() {
            let class = self.before.class(pair, narrow, brink)?;
            let marking = space.moves.intern(narrow.marking(class))?;
            let class = space.pack(marking, narrow.unpack(class).bounds());
            fault_successors(pair, space, &class, &mut out)?;
            out.iter().try_for_each(|(step, class)| after.offer(class, None, (brink, step.set)))?;
            space.meter.poll()?;
        }
        Ok(())
    }

    fn explore(
        &mut self,
        space: &mut Space,
        after: &mut CoverSearch<(Brink, SetId)>,
    ) -> Result<Option<u64>, Stop> {
        let pair = self.search.pair;
        let (mut out, mut class, mut longest) = (Successors::new(&space.meter), Vec::new(), 0);
        while let Some(id) = after.next(&mut class)? {
            space.successors(&class, &mut out)?;
            let lasts = self.lasts(space, &class, pair.timer);
            let time =
                (lasts as u64).checked_mul(space.rules.scale as u64).ok_or(Stop::DateOverflow)?;
            if self.too_long.is_none() && self.within.is_some_and(|within| time > within) {
                let path = after.path(id);
                let mut word = self.before.word(pair, path[0].1.0);
                word.extend(path.iter().map(|&(_, (_, set))| set));
                *self.too_long = Some(word);
            }
            if lasts == self.horizon {
                return Ok(None);
            }
            longest = longest.max(time);
            let (brink, _) = after.link(id);
            for (step, next) in out.iter().filter(|(step, _)| !pair.is_tick(step.set)) {
                after.offer(next, Some(id), (brink, step.set))?;
            }
        }
        Ok(Some(longest))
    }

    /// The most time since the fault before something must fire, up to the horizon.
    fn lasts(&self, space: &Space, class: &[u8], timer: TransitionId) -> i64 {
        let clocked = space.facts(class).clocked;
        let timer = cursor::variable(clocked, timer).expect("the timer runs after the fault");
        let mut zone = space.unpack(class);
        let most = match space.kind {
            Kind::Linear => {
                let first = (1..zone.size())
                    .filter(|&other| other != timer)
                    .map(|other| zone.at(other, timer))
                    .min();
                self.horizon + value(first.unwrap_or(INFINITE))
            }
            Kind::Strong => {
                zone.wait(&space.rules, clocked);
                value(zone.at(timer, 0))
            }
        };
        most.min(self.horizon)
    }
}
