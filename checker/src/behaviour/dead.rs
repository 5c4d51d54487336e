//! Why a transition never fires.

use std::collections::{BTreeMap, BTreeSet};

use super::census::Census;
use crate::classes::cursor::Cursor;
use crate::classes::moves::Move;
use crate::classes::space::{Kind, Space};
use crate::classes::strong;
use crate::classes::successors::Successors;
use crate::dbm::{Bound, Constraint, Dbm, negation};
use crate::search::graph::explore::Explorer;
use crate::stepper::{Hindrance, Hindrances};
use crate::{ArcKind, PlaceId, SetId, Stop, System, TransitionId};

/// Why a transition never fires. Each case tells the first of these that it never gets to be:
/// enabled, ready, ready together with the other members of a set, and unhindered.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Death {
    /// It is never enabled, because one of its places never holds enough tokens.
    NeverMarked {
        /// That place.
        place: PlaceId,
        /// The weight of the arc.
        needed: u32,
    },
    /// It is never enabled, because this place never has few enough tokens for its inhibitor arc.
    AlwaysInhibited(PlaceId),
    /// Each of its arcs can be satisfied, but never all at once.
    NeverEnabled,
    /// It never gets old enough, because these fire first. If any firing ever restarts or disables
    /// it, they are the ones that do. Otherwise they fire at upper bounds that keep it young.
    Outrun(Vec<TransitionId>),
    /// It never gets old enough, because time stops at the upper bound of one of these, which do
    /// not fire while it waits.
    TimeStops(Vec<TransitionId>),
    /// No firing set that holds it ever has all of its members ready.
    NoPartner,
    /// Whenever all members of one of its sets are ready, one of these priorities or relations
    /// applies.
    HeldBack(Vec<Hindrance>),
}

/// What happens while a dead transition is enabled.
#[derive(Default)]
struct Record {
    is_ever_ready: bool,
    hindrances: BTreeSet<Hindrance>,
    /// The transitions whose firing ends its wait.
    winners: BTreeSet<TransitionId>,
    /// The transitions that reach their upper bounds meanwhile: those that then fire, and the
    /// others.
    pacers: BTreeSet<TransitionId>,
    stoppers: BTreeSet<TransitionId>,
}

/// One class of either kind, in which a dead transition is enabled.
struct Scene<'a> {
    space: &'a Space,
    cursor: &'a Cursor,
    /// The times to fire of a linear class, or the ages of a strong one after any wait.
    zone: Dbm,
    sets: &'a [SetId],
    edges: &'a [Move],
}

/// The dead transitions of a complete graph, in order.
pub(super) fn explain(
    system: &System,
    explorer: &mut Explorer,
    census: &Census,
) -> Result<Vec<(TransitionId, Death)>, Stop> {
    let dead = system.transition_ids().filter(|t| !census.fires[t.index()]);
    let mut records = BTreeMap::new();
    if dead.clone().any(|t| census.is_ever_enabled[t.index()]) {
        records = watch(system, explorer, census)?;
    }
    let mut is_in_a_set = vec![false; system.transitions.len()];
    system.sets.iter().flat_map(|set| &set.members).for_each(|t| is_in_a_set[t.index()] = true);
    let list = |transitions: BTreeSet<TransitionId>| transitions.into_iter().collect();
    let mut cause = |t: TransitionId| match records.remove(&t) {
        None => why_never_enabled(system, t, census),
        Some(record) if !record.hindrances.is_empty() => {
            Death::HeldBack(record.hindrances.into_iter().collect())
        }
        Some(record) if record.is_ever_ready || !is_in_a_set[t.index()] => Death::NoPartner,
        Some(record) if !record.winners.is_empty() => Death::Outrun(list(record.winners)),
        Some(record) if !record.pacers.is_empty() => Death::Outrun(list(record.pacers)),
        Some(record) => Death::TimeStops(list(record.stoppers)),
    };
    Ok(dead.map(|t| (t, cause(t))).collect())
}

fn why_never_enabled(system: &System, transition: TransitionId, census: &Census) -> Death {
    let mut tests = system[transition].arcs.iter().filter(|arc| arc.kind.is_test());
    let hopeless = tests.find_map(|arc| match arc.kind == ArcKind::Inhibitor {
        true => (census.fewest_tokens[arc.place.index()] >= arc.weight)
            .then_some(Death::AlwaysInhibited(arc.place)),
        false => (census.most_tokens[arc.place.index()] < arc.weight)
            .then_some(Death::NeverMarked { place: arc.place, needed: arc.weight }),
    });
    hopeless.unwrap_or(Death::NeverEnabled)
}

fn watch(
    system: &System,
    explorer: &mut Explorer,
    census: &Census,
) -> Result<BTreeMap<TransitionId, Record>, Stop> {
    let Explorer { space, classes, .. } = explorer;
    let (mut records, hindrances) = (BTreeMap::new(), Hindrances::new(system));
    let (mut cursor, mut out, mut sets) =
        (Cursor::new(&space.rules), Successors::new(&space.meter), Vec::new());
    for id in 0..classes.len() {
        space.meter.count(classes.len().into(), id.into())?;
        let class = classes.get(id);
        cursor.load(&space.rules, space.marking(class));
        let waiting = || cursor.enabled().iter().copied().filter(|t| !census.fires[t.index()]);
        if waiting().next().is_none() {
            continue;
        }
        space.successors(class, &mut out)?;
        cursor.enabled_sets(&space.rules, &mut sets);
        let mut zone = space.unpack(class);
        if space.kind == Kind::Strong {
            strong::elapse(&mut zone, &space.rules, cursor.clocked());
        }
        let scene = Scene { space, cursor: &cursor, zone, sets: &sets, edges: &out.steps };
        for t in waiting() {
            space.meter.poll()?;
            let record: &mut Record = records.entry(t).or_default();
            if scene.can_be_ready(t) {
                record.is_ever_ready = true;
                scene.note_hindrances(t, &hindrances, &mut record.hindrances)?;
            } else if !record.is_ever_ready {
                scene.note_rivals(t, record);
            }
        }
    }
    Ok(records)
}

impl Scene<'_> {
    /// Whether an enabled transition can get old enough before an upper bound ends the class.
    fn can_be_ready(&self, transition: TransitionId) -> bool {
        let Some(own) = self.cursor.variable(transition).map(|own| own as usize) else {
            return true;
        };
        match self.space.kind {
            Kind::Linear => (1..self.zone.size()).all(|x| self.zone.at(x, own) >= Bound::ZERO),
            Kind::Strong => self.zone.allows(0, own, self.space.rules.clock(transition).down),
        }
    }

    /// Transitions whose upper bound is the first to be reached, in some state of the class.
    fn urgent(&self) -> impl Iterator<Item = TransitionId> {
        let soonest = (1..self.zone.size()).map(|x| self.zone.at(x, 0)).min();
        let is_urgent = move |(x, &t): (usize, &TransitionId)| {
            let latest = self.zone.at(x, 0);
            let is_reached = match self.space.kind {
                Kind::Linear => Some(latest) == soonest,
                Kind::Strong => latest == self.space.rules.clock(t).up,
            };
            (is_reached && latest.is_finite()).then_some(t)
        };
        (1..).zip(self.cursor.clocked()).filter_map(is_urgent)
    }

    /// Notes what holds back each set of the transition whose members can all be ready.
    fn note_hindrances(
        &self,
        transition: TransitionId,
        all: &Hindrances,
        noted: &mut BTreeSet<Hindrance>,
    ) -> Result<(), Stop> {
        let Space { rules, kind, meter, .. } = self.space;
        // A transition without a variable is always ready, as variable 0 is. In a linear class so
        // is every transition that has a say over another.
        let is_ready = |t: TransitionId| -> Constraint {
            let variable = self.cursor.variable(t).filter(|_| *kind == Kind::Strong);
            (
                0,
                variable.unwrap_or(0) as usize,
                variable.map_or(Bound::ZERO, |_| rules.clock(t).down),
            )
        };
        let applies = |hindrance: &Hindrance| match hindrance.applies_when_ready() {
            true => is_ready(hindrance.cause()),
            false => negation(is_ready(hindrance.cause())),
        };
        for &set in self.sets {
            let members = &rules.members[set.index()];
            if !members.contains(&transition) || !members.iter().all(|&t| self.can_be_ready(t)) {
                continue;
            }
            let mut ready = self.zone.clone();
            if !ready.intersect(members.iter().map(|&t| is_ready(t)), meter)? {
                continue;
            }
            // Those that were noted before go first, then those that apply throughout, so that few
            // are named.
            let mut hindrances = all.of(set, |t| self.cursor.is_enabled(t));
            hindrances.sort_by_key(|h| (!noted.contains(h), !ready.implies(applies(h))));
            for hindrance in hindrances {
                let (i, j, bound) = applies(&hindrance);
                if ready.allows(i, j, bound) {
                    noted.insert(hindrance);
                    if !ready.intersect([negation((i, j, bound))], meter)? {
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    /// Notes what comes before a transition that cannot be ready in this class.
    fn note_rivals(&self, transition: TransitionId, record: &mut Record) {
        let Space { rules, moves, .. } = self.space;
        let members = |step: &Move| &rules.members[step.set.index()];
        for urgent in self.urgent() {
            match self.edges.iter().any(|step| members(step).contains(&urgent)) {
                true => record.pacers.insert(urgent),
                false => record.stoppers.insert(urgent),
            };
        }
        let own = self.cursor.variable(transition).unwrap_or(0) as usize;
        let is_tested =
            |place| rules.tests[transition.index()].iter().any(|arc| arc.place == place);
        let takes_its_tokens = |member: &&TransitionId| {
            (rules.tests[member.index()].iter())
                .any(|arc| arc.kind == ArcKind::Input && is_tested(arc.place))
        };
        for step in self.edges.iter().filter(|&&step| !moves.shape(step).keeps(own)) {
            let takers: Vec<_> = members(step).iter().filter(takes_its_tokens).copied().collect();
            record.winners.extend(if takers.is_empty() { members(step) } else { &takers[..] });
        }
    }
}
