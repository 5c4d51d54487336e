//! Decides a question by exploring the twin, on the fly.
//!
//! A bounded breadth-first look comes first. Then pre-fault reachability yields the classes from which
//! the fault can fire, and a post-fault SCC search starts from each.
//!
//! 1. The look finds most witnesses, and short ones.
//! 2. Before the fault only reachability matters. So a class is skipped if a known one subsumes it,
//!    or if its mirror image, with the copies swapped, is known.
//! 3. After the fault, the search (Couvreur, FM 1999) looks for a strongly connected component in
//!    which time can diverge. Here a class may be skipped only if a *finished* class subsumes it.
//!    Skipping it for a class that is still on the stack would close a cycle that no run follows.
//! 4. If no pair lasts for ever, one more variable measures the time since the fault. Its largest
//!    value is the delay.
//!
//! # A worked net
//!
//! ```text
//! pl idle (1)
//! tr take   : request       idle -> busy
//! tr answer : reply   [1,2] busy -> idle
//! tr stall  : f             busy -> stalled
//! tr late   : reply   [5,6] stalled -> idle
//! ```
//!
//! The fault can fire once both copies have fired `take`. After it, the healthy copy must show
//! `reply` within 2 of `take`, and the faulty one cannot before 5. So the class after the fault has
//! no edge, and no pair lasts for ever. The longest has `stall` at the date of `take`, so the delay
//! is 2.

use super::bounds::{Aim, Bounds};
use super::busiest::busiest;
use super::delay;
use super::goal::{Goal, PairAcceptance};
use super::minimise::{minimise, tidy};
use super::mirror::MirroredSpace;
use super::pre_fault::{PreFault, fault_successors};
use super::twin_rules::TwinRules;
use crate::budget::Meter;
use crate::classes::space::Space;
use crate::classes::successors::Successors;
use crate::search::{Fragment, Lasso, SccSearch};
use crate::{SetId, Stop};

struct Exploration<'a> {
    system: MirroredSpace<'a>,
    /// What refutes the aim.
    goal: Goal,
    /// Whether a lasting pair is to be noted on the way.
    wants_lasting: bool,
    look_weight: usize,
    bounds: Bounds,
    post: &'a dyn Fn(&mut Bounds),
}

/// What it has found, and the stop that has kept it from deciding, if any. `look_weight` bounds the
/// breadth-first looks for a short lasso, and `post` is told of what is proved on the way.
pub(super) fn explore(
    twin: &TwinRules,
    aim: Aim,
    look_weight: usize,
    meter: &Meter,
    post: &dyn Fn(&mut Bounds),
) -> (Bounds, Result<(), Stop>) {
    let goal = match aim {
        Aim::Verdict | Aim::Delay(_) => Goal::Hidden,
        Aim::Bound => Goal::Lasting,
        Aim::AnyCycle => Goal::AnyCycle,
    };
    let mut exploration = Exploration {
        system: MirroredSpace::new(twin, meter),
        goal,
        wants_lasting: matches!(aim, Aim::Delay(_)),
        look_weight,
        bounds: Bounds::default(),
        post,
    };
    let end = exploration.conclude(aim).map_err(|stop| twin.plant_stop(stop));
    let Exploration { mut bounds, system: MirroredSpace { space, .. }, .. } = exploration;
    if end.is_err() && !bounds.is_irrefutable {
        let growing = space.growing_place(0..space.moves.markings());
        bounds.growing = growing.map(|place| twin.twin.plant_place(place));
    }
    if end.is_err() {
        bounds.busiest = busiest(twin, &space);
    }
    (bounds, end)
}

impl<'a> Exploration<'a> {
    fn conclude(&mut self, aim: Aim) -> Result<(), Stop> {
        self.bounds.refuting = self.look()?;
        if self.bounds.refuting.is_some() {
            return Ok(());
        }
        let twin = self.system.twin;
        if aim != Aim::AnyCycle {
            self.system.space.reduce_orders();
        }
        let mut before = PreFault::new(&mut self.system)?;
        let first_goal = if self.wants_lasting { Goal::Lasting } else { self.goal };
        let mut after = SccSearch::new(&self.system.space, PairAcceptance::new(twin, first_goal));
        let found = self.exhaust(&mut before, &mut after);
        self.bounds.classes += u64::from(before.len()) + u64::from(after.len());
        self.bounds.cycles = after.acceptance.cycles;
        drop(after);
        self.bounds.refuting = found?;
        self.bounds.is_irrefutable = self.bounds.refuting.is_none();
        self.bounds.never_fires = self.bounds.is_irrefutable && before.sources().is_empty();
        if self.bounds.decide(aim) {
            return Ok(());
        }
        (self.post)(&mut self.bounds);
        let within = if let Aim::Delay(within) = aim { within } else { None };
        let delay = delay::measure(&mut self.system, &mut before, within, &mut self.bounds)?;
        self.bounds.at_most = Some(delay);
        Ok(())
    }

    /// Breadth first gives the shortest witnesses, and cannot lose itself in an endless branch.
    fn look(&mut self) -> Result<Option<Lasso<SetId>>, Stop> {
        let space = &mut self.system.space;
        let initial = space.initial()?;
        let Some(fragment) = Fragment::look(space, &initial, self.look_weight)? else {
            return Ok(None);
        };
        let lasso = self.lasso(&fragment, self.goal, &[])?;
        if lasso.is_some() {
            self.bounds.classes = fragment.len().into();
        } else if self.wants_lasting {
            self.bounds.lasting = self.lasso(&fragment, Goal::Lasting, &[])?;
            self.wants_lasting = self.bounds.lasting.is_none();
            (self.post)(&mut self.bounds);
        }
        Ok(lasso)
    }

    fn exhaust(
        &mut self,
        before: &mut PreFault<'a>,
        after: &mut SccSearch<Space, PairAcceptance<'a>>,
    ) -> Result<Option<Lasso<SetId>>, Stop> {
        let mut faults = Successors::new(&self.system.space.meter);
        while let Some(source) = before.next_source(&mut self.system)? {
            after.held_elsewhere = before.len().into();
            let class = before.class(&mut self.system, source)?;
            fault_successors(self.system.twin, &mut self.system.space, class, &mut faults)?;
            for (fault, class) in faults.iter() {
                let mut is_accepted = after.start_from(&mut self.system.space, class)?;
                while is_accepted {
                    // One lasting pair is enough, and it may be a hidden one as well.
                    after.acceptance.goal = self.goal;
                    let is_refuted = after.is_accepting(&mut self.system.space)?;
                    let goal = if is_refuted { self.goal } else { Goal::Lasting };
                    let word = [before.word(&self.system, source), vec![fault.set]].concat();
                    let fragment =
                        after.fragment(&mut self.system.space, class, self.look_weight)?;
                    let lasso = self
                        .lasso(&fragment, goal, &word)?
                        .expect("the open classes meet the goal");
                    if is_refuted {
                        return Ok(Some(lasso));
                    }
                    self.bounds.lasting = Some(lasso);
                    (self.post)(&mut self.bounds);
                    is_accepted = after.resume(&mut self.system.space)?;
                }
            }
        }
        Ok(None)
    }

    /// A short lasso that meets the goal. `word` leads to the start of the fragment.
    fn lasso(
        &mut self,
        fragment: &Fragment<Space>,
        goal: Goal,
        word: &[SetId],
    ) -> Result<Option<Lasso<SetId>>, Stop> {
        let MirroredSpace { twin, space, .. } = &mut self.system;
        let lasso = fragment.lasso(space, &PairAcceptance::new(twin, goal), |lasso| {
            let Lasso { prefix, cycle } = lasso.map(|step| step.set);
            tidy(twin, Lasso { prefix: [word, &prefix].concat(), cycle })
        })?;
        Ok(lasso.map(|lasso| minimise(twin, space, goal, lasso)))
    }
}
