use tinalens_checker::*;

use crate::diagnosis::{question, watch_for_f};
use crate::support::at_most;
use crate::support::discrete::{self, Answer, Machine};
use crate::support::notation::{net, show, transition};
use crate::support::random::{self, CLOSED, Flavour, nets};
use crate::support::simulator::{Claim, replay_witness};

#[test]
fn sensor_sets_match_brute_force() {
    let flavour = Flavour { labels: &["a", "f", "f", "h", "h", "g"], growth: 0.001, ..CLOSED };
    random::check(1500, nets(flavour), &["none needed", "one", "several", "impossible"], |net| {
        if net.sets.len() < net.transitions.len() {
            return None;
        }
        let unseen: [Name; 3] = ["f".into(), "g".into(), "h".into()];
        let is_enough = |observe: &[TransitionId]| {
            let mut net = net.clone();
            observe.iter().for_each(|&t| net[t].label = Some(net[t].name.clone()));
            Some(
                discrete::diagnose(Machine::new(&net), &unseen, watch_for_f)?
                    != Answer::NotDiagnosable,
            )
        };
        let candidates: Vec<_> = net
            .transition_ids()
            .filter(|&t| net[t].label.as_deref().is_none_or(|label| label == "h"))
            .collect();
        let subset = |bits: u32| {
            candidates
                .iter()
                .enumerate()
                .filter(|(i, _)| bits >> i & 1 == 1)
                .map(|(_, &t)| t)
                .collect::<Vec<_>>()
        };
        is_enough(&[])?;
        match sensors(net, &question(&unseen[2..]), &unseen[1..2], &at_most(2_000_000)).unwrap() {
            Sensors::Found { observe, stop: None } => {
                assert!(
                    observe.iter().all(|t| candidates.contains(t)) && is_enough(&observe)?,
                    "{}",
                    show(net)
                );
                for smaller in (0..1 << candidates.len())
                    .map(subset)
                    .filter(|subset| subset.len() < observe.len())
                {
                    assert!(
                        !is_enough(&smaller)?,
                        "{smaller:?} beats {observe:?} in\n{}",
                        show(net)
                    );
                }
                Some(["none needed", "one", "several"][observe.len().min(2)])
            }
            Sensors::Impossible(witness) => {
                assert!(!is_enough(&candidates)?, "{}", show(net));
                replay_witness(
                    net,
                    &witness,
                    &unseen,
                    |labels| labels.contains(&unseen[0]),
                    Claim::Hidden,
                );
                Some("impossible")
            }
            other => panic!("{other:?} for\n{}", show(net)),
        }
    });
}

#[test]
fn one_sensor_that_serves_many_faults_is_preferred() {
    let mut lines = vec![
        "work:a [1,1] ok -> ok".to_owned(),
        "limp:a [1,1] last -> last".into(),
        "merge [0,0] joint -> last".into(),
    ];
    lines.extend((0..30).flat_map(|i| {
        [format!("fail{i}:f ok -> broken{i}"), format!("slip{i} [0,0] broken{i} -> joint")]
    }));
    let net = net("ok", &lines);
    let found = sensors(&net, &question(&[]), &[], &Control::default());
    assert_eq!(found, Ok(Sensors::Found { observe: vec![transition(&net, "merge")], stop: None }));
}

#[test]
fn the_best_set_so_far_is_offered_when_the_budget_ends() {
    // Unless `bell` is observed, the pairs after the fault are endless in number.
    let lines = [
        "work:a [1,1] ok -> ok",
        "fail:f ok -> broken",
        "bell [0,0] broken -> loose",
        "drift [0,0] loose -> last",
    ];
    let more = [
        "limp:a [1,1] last -> last",
        "tock:b [0,0] loose -> wild",
        "grow:g [1,1] wild -> wild heap",
        "fake:b ok -> sham",
        "copy:g [1,1] sham -> sham",
        "burst:b [0,0] wild heap*2000000000 ->",
    ];
    let net = net("ok", &[&lines[..], &more[..]].concat());
    let Ok(Sensors::Found { observe, stop }) = sensors(&net, &question(&[]), &[], &at_most(500))
    else {
        panic!()
    };
    assert!(observe.contains(&transition(&net, "bell")));
    assert_eq!(stop, Some(Stop::Classes));
}

#[test]
fn shared_labels_are_split_when_silent_transitions_are_not_enough() {
    let lines = ["work:a [1,1] ok -> ok", "fail:f ok -> broken", "limp:a [1,1] broken -> broken"];
    let system = System::new(net("ok", &lines)).unwrap();
    let place = |rules| {
        diagnosis::place_sensors(&system, &question(&[]), &rules, &Control::default()).unwrap()
    };
    let report = place(diagnosis::SensorRules::default());
    let Some(tinalens_checker::Answer::Proved(split)) = report.split else { panic!() };
    assert_eq!((report.silent.holds(), split.transitions.len()), (Some(false), 1));
    let mut relabelled = Net::clone(&system);
    relabelled[split.transitions[0]].label = Some("own".into());
    let verdict = diagnose(&relabelled, &question(&[]), &Control::default()).unwrap().verdict;
    assert_eq!(verdict, Verdict::Diagnosable(Delay::Bounded(1)));

    let mut rules = diagnosis::SensorRules::default();
    rules.fixed_labels.push("a".into());
    assert!(place(rules).split.is_none());
}
