use tinalens_checker::*;

use crate::diagnosis::question;
use crate::support::notation::net;

type Damage = fn(&mut Net);

#[test]
fn a_malformed_net_gets_an_error_from_every_function() {
    let (t, p, none) = (TransitionId(0), PlaceId(0), TransitionId(9));
    let cases: [(Damage, Malformed); 7] = [
        (
            |net| net.transitions[0].arcs[0].place = PlaceId(9),
            Malformed::UnknownPlace(t, PlaceId(9)),
        ),
        (
            |net| net.transitions[0].arcs[1] = net.transitions[0].arcs[0],
            Malformed::RepeatedArc(t, p, ArcKind::Input),
        ),
        (|net| net.transitions[0].arcs[0].weight = 0, Malformed::BadWeight(t, p)),
        (|net| net.places[0].tokens = u32::MAX, Malformed::TooManyTokens(p)),
        (|net| net.sets[0].members.push(TransitionId(9)), Malformed::UnknownTransition(none)),
        (|net| net.sets[0].members.push(TransitionId(0)), Malformed::RepeatedMember(SetId(0), t)),
        (
            |net| net.priorities.push((TransitionId(0), TransitionId(9))),
            Malformed::UnknownTransition(none),
        ),
    ];
    let (good, control) = (net("p", &["t:f p -> found"]), &Control::default());
    for (damage, cause) in cases {
        let mut bad = good.clone();
        damage(&mut bad);
        assert_eq!(System::new(bad.clone()), Err(cause));
        assert_eq!(priority_cycle(&bad), None);
        let as_pattern = Question { fault: Fault::Pattern(&bad), ..question(&[]) };
        let errors = [
            class_graph(&bad, Abstraction::Automatic, control).err(),
            behaviour(&bad, control).err(),
            diagnose(&bad, &question(&[]), control).err(),
            diagnose(&good, &as_pattern, control).err(),
            sensors(&bad, &question(&[]), &[], control).err(),
            twin(&bad, "f", &[]).err(),
            twin_cycle(&bad, "f", &[], control).err(),
            product(&good, &bad, &[]).err(),
            observe(&bad, &good, &[t], control).err(),
            observe(&good, &bad, &[t], control).err(),
        ];
        assert!(errors.iter().all(|error| *error == Some(cause.into())), "{cause}: {errors:?}");
    }
    assert!(observe(&good, &good, &[none], control).is_err());
    let relation = Relation::new(RelationKind::Forbids, t, none);
    assert_eq!(
        System::new(good).unwrap().with_relations(vec![relation]),
        Err(Malformed::UnknownTransition(none))
    );
}

#[test]
fn firing_a_reset_arc_empties_its_place_before_anything_is_given() {
    let mut net = crate::support::notation::net("p*5 q*2147483647 r", &["t p*2 r -> q*3"]);
    let t = [TransitionId(0)];
    assert_eq!(net.try_fire(&mut net.initial_marking(), &t), Err(PlaceId(1)));
    net[t[0]].arcs.extend([0, 1].map(|place| Arc {
        place: PlaceId(place),
        kind: ArcKind::Reset,
        weight: 1,
    }));
    let [mut fired, mut tried] = [net.initial_marking(), net.initial_marking()];
    net.fire(&mut fired, &t);
    assert_eq!(
        (net.try_fire(&mut tried, &t), fired, tried),
        (Ok(()), vec![0, 3, 0], vec![0, 3, 0])
    );
}
