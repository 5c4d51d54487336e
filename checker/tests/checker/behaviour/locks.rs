//! Timelocks and Zeno traps against an enumeration of regions.

use std::collections::BTreeSet;
use std::sync::atomic::Ordering;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;
use tinalens_checker::behaviour::*;
use tinalens_checker::stepper::{Hindrance, Moment, Stepper};
use tinalens_checker::*;

use super::{is_related, joined, products, system};
use crate::support::at_most;
use crate::support::discrete::{Machine, Move, State, Time};
use crate::support::notation::{place, show, transition};
use crate::support::random;
use crate::support::simulator::Simulator;

struct Regions {
    graph: DiGraph<State, Move>,
    /// Nothing can fire, now or later, and an upper bound stops time.
    is_locked: Vec<bool>,
    /// No run from it lets time grow without bound.
    is_bounded: Vec<bool>,
}

impl Regions {
    fn of(system: &System) -> Option<Self> {
        let graph = Machine { time: Time::Regions, ..Machine::new(system) }.graph()?;
        let (mut is_locked, mut is_bounded) =
            (vec![true; graph.node_count()], vec![true; graph.node_count()]);
        // Components come last to first.
        for nodes in kosaraju_scc(&graph) {
            let edges = || nodes.iter().flat_map(|&node| graph.edges(node));
            let members: BTreeSet<_> = nodes.iter().collect();
            let bounded = edges().all(|edge| match members.contains(&edge.target()) {
                true => *edge.weight() != Move::Wait { ticks: true },
                false => is_bounded[edge.target().index()],
            });
            let locked = nodes.len() == 1
                && edges().all(|edge| {
                    matches!(edge.weight(), Move::Wait { .. }) && is_locked[edge.target().index()]
                });
            for node in nodes {
                (is_locked[node.index()], is_bounded[node.index()]) = (locked && bounded, bounded);
            }
        }
        Some(Self { graph, is_locked, is_bounded })
    }

    /// The node and those that waiting leads to, with their dates in half units, up to `latest`.
    fn waits(
        &self,
        start: (NodeIndex, i128),
        latest: i128,
    ) -> impl Iterator<Item = (NodeIndex, i128)> {
        let wait = |&(node, time): &(NodeIndex, i128)| {
            self.graph.edges(node).find_map(|edge| match *edge.weight() {
                Move::Wait { ticks } => Some((edge.target(), (time | 1) + i128::from(ticks))),
                Move::Fire(_) => None,
            })
        };
        std::iter::successors(Some(start), wait).take_while(move |&(_, time)| time <= latest)
    }

    fn fire(&self, (node, time): (NodeIndex, i128), set: SetId) -> Option<(NodeIndex, i128)> {
        let edge = self.graph.edges(node).find(|edge| *edge.weight() == Move::Fire(set))?;
        Some((edge.target(), time))
    }

    /// The dates of the word's last firing, in half units, after which a lock can be waited for.
    fn dates_into_a_lock(&self, word: &[SetId], latest: i128) -> BTreeSet<i128> {
        let mut reached = BTreeSet::from([(NodeIndex::new(0), 0)]);
        for &set in word {
            let waited = reached.into_iter().flat_map(|at| self.waits(at, latest));
            reached = waited.filter_map(|at| self.fire(at, set)).collect();
        }
        reached
            .retain(|&at| self.waits(at, at.1 + 20).any(|(node, _)| self.is_locked[node.index()]));
        reached.into_iter().map(|(_, time)| time).collect()
    }
}

fn at_end_of(system: &System, evidence: &Evidence) -> Stepper {
    let (run, mut stepper) = (evidence.run().unwrap(), Stepper::new(system).unwrap());
    stepper.replay(&run.steps).unwrap();
    if let Ending::WaitsUntil(date) = run.ending {
        stepper.wait_until(date).unwrap();
    }
    stepper
}

/// Returns whether the range holds every date that leads to a lock.
fn check_lock(system: &System, regions: &Regions, lock: &Lock) -> bool {
    let (stepper, context) =
        (at_end_of(system, &lock.evidence), format!("{lock:?}\n{}", show(system)));
    assert_eq!(stepper.status(), Status::Timelock, "{context}");
    let mut end = Simulator::replay(system, stepper.steps());
    end.wait_until(stepper.now());
    let (upper, (_, deadline)) =
        (system[lock.urgent].interval.upper.unwrap(), stepper.deadline().unwrap());
    let own_deadline = (end.birth(lock.urgent) + i128::from(upper.value), upper.open);
    assert_eq!((deadline.date, deadline.open), own_deadline, "{context}");

    let mut last = end.clone();
    last.wait_until(deadline.date - Date::new(deadline.open.into(), 1 << 20));
    for &hindrance in &lock.hindrances {
        let cause = hindrance.cause();
        let applies = if hindrance.applies_when_ready() {
            end.is_ready(cause)
        } else {
            !last.is_ready(cause)
        };
        assert!(
            applies && end.enabled().contains(&cause) && is_related(system, hindrance),
            "{context}"
        );
    }
    let enabled = end.enabled();
    let sets = system.sets.iter().filter(|set| set.members.contains(&lock.urgent));
    let sets: Vec<_> = sets.filter(|set| set.members.iter().all(|t| enabled.contains(t))).collect();
    let hinders =
        |hindrance: &Hindrance, set: &FiringSet| set.members.contains(&hindrance.member());
    assert!(sets.iter().all(|set| lock.hindrances.iter().any(|h| hinders(h, set))), "{context}");
    assert!(lock.hindrances.iter().all(|h| sets.iter().any(|set| hinders(h, set))), "{context}");

    assert_eq!(lock.dates.is_some(), !stepper.steps().is_empty(), "{context}");
    let Some(dates) = lock.dates else { return false };
    assert!(dates.contains(stepper.steps().last().unwrap().date), "{context}");
    let latest = 2 * stepper.now().to_integer() + 12;
    let claimed: BTreeSet<i128> =
        (0..=latest).filter(|&time| dates.contains(Date::new(time, 2))).collect();
    let real = regions.dates_into_a_lock(&lock.evidence.sets(), latest);
    assert!(claimed.is_subset(&real), "{real:?} {context}");
    claimed == real && claimed.len() > 1
}

/// Returns whether the run's dates are whole, so that it ends in a known region.
fn check_trap(system: &System, regions: &Regions, trap: &ZenoTrap) -> bool {
    let (start, context) =
        (at_end_of(system, &trap.evidence), format!("{trap:?}\n{}", show(system)));
    let ends = trap.time_ends.unwrap();
    assert!(system[trap.urgent.unwrap()].interval.upper.is_some(), "{context}");
    for seed in 0..4 {
        let mut stepper = start.clone();
        for _ in 0..10 {
            let (_, deadline) = stepper.deadline().expect(&context);
            assert!((deadline.date, !deadline.open) <= (ends.date, !ends.open), "{context}");
            stepper.run_at_random(seed, 1);
        }
        let later = &stepper.steps()[start.steps().len()..];
        assert!(
            !later.is_empty() && later.iter().all(|step| trap.firing.contains(&step.set)),
            "{context}"
        );
    }

    let dates = start.steps().iter().map(|step| step.date).chain([start.now()]);
    if !dates.clone().all(|date| date.is_integer()) {
        return false;
    }
    let mut at = (NodeIndex::new(0), 0);
    for (date, set) in dates.zip(trap.evidence.sets().into_iter().map(Some).chain([None])) {
        at = regions.waits(at, 2 * date.to_integer()).last().unwrap();
        at = set.map_or(at, |set| regions.fire(at, set).unwrap());
    }
    assert!(regions.is_bounded[at.0.index()], "{context}");
    let (mut pending, mut seen, mut firing) = (vec![at], BTreeSet::from([at]), BTreeSet::new());
    while let Some(at) = pending.pop() {
        let fired = system.set_ids().filter_map(|set| Some((set, regions.fire(at, set)?)));
        let fired = fired.map(|(set, next)| (firing.insert(set), next).1);
        pending.extend(fired.chain(regions.waits(at, at.1 + 1)).filter(|&next| seen.insert(next)));
    }
    let latest = seen.iter().map(|&(_, time)| time).max();
    assert_eq!(latest, Some(2 * ends.date.to_integer() - i128::from(ends.open)), "{context}");
    assert!(firing.iter().eq(&trap.firing), "{context}");
    true
}

#[test]
fn both_kinds_of_lock_match_regions() {
    let kinds =
        ["free", "timelock", "timelock with a range", "timelock by a relation", "zeno trap"];
    random::check(500, products(), &kinds, |system| {
        let regions = Regions::of(system)?;
        let (found, context) = (locks(system, &at_most(100_000)).unwrap(), show(system));
        let has_lock = regions.is_locked.contains(&true);
        assert_eq!(found.timelock.holds(), Some(!has_lock), "{context}");
        let explored = explore(system, &at_most(100_000)).unwrap().timelock;
        assert_eq!(explored.holds(), Some(!has_lock), "{context}");
        match standstill(system, &at_most(100_000)).unwrap() {
            Answer::Proved(()) => {
                assert!(has_lock || !regions.is_bounded.contains(&true), "{context}")
            }
            Answer::Refuted(Standstill::Timelock(lock)) => _ = check_lock(system, &regions, &lock),
            Answer::Refuted(Standstill::ZenoTrap(trap)) => _ = check_trap(system, &regions, &trap),
            unknown => panic!("{unknown:?}: {context}"),
        }
        // A search that is cut short finds only real traps, and rules out none.
        match standstill(system, &at_most(8)).unwrap() {
            Answer::Proved(()) => {
                assert!(has_lock || !regions.is_bounded.contains(&true), "{context}")
            }
            Answer::Refuted(_) => {
                assert!(has_lock || regions.is_bounded.contains(&true), "{context}")
            }
            Answer::Unknown(_) => {}
        }
        if let Some((lock, other)) = found.timelock.refutation().zip(explored.refutation()) {
            check_lock(system, &regions, other);
            assert_eq!(found.zeno_trap, None);
            let is_by_relation =
                lock.hindrances.iter().any(|h| !matches!(h, Hindrance::NotReady(_)));
            return Some(match check_lock(system, &regions, lock) {
                _ if is_by_relation => "timelock by a relation",
                true => "timelock with a range",
                false => "timelock",
            });
        }
        let trap = found.zeno_trap.unwrap();
        assert_eq!(trap.holds(), Some(!regions.is_bounded.contains(&true)), "{context}");
        let Some(trap) = trap.refutation() else { return Some("free") };
        check_trap(system, &regions, trap).then_some("zeno trap")
    });
}

#[test]
fn partly_locked_classes_match_regions() {
    random::check(300, products(), &["some", "none"], |system| {
        let (regions, mut kind) = (Regions::of(system)?, "none");
        for abstraction in [Abstraction::Automatic, Abstraction::Strong] {
            let graph = system.class_graph(abstraction, &at_most(100_000)).unwrap();
            let edges: Vec<_> =
                (0..graph.summary().classes as u32).map(|id| graph.successors(id)).collect();
            let mut pending = vec![(NodeIndex::new(0), 0u32)];
            let (mut seen, mut expected) = (BTreeSet::new(), BTreeSet::new());
            while let Some((node, class)) = pending.pop() {
                let out = &edges[class as usize];
                expected
                    .extend((regions.is_locked[node.index()] && !out.is_empty()).then_some(class));
                let next = regions.graph.edges(node).map(|edge| match *edge.weight() {
                    Move::Fire(set) => {
                        (edge.target(), out.iter().find(|e| e.set == set).unwrap().target)
                    }
                    Move::Wait { .. } => (edge.target(), class),
                });
                pending.extend(next.filter(|&pair| seen.insert(pair)));
            }
            let marks = LockedClasses::new(system, &graph, &Control::default()).unwrap();
            let marked = (0..edges.len() as u32).filter(|&class| marks.is_partly_locked(class));
            assert_eq!(
                (marked.collect::<BTreeSet<_>>(), marks.stop()),
                (expected.clone(), None),
                "{}",
                show(system)
            );
            kind = if expected.is_empty() { kind } else { "some" };
        }
        Some(kind)
    });
}

fn lock_of(product: &System) -> Lock {
    locks(product, &at_most(1_000_000)).unwrap().timelock.refutation().unwrap().clone()
}

#[test]
fn a_class_that_can_fire_may_still_hold_a_timelock() {
    let product = joined(
        system("p", &["first:a p -> q", "late:b [1,w[ q ->"]),
        system("p q", &["other:a p ->", "soon:b [0,1] q ->"]),
    );
    let lock = lock_of(&product);
    assert_eq!(lock.dates.unwrap().to_string(), "]0,1]");
    assert_eq!(lock.urgent, transition(&product, "soon.2"));
    assert_eq!(lock.hindrances, [Hindrance::NotReady(transition(&product, "late.1"))]);
}

#[test]
fn a_priority_is_named_where_it_is_the_cause() {
    let product =
        joined(system("", &["work [0,2] ->", "a:a ->", "a > work"]), system("", &["a:a [9,w[ ->"]));
    let [work, by] = ["work.1", "a.1"].map(|name| transition(&product, name));
    assert_eq!(lock_of(&product).hindrances, [Hindrance::Outranked { transition: work, by }]);
}

#[test]
fn endless_polling_hides_no_lock() {
    let product =
        joined(system("p", &["a:a [0,1] p -> p", "poll ->"]), system("", &["a:a [2,3] ->"]));
    let found = locks(&product, &Control::default()).unwrap();
    assert_eq!(found.timelock, Answer::Proved(()));
    let Some(Answer::Refuted(trap)) = found.zeno_trap else { panic!("{found:?}") };
    assert_eq!(trap.evidence, Evidence::Run(TimedRun::new(Vec::new(), Ending::Ends)));
    assert_eq!(
        (trap.time_ends, trap.urgent),
        (Some(Moment::closed(1.into())), Some(transition(&product, "a.1")))
    );
    assert_eq!(trap.firing, [SetId(1)]);
}

#[test]
fn an_unbounded_place_ends_no_search_for_a_lock() {
    let mut lines = vec![
        "gen [1,1] idle -> idle log",
        "start [1,1] idle -> busy",
        "work [1,1] busy?1 jobs ->",
        "go:go [0,1] busy jobs?-1 ->",
    ];
    for reader in [None, Some("read log never ->")] {
        lines.extend(reader);
        let product = joined(system("idle jobs*50", &lines), system("", &["go:go never ->"]));
        assert_eq!(lock_of(&product).dates.unwrap().only(), Some(51.into()));
        let explored = explore(&product, &Control::default()).unwrap();
        assert_eq!(explored.bounds[place(&product, "log.1").index()], PlaceBound::Unbounded);
        assert_eq!((explored.timelock.holds(), explored.stop), (Some(false), None));
    }
}

fn far_lock(date: u32) -> System {
    let go = |date| format!("go:go [{date},{date}] ready ->");
    joined(system("ready", &["tick [1,1] ->", &go(date)]), system("ready", &[&go(date + 1)]))
}

#[test]
fn a_lock_stays_proved_however_long_its_run() {
    let control = Control {
        budget: Budget { max_memory: Some(10 << 20), ..Budget::default() },
        ..Control::default()
    };
    let product = far_lock(5000);
    let found = [
        locks(&product, &control).unwrap().timelock,
        explore(&product, &control).unwrap().timelock,
    ];
    for lock in found {
        let Evidence::Outline(outline) = &lock.refutation().unwrap().evidence else {
            panic!("{lock:?}")
        };
        assert_eq!((outline.stretches.len(), outline.steps), (1, 5000));
    }
}

#[test]
fn a_search_that_is_cut_short_proves_nothing() {
    let found = locks(&far_lock(5000), &at_most(100)).unwrap();
    assert_eq!((found.timelock, found.zeno_trap), (Answer::Unknown(Stop::Classes.into()), None));

    let control = Control::default();
    control.cancel.store(true, Ordering::Relaxed);
    assert_eq!(
        locks(&far_lock(5000), &control).unwrap().timelock,
        Answer::Unknown(Stop::Cancelled.into())
    );

    let spinning = system("p", &["spin [0,0] q -> q", "tick [1,1] ->", "go [500,500] p -> q"]);
    let found = locks(&spinning, &at_most(100)).unwrap();
    assert_eq!(
        (found.timelock, found.zeno_trap),
        (Answer::Proved(()), Some(Answer::Unknown(Stop::Classes.into())))
    );
}

#[test]
fn a_net_whose_structure_rules_out_traps_is_not_searched() {
    let nothing = Control {
        budget: Budget { max_memory: Some(0), ..Budget::default() },
        ..Control::default()
    };
    let free =
        system("p", &["ask p -> q", "step [0,0] q -> r", "reply [1,2] r -> p", "idle p -> p"]);
    assert_eq!(standstill(&free, &nothing), Ok(Answer::Proved(())));
    let spinning = system("p", &["spin [0,0] p -> p"]);
    assert_eq!(standstill(&spinning, &nothing), Ok(Answer::Unknown(Stop::Memory.into())));
}
