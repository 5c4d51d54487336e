//! Whether each transition with an upper bound can fire whenever it is ready, in every reachable
//! marking.
//!
//! That rules out a timelock. It depends on the tokens of a few places only, so linear classes are
//! enough to tell, and the reductions apply.

use std::sync::OnceLock;

use crate::budget::Meter;
use crate::classes::marking;
use crate::classes::rules::Rules;
use crate::classes::space::Space;
use crate::classes::successors::marking_of;
use crate::classes::symmetry::Swap;
use crate::effort::MOST_SUSPECTS_IN_FOCUS;
use crate::reachability::{Goal, Path, find_path, space_of};
use crate::reduction::Projection;
use crate::search::Reach;
use crate::stepper::{Hindrance, Hindrances};
use crate::{ArcKind, Control, Net, PlaceId, SetId, Stop, System, TransitionId};

/// A transition with an upper bound that some marking might hinder.
struct Suspect {
    transition: TransitionId,
    /// It is unhindered if one of these holds.
    ways: Vec<Way>,
}

/// What a marking must enable, and must not, for one set to fire whenever one of its members is
/// ready.
#[derive(Default)]
struct Way {
    partners: Vec<TransitionId>,
    absent: Vec<TransitionId>,
}

/// A marking that may hinder a suspect.
struct Hindering<'a> {
    system: &'a System,
    suspects: Vec<Suspect>,
    places: Vec<PlaceId>,
    /// What the search of the whole net suspected when it was stopped.
    growing: OnceLock<Option<PlaceId>>,
}

/// After a stop, `growing` has the place that kept gaining tokens, if one did.
pub(super) fn holds(
    rules: &Rules,
    control: &Control,
    growing: &mut Option<PlaceId>,
) -> Result<bool, Stop> {
    let system = &rules.system;
    let suspects = suspects(rules);
    if suspects.is_empty() {
        return Ok(true);
    }
    let own = suspects.iter().map(|suspect| suspect.transition);
    let others = suspects.iter().flat_map(|suspect| &suspect.ways);
    let others = others.flat_map(|way| way.partners.iter().chain(&way.absent).copied());
    let focus = others.chain(own.filter(|_| suspects.len() <= MOST_SUSPECTS_IN_FOCUS));
    let mut places: Vec<PlaceId> =
        focus.flat_map(|t| &rules.tests[t.index()]).map(|arc| arc.place).collect();
    places.sort_unstable();
    places.dedup();

    let goal = Hindering { system, suspects, places, growing: OnceLock::new() };
    let found = find_path(rules, &goal, &control.into()).found();
    *growing = goal.growing.into_inner().flatten().filter(|_| found.is_err());
    found.map(|(word, _)| word.is_none())
}

impl Goal for Hindering<'_> {
    fn support(&self) -> (&[TransitionId], &[PlaceId]) {
        (&[], &self.places)
    }

    /// The suspects follow from the structure of the net, which every swap keeps.
    fn is_kept_by(&self, _: &Swap) -> bool {
        true
    }

    fn search_in(&self, projection: &Projection, space: &mut Space) -> Result<Path, Stop> {
        hindering_path(self.system, &self.suspects, projection, space)
    }

    fn search_whole(&self, system: &System, meter: &Meter) -> Result<Path, Stop> {
        let mut space = space_of(system, meter);
        let found = self.search_in(&Projection::identity(system), &mut space);
        if found.is_err() {
            self.growing.get_or_init(|| space.growing_place(0..space.moves.markings()));
        }
        found
    }

    fn is_reached_by(&self, word: &[SetId]) -> bool {
        let (system, mut marking) = (self.system, self.system.initial_marking());
        word.iter().for_each(|&set| system.fire(&mut marking, &system[set].members));
        may_hinder(system, &self.suspects, |place| Some(marking[place.index()]))
    }
}

fn suspects(rules: &Rules) -> Vec<Suspect> {
    let (system, hindrances) = (&rules.system, Hindrances::new(&rules.system));
    let is_there = |t: TransitionId| rules.clock(t).is_ready_at_once();
    let mut ways: Vec<Vec<Way>> = system.transition_ids().map(|_| Vec::new()).collect();
    for set in system.set_ids().filter(|&set| !shares_an_input(system, set)) {
        let members = &system[set].members;
        for &own in members.iter().filter(|&&t| rules.clock(t).has_deadline()) {
            let mut way = Way::default();
            for hindrance in hindrances.of(set, |_| true) {
                let cause = hindrance.cause();
                match hindrance {
                    _ if hindrance.applies_when_ready() => way.absent.push(cause),
                    _ if cause == own => {}
                    Hindrance::NotReady(_) => way.partners.push(cause),
                    _ => way.absent.extend((!is_there(cause)).then_some(cause)),
                }
            }
            ways[own.index()].extend(way.partners.iter().all(|&t| is_there(t)).then_some(way));
        }
    }
    let is_free = |way: &Way| way.partners.is_empty() && way.absent.is_empty();
    (system.transition_ids().zip(ways))
        .filter(|(t, ways)| rules.clock(*t).has_deadline() && !ways.iter().any(is_free))
        .map(|(transition, ways)| Suspect { transition, ways })
        .collect()
}

/// Members that do may all be enabled while their set is not.
fn shares_an_input(net: &Net, set: SetId) -> bool {
    let inputs = net[set].members.iter().flat_map(|&t| net[t].arcs_of(ArcKind::Input));
    let mut places: Vec<PlaceId> = inputs.map(|arc| arc.place).collect();
    places.sort_unstable();
    places.windows(2).any(|pair| pair[0] == pair[1])
}

/// A word of the projection that leads to a marking which may hinder a suspect.
fn hindering_path(
    net: &System,
    suspects: &[Suspect],
    projection: &Projection,
    space: &mut Space,
) -> Result<Option<Vec<SetId>>, Stop> {
    let (mut is_seen, mut tokens) = (Vec::new(), vec![0; space.rules.places]);
    Reach::from_initial(space)?.run(space, |visit| {
        let id = marking_of(visit.state) as usize;
        is_seen.resize(is_seen.len().max(id + 1), false);
        if std::mem::replace(&mut is_seen[id], true) {
            return Ok(None);
        }
        let marked = marking::unpack(visit.system.marking(visit.state));
        marked.clone().for_each(|(place, count)| tokens[place.index()] = count);
        visit.system.meter.charge(suspects.len())?;
        let hinders = may_hinder(net, suspects, |place| {
            Some(tokens[projection.places[place.index()]?.index()])
        });
        marked.for_each(|(place, _)| tokens[place.index()] = 0);
        Ok(hinders.then(|| visit.tree.word(visit.id)))
    })
}

/// `tokens` is `None` for a place of which nothing is known.
fn may_hinder(net: &Net, suspects: &[Suspect], tokens: impl Fn(PlaceId) -> Option<u32>) -> bool {
    let is_enabled = |t: TransitionId, if_unknown: bool| {
        let mut tests = net[t].arcs.iter().filter(|arc| arc.kind.is_test());
        tests.all(|arc| tokens(arc.place).map_or(if_unknown, |tokens| arc.allows(tokens)))
    };
    let is_open = |way: &Way| {
        way.partners.iter().all(|&t| is_enabled(t, false))
            && !way.absent.iter().any(|&t| is_enabled(t, true))
    };
    suspects
        .iter()
        .any(|suspect| is_enabled(suspect.transition, true) && !suspect.ways.iter().any(is_open))
}
