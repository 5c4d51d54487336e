//! Seeded random nets.

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRunner};
use tinalens_checker::{
    Arc, ArcKind, Endpoint, Interval, Net, Place, PlaceId, Relation, RelationKind, System,
    Transition, TransitionId,
};

#[derive(Clone, Copy, Debug)]
pub struct Flavour {
    pub open_bounds: bool,
    pub priorities: bool,
    pub labels: &'static [&'static str],
    /// The chance that a transition gives more tokens than it takes.
    pub growth: f64,
}

pub const CLOSED: Flavour = Flavour {
    open_bounds: false,
    priorities: false,
    labels: &["a", "a", "b", "f", "h"],
    growth: 0.04,
};
pub const OPEN: Flavour = Flavour { open_bounds: true, ..CLOSED };
pub const PRIORITIES: Flavour = Flavour { priorities: true, ..OPEN };

/// Runs a test that names the kind of each case, or skips it, and checks that every kind came up
/// often. `TINALENS_EFFORT` multiplies the number of cases.
pub fn check<S: Strategy>(
    cases: u32,
    strategy: S,
    kinds: &[&str],
    test: impl Fn(&S::Value) -> Option<&'static str>,
) {
    let effort: u32 = std::env::var("TINALENS_EFFORT").map_or(1, |effort| effort.parse().unwrap());
    let config = ProptestConfig {
        cases: cases * effort,
        rng_seed: RngSeed::Fixed(2019),
        failure_persistence: None,
        ..Default::default()
    };
    let seen = std::cell::RefCell::new(Vec::new());
    let outcome = TestRunner::new(config).run(&strategy, |case| {
        let kind = test(&case);
        seen.borrow_mut().push(kind);
        Ok(())
    });
    if let Err(
        proptest::test_runner::TestError::Fail(reason, _)
        | proptest::test_runner::TestError::Abort(reason),
    ) = outcome
    {
        panic!("{reason}");
    }
    for kind in kinds {
        let count = seen.borrow().iter().filter(|&&seen| seen == Some(kind)).count();
        eprintln!("{count} cases were of the kind `{kind}`");
        assert!(count >= 5, "only {count} cases were of the kind `{kind}`");
    }
}

/// Transitions mostly move a token on from a place that an earlier one feeds, so that most nets are
/// bounded and do something. The second transition is the fault `f`.
pub fn nets(flavour: Flavour) -> impl Strategy<Value = Net> {
    let tokens =
        prop::collection::vec(prop_oneof![12 => Just(0u32), 3 => Just(1), 1 => Just(2)], 3..=6);
    let transitions = prop::collection::vec(transition(flavour), 3..=7);
    let priorities =
        prop::collection::vec((0..7usize, 0..7usize), if flavour.priorities { 1..4 } else { 0..1 });
    let joined = prop::option::weighted(0.15, (0..7usize, 0..7usize));
    (tokens, transitions, priorities, joined).prop_map(
        |(tokens, transitions, priorities, joined)| {
            let mut net = Net::default();
            for (index, &tokens) in tokens.iter().enumerate() {
                net.add_place(Place {
                    name: format!("p{index}").into(),
                    label: None,
                    tokens: tokens.max((index == 0).into()),
                });
            }
            let mut fed: Vec<_> = net.place_ids().filter(|&place| net[place].tokens > 0).collect();
            for (index, mut transition) in transitions.into_iter().enumerate() {
                transition.name = format!("t{index}").into();
                for arc in &mut transition.arcs {
                    let is_needed = matches!(arc.kind, ArcKind::Input | ArcKind::Read);
                    arc.place = if is_needed {
                        fed[arc.place.index() % fed.len()]
                    } else {
                        PlaceId(arc.place.0 % tokens.len() as u32)
                    };
                }
                fed.extend(transition.arcs_of(ArcKind::Output).map(|arc| arc.place));
                if index == 1 {
                    transition.label = Some("f".into());
                }
                transition.arcs.sort_by_key(|arc| (arc.place, arc.kind));
                transition.arcs.dedup_by_key(|arc| (arc.place, arc.kind));
                net.add_transition(transition);
            }
            let count = net.transitions.len();
            let pair = |(a, b): (usize, usize)| {
                (
                    TransitionId::new((a % count).min(b % count)),
                    TransitionId::new((a % count).max(b % count)),
                )
            };
            net.priorities =
                priorities.into_iter().map(pair).filter(|(high, low)| high != low).collect();
            if let Some((a, b)) = joined.map(pair) {
                let shares = net[a]
                    .arcs_of(ArcKind::Input)
                    .any(|x| net[b].arcs_of(ArcKind::Input).any(|y| x.place == y.place));
                if a != b && !shares && (net[a].label == net[b].label || net[b].label.is_none()) {
                    net.sets[a.index()].members.push(b);
                    net.sets.remove(b.index());
                }
            }
            net
        },
    )
}

/// As [`nets`], with one to three forbid or permit relations, which may form cycles.
pub fn systems(flavour: Flavour) -> impl Strategy<Value = System> {
    let kind = prop_oneof![Just(RelationKind::Forbids), Just(RelationKind::Permits)];
    let relations = prop::collection::vec((kind, 0..60usize, 0..60usize), 1..=3);
    (nets(flavour), relations).prop_map(|(net, relations)| {
        let id = |index| TransitionId::new(index % net.transitions.len());
        let relation = |(kind, from, to)| Relation::new(kind, id(from), id(to));
        let relations = relations.into_iter().map(relation).collect();
        System::new(net).unwrap().with_relations(relations).unwrap()
    })
}

/// The net with all bounds multiplied. A transition that is never enabled keeps the checker from
/// dividing them again, so that it needs wider bounds.
pub fn stretched(net: &Net, factor: u32) -> Net {
    let mut net = net.clone();
    for interval in net.transitions.iter_mut().map(|t| &mut t.interval) {
        interval.lower.value *= factor;
        interval.upper.iter_mut().for_each(|upper| upper.value *= factor);
    }
    let place = net.add_place(Place { name: "never".into(), ..Place::default() });
    let arcs = vec![Arc { place, kind: ArcKind::Input, weight: 1 }];
    net.add_transition(Transition {
        name: "unit".into(),
        label: None,
        interval: Interval::closed(1, 1),
        arcs,
    });
    net
}

/// Factors that lead to bounds of one, two and four bytes, and to delays of up to eight.
pub fn factors() -> impl Strategy<Value = u32> {
    prop::sample::select(&[1, 15, 4000, 268_000_000][..])
}

fn transition(flavour: Flavour) -> impl Strategy<Value = Transition> {
    let arc = |kind| {
        (0..60u32, prop_oneof![14 => Just(1u32), 1 => Just(2)])
            .prop_map(move |(place, weight)| Arc { place: PlaceId(place), kind, weight })
    };
    let hop = (arc(ArcKind::Input), 0..60u32)
        .prop_map(|(from, to)| [from, Arc { place: PlaceId(to), kind: ArcKind::Output, ..from }]);
    let hops =
        prop_oneof![4 => prop::collection::vec(hop.clone(), 1), 1 => prop::collection::vec(hop, 2)];
    let test =
        prop::option::weighted(0.2, prop_oneof![arc(ArcKind::Read), arc(ArcKind::Inhibitor)]);
    let label = prop::option::weighted(0.75, prop::sample::select(flavour.labels));
    let extra = prop::option::weighted(flavour.growth, arc(ArcKind::Output));
    (hops, test, extra, prop::bool::weighted(0.08), label, interval(flavour.open_bounds)).prop_map(
        |(hops, test, extra, sinks, label, interval)| {
            let arcs = hops
                .into_iter()
                .flatten()
                .filter(|arc| !sinks || arc.kind != ArcKind::Output)
                .chain(test)
                .chain(extra);
            Transition {
                name: "".into(),
                label: label.map(Into::into),
                interval,
                arcs: arcs.collect(),
            }
        },
    )
}

fn interval(open_bounds: bool) -> impl Strategy<Value = Interval> {
    let open = move || prop::bool::weighted(if open_bounds { 0.3 } else { 0.0 });
    (prop_oneof![Just(0u32), 0..3u32], prop::option::weighted(0.65, 0..3u32), open(), open())
        .prop_map(|(lower, span, open_lower, open_upper)| {
            let is_wide = span != Some(0);
            Interval {
                lower: Endpoint { value: lower, open: open_lower && is_wide },
                upper: span
                    .map(|span| Endpoint { value: lower + span, open: open_upper && is_wide }),
            }
        })
}
