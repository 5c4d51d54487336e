//! The state equation, forced on alone, against the oracles and against the whole twin.

mod examples;
mod plants;

use std::cell::Cell;

use fastrand::Rng;
use proptest::prelude::*;
use tinalens_checker::diagnosis::{self, Detection, Report, Request};
use tinalens_checker::invariants::place_bounds;
use tinalens_checker::portfolio::Settings;
use tinalens_checker::{
    Answer, Arc, ArcKind, Control, Fault, Interval, Name, Net, PlaceId, System, TransitionId,
    common_labels, observer,
};

use self::plants::{crossing, factory, workshop};
use crate::diagnosis::{question, watch_for_f};
use crate::reductions::{by_whole_twin, machines};
use crate::support::discrete::{self, Answer as Expected, FOUND, Machine};
use crate::support::notation::{net, show};
use crate::support::random::{self, CLOSED, Flavour, OPEN, PRIORITIES, nets, systems};
use crate::support::simulator::{Claim, replay_witness};

pub fn alone() -> Settings {
    Settings::default().only(&["state-equation"])
}

/// Counts the cases of a test, and those that the method has decided.
#[derive(Default)]
pub struct Share(Cell<(u32, u32)>);

impl Share {
    pub fn count(&self, is_decided: bool) {
        let (decided, all) = self.0.get();
        self.0.set((decided + u32::from(is_decided), all + 1));
    }

    pub fn assert_at_least(&self, percent: u32) {
        let (decided, all) = self.0.get();
        eprintln!("{decided} of {all} cases were decided");
        assert!(100 * decided >= percent * all, "only {decided} of {all} cases were decided");
    }
}

fn diagnose(system: &System, fault: Fault<'_>, settings: &Settings) -> Report {
    diagnosis::decide(system, &Request::new(fault), settings).unwrap()
}

/// Checks all that the method claims, replays its pair, and names the kind of its answer.
fn kind(
    system: &System,
    fault: Fault<'_>,
    watch: fn(u8, &str) -> u8,
    expected: Expected,
) -> &'static str {
    let unseen: Vec<Name> = match fault {
        Fault::Label(label) => vec![label.into()],
        Fault::Pattern(pattern) => pattern.labels(),
    };
    let follow = |state, label: &Name| if state == FOUND { FOUND } else { watch(state, label) };
    let is_faulty = |labels: &[Name]| labels.iter().fold(0, follow) == FOUND;
    let replay = |pair: &diagnosis::PairRun, claim| {
        replay_witness(system, &pair.witness().unwrap(), &unseen, is_faulty, claim);
        pair.witness().unwrap().cycle.is_empty()
    };
    let (kind, is_right) = match diagnose(system, fault, &alone()).answer {
        Answer::Proved(Detection::NeverFires) => ("never", expected == Expected::NeverFires),
        Answer::Proved(Detection::Unbounded { run, .. }) => {
            replay(&run, Claim::Lasting);
            ("unbounded", expected == Expected::Unbounded)
        }
        Answer::Proved(Detection::Unknown(_)) => {
            ("diagnosable", expected != Expected::NotDiagnosable)
        }
        Answer::Refuted(pair) => {
            let kind = if replay(&pair, Claim::Hidden) { "stops" } else { "repeats" };
            (kind, expected == Expected::NotDiagnosable)
        }
        Answer::Unknown(_) => ("unknown", true),
        other => panic!("{other:?}"),
    };
    assert!(is_right, "{kind}, not {expected:?}: {:?} in\n{}", system.relations(), show(system));
    kind
}

fn kind_of_f(system: &System, expected: Expected) -> &'static str {
    kind(system, Fault::Label("f"), watch_for_f, expected)
}

fn untimed(system: &System) -> System {
    let mut net = Net::clone(system);
    net.transitions.iter_mut().for_each(|transition| transition.interval = Interval::ANY);
    System::new(net).unwrap().with_relations(system.relations().to_vec()).unwrap()
}

/// Nets with every feature. Many labels make a fault show more often, and growth leaves places unbounded.
fn any_system() -> impl Strategy<Value = System> {
    let telling = Flavour { labels: &["a", "b", "c", "d", "e", "g", "h"], ..PRIORITIES };
    let growing = Flavour { growth: 0.3, ..OPEN };
    let plain = prop_oneof![nets(CLOSED), nets(PRIORITIES), nets(telling), nets(growing)];
    prop_oneof![3 => plain.prop_map(|net| System::new(net).unwrap()), 1 => systems(OPEN)]
}

/// The oracle is slow to find that a net's states have no end.
pub fn is_bounded(system: &System) -> bool {
    !place_bounds(system, &Control::default()).contains(&None)
}

/// Compares with the oracle, or with the whole twin where a place may have no bound.
fn matches(cases: u32, systems: impl Strategy<Value = System>, kinds: &[&str], percent: u32) {
    let share = Share::default();
    random::check(cases, systems, kinds, |system| {
        let expected = match is_bounded(system) {
            true => discrete::diagnose(Machine::new(system), &["f".into()], watch_for_f),
            false => by_whole_twin(system, &question(&[])),
        };
        let kind = kind_of_f(system, expected?);
        share.count(kind != "unknown");
        Some(kind)
    });
    share.assert_at_least(percent);
}

#[test]
fn timed_nets_match_the_oracle() {
    matches(400, any_system(), &["never", "diagnosable", "stops", "repeats"], 50);
}

#[test]
fn untimed_nets_match_the_oracle() {
    let systems = any_system().prop_map(|system| untimed(&system));
    matches(400, systems, &["never", "unbounded", "stops", "repeats"], 90);
}

#[test]
fn coupled_machines_match_the_whole_twin() {
    let share = Share::default();
    random::check(150, any::<(u64, bool)>().no_shrink(), &["repeats"], |&(seed, is_timed)| {
        let system = if is_timed { machines(seed) } else { untimed(&machines(seed)) };
        let kind = kind_of_f(&system, by_whole_twin(&system, &question(&[]))?);
        share.count(kind != "unknown");
        Some(kind)
    });
    share.assert_at_least(60);
}

/// A small plant with a few changes at random, so that its proof often only just holds or fails.
fn mutant(seed: u64) -> System {
    let random = &mut Rng::with_seed(seed);
    let plants = [workshop(2), workshop(3), crossing(1), crossing(2), factory(1, "drop")];
    let (marked, lines) = random.choice(plants).unwrap();
    let mut net = net(&marked, &lines);
    for _ in 0..random.usize(1..=3) {
        let place = PlaceId::new(random.usize(..net.places.len()));
        let [t, other] = [(); 2].map(|()| TransitionId::new(random.usize(..lines.len())));
        let (label, arc) = (net[other].label.clone(), random.usize(..net[t].arcs.len()));
        let is_new = net[t].arcs.iter().all(|arc| arc.place != place);
        match random.u32(..8) {
            0 => net[place].tokens += 1,
            1 => net[t].label = None,
            2 => net[t].label = label,
            3 if is_new => net[t].arcs[arc].place = place,
            4 if is_new => net[t].arcs.push(Arc { place, kind: ArcKind::Read, weight: 1 }),
            5 if is_new => net[t].arcs.push(Arc { place, kind: ArcKind::Inhibitor, weight: 1 }),
            6 if t < other => net.priorities.push((t, other)),
            _ => net[t].interval = Interval::closed(random.u32(..2), 1),
        }
    }
    System::new(net).unwrap()
}

#[test]
fn mutants_of_diagnosable_plants_match_the_whole_twin() {
    let share = Share::default();
    random::check(200, any::<u64>().no_shrink(), &["unbounded", "stops", "repeats"], |&seed| {
        let system = mutant(seed);
        let kind = kind_of_f(&system, by_whole_twin(&system, &question(&[]))?);
        share.count(kind != "unknown");
        Some(kind)
    });
    share.assert_at_least(90);
}

#[test]
fn a_pattern_matches_the_oracle() {
    // Two `f` with no `h` between them.
    let lines = "a:f none -> one; b:h none -> none; c:f one -> found; d:h one -> none; \
                 e:f found -> found; g:h found -> none";
    let pattern = net("none", &lines.split("; ").collect::<Vec<_>>());
    let watch: fn(u8, &str) -> u8 = |state, label| match (state, label) {
        (0, "f") => 1,
        (_, "f") => FOUND,
        (_, "h") => 0,
        _ => state,
    };
    let cases = (nets(Flavour { labels: &["a", "b", "f", "f", "h"], ..CLOSED }), any::<bool>());
    let share = Share::default();
    random::check(300, cases, &["never", "diagnosable", "stops", "repeats"], |(net, is_timed)| {
        let system = System::new(net.clone()).ok().filter(is_bounded)?;
        let system = if *is_timed { system } else { untimed(&system) };
        let expected = discrete::diagnose(Machine::new(&system), &pattern.labels(), watch)?;
        let kind = kind(&system, Fault::Pattern(&pattern), watch, expected);
        share.count(kind != "unknown");
        Some(kind)
    });
    share.assert_at_least(70);
}

#[test]
fn a_forbidden_firing_that_is_excluded_never_happens() {
    let share = Share::default();
    let cases = (any_system(), nets(PRIORITIES), 0..3u32);
    random::check(600, cases, &["excluded", "fires"], |(plant, observer, never)| {
        let observer = System::new(observer.clone()).unwrap();
        let both = plant.product(&observer, &common_labels(plant, &observer)).unwrap();
        let forbidden = TransitionId(plant.transitions.len() as u32 + never);
        let states = is_bounded(&both).then(|| Machine::new(&both).states())??;
        let fires = states
            .iter()
            .flat_map(|(_, sets)| sets)
            .any(|&set| both[set].members.contains(&forbidden));
        let verdict =
            observer::decide(plant, &observer, &[TransitionId(*never)], &alone()).unwrap();
        let is_excluded = verdict.never_fires == Answer::Proved(());
        assert!(!(fires && is_excluded), "{:?} in\n{}", both.relations(), show(&both));
        if !fires {
            share.count(is_excluded);
        }
        Some(if fires {
            "fires"
        } else if is_excluded {
            "excluded"
        } else {
            "unknown"
        })
    });
    share.assert_at_least(35);
}
