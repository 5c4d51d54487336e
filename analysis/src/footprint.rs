//! What a question takes before its first search, known before anything is built.
//!
//! A search counts its own memory and time. The net that it runs on, and the tables of its firing
//! rules, are built before, in one piece. A product or a twin has a set for each pair of transitions
//! with one label, so it can be a thousand times larger than its file. Each question therefore pays
//! for its net first, and searches with the rest of its budget.

use std::time::{Duration, Instant};

use hashbrown::{HashMap, HashSet};
use tinalens_checker::{ArcKind, Budget, Control, Error, MAX_SETS, Name, Stop, System};
use tinalens_model::{Code, Finding, Location, Model};

use crate::composition::{GraphOf, Placed, system_of};
use crate::question::FaultQuestion;
use crate::report::Report;
use crate::standing::{Refusal, Standing, usable};

/// The bytes of a place or a transition, of a firing set, of each place that a set changes, and of a
/// priority or a relation. `tests/cli/budgets/wide.rs` holds them against the peak of the process.
const NODE: u64 = 300;
const SET: u64 = 130;
const EFFECT: u64 = 26;
const LINK: u64 = 48;
/// So many bytes are built whatever the budget.
const SMALL: u64 = 256 << 10;
/// No machine builds a byte of all this in less time.
const LEAST_TIME_PER_BYTE: Duration = Duration::from_nanos(1);

/// Why a question was not put to the checker, or not taken by it.
#[derive(Clone, Debug)]
pub(crate) enum Unasked {
    Refused(Error),
    /// Its product or twin cannot be built within this budget.
    TooLarge(Stop),
}

/// The size of a net that may not have been built yet.
#[derive(Clone)]
pub(crate) struct Footprint {
    nodes: u64,
    links: u64,
    by_label: HashMap<Option<Name>, Sets>,
    /// Whether it is a product. The nets of files are always taken, since they are loaded already.
    is_product: bool,
}

#[derive(Clone, Copy, Default)]
struct Sets {
    count: u64,
    effects: u64,
}

/// What is left of the budget once the net, its product or its twin is built. Fails, with the code
/// `inconclusive`, if that would take more than the budget.
pub fn budget_beside(model: &Model, of: &GraphOf, control: &Control) -> Result<Control, Refusal> {
    usable(model)?;
    let footprint = match of {
        GraphOf::Net => Footprint::of(&system_of(model)),
        GraphOf::Product(other) => Footprint::of_product(model, other),
        GraphOf::Twin(question) => Footprint::of_twin(model, question),
    };
    footprint.admit(1, control).map_err(|stop| too_large(stop, model.header.clone(), model).into())
}

/// The budget for searches on a net that has been built.
pub(crate) fn budget_for(system: &System, control: &Control) -> Control {
    Footprint::of(system).deducted(1, control)
}

pub(crate) fn too_large(stop: Stop, site: Location, model: &Model) -> Finding {
    let why = tinalens_model::words::stop_reason(stop, &model.net);
    let message = format!("The product or twin cannot be built within the budget: {why}.");
    Finding::new(Code::Inconclusive, site, message)
}

impl Footprint {
    fn of(system: &System) -> Self {
        let mut places = Vec::new();
        let changed = system.transitions.iter().map(|t| {
            let moving = t.arcs_of(ArcKind::Input).chain(t.arcs_of(ArcKind::Output));
            places.clear();
            places.extend(moving.map(|arc| arc.place));
            places.sort_unstable();
            places.dedup();
            places.len() as u64
        });
        let changed: Vec<u64> = changed.collect();
        let mut by_label = HashMap::<_, Sets>::new();
        for set in system.set_ids() {
            let sets = by_label.entry(system.label_of(set).cloned()).or_default();
            sets.count += 1;
            sets.effects += system[set].members.iter().map(|t| changed[t.index()]).sum::<u64>();
        }
        Self {
            nodes: (system.places.len() + system.transitions.len()) as u64,
            links: (system.priorities.len() + system.relations().len()) as u64,
            by_label,
            is_product: false,
        }
    }

    pub fn of_product(model: &Model, other: &Model) -> Self {
        Self::of(&system_of(model)).times(&Self::of(&system_of(other)), |_| true)
    }

    pub fn of_twin(model: &Model, question: &FaultQuestion) -> Self {
        let plant = match &question.pattern {
            Some(pattern) => Self::of_product(model, pattern),
            None => Self::of(&system_of(model)),
        };
        let own = (!question.is_pattern()).then_some(&question.name);
        let unseen: HashSet<&Name> = question.hidden.iter().chain(own).collect();
        plant.clone().times(&plant, |label| !unseen.contains(label))
    }

    /// What is left of the budget if the work holds up to so many nets of this size at once.
    pub fn admit(&self, copies: u64, control: &Control) -> Result<Control, Stop> {
        let sets = self.by_label.values().fold(0, |sum, sets| sets.count.saturating_add(sum));
        // Whatever the budget, the checker refuses so many sets before it builds one.
        if self.is_product && sets <= MAX_SETS as u64 + self.nodes {
            let (sets, all) = (self.bytes_of_sets(), self.bytes());
            let time = LEAST_TIME_PER_BYTE * u32::try_from(all).unwrap_or(u32::MAX);
            let Budget { max_memory, deadline, .. } = control.budget;
            if sets > SMALL && max_memory.is_some_and(|most| sets.saturating_mul(copies) > most) {
                return Err(Stop::Memory);
            } else if all > SMALL && deadline.is_some_and(|end| Instant::now() + time > end) {
                return Err(Stop::Time);
            }
        }
        Ok(self.deducted(copies, control))
    }

    /// As [`Self::admit`], for work that also holds the places and transitions so many times.
    pub fn admit_whole(&self, copies: u64, control: &Control) -> Result<Control, Stop> {
        let (rest, bytes) = (self.admit(copies, control)?, self.nodes * NODE);
        let is_too_large = control.budget.max_memory.is_some_and(|most| copies * bytes > most);
        if bytes > SMALL && is_too_large { Err(Stop::Memory) } else { Ok(rest) }
    }

    /// A search keeps an eighth of the budget in any case.
    fn deducted(&self, copies: u64, control: &Control) -> Control {
        let bytes = self.bytes().saturating_mul(copies);
        let mut rest = control.clone();
        rest.budget.max_memory =
            rest.budget.max_memory.map(|most| most.saturating_sub(bytes).max(most / 8));
        rest
    }

    fn bytes(&self) -> u64 {
        self.bytes_of_sets().saturating_add(self.nodes * NODE)
    }

    fn bytes_of_sets(&self) -> u64 {
        let bytes = |sets: &Sets| {
            sets.count.saturating_mul(SET).saturating_add(sets.effects.saturating_mul(EFFECT))
        };
        self.by_label.values().map(bytes).fold(self.links * LINK, u64::saturating_add)
    }

    /// The product on those common labels that are `joined`.
    fn times(mut self, other: &Self, joined: impl Fn(&Name) -> bool) -> Self {
        for (label, right) in &other.by_label {
            let left = self.by_label.entry(label.clone()).or_default();
            *left = match left.count > 0 && label.as_ref().is_some_and(&joined) {
                true => Sets {
                    count: left.count.saturating_mul(right.count),
                    effects: (left.effects.saturating_mul(right.count))
                        .saturating_add(right.effects.saturating_mul(left.count)),
                },
                false => {
                    Sets { count: left.count + right.count, effects: left.effects + right.effects }
                }
            };
        }
        let (nodes, links) = (self.nodes + other.nodes, self.links + other.links);
        Self { nodes, links, is_product: true, ..self }
    }
}

impl Unasked {
    pub fn standing(&self) -> Standing {
        if self.stop().is_some() { Standing::Inconclusive } else { Standing::Refused }
    }

    /// `refused` is the headline of a question that the checker refuses.
    pub fn headline(&self, refused: &'static str) -> &'static str {
        if self.stop().is_some() { "inconclusive" } else { refused }
    }

    pub fn stop(&self) -> Option<Stop> {
        if let Self::TooLarge(stop) = self { Some(*stop) } else { None }
    }

    pub fn report(&self, placed: Placed<'_>, site: Location) -> Report {
        let finding = match self {
            Self::Refused(error) => placed.explain(error, site),
            Self::TooLarge(stop) => too_large(*stop, site, placed.main),
        };
        Report::new(finding, self.standing())
    }
}

impl From<Error> for Unasked {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

impl From<Stop> for Unasked {
    fn from(stop: Stop) -> Self {
        Self::TooLarge(stop)
    }
}
