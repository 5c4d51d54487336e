//! Zeno traps: states from which transitions fire, but time can never again grow without bound.
//!
//! Time can diverge from every reachable state exactly if one unit of time can pass from each
//! (Henzinger, Nicollin, Sifakis and Yovine, *Symbolic Model Checking for Real-Time Systems*,
//! 1994). It is as good to fire a set that cannot fire endlessly in a bounded time. Call a state
//! *good* if it can get to do either. The good states are found backwards over the classes of a
//! finished search, as unions of zones with one more variable, the *watch*, which tells the time
//! that has passed.

use std::collections::VecDeque;

use crate::budget::Share;
use crate::classes::moves::Move;
use crate::classes::schedule::Schedule;
use crate::classes::shape::Source;
use crate::classes::space::Space;
use crate::classes::successors::Successors;
use crate::classes::{dating, strong};
use crate::dbm::{Bound, Dbm, Guard};
use crate::effort::EFFORT_FOR_OUTLOOK;
use crate::monitor::{Outlook, outlook};
use crate::search::Tree;
use crate::stepper::Moment;
use crate::{Date, Ending, Evidence, Outline, SetId, Stop, TimedRun, TransitionId};

/// A reachable state from which transitions can fire for ever, but never let time pass some date.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ZenoTrap {
    /// A run into the state.
    pub evidence: Evidence,
    /// How far time can get after that run. `None` if the run has no dates.
    pub time_ends: Option<Moment>,
    /// A transition whose upper bound is reached then.
    pub urgent: Option<TransitionId>,
    /// All that can fire after the run, in order. Like the two fields above, it is left empty if it
    /// would take long to find.
    pub firing: Vec<SetId>,
}

/// What is known of the classes of the search, by their numbers.
struct Backward<'a> {
    space: &'a mut Space,
    tree: &'a Tree<Move>,
    /// Whether all states of the class are good. So is a class that another subsumes: it plays no
    /// part.
    is_good: Vec<bool>,
    /// For a class that is not, the zones that are good so far.
    zones: Vec<Vec<Dbm>>,
    /// The edges by candidate sets, as target, source and move, sorted by target.
    edges: Vec<(u32, u32, Move)>,
    /// Good zones whose predecessors are still to be found. `None` is the whole class.
    pending: VecDeque<(u32, Option<Dbm>)>,
    bytes: usize,
    share: Share,
}

/// `tree` holds strong classes without timelocks. `candidates` tells the sets that might fire
/// endlessly in a bounded time.
///
/// If the search has not finished, what it has not reached counts as good. So a trap that is found
/// is one.
pub(super) fn find(
    space: &mut Space,
    tree: &Tree<Move>,
    candidates: &[bool],
) -> Result<Option<ZenoTrap>, Stop> {
    let classes = tree.len() as usize;
    let (bytes, mut share) = (classes * (size_of::<Vec<Dbm>>() + 16), space.meter.share());
    share.reserve(bytes)?;
    let mut backward = Backward {
        space,
        tree,
        is_good: vec![true; classes],
        zones: vec![Vec::new(); classes],
        edges: Vec::new(),
        pending: VecDeque::new(),
        bytes,
        share,
    };
    backward.collect_edges(candidates)?;
    backward.trim();
    backward.seed(candidates)?;
    backward.propagate()?;
    if !backward.is_good.contains(&false) {
        return Ok(None);
    }
    // A class that another subsumes may have a shorter run.
    for id in 0..tree.len() {
        backward.space.meter.count(tree.len().into(), id.into())?;
        let larger = tree.subsumer(tree.state(id)).unwrap_or(id);
        if !backward.is_good[larger as usize]
            && let Some(trap) = backward.describe(id, larger)?
        {
            return Ok(Some(trap));
        }
    }
    unreachable!("a class that is not good has a trapped state")
}

impl Backward<'_> {
    /// A class with an upper bound and an edge by a candidate is in doubt. From any other, time can
    /// pass for ever, or something can fire that is no candidate.
    fn collect_edges(&mut self, candidates: &[bool]) -> Result<(), Stop> {
        let mut out = Successors::new(&self.space.meter);
        for id in (0..self.tree.len()).filter(|&id| !self.tree.is_subsumed(id)) {
            let class = self.tree.state(id);
            self.space.meter.count(self.tree.len().into(), id.into())?;
            let facts = self.space.prepare(class)?;
            let is_candidate = |step: &Move| candidates[step.set.index()];
            if !facts.traits.has_deadline || !facts.moves.iter().any(is_candidate) {
                continue;
            }
            self.space.successors(class, &mut out)?;
            let edges = out.iter().filter(|(step, _)| is_candidate(step));
            let edges = edges.map(|(step, next)| Some((step, self.tree.subsumer(next)?)));
            for (step, target) in edges.collect::<Option<Vec<_>>>().unwrap_or_default() {
                self.bytes += 2 * size_of::<(u32, u32, Move)>();
                self.share.reserve(self.bytes)?;
                self.edges.push((target, id, step));
                self.is_good[id as usize] = false;
            }
        }
        self.edges.sort_unstable_by_key(|&(target, source, step)| (target, source, step.set));
        Ok(())
    }

    /// Clears the classes from which candidates lead to no cycle, which needs no zones.
    fn trim(&mut self) {
        let mut doubts = vec![0u32; self.is_good.len()];
        self.edges.iter().for_each(|&(_, source, _)| doubts[source as usize] += 1);
        let mut good: Vec<u32> =
            (0..self.tree.len()).filter(|&id| self.is_good[id as usize]).collect();
        while let Some(target) = good.pop() {
            for edge in self.edges_into(target) {
                let source = self.edges[edge].1;
                doubts[source as usize] -= 1;
                if doubts[source as usize] == 0 {
                    self.is_good[source as usize] = true;
                    good.push(source);
                }
            }
        }
    }

    /// Starts from the states that are good at once.
    fn seed(&mut self, candidates: &[bool]) -> Result<(), Stop> {
        self.pending = (0..self.tree.len())
            .filter(|&id| self.is_good[id as usize])
            .map(|id| (id, None))
            .collect();
        for id in 0..self.tree.len() {
            if self.is_good[id as usize] {
                continue;
            }
            let whole = self.whole(id)?;
            let moves = self.space.facts(self.tree.state(id)).moves.to_vec();
            for step in moves.into_iter().filter(|step| !candidates[step.set.index()]) {
                self.add_predecessors(id, step, None)?;
            }
            let mut later = whole.clone();
            if later.constrain(0, whole.size() - 1, Bound::at_most(-1)) {
                self.add(id, later, &whole)?;
            }
        }
        Ok(())
    }

    fn propagate(&mut self) -> Result<(), Stop> {
        while let Some((target, zone)) = self.pending.pop_front() {
            if zone.is_none() || !self.is_good[target as usize] {
                for edge in self.edges_into(target) {
                    let (_, source, step) = self.edges[edge];
                    self.add_predecessors(source, step, zone.as_ref())?;
                }
            }
        }
        Ok(())
    }

    /// Adds the states of a class from which the move leads into a good zone, or anywhere.
    fn add_predecessors(&mut self, id: u32, step: Move, good: Option<&Dbm>) -> Result<(), Stop> {
        if self.is_good[id as usize] {
            return Ok(());
        }
        let whole = self.whole(id)?;
        let Space { rules, moves, meter, .. } = &*self.space;
        let (shape, clocked) = (moves.shape(step), self.space.facts(self.tree.state(id)).clocked);
        let kept = shape.sources().map(|source| match source {
            Source::Kept(variable) => variable,
            Source::Fresh(_) => 0,
        });
        let before: Vec<usize> = [0].into_iter().chain(kept).chain([whole.size() - 1]).collect();
        let constraints = good.into_iter().flat_map(Dbm::constraints);
        let mut zone = whole.clone();
        if strong::guard(&mut zone, rules, clocked, shape, meter)?
            && zone
                .intersect(constraints.map(|(i, j, bound)| (before[i], before[j], bound)), meter)?
        {
            self.add(id, zone, &whole)?;
        }
        Ok(())
    }

    /// Adds a good zone of a class, with the states that can wait for it.
    fn add(&mut self, id: u32, mut zone: Dbm, whole: &Dbm) -> Result<(), Stop> {
        zone.extend_to_past(whole);
        let zones = &mut self.zones[id as usize];
        if self.is_good[id as usize] || zones.iter().any(|known| known.includes(&zone)) {
            return Ok(());
        }
        let bytes = 2 * (size_of_val(zone.bounds()) + size_of::<Dbm>());
        let before = zones.len();
        zones.retain(|known| !zone.includes(known));
        zones.push(zone.clone());
        self.bytes = self.bytes + zones.len() * bytes - before * bytes;
        self.share.reserve(self.bytes)?;

        let (starts, guards) = self.starts_and_good(id, whole);
        if starts.without(&guards, &self.space.meter).next_piece()?.is_some() {
            self.pending.push_back((id, Some(zone)));
        } else {
            self.bytes -= std::mem::take(&mut self.zones[id as usize]).len() * bytes;
            self.is_good[id as usize] = true;
            self.pending.push_front((id, None));
        }
        Ok(())
    }

    /// The states of `whole` with the watch at 0, and the good zones of a class as guards.
    fn starts_and_good(&self, id: u32, whole: &Dbm) -> (Dbm, Vec<Guard>) {
        let mut starts = whole.clone();
        starts.constrain(whole.size() - 1, 0, Bound::ZERO);
        let guard = |zone: &Dbm| zone.constraints().filter(|&c| !starts.implies(c)).collect();
        let guards = self.zones[id as usize].iter().map(guard).collect();
        (starts, guards)
    }

    /// The states of a class after any wait, with any time on the watch. Caches the class.
    fn whole(&mut self, id: u32) -> Result<Dbm, Stop> {
        let class = self.tree.state(id);
        self.space.prepare(class)?;
        let mut zone = self.space.unpack(class);
        self.space.meter.charge(zone.bounds().len())?;
        strong::elapse(&mut zone, &self.space.rules, self.space.facts(class).clocked);
        Ok(zone.with_free_variable())
    }

    fn edges_into(&self, target: u32) -> std::ops::Range<usize> {
        self.edges.partition_point(|edge| edge.0 < target)
            ..self.edges.partition_point(|edge| edge.0 <= target)
    }

    /// The trap in a class, if it has states that are not good. `larger` is the class that subsumes
    /// it.
    fn describe(&mut self, id: u32, larger: u32) -> Result<Option<ZenoTrap>, Stop> {
        let whole = self.whole(id)?;
        let (space, word) = (&*self.space, self.tree.word(id));
        let (rules, marking) = (&space.rules, space.marking(self.tree.state(id)));
        let unit = Date::from(i128::from(rules.scale));
        let look = |ages: Dbm, ticks_per_unit: i128, limit: Date| {
            let meter = space.meter.with_effort(EFFORT_FOR_OUTLOOK);
            outlook(rules, (marking, ages), ticks_per_unit, limit, &meter).ok().flatten()
        };

        let (starts, guards) = self.starts_and_good(larger, &whole);
        let mut pieces = starts.without(&guards, &space.meter);
        let (births, dates) = loop {
            // Extrapolation adds states that no run reaches, but each is trapped like one that some
            // does.
            let Some(piece) = pieces.next_piece()? else { return Ok(None) };
            let mut ages = Dbm::default();
            ages.select(&piece, &(0..piece.size() - 1).collect::<Vec<_>>());
            if !space.meter.can_date(word.len()) {
                ages.multiply(rules.scale);
                let evidence = Evidence::Outline(Outline::new(&word, &[]));
                return Ok(Some(ZenoTrap::new(evidence, None, look(ages, 1, unit))));
            }
            let schedule = Schedule::ending_in(rules, &word, &ages);
            let births = schedule.final_births();
            if let Some(dates) = schedule.solve() {
                break (births, dates);
            }
        };

        // The wait at the end is left out if the state before it is trapped already.
        let (last, end) = (dates[word.len()], dates[word.len() + 1]);
        let ticks_per_unit = dates.iter().map(|date| *date.denom()).max().unwrap_or(1);
        let look_from = |now: Date| {
            let age = |&birth: &usize| {
                let ticks = ((now - dates[birth]) * ticks_per_unit).to_integer();
                (ticks < 1 << 56).then_some(ticks as i64)
            };
            let ages: Vec<i64> = births.iter().map(age).collect::<Option<_>>()?;
            look(Dbm::point(&ages), ticks_per_unit, end - now + unit).map(|found| (now, found))
        };
        let (now, found) = look_from(last).or_else(|| look_from(end)).unzip();
        let now = now.unwrap_or(end);
        let ending = if now > last { Ending::WaitsUntil(now) } else { Ending::Ends };
        let evidence = Evidence::Run(TimedRun::new(dating::steps(&word, &dates), ending));
        Ok(Some(ZenoTrap::new(evidence, Some(now), found)))
    }
}

impl ZenoTrap {
    fn new(evidence: Evidence, now: Option<Date>, outlook: Option<Outlook>) -> Self {
        let ends = |(now, outlook): (Date, &Outlook)| Moment {
            date: now + outlook.time_left.date,
            ..outlook.time_left
        };
        Self {
            evidence,
            time_ends: now.zip(outlook.as_ref()).map(ends),
            urgent: outlook.as_ref().map(|outlook| outlook.urgent),
            firing: outlook.map_or(Vec::new(), |outlook| outlook.firing),
        }
    }
}
