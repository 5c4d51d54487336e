//! Every real pair satisfies the clauses from which upper bounds are proved.

use std::sync::Arc as Shared;

use fastrand::Rng;

use super::Laws;
use super::unrolled_twin::{Faults, Rounded, UnrolledTwin};
use crate::budget::Meter;
use crate::diagnosis::bounds::Aim;
use crate::diagnosis::plant::Plant;
use crate::diagnosis::replay::{Pair, Replay};
use crate::diagnosis::twin_rules::TwinRules;
use crate::diagnosis::{Fault, Question};
use crate::unrolling::{Fit, Grid};
use crate::*;

/// The ticks in one unit of time of the real pairs.
const UNIT: i64 = 4;

/// Machines that move tokens round, with every feature, and with pools and places that no law bounds.
fn random_system(random: &mut Rng) -> System {
    let (mut net, places) = (Net::default(), random.u32(3..8));
    for _ in 0..places {
        net.add_place(Place {
            tokens: [0, 0, 1, 1, 1, 2, 5][random.usize(..7)],
            ..Place::default()
        });
    }
    let (count, scale) = (random.u32(4..10), [1, 1, 3][random.usize(..3)]);
    for index in 0..count {
        let mut arcs = Vec::new();
        let mut add = |random: &mut Rng, kind, weight| {
            arcs.push(Arc { place: PlaceId(random.u32(..places)), kind, weight })
        };
        for _ in 0..[0, 1, 1, 1, 1, 1, 2, 2][random.usize(..8)] {
            let weight = [1, 1, 1, 1, 2][random.usize(..5)];
            add(random, ArcKind::Input, weight);
            add(random, ArcKind::Output, weight);
        }
        if let Some(&kind) = [ArcKind::Read, ArcKind::Inhibitor, ArcKind::Output, ArcKind::Input]
            .get(random.usize(..12))
        {
            let weight = [1, 1, 2, 5][random.usize(..4)];
            add(random, kind, weight);
        }
        arcs.sort_by_key(|arc| (arc.place, arc.kind));
        arcs.dedup_by_key(|arc| (arc.place, arc.kind));
        let (lower, span) = (random.u32(..=2 * scale) * random.u32(..2), random.u32(..=2 * scale));
        let end =
            |random: &mut Rng, value| Endpoint { value, open: span > 0 && random.u8(..5) == 0 };
        let interval = Interval {
            lower: end(random, lower),
            upper: Some(end(random, lower + span)).filter(|_| random.u8(..4) > 0),
        };
        let label = if index == 0 {
            Some("f")
        } else {
            ["a", "a", "b", "c", "f"].get(random.usize(..9)).copied()
        };
        net.add_transition(Transition {
            label: label.map(Into::into),
            interval,
            arcs,
            ..Transition::default()
        });
    }
    let [a, b, c, d, e, g] = [(); 6].map(|()| TransitionId(random.u32(..count)));
    net.priorities.extend((a < b).then_some((a, b)));
    let takes = |t: TransitionId| net[t].arcs_of(ArcKind::Input).map(|arc| arc.place);
    if c != d && net[c].label.is_none() && takes(c).all(|one| takes(d).all(|other| one != other)) {
        net.sets[d.index()].members.push(c);
    }
    let kind = [RelationKind::Forbids, RelationKind::Permits].get(random.usize(..6));
    System::new(net)
        .unwrap()
        .with_relations(kind.map(|&kind| Relation::new(kind, e, g)).into_iter().collect())
        .unwrap()
}

/// A pair that has no fault before the date `healthy_until`.
fn random_pair<'r>(replay: &'r Replay<'_>, healthy_until: i64, random: &mut Rng) -> Pair<'r> {
    let (mut pair, sets) = (replay.start(UNIT), replay.is_fault_set.len());
    for _ in 0..400 {
        let [one, other] = [(); 2].map(|()| SetId::new(random.usize(..sets)));
        let other = if random.bool() { one } else { other };
        let seen = |set: SetId| replay.observations[set.index()];
        let sides = match seen(one) {
            Some(_) if seen(one) != seen(other) => continue,
            Some(_) => [Some(one), Some(other)],
            None => [[Some(one), None], [None, Some(one)], [Some(one); 2]][random.usize(..3)],
        };
        let is_fault = sides.map(|side| side.is_some_and(|set| replay.is_fault_set[set.index()]));
        if random.u8(..3) == 0 {
            pair.wait_until(pair.now + 1);
        } else if !is_fault[1] && (!is_fault[0] || pair.now >= healthy_until) {
            pair.fire(sides);
        }
    }
    pair
}

#[test]
fn every_real_pair_satisfies_the_clauses_of_a_window() {
    let effort: u64 = std::env::var("TINALENS_EFFORT").map_or(1, |effort| effort.parse().unwrap());
    let (meter, mut lasting) = (&Meter::new(&Control::default()), 0);
    for seed in 0..400 * effort {
        let random = &mut Rng::with_seed(seed);
        let system = random_system(random);
        let question = Question { fault: Fault::Label("f"), hidden: &[], within: None };
        let twin =
            TwinRules::of_plant(&Shared::new(Plant::new(&system, &question).unwrap())).unwrap();
        let replay = &Replay::new(&twin, Aim::Delay(None), meter);
        let pair = random_pair(replay, random.i64(0..30), random);
        let is_fault = |set: SetId| replay.is_fault_set[set.index()];
        let Some(&(fault, _)) = pair.steps.iter().find(|(_, sides)| sides[0].is_some_and(is_fault))
        else {
            continue;
        };

        let (grid, width) = (Grid { unit: 1, step: random.i64(1..=2) }, random.i64(0..5));
        let layer = |date: i64| width - (fault - date).div_euclid(UNIT * grid.step);
        let laws = Laws::of(replay, &[], meter).unwrap();
        let plant = Rounded::new(replay, &laws, grid, Fit::EveryRun, meter).unwrap();
        let (mut twin, mut assumptions) = (UnrolledTwin::from_any(&plant, meter), Vec::new());
        for now in 0..=layer(pair.now) {
            twin.extend(
                [Faults::NotYet, Faults::Must, Faults::May][((now - width).signum() + 1) as usize],
            )
            .unwrap();
            assumptions.extend((now < layer(pair.now)).then_some(twin.goes_on[now as usize]));
            for (copy, unrolling) in twin.copies.iter().enumerate() {
                for (set, count) in system.set_ids().zip(&unrolling.layers[now as usize].firings) {
                    let times = pair
                        .steps
                        .iter()
                        .filter(|(date, sides)| layer(*date) == now && sides[copy] == Some(set))
                        .count();
                    assumptions.extend(count.is(times));
                }
            }
        }
        assert_eq!(twin.solver.solve(&assumptions, u64::MAX), Ok(Some(true)), "{seed}: {system:?}");
        lasting += u64::from(layer(pair.now) > width + 1);
    }
    assert!(lasting > 40 * effort, "only {lasting} pairs lasted");
}
