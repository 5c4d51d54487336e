//! Both encodings against their sources.

mod bisimulation;
pub mod regions;

use std::collections::HashSet;

use proptest::prelude::*;
use tinalens_checker::encoding::{Cause, Encoded, Refusal, composable, iptpn};
use tinalens_checker::{
    Abstraction, Arc, ArcKind, Control, Interval, Net, Reason, Relation, RelationKind, Stop,
    System, TransitionId, common_labels, product,
};

use self::bisimulation::{Comparison, compare};
use self::regions::{describe, systems};
use crate::support::at_most;
use crate::support::notation::{net, place, transition};
use crate::support::random::{OPEN, PRIORITIES, check};

fn system(marked: &str, lines: &[&str]) -> System {
    System::new(net(marked, lines)).unwrap()
}

fn plain(system: &System) -> Result<Encoded, Refusal> {
    composable(system, &at_most(2000))
}

/// Mostly safe, and closed on the right.
fn candidates() -> impl Strategy<Value = System> {
    systems(OPEN).prop_map(|system| {
        let mut net = Net::clone(&system);
        net.places.iter_mut().for_each(|place| place.tokens = place.tokens.min(1));
        let uppers = net.transitions.iter_mut().filter_map(|t| t.interval.upper.as_mut());
        uppers.for_each(|upper| upper.open = false);
        System::new(net).unwrap()
    })
}

/// The most tokens in a place, if the graph is small.
fn most_tokens(system: &System) -> Option<u32> {
    let graph = system.class_graph(Abstraction::Automatic, &at_most(3000)).unwrap();
    let classes = (0..graph.summary().classes).map(|id| graph.class(id as u32));
    let tokens = classes.flat_map(|class| class.marking).map(|(_, tokens)| tokens);
    graph.summary().stop.is_none().then(|| tokens.max().unwrap_or(0))
}

/// Returns whether the nets were small enough to compare.
fn assert_faithful(source: &System, Encoded { system, origin, .. }: &Encoded) -> bool {
    let context = || format!("{}\nencoded as\n{}", describe(source), describe(system));
    assert!(system.priorities.is_empty() && system.sets.len() == system.transitions.len());
    assert_eq!(system.labels(), source.labels(), "{}", context());
    let mut names = HashSet::new();
    for (t, set) in system.transition_ids().zip(&system.sets) {
        assert!(*set.members == [t] && names.insert(&system[t].name), "{}", context());
        assert!(system[t].label.is_none() || system[t].interval == Interval::ANY, "{}", context());
        if let Some(set) = origin[t.index()] {
            assert_eq!(system[t].label.as_ref(), source.label_of(set), "{}", context());
        }
    }
    match compare(source, system, origin) {
        Comparison::Different(how) => panic!("{how} for\n{}", context()),
        comparison => comparison == Comparison::Bisimilar,
    }
}

#[test]
fn an_iptpn_is_bisimilar_to_its_source() {
    let kinds = ["blocked", "relations", "unsafe", "sets", "safe"];
    check(400, systems(PRIORITIES), &kinds, |source| {
        let is_blocked = |t| source.sets.iter().all(|set| !set.members.contains(&t));
        assert_faithful(source, &iptpn(source).unwrap()).then(|| match () {
            () if source.transition_ids().any(is_blocked) => "blocked",
            () if source.sets.iter().any(|set| set.members.len() > 1) => "sets",
            () if !source.relations().is_empty() => "relations",
            () if most_tokens(source) > Some(1) => "unsafe",
            () => "safe",
        })
    });
}

#[test]
fn a_composable_net_is_safe_linear_and_bisimilar_to_its_source() {
    check(500, candidates(), &["unsafe", "sets", "inhibitors", "ordinary"], |source| {
        let encoded = match plain(source) {
            Ok(encoded) => encoded,
            Err(refusal) => {
                assert_eq!(refusal.cause, Cause::Unsafe, "{}", describe(source));
                assert!(most_tokens(source).is_none_or(|most| most > 1), "{}", describe(source));
                return Some("unsafe");
            }
        };
        let (net, size) = (&encoded.system, source.transitions.len());
        assert!(net.relations().is_empty());
        assert!(most_tokens(source) <= Some(1) && most_tokens(net) <= Some(1));
        assert!(net.places.len() <= source.places.len() + 4 * size);
        assert!(net.transitions.len() <= source.sets.len() + 7 * size);
        let mut arcs = source.transitions.iter().flat_map(|t| &t.arcs);
        assert_faithful(source, &encoded).then(|| match () {
            () if source.sets.iter().any(|set| set.members.len() > 1) => "sets",
            () if arcs.any(|arc| arc.kind == ArcKind::Inhibitor) => "inhibitors",
            () => "ordinary",
        })
    });
}

/// Breaks the encodings of random nets, and expects the comparison to notice often.
fn assert_noticed(
    sources: impl Strategy<Value = System>,
    encode: fn(&System) -> Result<Encoded, Refusal>,
    damage: impl Fn(&mut Net, &mut Vec<Relation>),
) {
    check(150, sources, &["noticed"], |source| {
        let Encoded { system, origin, .. } = encode(source).ok()?;
        let (mut net, mut relations) = (Net::clone(&system), system.relations().to_vec());
        damage(&mut net, &mut relations);
        let broken = System::new(net).unwrap().with_relations(relations).unwrap();
        matches!(compare(source, &broken, &origin), Comparison::Different(_)).then_some("noticed")
    });
}

fn drop_arcs(net: &mut Net, role: &str, kind: ArcKind) {
    let places = net.places.clone();
    for t in &mut net.transitions {
        t.arcs.retain(|arc| arc.kind != kind || !places[arc.place.index()].name.ends_with(role));
    }
}

#[test]
fn a_broken_iptpn_is_not_bisimilar() {
    let sources = || systems(PRIORITIES);
    // The paper's encoding as it stands: a transition that stays enabled keeps its age.
    let unsafe_sources = systems(OPEN).prop_map(|system| {
        let mut net = Net::clone(&system);
        net.places[0].tokens += 1;
        System::new(net).unwrap()
    });
    assert_noticed(unsafe_sources, iptpn, |net, _| drop_arcs(net, "_age", ArcKind::Read));
    assert_noticed(sources(), iptpn, |_, all| all.retain(|r| r.kind == RelationKind::Forbids));
    assert_noticed(sources(), iptpn, |_, all| {
        all.retain(|r| r.kind == RelationKind::Permits || r.from == r.to)
    });
}

#[test]
fn a_broken_composable_net_is_not_bisimilar() {
    assert_noticed(candidates(), plain, |net, _| drop_arcs(net, "_reset", ArcKind::Output));
    assert_noticed(candidates(), plain, |net, _| drop_arcs(net, "_ready", ArcKind::Read));
    assert_noticed(candidates(), plain, |net, _| {
        let locks = net.transitions.iter_mut().filter(|t| t.name.ends_with("_lock"));
        locks.for_each(|lock| lock.interval = Interval::ANY)
    });
}

#[test]
fn a_priority_holds_only_once_its_transition_is_ready() {
    let source = system("p", &["t:a [2,3] p -> q", "u:b [0,3] p -> q", "t > u"]);
    let encoded = iptpn(&source).unwrap();
    assert!(assert_faithful(&source, &encoded));
    let [clock, u] = ["t_clock", "u"].map(|name| transition(&encoded.system, name));
    assert!(encoded.system.relations().contains(&Relation::new(RelationKind::Forbids, clock, u)));
}

#[test]
fn a_product_that_locks_time_still_does_once_encoded() {
    let left = net("p", &["t:a p -> q", "u:b [1,w[ q -> r"]);
    let right = net("p q", &["t:a p ->", "u:b [0,1] q ->"]);
    let source = System::new(product(&left, &right, &common_labels(&left, &right)).unwrap());
    let source = source.unwrap();
    for encoded in [iptpn(&source).unwrap(), plain(&source).unwrap()] {
        assert!(assert_faithful(&source, &encoded));
        assert_eq!(encoded.system[TransitionId(1)].name, "u.1|u.2");
    }
}

#[test]
fn added_names_avoid_those_of_the_net() {
    let source = system("t_age", &["t:a [1,2] t_age -> t_due", "t_clock t_due ->", "t_lock ->"]);
    for encoded in [iptpn(&source).unwrap(), plain(&source).unwrap()] {
        let places = encoded.system.places.iter().map(|place| &place.name);
        let names: Vec<_> =
            places.chain(encoded.system.transitions.iter().map(|t| &t.name)).collect();
        assert_eq!(names.iter().collect::<HashSet<_>>().len(), names.len(), "{names:?}");
    }
}

#[test]
fn a_refusal_names_what_is_in_the_way() {
    let refusal = |system: &System| plain(system).unwrap_err();
    let open = refusal(&system("p", &["t [1,2[ p ->"]));
    assert_eq!(open.to_string(), "`t` has the interval [1,2[, which is open on the right");
    assert_eq!((open.cause, open.transition), (Cause::OpenOnTheRight, Some(TransitionId(0))));

    let crowded = system("p q", &["t [1,1] p -> r", "u [2,2] q -> r"]);
    assert_eq!(refusal(&crowded).to_string(), "`r` can hold 2 tokens, so the net is not safe");
    assert_eq!(refusal(&crowded).place, Some(place(&crowded, "r")));
    assert_eq!(refusal(&system("p*2", &["t p ->"])).cause, Cause::Unsafe);

    let ranked = system("p", &["t p ->", "u p ->", "t > u"]);
    assert!(refusal(&ranked).to_string().starts_with("`t` has priority over `u`"));
    let permit = Relation::new(RelationKind::Permits, TransitionId(1), TransitionId(0));
    let related = system("p", &["t p ->", "u p ->"]).with_relations(vec![permit]).unwrap();
    assert!(refusal(&related).to_string().starts_with("`u` permits `t`"));

    let mut reset = net("p", &["t p ->"]);
    let arc = Arc { kind: ArcKind::Reset, ..reset.transitions[0].arcs[0] };
    reset.transitions[0].arcs.push(arc);
    let reset = System::new(reset).unwrap();
    assert_eq!(iptpn(&reset).unwrap_err(), refusal(&reset));
    assert!(refusal(&reset).to_string().starts_with("`t` has a reset arc from `p`"));
}

#[test]
fn a_net_that_only_its_timing_keeps_safe_needs_a_finished_search() {
    let source = system("p", &["make [2,2] p -> p q", "use:a [0,1] q ->"]);
    assert!(assert_faithful(&source, &composable(&source, &Control::default()).unwrap()));
    let cause = composable(&source, &at_most(1)).unwrap_err().cause;
    assert_eq!(cause, Cause::Undecided(Reason::Stopped(Stop::Classes)));
}
