//! All that a net can do unseen within a window of time, as a graph for the search layer.
//!
//! A state is a strong class with one more variable, the *watch*, which tells the time since the
//! window began. Dates are fractions, so all constants are counted in *ticks*, of which a unit of
//! time has as many as the dates so far need.
//!
//! Each line of a log explores the unobserved firings up to its date, and keeps the classes that
//! can then show its label. Each class has the faults behind it, so the range of the watch in each
//! gives the exact date of every change. If a task beats every 2 to 4 until it hangs, the classes
//! without the hang end where the watch is 4. The hang is certain from then on.

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::budget::{Meter, Share};
use crate::classes::clock::{Clock, horizons};
use crate::classes::moves::{Facts, MarkingId, Move};
use crate::classes::rules::Rules;
use crate::classes::shape::Source;
use crate::classes::space::{Kind, Space};
use crate::classes::strong;
use crate::classes::successors::{Successors, marking_of, matrix_of, new_class};
use crate::dbm::{Bound, Dbm, Width};
use crate::search::{Inclusion, Reach, TransitionSystem};
use crate::{Date, Stop};

/// No age that matters, and no window, may have more ticks. Their sums then fit a bound.
pub(super) const MOST_TICKS: i64 = 1 << 57;
/// The cache of markings starts afresh at this size, so that an endless log needs no more memory.
const MOST_MARKINGS: u32 = 1 << 15;

/// The zones that are unpacked at once, while a window is swept and read.
const WORKING_ZONES: usize = 8;

/// Positions in the monitor's list of faults, in order.
pub(super) type Faults = SmallVec<[u32; 4]>;

/// What the firing of a set means to a monitor.
#[derive(Clone, Default)]
pub(super) struct Role {
    /// The position of its label among the observed ones.
    pub(super) shows: Option<usize>,
    pub(super) commits: Faults,
}

/// Some states that the net may be in at one date, all with the same faults behind them.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Hypothesis {
    /// Packed.
    pub(super) marking: SmallVec<[u8; 16]>,
    pub(super) faults: Faults,
    /// In ticks, without the watch.
    pub(super) ages: Dbm,
}

/// A stretch of time in which nothing is observed, except perhaps one label at its very end.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub(super) ticks: i64,
    pub(super) awaited: Option<usize>,
}

/// The discrete part of a state.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Situation {
    marking: MarkingId,
    pub(super) faults: Faults,
    /// Whether the awaited label has been shown.
    pub(super) has_shown: bool,
}

pub(super) struct Estimator {
    /// Its clocks count ticks.
    pub(super) space: Space,
    /// The budget of the space, perhaps with a limit on effort.
    pub(super) meter: Meter,
    pub(super) roles: Vec<Role>,
    pub(super) ticks_per_unit: i64,
    /// No finite entry of a hypothesis is larger.
    oldest_age: i64,
    window: Window,
    width: Width,
    /// Those of this window, each with the moves that the window allows and their targets, once
    /// it has been cached.
    situations: Vec<(Situation, Option<std::ops::Range<usize>>)>,
    numbers: HashMap<Situation, u32>,
    targets: Vec<(Move, u32)>,
    working_zones: Share,
}

#[derive(Default)]
pub(super) struct Workspace {
    zones: [Dbm; 3],
    variables: Vec<usize>,
    packed: Vec<u8>,
}

/// The states of one window.
pub(super) struct Sweep {
    pub(super) search: Reach<Estimator>,
    pub(super) window: Window,
    /// The first states are hypotheses. These are their positions in the list that was given.
    pub(super) starts: Vec<usize>,
}

impl Estimator {
    pub(super) fn new(mut rules: Rules, roles: Vec<Role>, meter: &Meter) -> Self {
        let scale = std::mem::replace(&mut rules.scale, 1);
        multiply_clocks(&mut rules, scale);
        Self {
            oldest_age: rules.oldest_age(),
            space: Space::new(rules, Kind::Strong, meter),
            meter: meter.clone(),
            roles,
            ticks_per_unit: 1,
            window: Window { ticks: 0, awaited: None },
            width: Width::Eight,
            situations: Vec::new(),
            numbers: HashMap::new(),
            targets: Vec::new(),
            working_zones: meter.share(),
        }
    }

    /// Pays for working on zones with this many ages, before any is made.
    pub(super) fn make_room(&mut self, ages: usize) -> Result<(), Stop> {
        self.working_zones.reserve(WORKING_ZONES * (ages + 2).pow(2) * size_of::<Bound>())
    }

    /// Makes the ticks so short that the date is a whole number of them. Returns how many of the
    /// new ticks an old one has.
    pub(super) fn refine_for(&mut self, date: Date) -> Result<i64, Stop> {
        let denominator = i64::try_from(*date.denom()).map_err(|_| Stop::DateOverflow)?;
        if self.ticks_per_unit % denominator == 0 {
            return Ok(1);
        }
        let factor = *num_rational::Ratio::new(self.ticks_per_unit, denominator).denom();
        let refined = |ticks: i64| {
            ticks.checked_mul(factor).filter(|&ticks| ticks <= MOST_TICKS).ok_or(Stop::DateOverflow)
        };
        (self.ticks_per_unit, self.oldest_age) =
            (refined(self.ticks_per_unit)?, refined(self.oldest_age)?);
        multiply_clocks(&mut self.space.rules, factor);
        Ok(factor)
    }

    /// The date that is so many ticks after 0.
    pub(super) fn date(&self, ticks: i128) -> Date {
        Date::new(ticks, self.ticks_per_unit.into())
    }

    /// The ticks until a date that [`Self::refine_for`] has seen.
    pub(super) fn ticks(&self, date: Date) -> i128 {
        date.numer() * (i128::from(self.ticks_per_unit) / date.denom())
    }

    /// Explores a window from the hypotheses. Gives up once it holds more than `most` states.
    pub(super) fn sweep<'a>(
        &mut self,
        hypotheses: impl Iterator<Item = &'a Hypothesis>,
        window: Window,
        most: u32,
    ) -> Result<Option<Sweep>, Stop> {
        self.meter.poll()?;
        if self.space.moves.markings() > MOST_MARKINGS {
            self.space = Space::new(self.space.rules.clone(), Kind::Strong, &self.space.meter);
        }
        (self.window, self.width) = (window, Width::fitting(self.oldest_age + window.ticks));
        self.situations.clear();
        self.numbers.clear();
        self.targets.clear();

        let (mut search, mut starts, mut packed) = (Reach::new(self), Vec::new(), Vec::new());
        for (position, Hypothesis { marking, faults, ages }) in hypotheses.enumerate() {
            self.make_room(ages.size())?;
            let marking = self.space.moves.intern(marking)?;
            let number =
                self.number(Situation { marking, faults: faults.clone(), has_shown: false });
            self.space.prepare(&marking.to_le_bytes())?;
            let (mut zone, clocked) = (ages.with_zero(), self.facts(number).clocked);
            self.wait_and_pack(
                number,
                &mut zone,
                clocked.iter().map(|&t| self.space.rules.clock(t)),
                &mut packed,
            );
            starts.extend(search.start_from(&packed)?.map(|_| position));
        }
        let gave_up = search.run(self, |visit| Ok((visit.tree.len() > most).then_some(())))?;
        Ok(gave_up.is_none().then_some(Sweep { search, window, starts }))
    }

    /// Unpacks a state of the last sweep. The watch is the last variable.
    pub(super) fn read(&self, state: &[u8], zone: &mut Dbm) -> &Situation {
        zone.load(self.width, matrix_of(state));
        &self.situations[marking_of(state) as usize].0
    }

    /// The moves and the variables of a state of the last sweep.
    pub(super) fn moves_of(&mut self, state: &[u8]) -> Result<(&Space, Facts<'_>), Stop> {
        self.cache(state)?;
        Ok((&self.space, self.facts(marking_of(state))))
    }

    /// What a state of the last sweep says of the end of the window, if it lasts until then and has
    /// shown what was awaited. `zone` is the state's, and is used up.
    pub(super) fn at_end(
        &mut self,
        state: &[u8],
        zone: &mut Dbm,
    ) -> Result<Option<Hypothesis>, Stop> {
        let Situation { marking, faults, has_shown } =
            &self.situations[marking_of(state) as usize].0;
        let watch = zone.size() - 1;
        if *has_shown != self.window.awaited.is_some()
            || !zone.constrain(0, watch, Bound::at_most(-self.window.ticks))
        {
            return Ok(None);
        }
        let (marking, faults) = (self.space.moves.marking(*marking).into(), faults.clone());
        let mut ages = Dbm::default();
        ages.select(zone, &(0..watch).collect::<SmallVec<[_; 16]>>());
        let (space, facts) = self.moves_of(state)?;
        let clocks = facts.clocked.iter().map(|&t| space.rules.clock(t));
        ages.extrapolate(horizons(clocks), &space.meter)?;
        Ok(Some(Hypothesis { marking, faults, ages }))
    }

    fn number(&mut self, situation: Situation) -> u32 {
        *self.numbers.entry(situation).or_insert_with_key(|situation| {
            self.situations.push((situation.clone(), None));
            self.situations.len() as u32 - 1
        })
    }

    fn facts(&self, situation: u32) -> Facts<'_> {
        self.space.moves.facts(self.situations[situation as usize].0.marking)
    }

    fn wait_and_pack(
        &self,
        situation: u32,
        zone: &mut Dbm,
        clocks: impl Iterator<Item = Clock> + Clone,
        packed: &mut Vec<u8>,
    ) {
        zone.elapse(clocks.map(|clock| clock.up).chain([Bound::at_most(self.window.ticks)]));
        let matrix = new_class(packed, situation, zone.bounds().len() * self.width.bytes());
        self.width.pack(zone.bounds(), matrix);
    }
}

impl TransitionSystem for Estimator {
    type Edge = Move;
    type Workspace = Workspace;

    fn meter(&self) -> &Meter {
        &self.meter
    }

    fn workspace(&self) -> Workspace {
        Workspace::default()
    }

    fn initial_state(&mut self) -> Result<Vec<u8>, Stop> {
        unreachable!("a sweep starts from its hypotheses")
    }

    fn cache(&mut self, state: &[u8]) -> Result<(), Stop> {
        let number = marking_of(state);
        let (situation, targets) = &self.situations[number as usize];
        let moves = self.space.prepare(&situation.marking.to_le_bytes())?.moves.len();
        if targets.is_some() {
            return Ok(());
        }
        let (source, first) = (situation.clone(), self.targets.len());
        for index in 0..moves {
            let step = self.facts(number).moves[index];
            let role = &self.roles[step.set.index()];
            if role.shows.is_none() || !source.has_shown && role.shows == self.window.awaited {
                let mut faults = source.faults.clone();
                for &fault in &role.commits {
                    if let Err(position) = faults.binary_search(&fault) {
                        faults.insert(position, fault);
                    }
                }
                let has_shown = source.has_shown || role.shows.is_some();
                let marking = step.target().unwrap_or(source.marking);
                let target = self.number(Situation { marking, faults, has_shown });
                let ages = self.space.moves.shape(step).sources().len();
                self.make_room(ages)?;
                self.targets.push((step, target));
            }
        }
        self.situations[number as usize].1 = Some(first..self.targets.len());
        Ok(())
    }

    fn expand(
        &self,
        state: &[u8],
        workspace: &mut Workspace,
        out: &mut Successors,
    ) -> Result<(), Stop> {
        let Workspace { zones: [waited, firing, next], variables, packed } = workspace;
        let (Space { rules, moves, meter, .. }, number) = (&self.space, marking_of(state));
        let targets = &self.targets[self.situations[number as usize].1.clone().unwrap_or(0..0)];
        let clocked = self.facts(number).clocked;
        let watch = clocked.len() + 1;
        self.meter.charge((targets.len() + 1) * state.len())?;
        waited.load(self.width, matrix_of(state));
        for &(step, target) in targets {
            let (shape, is_seen) =
                (moves.shape(step), self.roles[step.set.index()].shows.is_some());
            firing.copy_from(waited);
            if is_seen && !firing.constrain(0, watch, Bound::at_most(-self.window.ticks))
                || !strong::guard(firing, rules, clocked, shape, meter)?
            {
                continue;
            }
            step.overflow().map_or(Ok(()), Err)?;
            variables.clear();
            variables.push(0);
            variables.extend(shape.sources().map(|source| match source {
                Source::Kept(variable) => variable,
                Source::Fresh(_) => 0,
            }));
            variables.push(watch);
            next.select(firing, variables);
            let clocks = shape.sources().map(|source| match source {
                Source::Kept(variable) => rules.clock(clocked[variable - 1]),
                Source::Fresh(clock) => rules.clocks[clock],
            });
            self.wait_and_pack(target, next, clocks, packed);
            out.push(step, packed)?;
        }
        Ok(())
    }

    fn inclusion(&self) -> Option<Inclusion> {
        Some(Inclusion { width: self.width, largest_constant: self.oldest_age + self.window.ticks })
    }
}

impl Sweep {
    /// The states that no other subsumes, with their numbers. Together they hold every run.
    pub(super) fn states(&self) -> impl Iterator<Item = (u32, &[u8])> {
        let tree = self.search.tree();
        (0..tree.len()).filter(|&id| !tree.is_subsumed(id)).map(|id| (id, tree.state(id)))
    }
}

fn multiply_clocks(rules: &mut Rules, factor: i64) {
    for Clock { up, down, horizon } in &mut rules.clocks {
        for bound in [up, down, horizon] {
            *bound = bound.times(factor);
        }
    }
}
