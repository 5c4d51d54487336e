//! Looks for an endless pair, on the fly.

use super::after::AfterFault;
use super::before::{BeforeFault, fault_successors};
use super::fragment::Fragment;
use super::goal::{Goal, Lasso};
use super::pair::Pair;
use super::shorten::shorten;
use super::witness::dated_steps;
use crate::engine::meter::Meter;
use crate::engine::space::{Space, Successors};
use crate::{PlaceId, Stop};

/// The bytes of successors that a breadth-first look for a short lasso may compute.
pub(super) const SCOUT_WEIGHT: usize = 4 << 20;

pub(super) struct Search<'a> {
    pub(super) pair: &'a Pair<'a>,
    pub(super) space: Space,
    scout_weight: usize,
    /// A pair in which time grows, if one was met on the way.
    pub(super) lasting: Option<Lasso>,
    /// Whether a cycle after the fault was met on the way.
    pub(super) has_cycle: bool,
    pub(super) has_healthy_cycle: bool,
    pub(super) classes: u64,
}

pub(super) enum Outcome {
    Found(Lasso),
    /// There is no such pair. The search before the fault is complete.
    Absent(Box<BeforeFault>),
}

impl<'a> Search<'a> {
    pub(super) fn new(pair: &'a Pair<'a>, meter: &Meter, scout_weight: usize) -> Self {
        Self {
            pair,
            space: pair.space(meter),
            scout_weight,
            lasting: None,
            has_cycle: false,
            has_healthy_cycle: false,
            classes: 0,
        }
    }

    /// Looks for the first goal. If [`Goal::Lasting`] is the second, it is noted on the way.
    pub(super) fn run(&mut self, goals: &[Goal]) -> Result<Outcome, Stop> {
        // Breadth first gives the shortest witnesses, and cannot lose itself in an endless branch.
        match self.scout(goals) {
            Ok(Some(lasso)) => return self.found(lasso),
            Ok(None) | Err(Stop::Memory | Stop::TokenOverflow(_)) => {}
            Err(stop) => return Err(stop),
        }
        let mut before = BeforeFault::new(&mut self.space)?;
        let mut after = AfterFault::new(&self.space);
        let found = self.exhaust(&mut before, &mut after, goals);
        self.classes += u64::from(before.len()) + u64::from(after.len());
        (self.has_cycle, self.has_healthy_cycle) = (after.has_cycle, after.has_healthy_cycle);
        match found? {
            Some(lasso) => self.found(lasso),
            None => Ok(Outcome::Absent(Box::new(before))),
        }
    }

    pub(super) fn growing_place(&self) -> Option<PlaceId> {
        self.space
            .growing_place(0..self.space.moves.markings())
            .map(|place| self.pair.plant_place(place))
    }

    pub(super) fn can_date(&self, lasso: &Lasso) -> Result<(), Stop> {
        self.space.meter.allow_run(dated_steps(lasso))
    }

    fn found(&self, lasso: Lasso) -> Result<Outcome, Stop> {
        self.can_date(&lasso).map(|()| Outcome::Found(lasso))
    }

    fn scout(&mut self, goals: &[Goal]) -> Result<Option<Lasso>, Stop> {
        let initial = self.space.initial()?;
        let fragment = Fragment::explore(&mut self.space, &initial, self.scout_weight, |_| false)?;
        for &goal in goals {
            if let Some(lasso) = fragment.lasso(self.pair, &mut self.space, goal, &[])? {
                let lasso = shorten(self.pair, &mut self.space, goal, lasso);
                if goal == goals[0] {
                    self.classes = fragment.len().into();
                    return Ok(Some(lasso));
                }
                self.lasting = Some(lasso);
            }
        }
        Ok(None)
    }

    fn exhaust(
        &mut self,
        before: &mut BeforeFault,
        after: &mut AfterFault,
        goals: &[Goal],
    ) -> Result<Option<Lasso>, Stop> {
        let (pair, space) = (self.pair, &mut self.space);
        let mut goals = if self.lasting.is_some() { &goals[..1] } else { goals };
        let mut faults = Successors::new(&space.meter);
        while let Some(brink) = before.next_brink(pair, space)? {
            after.others = before.len().into();
            let class = before.class(pair, space, brink)?;
            fault_successors(pair, space, class, &mut faults)?;
            for (fault, class) in faults.iter() {
                let mut met = after.start(pair, space, class, goals)?;
                while let Some(goal) = met {
                    let mut word = before.word(pair, brink);
                    word.push(fault.set);
                    let fragment = Fragment::explore(space, class, self.scout_weight, |class| {
                        after.is_open(class)
                    })?;
                    let lasso = fragment
                        .lasso(pair, space, goal, &word)?
                        .expect("the open classes meet the goal");
                    let lasso = shorten(pair, space, goal, lasso);
                    if goal == goals[0] {
                        return Ok(Some(lasso));
                    }
                    self.lasting = Some(lasso);
                    goals = &goals[..1];
                    met = after.resume(pair, space, goals)?;
                }
            }
        }
        Ok(None)
    }
}
