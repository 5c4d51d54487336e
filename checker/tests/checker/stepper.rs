use proptest::prelude::*;
use tinalens_checker::stepper::*;
use tinalens_checker::*;

use crate::support::notation::{net, place, show, transition};
use crate::support::random::{self, OPEN, PRIORITIES, nets};
use crate::support::simulator::Simulator;

fn stepper_of(net: Net) -> Stepper {
    Stepper::new(&System::new(net).unwrap()).unwrap()
}

fn at(date: i128) -> Moment {
    Moment::closed(date.into())
}

fn systems() -> impl Strategy<Value = System> {
    let products = (nets(PRIORITIES), nets(OPEN))
        .prop_map(|(left, right)| product(&left, &right, &common_labels(&left, &right)).unwrap());
    let plain = prop_oneof![nets(OPEN), nets(PRIORITIES), products];
    prop_oneof![plain.prop_map(|net| System::new(net).unwrap()), random::systems(PRIORITIES)]
}

/// Dates from now on, on both sides of every bound that the run so far can have set.
fn dates_to_try(stepper: &Stepper) -> Vec<Date> {
    let grid = 2 * stepper.steps().iter().map(|step| *step.date.denom()).max().unwrap_or(1);
    (0..6 * grid).map(|ticks| stepper.now() + Date::new(ticks, grid)).collect()
}

/// Whether the obstacle is what it claims to be when the simulator stands at its date.
fn is_true(obstacle: Obstacle, system: &System, simulator: &Simulator, date: Date) -> bool {
    let ready_at = |t: TransitionId, from: Moment| {
        let birth = from.date - i128::from(system[t].interval.lower.value);
        simulator.enabled().contains(&t) && birth == simulator.birth(t)
    };
    let has_begun = |from: Moment| Dates::between(from, None).unwrap().contains(date);
    let related = |kind, by, to| system.relations().contains(&Relation::new(kind, by, to));
    match obstacle {
        Obstacle::NotEnabled { transition, arc } => {
            system[transition].arcs.contains(&arc)
                && !arc.allows(simulator.marking[arc.place.index()])
        }
        Obstacle::TooEarly { transition, from } => ready_at(transition, from) && !has_begun(from),
        Obstacle::NotPermitted { transition, by, from } => {
            related(RelationKind::Permits, by, transition) && ready_at(by, from) && !has_begun(from)
        }
        Obstacle::Forbidden { transition, by, from } => {
            related(RelationKind::Forbids, by, transition) && ready_at(by, from) && has_begun(from)
        }
        Obstacle::Outranked { transition, by, from } => {
            crate::support::simulator::superiors(system, transition).contains(&by)
                && ready_at(by, from)
                && has_begun(from)
        }
        Obstacle::Deadline { transition, at } => {
            let upper = system[transition].interval.upper.unwrap();
            at.date == simulator.birth(transition) + i128::from(upper.value)
                && !simulator.can_wait_until(date)
        }
        _ => false,
    }
}

#[test]
fn every_date_and_obstacle_matches_the_simulator() {
    let kinds = ["goes on", "deadlock", "timelock"];
    random::check(300, (systems(), any::<u64>()), &kinds, |(system, seed)| {
        let (mut stepper, context) = (Stepper::new(system).unwrap(), show(system));
        for _ in 0..6 {
            let simulator = Simulator::replay(system, stepper.steps());
            assert_eq!(stepper.marking(), simulator.marking, "{context}");
            assert_eq!(stepper.enabled().collect::<Vec<_>>(), simulator.enabled(), "{context}");
            let mut is_live = false;
            for date in dates_to_try(&stepper) {
                let can_wait = simulator.can_wait_until(date);
                assert_eq!(stepper.clone().wait_until(date).is_ok(), can_wait, "{context}");
                let mut later = simulator.clone();
                later.now = date;
                for set in system.set_ids() {
                    let can_fire = can_wait && later.can_fire(&system[set].members);
                    is_live |= can_fire;
                    let is_offered = stepper.dates(set).is_ok_and(|dates| dates.contains(date));
                    assert_eq!(is_offered, can_fire, "{set:?} at {date} in\n{context}");
                    let outcome = stepper.clone().fire_at(set, date);
                    assert_eq!(outcome.is_ok(), can_fire, "{context}");
                    let is_right = |obstacle| is_true(obstacle, system, &simulator, date);
                    assert!(outcome.err().is_none_or(is_right), "{outcome:?} in\n{context}");
                }
            }
            assert_eq!(stepper.status() == Status::Live, is_live, "{context}");
            assert_eq!(stepper.run_at_random(*seed, 1), usize::from(is_live), "{context}");
        }
        Some(match stepper.status() {
            Status::Deadlock => "deadlock",
            Status::Timelock => "timelock",
            _ => "goes on",
        })
    });
}

#[test]
fn going_back_restores_each_state_and_a_seed_repeats_its_run() {
    random::check(200, (systems(), any::<u64>()), &["long"], |(system, seed)| {
        let mut stepper = Stepper::new(system).unwrap();
        let view = |stepper: &Stepper| {
            let ages: Vec<_> = system.transition_ids().map(|t| stepper.age(t)).collect();
            (stepper.now(), stepper.marking().to_vec(), ages, stepper.prospects())
        };
        let mut views = vec![view(&stepper)];
        while views.len() <= 20 && stepper.run_at_random(*seed, 1) == 1 {
            views.push(view(&stepper));
        }
        let run = stepper.steps().to_vec();
        while let Some(expected) = views.pop() {
            assert_eq!(view(&stepper), expected, "{}", show(system));
            assert_eq!(stepper.back(), !views.is_empty());
        }
        stepper.run_at_random(*seed, 20);
        assert_eq!(stepper.steps(), run);
        (run.len() == 20).then_some("long")
    });
}

/// A scenario has dates exactly if it is a path of the class graph.
#[test]
fn a_scenario_is_dated_as_far_as_the_class_graph_goes() {
    let choices = prop::collection::vec((any::<prop::sample::Index>(), 0..8u8), 8);
    random::check(400, (systems(), choices), &["plays", "fails"], |(system, choices)| {
        let graph = system.class_graph(Abstraction::Automatic, &crate::support::at_most(3000));
        let graph = graph.ok().filter(|graph| graph.summary().stop.is_none())?;
        let (mut class, mut sets, mut playable) = (Some(0), Vec::new(), 0);
        for (choice, stray) in choices {
            let edges = class.map_or(Vec::new(), |class| graph.successors(class));
            let set = match edges.is_empty() || *stray == 0 {
                true => SetId::new(choice.index(system.sets.len().max(1))),
                false => choice.get(&edges).set,
            };
            class = edges.iter().find(|edge| edge.set == set).map(|edge| edge.target);
            playable += usize::from(class.is_some());
            sets.push(set);
        }
        let dating = date_scenario(system, &sets).unwrap();
        Simulator::replay(system, &dating.steps);
        assert!(
            dating.steps.iter().map(|step| &step.set).eq(&sets[..playable]),
            "{}",
            show(system)
        );
        let failing = (playable < sets.len()).then_some(playable);
        assert_eq!(dating.failure.map(|failure| failure.step), failing);
        Some(if failing.is_some() { "fails" } else { "plays" })
    });
}

#[test]
fn a_step_waits_so_that_a_later_one_meets_its_deadline() {
    let lines = ["a p -> q", "b [5,5] r ->", "c [0,1] q ->"];
    let system = System::new(net("p r", &lines)).unwrap();
    let dating = date_scenario(&system, &[0, 1, 2].map(SetId)).unwrap();
    assert!(dating.steps.iter().map(|step| step.date).eq([4, 5, 5].map(Date::from)));
}

#[test]
fn prospects_say_what_a_transition_waits_for_and_what_comes_first() {
    let lines = ["quick [1,2] p ->", "slow [3,4] p ->", "low p ->", "quick > low", "lone:a p ->"];
    let mut net = net("p", &lines);
    net.sets.pop();
    let [quick, slow, low, lone] = ["quick", "slow", "low", "lone"].map(|t| transition(&net, t));
    let mut stepper = stepper_of(net);
    let dates = |stepper: &Stepper| -> Vec<_> {
        stepper.prospects().into_iter().map(|p| p.dates.map(|dates| dates.to_string())).collect()
    };
    let deadline = Obstacle::Deadline { transition: quick, at: at(2) };
    assert_eq!(
        dates(&stepper),
        [
            Ok("[1,2]".into()),
            Err(vec![Obstacle::TooEarly { transition: slow, from: at(3) }, deadline]),
            Ok("[0,1[".into()),
            Err(vec![Obstacle::NoPartner { transition: lone }]),
        ]
    );
    stepper.wait_until(Date::new(3, 2)).unwrap();
    let outranked = Obstacle::Outranked { transition: low, by: quick, from: at(1) };
    assert_eq!(dates(&stepper)[2], Err(vec![outranked]));
    assert_eq!(stepper.run().ending, Ending::WaitsUntil(Date::new(3, 2)));
    assert!(stepper.back() && stepper.now() == 0.into() && !stepper.back());
}

#[test]
fn a_replay_keeps_the_steps_before_the_one_that_fails() {
    let mut stepper = stepper_of(net("p", &["t [1,2] p -> p"]));
    let steps = [1, 3, 6].map(|date| Step { date: date.into(), set: SetId(0) });
    let failure = stepper.replay(&steps).unwrap_err();
    let late = Obstacle::Deadline { transition: TransitionId(0), at: at(5) };
    assert_eq!((failure.step, failure.obstacle, stepper.steps()), (2, late, &steps[..2]));
}

#[test]
fn steps_beyond_the_limits_are_refused_and_change_nothing() {
    let net = net("full*2147483647", &["more -> full", "idle ->"]);
    let (full, mut stepper) = (place(&net, "full"), stepper_of(net));
    assert_eq!(stepper.fire_at(SetId(0), 1.into()), Err(Obstacle::TokenOverflow(full)));
    assert_eq!(stepper.fire_at(SetId(9), 1.into()), Err(Obstacle::UnknownSet(SetId(9))));
    for date in [Date::from(i128::MAX), Date::new(1, i128::MAX)] {
        assert_eq!(stepper.fire_at(SetId(1), date), Err(Obstacle::DateOverflow));
    }
    assert_eq!(stepper.wait_until((-1).into()), Err(Obstacle::Past { now: 0.into() }));
    assert_eq!((stepper.now(), stepper.steps()), (0.into(), &[][..]));
    assert_eq!(stepper.run_at_random(1, 10), 10);
}
