//! The vector kernel against the portable one.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::budget::Meter;
use crate::classes::rules::Rules;
use crate::classes::space::{Kind, Space};
use crate::classes::successors::{HEADER, Successors};
use crate::{Arc, ArcKind, Control, Endpoint, Interval, Net, Place, System, Transition};

/// Rings of two transitions, so that as many are enabled as there are rings. Some fire in pairs.
fn rings(intervals: &[(u32, Option<u32>, bool, bool)]) -> Net {
    let mut net = Net::default();
    for index in 0..intervals.len() {
        net.add_place(Place { tokens: (index % 2 == 0).into(), ..Place::default() });
    }
    for (index, &(lower, span, open_lower, open_upper)) in intervals.iter().enumerate() {
        let wide = span != Some(0);
        let upper = span.map(|span| Endpoint { value: lower + span, open: open_upper && wide });
        let interval =
            Interval { lower: Endpoint { value: lower, open: open_lower && wide }, upper };
        let arc = |place: usize, kind| Arc { place: crate::PlaceId::new(place), kind, weight: 1 };
        let arcs = vec![arc(index, ArcKind::Input), arc(index ^ 1, ArcKind::Output)];
        let id = net.add_transition(Transition { interval, arcs, ..Transition::default() });
        if index % 6 == 2 {
            net.sets.push(crate::FiringSet::of([crate::TransitionId(id.0 - 2), id]));
        }
    }
    net
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_vector_kernel_agrees_with_the_portable_one(
        intervals in (1..19usize).prop_flat_map(|rings| prop::collection::vec(
            (prop_oneof![0..3u32, 0..32u32], prop::option::of(0..32u32), any::<bool>(), any::<bool>()),
            2 * rings,
        )),
        choices in prop::collection::vec(any::<usize>(), 100),
    ) {
        if !super::vector::is_available() {
            eprintln!("skipped: this processor has no vector kernel");
            return Ok(());
        }
        let meter = Meter::new(&Control::default());
        let mut space = Space::new(Rules::new(&System::new(rings(&intervals)).unwrap()).unwrap(), Kind::Linear, &meter);
        prop_assert!(space.moves.plans().is_some());
        let (mut fast, mut plain) = (Successors::new(&meter), Successors::new(&meter));
        let mut class = space.initial().unwrap();
        for choice in choices {
            space.successors(&class, &mut fast).unwrap();
            plain.clear();
            super::linear::expand(space.context(), &class[HEADER..], space.facts(&class), &mut plain).unwrap();
            prop_assert!(fast.iter().map(|(step, class)| (step.set, class)).eq(plain.iter().map(|(step, class)| (step.set, class))));
            class = fast.classes.get(choice % fast.steps.len()).to_vec();
        }
    }
}
